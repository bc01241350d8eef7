// SPDX-License-Identifier: GPL-2.0-or-later
/* T=1, block by block, after TS 31.120 clause 8.3 and ISO/IEC 7816-3 annex A. */
#include <errno.h>
#include <stdio.h>

#include "stack-bench.h"

#define ATR_IFSC_4 "3B 80 81 11 04 14"
#define STATUS "80 F2 00 0C"
#define I0 "00 00 04 " STATUS " L"
#define I1 "00 40 04 " STATUS " L"
#define OK0 "00 00 02 90 00 L"
#define OK1 "00 40 02 90 00 L"
#define RESYNCH "00 C0 00 L"

/* Afterwards both sequence numbers are 1, and the protocol has started. */
static void warm_up(void)
{
	bench_reset(ATR_T1);
	SCRIPT(I0 " > " OK0);
	bench_apdu(STATUS);
}

START_TEST(chains_go_both_ways)
{
	bench_reset(ATR_IFSC_4);
	bench.transfers = 0;
	SCRIPT("00 20 04 00 A4 00 04 L > 00 90 00 L", "00 40 04 02 3F 00 00 L > 00 20 02 11 22 L",
	       "00 90 00 L > 00 60 01 90 L", "00 80 00 L > 00 00 01 00 L", I0 " > " OK1);
	bench_apdu("00 A4 00 04 02 3F 00 00");
	bench_expect_response("11 22", 0x9000);
	ck_assert_uint_eq(bench.reply->tally.retransmissions, 0);
	ck_assert_uint_eq(bench.transfers, 4);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
}

START_TEST(requests_are_answered)
{
	bench_reset(ATR_T1);
	SCRIPT(I0 " > 00 C1 01 10 L", "00 E1 01 10 L > 00 C3 01 03 L", "00 E3 01 03 L > " OK0);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
	ck_assert_uint_eq(bench.link->ifsc, 16);
	ck_assert_uint_eq(bench.io.first_timeout_ns / bench.link->wait_ns, 3);
}

static const struct {
	const char *answer;
	const char *r_block;
} invalid[] = {
	{ "00 40 02 90 00 L !parity", "00 91 00 L" },
	{ "00 40 02 90 00 00", "00 91 00 L" },
	{ "01 40 02 90 00 L", "00 92 00 L" },
	{ OK0, "00 92 00 L" },
	{ "00 90 02 90 00 L", "00 92 00 L" },
	{ "00 80 00 L", "00 92 00 L" },
	{ "00 40 FF 90 00 L !timeout", "00 92 00 L" },
	{ "00 E3 01 02 L", "00 92 00 L" },
	{ "00 C2 00 L", "00 92 00 L" },
	{ RESYNCH, "00 92 00 L" },
	{ "00 C1 01 FF L", "00 92 00 L" },
	{ "00 40 21 000000000000000000000000000000000000000000000000000000000000009000 L",
	  "00 92 00 L" },
	{ "!mute", "00 92 00 L" },
};

START_TEST(invalid_block_is_asked_for_again_and_counted)
{
	char first[200], second[200];

	warm_up();
	snprintf(first, sizeof(first), I1 " > %s", invalid[_i].answer);
	snprintf(second, sizeof(second), "%s > " OK1, invalid[_i].r_block);
	bench_script((const char *const[]){ first, second, NULL });
	bench_apdu(STATUS);
	bench.script = NULL;
	bench_expect_response("", 0x9000);
	ck_assert_uint_eq(bench.reply->tally.retransmissions, 1);
}

START_TEST(disputed_block_is_sent_again)
{
	warm_up();
	SCRIPT(I1 " > 00 91 00 00", "00 91 00 L > 00 91 00 L", I1 " > " OK1);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
}

START_TEST(block_that_the_card_began_to_answer_is_not_sent_again)
{
	warm_up();
	SCRIPT(I1 " > 00 40 02 90 00 00", "00 91 00 L > 00 91 00 L", "00 91 00 L > 00 81 00 L",
	       "00 91 00 L > " OK1);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
}

START_TEST(card_aborts_our_chain)
{
	bench_reset(ATR_IFSC_4);
	SCRIPT("00 20 04 00 D6 00 00 L > 00 90 00 L", "00 60 04 04 01 02 03 L > 00 C2 00 C2",
	       "00 E2 00 E2 > 00 80 00 L", I0 " > " OK0);
	bench_apdu("00 D6 00 00 04 01 02 03 04");
	bench_expect(UICC_ABORTED);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
}

START_TEST(card_aborts_its_own_chain_and_restarts)
{
	bench_reset(ATR_T1);
	SCRIPT(I0 " > 00 20 01 11 L", "00 90 00 L > 00 C2 00 C2",
	       "00 E2 00 E2 > 00 40 03 22 90 00 L");
	bench_apdu(STATUS);
	bench_expect_response("22", 0x9000);
}

#define UNTIL_RESYNCH                                                                    \
	I1 " > !mute", "00 92 00 L > !mute", "00 92 00 L > !mute", "00 92 00 L > !mute", \
		RESYNCH " > 00 81 00 L", RESYNCH " > 00 E0 00 L"

START_TEST(tester_never_sends_a_command_twice)
{
	warm_up();
	SCRIPT(UNTIL_RESYNCH, I0 " > " OK0);
	bench_apdu(STATUS);
	bench_expect(UICC_MUTE);
	ck_assert_uint_eq(bench.reply->tally.resynchs, 2);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
}

START_TEST(terminal_sends_it_again_and_says_so)
{
	warm_up();
	uicc_session_set_mode(bench.session, UICC_MODE_TERMINAL);
	SCRIPT(UNTIL_RESYNCH, I0 " > " OK0);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
	ck_assert_uint_eq(bench.reply->tally.resends, 1);
}

START_TEST(one_budget_covers_all_errors_then_resynch_then_reset)
{
	warm_up();
	SCRIPT(I1 " > 00 92 00 L", I1 " > " OK0, "00 92 00 L > 00 92 00 L", I1 " > " OK0,
	       RESYNCH " > 00 92 00 L", RESYNCH " > " OK0, RESYNCH " > !mute", "> " ATR_T1);
	bench_apdu(STATUS);
	bench_expect(UICC_VIOLATION);
	ck_assert_str_eq(bench.contacts, "Crr");
	ck_assert_uint_eq(bench.reply->tally.resets, 1);
}

START_TEST(silence_from_the_start_resets_without_resynch)
{
	bench_reset(ATR_T1);
	SCRIPT("00 C1 01 FE L > !mute", "00 C1 01 FE L > !mute", "00 C1 01 FE L > !mute",
	       "00 C1 01 FE L > !mute", "> !mute");
	ck_assert_int_eq(uicc_session_set_ifsd(bench.session, 254), 0);
	bench_expect(UICC_MUTE);
	ck_assert_str_eq(bench.contacts, "Crr-");
}

START_TEST(resynch_restores_the_initial_state)
{
	warm_up();
	SCRIPT("00 C1 01 FE L > 00 E1 01 20 L", "00 C1 01 FE L > 00 E1 01 FE L",
	       RESYNCH " > 00 E0 00 L");
	ck_assert_int_eq(uicc_session_set_ifsd(bench.session, 255), -EINVAL);
	ck_assert_int_eq(uicc_session_set_ifsd(bench.session, 254), 0);
	ck_assert_uint_eq(bench.link->ifsd, 254);
	ck_assert_int_eq(uicc_session_resynch(bench.session), 0);
	bench_expect(UICC_OK);
	ck_assert_uint_eq(bench.link->ifsd, 32);
	ck_assert_uint_eq(bench.link->send_seq + bench.link->receive_seq, 0);
}

START_TEST(apdus_follow_raw_blocks)
{
	bench_reset(ATR_T1);
	SCRIPT("00 00 04 " STATUS " 00 > 00 81 00 L", I0 " > 00 C3 01 01 L",
	       "00 E3 01 01 L > 00 20 01 11 L", "00 80 00 L > 00 20 01 11 L", "00 90 00 L > " OK1,
	       I1 " > 00 20 01 11 L", "00 90 00 L > " OK1, I0 " > " OK0);
	bench_block("00 00 04 " STATUS " 00");
	ck_assert_uint_eq(bench.reply->data[1], 0x81);
	ck_assert_uint_eq(bench.link->send_seq, 0);
	bench_block(I0);
	bench_block("00 80 00 L");
	ck_assert_int_eq(uicc_session_finish_command(bench.session), 0);
	bench_expect_response("11", 0x9000);
	bench_block(I1);
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
}

START_TEST(removal_and_overrun_are_not_retried)
{
	warm_up();
	SCRIPT(I1 " > !overrun");
	bench_apdu(STATUS);
	bench_expect(UICC_OVERRUN);
	warm_up();
	SCRIPT(I1 " > !removed");
	bench_apdu(STATUS);
	bench_expect(UICC_REMOVED);
}

START_TEST(a_card_may_refuse_a_block_in_which_the_bench_exceeded_cwt)
{
	warm_up();
	bench.char_ns = bench.link->char_wait_ns;
	SCRIPT(I1 " > 00 92 00 L", I1 " > " OK1);
	bench_apdu(STATUS);
	ck_assert_uint_eq(bench.reply->tally.retransmissions, 1);

	bench.char_ns *= 2;
	SCRIPT(I0 " > " OK0, I1 " > 00 92 00 L");
	bench_apdu(STATUS);
	bench_expect_response("", 0x9000);
	bench_apdu(STATUS);
	bench_expect(UICC_OVERRUN);
}

START_TEST(response_needs_a_status_word)
{
	bench_reset(ATR_T1);
	SCRIPT(I0 " > 00 00 01 90 L");
	bench_apdu(STATUS);
	bench_expect(UICC_VIOLATION);
}

UNIT_SUITE(stack_t1)
{
	bench_add_fixture(tc);
	tcase_add_loop_test(tc, invalid_block_is_asked_for_again_and_counted, 0,
			    ARRAY_SIZE(invalid));
	tcase_add_test(tc, chains_go_both_ways);
	tcase_add_test(tc, requests_are_answered);
	tcase_add_test(tc, disputed_block_is_sent_again);
	tcase_add_test(tc, block_that_the_card_began_to_answer_is_not_sent_again);
	tcase_add_test(tc, card_aborts_our_chain);
	tcase_add_test(tc, card_aborts_its_own_chain_and_restarts);
	tcase_add_test(tc, tester_never_sends_a_command_twice);
	tcase_add_test(tc, terminal_sends_it_again_and_says_so);
	tcase_add_test(tc, one_budget_covers_all_errors_then_resynch_then_reset);
	tcase_add_test(tc, silence_from_the_start_resets_without_resynch);
	tcase_add_test(tc, resynch_restores_the_initial_state);
	tcase_add_test(tc, apdus_follow_raw_blocks);
	tcase_add_test(tc, removal_and_overrun_are_not_retried);
	tcase_add_test(tc, a_card_may_refuse_a_block_in_which_the_bench_exceeded_cwt);
	tcase_add_test(tc, response_needs_a_status_word);
}
