// SPDX-License-Identifier: GPL-2.0-or-later
/* The user's command, run once for each action. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "codec/text.h"
#include "runner/alloc.h"
#include "runner/terminal/control.h"

#define NS_PER_S 1000000000ULL
#define NS_PER_MS 1000000ULL
/* A child of the command may keep the pipe open, so its end is looked for this often. */
#define GLANCE_MS 5

/**
 * struct command - the control
 * @control: the base
 * @script: for the shell
 * @timeout_s: how long an action may take
 * @action: the one under way
 * @deadline_ns: when it must have ended
 * @pid: its process and process group, or 0
 * @output: its standard output, or -1 after the end of that
 * @len: how much of it is in the result
 */
struct command {
	struct control control;
	char *script;
	unsigned int timeout_s;
	const char *action;
	uint64_t deadline_ns;
	pid_t pid;
	int output;
	size_t len;
};

static struct command *to_command(struct control *control)
{
	return container_of(control, struct command, control);
}

static void close_output(struct command *c)
{
	if (c->output >= 0)
		close(c->output);
	c->output = -1;
}

static void end_process(struct command *c)
{
	if (c->pid) {
		kill(-c->pid, SIGKILL);
		TEMP_FAILURE_RETRY(waitpid(c->pid, NULL, 0));
	}
	c->pid = 0;
	close_output(c);
}

static int spawn(struct command *c, const char *argument, int output)
{
	const char *last = *argument ? argument : NULL;
	const char *const argv[] = { "sh", "-c", c->script, "sh", c->action, last, NULL };
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	int ret;

	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
	ret = posix_spawn(&c->pid, "/bin/sh", &files, &attributes, (char **)argv, environ);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&files);
	return -ret;
}

static int begin_action(struct control *control, const char *action, const char *argument,
			struct uicc_error *err)
{
	struct command *c = to_command(control);
	int ends[2], ret;

	end_process(c);
	control->result = (struct action_result){};
	c->len = 0;
	c->action = action;
	c->deadline_ns = monotonic_ns() + c->timeout_s * NS_PER_S;
	ret = pipe2(ends, O_CLOEXEC) ? -errno : 0;
	if (!ret) {
		c->output = ends[0];
		ret = spawn(c, argument, ends[1]);
		close(ends[1]);
	}
	if (ret)
		return uicc_error_set(err, ret, "cannot run the terminal's command: %s",
				      strerror(-ret));
	return 0;
}

/* What does not fit is dropped. Returns whether anything came. */
static bool read_output(struct command *c, int wait_ms)
{
	struct pollfd poller = { .fd = c->output, .events = POLLIN };
	char chunk[ACTION_TEXT_SIZE];
	size_t kept;
	ssize_t got;

	if (poll(&poller, 1, wait_ms) <= 0)
		return false;
	got = read(c->output, chunk, sizeof(chunk));
	if (got <= 0) {
		close_output(c);
		return false;
	}
	kept = MIN((size_t)got, ACTION_TEXT_SIZE - 1 - c->len);
	memcpy(c->control.result.text + c->len, chunk, kept);
	c->len += kept;
	return kept;
}

static int conclude(struct command *c, int status, struct uicc_error *err)
{
	struct action_result *result = &c->control.result;
	char *text;

	c->pid = 0;
	while (read_output(c, 0))
		continue;
	close_output(c);
	for (text = result->text; (text = strpbrk(text, "\r\n"));)
		*text = ' ';
	text = text_trim(result->text);
	memmove(result->text, text, strlen(text) + 1);

	status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
	if (status != ACTION_DONE && status != ACTION_FAILED && status != ACTION_UNSUPPORTED)
		return uicc_error_set(err, -EIO,
				      "the terminal's command ended '%s' with status %d%s%s",
				      c->action, status, *result->text ? ": " : "",
				      TEXT_SAFE(result->text));
	result->status = status;
	return 1;
}

static int poll_action(struct control *control, int wait_ms, struct uicc_error *err)
{
	uint64_t until_ns = monotonic_ns() + (uint64_t)wait_ms * NS_PER_MS;
	struct command *c = to_command(control);
	int status;

	do {
		read_output(c, MIN(wait_ms, GLANCE_MS));
		if (waitpid(c->pid, &status, WNOHANG) == c->pid)
			return conclude(c, status, err);
	} while (monotonic_ns() < until_ns);

	if (monotonic_ns() < c->deadline_ns)
		return 0;
	end_process(c);
	return uicc_error_set(err, -ETIMEDOUT, "the terminal's command took over %u s for '%s'; %s",
			      c->timeout_s, c->action, "see timeout in [terminal]");
}

static void close_command(struct control *control)
{
	struct command *c = to_command(control);

	end_process(c);
	free(c->script);
	free(c);
}

struct control *control_command_new(const char *command, unsigned int timeout_s)
{
	static const struct control_ops ops = { begin_action, poll_action, close_command };
	struct command *c = xzalloc(sizeof(*c));

	c->control = (struct control){ &ops, .external = true };
	c->script = xasprintf("%s \"$@\"", command);
	c->timeout_s = timeout_s;
	c->output = -1;
	return &c->control;
}
