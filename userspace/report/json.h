/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The JSON report, read back. */
#ifndef UICC_REPORT_JSON_H
#define UICC_REPORT_JSON_H

#include "codec/error.h"
#include "runner/result.h"

/* Raised only by a change that would mislead a reader of the old format. */
#define REPORT_JSON_FORMAT 1
#define REPORT_JSON_MAX_MIB 256

/**
 * struct saved_run - all that a JSON report holds
 * @info: the bench and the device
 * @results: in the file's order
 * @nr_results: how many
 * @exchanges: those that belong to no result
 * @nr_exchanges: how many
 * @cut: the file's end is lost; see saved_run_salvage()
 * @lost_failures: how many failures were in that part
 */
struct saved_run {
	struct run_info info;
	struct result *results;
	size_t nr_results;
	struct exchange *exchanges;
	size_t nr_exchanges;
	bool cut;
	size_t lost_failures;
};

/**
 * saved_run_load() - read a JSON report
 * @run: to fill; left empty on failure
 * @path: the file, or "-" for standard input
 * @err: names the file, the place in it and the cause
 *
 * Members that this version does not know are skipped. So are the summary and
 * the comparison with a baseline, which whoever writes the run works out anew.
 *
 * Return: 0, -ENODATA if the file is empty or cut short, or another -errno.
 */
int saved_run_load(struct saved_run *run, const char *path, struct uicc_error *err);

/**
 * saved_run_salvage() - as saved_run_load(), but take the whole results of a cut file too
 * @run: to fill
 * @path: the file
 * @name: what to call it in @err
 * @err: explains a failure
 *
 * Return: 0, -ENODATA if not even the file's head is whole, or another -errno.
 */
int saved_run_salvage(struct saved_run *run, const char *path, const char *name,
		      struct uicc_error *err);

/* As saved_run_load(), from the text of a whole report. */
int saved_run_parse(struct saved_run *run, const char *text, const char *name,
		    struct uicc_error *err);

/* Frees what @run owns, and zeroes it. */
void saved_run_clear(struct saved_run *run);

#endif
