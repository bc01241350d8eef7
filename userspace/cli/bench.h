/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A reader with its session and the card's profile, as a subcommand opens them. */
#ifndef UICC_CLI_BENCH_H
#define UICC_CLI_BENCH_H

#include "cli/profiles.h"
#include "libuicc/uicc.h"
#include "runner/profile.h"

/**
 * struct cli_bench - start with all zero
 * @state_dir: set before opening, if the user has named one; its journals help to pick @profile
 * @reader: the reader
 * @session: its session
 * @profile: the user's, else a simulated card's own, else the empty one
 * @candidates: the user's directory, until the card has picked @profile from it
 * @transient: the card dies with this process
 */
struct cli_bench {
	const char *state_dir;
	struct uicc_reader *reader;
	struct uicc_session *session;
	struct profile *profile;
	struct profiles candidates;
	bool transient;
};

/*
 * Before opening, read the argument of --profile: a file, "-", a directory or NULL.
 * Returns an enum cli_status, having said why.
 */
int cli_bench_read_profile(struct cli_bench *bench, const char *path);

/* Open the reader @spec; @options may be NULL. Returns an enum cli_status, having said why. */
int cli_bench_open(struct cli_bench *bench, const char *spec,
		   const struct uicc_reader_options *options);

/* Deactivate the card and free all of @bench, even if opening it failed. */
void cli_bench_close(struct cli_bench *bench);

/* Read the argument of --protocol, which may be NULL. Returns an enum cli_status. */
int cli_parse_protocol(const char *text, int *protocol);

#endif
