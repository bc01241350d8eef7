// SPDX-License-Identifier: GPL-2.0-or-later
/* The session on the real engine, with the reference card. */
#include <errno.h>

#include "stack-bench.h"

static struct uicc_reader *reader;
static unsigned int open_sevens, masked_sevens;

static void open_sim(void)
{
	ck_assert_int_eq(uicc_reader_open("sim", NULL, &reader, NULL), 0);
	bench = (struct bench){ .session = uicc_session_new(reader) };
	bench.reply = uicc_session_get_reply(bench.session);
	bench.link = uicc_session_get_link(bench.session);
}

static void close_sim(void)
{
	ck_assert_uint_eq(bench.link->lost_events, 0);
	uicc_session_free(bench.session);
	uicc_reader_close(reader);
}

static void connect_as(int protocol)
{
	ck_assert_int_eq(uicc_session_connect(bench.session, protocol), 0);
	bench_expect(UICC_OK);
	ck_assert_int_eq(bench.link->protocol, protocol);
}

static void read_first_byte_of_iccid(void)
{
	bench_apdu("00 A4 08 0C 02 2F E2");
	bench_apdu("00 B0 00 00 01");
	bench_expect_response("98", 0x9000);
}

START_TEST(good_card_needs_no_mending_at_any_clock)
{
	static const struct uicc_tally clean;

	connect_as(_i);
	ck_assert_uint_eq(bench.link->d, session_atr(bench.session)->d);
	ck_assert_int_eq(uicc_session_set_mode(bench.session, UICC_MODE_TERMINAL + 1), -EINVAL);
	ck_assert_int_eq(uicc_session_set_clock(bench.session, 1000000), 0);
	ck_assert_int_eq(uicc_session_stop_clock(bench.session, UICC_CLOCK_LOW), 0);
	ck_assert_int_eq(uicc_session_wait(bench.session, 10000000000), 0);
	read_first_byte_of_iccid();
	ck_assert_mem_eq(&bench.reply->tally, &clean, sizeof(clean));
	ck_assert_uint_gt(bench.link->time_ns, 10000000000);
}

START_TEST(repetitions_are_counted)
{
	const struct uicc_tweaks both_ways = {
		.faults = { .parity = UICC_EACH_ONCE, .reject = UICC_EACH_ONCE },
	};

	ck_assert_int_eq(uicc_session_set_tweaks(bench.session, &both_ways), 0);
	connect_as(UICC_T0);
	read_first_byte_of_iccid();
	/* The header, INS, one byte of data and the status word */
	ck_assert_uint_eq(bench.reply->tally.repetitions, 5 + 1 + 1 + 2);
	ck_assert_uint_eq(bench.reply->exchanges[0]->procedure_len, 1);
	ck_assert_uint_eq(bench.reply->exchanges[0]->procedure[0], INS_READ_BINARY);
}

START_TEST(block_with_wrong_parity_is_sent_again)
{
	const struct uicc_tweaks once = {
		.faults.parity = { .first = 4, .count = 1, .times = 1 },
		.flags = UICC_TWEAK_FIRST_ONLY,
	};
	static const uint8_t status[] = { 0x80, 0xF2, 0x00, 0x0C };

	connect_as(UICC_T1);
	ck_assert_int_eq(uicc_session_send_apdu(bench.session, status, 4, &once), 0);
	bench_expect_response("", 0x9000);
	ck_assert_uint_eq(bench.reply->tally.retransmissions, 1);
}

START_TEST(apdus_follow_raw_characters)
{
	static const uint8_t header[] = { 0x80, 0xF2, 0x00, 0x0C, 0x00 };

	connect_as(UICC_T0);
	ck_assert_int_eq(uicc_session_send_chars(bench.session, header, 5, 2, NULL), 0);
	bench_expect_response("90 00", 0);
	read_first_byte_of_iccid();
}

static void count_sevens(void *context, const struct uicc_note *note)
{
	if (note->type != UICC_NOTE_EVENT || note->event->type != UICC_EVENT_CHARS)
		return;
	for (size_t i = 0; i < note->event->len / sizeof(struct uicc_char); i++) {
		const struct uicc_char *c = &note->event->chars[i];

		if (c->value == '7' && c->flags & UICC_CHAR_SECRET)
			masked_sevens++;
		else if (c->value == '7')
			open_sevens++;
	}
}

START_TEST(pin_is_marked_in_the_slots_events)
{
	connect_as(_i);
	open_sevens = 0;
	masked_sevens = 0;
	uicc_session_add_observer(bench.session, count_sevens, NULL);
	bench_apdu("00 20 00 01 08 37 37 37 37 FF FF FF FF");
	ck_assert_uint_eq(open_sevens, 0);
	ck_assert_uint_eq(masked_sevens, 4);
}

UNIT_SUITE(stack_sim)
{
	tcase_add_checked_fixture(tc, open_sim, close_sim);
	tcase_add_loop_test(tc, good_card_needs_no_mending_at_any_clock, UICC_T0, UICC_T1 + 1);
	tcase_add_test(tc, repetitions_are_counted);
	tcase_add_test(tc, block_with_wrong_parity_is_sent_again);
	tcase_add_test(tc, apdus_follow_raw_characters);
	tcase_add_loop_test(tc, pin_is_marked_in_the_slots_events, UICC_T0, UICC_T1 + 1);
}
