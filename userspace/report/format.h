/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a file format provides to report.c. */
#ifndef UICC_REPORT_FORMAT_H
#define UICC_REPORT_FORMAT_H

#include <stdio.h>

#include "runner/result.h"

/**
 * struct change - a difference from the baseline
 * @id: of the procedure
 * @title: likewise
 * @protocol: as in &struct result
 * @device: see result_device()
 * @was: the baseline's enum verdict, or -1 if the result is new
 * @now: this run's, or -1 if the result has vanished
 * @what: the difference in one line
 */
struct change {
	char *id;
	char *title;
	int protocol;
	char *device;
	int was;
	int now;
	char *what;
};

/**
 * struct comparison - a run held against a baseline
 * @file: the baseline's name
 * @shared: how many of the run's results it has too
 * @known: how many of those are the same failure in both
 * @changed: how many of the run's results are new or differ, by their verdict
 * @changes: in the order of the results, then those that have vanished
 * @nr_changes: how many
 */
struct comparison {
	const char *file;
	size_t shared;
	size_t known;
	size_t changed[VERDICT_COUNT];
	struct change *changes;
	size_t nr_changes;
};

/**
 * struct totals - the sums over the results so far
 * @verdicts: how many got each verdict
 * @results: how many there are
 * @wire_us: wire time of the prescribed steps
 * @setup_us: wire time of set-up and restoring
 * @missing: how many stand for work that was not done, or not finished
 * @undone: how many of those are neither a failure nor an error, as after a signal
 * @simulated: how many rest on a simulated instrument or wire
 * @by_operator: how many rest on what an operator said
 * @comparison: with the baseline; NULL if there is none
 */
struct totals {
	size_t verdicts[VERDICT_COUNT];
	size_t results;
	uint64_t wire_us;
	uint64_t setup_us;
	size_t missing;
	size_t undone;
	size_t simulated;
	size_t by_operator;
	const struct comparison *comparison;
};

#define REPORT_GROUPS VERDICT_COUNT

/**
 * struct report_format - a file is its head, each result and its tail
 * @head: called last, when the totals are known
 * @group: where a result goes, below REPORT_GROUPS: the file has group 0 first. May be NULL.
 * @result: called as each result comes; the last argument counts from 0 in each group
 * @exchange: the same for an exchange outside any result; NULL if the format has none
 * @before_exchanges: the text between the results and those, if there are any
 * @tail: the text that ends the file
 */
struct report_format {
	void (*head)(FILE *out, const struct run_info *info, const struct totals *totals);
	size_t (*group)(const struct result *result);
	void (*result)(FILE *out, const struct result *result, size_t index);
	void (*exchange)(FILE *out, const struct exchange *exchange, size_t index);
	const char *before_exchanges;
	const char *tail;
};

extern const struct report_format report_json;
extern const struct report_format report_junit;
extern const struct report_format report_html;

#endif
