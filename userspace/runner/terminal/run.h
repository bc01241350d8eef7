/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A run of procedures on one terminal. */
#ifndef UICC_RUNNER_TERMINAL_RUN_H
#define UICC_RUNNER_TERMINAL_RUN_H

#include "instrument/instrument.h"
#include "runner/run.h"

struct terminal_run;
struct uicc_role;

/**
 * struct terminal_config - how to run; all that it points to must outlive the run
 * @terminal: self, /dev/uiccN or vpcd:[HOST:]PORT
 * @fault: the name of the built-in terminal's bug, or NULL
 * @profile: what the user states
 * @protocol: the only one to run under, or UICC_ANY_PROTOCOL
 * @interrupt: once set, no more steps are run
 * @observer: over vpcd, gets a UICC_NOTE_COMMAND for each TPDU; may be NULL
 * @observer_context: its argument
 */
struct terminal_config {
	const char *terminal;
	const char *fault;
	const struct profile *profile;
	int protocol;
	const volatile sig_atomic_t *interrupt;
	uicc_observer_fn *observer;
	void *observer_context;
};

/**
 * terminal_run_open() - take up the card's place in the terminal
 * @config: how
 * @info: receives the facts about the bench
 * @run: receives the run
 * @err: why not
 *
 * Return: 0, -EINVAL if the user's call is wrong, or another -errno.
 */
int terminal_run_open(const struct terminal_config *config, struct run_info *info,
		      struct terminal_run **run, struct uicc_error *err);

/* The card on the wire, or NULL for a terminal that has none. */
struct uicc_role *terminal_run_role(const struct terminal_run *run);

/* What rack_open() must know of the terminal. The rack must not outlive @run. */
struct rack_config terminal_run_device(const struct terminal_run *run);

/* Whether a person is prompted to make the terminal act. */
bool terminal_run_has_operator(const struct terminal_run *run);

/* Run @procedure with the instruments of @rack, and hand its one result to @take. */
void terminal_run_procedure(struct terminal_run *run, const struct procedure *procedure,
			    struct rack *rack, result_fn *take, void *context);

/* Free @run, which may be NULL. */
void terminal_run_close(struct terminal_run *run);

#endif
