/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The --state-dir of a command that looks for what a run has left there. */
#ifndef UICC_CLI_STATE_DIR_H
#define UICC_CLI_STATE_DIR_H

#include <stdbool.h>

/* Refuse the mark that only a run fills in. Returns an enum cli_status, having said why. */
int state_dir_check_name(const char *dir);

/* Whether @dir was given and does not exist, so that it may be mistyped. */
bool state_dir_is_absent(const char *dir);

#endif
