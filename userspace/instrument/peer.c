// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/peer.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "instrument/lines.h"

#define TERM_GRACE_MS 1000
#define POLL_US 2000

static int spawn_on(int fd, const char *command, pid_t *pid)
{
	const char *const argv[] = { "sh", "-c", command, NULL };
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none;
	int ret;

	sigemptyset(&none);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawn_file_actions_init(&actions);
	ret = posix_spawn_file_actions_adddup2(&actions, fd, STDIN_FILENO);
	ret = ret ?: posix_spawn_file_actions_adddup2(&actions, fd, STDOUT_FILENO);
	ret = ret ?: posix_spawn(pid, "/bin/sh", &actions, &attributes, (char **)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return -ret;
}

int peer_start(const char *command, pid_t *pid)
{
	int ends[2], ret;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return -errno;
	ret = spawn_on(ends[1], command, pid);
	close(ends[1]);
	if (ret)
		close(ends[0]);
	return ret ?: ends[0];
}

/* It is left unreaped, so that its number cannot come to mean another group. */
static void await_end(pid_t pid, unsigned int wait_ms)
{
	uint64_t deadline_ms = monotonic_ms() + wait_ms;
	siginfo_t info = {};

	while (!waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) && !info.si_pid &&
	       monotonic_ms() < deadline_ms)
		usleep(POLL_US);
}

void peer_stop(pid_t pid, unsigned int grace_ms)
{
	await_end(pid, grace_ms);
	kill(-pid, SIGTERM);
	await_end(pid, TERM_GRACE_MS);
	kill(-pid, SIGKILL);
	TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
}
