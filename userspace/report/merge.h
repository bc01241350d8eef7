/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Several JSON reports made into one run. */
#ifndef UICC_REPORT_MERGE_H
#define UICC_REPORT_MERGE_H

#include "report/json.h"

/**
 * struct merge_request - what to merge
 * @paths: the files; "-" is standard input
 * @names: what to call each in messages and results; NULL for @paths
 * @count: how many
 * @side_by_side: they are one call's runs on several readers. Each is then a
 *	device of its own, and no other shard is looked for.
 * @load: reads one; NULL for saved_run_salvage()
 * @output: where the merged report will go, or NULL. An earlier merge in that
 *	file is refused as an input: its old passes would fill today's gaps.
 */
struct merge_request {
	const char *const *paths;
	const char *const *names;
	size_t count;
	bool side_by_side;
	int (*load)(struct saved_run *run, const char *path, const char *name,
		    struct uicc_error *err);
	const char *output;
};

/**
 * merge_files() - read reports and merge them
 * @request: which
 * @merged: receives the run; left empty on failure
 * @err: names a file that is no report, or that does not belong with the others
 *
 * Shards become the results of a single run. Runs without shards are joined,
 * device by device. Work that no file holds, as when one is absent, empty, cut
 * short or from an interrupted run, gets results that are errors and missing.
 *
 * Return: 0 or -errno.
 */
int merge_files(const struct merge_request *request, struct saved_run *merged,
		struct uicc_error *err);

#endif
