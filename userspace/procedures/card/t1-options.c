// SPDX-License-Identifier: GPL-2.0-or-later
/* The timing and the options of T=1: TS 31.122 6.4.2.3.1. */
#include "procedures/card/t1.h"

#define MAX_CWI 5

static void information_field_size(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim(t);
	step(t, "c");
	select_file(t, EF_LONG_RECORDS);
	step(t, "d");
	verify(t, PIN);
	step(t, "e");
	read_long_record(t, T1_DEFAULT_IFS, CR(3) | CR(4));

	step(t, "f");
	reset(t);
	step(t, "g");
	s_request(t, T1_S_IFS, "FF");
	expect_rejection(t, T1_R_OTHER_ERROR, CR(5));

	step(t, "h");
	reset(t);
	step(t, "i");
	adjust_ifsd(t, T1_MAX_INF, NO_CR);
	step(t, "j");
	select_usim(t);
	step(t, "k");
	select_file(t, EF_LONG_RECORDS);
	step(t, "l");
	verify(t, PIN);
	step(t, "m");
	read_long_record(t, T1_MAX_INF, CR(5));
}

PROCEDURE(information_field_size) = {
	.id = "31.122/6.4.2.3.1.1/1",
	.title = "T=1: information field size",
	.protocols = T1_ONLY,
	.needs = NEEDS_BLOCKS,
	.secrets = { [PIN] = GUARD_VERIFY },
	.files = FILES({ EF_LONG_RECORDS, READS | KNOWN }),
	.run = information_field_size,
	.caught = CAUGHT({ "t1-record-unchained", "e" }, { "t1-ifs-255", "g" }),
	.untested = CR(1) | CR(2),
};

/* Reset, and return that interface byte for T=1. Without it, the procedure does not apply. */
static int t1_byte_of_atr(struct test *t, enum atr_letter letter, const char *name)
{
	int byte;

	reset(t);
	byte = atr_protocol_byte(session_atr(t->session), letter, UICC_T1);
	if (byte < 0)
		give_up(t, VERDICT_NOT_APPLICABLE, "the ATR has no %s for T=1", name);
	return byte;
}

static void character_waiting_integer(struct test *t)
{
	int cwi;

	step(t, "a");
	cwi = t1_byte_of_atr(t, ATR_TB, "TB") & 0x0F;
	expect_that(t, cwi <= MAX_CWI, CR(1), "a CWI from 0 to 5", "%d", cwi);
}

PROCEDURE(character_waiting_integer) = {
	.id = "31.122/6.4.2.3.1.2/1",
	.title = "T=1: character waiting integer",
	.protocols = T1_ONLY,
	.run = character_waiting_integer,
	.caught = CAUGHT({ "atr-cwi-6", "a" }),
};

static void character_waiting_time(struct test *t)
{
	struct frame_rule cwt;

	step(t, "a");
	reset(t);

	step(t, "b");
	cwt = frame_rule_cwt(session_atr(t->session)->cwi);
	/* Waiting for longer than the card may take gives a figure for one that is late. */
	tweak(t, .char_timeout_ns = MAX(t->link->wait_ns, 2 * t->link->char_wait_ns));
	select_usim(t);
	expect_timing(t, &cwt, CR(1));
}

PROCEDURE(character_waiting_time) = {
	.id = "31.122/6.4.2.3.1.3/1",
	.title = "T=1: character waiting time",
	.protocols = T1_ONLY,
	.needs = UICC_CAN_BLOCKS | NEEDS_TIMING,
	.run = character_waiting_time,
	.caught = CAUGHT({ "t1-characters-slow", "b" }),
};

static unsigned int granted_wtx(const struct uicc_exchange *exchange)
{
	bool grants = exchange->tx_len > T1_PROLOGUE_LEN &&
		      exchange->tx[1] == T1_PCB_S_RESPONSE(T1_S_WTX);

	return grants ? exchange->tx[T1_PROLOGUE_LEN] : 1;
}

static void expect_within_bwt(struct test *t, uint64_t requirements)
{
	const struct uicc_reply *reply = uicc_session_get_reply(t->session);
	struct frame_worst worst = {};

	for (size_t i = 0; running(t) && i < reply->num_exchanges; i++) {
		const struct uicc_exchange *x = reply->exchanges[i];
		struct frame_rule bwt = frame_rule_bwt(session_atr(t->session)->bwi, granted_wtx(x),
						       x->f, x->d);

		if (x->layer == UICC_LAYER_BLOCK)
			measure_exchange(t, x, &bwt, &worst);
	}
	expect_worst(t, "block waiting time", &worst, requirements);
}

static void block_guard_time(struct test *t)
{
	struct uicc_char before;

	step(t, "a");
	reset(t);

	step(t, "b");
	tweak(t, .first_timeout_ns = 2 * t->link->wait_ns, .flags = UICC_TWEAK_FIRST_ONLY);
	select_usim(t);
	untweak(t);
	before = last_frame(t);
	expect_within_bwt(t, CR(1));
	expect_timing(t, &frame_rule_bgt, CR(1));
	/* A block that came too late to be measured was asked for again. */
	expect_understood(t, CR(1));

	step(t, "c");
	select_by(t, BY_AID, TERMINATE_USIM, usim_aid(t), ADF_USIM);
	describe(t, "termination");
	confirm_least_turnaround(t, &before);
	expect_ok(t, CR(1));
	expect_understood(t, CR(1));
}

PROCEDURE(block_guard_time) = {
	.id = "31.122/6.4.2.3.1.4/1",
	.title = "T=1: block guard time",
	.protocols = T1_ONLY,
	.needs = UICC_CAN_BLOCKS | NEEDS_TIMING,
	.run = block_guard_time,
	.caught = CAUGHT({ "t1-answers-early", "b" }, { "t1-answers-late", "b" },
			 { "t1-slow-listener", "c" }),
};

static void error_detection_code(struct test *t)
{
	int tc;

	step(t, "a");
	tc = t1_byte_of_atr(t, ATR_TC, "TC");
	expect_that(t, tc == 0, CR(1), "TC = 00 for T=1", "%02X", tc);
}

PROCEDURE(error_detection_code) = {
	.id = "31.122/6.4.2.3.1.6/1",
	.title = "T=1: error detection code",
	.protocols = T1_ONLY,
	.run = error_detection_code,
	.caught = CAUGHT({ "atr-crc", "a" }),
};
