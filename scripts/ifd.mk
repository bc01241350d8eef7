# SPDX-License-Identifier: GPL-2.0-or-later
# The IFD handler, through which pcscd uses a slot. IFD is empty without libpcsclite.

IFD := $(if $(pcsc),$(BUILD)/libifduicc.so)

all vm-programs check-cli: $(IFD)

ifd_map := userspace/ifd/exports.map
ifd_shared := -shared -Wl,-z,defs,--version-script=$(ifd_map)

$(BUILD)/libifduicc.so: $(call objects,obj,$(call sources,userspace/ifd)) $(BUILD)/libuicc.a \
		$(ifd_map)
	$(call link,$(CFLAGS) $(ifd_shared) $(BUILD)/libuicc.a)
