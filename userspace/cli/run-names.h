/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A short name for each reader of a run, and the paths that hold it. */
#ifndef UICC_CLI_RUN_NAMES_H
#define UICC_CLI_RUN_NAMES_H

#include "cli/run-job.h"

#define READER_MARK "{reader}"

/**
 * struct reader_names - start with all zero
 * @names: such as "uicc0" or "sim-r99": no two alike, and fit for a file's name
 * @count: how many
 * @paths: private
 * @nr_paths: private
 */
struct reader_names {
	char *names[CLI_LIST_MAX];
	size_t count;
	char **paths;
	size_t nr_paths;
};

/* Name @readers, and refuse one that is given twice. Returns 0 or -EINVAL. */
int reader_names_make(struct reader_names *names, const struct cli_list *readers,
		      struct uicc_error *err);

/* Whether @path, which may be NULL, holds READER_MARK. */
bool is_per_reader(const char *path);

/* Whether any path of @job does. */
bool job_has_reader_mark(struct job *job);

/* Put the name of reader @index for each mark in the paths of @job. They last as @names does. */
void reader_names_apply(struct reader_names *names, size_t index, struct job *job);

void reader_names_clear(struct reader_names *names);

#endif
