/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines that a run prints as it goes. */
#ifndef UICC_REPORT_TERMINAL_H
#define UICC_REPORT_TERMINAL_H

#include "report/format.h"

/**
 * struct terminal - the state of those lines
 * @out: where they go
 * @info: the run
 * @verbose: every step and exchange is shown
 * @colour: @out is a terminal whose user has not refused colour
 * @begun: the heading is out
 * @notes_shown: how many of the run's notes it held
 */
struct terminal {
	FILE *out;
	const struct run_info *info;
	bool verbose;
	bool colour;
	bool begun;
	size_t notes_shown;
};

/* Whether @fd is a terminal that takes control sequences; and whether colour is welcome on it. */
bool terminal_is_capable(int fd);
bool terminal_has_colour(int fd);

void terminal_init(struct terminal *terminal, FILE *out, const struct run_info *info, bool verbose);
void terminal_result(struct terminal *terminal, const struct result *result);
/* The summary's line with the number of each verdict. */
void terminal_counts(const struct terminal *terminal, const struct totals *totals);
void terminal_summary(struct terminal *terminal, const struct totals *totals);

#endif
