// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt merge */
#include <errno.h>

#include "cli/cli.h"
#include "cli/outcome.h"
#include "report/merge.h"
#include "report/output.h"

static struct report_request reports;
static bool strict;

static const struct cli_option options[] = {
	CLI_OPTION_JSON(&reports.json),
	CLI_OPTION_JUNIT(&reports.junit),
	CLI_OPTION_HTML(&reports.html),
	CLI_OPTION_EXPECT(&reports),
	CLI_OPTION_STRICT(&strict),
	{ "verbose", NULL, "show every step", .flag = &reports.verbose },
	{},
};

/* The merged JSON may replace an input, since it can be merged in turn. */
static int spare_inputs(const struct merge_request *request, struct uicc_error *err)
{
	const char *const outputs[] = { reports.junit, reports.html };

	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++) {
		if (!outputs[i] || output_is_stdout(outputs[i]))
			continue;
		for (size_t j = 0; j < request->count; j++)
			if (output_same(outputs[i], request->paths[j]))
				return uicc_error_set(err, -EINVAL, "'%s' is an input; %s",
						      outputs[i], "only --json may replace it");
	}
	return 0;
}

/* A pattern such as *.json takes it in, and its results would then stand in for lost ones. */
static int keep_baseline_out(const struct merge_request *request, struct uicc_error *err)
{
	for (size_t i = 0; reports.expect && i < request->count; i++)
		if (output_same(reports.expect, request->paths[i]))
			return uicc_error_set(err, -EINVAL, "'%s' is the baseline; %s",
					      request->paths[i],
					      "leave it out of the files to merge");
	return 0;
}

static int merge_main(int argc, char **argv)
{
	const struct merge_request request = {
		.paths = (const char *const *)argv,
		.count = (size_t)argc,
		.output = reports.json,
	};
	struct saved_run merged;
	struct uicc_error err;
	int status;

	if (!argc)
		return cli_fail(STATUS_USAGE, "merge needs the files of 'uicc-ctt run --json'");
	if (spare_inputs(&request, &err) || keep_baseline_out(&request, &err) ||
	    merge_files(&request, &merged, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);

	/* The reports are written even if the reader of the lines goes away. */
	cli_catch_signals();
	status = cli_report_saved(&merged, &reports, strict);
	saved_run_clear(&merged);
	return status;
}

static struct cli_command merge_command = {
	.name = "merge",
	.operands = "FILE...",
	.summary = "Make one result of several, and name the work that is missing",
	.options = options,
	.max_operands = -1,
	.run = merge_main,
};

CLI_REGISTER(merge_command)
