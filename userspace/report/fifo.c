// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/fifo.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "runner/alloc.h"

#define MOMENT_MS 50
#define STUCK_MS 3000

/* @stuck_ms is the wait since the last progress, or since the process was asked to end. */
struct fifo {
	int fd;
	unsigned int stuck_ms;
};

static bool (*process_is_ending)(void);

void fifo_give_up_when(bool (*is_ending)(void))
{
	process_is_ending = is_ending;
}

/* With no descriptor yet, it only lets a moment pass. False if it is time to give up. */
static bool await(struct fifo *fifo)
{
	struct pollfd end = { .fd = fifo->fd, .events = POLLOUT };

	if (fifo->stuck_ms >= STUCK_MS) {
		errno = EINTR;
		return false;
	}
	poll(&end, 1, MOMENT_MS);
	if (process_is_ending && process_is_ending())
		fifo->stuck_ms += MOMENT_MS;
	return true;
}

static ssize_t fifo_write(void *cookie, const char *data, size_t len)
{
	struct fifo *fifo = cookie;
	size_t done = 0;

	while (done < len) {
		ssize_t written = write(fifo->fd, data + done, len - done);

		if (written > 0) {
			done += (size_t)written;
			fifo->stuck_ms = 0;
		} else if (errno != EAGAIN || !await(fifo)) {
			break;
		}
	}
	return (ssize_t)done;
}

static int fifo_close(void *cookie)
{
	struct fifo *fifo = cookie;
	int ret = close(fifo->fd);

	free(fifo);
	return ret;
}

FILE *fifo_open(const char *path)
{
	const cookie_io_functions_t functions = { .write = fifo_write, .close = fifo_close };
	struct fifo opening = {}, *fifo;
	FILE *file;

	do {
		opening.fd = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
	} while (opening.fd < 0 && errno == ENXIO && await(&opening));
	if (opening.fd < 0)
		return NULL;

	fifo = xzalloc(sizeof(*fifo));
	fifo->fd = opening.fd;
	file = fopencookie(fifo, "w", functions);
	if (!file)
		fifo_close(fifo);
	return file;
}
