// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt run: the command line. */
#include <errno.h>
#include <string.h>

#include "cli/outcome.h"
#include "cli/run-inputs.h"
#include "cli/run-readers.h"
#include "cli/trace.h"
#include "runner/plan.h"

static struct job job;

static struct {
	struct cli_list readers;
	const char *profile;
	const char *protocol;
	const char *shard;
	bool destructive;
	bool long_running;
} args;

static const struct cli_option options[] = {
	{ "reader", "R", CLI_READER_HELP "; repeatable", .list = &args.readers },
	{ "terminal", "T", "test a terminal: self, /dev/uiccN or vpcd:[HOST:]PORT",
	  .value = &job.terminal },
	CLI_OPTION_PROFILES(&args.profile),
	{ "protocol", "t0|t1", "run under this protocol alone", .value = &args.protocol },
	{ "destructive", NULL, "also run what ruins the card", .flag = &args.destructive },
	{ "long", NULL, "also run what takes days", .flag = &args.long_running },
	CLI_OPTION_STRICT(&job.strict),
	CLI_OPTION_EXPECT(&job.request),
	CLI_OPTION_SHARD(&args.shard),
	{ "fault", "NAME", "give the simulated device this fault", .value = &job.fault },
	CLI_OPTION_INSTRUMENT(&job.instruments.specs),
	CLI_OPTION_INSTRUMENT_TIMEOUT(&job.instruments.timeout),
	CLI_OPTION_STATE_DIR(&job.config.state_dir),
	CLI_OPTION_JSON(&job.request.json),
	CLI_OPTION_JUNIT(&job.request.junit),
	CLI_OPTION_HTML(&job.request.html),
	CLI_OPTION_PCAP(&job.request.trace),
	CLI_OPTION_VCD(&job.request.trace),
	CLI_OPTION_SHOW_SECRETS(&job.request.trace),
	{ "verbose", NULL, "show every step, and the wire at each layer",
	  .flag = &job.request.verbose },
	{},
};

static int make_plan(int argc, char **argv, struct uicc_error *err)
{
	const struct plan_request request = {
		.ids = (const char *const *)argv,
		.nr_ids = (size_t)argc,
		.terminal = job.terminal,
		.shard = args.shard,
		.allow = job.config.allow,
		.protocol = job.config.protocol,
	};

	return plan_make(&request, &job.info.plan, &job.list, err);
}

static int check_device(struct uicc_error *err)
{
	if (job.terminal && args.readers.count)
		return uicc_error_set(err, -EINVAL, "a run tests a card or a terminal: %s",
				      "give --reader or --terminal, not both");
	for (size_t i = 0; i < job.list.count; i++) {
		const struct procedure *procedure = job.list.items[i];

		if (procedure->edition == TS_31_120_V1 && !job.terminal)
			return uicc_error_set(err, -EINVAL, "%s tests a terminal; %s",
					      procedure->id,
					      "name one, as in --terminal self, and no --reader");
		if (procedure->edition != TS_31_120_V1 && job.terminal)
			return uicc_error_set(err, -EINVAL, "%s tests a card; %s", procedure->id,
					      "use --reader, not --terminal");
	}
	return 0;
}

static bool is_stdin(const char *path)
{
	return path && !strcmp(path, "-");
}

static int check_paths(struct uicc_error *err)
{
	if (is_stdin(args.profile) && is_stdin(job.request.expect))
		return uicc_error_set(err, -EINVAL, "--profile and --expect cannot both be %s",
				      "standard input; name a file for one");
	if (!args.readers.count && job_has_reader_mark(&job))
		return uicc_error_set(err, -EINVAL, READER_MARK " in a path needs --reader");
	return 0;
}

/* All that can be wrong with the call is found before the card is touched. */
static int read_arguments(int argc, char **argv, struct reader_names *names)
{
	struct uicc_error err;
	int status;

	if (cli_parse_protocol(args.protocol, &job.config.protocol))
		return STATUS_USAGE;
	job.config.allow = (args.destructive ? DESTRUCTIVE : 0) |
			   (args.long_running ? LONG_RUNNING : 0);
	if (make_plan(argc, argv, &err) || check_device(&err) || check_paths(&err) ||
	    reader_names_make(names, &args.readers, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);

	status = cli_bench_read_profile(&job.bench, args.profile);
	if (!status && job.terminal && job.bench.candidates.directory)
		return cli_fail(STATUS_USAGE,
				"a terminal has no ICCID to pick a profile in %s by; %s",
				args.profile, "name the file");
	return status ?: job_spare_inputs(&job, args.profile, &args.readers, names);
}

static int run_alone(struct reader_names *names)
{
	static struct job_state state;
	int status;

	job.state = &state;
	if (args.readers.count) {
		job.reader = args.readers.items[0];
		reader_names_apply(names, 0, &job);
	}
	status = job_open(&job) ?: job_run(&job);
	if (status == STATUS_ERROR && job.reports)
		job_replace_reports(&job, cli_last_failure());
	return status;
}

static int run_main(int argc, char **argv)
{
	struct reader_names names = {};
	int status = read_arguments(argc, argv, &names);

	if (!status && args.readers.count > 1)
		status = run_readers(&job, &args.readers, &names);
	else if (!status)
		status = run_alone(&names);
	job_clear(&job);
	reader_names_clear(&names);
	return status;
}

static struct cli_command run_command = {
	.name = "run",
	.operands = "[ID...]",
	.summary = "Run conformance procedures",
	.options = options,
	.max_operands = -1,
	.run = run_main,
};

CLI_REGISTER(run_command)
