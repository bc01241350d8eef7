/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The files that a subcommand reads, so that no output replaces one. */
#ifndef UICC_CLI_INPUTS_H
#define UICC_CLI_INPUTS_H

#include <stddef.h>

#include "codec/error.h"

/**
 * struct inputs - start with all zero
 * @items: private
 * @count: private
 */
struct inputs {
	struct input *items;
	size_t count;
};

/* Note @path, "-" or NULL, if it is a regular file. @what, such as "a profile", must last. */
void inputs_add(struct inputs *inputs, const char *path, const char *what);

/* The same for a simulated card, built in or a file, and for its bases. */
void inputs_add_card(struct inputs *inputs, const char *name);

/* The same for the card of the reader @spec, if that is simulated. */
void inputs_add_reader(struct inputs *inputs, const char *spec);

/* Returns -EINVAL if @output, which may be NULL, is one of them under any name; else 0. */
int inputs_spare(const struct inputs *inputs, const char *output, struct uicc_error *err);

/* The same for a single input. */
int input_spare(const char *path, const char *what, const char *output, struct uicc_error *err);

void inputs_clear(struct inputs *inputs);

#endif
