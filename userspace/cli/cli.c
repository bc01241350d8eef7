// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages and signals. */
#include <stdarg.h>
#include <stdio.h>

#include "cli/cli.h"

static const int ending_signals[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };

volatile sig_atomic_t cli_signal;

static char last_failure[2048];

/* A message may quote a card or a file, which must not drive the terminal. */
static void __printf(1, 0) say(const char *fmt, va_list args)
{
	char line[2048];

	vsnprintf(line, sizeof(line), fmt, args);
	for (char *c = line; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7F)
			*c = '?';
	fflush(stdout);
	fprintf(stderr, CLI_PREFIX "%s\n", line);
}

int cli_fail(int status, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	say(fmt, args);
	va_end(args);
	va_start(args, fmt);
	vsnprintf(last_failure, sizeof(last_failure), fmt, args);
	va_end(args);
	return status;
}

const char *cli_last_failure(void)
{
	return last_failure;
}

void cli_note(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	say(fmt, args);
	va_end(args);
}

static void note_signal(int number)
{
	if (!cli_signal)
		cli_signal = number;
}

void cli_catch_signals(void)
{
	struct sigaction action = { .sa_handler = note_signal }, old;

	for (size_t i = 0; i < ARRAY_SIZE(ending_signals); i++) {
		/* Under nohup, a hang-up is to stay ignored. */
		sigaction(ending_signals[i], NULL, &old);
		if (ending_signals[i] != SIGHUP || old.sa_handler != SIG_IGN)
			sigaction(ending_signals[i], &action, NULL);
	}
}

static void mask_signals(int how)
{
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(ending_signals); i++)
		sigaddset(&set, ending_signals[i]);
	sigprocmask(how, &set, NULL);
}

void cli_hold_signals(void)
{
	mask_signals(SIG_BLOCK);
}

bool cli_is_ending(void)
{
	sigset_t pending;

	sigpending(&pending);
	for (size_t i = 0; i < ARRAY_SIZE(ending_signals); i++)
		if (sigismember(&pending, ending_signals[i]) == 1)
			return true;
	return cli_signal;
}

void cli_raise_caught(void)
{
	mask_signals(SIG_UNBLOCK);
	if (!cli_signal)
		return;
	signal(cli_signal, SIG_DFL);
	raise(cli_signal);
}
