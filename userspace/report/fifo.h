/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writing to a pipe whose reader may never come or may stall, even while signals are held. */
#ifndef UICC_REPORT_FIFO_H
#define UICC_REPORT_FIFO_H

#include <stdbool.h>
#include <stdio.h>

/* Once @is_ending says so, a pipe that is stuck for 3 s fails with EINTR. Until then, we wait. */
void fifo_give_up_when(bool (*is_ending)(void));

/* As fopen() for writing, but the stream has no descriptor. Returns NULL with errno set. */
FILE *fifo_open(const char *path);

#endif
