// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/progress.h"

#include <limits.h>
#include <math.h>

#include "codec/monotonic.h"

/* The pace counts as that of the wire for so long, or the first procedure alone would set it. */
#define PRESUMED_US 1e6

void progress_start(struct progress *progress, uint64_t total_us)
{
	*progress = (struct progress){ .total_us = total_us, .start_ns = monotonic_ns() };
}

unsigned int progress_left_s(const struct progress *progress)
{
	double taken_us = (double)(monotonic_ns() - progress->start_ns) / 1e3;
	double pace = (taken_us + PRESUMED_US) / ((double)progress->done_us + PRESUMED_US);
	double left_s = ceil((double)(progress->total_us - progress->done_us) * pace / 1e6);

	return left_s < UINT_MAX ? (unsigned int)left_s : UINT_MAX;
}

void progress_show(struct console *console, unsigned int done, unsigned int total,
		   unsigned int left_s, const char *what)
{
	unsigned int left_min = left_s / 60;
	char left[32], line[128];

	if (left_min >= 60)
		snprintf(left, sizeof(left), "%u h %u min", left_min / 60, left_min % 60);
	else if (left_min)
		snprintf(left, sizeof(left), "%u min %u s", left_min, left_s % 60);
	else
		snprintf(left, sizeof(left), "%u s", left_s);
	snprintf(line, sizeof(line), "[%u/%u] about %s left: %s", done, total, left, what);
	console_show_progress(console, line);
}
