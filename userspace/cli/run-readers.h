/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The same job on several readers at once. */
#ifndef UICC_CLI_RUN_READERS_H
#define UICC_CLI_RUN_READERS_H

#include "cli/run-names.h"

/**
 * run_readers() - run a job on each reader, in a process of its own
 * @job: not yet open; the caller clears it
 * @readers: two or more
 * @names: theirs
 *
 * It returns in each of those processes too, which must then end as the caller's would.
 *
 * Return: an enum cli_status; in the caller's process, the worst of them all.
 */
int run_readers(struct job *job, const struct cli_list *readers, struct reader_names *names);

#endif
