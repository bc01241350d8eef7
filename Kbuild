# SPDX-License-Identifier: GPL-2.0-or-later

subdir-ccflags-y := -I$(src)/uapi -I$(src)/driver

obj-m += driver/

# Not obj-$(...): make clean would descend there too, and DKMS has no tests.
ifdef UICC_TEST_MODULES
obj-m += tests/board/modules/
endif
