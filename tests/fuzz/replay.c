// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: fuzz-replay FINDINGS
 * Runs each target on its seeds and on the files in FINDINGS/TARGET, and reports in TAP.
 */
#include <glob.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fuzz.h"

/* Only there to end a hang: a loaded machine must not reach it. */
#define TIMEOUT_S 300
#define FINDING_MAX 65536

static const struct fuzz_target *targets[32], *current;
static struct input *inputs;
static size_t nr_targets, nr_inputs;

void fuzz_register(const struct fuzz_target *target)
{
	require(nr_targets < ARRAY_SIZE(targets));
	targets[nr_targets++] = target;
}

/* A target may make its seeds with the state that it runs on, so they wait. */
void seed_bytes(const void *data, size_t len)
{
	inputs = reallocarray(inputs, nr_inputs + 1, sizeof(*inputs));
	require(inputs);
	inputs[nr_inputs++] = (struct input){ copy_bytes(data, len), len };
}

void seed_word_bytes(const void *data, size_t len)
{
	require(len);
}

static void add_findings(const char *directory)
{
	static uint8_t bytes[FINDING_MAX];
	char pattern[PATH_MAX];
	glob_t found = {};

	snprintf(pattern, sizeof(pattern), "%s/%s/*", directory, current->name);
	glob(pattern, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		FILE *file = fopen(found.gl_pathv[i], "re");

		require(file);
		seed_bytes(bytes, fread(bytes, 1, sizeof(bytes), file));
		require(feof(file) && !fclose(file));
	}
	globfree(&found);
}

static bool replay(const char *findings)
{
	int status;
	pid_t pid;

	fflush(stdout);
	pid = fork();
	if (pid)
		return pid > 0 && waitpid(pid, &status, 0) == pid && !status;

	alarm(TIMEOUT_S);
	current->seed();
	require(nr_inputs);
	add_findings(findings);
	for (size_t i = 0; i < nr_inputs; i++)
		current->run(inputs[i].data, inputs[i].len);
	exit(EXIT_SUCCESS);
}

int main(int argc, char **argv)
{
	int status = EXIT_SUCCESS;

	require(argc == 2);
	printf("1..%zu\n", nr_targets);
	for (size_t i = 0; i < nr_targets; i++) {
		bool ok;

		current = targets[i];
		ok = replay(argv[1]);
		printf("%s %zu fuzz target %s takes its seeds and findings\n", ok ? "ok" : "not ok",
		       i + 1, current->name);
		if (!ok)
			status = EXIT_FAILURE;
	}
	return status;
}
