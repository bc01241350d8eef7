/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the subcommands that give verdicts share. */
#ifndef UICC_CLI_OUTCOME_H
#define UICC_CLI_OUTCOME_H

#include "report/json.h"
#include "report/report.h"

/* clang-format off */
#define CLI_OPTION_JUNIT(to) { "junit", "FILE", "write JUnit XML", .value = (to) }
#define CLI_OPTION_HTML(to) { "html", "FILE", "write a report for a browser", .value = (to) }
#define CLI_OPTION_EXPECT(to) \
	{ "expect", "FILE", "fail only on changes from this JSON report", .value = &(to)->expect }
#define CLI_OPTION_STRICT(to) \
	{ "strict", NULL, "exit with 3 if anything is inconclusive or not run", .flag = (to) }
#define CLI_OPTION_SHARD(to) \
	{ "shard", "K/N", "take the Kth of N shares of equal wire time", .value = (to) }
/* clang-format on */

/* Fill in this program's version, the machine's name and the time. */
void cli_describe_run(struct run_info *info);

/* The enum cli_status for all that was added to @reports; see reports_conclude(). */
int cli_outcome(struct reports *reports, bool strict);

/* Writes the reports of @run that @request asks for. Returns the enum cli_status. */
int cli_report_saved(const struct saved_run *run, const struct report_request *request,
		     bool strict);

#endif
