// SPDX-License-Identifier: GPL-2.0-or-later
/* What an operator types when asked to make the terminal act. */
#include <pty.h>
#include <stdio.h>
#include <unistd.h>

#include "runner/terminal/control.h"
#include "unit.h"

#define ASKED_AGAIN (-1)
#define PATIENCE_MS 60000

static const struct {
	const char *action;
	const char *typed;
	int status;
} answers[] = {
	{ ACTION_ON, "", ACTION_DONE },		  { ACTION_ON, " Done ", ACTION_DONE },
	{ ACTION_ON, "N", ACTION_FAILED },	  { ACTION_ON, "skip", ACTION_UNSUPPORTED },
	{ ACTION_ON, "failed", ASKED_AGAIN },	  { ACTION_IN_CALL, "Y", ACTION_DONE },
	{ ACTION_IN_CALL, "", ASKED_AGAIN },	  { ACTION_IN_CALL, "nope", ASKED_AGAIN },
	{ ACTION_APDU, "01 90 00", ACTION_DONE }, { ACTION_APDU, "90", ASKED_AGAIN },
};

START_TEST(only_a_clear_answer_counts)
{
	int input = dup(STDIN_FILENO), errors = dup(STDERR_FILENO), keyboard, tty, ended, status;
	struct control *control;

	ck_assert_int_eq(openpty(&keyboard, &tty, NULL, NULL, NULL), 0);
	dup2(tty, STDIN_FILENO);
	dup2(tty, STDERR_FILENO);
	control = control_operator_new();
	control->ops->begin(control, answers[_i].action, "", NULL);
	dprintf(keyboard, "%s\n", answers[_i].typed);
	ended = control->ops->poll(control, PATIENCE_MS, NULL);
	status = ended ? (int)control->result.status : ASKED_AGAIN;
	control->ops->close(control);
	dup2(input, STDIN_FILENO);
	dup2(errors, STDERR_FILENO);
	close(input);
	close(errors);
	close(tty);
	close(keyboard);
	ck_assert_int_ge(ended, 0);
	ck_assert_int_eq(status, answers[_i].status);
}
END_TEST

UNIT_SUITE(input_operator)
{
	tcase_add_loop_test(tc, only_a_clear_answer_counts, 0, ARRAY_SIZE(answers));
}
