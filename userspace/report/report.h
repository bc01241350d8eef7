/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All the reports of a run: the lines on the terminal, and the files asked for. */
#ifndef UICC_REPORT_REPORT_H
#define UICC_REPORT_REPORT_H

#include <signal.h>

#include "codec/error.h"
#include "report/format.h"
#include "report/trace.h"
#include "runner/result.h"

struct reports;

/**
 * struct report_request - which reports to write
 * @json: a path, "-" for standard output, or NULL
 * @junit: likewise
 * @html: likewise
 * @handover: for the process that forked this one (see handover.h), or NULL
 * @expect: the JSON report to compare with, or NULL. It is read at once, so it may be @json.
 * @interrupt: once it is set, results other than passes are marked as missing; may be NULL
 * @lines: takes the lines for the terminal; NULL for the usual place
 * @colour: @lines is to have colour
 * @verbose: the terminal also gets every step, and the wire at each layer
 * @trace: the files of traces
 * @other: a file that the caller writes itself, to be kept apart from these; or NULL
 *
 * The usual place is standard output, or standard error if a report goes there.
 */
struct report_request {
	const char *json;
	const char *junit;
	const char *html;
	const char *handover;
	const char *expect;
	const volatile sig_atomic_t *interrupt;
	FILE *lines;
	bool colour;
	bool verbose;
	struct trace_request trace;
	const char *other;
};

/**
 * reports_open() - make sure that the reports can be written, changing no file
 * @reports: receives the reports
 * @request: which ones; its paths must outlive them
 * @info: must outlive them too. The terminal shows it before the first result
 *	and the files take it at the end, so it may be filled in after this call.
 * @err: explains a failure
 *
 * Return: 0, -EINVAL if two reports share a destination, or another -errno.
 */
int reports_open(struct reports **reports, const struct report_request *request,
		 const struct run_info *info, struct uicc_error *err);

/* The traces, which the caller is to give something to watch. */
struct trace *reports_trace(const struct reports *reports);

/* Where the lines for the terminal go. */
FILE *reports_lines(const struct reports *reports);

/* Add an exchange that belongs to no result to the files whose format lists such. */
void reports_add_exchange(struct reports *reports, const struct exchange *exchange);

/**
 * reports_add() - report a result, which the caller may then free
 * @reports: the reports
 * @result: the result
 *
 * A failure to write is kept for reports_close().
 */
void reports_add(struct reports *reports, const struct result *result);

/* The sums, with the whole comparison. No result may be added after this. */
const struct totals *reports_conclude(struct reports *reports);

/**
 * reports_close() - print the summary, put the files in place and free @reports
 * @reports: the reports
 * @err: explains the first failure
 *
 * A file that cannot be written whole is left as it was; the others are written.
 *
 * Return: 0 or -errno.
 */
int reports_close(struct reports *reports, struct uicc_error *err);

/**
 * reports_discard() - free @reports and write nothing, for a run that never began
 * @reports: the reports, or NULL
 */
void reports_discard(struct reports *reports);

#endif
