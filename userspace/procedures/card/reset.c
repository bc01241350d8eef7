// SPDX-License-Identifier: GPL-2.0-or-later
/* Reset and clock stop: TS 31.122 6.3.4 and 6.3.5. */
#include "procedures/card/card.h"

static void resets(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	verify(t, PIN);

	step(t, "c");
	cold_reset(t, NULL);
	expect_atr(t, CR(1));
	expect_that(t, !session_atr(t->session)->specific, CR(1), "no TA2", "%s", RESPONSE_TEXT(t));
	negotiate(t);
	step(t, "d");
	select_file(t, EF_PL);
	step(t, "e");
	update_binary(t, 0, "00 00");
	describe(t, "after a cold reset");
	expect_sw(t, SW_SECURITY_NOT_SATISFIED, CR(1));

	step(t, "f");
	verify(t, PIN);
	step(t, "g");
	warm_reset(t);
	expect_atr(t, CR(2));
	step(t, "h");
	select_file(t, EF_PL);
	step(t, "i");
	update_binary(t, 0, "00 00");
	describe(t, "after a warm reset");
	expect_sw(t, SW_SECURITY_NOT_SATISFIED, CR(2));
}

PROCEDURE(resets) = {
	.id = "31.122/6.3.4/1",
	.title = "Reset",
	.needs = UICC_CAN_COLD_RESET | UICC_CAN_WARM_RESET,
	.secrets = { [PIN] = GUARD_VERIFY },
	.files = FILES({ EF_PL, REFUSES }),
	.run = resets,
	.caught = CAUGHT({ "atr-cold-specific", "c" }, { "cold-reset-keeps-pin", "e" },
			 { "warm-reset-keeps-pin", "i" }),
};

static void stop_and_resume(struct test *t, enum uicc_clock_mode level)
{
	context(t, "clock stopped %s", level == UICC_CLOCK_HIGH ? "high" : "low");
	step(t, "b");
	stop_clock(t, level);
	step(t, "c");
	pause_ms(t, 10000);
	start_clock(t);
	step(t, "d");
	select_file(t, EF_ICCID);
	expect_ok(t, CR(1));
}

/* A card that has no preference is held to each level that the port can do. */
static void clock_stop(struct test *t)
{
	uint32_t port = uicc_reader_get_caps(uicc_session_get_reader(t->session))->flags;
	enum atr_clock_stop allowed;
	bool low, high;

	step(t, "a");
	reset(t);
	allowed = session_atr(t->session)->clock_stop;
	if (!expect_that(t, allowed != ATR_CLOCK_STOP_NO, CR(1), "clock stop in the TA for T=15",
			 "%s",
			 session_atr(t->session)->has_classes ? atr_clock_stop_name(allowed) :
								"no TA"))
		return;

	low = allowed & ATR_CLOCK_STOP_LOW && port & UICC_CAP_STOP_LOW;
	high = allowed & ATR_CLOCK_STOP_HIGH && port & UICC_CAP_STOP_HIGH;
	if (low)
		stop_and_resume(t, UICC_CLOCK_LOW);
	if (high)
		stop_and_resume(t, UICC_CLOCK_HIGH);
	if (!low && !high) {
		step(t, "b");
		give_up(t, VERDICT_INCONCLUSIVE, "this port cannot stop the clock %s",
			atr_clock_stop_name(allowed));
	}
}

static void spare_class_a(struct test *t)
{
	if (t->survey->atr.has_classes && t->survey->atr.classes == ATR_CLASS_A)
		give_up(t, VERDICT_NOT_APPLICABLE,
			"a card of class A alone need not stop its clock");
}

PROCEDURE(clock_stop) = {
	.id = "31.122/6.3.5/1",
	.title = "Clock stop mode",
	.needs = UICC_CAN_CLOCK_STOP,
	.prepare = spare_class_a,
	.run = clock_stop,
	.caught = CAUGHT({ "atr-no-clock-stop", "a" }, { "clock-stop-hangs", "d" }),
};
