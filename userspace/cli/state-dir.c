// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/state-dir.h"

#include <errno.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/run-names.h"

int state_dir_check_name(const char *dir)
{
	if (!is_per_reader(dir))
		return STATUS_OK;
	return cli_fail(STATUS_USAGE, "only run fills in %s; in --state-dir, %s", READER_MARK,
			"put the name that it gave the card's reader, such as uicc0");
}

bool state_dir_is_absent(const char *dir)
{
	return dir && access(dir, F_OK) && errno == ENOENT;
}
