/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether two results of one procedure say the same. */
#ifndef UICC_REPORT_DIFFERENCE_H
#define UICC_REPORT_DIFFERENCE_H

#include "runner/result.h"

/* Whether two strings, which may be NULL, read the same in a report. */
bool same_text(const char *a, const char *b);

/**
 * result_difference() - compare the verdicts, and of two failures each failed check
 * @was: the earlier result
 * @now: the later one
 *
 * No bench repeats a measurement exactly, so two are alike if they break the same limit.
 *
 * Return: the difference in one line, to be freed; or NULL if there is none.
 */
char *result_difference(const struct result *was, const struct result *now);

#endif
