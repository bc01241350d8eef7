// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/lines.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "codec/text.h"
#include "codec/util.h"

/* A signal that comes just before a wait is noticed this much later. */
#define SLICE_MS 200

static int await_input(int fd, uint64_t deadline_ms, const volatile sig_atomic_t *interrupt)
{
	struct pollfd readable = { .fd = fd, .events = POLLIN };

	while (!interrupt || !*interrupt) {
		uint64_t now_ms = monotonic_ms();
		uint64_t left_ms = deadline_ms > now_ms ? deadline_ms - now_ms : 0;

		if (poll(&readable, 1, (int)MIN(left_ms, SLICE_MS)) > 0)
			return 0;
		if (!left_ms)
			return -ETIMEDOUT;
	}
	return -EINTR;
}

static int fill(struct lines *lines)
{
	ssize_t len = read(lines->fd, lines->buffer + lines->len, LINES_MAX - lines->len);

	if (len < 0 && (errno == EINTR || errno == EAGAIN))
		return 0;
	if (len <= 0)
		return -EPIPE;
	lines->len += (size_t)len;
	return 0;
}

int lines_read(struct lines *lines, uint64_t deadline_ms, const volatile sig_atomic_t *interrupt,
	       char **line)
{
	char *end;

	lines->len -= lines->taken;
	memmove(lines->buffer, lines->buffer + lines->taken, lines->len);
	lines->taken = 0;

	while (!(end = memchr(lines->buffer, '\n', lines->len))) {
		int ret = lines->len == LINES_MAX ? -EMSGSIZE :
						    await_input(lines->fd, deadline_ms, interrupt);

		ret = ret ?: fill(lines);
		if (ret)
			return ret;
	}
	*end = '\0';
	lines->taken = (size_t)(end - lines->buffer) + 1;
	if (strlen(lines->buffer) + 1 != lines->taken)
		return -EMSGSIZE;
	lines->buffer[strcspn(lines->buffer, "\r")] = '\0';
	*line = text_trim(lines->buffer);
	return 0;
}

char *lines_word(char **cursor)
{
	char *word = *cursor, *end = word + strcspn(word, " \t");

	*cursor = end + strspn(end, " \t");
	*end = '\0';
	return word;
}
