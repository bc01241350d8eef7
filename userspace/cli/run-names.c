// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/run-names.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "runner/alloc.h"

#define STEM_MAX 40

#define PATHS_OF(job)                                                              \
	{                                                                          \
		&(job)->request.json, &(job)->request.junit, &(job)->request.html, \
			&(job)->request.trace.pcap, &(job)->request.trace.vcd,     \
			&(job)->request.expect, &(job)->config.state_dir           \
	}

/* Each simulated reader makes a card of its own. */
static bool is_same_reader(const char *a, const char *b)
{
	struct stat st_a, st_b;

	if (strcspn(a, ":") == strlen("sim") && !strncasecmp(a, "sim", strlen("sim")))
		return false;
	if (a[0] == '/' && b[0] == '/' && !stat(a, &st_a) && !stat(b, &st_b) &&
	    S_ISCHR(st_a.st_mode) && S_ISCHR(st_b.st_mode))
		return st_a.st_rdev == st_b.st_rdev;
	return !strcmp(a, b);
}

/* The letters and digits of @spec after any directory, with a dash for each gap. */
static void make_stem(const char *spec, char stem[STEM_MAX + 1])
{
	const char *slash = strrchr(spec, '/');
	size_t len = 0;

	for (const char *c = slash ? slash + 1 : spec; *c && len < STEM_MAX; c++) {
		if (isalnum((unsigned char)*c))
			stem[len++] = (char)tolower((unsigned char)*c);
		else if (len && stem[len - 1] != '-')
			stem[len++] = '-';
	}
	stem[len && stem[len - 1] == '-' ? len - 1 : len] = '\0';
}

static bool is_taken(const struct reader_names *names, const char *name)
{
	for (size_t i = 0; i < names->count; i++)
		if (!strcmp(names->names[i], name))
			return true;
	return false;
}

/* A stem has no dot, so a number after one is always ours. */
static void add_name(struct reader_names *names, const char *spec)
{
	char stem[STEM_MAX + 1], *name;

	make_stem(spec, stem);
	name = xstrdup(*stem ? stem : "reader");
	if (is_taken(names, name)) {
		char *numbered = xasprintf("%s.%zu", name, names->count + 1);

		free(name);
		name = numbered;
	}
	names->names[names->count++] = name;
}

int reader_names_make(struct reader_names *names, const struct cli_list *readers,
		      struct uicc_error *err)
{
	for (size_t i = 0; i < readers->count; i++) {
		for (size_t j = 0; j < i; j++)
			if (is_same_reader(readers->items[j], readers->items[i]))
				return uicc_error_set(err, -EINVAL,
						      "%s and %s are the same reader; keep one",
						      readers->items[j], readers->items[i]);
		add_name(names, readers->items[i]);
	}
	return 0;
}

bool is_per_reader(const char *path)
{
	return path && strstr(path, READER_MARK);
}

bool job_has_reader_mark(struct job *job)
{
	const char **const paths[] = PATHS_OF(job);

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		if (is_per_reader(*paths[i]))
			return true;
	return false;
}

void reader_names_apply(struct reader_names *names, size_t index, struct job *job)
{
	const char **const paths[] = PATHS_OF(job);

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		while (is_per_reader(*paths[i])) {
			const char *path = *paths[i], *mark = strstr(path, READER_MARK);
			char *named = xasprintf("%.*s%s%s", (int)(mark - path), path,
						names->names[index], mark + strlen(READER_MARK));

			*APPEND(names->paths, names->nr_paths) = named;
			*paths[i] = named;
		}
	}
}

void reader_names_clear(struct reader_names *names)
{
	for (size_t i = 0; i < names->count; i++)
		free(names->names[i]);
	for (size_t i = 0; i < names->nr_paths; i++)
		free(names->paths[i]);
	free(names->paths);
	*names = (struct reader_names){};
}
