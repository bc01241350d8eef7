// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Terminals and ports that leave a procedure nothing to judge. They break no
 * criterion, so the fault matrix cannot hold them; but they must not pass.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runner/terminal/run.h"
#include "runner/terminal/script.h"
#include "unit.h"

/* Between the last check of the call in 9.1 e, at 60 s, and the next STATUS, at 84 s */
#define DROP_NS SECONDS(70)

/**
 * struct rig - the built-in terminal, with something between it and the procedure
 * @run: the run
 * @info: its facts
 * @profile: an empty one
 * @procedure: the real row
 * @stage: while it runs
 * @real: the control's own operations
 * @ops: those in their place
 * @calls: how many were set up
 * @call_ns: when the last one was
 * @verdict: of the last result
 * @reason: likewise
 */
static struct rig {
	struct terminal_run *run;
	struct run_info info;
	struct profile *profile;
	const struct procedure *procedure;
	const struct stage *stage;
	const struct control_ops *real;
	struct control_ops ops;
	unsigned int calls;
	uint64_t call_ns;
	enum verdict verdict;
	char reason[256];
} rig;

static void open_rig(const char *fault)
{
	static const volatile sig_atomic_t never;
	struct terminal_config config = { .terminal = "self", .fault = fault, .interrupt = &never };

	rig = (struct rig){ .profile = profile_new() };
	config.profile = rig.profile;
	config.protocol = UICC_ANY_PROTOCOL;
	ck_assert_int_eq(terminal_run_open(&config, &rig.info, &rig.run, NULL), 0);
}

static void close_rig(void)
{
	terminal_run_close(rig.run);
	run_info_clear(&rig.info);
	profile_free(rig.profile);
}

static void take(void *context, const struct result *result)
{
	rig.verdict = result->verdict;
	snprintf(rig.reason, sizeof(rig.reason), "%s", result->reason ?: "");
}

/* Runs the procedure @id, with @steps in place of its own unless that is NULL. */
static void run_row(const char *id, void (*steps)(struct test *t))
{
	struct procedure_list list;
	struct procedure row;

	ck_assert_int_eq(procedures_select(&id, 1, &list, NULL), 0);
	rig.procedure = list.items[0];
	free(list.items);
	row = *rig.procedure;
	row.run = steps ?: row.run;
	terminal_run_procedure(rig.run, &row, NULL, take, NULL);
}

static void assert_outcome(enum verdict verdict, const char *reason)
{
	ck_assert_msg(rig.verdict == verdict && strstr(rig.reason, reason), "%s is %s: %s",
		      rig.procedure->id, verdict_name(rig.verdict), rig.reason);
}

static void run_with_ops(struct test *t)
{
	struct control *control = t->stage->control;

	rig.stage = t->stage;
	rig.calls = 0;
	rig.real = control->ops;
	rig.ops.poll = rig.ops.poll ?: rig.real->poll;
	rig.ops.close = rig.real->close;
	control->ops = &rig.ops;
	rig.procedure->run(t);
}

static int count_calls(struct control *control, const char *action, const char *argument,
		       struct uicc_error *err)
{
	if (!strcmp(action, ACTION_CALL)) {
		rig.calls++;
		rig.call_ns = rig.stage->now.time_ns;
	}
	return rig.real->begin(control, action, argument, err);
}

static int drop_second_call(struct control *control, int wait_ms, struct uicc_error *err)
{
	int ret = rig.real->poll(control, wait_ms, err);

	if (ret > 0 && rig.calls == 2 && rig.stage->now.time_ns - rig.call_ns > DROP_NS &&
	    !strcmp(rig.stage->action, ACTION_IN_CALL))
		control->result.status = ACTION_FAILED;
	return ret;
}

START_TEST(call_that_drops_by_itself_was_not_ended_in_time)
{
	open_rig("ignores-status");
	rig.ops = (struct control_ops){ .begin = count_calls, .poll = drop_second_call };
	run_row("31.120/9.1", run_with_ops);
	assert_outcome(VERDICT_INCONCLUSIVE, "step e: the call");
	close_rig();
}
END_TEST

/* Hanging up with no call succeeds, and sends nothing. */
static int keep_pin_from_card(struct control *control, const char *action, const char *argument,
			      struct uicc_error *err)
{
	return rig.real->begin(control, strcmp(action, ACTION_PIN) ? action : ACTION_HANG_UP,
			       argument, err);
}

START_TEST(clock_that_never_starts_again_shows_no_wait)
{
	open_rig(NULL);
	rig.ops = (struct control_ops){ .begin = keep_pin_from_card };
	run_row("31.120/7.2", run_with_ops);
	assert_outcome(VERDICT_INCONCLUSIVE, "no character followed a start of the clock");
	close_rig();
}
END_TEST

static void lose_sense_of_clock(struct test *t)
{
	t->stage->caps.flags &= ~UICC_CAP_SENSE_CLOCK;
}

START_TEST(nothing_is_timed_by_a_port_that_cannot_sense_the_clock)
{
	static const char *const timed[] = { "31.120/7.3",   "31.120/8.1.1", "31.120/8.2.1",
					     "31.120/8.2.2", "31.120/8.2.5", "31.120/8.3.1",
					     "31.120/8.3.2", "31.120/8.3.3" };

	open_rig(NULL);
	run_row("31.120/7.1.1", lose_sense_of_clock);
	for (size_t i = 0; i < ARRAY_SIZE(timed); i++) {
		run_row(timed[i], NULL);
		assert_outcome(VERDICT_NOT_RUN, "clock");
	}
	close_rig();
}
END_TEST

UNIT_SUITE(terminal)
{
	tcase_add_test(tc, call_that_drops_by_itself_was_not_ended_in_time);
	tcase_add_test(tc, clock_that_never_starts_again_shows_no_wait);
	tcase_add_test(tc, nothing_is_timed_by_a_port_that_cannot_sense_the_clock);
}
