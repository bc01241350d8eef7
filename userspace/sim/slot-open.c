// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/slot-open.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "sim/module.h"

int sim_slot_open_control(struct uicc_error *err)
{
	int fd = open(SIM_SLOT_CONTROL, O_RDWR | O_CLOEXEC);
	int ret;

	if (fd < 0 && (errno == ENOENT || errno == ENODEV)) {
		ret = module_load("uicc-sim", err);
		if (ret)
			return ret;
		fd = open(SIM_SLOT_CONTROL, O_RDWR | O_CLOEXEC);
	}
	if (fd >= 0)
		return fd;

	ret = -errno;
	if (ret == -EACCES || ret == -EPERM)
		return uicc_error_set(err, ret, "creating a slot needs root: use sudo");
	if (ret == -ENOENT)
		return uicc_error_set(err, ret, "uicc-sim is loaded, but %s is missing: %s",
				      SIM_SLOT_CONTROL, "mount devtmpfs on /dev");
	return uicc_error_set(err, ret, "%s: %s", SIM_SLOT_CONTROL, strerror(-ret));
}
