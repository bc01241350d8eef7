// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gives one target to libFuzzer. With "--seed", it instead writes the target's seeds/ and
 * dictionary into the current directory, and prints the length of its longest input.
 */
#include <signal.h>
#include <sys/time.h>

#include "fuzz.h"

/* libFuzzer takes no longer word. */
#define WORD_MAX 64
/* Of CPU time, so that a busy machine causes no finding. An input gets one or two such rounds. */
#define ROUND_S 2

static const struct fuzz_target *target;
static FILE *dictionary;
static volatile sig_atomic_t running, rounds;

void fuzz_register(const struct fuzz_target *only)
{
	target = only;
}

void seed_bytes(const void *data, size_t len)
{
	static unsigned int count;
	char path[32];
	FILE *file;

	snprintf(path, sizeof(path), "seeds/%u", count++);
	file = fopen(path, "we");
	require(file && fwrite(data, 1, len, file) == len && !fclose(file));
}

void seed_word_bytes(const void *data, size_t len)
{
	fputc('"', dictionary);
	for (size_t i = 0; i < MIN(len, WORD_MAX); i++)
		fprintf(dictionary, "\\x%02X", ((const uint8_t *)data)[i]);
	fputs("\"\n", dictionary);
}

/* A report with this function on top of the stack is of an input that takes too long. */
static void end_round(int number)
{
	if (running && rounds++)
		abort();
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
	const struct itimerval timer = { { ROUND_S, 0 }, { ROUND_S, 0 } };

	require(signal(SIGVTALRM, end_round) != SIG_ERR &&
		!setitimer(ITIMER_VIRTUAL, &timer, NULL));
	if (*argc != 2 || strcmp((*argv)[1], "--seed") != 0)
		return 0;

	dictionary = fopen("dictionary", "we");
	require(dictionary);
	target->seed();
	require(!fclose(dictionary));
	printf("%zu\n", target->max_len);
	exit(EXIT_SUCCESS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	rounds = 0;
	running = true;
	target->run(data, len);
	running = false;
	return 0;
}
