/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who makes the terminal act. An action goes on while the card is being played. */
#ifndef UICC_RUNNER_TERMINAL_CONTROL_H
#define UICC_RUNNER_TERMINAL_CONTROL_H

#include "terminal/action.h"
#include "terminal/faults.h"

struct control;
struct reader_pair;

/**
 * struct control_ops - one kind; a failure is the bench's, and is explained in @err
 * @begin: Start an action, whose argument may be "". Returns 0 or -errno.
 * @poll: Wait up to @wait_ms for it. Returns 1 once it has ended and the result is
 *	filled in, else 0, or -errno having ended it.
 * @close: end any action, and free the control
 */
struct control_ops {
	int (*begin)(struct control *control, const char *action, const char *argument,
		     struct uicc_error *err);
	int (*poll)(struct control *control, int wait_ms, struct uicc_error *err);
	void (*close)(struct control *control);
};

/**
 * struct control - embedded in each kind's own structure
 * @ops: its operations
 * @external: it works in real time, even if the wire does not
 * @by_operator: a person acts, and says how it went
 * @result: of the last action that has ended
 */
struct control {
	const struct control_ops *ops;
	bool external;
	bool by_operator;
	struct action_result result;
};

/* The shell command @command, which must outlive it, gets each action as its arguments. */
struct control *control_command_new(const char *command, unsigned int timeout_s);

/* The operator is asked on standard error. NULL unless that and the input are a terminal. */
struct control *control_operator_new(void);

/* Start the built-in terminal on @pair, with the UICC_CLASS_* of its technology. */
struct control *control_self_new(struct reader_pair *pair, unsigned int classes, enum bug bug);

#endif
