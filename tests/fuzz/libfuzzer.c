// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gives one target to libFuzzer. With "--seed", it instead writes the target's seeds/ and
 * dictionary into the current directory, and prints the length of its longest input.
 */
#include "fuzz.h"

/* libFuzzer takes no longer word. */
#define WORD_MAX 64

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len);

static const struct fuzz_target *target;
static FILE *dictionary;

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

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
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
	target->run(data, len);
	return 0;
}
