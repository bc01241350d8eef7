// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/crew.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/cli.h"
#include "codec/error.h"
#include "runner/alloc.h"

#define MOMENT_MS 250

enum {
	OUT,
	ERR,
	STREAMS
};

/* The reading end of a worker's pipe, or -1, and the start of a line that came through it. */
struct stream {
	int fd;
	size_t len;
	char text[2 * PIPE_BUF];
};

struct worker {
	const char *name;
	pid_t pid;
	struct stream streams[STREAMS];
	int status;
	struct uicc_error last_words;
};

/**
 * struct crew - the workers
 * @workers: a pid is 0 unless that process is ours to wait for
 * @count: how many
 * @width: of the longest name
 * @muster: a pipe that carries nothing, and ends when the last worker has let go of it
 * @called_off: shared by all
 * @signalled: our signal has been passed on
 */
struct crew {
	struct worker *workers;
	size_t count;
	int width;
	int muster[2];
	atomic_bool *called_off;
	bool signalled;
};

static void close_fd(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

static void close_streams(struct worker *worker)
{
	close_fd(&worker->streams[OUT].fd);
	close_fd(&worker->streams[ERR].fd);
}

struct crew *crew_new(const char *const *names, size_t count)
{
	struct crew *crew = xzalloc(sizeof(*crew));

	crew->workers = xzalloc(count * sizeof(*crew->workers));
	crew->count = count;
	for (size_t i = 0; i < count; i++) {
		crew->workers[i].name = names[i];
		crew->workers[i].status = STATUS_ERROR;
		crew->workers[i].streams[OUT].fd = -1;
		crew->workers[i].streams[ERR].fd = -1;
		crew->width = MAX(crew->width, (int)strlen(names[i]));
	}
	crew->muster[0] = -1;
	crew->muster[1] = -1;
	crew->called_off = mmap(NULL, sizeof(*crew->called_off), PROT_READ | PROT_WRITE,
				MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (crew->called_off != MAP_FAILED && !pipe2(crew->muster, O_CLOEXEC))
		return crew;
	crew_free(crew);
	return NULL;
}

/* Returns whether this is the new process. */
static bool fork_worker(struct worker *worker)
{
	int out[2] = { -1, -1 }, err[2] = { -1, -1 };
	pid_t pid = pipe2(out, O_CLOEXEC) || pipe2(err, O_CLOEXEC) ? -1 : fork();

	if (pid < 0)
		uicc_error_set(&worker->last_words, 0, "cannot start a process: %s",
			       strerror(errno));
	if (!pid) {
		dup2(out[1], STDOUT_FILENO);
		dup2(err[1], STDERR_FILENO);
	}
	close_fd(&out[1]);
	close_fd(&err[1]);
	worker->streams[OUT].fd = out[0];
	worker->streams[ERR].fd = err[0];
	worker->pid = MAX(pid, 0);
	return !pid;
}

int crew_fork(struct crew *crew)
{
	/* If our parent had it ignored, we would never learn how a worker ended. */
	signal(SIGCHLD, SIG_DFL);
	fflush(NULL);
	for (size_t i = 0; i < crew->count; i++) {
		if (!fork_worker(&crew->workers[i]))
			continue;
		/* The caller alone reads the pipes, so they tell of its death. */
		for (size_t j = 0; j <= i; j++)
			close_streams(&crew->workers[j]);
		return (int)i;
	}
	close_fd(&crew->muster[1]);
	return -1;
}

bool crew_muster(struct crew *crew, bool call_off)
{
	char nothing;

	if (call_off)
		*crew->called_off = true;
	close_fd(&crew->muster[1]);
	while (read(crew->muster[0], &nothing, 1) < 0 && errno == EINTR)
		continue;
	return *crew->called_off;
}

bool crew_was_called_off(const struct crew *crew)
{
	return *crew->called_off;
}

void crew_put_name(const struct crew *crew, size_t index, FILE *out)
{
	fprintf(out, "%-*s | ", crew->width, crew->workers[index].name);
}

static void put_line(struct crew *crew, size_t index, int which, FILE *out, const char *line,
		     int len)
{
	int prefix = strncmp(line, CLI_PREFIX, strlen(CLI_PREFIX)) ? 0 : strlen(CLI_PREFIX);

	if (!len)
		return;
	crew_put_name(crew, index, out);
	fprintf(out, "%.*s\n", len, line);
	if (which == ERR && len > prefix)
		uicc_error_set(&crew->workers[index].last_words, 0, "%.*s", len - prefix,
			       line + prefix);
}

/* A worker writes the lines of a result at once, so they stay together. */
static void relay(struct crew *crew, size_t index, int which, FILE *out)
{
	struct stream *stream = &crew->workers[index].streams[which];
	size_t room = sizeof(stream->text) - 1 - stream->len;
	ssize_t got = TEMP_FAILURE_RETRY(read(stream->fd, stream->text + stream->len, room));
	char *line = stream->text, *end;

	stream->len += (size_t)MAX(got, 0);
	stream->text[stream->len] = '\0';
	for (; (end = strchr(line, '\n')); line = end + 1)
		put_line(crew, index, which, out, line, (int)(end - line));
	stream->len = strlen(line);
	if (got <= 0 || stream->len == sizeof(stream->text) - 1) {
		put_line(crew, index, which, out, line, (int)stream->len);
		stream->len = 0;
	}
	memmove(stream->text, line, stream->len);
	fflush(out);
	if (got <= 0)
		close_fd(&stream->fd);
}

static void reap(struct worker *worker)
{
	int how;

	if (TEMP_FAILURE_RETRY(waitpid(worker->pid, &how, 0)) < 0)
		uicc_error_set(&worker->last_words, 0, "its process was lost");
	else if (WIFSIGNALED(how))
		uicc_error_set(&worker->last_words, 0, "its process died of signal %d (%s)",
			       WTERMSIG(how), strsignal(WTERMSIG(how)));
	else
		worker->status = MIN(WEXITSTATUS(how), STATUS_ERROR);
	worker->pid = 0;
}

static void pass_signal(struct crew *crew)
{
	if (!cli_signal || crew->signalled)
		return;
	crew->signalled = true;
	for (size_t i = 0; i < crew->count; i++)
		if (crew->workers[i].pid)
			kill(crew->workers[i].pid, cli_signal);
}

bool crew_relay(struct crew *crew, FILE *out, FILE *err)
{
	struct pollfd *ends = xzalloc(crew->count * STREAMS * sizeof(*ends));
	bool working = false;

	for (size_t i = 0; i < crew->count * STREAMS; i++) {
		ends[i].fd = crew->workers[i / STREAMS].streams[i % STREAMS].fd;
		ends[i].events = POLLIN;
	}
	pass_signal(crew);
	poll(ends, crew->count * STREAMS, MOMENT_MS);

	for (size_t i = 0; i < crew->count; i++) {
		struct worker *worker = &crew->workers[i];

		if (ends[i * STREAMS + OUT].revents)
			relay(crew, i, OUT, out);
		if (ends[i * STREAMS + ERR].revents)
			relay(crew, i, ERR, err);
		if (worker->pid && worker->streams[OUT].fd < 0 && worker->streams[ERR].fd < 0)
			reap(worker);
		working |= worker->pid != 0;
	}
	free(ends);
	return working;
}

int crew_status(const struct crew *crew, size_t index)
{
	return crew->workers[index].status;
}

const char *crew_last_words(const struct crew *crew, size_t index)
{
	const char *text = crew->workers[index].last_words.text;

	return *text ? text : "its process ended without a word";
}

void crew_free(struct crew *crew)
{
	if (!crew)
		return;
	for (size_t i = 0; i < crew->count; i++)
		close_streams(&crew->workers[i]);
	close_fd(&crew->muster[0]);
	close_fd(&crew->muster[1]);
	if (crew->called_off != MAP_FAILED)
		munmap(crew->called_off, sizeof(*crew->called_off));
	free(crew->workers);
	free(crew);
}
