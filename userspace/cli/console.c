// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/console.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/terminal.h"
#include "runner/alloc.h"

#define PATIENCE_MS 1000
#define FOREVER (-1)
/* What a terminal that polls as writable takes without blocking. */
#define TTY_CHUNK 256
#define DEFAULT_COLUMNS 80
/* ECMA-48 8.3.41 */
#define ERASE_LINE "\r\033[K"

/**
 * struct console - a descriptor behind a stream
 * @fd: the descriptor
 * @chunk: the most that one write may hold
 * @lines: the stream
 * @backlog: what @fd has not taken; NULL until it first stalls
 * @sent: how much of that has since gone out
 * @kept: how much there is in all
 * @cause: the first failure, after which all is dropped
 * @progress_fd: the terminal for the progress line, or -1
 */
struct console {
	int fd;
	size_t chunk;
	FILE *lines;
	FILE *backlog;
	off_t sent;
	off_t kept;
	int cause;
	int progress_fd;
};

/* The terminal whose cursor is on a progress line, or -1. Two consoles may share it. */
static int progress_shown_on = -1;

/* An error counts as ready, so that the write reports it. */
static bool is_ready(int fd, int wait_ms)
{
	return poll(&(struct pollfd){ .fd = fd, .events = POLLOUT }, 1, wait_ms) > 0;
}

/* Returns how much is dealt with. */
static size_t send_some(struct console *console, const char *data, size_t len, int wait_ms)
{
	size_t done = 0;

	while (done < len && !console->cause && is_ready(console->fd, wait_ms)) {
		ssize_t written = write(console->fd, data + done, MIN(len - done, console->chunk));

		if (written >= 0)
			done += (size_t)written;
		else if (errno != EINTR && errno != EAGAIN)
			console->cause = -errno;
	}
	return console->cause ? len : done;
}

/* Returns whether none is left. */
static bool send_backlog(struct console *console, int wait_ms)
{
	char buf[PIPE_BUF];

	while (console->sent < console->kept && !console->cause) {
		ssize_t len = pread(fileno(console->backlog), buf, sizeof(buf), console->sent);
		size_t done;

		if (len <= 0) {
			console->cause = -EIO;
			break;
		}
		done = send_some(console, buf, (size_t)len, wait_ms);
		console->sent += (off_t)done;
		if (done < (size_t)len)
			return false;
	}
	return true;
}

static void keep(struct console *console, const char *data, size_t len)
{
	errno = ENOSPC;
	console->backlog = console->backlog ?: tmpfile();
	if (console->backlog &&
	    pwrite(fileno(console->backlog), data, len, console->kept) == (ssize_t)len)
		console->kept += (off_t)len;
	else
		console->cause = -errno;
}

static void draw_progress(int fd, const char *text)
{
	struct winsize size = {};

	if (!is_ready(fd, 0))
		return;
	/* A line that wraps could not be erased. */
	ioctl(fd, TIOCGWINSZ, &size);
	dprintf(fd, ERASE_LINE "%.*s", (size.ws_col ?: DEFAULT_COLUMNS) - 1, text);
	progress_shown_on = *text ? fd : -1;
}

static void erase_progress(void)
{
	if (progress_shown_on >= 0)
		draw_progress(progress_shown_on, "");
}

static ssize_t write_lines(void *cookie, const char *data, size_t len)
{
	struct console *console = cookie;
	size_t done = 0;

	erase_progress();
	if (send_backlog(console, 0))
		done = send_some(console, data, len, PATIENCE_MS);
	if (done < len)
		keep(console, data + done, len - done);
	return (ssize_t)len;
}

/* Lines that go into a pipe may well come out on the same terminal, across the progress line. */
static int find_progress_fd(int fd)
{
	struct stat st;

	if (!fstat(fd, &st) && S_ISREG(st.st_mode))
		fd = STDERR_FILENO;
	return terminal_is_capable(fd) ? fd : -1;
}

struct console *console_open(int fd)
{
	struct console *console = xzalloc(sizeof(*console));

	console->fd = fd;
	console->chunk = isatty(fd) ? TTY_CHUNK : PIPE_BUF;
	console->progress_fd = find_progress_fd(fd);
	console->lines = fopencookie(console, "w", (cookie_io_functions_t){ .write = write_lines });
	if (!console->lines)
		console->lines = fd == STDOUT_FILENO ? stdout : stderr;
	else if (isatty(fd))
		setlinebuf(console->lines);
	return console;
}

FILE *console_lines(const struct console *console)
{
	return console->lines;
}

bool console_has_colour(const struct console *console)
{
	return terminal_has_colour(console->fd);
}

static bool in_background(int fd)
{
	pid_t foreground = tcgetpgrp(fd);

	return foreground > 0 && foreground != getpgrp();
}

void console_show_progress(struct console *console, const char *text)
{
	fflush(console->lines);
	if (!send_backlog(console, 0) || console->progress_fd < 0)
		return;
	if (!*text)
		erase_progress();
	else if (!in_background(console->progress_fd))
		draw_progress(console->progress_fd, text);
}

int console_close(struct console *console)
{
	int cause;

	if (!console)
		return 0;
	console_show_progress(console, "");
	if (console->lines != stdout && console->lines != stderr)
		fclose(console->lines);
	while (!send_backlog(console, FOREVER))
		continue;
	if (console->backlog)
		fclose(console->backlog);
	cause = console->cause;
	free(console);
	return cause;
}
