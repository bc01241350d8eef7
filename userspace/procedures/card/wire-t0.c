// SPDX-License-Identifier: GPL-2.0-or-later
/* The timing and the error handling of T=0: TS 31.122 6.3.7 and 6.4.2.2. */
#include "codec/timing.h"
#include "procedures/card/wire.h"

#define CHARACTER_ETU 12

static const struct uicc_tweaks refuse_each = { .faults.reject = UICC_EACH_ONCE };

/* The text gives our error signals a step of their own, within the exchange of the one before. */
static void step_of_repetitions(struct test *t, const char *name)
{
	step_within(t, name);
	test_log(t, "the response, with each character refused once", NULL, RESPONSE_TEXT(t), NULL);
}

static void expect_repeated_atr(struct test *t, uint64_t requirements)
{
	expect_each_repeated(t, requirements);
	expect_atr(t, requirements);
}

static void errors_at(struct test *t, struct speed speed)
{
	step(t, "a");
	cold_reset(t, &refuse_each);
	step_of_repetitions(t, "b");
	expect_repeated_atr(t, CR(1));
	step(t, "c");
	if (!select_speed(t, speed, NO_CR))
		return;

	step(t, "d");
	tweak(t, .faults = { .parity = UICC_EACH_ONCE, .reject = UICC_EACH_ONCE });
	select_file(t, MF);
	untweak(t);
	expect_each_signalled(t, CR(1));

	step_of_repetitions(t, "e");
	expect_each_repeated(t, CR(1));
	expect_fcp_of(t, MF, CR(1));
}

static void error_handling(struct test *t)
{
	at_each_speed(t, errors_at);
}

PROCEDURE(error_handling) = {
	.id = "31.122/6.3.7/1",
	.title = "Error handling",
	.protocols = T0_ONLY,
	.needs = UICC_CAN_COLD_RESET | UICC_CAN_CHARS | UICC_CAN_PPS,
	.port_needs = UICC_CAP_BAD_PARITY | UICC_CAP_REJECT_ALL,
	.run = error_handling,
	.caught = CAUGHT({ "no-repetition", "b" }, { "parity-unchecked", "d" },
			 { "no-repetition-when-fast", "e" }),
};

static void expect_t0_timing(struct test *t, struct speed speed)
{
	const struct atr *atr = session_atr(t->session);
	struct frame_rule spacing = frame_rule_guard(CHARACTER_ETU);
	struct frame_rule waiting = frame_rule_wt(atr->wi, atr->f ?: TIMING_DEFAULT_F, speed.f,
						  speed.d);

	expect_timing(t, &waiting, CR(4));
	expect_timing(t, &spacing, CR(3));
	expect_timing(t, &frame_rule_t0_turnaround, CR(5));
}

static void timing_at(struct test *t, struct speed speed)
{
	struct uicc_char before;
	uint32_t relaxed_metu;

	step(t, "b");
	cold_reset(t, NULL);
	step(t, "c");
	if (!select_speed(t, speed, CR(1)))
		return;

	/* Only step h tries the card's turnaround. */
	relaxed_metu = 2 * 1000 * least_turnaround_etu(t);
	tweak(t, .turnaround_metu = relaxed_metu);
	step(t, "d");
	select_usim(t);
	/* The text cites CR2 in step g, but a protocol that has not started shows here. */
	expect_ok(t, CR(2));
	step(t, "e");
	verify(t, PIN);
	step(t, "f");
	select_file(t, EF_FPLMN);

	step(t, "g");
	/* Waiting for longer than the card may take gives a figure for one that is late. */
	tweak(t, .turnaround_metu = relaxed_metu, .first_timeout_ns = 2 * t->link->wait_ns,
	      .char_timeout_ns = 2 * t->link->wait_ns);
	read_binary(t, 0, FPLMN_LEN);
	untweak(t);
	before = last_frame(t);
	expect_t0_timing(t, speed);
	expect_data(t, FPLMN_DATA, CR(2));

	step(t, "h");
	select_file(t, EF_IMSI);
	confirm_least_turnaround(t, &before);
	expect_ok(t, CR(5));
	expect_understood(t, CR(5));
}

static void errors_and_repetition(struct test *t)
{
	static const struct frame_rule detection = { "detection of the error", FRAME_SIGNAL_START,
						     -INFINITY, 11.2 };
	struct frame_worst start, length, detected;

	step(t, "i");
	cold_reset(t, &refuse_each);
	step_of_repetitions(t, "j");
	expect_repeated_atr(t, CR(11));
	step(t, "k");
	select_speed(t, fastest_speed(t), NO_CR);
	step(t, "l");
	select_usim(t);
	step(t, "m");
	verify(t, PIN);
	step(t, "n");
	select_file(t, EF_FPLMN);

	step(t, "o");
	tweak(t, .faults.parity = UICC_EACH_ONCE);
	read_binary(t, 0, FPLMN_LEN);
	expect_each_signalled(t, CR(11));
	expect_ok(t, CR(11));
	/* The card gives its error signals here, but the text judges them in step q. */
	start = measure(t, &frame_rule_signal_start);
	length = measure(t, &frame_rule_signal_length);
	detected = measure(t, &detection);

	step(t, "p");
	set_tweaks(t, &refuse_each);
	read_binary(t, 0, FPLMN_LEN);
	step_of_repetitions(t, "q");
	expect_each_repeated(t, CR(11));
	expect_data(t, FPLMN_DATA, CR(11));
	expect_worst(t, frame_rule_signal_start.name, &start, CR(12));
	expect_worst(t, frame_rule_signal_length.name, &length, CR(12));
	expect_worst(t, detection.name, &detected, CR(13));
	expect_timing(t, &frame_rule_repetition, CR(14));
}

static void protocol_t0(struct test *t)
{
	at_each_speed(t, timing_at);
	errors_and_repetition(t);
}

PROCEDURE(protocol_t0) = {
	.id = "31.122/6.4.2.2/1",
	.title = "Transmission Protocol T = 0",
	.protocols = T0_ONLY,
	.needs = NEEDS_TIMING | UICC_CAN_PPS,
	.port_needs = UICC_CAP_BAD_PARITY | UICC_CAP_REJECT_ALL,
	.secrets = { [PIN] = GUARD_VERIFY },
	.files = FILES({ EF_FPLMN, READS | INITIAL }, { EF_IMSI }),
	.run = protocol_t0,
	.caught = CAUGHT({ "pps-defaults", "c" }, { "pps-default-rate-hangs", "d" },
			 { "t0-one-stop-bit", "g" }, { "t0-answers-late", "g" },
			 { "t0-answers-early", "g" }, { "t0-slow-listener", "h" },
			 { "no-repetition", "j" }, { "parity-unchecked", "o" },
			 { "error-signal-late", "q" }, { "error-signal-long", "q" },
			 { "repetition-early", "q" }),
	.untested = CR_RANGE(6, 10),
};
