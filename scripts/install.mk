# SPDX-License-Identifier: GPL-2.0-or-later
# Installing.

BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib

.PHONY: install
install: all
	install -D -t $(DESTDIR)$(BINDIR) $(BUILD)/uicc-ctt
	install -D -m 644 -t $(DESTDIR)$(LIBDIR) $(BUILD)/libuicc.a $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $(DESTDIR)$(LIBDIR)/libuicc.so
