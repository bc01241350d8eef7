/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lines of text from a peer that may be slow, endless or gone. */
#ifndef UICC_INSTRUMENT_LINES_H
#define UICC_INSTRUMENT_LINES_H

#include <signal.h>
#include <stddef.h>
#include <stdint.h>

#define LINES_MAX 2048
#define LINES_FOREVER UINT64_MAX

/**
 * struct lines - start with @fd alone
 * @fd: where they come from
 * @buffer: what has come
 * @len: how much
 * @taken: how much of it has been handed out
 */
struct lines {
	int fd;
	char buffer[LINES_MAX];
	size_t len;
	size_t taken;
};

/**
 * lines_read() - wait for a line
 * @lines: the source
 * @deadline_ms: when to give up, by monotonic_ms(); what has come by then is still read
 * @interrupt: once set, ends the wait; may be NULL
 * @line: receives it, trimmed; valid until the next call
 *
 * Return: 0, -ETIMEDOUT, -EINTR, -EPIPE at the end, or -EMSGSIZE if it is no line of text.
 */
int lines_read(struct lines *lines, uint64_t deadline_ms, const volatile sig_atomic_t *interrupt,
	       char **line);

/* Cut the first word off *@cursor; empty if there is none. */
char *lines_word(char **cursor);

#endif
