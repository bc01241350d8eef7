// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the subcommand and runs it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "codec/text.h"
#include "report/fifo.h"

static struct cli_command *commands;

void cli_register(struct cli_command *command)
{
	struct cli_command **link = &commands;

	while (*link && strcmp((*link)->name, command->name) < 0)
		link = &(*link)->next;
	command->next = *link;
	*link = command;
}

static void print_usage(FILE *out)
{
	fputs("Usage: uicc-ctt COMMAND [ARGUMENT...]\n\n"
	      "Conformance tests for SIM cards (3GPP TS 31.122) and terminals (TS 31.120).\n\n",
	      out);
	for (const struct cli_command *command = commands; command; command = command->next)
		fprintf(out, "  %-9s %s\n", command->name, command->summary);
	fputs("\n'uicc-ctt COMMAND --help' lists a command's options.\n"
	      "With no hardware, try 'uicc-ctt run --reader sim'.\n",
	      out);
}

static int dispatch(int argc, char **argv)
{
	struct text_suggestion suggestion = { .word = argv[0] };
	int first, status;

	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help")) {
		print_usage(stdout);
		return STATUS_OK;
	}
	if (!strcmp(argv[0], "--version")) {
		puts("uicc-ctt " UICC_CTT_VERSION);
		return STATUS_OK;
	}
	for (const struct cli_command *command = commands; command; command = command->next) {
		text_consider(&suggestion, command->name);
		if (strcmp(argv[0], command->name) != 0)
			continue;
		first = cli_parse(command, argc, argv, &status);
		return first < 0 ? status : command->run(argc - first, argv + first);
	}
	return cli_fail(STATUS_USAGE, "there is no command '%s'; %s", argv[0],
			TEXT_HINT(&suggestion, "see 'uicc-ctt --help'"));
}

/* A closed one would go to the next file that we open. Writing to it still fails. */
static bool occupy_standard_descriptors(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != fd)
			return false;
	return true;
}

int main(int argc, char **argv)
{
	int status;

	if (!occupy_standard_descriptors())
		return cli_fail(STATUS_ERROR, "cannot open /dev/null: %s", strerror(errno));
	if (argc < 2) {
		print_usage(stderr);
		return STATUS_USAGE;
	}

	/* A file size limit is then a write error, which is reported like a full disk. */
	signal(SIGXFSZ, SIG_IGN);
	fifo_give_up_when(cli_is_ending);

	status = dispatch(argc - 1, argv + 1);
	if ((fflush(stdout) || ferror(stdout)) && !cli_signal)
		status = cli_fail(STATUS_ERROR, "cannot write to standard output: %s",
				  strerror(errno));
	cli_raise_caught();
	return status;
}
