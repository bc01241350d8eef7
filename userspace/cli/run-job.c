// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/run-job.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/hangup.h"
#include "cli/outcome.h"
#include "cli/progress.h"
#include "report/output.h"
#include "runner/alloc.h"
#include "runner/terminal/run.h"
#include "runner/weights.h"

int job_lines_fd(const struct job *job)
{
	const struct report_request *request = &job->request;
	const char *const paths[] = { request->json, request->junit, request->html,
				      request->trace.pcap, request->trace.vcd };

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		if (paths[i] && output_is_stdout(paths[i]))
			return STDERR_FILENO;
	return STDOUT_FILENO;
}

static int open_bench(struct job *job)
{
	const struct uicc_reader_options reader_options = { .fault = job->fault };
	struct uicc_error err;
	int status;

	job->bench.state_dir = job->config.state_dir;
	status = cli_bench_open(&job->bench, job->reader, &reader_options);
	if (status)
		return status;
	job->config.session = job->bench.session;
	job->config.profile = job->bench.profile;
	job->config.transient = job->bench.transient;
	job->config.interrupt = &cli_signal;
	status = cli_rack_open_for_card(&job->instruments, job->bench.reader, &job->config.rack);
	if (!status && trace_watch_session(reports_trace(job->reports), job->bench.session, &err))
		status = cli_fail(STATUS_USAGE, "%s", err.text);
	return status;
}

int job_open(struct job *job)
{
	struct uicc_error err;

	job->console = console_open(job_lines_fd(job));
	job->request.lines = console_lines(job->console);
	job->request.colour |= console_has_colour(job->console);
	job->request.interrupt = &cli_signal;
	if (reports_open(&job->reports, &job->request, &job->info, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);

	cli_catch_signals();
	hangup_watch(job_lines_fd(job));
	return job->terminal ? STATUS_OK : open_bench(job);
}

static void describe_run(const struct job *job, struct run_info *info)
{
	cli_describe_run(info);
	info->fault = xstrdup(job->fault);
}

static void describe_bench(struct job *job)
{
	const struct uicc_caps *caps = uicc_reader_get_caps(job->bench.reader);

	describe_run(job, &job->info);
	job->info.reader = xstrdup(uicc_reader_get_name(job->bench.reader));
	job->info.bench = caps->name[0] ? xstrdup(caps->name) : NULL;
	job->info.simulated = uicc_reader_is_simulated(job->bench.reader);
}

static void take_result(void *context, const struct result *result)
{
	struct job *job = context;

	reports_add(job->reports, result);
}

int job_close_console(const struct job *job, struct console *console, int status)
{
	int cause = console_close(console);
	struct uicc_error err;

	if (!cause || job_lines_fd(job) != STDOUT_FILENO || cli_is_ending())
		return status;
	output_fail("-", cause, &err);
	return cli_fail(STATUS_ERROR, "%s", err.text);
}

/* The files come before any message, which may have to wait for a stalled connection. */
static int close_reports(struct job *job)
{
	const char *warning = trace_warning(reports_trace(job->reports));
	int status = cli_outcome(job->reports, job->strict);
	struct uicc_error err;

	hangup_release();
	if (warning)
		notes_add(&job->info.notes, &job->info.nr_notes, xstrdup(warning));
	job->state->totals = *reports_conclude(job->reports);
	job->state->totals.comparison = NULL;
	job->state->reported = !reports_close(job->reports, &err);
	job->reports = NULL;

	status = job_close_console(job, job->console, status);
	job->console = NULL;
	return job->state->reported ? status : cli_fail(STATUS_ERROR, "%s", err.text);
}

static uint64_t estimate_us(const struct job *job, size_t index)
{
	const struct run_config *config = &job->config;

	return 1000 * procedure_weight_ms(job->list.items[index], config->allow, config->protocol);
}

static bool has_operator(const struct job *job)
{
	for (size_t i = 0; i < job->instruments.specs.count; i++)
		if (!strcmp(job->instruments.specs.items[i], "operator"))
			return true;
	return false;
}

/*
 * Runs on @card, or else on @terminal. An operator's prompts need the last line of the
 * screen, and set a pace of their own, so they get no progress line.
 */
static void run_procedures(struct job *job, struct run *card, struct terminal_run *terminal)
{
	bool prompts = has_operator(job) || (!card && terminal_run_has_operator(terminal));
	unsigned int total = (unsigned int)job->list.count;
	struct progress progress;
	uint64_t total_us = 0;

	for (unsigned int i = 0; i < total; i++)
		total_us += estimate_us(job, i);
	progress_start(&progress, total_us);

	for (unsigned int i = 0; i < total; i++) {
		const struct procedure *procedure = job->list.items[i];

		job->state->left_s = progress_left_s(&progress);
		if (!prompts)
			progress_show(job->console, i, total, job->state->left_s, procedure->id);
		if (card)
			run_procedure(card, procedure, take_result, job);
		else
			terminal_run_procedure(terminal, procedure, job->config.rack, take_result,
					       job);
		progress.done_us += estimate_us(job, i);
		job->state->done++;
	}
	job->state->left_s = 0;
}

static int test_terminal(struct job *job)
{
	struct terminal_config config = {
		.terminal = job->terminal,
		.fault = job->fault,
		.protocol = job->config.protocol,
		.interrupt = &cli_signal,
		.observer = trace_observe,
		.observer_context = reports_trace(job->reports),
	};
	struct rack_config device;
	struct terminal_run *run;
	struct uicc_error err;
	int ret;

	job->bench.profile = job->bench.profile ?: profile_new();
	config.profile = job->bench.profile;
	ret = terminal_run_open(&config, &job->info, &run, &err);
	if (ret)
		return cli_fail(ret == -EINVAL ? STATUS_USAGE : STATUS_ERROR, "%s", err.text);
	if (trace_watch_role(reports_trace(job->reports), terminal_run_role(run), &err)) {
		terminal_run_close(run);
		return cli_fail(STATUS_USAGE, "%s", err.text);
	}
	describe_run(job, &job->info);
	device = terminal_run_device(run);
	ret = cli_rack_open(&job->instruments, &device, &job->config.rack);
	if (!ret)
		run_procedures(job, NULL, run);

	hangup_hold();
	rack_close(job->config.rack);
	job->config.rack = NULL;
	terminal_run_close(run);
	return ret ?: close_reports(job);
}

static int test_card(struct job *job)
{
	struct uicc_error err;
	struct run *run;
	int status;

	describe_bench(job);
	run = run_open(&job->config, &job->info);
	run_procedures(job, run, NULL);

	hangup_hold();
	job->info.unrestored = !run_close(run, &err);
	status = close_reports(job);
	/* A card that fails may well refuse to be restored: that is not the bench's error. */
	if (job->info.unrestored)
		status = cli_fail(status == STATUS_FAILED ? STATUS_FAILED : STATUS_ERROR,
				  "the card could not be restored: %s", err.text);
	return status;
}

int job_run(struct job *job)
{
	return job->terminal ? test_terminal(job) : test_card(job);
}

static void add_lost_results(const struct job *job, struct reports *reports, const char *why)
{
	for (size_t i = 0; i < job->list.count; i++) {
		const struct procedure *procedure = job->list.items[i];
		struct result result = {
			.id = xstrdup(procedure->id),
			.title = xstrdup(procedure->title),
			.edition = xstrdup(edition_name(procedure->edition)),
			.protocol = UICC_ANY_PROTOCOL,
			.verdict = VERDICT_ERROR,
			.reason = xstrdup(why),
			.missing = true,
		};

		reports_add(reports, &result);
		result_clear(&result);
	}
}

int job_report_loss(const struct job *job, const struct report_request *request, const char *why)
{
	struct run_info info = { .reader = xstrdup(job->reader		 ?:
							   job->terminal ?:
									   "none"),
				 .plan = job->info.plan };
	struct reports *reports;
	struct uicc_error err;
	int ret;

	describe_run(job, &info);
	ret = reports_open(&reports, request, &info, &err);
	if (!ret) {
		add_lost_results(job, reports, why);
		ret = reports_close(reports, &err);
	}
	info.plan = (struct plan){};
	run_info_clear(&info);
	return ret ? cli_fail(STATUS_ERROR, "%s", err.text) : STATUS_OK;
}

static bool is_baseline(const struct job *job, const char *path)
{
	return path && job->request.expect && !output_is_stdout(path) &&
	       output_same(path, job->request.expect);
}

void job_replace_reports(const struct job *job, const char *why)
{
	const struct report_request *asked = &job->request;
	const struct report_request request = {
		.json = is_baseline(job, asked->json) ? NULL : asked->json,
		.junit = asked->junit,
		.html = asked->html,
		.lines = fopen("/dev/null", "we"),
	};

	job_report_loss(job, &request, why);
	if (request.lines)
		fclose(request.lines);
}

void job_clear(struct job *job)
{
	reports_discard(job->reports);
	rack_close(job->config.rack);
	cli_bench_close(&job->bench);
	console_close(job->console);
	run_info_clear(&job->info);
	free(job->list.items);
}
