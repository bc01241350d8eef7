/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where a run's lines go. A changed card must not wait for a stalled connection, so what
 * the far end does not take is kept in a file until it does, or until the run is over.
 */
#ifndef UICC_CLI_CONSOLE_H
#define UICC_CLI_CONSOLE_H

#include <stdbool.h>
#include <stdio.h>

struct console;

/* For standard output or standard error. */
struct console *console_open(int fd);

/* Valid until console_close(). */
FILE *console_lines(const struct console *console);

/* Whether the lines reach a terminal whose user has not refused colour. */
bool console_has_colour(const struct console *console);

/* Show @text below the lines until more of them come, if a person is watching. "" removes it. */
void console_show_progress(struct console *console, const char *text);

/* Wait until all is written and free @console, which may be NULL. Returns 0 or -errno. */
int console_close(struct console *console);

#endif
