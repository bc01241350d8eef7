# SPDX-License-Identifier: GPL-2.0-or-later
# The kernel modules.

# Yocto names the kernel by KERNEL_SRC.
KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)
MODULES_DIR ?= $(BUILD)/modules

# To kbuild, O= on the command line would name the kernel's own output.
MAKEOVERRIDES := $(filter-out O=%,$(MAKEOVERRIDES))

# Debian's headers ask for BTF, but do not bring the tool that makes it.
kbuild = $(MAKE) -C $(KDIR) M=$(abspath $(MODULES_DIR)) \
	$(if $(shell command -v pahole),,CONFIG_DEBUG_INFO_BTF_MODULES=)

.PHONY: modules modules_install

# Before 6.13, kbuild writes beside the sources. So it gets a tree of links to them.
modules:
	@test -e $(KDIR)/Makefile || { \
		echo "No kernel headers in $(KDIR): install them, or set KDIR." >&2; exit 1; }
	@mkdir -p $(MODULES_DIR)
	$(Q)find $(MODULES_DIR) -xtype l -delete
	$(Q)cp -rsf $(abspath Kbuild driver uapi) $(MODULES_DIR)
ifdef UICC_TEST_MODULES
	@mkdir -p $(MODULES_DIR)/tests/board
	$(Q)cp -rsf $(abspath tests/board/modules) $(MODULES_DIR)/tests/board
endif
	$(Q)+$(kbuild) modules

modules_install: modules
	$(Q)+$(kbuild) INSTALL_MOD_PATH=$(abspath $(DESTDIR)) modules_install
