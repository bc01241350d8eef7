# SPDX-License-Identifier: GPL-2.0-or-later
# Installing, and Debian packages. Documentation/install.md describes both.

BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/uicc-ctt
UDEVDIR ?= $(PREFIX)/lib/udev

.PHONY: install uninstall deb man

header_dir = $(INCLUDEDIR)/libuicc
ifd_path = $(LIBDIR)/pcsc/drivers/serial/$(notdir $(IFD))
manual = README.md $(shell find Documentation -type f ! -name '*.1')

define newline


endef

# $(call each_file,VERB): a recipe that does VERB_copy, VERB_fill or VERB_link to all that is installed.
define each_file
$(call $1_copy,$(BUILD)/uicc-ctt,$(BINDIR)/uicc-ctt)
$(call $1_copy,$(BUILD)/$(SONAME),$(LIBDIR)/$(SONAME).$(VERSION))
$(call $1_link,$(SONAME).$(VERSION),$(LIBDIR)/$(SONAME))
$(call $1_link,$(SONAME),$(LIBDIR)/libuicc.so)
$(call $1_fill,scripts/dist/libuicc.pc.in,$(LIBDIR)/pkgconfig/libuicc.pc)
$(call $1_copy,userspace/libuicc/uicc.h,$(header_dir)/uicc.h)
$(call $1_copy,userspace/libuicc/card-role.h,$(header_dir)/card-role.h)
$(call $1_copy,userspace/codec/types.h,$(header_dir)/codec/types.h)
$(foreach f,$(wildcard uapi/linux/*.h),$(call $1_copy,$f,$(f:uapi/%=$(header_dir)/%))$(newline))
$(if $(IFD),$(call $1_copy,$(IFD),$(ifd_path)))
$(if $(IFD),$(call $1_fill,userspace/ifd/reader.conf.in,$(DATADIR)/uicc-ctt/reader.conf))
$(call $1_copy,scripts/dist/60-uicc.rules,$(UDEVDIR)/rules.d/60-uicc.rules)
$(call $1_copy,scripts/dist/completion.bash,$(DATADIR)/bash-completion/completions/uicc-ctt)
$(call $1_fill,Documentation/uicc-ctt.1,$(MANDIR)/man1/uicc-ctt.1)
$(foreach f,$(manual),$(call $1_copy,$f,$(DOCDIR)/$f)$(newline))
endef

fill = sed -e 's|@VERSION@|$(VERSION)|; s|@PREFIX@|$(PREFIX)|; s|@DOCDIR@|$(DOCDIR)|' \
	-e 's|@LIBDIR@|$(LIBDIR:$(PREFIX)/%=$${prefix}/%)|; s|@LIBPATH@|$(ifd_path)|' \
	-e 's|@INCLUDEDIR@|$(INCLUDEDIR:$(PREFIX)/%=$${prefix}/%)|'

install_copy = $(Q)install -D -m $$(test -x $1 && echo 755 || echo 644) $1 '$(DESTDIR)$2'
install_fill = $(Q)$(fill) $1 | install -D -m 644 /dev/stdin '$(DESTDIR)$2'
install_link = $(Q)ln -sf $1 '$(DESTDIR)$2'

install: all
	$(say) INSTALL '$(DESTDIR)$(PREFIX)'
	$(call each_file,install)

remove_copy = $(Q)rm -f '$(DESTDIR)$2'
remove_fill = $(remove_copy)
remove_link = $(remove_copy)

uninstall:
	$(say) REMOVE '$(DESTDIR)$(PREFIX)'
	$(call each_file,remove)
	$(Q)for dir in '$(DESTDIR)'{'$(header_dir)','$(DOCDIR)','$(DATADIR)/uicc-ctt'}; do \
		[ ! -d "$$dir" ] || find "$$dir" -type d -empty -delete; \
	done

deb:
	$(Q)scripts/packages compiler libraries deb
	$(Q)scripts/build-deb $(VERSION) $(BUILD)

# A cross build cannot run the program, so the page is kept in the tree.
man: $(BUILD)/uicc-ctt
	$(Q)scripts/update-man $< Documentation/uicc-ctt.1 >$(BUILD)/uicc-ctt.1
	$(Q)mv $(BUILD)/uicc-ctt.1 Documentation/uicc-ctt.1

check-cli: $(BUILD)/$(SONAME)
