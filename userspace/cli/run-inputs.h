/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the reports and traces of a run off the files that it reads. */
#ifndef UICC_CLI_RUN_INPUTS_H
#define UICC_CLI_RUN_INPUTS_H

#include "cli/run-names.h"

/*
 * Check the outputs of @job, for each of @readers, against the inputs of all. The job has read
 * @profile, the argument of --profile. Returns an enum cli_status, having said why.
 */
int job_spare_inputs(const struct job *job, const char *profile, const struct cli_list *readers,
		     struct reader_names *names);

#endif
