/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One run of uicc-ctt run, on one card or terminal, from opening its bench to its reports. */
#ifndef UICC_CLI_RUN_JOB_H
#define UICC_CLI_RUN_JOB_H

#include <stdatomic.h>

#include "cli/bench.h"
#include "cli/console.h"
#include "cli/instruments.h"
#include "report/report.h"
#include "runner/run.h"

/**
 * struct job_state - what a job tells of itself, in memory that another process may share
 * @done: procedures
 * @left_s: the time that the rest will take
 * @reported: its reports are in place
 * @totals: then, the sums of its results; without the comparison
 */
struct job_state {
	atomic_uint done;
	atomic_uint left_s;
	bool reported;
	struct totals totals;
};

/**
 * struct job - start with all zero, and fill in all down to @state
 * @reader: as the user named it, or NULL
 * @terminal: likewise
 * @fault: likewise
 * @strict: whether --strict was given
 * @instruments: those asked for
 * @request: the reports asked for
 * @list: the procedures
 * @config: how to run them: the protocol, what is allowed, and the state directory
 * @bench: the user's profile, or directory of them
 * @info: the plan
 * @state: kept up to date
 * @console: private
 * @reports: from job_open() until they have been written
 */
struct job {
	const char *reader;
	const char *terminal;
	const char *fault;
	bool strict;
	struct cli_rack_request instruments;
	struct report_request request;
	struct procedure_list list;
	struct run_config config;
	struct cli_bench bench;
	struct run_info info;
	struct job_state *state;
	struct console *console;
	struct reports *reports;
};

/* The descriptor for the lines: standard output, unless a report goes there. */
int job_lines_fd(const struct job *job);

/* These return an enum cli_status, having said why. */

/* Check the reports, catch signals and open the bench. This changes neither a card nor a file. */
int job_open(struct job *job);

/* Run the procedures, restore the card and write the reports. */
int job_run(struct job *job);

/* In place of a job that broke, write the reports of @request: each procedure is an error. */
int job_report_loss(const struct job *job, const struct report_request *request, const char *why);

/* The same for the reports that @job was asked for. Of the old files, only a baseline stays. */
void job_replace_reports(const struct job *job, const char *why);

/* Let the last lines out of @console and free it. Returns @status, unless they are lost. */
int job_close_console(const struct job *job, struct console *console, int status);

void job_clear(struct job *job);

#endif
