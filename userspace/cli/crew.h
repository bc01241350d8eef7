/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Processes that work side by side, and whose lines come out whole, each after its name. */
#ifndef UICC_CLI_CREW_H
#define UICC_CLI_CREW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

struct crew;

/* For a worker of each of @names, which must outlive it. NULL, with errno, on failure. */
struct crew *crew_new(const char *const *names, size_t count);

/**
 * crew_fork() - start the workers
 * @crew: the crew
 *
 * Like fork(), it returns in each of them too. A worker that cannot be started counts as
 * one that ended at once.
 *
 * Return: in a worker its index, and in the caller -1.
 */
int crew_fork(struct crew *crew);

/* In a worker: wait until all have come here or ended. Returns whether any called it off. */
bool crew_muster(struct crew *crew, bool call_off);

/* In the caller, once all have ended. */
bool crew_was_called_off(const struct crew *crew);

/**
 * crew_relay() - pass on, for a moment, the workers' lines to us and our cli_signal to them
 * @crew: the crew
 * @out: for their standard output
 * @err: for their standard error
 *
 * Return: false once all have ended.
 */
bool crew_relay(struct crew *crew, FILE *out, FILE *err);

/* Begin a line as those of a worker begin. */
void crew_put_name(const struct crew *crew, size_t index, FILE *out);

/* The enum cli_status with which a worker ended; an error if it ended in any other way. */
int crew_status(const struct crew *crew, size_t index);

/* The signal that it died of, or else its last message. */
const char *crew_last_words(const struct crew *crew, size_t index);

void crew_free(struct crew *crew);

#endif
