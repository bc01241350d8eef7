// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each worker is an ordinary run, and writes the reports that are its reader's alone.
 * Those that all share are merged from what they hand over, once all cards are restored.
 */
#include "cli/run-readers.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/crew.h"
#include "cli/hangup.h"
#include "cli/outcome.h"
#include "cli/progress.h"
#include "report/baseline.h"
#include "report/handover.h"
#include "report/merge.h"
#include "report/terminal.h"

/* A nameless file for a worker's results. */
struct scratch {
	FILE *file;
	char path[32];
};

/**
 * struct fleet - all the readers of a run
 * @job: as the user asked for it
 * @readers: likewise
 * @names: theirs
 * @crew: their workers
 * @states: of each, shared with its worker
 * @scratches: of each, if there are @shared reports
 * @quiet: takes lines that nobody needs
 * @shared: the reports and the baseline of all cards together, or NULL
 * @merged: what those hold
 */
struct fleet {
	struct job *job;
	const struct cli_list *readers;
	struct reader_names *names;
	struct crew *crew;
	struct job_state *states;
	struct scratch scratches[CLI_LIST_MAX];
	FILE *quiet;
	struct reports *shared;
	struct saved_run merged;
};

static const char *if_shared(const char *path)
{
	return is_per_reader(path) ? NULL : path;
}

static const char *if_own(const char *path)
{
	return is_per_reader(path) ? path : NULL;
}

static bool shares_reports(const struct report_request *request)
{
	return if_shared(request->json) || if_shared(request->junit) || if_shared(request->html);
}

static int check_call(const struct job *job)
{
	const struct report_request *request = &job->request;
	const struct cli_list *instruments = &job->instruments.specs;

	if (if_shared(request->trace.pcap) || if_shared(request->trace.vcd))
		return cli_fail(STATUS_USAGE, "a trace is of one reader: put %s in its name",
				READER_MARK);
	if (job->info.plan.shards && shares_reports(request))
		return cli_fail(STATUS_USAGE, "each reader runs the whole shard, %s",
				"and merge takes it once: put " READER_MARK
				" in the reports' names");
	if (request->expect && !strcmp(request->expect, "-"))
		return cli_fail(STATUS_USAGE, "with several readers, --expect needs a file");
	if (is_per_reader(request->expect) && shares_reports(request))
		return cli_fail(STATUS_USAGE,
				"a report of all readers needs one baseline of all: %s",
				"give --expect such a file, or put " READER_MARK
				" in the reports' names too");
	for (size_t i = 0; i < instruments->count; i++)
		if (strcmp(instruments->items[i], "sim") != 0 &&
		    strcmp(instruments->items[i], "none") != 0)
			return cli_fail(STATUS_USAGE, "an instrument is wired to one reader: %s",
					"give that reader a run of its own");
	return STATUS_OK;
}

static int open_shared_reports(struct fleet *fleet)
{
	const struct report_request *asked = &fleet->job->request;
	const struct report_request request = {
		.json = if_shared(asked->json),
		.junit = if_shared(asked->junit),
		.html = if_shared(asked->html),
		.expect = if_shared(asked->expect),
		.lines = fleet->quiet,
	};
	struct uicc_error err;

	if (reports_open(&fleet->shared, &request, &fleet->merged.info, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	for (size_t i = 0; i < fleet->readers->count; i++) {
		struct scratch *scratch = &fleet->scratches[i];

		scratch->file = tmpfile();
		if (!scratch->file)
			return cli_fail(STATUS_ERROR, "cannot make a file in %s: %s", P_tmpdir,
					strerror(errno));
		snprintf(scratch->path, sizeof(scratch->path), "/proc/self/fd/%d",
			 fileno(scratch->file));
	}
	return STATUS_OK;
}

static int open_fleet(struct fleet *fleet)
{
	size_t count = fleet->readers->count;

	fleet->states = mmap(NULL, count * sizeof(*fleet->states), PROT_READ | PROT_WRITE,
			     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	fleet->crew = crew_new((const char *const *)fleet->names->names, count);
	fleet->quiet = fopen("/dev/null", "we");
	if (fleet->states == MAP_FAILED || !fleet->crew || !fleet->quiet)
		return cli_fail(STATUS_ERROR, "cannot prepare the readers: %s", strerror(errno));
	/* Only all cards together show that one of the baseline's is gone. */
	if (shares_reports(&fleet->job->request) || if_shared(fleet->job->request.expect))
		return open_shared_reports(fleet);
	return STATUS_OK;
}

static void close_fleet(struct fleet *fleet)
{
	reports_discard(fleet->shared);
	saved_run_clear(&fleet->merged);
	if (fleet->quiet)
		fclose(fleet->quiet);
	for (size_t i = 0; i < fleet->readers->count; i++)
		if (fleet->scratches[i].file)
			fclose(fleet->scratches[i].file);
	if (fleet->states != MAP_FAILED)
		munmap(fleet->states, fleet->readers->count * sizeof(*fleet->states));
	crew_free(fleet->crew);
}

/* Turn @job, which is as the user asked for it, into that of one reader. */
static void assign(struct fleet *fleet, size_t index, struct job *job)
{
	struct report_request *request = &job->request;

	job->reader = fleet->readers->items[index];
	job->state = &fleet->states[index];
	request->json = if_own(request->json);
	request->junit = if_own(request->junit);
	request->html = if_own(request->html);
	reader_names_apply(fleet->names, index, job);
	if (fleet->shared)
		request->handover = fleet->scratches[index].path;
}

/* A wrong call stops all before any card is changed. A broken bench stops only itself. */
static int work(struct fleet *fleet, size_t index)
{
	int status;

	assign(fleet, index, fleet->job);
	status = job_open(fleet->job);
	if (crew_muster(fleet->crew, status == STATUS_USAGE))
		return STATUS_USAGE;
	return status ?: job_run(fleet->job);
}

static void show_progress(const struct fleet *fleet, struct console *console)
{
	unsigned int count = (unsigned int)fleet->readers->count, done = 0, left_s = 0;
	char what[32];

	for (unsigned int i = 0; i < count; i++) {
		unsigned int own_s = fleet->states[i].left_s;

		done += fleet->states[i].done;
		left_s = MAX(left_s, own_s);
	}
	snprintf(what, sizeof(what), "%u readers", count);
	if (done || left_s)
		progress_show(console, done, count * (unsigned int)fleet->job->list.count, left_s,
			      what);
}

/* A reader that left no reports gets some that say so. Its own may be what it could not write. */
static void complete_reports(struct fleet *fleet, size_t index)
{
	const char *why = crew_last_words(fleet->crew, index);
	struct report_request request;
	struct job job = *fleet->job;

	assign(fleet, index, &job);
	if (job.state->reported)
		return;

	job_replace_reports(&job, why);

	request = (struct report_request){ .handover = job.request.handover,
					   .lines = fleet->quiet };
	if (request.handover && !ftruncate(fileno(fleet->scratches[index].file), 0))
		job_report_loss(&job, &request, why);
}

static int write_reports(struct fleet *fleet, FILE *lines)
{
	const char *paths[CLI_LIST_MAX];
	const struct merge_request request = {
		.paths = paths,
		.names = (const char *const *)fleet->names->names,
		.count = fleet->readers->count,
		.side_by_side = true,
		.load = handover_load,
	};
	const struct comparison *comparison;
	struct uicc_error err;
	int status;

	for (size_t i = 0; i < fleet->readers->count; i++) {
		complete_reports(fleet, i);
		paths[i] = fleet->scratches[i].path;
	}
	if (!fleet->shared)
		return STATUS_OK;

	if (merge_files(&request, &fleet->merged, &err))
		return cli_fail(STATUS_ERROR, "%s", err.text);
	for (size_t i = 0; i < fleet->merged.nr_results; i++)
		reports_add(fleet->shared, &fleet->merged.results[i]);
	status = cli_outcome(fleet->shared, fleet->job->strict);
	comparison = reports_conclude(fleet->shared)->comparison;
	if (comparison)
		comparison_print(lines, comparison);
	if (reports_close(fleet->shared, &err))
		status = cli_fail(STATUS_ERROR, "%s", err.text);
	fleet->shared = NULL;
	return status;
}

/* Each reader's own summary may have scrolled away. */
static int sum_up(const struct fleet *fleet, struct console *console)
{
	const struct terminal terminal = { .out = console_lines(console),
					   .colour = console_has_colour(console) };
	int worst = STATUS_OK;

	fputc('\n', terminal.out);
	for (size_t i = 0; i < fleet->readers->count; i++) {
		int status = fleet->states[i].reported ? crew_status(fleet->crew, i) : STATUS_ERROR;

		crew_put_name(fleet->crew, i, terminal.out);
		fprintf(terminal.out, "status %d, ", status);
		if (fleet->states[i].reported)
			terminal_counts(&terminal, &fleet->states[i].totals);
		else
			fprintf(terminal.out, "%s\n", crew_last_words(fleet->crew, i));
		worst = MAX(worst, status);
	}
	return worst;
}

static int oversee(struct fleet *fleet)
{
	int fd = job_lines_fd(fleet->job), status = STATUS_USAGE;
	struct console *console = console_open(fd);
	struct console *messages = console_open(STDERR_FILENO);

	hangup_watch(fd);
	while (crew_relay(fleet->crew, console_lines(console), console_lines(messages)))
		show_progress(fleet, console);
	console_show_progress(console, "");

	/* No signal may cut a report short, and the workers have seen to the cards. */
	hangup_hold();
	hangup_release();
	if (!crew_was_called_off(fleet->crew)) {
		int worst;

		status = write_reports(fleet, console_lines(console));
		worst = sum_up(fleet, console);
		status = MAX(status, worst);
	}
	console_close(messages);
	return job_close_console(fleet->job, console, status);
}

int run_readers(struct job *job, const struct cli_list *readers, struct reader_names *names)
{
	struct fleet fleet = { job, readers, names, .states = MAP_FAILED };
	int status = check_call(job) ?: open_fleet(&fleet);

	if (!status) {
		int index;

		job->request.colour = terminal_has_colour(job_lines_fd(job));
		cli_catch_signals();
		index = crew_fork(fleet.crew);
		status = index < 0 ? oversee(&fleet) : work(&fleet, (size_t)index);
	}
	close_fleet(&fleet);
	return status;
}
