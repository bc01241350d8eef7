/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An output file that appears whole or not at all. */
#ifndef UICC_REPORT_OUTPUT_H
#define UICC_REPORT_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

#include "codec/error.h"

/**
 * struct output - a file being written
 * @file: write here; errors are found by output_commit()
 * @path: as the user gave it
 * @target: private: the file to replace, or NULL for a pipe or a device
 * @temporary: private: its name until then
 */
struct output {
	FILE *file;
	const char *path;
	char *target;
	char *temporary;
};

/* Whether @path is "-" or another name for standard output. */
bool output_is_stdout(const char *path);

/* Whether @path is a pipe or a device, which is written directly and may stall. */
bool output_is_stream(const char *path);

/* Whether writing to one of the paths would spoil what was written to the other. */
bool output_same(const char *a, const char *b);

/**
 * output_open() - begin a file
 * @output: to fill
 * @path: must outlive @output. Standard output, pipes and devices are written directly.
 * @err: explains a failure
 *
 * Return: 0, and then output_commit() or output_discard() must follow; or -errno.
 */
int output_open(struct output *output, const char *path, struct uicc_error *err);

/**
 * output_commit() - put the file in place, or leave the old one if any write failed
 * @output: closed in either case
 * @err: explains a failure
 *
 * Return: 0 or -errno.
 */
int output_commit(struct output *output, struct uicc_error *err);

/* Closes @output and leaves the old file as it was. */
void output_discard(struct output *output);

/**
 * output_scratch() - check that @path can be written, and make a nameless file for its parts
 * @scratch: receives a file for writing and reading, on the same disk if there is one
 * @path: as for output_open()
 * @err: explains a failure
 *
 * Return: 0 or -errno.
 */
int output_scratch(FILE **scratch, const char *path, struct uicc_error *err);

/* Explains that @path cannot be written for @cause, a negative errno, and returns that. */
int output_fail(const char *path, int cause, struct uicc_error *err);

/* Flushes @file. Returns 0, or -errno if this or any earlier write failed. */
int output_flush(FILE *file);

#endif
