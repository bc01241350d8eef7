// SPDX-License-Identifier: GPL-2.0-or-later
/* APDUs and TPDUs under T=0. */
#include <errno.h>
#include <string.h>

#include "stack-bench.h"

START_TEST(each_case_takes_one_transfer_for_each_tpdu)
{
	bench_reset(ATR_T0);
	bench.transfers = 0;
	SCRIPT("00 44 00 00 00 > 90 00", "00 B0 00 00 02 > 11 22 90 00",
	       "00 D6 00 00 01 33 > 90 00", "00 A4 00 04 02 3F 00 > 61 01",
	       "00 C0 00 00 01 > 44 90 00");
	bench_apdu("00 44 00 00");
	ck_assert_uint_eq(bench.io.rx_max, 2);
	bench_apdu("00 B0 00 00 02");
	bench_expect_response("11 22", 0x9000);
	bench_apdu("00 D6 00 00 01 33");
	bench_expect_response("", 0x9000);
	bench_apdu("00 A4 00 04 02 3F 00 00");
	bench_expect_response("44", 0x9000);
	ck_assert_uint_eq(bench.transfers, 5);
}

START_TEST(get_response_loops_on_the_commands_channel)
{
	bench_reset(ATR_T0);
	SCRIPT("81 32 00 00 01 01 > 61 02", "01 C0 00 00 02 > 11 22 61 01",
	       "01 C0 00 00 01 > 33 91 0B");
	bench_apdu("81 32 00 00 01 01 00");
	bench_expect_response("11 22 33", 0x910B);
}

START_TEST(wrong_le_is_mended_once_and_never_with_data)
{
	bench_reset(ATR_T0);
	SCRIPT("00 B2 01 04 00 > 6C 01", "00 B2 01 04 01 > 11 90 00", "00 B2 01 04 00 > 6C 01",
	       "00 B2 01 04 01 > 6C 02", "80 32 00 00 01 01 > 6C 04");
	bench_apdu("00 B2 01 04 00");
	bench_expect_response("11", 0x9000);
	bench_apdu("00 B2 01 04 00");
	bench_expect_response("", 0x6C02);
	bench_apdu("80 32 00 00 01 01 00");
	bench_expect_response("", 0x6C04);
}

START_TEST(warning_in_case_4_is_returned_with_its_data)
{
	bench_reset(ATR_T0);
	SCRIPT("00 A4 00 04 02 6F 07 > 62 83", "00 C0 00 00 00 > 6C 01",
	       "00 C0 00 00 01 > 62 90 00", "00 88 00 81 01 00 > 98 62", "00 C0 00 00 00 > 69 85",
	       "00 A4 00 04 02 6F 07 > 6A 82", "00 A4 00 0C 02 6F 07 > 62 83");
	bench_apdu("00 A4 00 04 02 6F 07 00");
	bench_expect_response("62", 0x6283);
	bench_apdu("00 88 00 81 01 00 00");
	bench_expect_response("", 0x9862);
	bench_apdu("00 A4 00 04 02 6F 07 00");
	bench_expect_response("", 0x6A82);
	bench_apdu("00 A4 00 0C 02 6F 07");
	bench_expect_response("", 0x6283);
}

START_TEST(warning_does_not_hide_an_error_in_mid_response)
{
	bench_reset(ATR_T0);
	SCRIPT("00 A4 00 04 02 6F 07 > 62 83", "00 C0 00 00 00 > 62 61 01",
	       "00 C0 00 00 01 > 6F 00");
	bench_apdu("00 A4 00 04 02 6F 07 00");
	bench_expect_response("62", 0x6F00);
}

static size_t data_each_time;
static volatile sig_atomic_t interrupt;

static enum uicc_status always_more(const struct uicc_op *op, const uint8_t *tx, uint8_t *rx,
				    size_t *rx_len)
{
	*rx_len = MIN(data_each_time + 2, op->io.rx_max);
	memset(rx, 0, *rx_len);
	put_be16(0x61FF, rx + *rx_len - 2);
	interrupt = bench.transfers > 10;
	return UICC_STATUS_OK;
}

START_TEST(endless_61xx_is_bounded)
{
	bench_reset(ATR_T0);
	bench.card = always_more;
	data_each_time = _i ? 255 : 0;
	bench_apdu("00 B0 00 00 00");
	bench_expect(UICC_LIMIT);
	ck_assert_uint_eq(bench.reply->num_exchanges, _i ? 17 : UICC_EXCHANGES_MAX);
}

START_TEST(endless_61xx_is_interruptible)
{
	bench_reset(ATR_T0);
	bench.card = always_more;
	interrupt = 0;
	uicc_session_set_interrupt(bench.session, &interrupt);
	ck_assert_int_eq(uicc_session_send_apdu(bench.session, (uint8_t[]){ 0, 0xB0, 0, 0, 0 }, 5,
						NULL),
			 -EINTR);
	ck_assert_uint_eq(bench.transfers, 11);
	ck_assert(!bench.link->active);
}

START_TEST(wire_errors_end_the_command_and_deactivate)
{
	static const struct {
		const char *script[2];
		enum uicc_outcome outcome;
	} cases[] = {
		{ { "00 B0 00 00 01 > !mute" }, UICC_MUTE },
		{ { "00 B0 00 00 01 > 11 !timeout" }, UICC_MUTE },
		{ { "00 B0 00 00 01 > !parity" }, UICC_PARITY },
		{ { "00 B0 00 00 01 > !stalled" }, UICC_LIMIT },
		{ { "00 B0 00 00 01 > 90" }, UICC_VIOLATION },
		{ { "00 B0 00 00 01 > !overrun" }, UICC_OVERRUN },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		bench_reset(ATR_T0);
		bench_script(cases[i].script);
		bench_apdu("00 B0 00 00 01");
		bench_expect(cases[i].outcome);
		ck_assert_uint_eq(bench.reply->sw, 0);
		ck_assert_uint_eq(bench.link->contacts.vcc_uv, 0);
	}
}

START_TEST(port_without_error_signal_does_not_blame_the_card_for_parity)
{
	bench_reset(ATR_T0);
	bench.reader.caps.flags &= ~UICC_CAP_ERROR_SIGNAL;
	SCRIPT("00 B0 00 00 01 > !parity");
	bench_apdu("00 B0 00 00 01");
	bench_expect(UICC_OVERRUN);
	ck_assert_uint_eq(bench.link->contacts.vcc_uv, 0);
}

START_TEST(tpdu_is_not_followed_up_and_must_fit_p3)
{
	static const uint8_t select[] = { 0x00, 0xA4, 0x00, 0x04, 0x02, 0x3F, 0x00 };

	bench_reset(ATR_T0);
	SCRIPT("00 A4 00 04 02 3F 00 > 61 20");
	ck_assert_int_eq(uicc_session_send_tpdu(bench.session, select, 7, NULL), 0);
	bench_expect_response("", 0x6120);
	ck_assert_int_eq(uicc_session_send_tpdu(bench.session, select, 6, NULL), -EINVAL);
	ck_assert_int_eq(uicc_session_send_apdu(bench.session, select, 6, NULL), -EINVAL);
	ck_assert_int_eq(uicc_session_send_block(bench.session, select, 7, NULL), -EINVAL);
	ck_assert(bench.link->active);
}

START_TEST(burst_is_one_transfer)
{
	const struct uicc_tweaks at_once = { .turnaround_metu = 16000 };
	const struct uicc_frame frames[] = {
		{ (const uint8_t[]){ 0x00, 0xB0, 0x00, 0x00, 0x01 }, 5, NULL },
		{ (const uint8_t[]){ 0x00, 0x44, 0x00, 0x00 }, 4, &at_once },
	};

	bench_reset(ATR_T0);
	bench.transfers = 0;
	SCRIPT("00 B0 00 00 01 > 11 90 00", "00 44 00 00 00 > 69 82");
	ck_assert_int_eq(uicc_session_send_burst(bench.session, frames, 2), 0);
	bench_expect_response("", 0x6982);
	ck_assert_uint_eq(bench.reply->exchanges[0]->rx[0], 0x11);
	ck_assert_uint_eq(bench.io.turnaround_metu, 16000);
	ck_assert_uint_eq(bench.transfers, 1);
}

START_TEST(own_tweaks_add_to_the_standing_ones)
{
	const struct uicc_tweaks standing = { .faults.skew_metu = 200, .guard_metu = 13000 };
	const struct uicc_tweaks own = { .faults.parity = UICC_EACH_ONCE, .guard_metu = 14000 };

	ck_assert_int_eq(uicc_session_set_tweaks(bench.session, &standing), 0);
	bench_reset(ATR_T0);
	ck_assert_int_eq(bench.io.faults.skew_metu, 0);
	SCRIPT("00 44 00 00 00 > 90 00");
	ck_assert_int_eq(uicc_session_send_apdu(bench.session, (uint8_t[]){ 0, 0x44, 0, 0 }, 4,
						&own),
			 0);
	ck_assert_int_eq(bench.io.faults.skew_metu, 200);
	ck_assert_uint_eq(bench.io.faults.parity.times, 1);
	ck_assert_uint_eq(bench.io.guard_metu, 14000);
}

UNIT_SUITE(stack_t0)
{
	bench_add_fixture(tc);
	tcase_add_loop_test(tc, endless_61xx_is_bounded, 0, 2);
	tcase_add_test(tc, each_case_takes_one_transfer_for_each_tpdu);
	tcase_add_test(tc, get_response_loops_on_the_commands_channel);
	tcase_add_test(tc, wrong_le_is_mended_once_and_never_with_data);
	tcase_add_test(tc, warning_in_case_4_is_returned_with_its_data);
	tcase_add_test(tc, warning_does_not_hide_an_error_in_mid_response);
	tcase_add_test(tc, endless_61xx_is_interruptible);
	tcase_add_test(tc, wire_errors_end_the_command_and_deactivate);
	tcase_add_test(tc, port_without_error_signal_does_not_blame_the_card_for_parity);
	tcase_add_test(tc, tpdu_is_not_followed_up_and_must_fit_p3);
	tcase_add_test(tc, burst_is_one_transfer);
	tcase_add_test(tc, own_tweaks_add_to_the_standing_ones);
}
