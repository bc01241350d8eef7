// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/hangup.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"

#define STUCK_MS 3000
/* Nothing else uses it, and it does no harm. */
#define WAKE_SIGNAL SIGURG

static struct {
	pthread_t worker;
	clockid_t worker_clock;
	struct pollfd ends[2];
	atomic_bool held;
} watch;

/* A terminal that hangs up sends its own signal, unless the user has seen to it that none comes. */
static int pipe_or_none(int fd)
{
	struct stat st;

	return !fstat(fd, &st) && (S_ISFIFO(st.st_mode) || S_ISSOCK(st.st_mode)) ? fd : -1;
}

static void wake(int number)
{
}

/* The interrupted call starts again, and finds /dev/null. */
static void drop_stalled_output(void)
{
	int null = open("/dev/null", O_WRONLY | O_CLOEXEC);

	if (null < 0)
		return;
	for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
		struct pollfd end = { .fd = fd, .events = POLLOUT };

		if (!poll(&end, 1, 0) && dup2(null, fd) == fd)
			pthread_kill(watch.worker, WAKE_SIGNAL);
	}
	close(null);
}

/* Behind a slow reader the pipe is always full too, but then the worker gets to run. */
static bool worker_has_run(struct timespec *last)
{
	struct timespec before = *last;

	clock_gettime(watch.worker_clock, last);
	return last->tv_sec != before.tv_sec || last->tv_nsec != before.tv_nsec;
}

static void *keep_watch(void *unused)
{
	struct timespec worked = {};

	for (;;) {
		if (poll(watch.ends, ARRAY_SIZE(watch.ends), STUCK_MS) > 0) {
			watch.ends[0].fd = -1;
			watch.ends[1].fd = -1;
			if (!atomic_load(&watch.held))
				kill(getpid(), SIGPIPE);
		} else if (!worker_has_run(&worked) && cli_is_ending()) {
			drop_stalled_output();
		}
	}
	return NULL;
}

void hangup_watch(int lines_fd)
{
	const struct sigaction action = { .sa_handler = wake, .sa_flags = SA_RESTART };
	sigset_t all, old;
	pthread_t thread;

	watch.worker = pthread_self();
	pthread_getcpuclockid(watch.worker, &watch.worker_clock);
	watch.ends[0].fd = pipe_or_none(STDOUT_FILENO);
	watch.ends[1].fd = pipe_or_none(lines_fd);
	sigaction(WAKE_SIGNAL, &action, NULL);

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	/* With no thread to be had, the next write still finds out. */
	if (!pthread_create(&thread, NULL, keep_watch, NULL))
		pthread_detach(thread);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
}

static void mask_wake(int how)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, WAKE_SIGNAL);
	pthread_sigmask(how, &set, NULL);
}

void hangup_hold(void)
{
	atomic_store(&watch.held, true);
	cli_hold_signals();
	mask_wake(SIG_BLOCK);
}

void hangup_release(void)
{
	mask_wake(SIG_UNBLOCK);
}
