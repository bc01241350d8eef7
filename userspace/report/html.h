/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The parts of the HTML report. What they write is also well-formed XML, and has
 * no style attribute or handler, which the page's security policy would refuse.
 */
#ifndef UICC_REPORT_HTML_H
#define UICC_REPORT_HTML_H

#include <stdio.h>

#include "report/format.h"

/* Writes @text, escaped, between the markup @before and @after; nothing if it is NULL or empty. */
void html_text(FILE *out, const char *before, const char *text, const char *after);
/* A term and its value, within a <dl>; nothing without a value. */
void html_field(FILE *out, const char *term, const char *value);
/* The same for bytes or figures, with their @meaning in words. Either may be NULL. */
void html_code_field(FILE *out, const char *term, const char *code, const char *meaning);
/* A list; nothing if it is empty. */
void html_notes(FILE *out, char *const *notes, size_t count);
/* The verdict's sign and name. */
void html_verdict(FILE *out, enum verdict verdict);
/* "1 step", "2 steps". */
void html_count(FILE *out, size_t count, const char *noun);
void html_wire_time(FILE *out, uint64_t steps_us, uint64_t setup_us);

/* The verdicts in the order of the report, with what each means. */
extern const struct html_group {
	enum verdict verdict;
	const char *heading;
	const char *meaning;
} html_groups[VERDICT_COUNT];

/* The outcome, the device, the bench and the totals. Leaves a <section> and its <div> open. */
void html_summary(FILE *out, const struct run_info *info, const struct totals *totals);

/* One procedure, which opens to its steps. */
void html_result(FILE *out, const struct result *result);

/* An item of a log. */
void html_exchange(FILE *out, const struct exchange *exchange);
/* A field with what the ATR in @hex says; nothing unless it is a valid one. */
void html_atr_field(FILE *out, const char *term, const char *hex);

/* The fields of a measurement, within a <dl>. */
void html_measurement_fields(FILE *out, const struct measurement *m);
/* Its drawing against its limits; nothing if its figures allow none. */
void html_plot(FILE *out, const struct measurement *m, enum verdict verdict);
/* How far inside its nearest limit the value lies, as a share of the drawing's axis. */
double html_plot_margin(const struct measurement *m);

#endif
