/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A run held against an earlier one. */
#ifndef UICC_REPORT_BASELINE_H
#define UICC_REPORT_BASELINE_H

#include "codec/error.h"
#include "report/format.h"

struct baseline;

/* Enough of a result for explain_name(), valid to the end of the enclosing block. */
#define CHANGE_AS_RESULT(c)                          \
	((struct result){ .id = (c)->id,             \
			  .title = (c)->title,       \
			  .protocol = (c)->protocol, \
			  .source = &(struct run_info){ .device = (c)->device } })

/* Reads the JSON report at @path, which must outlive the baseline. Returns 0 or -errno. */
int baseline_open(struct baseline **baseline, const char *path, struct uicc_error *err);

/**
 * baseline_compare() - hold one result against the baseline's
 * @baseline: the baseline
 * @info: the run
 * @result: its change and known are set. The text stays the baseline's.
 *
 * A baseline of one device holds for every device. Of several, the only one with
 * the same ICCID does, or else that with the same reader or card.
 * Missing work is compared with nothing.
 */
void baseline_compare(struct baseline *baseline, const struct run_info *info,
		      struct result *result);

/* Adds the results that have vanished. Call it once, after the last result. */
const struct comparison *baseline_conclude(struct baseline *baseline, const struct run_info *info);

/* Frees @baseline, which may be NULL, and its comparison. */
void baseline_close(struct baseline *baseline);

/* Lists the changes, for the terminal. */
void comparison_print(FILE *out, const struct comparison *comparison);

#endif
