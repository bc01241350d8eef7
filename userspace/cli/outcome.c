// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/outcome.h"

#include <stdlib.h>
#include <sys/utsname.h>
#include <time.h>

#include "cli/cli.h"
#include "report/escape.h"
#include "runner/alloc.h"

void cli_describe_run(struct run_info *info)
{
	time_t now = time(NULL);
	struct utsname machine;
	char started[32];
	struct tm utc;

	strftime(started, sizeof(started), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
	info->version = xstrdup(UICC_CTT_VERSION);
	info->started = xstrdup(started);
	info->host = uname(&machine) ? NULL : xstrdup(machine.nodename);
}

int cli_outcome(struct reports *reports, bool strict)
{
	const struct totals *totals = reports_conclude(reports);
	const size_t *counts = totals->verdicts;

	if (counts[VERDICT_ERROR] || totals->missing)
		return STATUS_ERROR;
	if (!counts[VERDICT_PASS] && !counts[VERDICT_FAIL])
		return STATUS_ERROR;
	if (strict && (counts[VERDICT_INCONCLUSIVE] || counts[VERDICT_NOT_RUN]))
		return STATUS_ERROR;
	if (totals->comparison)
		return totals->comparison->nr_changes ? STATUS_FAILED : STATUS_OK;
	return counts[VERDICT_FAIL] ? STATUS_FAILED : STATUS_OK;
}

static void list_sources(FILE *out, const struct run_info *info)
{
	for (size_t i = 0; i < info->nr_sources; i++) {
		char *text = run_info_describe(info->sources[i]);

		fputs("from      ", out);
		put_text(out, text);
		fputc('\n', out);
		free(text);
	}
}

int cli_report_saved(const struct saved_run *run, const struct report_request *request, bool strict)
{
	struct reports *reports;
	struct uicc_error err;
	int status;

	if (reports_open(&reports, request, &run->info, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	list_sources(reports_lines(reports), &run->info);
	for (size_t i = 0; i < run->nr_exchanges; i++)
		reports_add_exchange(reports, &run->exchanges[i]);
	for (size_t i = 0; i < run->nr_results; i++)
		reports_add(reports, &run->results[i]);

	status = cli_outcome(reports, strict);
	if (run->info.unrestored && status == STATUS_OK)
		status = STATUS_ERROR;
	return reports_close(reports, &err) ? cli_fail(STATUS_ERROR, "%s", err.text) : status;
}
