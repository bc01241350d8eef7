/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How far a run has got, and how long the rest will take. */
#ifndef UICC_CLI_PROGRESS_H
#define UICC_CLI_PROGRESS_H

#include <stdint.h>

#include "cli/console.h"

/**
 * struct progress - begin with progress_start()
 * @done_us: the estimated wire time of the procedures that are done; add to it
 * @total_us: that of them all
 * @start_ns: on the monotonic clock
 */
struct progress {
	uint64_t done_us;
	uint64_t total_us;
	uint64_t start_ns;
};

void progress_start(struct progress *progress, uint64_t total_us);

/* The estimate for the rest, scaled by the pace so far. */
unsigned int progress_left_s(const struct progress *progress);

/* Show a line such as "[12/114] about 2 min 30 s left: @what". */
void progress_show(struct console *console, unsigned int done, unsigned int total,
		   unsigned int left_s, const char *what);

#endif
