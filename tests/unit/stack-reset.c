// SPDX-License-Identifier: GPL-2.0-or-later
/* Class selection, resets, PPS and the contacts. */
#include <errno.h>

#include "stack-bench.h"

#define ONLY_B "3B 80 80 1F C2 DD"
#define BAD_TCK "3B 80 80 1F C6 00"
#define SPECIFIC_T1 "3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99"

static void connect_as(int protocol, enum uicc_outcome outcome)
{
	ck_assert_int_eq(uicc_session_connect(bench.session, protocol), 0);
	bench_expect(outcome);
}

START_TEST(lowest_class_comes_first_and_is_kept)
{
	SCRIPT("> " ATR_T0, "> " ATR_T0);
	connect_as(UICC_ANY_PROTOCOL, UICC_OK);
	connect_as(UICC_ANY_PROTOCOL, UICC_OK);
	ck_assert_str_eq(bench.contacts, "CrCr");
}

START_TEST(class_is_switched_when_the_atr_asks)
{
	SCRIPT("> " ONLY_B, "> " ONLY_B);
	connect_as(UICC_T0, UICC_OK);
	ck_assert_str_eq(bench.contacts, "Cr-Br");
}

START_TEST(silence_leads_to_the_next_class)
{
	SCRIPT("> !mute", "> !mute", "> !mute");
	connect_as(UICC_T0, UICC_MUTE);
	ck_assert_str_eq(bench.contacts, "Cr-Br-Ar-");
}

START_TEST(a_class_that_was_ruled_out_is_never_applied)
{
	bench_reset(ATR_T0);
	ck_assert_int_eq(uicc_session_set_supply(bench.session, UICC_CLASS_A, 0), -EPERM);
	ck_assert_int_eq(uicc_session_set_supply(bench.session, UICC_CLASS_B, 3300001), -EPERM);
	ck_assert_int_eq(uicc_session_set_supply(bench.session, UICC_CLASS_C, 1619999), -EPERM);
	SCRIPT("> !mute", "> !mute");
	ck_assert_int_eq(uicc_session_activate(bench.session), 0);
	bench_expect(UICC_MUTE);
	ck_assert_str_eq(bench.contacts, "CrCr-Br-");
}

START_TEST(exact_supply_needs_an_atr_and_lasts_until_removal)
{
	ck_assert_int_eq(uicc_session_set_supply(bench.session, UICC_CLASS_B, 0), -EPERM);
	bench_reset(ATR_T0);
	ck_assert_int_eq(uicc_session_set_supply(bench.session, UICC_CLASS_B, 3300000), 0);
	bench_reset(ATR_T0);
	SCRIPT("00 F2 00 0C 00 > !removed");
	bench_apdu("00 F2 00 0C");
	bench_expect(UICC_REMOVED);
	bench_reset(ATR_T0);
	ck_assert_str_eq(bench.contacts, "Cr-VrCr");
}

START_TEST(no_shared_class_is_not_the_cards_fault)
{
	ck_assert_int_eq(uicc_session_set_classes(bench.session, UICC_CLASS_C), 0);
	SCRIPT("> " ONLY_B);
	connect_as(UICC_T0, UICC_UNSUPPORTED);
	connect_as(UICC_T0, UICC_UNSUPPORTED);
	ck_assert(!uicc_outcome_blames_card(bench.reply->outcome));
	ck_assert_str_eq(bench.contacts, "Cr-");
}

START_TEST(corrupt_atr_is_repeated_at_the_same_class)
{
	SCRIPT("> " BAD_TCK, "> " BAD_TCK, "> " BAD_TCK, "> " BAD_TCK);
	connect_as(UICC_T0, UICC_VIOLATION);
	ck_assert_str_eq(bench.contacts, "Cr-Cr-Cr-Cr-");

	SCRIPT("> " BAD_TCK, "> " ATR_T0);
	connect_as(UICC_T0, UICC_OK);
	ck_assert_uint_eq(bench.reply->tally.resets, 1);
}

START_TEST(extra_bytes_are_reported_and_the_card_is_used)
{
	bench_reset("3B 84 80 01 01 11 20 03 36 90 00");
	ck_assert_uint_eq(session_atr(bench.session)->len, 9);
	ck_assert_uint_eq(session_atr(bench.session)->extra_len, 2);
	ck_assert(bench.link->active);
}

START_TEST(truncated_atr_is_returned)
{
	bench_reset(ATR_T0);
	SCRIPT("> 3B 2F 00 80 69 AF 03 07 06 68 00 00 0A 0E 83 06 !timeout");
	ck_assert_int_eq(uicc_session_cold_reset(bench.session, NULL), 0);
	bench_expect(UICC_MUTE);
	ck_assert_uint_eq(bench.reply->len, 16);
	ck_assert(atr_has_problem(session_atr(bench.session), ATR_TRUNCATED));
	bench_apdu("00 F2 00 0C");
	bench_expect(UICC_INACTIVE);
}

START_TEST(atr_of_33_bytes_is_accepted)
{
	bench_reset("3BFF110000F000000AF0000000F000000000 0102030405060708090A0B0C0D0E0F");
	ck_assert_uint_eq(session_atr(bench.session)->len, 33);
}

START_TEST(specific_mode_sends_no_pps)
{
	bench.reader.caps.rates[1] |= BIT(2);
	SCRIPT("> " SPECIFIC_T1, "> " SPECIFIC_T1);
	connect_as(UICC_ANY_PROTOCOL, UICC_OK);
	ck_assert_str_eq(bench.contacts, "Cr-Br");
	ck_assert_int_eq(bench.link->protocol, UICC_T1);
	ck_assert_uint_eq(bench.link->ifsc, 124);
	ck_assert_uint_eq(bench.params.d, 2);
	ck_assert_uint_eq(bench.params.flags & UICC_PARAM_REPEAT, 0);
	ck_assert_uint_eq(bench.params.guard_metu, 11000);
	ck_assert_uint_eq(bench.params.turnaround_metu, 22000);
}

START_TEST(specific_mode_beyond_the_port_is_the_benchs_limit)
{
	SCRIPT("> " SPECIFIC_T1, "> " SPECIFIC_T1);
	connect_as(UICC_ANY_PROTOCOL, UICC_UNSUPPORTED);
	bench_apdu("00 F2 00 0C");
	bench_expect(UICC_UNSUPPORTED);
}

START_TEST(changeable_specific_mode_is_left_by_a_warm_reset)
{
	SCRIPT("> 3B 90 97 10 00", "> 3B 00");
	connect_as(UICC_T0, UICC_OK);
	ck_assert_str_eq(bench.contacts, "Crr");
}

START_TEST(warm_atr_is_parsed_afresh)
{
	bench_reset("3B 40 FF");
	ck_assert_uint_eq(bench.params.guard_metu, 12000);
	ck_assert_uint_eq(bench.params.turnaround_metu, 16000);
	SCRIPT("> 3F 80 01 81");
	ck_assert_int_eq(uicc_session_warm_reset(bench.session, NULL), 0);
	ck_assert_int_eq(bench.link->protocol, UICC_T1);
	ck_assert_uint_eq(bench.params.flags, UICC_PARAM_INVERSE);
}

START_TEST(reserved_values_are_survived)
{
	SCRIPT("> 3B 90 7F 81 11 FF 80");
	connect_as(UICC_T1, UICC_OK);
	ck_assert(atr_has_problem(session_atr(bench.session), ATR_RESERVED_IFSC));
	ck_assert_uint_le(bench.link->ifsc, 254);
	ck_assert_uint_eq(bench.link->f, 372);
}

START_TEST(only_a_rate_that_the_port_has_is_asked_for)
{
	SCRIPT("> 3B 10 97", "FF 10 96 79 > FF 10 96 79", "00 F2 00 0C 00 > 90 00");
	connect_as(UICC_T0, UICC_OK);
	ck_assert_uint_eq(bench.params.f, 512);
	ck_assert_uint_eq(bench.params.d, 32);
	ck_assert_uint_eq(bench.link->wait_ns, 1228800000);
	bench_apdu("00 F2 00 0C");
	/* An etu is 4 us, and TS 31.120 8.2.1 counts two too many as too late. */
	ck_assert_uint_ge(bench.io.char_timeout_ns, 1228800000);
	ck_assert_uint_lt(bench.io.char_timeout_ns, 1228800000 + 8000);
	ck_assert_int_eq(uicc_session_pps(bench.session, UICC_T0, 512, 64, NULL), -EOPNOTSUPP);
	ck_assert_int_eq(uicc_session_pps(bench.session, UICC_T0, 512, 8, NULL), -EINVAL);
}

START_TEST(pps_without_pps1_means_the_default_rate)
{
	SCRIPT("> 3B 10 96", "FF 10 96 79 > FF 00 FF !timeout");
	connect_as(UICC_T0, UICC_OK);
	ck_assert_uint_eq(bench.params.f, 372);
	ck_assert_uint_eq(bench.params.d, 1);
}

START_TEST(failed_pps_deactivates)
{
	SCRIPT("> 3B 10 96", "FF 10 96 79 > !mute", "> 3B 10 96", "FF 10 96 79 > FF 10 95 7A");
	connect_as(UICC_T0, UICC_MUTE);
	connect_as(UICC_T0, UICC_VIOLATION);
	ck_assert_str_eq(bench.contacts, "Cr-Cr-");

	uicc_session_set_mode(bench.session, UICC_MODE_TERMINAL);
	SCRIPT("> 3B 10 96", "FF 10 96 79 > !mute", "> 3B 10 96");
	connect_as(UICC_T0, UICC_OK);
	ck_assert_uint_eq(bench.reply->tally.resets, 1);
}

START_TEST(atr_after_a_failed_pps_is_judged_afresh)
{
	uicc_session_set_mode(bench.session, UICC_MODE_TERMINAL);
	SCRIPT("> 3B 80 80 01 01", "FF 01 FE > !mute", "> " ATR_T0);
	connect_as(UICC_T1, UICC_UNSUPPORTED);

	/* In specific mode, with T=1 for good */
	SCRIPT("> 3B 10 96", "FF 10 96 79 > !mute", "> 3B 80 11 81 10");
	connect_as(UICC_T0, UICC_UNSUPPORTED);
	ck_assert_uint_eq(bench.reply->tally.resets, 1);
}

START_TEST(second_protocol_is_selected_only_if_offered)
{
	SCRIPT("> 3B 80 80 01 01", "FF 01 FE > FF 01 FE", "> " ATR_T0);
	connect_as(UICC_T1, UICC_OK);
	ck_assert_int_eq(bench.link->protocol, UICC_T1);
	connect_as(UICC_T1, UICC_UNSUPPORTED);
}

START_TEST(clock_restarts_in_the_commands_own_transfer)
{
	bench_reset(ATR_T0);
	ck_assert_int_eq(uicc_session_set_clock(bench.session, 1000000), 0);
	ck_assert_uint_eq(bench.link->wait_ns, 3571200000);
	ck_assert_int_eq(uicc_session_stop_clock(bench.session, UICC_CLOCK_LOW), 0);
	SCRIPT("00 F2 00 0C 00 > 90 00");
	bench.transfers = 0;
	bench_apdu("00 F2 00 0C");
	ck_assert_uint_eq(bench.transfers, 1);
}

UNIT_SUITE(stack_reset)
{
	bench_add_fixture(tc);
	tcase_add_test(tc, lowest_class_comes_first_and_is_kept);
	tcase_add_test(tc, class_is_switched_when_the_atr_asks);
	tcase_add_test(tc, silence_leads_to_the_next_class);
	tcase_add_test(tc, a_class_that_was_ruled_out_is_never_applied);
	tcase_add_test(tc, exact_supply_needs_an_atr_and_lasts_until_removal);
	tcase_add_test(tc, no_shared_class_is_not_the_cards_fault);
	tcase_add_test(tc, corrupt_atr_is_repeated_at_the_same_class);
	tcase_add_test(tc, extra_bytes_are_reported_and_the_card_is_used);
	tcase_add_test(tc, truncated_atr_is_returned);
	tcase_add_test(tc, atr_of_33_bytes_is_accepted);
	tcase_add_test(tc, specific_mode_sends_no_pps);
	tcase_add_test(tc, specific_mode_beyond_the_port_is_the_benchs_limit);
	tcase_add_test(tc, changeable_specific_mode_is_left_by_a_warm_reset);
	tcase_add_test(tc, warm_atr_is_parsed_afresh);
	tcase_add_test(tc, reserved_values_are_survived);
	tcase_add_test(tc, only_a_rate_that_the_port_has_is_asked_for);
	tcase_add_test(tc, pps_without_pps1_means_the_default_rate);
	tcase_add_test(tc, failed_pps_deactivates);
	tcase_add_test(tc, atr_after_a_failed_pps_is_judged_afresh);
	tcase_add_test(tc, second_protocol_is_selected_only_if_offered);
	tcase_add_test(tc, clock_restarts_in_the_commands_own_transfer);
}
