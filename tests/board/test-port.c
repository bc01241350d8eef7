// SPDX-License-Identifier: GPL-2.0-or-later
/* test-port [WORD...]: one transfer on the slot that is standard input; without words, its caps. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "model/ops.h"

static int print_caps(void)
{
	struct uicc_caps caps;

	if (ioctl(STDIN_FILENO, UICC_IOC_GET_CAPS, &caps))
		return -1;
	printf("%s flags %#x classes %#x vcc %u-%u clock %u-%u time %u edge %u", caps.name,
	       caps.flags, caps.classes, caps.vcc_min_uv, caps.vcc_max_uv, caps.clock_min_hz,
	       caps.clock_max_hz, caps.time_resolution_ns, caps.edge_resolution_ns);
	printf(" 372 %#x 512 %#x\n", caps.rates[1], caps.rates[9]);
	return 0;
}

static int transfer(char **words)
{
	static struct ops ops;
	int ret, code;

	while (*words)
		ops_add(&ops, *words++);
	ret = ioctl(STDIN_FILENO, UICC_IOC_TRANSFER, &ops.transfer);
	code = errno;
	ops_print(&ops);
	errno = code;
	return ret;
}

int main(int argc, char **argv)
{
	if (argc > 1 ? transfer(argv + 1) : print_caps())
		printf("%s\n", strerrorname_np(errno));
	return 0;
}
