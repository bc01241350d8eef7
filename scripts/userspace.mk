# SPDX-License-Identifier: GPL-2.0-or-later
# The program and the library: plain in $(BUILD), sanitised in $(BUILD)/san.

ifeq ($(origin CC),default)
CC := $(shell command -v ccache) $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

VERSION := $(shell sed -n 's/^.define UICC_CTT_VERSION "\(.*\)"$$/\1/p' userspace/cli/cli.h)
SONAME := libuicc.so.0

HAVE_PCSC ?= $(shell $(PKG_CONFIG) --exists libpcsclite 2>/dev/null && echo 1)
pcsc := $(filter 1,$(HAVE_PCSC))
pkg_names := libnl-genl-3.0 libkmod libcrypto jansson libzip $(if $(pcsc),libpcsclite)
have_libs := $(shell $(PKG_CONFIG) --exists $(pkg_names) 2>/dev/null && echo 1)
missing_libs := $(PKG_CONFIG) does not find all of: $(pkg_names). \
	On Debian, run: scripts/packages compiler libraries
pkg_cflags := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(pkg_names) 2>/dev/null))
libs = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(pkg_names)) -lm -pthread $(LDLIBS)

warnings := -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers \
	-Wmissing-prototypes -Wstrict-prototypes -Wundef -Wvla $(if $(filter 1,$(WERROR)),-Werror)
sanitize := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# These files see the shim's stand-ins for the kernel's headers.
shim_users := driver/% userspace/shim/% userspace/sim/wire% userspace/sim/slot% userspace/sim/weak% \
	userspace/libuicc/reader-sim% userspace/terminal/faults-port% \
	tests/unit/engine% tests/unit/link% tests/unit/wire%

# $(call c_flags,SOURCE): what any compiler or linter needs to read the file.
c_flags = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(if $(pcsc),-DHAVE_PCSC) \
	$(if $(filter $(shim_users),$1),-Iuserspace/shim -Idriver) -Iuserspace -Iuapi \
	$(pkg_cflags) $(CPPFLAGS) $(warnings)
compile = $(if $(have_libs),,$(error $(missing_libs))) \
	$(CC) $(call c_flags,$<) '-ffile-prefix-map=$(CURDIR)=.' -MMD -MP -c -o $@ $<

lib_dirs := $(addprefix userspace/,codec libuicc shim sim) driver/engine
runner_dirs := $(addprefix userspace/,instrument terminal runner procedures report capture)
data_types := %.card %.tsv %.ini %.txt %.css %.js %.html

# $(call sources,DIRECTORIES): their C files, and a generated one for each directory of data.
sources = $(call find,$1,%.c) \
	$(patsubst %/,$(BUILD)/data/%.c,$(sort $(dir $(call find,$1,$(data_types)))))
# $(call objects,VARIANT,SOURCES)
objects = $(patsubst %.c,$(BUILD)/$1/%.o,$(patsubst $(BUILD)/%,%,$2))

lib_src := $(call sources,$(lib_dirs))
runner_src := $(call sources,$(runner_dirs))
program_src := $(lib_src) $(runner_src) $(call sources,userspace/cli)

flags_record := $(call record,flags,$(CC) $(call c_flags,driver/) $(CFLAGS) $(sanitize))
files_record := $(call record,files,$(program_src) $(call find,userspace,$(data_types)) $(LDFLAGS))

all: $(BUILD)/uicc-ctt $(BUILD)/libuicc.a $(BUILD)/$(SONAME)

define compile_rule
$(BUILD)/$1/%.o: $2%.c $(flags_record)
	$$(say) CC $$@
	@mkdir -p $$(@D)
	$$(Q)$$(compile) $3
endef
$(foreach from,./ $(BUILD)/, \
	$(eval $(call compile_rule,obj,$(from:./=),-fPIC -fno-semantic-interposition $$(CFLAGS))) \
	$(eval $(call compile_rule,san,$(from:./=),$$(sanitize))))

.SECONDEXPANSION:
$(filter $(BUILD)/data/%,$(program_src)): $(BUILD)/data/%.c: scripts/embed $(files_record) \
		$$(filter $$(data_types),$$(sort $$(wildcard $$*/*)))
	$(say) EMBED $@
	@mkdir -p $(@D)
	$(Q)scripts/embed $(subst -,_,$(subst /,_,$(*:userspace/%=%))) $(filter $*/%,$^) >$@

# Procedures, subcommands and suites register themselves, so an archive would lose them.
define link
$(say) LD $@
$(Q)$(CC) $(LDFLAGS) -o $@ $(filter %.o,$^) $1 $(libs)
endef

$(BUILD)/uicc-ctt: $(call objects,obj,$(program_src)) $(files_record)
	$(call link,$(CFLAGS))

$(BUILD)/san/uicc-ctt: $(call objects,san,$(program_src)) $(files_record)
	$(call link,$(sanitize))

# From the archive, the linker takes only what the exports need, and so only their libraries.
exports = $(shell sed -n 's/^\t\(uicc_.*\);$$/\1/p' scripts/libuicc.map)
shared = -shared -Wl,-soname,$(SONAME),-z,defs,--version-script=scripts/libuicc.map \
	$(exports:%=-Wl,--require-defined=%)
$(BUILD)/$(SONAME): $(BUILD)/libuicc.a scripts/libuicc.map
	$(call link,$(CFLAGS) $(shared) $<)
	$(Q)ln -sf $(SONAME) $(BUILD)/libuicc.so

$(BUILD)/libuicc.a: $(call objects,obj,$(lib_src)) $(files_record)
	$(say) AR $@
	$(Q)rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

-include $(call find,$(BUILD)/obj $(BUILD)/san,%.d)
