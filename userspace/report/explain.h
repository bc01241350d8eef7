/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A result in words, for any format that people read. */
#ifndef UICC_REPORT_EXPLAIN_H
#define UICC_REPORT_EXPLAIN_H

#include <stdio.h>

#include "runner/result.h"

/**
 * struct prose - where and how lines are written
 * @out: the file
 * @indent: begins each line
 * @put: writes text that may come from a card or a user; see report/escape.h
 */
struct prose {
	FILE *out;
	const char *indent;
	void (*put)(FILE *out, const char *text);
};

/* Id, title, protocol and device, with @gap between them and no newline. */
void explain_name(const struct prose *prose, const struct result *result, const char *gap);

/* Each check that did not pass, and the reason unless one of them gives it. */
void explain_verdict(const struct prose *prose, const struct result *result);

/* Every step with its exchanges and measurements. */
void explain_steps(const struct prose *prose, const struct result *result);

void explain_notes(const struct prose *prose, char *const *notes, size_t count);

/* Whether the result rests on a simulated instrument or wire; or on what an operator said. */
bool explain_is_simulated(const struct result *result);
bool explain_is_by_operator(const struct result *result);

#endif
