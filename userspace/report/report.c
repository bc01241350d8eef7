// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>

#include "report/baseline.h"
#include "report/explain.h"
#include "report/format.h"
#include "report/handover.h"
#include "report/output.h"
#include "report/report.h"
#include "report/table.h"
#include "report/terminal.h"
#include "runner/alloc.h"

/* Results and exchanges wait on disk, so memory does not grow with the run. */
struct part {
	FILE *scratch;
	size_t count;
};

struct report_file {
	const struct report_format *format;
	const char *path;
	struct part groups[REPORT_GROUPS];
	struct part log;
	int cause;
};

struct reports {
	const struct run_info *info;
	struct trace *trace;
	struct terminal terminal;
	struct totals totals;
	struct table names;
	struct report_file *files;
	size_t nr_files;
	struct baseline *baseline;
	const volatile sig_atomic_t *interrupt;
};

static int add_file(struct reports *reports, const struct report_format *format, const char *path,
		    struct uicc_error *err)
{
	struct report_file file = { .format = format, .path = path };
	int ret;

	if (!path)
		return 0;
	ret = output_scratch(&file.groups[0].scratch, path, err);
	if (!ret)
		*APPEND(reports->files, reports->nr_files) = file;
	return ret;
}

/* Also makes sure that no two outputs meet, and moves @lines out of their way. */
static int add_traces(struct reports *reports, const struct report_request *request, FILE **lines,
		      struct uicc_error *err)
{
	const char *const paths[] = { request->json,	   request->junit,     request->html,
				      request->trace.pcap, request->trace.vcd, request->other };

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		for (size_t j = 0; paths[i] && j < i; j++)
			if (paths[j] && output_same(paths[i], paths[j]))
				return uicc_error_set(err, -EINVAL,
						      "two reports cannot both go to '%s'",
						      paths[i]);
		if (paths[i] && paths[i] != request->json && request->expect &&
		    !output_is_stdout(paths[i]) && output_same(paths[i], request->expect))
			return uicc_error_set(err, -EINVAL, "'%s' is the baseline; %s", paths[i],
					      "only --json may replace it");
		if (paths[i] && output_is_stdout(paths[i]) && !request->lines)
			*lines = stderr;
	}
	return trace_open(&reports->trace, &request->trace, request->verbose ? *lines : NULL, err);
}

int reports_open(struct reports **opened, const struct report_request *request,
		 const struct run_info *info, struct uicc_error *err)
{
	struct reports *reports = xzalloc(sizeof(*reports));
	FILE *lines = request->lines ?: stdout;
	int ret;

	ret = request->expect ? baseline_open(&reports->baseline, request->expect, err) : 0;
	ret = ret ?: add_traces(reports, request, &lines, err);
	ret = ret ?: add_file(reports, &report_json, request->json, err);
	ret = ret ?: add_file(reports, &report_junit, request->junit, err);
	ret = ret ?: add_file(reports, &report_html, request->html, err);
	ret = ret ?: add_file(reports, &report_handover, request->handover, err);
	if (ret) {
		reports_discard(reports);
		return ret;
	}
	reports->info = info;
	reports->interrupt = request->interrupt;
	terminal_init(&reports->terminal, lines, info, request->verbose);
	if (request->lines)
		reports->terminal.colour = request->colour;
	*opened = reports;
	return 0;
}

struct trace *reports_trace(const struct reports *reports)
{
	return reports->trace;
}

FILE *reports_lines(const struct reports *reports)
{
	return reports->terminal.out;
}

static bool can_write(struct report_file *file, struct part *part)
{
	if (!part->scratch && !file->cause)
		file->cause = output_scratch(&part->scratch, file->path, NULL);
	return !file->cause;
}

void reports_add_exchange(struct reports *reports, const struct exchange *exchange)
{
	for (size_t i = 0; i < reports->nr_files; i++) {
		struct report_file *file = &reports->files[i];

		if (file->format->exchange && can_write(file, &file->log))
			file->format->exchange(file->log.scratch, exchange, file->log.count++);
	}
}

static void write_result(struct report_file *file, const struct result *result)
{
	const struct report_format *format = file->format;
	struct part *group = &file->groups[format->group ? format->group(result) : 0];

	if (!can_write(file, group))
		return;
	format->result(group->scratch, result, group->count++);
	if (ferror(group->scratch))
		file->cause = errno ? -errno : -EIO;
}

static void count_result(struct totals *totals, const struct result *result)
{
	totals->results++;
	totals->verdicts[result->verdict]++;
	totals->wire_us += result->wire_us;
	totals->setup_us += result->setup_us;
	totals->missing += result->missing;
	totals->undone += result->missing && result->verdict != VERDICT_FAIL &&
			  result->verdict != VERDICT_ERROR;
	totals->simulated += explain_is_simulated(result);
	totals->by_operator += explain_is_by_operator(result);
}

void reports_add(struct reports *reports, const struct result *given)
{
	struct result result = *given;

	if (reports->interrupt && *reports->interrupt && result.verdict != VERDICT_PASS)
		result.missing = true;
	result.repeat = table_count(&reports->names, "%d %s\n%s", result.protocol, result.id,
				    result_device(&result) ?: "") -
			1;
	if (reports->baseline)
		baseline_compare(reports->baseline, reports->info, &result);

	for (size_t i = 0; i < reports->nr_files; i++)
		write_result(&reports->files[i], &result);
	count_result(&reports->totals, &result);
	trace_remark(reports->trace, result.id, verdict_name(result.verdict));
	terminal_result(&reports->terminal, &result);
}

const struct totals *reports_conclude(struct reports *reports)
{
	if (reports->baseline && !reports->totals.comparison)
		reports->totals.comparison = baseline_conclude(reports->baseline, reports->info);
	return &reports->totals;
}

static int flush_parts(const struct report_file *file)
{
	int cause = file->log.scratch ? output_flush(file->log.scratch) : 0;

	for (size_t i = 0; i < REPORT_GROUPS; i++)
		if (!cause && file->groups[i].scratch)
			cause = output_flush(file->groups[i].scratch);
	return cause;
}

static int copy(const struct part *part, FILE *to)
{
	char buf[BUFSIZ];
	size_t len;

	if (!part->count)
		return 0;
	rewind(part->scratch);
	while ((len = fread(buf, 1, sizeof(buf), part->scratch)))
		if (fwrite(buf, 1, len, to) != len)
			return -errno;
	return ferror(part->scratch) ? -errno : 0;
}

static int write_file(const struct reports *reports, const struct report_file *file,
		      struct uicc_error *err)
{
	int cause = file->cause ?: flush_parts(file);
	struct output output;
	int ret;

	if (cause)
		return output_fail(file->path, cause, err);
	ret = output_open(&output, file->path, err);
	if (ret)
		return ret;
	file->format->head(output.file, reports->info, &reports->totals);
	for (size_t i = 0; i < REPORT_GROUPS; i++)
		cause = cause ?: copy(&file->groups[i], output.file);
	if (!cause && file->log.count) {
		fputs(file->format->before_exchanges, output.file);
		cause = copy(&file->log, output.file);
	}
	if (cause) {
		output_discard(&output);
		return output_fail(file->path, cause, err);
	}
	fputs(file->format->tail, output.file);
	return output_commit(&output, err);
}

/* Returns @first, or else the first failure here. */
static int write_files(const struct reports *reports, bool streams, int first,
		       struct uicc_error *err)
{
	for (size_t i = 0; i < reports->nr_files; i++) {
		int ret;

		if (output_is_stream(reports->files[i].path) != streams)
			continue;
		ret = write_file(reports, &reports->files[i], first ? NULL : err);
		first = first ?: ret;
	}
	return first;
}

int reports_close(struct reports *reports, struct uicc_error *err)
{
	int first = trace_close(reports->trace, err), cause;

	reports->trace = NULL;
	reports_conclude(reports);
	reports->totals.setup_us += reports->info->setup_us;

	/* Real files come first: a pipe or the terminal may be gone, or stopped. */
	first = write_files(reports, false, first, err);
	first = write_files(reports, true, first, err);
	terminal_summary(&reports->terminal, &reports->totals);
	if (reports->totals.comparison)
		comparison_print(reports->terminal.out, reports->totals.comparison);
	cause = output_flush(reports->terminal.out);
	if (cause && !first && reports->terminal.out == stdout)
		first = output_fail("-", cause, err);
	reports_discard(reports);
	return first;
}

static void close_part(struct part *part)
{
	if (part->scratch)
		fclose(part->scratch);
}

void reports_discard(struct reports *reports)
{
	if (!reports)
		return;
	for (size_t i = 0; i < reports->nr_files; i++) {
		for (size_t j = 0; j < REPORT_GROUPS; j++)
			close_part(&reports->files[i].groups[j]);
		close_part(&reports->files[i].log);
	}
	table_clear(&reports->names);
	baseline_close(reports->baseline);
	trace_discard(reports->trace);
	free(reports->files);
	free(reports);
}
