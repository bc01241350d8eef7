/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the subcommands share: registration, options, messages and signals. */
#ifndef UICC_CLI_CLI_H
#define UICC_CLI_CLI_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#include "codec/util.h"

#define UICC_CTT_VERSION "0.1.0"

/**
 * enum cli_status - the exit status of the program
 * @STATUS_OK: done; for a run, something passed and nothing failed
 * @STATUS_FAILED: the device under test failed
 * @STATUS_USAGE: a wrong call, profile or input file
 * @STATUS_ERROR: the bench or the tool broke, or nothing was judged
 */
enum cli_status {
	STATUS_OK,
	STATUS_FAILED,
	STATUS_USAGE,
	STATUS_ERROR,
};

#define CLI_LIST_MAX 64

/**
 * struct cli_list - the values of an option that may be repeated
 * @items: in the order given
 * @count: how many
 */
struct cli_list {
	const char *items[CLI_LIST_MAX];
	size_t count;
};

/**
 * struct cli_option - one long option; exactly one destination is set
 * @name: without the dashes; NULL ends a table
 * @argument: the argument's name in the help, or NULL for a flag
 * @help: one short line
 * @flag: set when the option is given
 * @value: receives the argument; giving the option twice is refused
 * @list: receives each argument
 */
struct cli_option {
	const char *name;
	const char *argument;
	const char *help;
	bool *flag;
	const char **value;
	struct cli_list *list;
};

/* clang-format off */
#define CLI_READER_HELP "/dev/uiccN, sim[:CARD], pcsc[:NAME] or vpcd:[HOST:]PORT"
#define CLI_OPTION_READER(to) { "reader", "R", CLI_READER_HELP, .value = (to) }
#define CLI_OPTION_PROFILE(to) \
	{ "profile", "FILE", "the card's profile; - for standard input", .value = (to) }
#define CLI_OPTION_PROFILES(to) \
	{ "profile", "FILE", "the card's profile, a directory of them, or - for standard input", \
	  .value = (to) }
#define CLI_OPTION_STATE_DIR(to) \
	{ "state-dir", "DIR", "where journals and rejected secrets are noted", .value = (to) }
#define CLI_OPTION_JSON(to) { "json", "FILE", "write JSON; - for standard output", .value = (to) }
/* clang-format on */

/**
 * struct cli_command - a subcommand
 * @name: as typed
 * @operands: for the usage line, such as "[FILE]"; NULL if it takes none
 * @summary: one short line
 * @options: its options, which are stored before @run is called; may be NULL
 * @max_operands: more than these are refused; -1 for any number
 * @run: gets the operands alone, and returns an enum cli_status
 * @next: private
 */
struct cli_command {
	const char *name;
	const char *operands;
	const char *summary;
	const struct cli_option *options;
	int max_operands;
	int (*run)(int argc, char **argv);
	struct cli_command *next;
};

void cli_register(struct cli_command *command);

/* Makes a struct cli_command known to main(). */
#define CLI_REGISTER(command)                                             \
	static void __attribute__((constructor)) register_##command(void) \
	{                                                                 \
		cli_register(&(command));                                 \
	}

/**
 * cli_parse() - store a command's options, and handle --help
 * @command: the subcommand
 * @argc: the number of words in @argv
 * @argv: the subcommand's name and all that follows; it is reordered
 * @status: receives the exit status if the command is not to run
 *
 * Return: the index of the first operand, or -1 if the command is not to run.
 */
int cli_parse(const struct cli_command *command, int argc, char **argv, int *status);

/* What each message begins with. */
#define CLI_PREFIX "uicc-ctt: "

/**
 * cli_fail() - tell the user why the command ends
 * @status: an enum cli_status
 * @fmt: printf format of one line, without the newline
 *
 * Return: @status.
 */
int cli_fail(int status, const char *fmt, ...) __printf(2, 3);

/* The text of the last cli_fail(), or "". */
const char *cli_last_failure(void);

/**
 * cli_note() - a line for the user on standard error
 * @fmt: printf format, without the newline
 */
void cli_note(const char *fmt, ...) __printf(1, 2);

/* The signal that asked the program to end, or 0. */
extern volatile sig_atomic_t cli_signal;

/**
 * cli_catch_signals() - turn SIGINT, SIGTERM, SIGHUP and SIGPIPE into a request
 *
 * A blocked system call then fails with EINTR and cli_signal is set. When the
 * command returns, the process dies of that signal.
 */
void cli_catch_signals(void);

/**
 * cli_hold_signals() - keep those signals from interrupting anything more
 *
 * For work that must finish, such as restoring a card.
 */
void cli_hold_signals(void);

/* Whether one of those signals was caught or is held. */
bool cli_is_ending(void);

/**
 * cli_raise_caught() - die of the signal that was caught or held, if any
 */
void cli_raise_caught(void);

#endif
