// SPDX-License-Identifier: GPL-2.0-or-later
/* A subcommand's options and help, from its table. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"
#include "codec/text.h"

#define OPTIONS_MAX 40
#define FIRST_OPTION 0x100

static void print_help(const struct cli_command *command)
{
	char left[64];

	printf("Usage: uicc-ctt %s%s%s%s\n\n%s.\n\n", command->name, command->operands ? " " : "",
	       command->operands ?: "", command->options ? " [OPTION...]" : "", command->summary);
	for (const struct cli_option *o = command->options; o && o->name; o++) {
		snprintf(left, sizeof(left), "--%s %s", o->name, o->argument ?: "");
		printf("  %-22s %s\n", left, o->help);
	}
	printf("  %-22s %s\n", "--help", "show this text");
}

static int store(const struct cli_option *option, const char *argument)
{
	if (option->flag) {
		*option->flag = true;
	} else if (!*argument) {
		return cli_fail(STATUS_USAGE, "--%s needs %s, but got an empty word", option->name,
				option->argument);
	} else if (option->value) {
		if (*option->value)
			return cli_fail(STATUS_USAGE, "--%s is given twice; keep one",
					option->name);
		*option->value = argument;
	} else {
		if (option->list->count == CLI_LIST_MAX)
			return cli_fail(STATUS_USAGE, "--%s may be given %d times at most",
					option->name, CLI_LIST_MAX);
		option->list->items[option->list->count++] = argument;
	}
	return STATUS_OK;
}

/* The option for which getopt_long() gives @code, or NULL. */
static const struct cli_option *option_of(const struct cli_command *command, int code)
{
	return command->options && code >= FIRST_OPTION ? &command->options[code - FIRST_OPTION] :
							  NULL;
}

/* What follows "=" may be a secret, and is not shown. */
static int refuse_unknown(const struct cli_command *command, const char *word)
{
	struct text_suggestion suggestion = {};
	char name[64];

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(word, "="), word);
	suggestion.word = name + strspn(name, "-");
	for (const struct cli_option *o = command->options; o && o->name; o++)
		text_consider(&suggestion, o->name);
	if (suggestion.best)
		return cli_fail(STATUS_USAGE, "%s has no option %s; did you mean '--%s'?",
				command->name, name, suggestion.best);
	return cli_fail(STATUS_USAGE, "%s has no option %s; see 'uicc-ctt %s --help'",
			command->name, name, command->name);
}

static int refuse(const struct cli_command *command, int found, const char *word)
{
	const struct cli_option *option = option_of(command, optopt);

	if (!option)
		return refuse_unknown(command, word);
	if (found == ':')
		return cli_fail(STATUS_USAGE, "--%s needs %s", option->name, option->argument);
	return cli_fail(STATUS_USAGE, "--%s takes no argument", option->name);
}

int cli_parse(const struct cli_command *command, int argc, char **argv, int *status)
{
	struct option table[OPTIONS_MAX + 2] = { { "help", no_argument, NULL, 'h' } };
	int found;

	for (int i = 0; command->options && i < OPTIONS_MAX && command->options[i].name; i++)
		table[i + 1] = (struct option){
			.name = command->options[i].name,
			.has_arg = command->options[i].flag ? no_argument : required_argument,
			.val = FIRST_OPTION + i,
		};

	*status = STATUS_OK;
	while ((found = getopt_long(argc, argv, ":h", table, NULL)) != -1) {
		const struct cli_option *option = option_of(command, found);

		if (found == 'h') {
			print_help(command);
			return -1;
		}
		*status = option ? store(option, optarg) : refuse(command, found, argv[optind - 1]);
		if (*status)
			return -1;
	}

	if (command->max_operands >= 0 && argc - optind > command->max_operands) {
		*status = cli_fail(STATUS_USAGE, "%s did not expect '%s'; see 'uicc-ctt %s --help'",
				   command->name, argv[optind + command->max_operands],
				   command->name);
		return -1;
	}
	return optind;
}
