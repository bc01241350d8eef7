// SPDX-License-Identifier: GPL-2.0-or-later
#include "codec-bytes.h"
#include "codec/atr.h"
#include "codec/t1block.h"
#include "codec/timing.h"

#define USIM_ATR "3B 97 96 80 B1 FE 45 1F C6 80 31 E0 73 FE 21 1B B4"

static struct atr atr;

static const char *problems_of(const char *hex)
{
	static char text[512];

	atr_parse(BYTES(hex), &atr);
	return atr_problems_text(&atr, text, sizeof(text));
}

START_TEST(every_parameter_is_decoded)
{
	struct atr_object objects[ATR_MAX_HISTORICAL];

	ck_assert_str_eq(problems_of(USIM_ATR), "");
	ck_assert(atr.valid && !atr.inverse && !atr.specific && atr.has_t15 && !atr.crc);
	ck_assert(atr.protocols == 3 && atr.first_protocol == 0);
	ck_assert(atr.f == 512 && atr.d == 32 && atr.fmax_hz == 5000000);
	ck_assert(atr.ifsc == 254 && atr.bwi == 4 && atr.cwi == 5);
	ck_assert_str_eq(atr_classes_name(atr.classes), "BC");
	ck_assert_int_eq(atr.clock_stop, ATR_CLOCK_STOP_ANY);
	ck_assert_int_eq(atr_historical_objects(&atr, objects), 2);
	ck_assert_uint_eq(objects[1].tag, 7);
	assert_bytes(objects[1].value, objects[1].len, "FE 21 1B");
}
END_TEST

START_TEST(defaults_are_filled_in)
{
	ck_assert_str_eq(problems_of("3F 00"), "");
	ck_assert(atr.inverse && atr.protocols == 1 && atr.f == 372 && atr.d == 1 && !atr.n);
	ck_assert(atr.wi == 10 && atr.ifsc == 32 && atr.cwi == 13 && atr.bwi == 4);
	ck_assert(atr.classes == ATR_CLASS_A && !atr.has_classes && !atr.has_tck);
}
END_TEST

START_TEST(specific_mode)
{
	ck_assert_str_eq(problems_of("3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99"), "");
	ck_assert(atr.specific && atr.specific_protocol == 1 && atr.specific_fixed);
	ck_assert(!atr.specific_implicit && atr.ifsc == 124 && atr.n == 255);
	ck_assert_str_eq(atr_classes_name(atr.classes), "AB");
}
END_TEST

START_TEST(only_the_tc_of_t1_chooses_the_crc)
{
	ck_assert_str_eq(problems_of("3B C0 01 41 01 81"), "");
	ck_assert(!atr.crc && atr.wi == 1 && atr.n == 1);
	ck_assert_str_eq(problems_of("3B 80 81 41 01 41"), "");
	ck_assert(atr.crc);
}
END_TEST

START_TEST(extra_and_missing_bytes)
{
	ck_assert_str_eq(problems_of("3B 84 80 01 01 11 20 03 36 90 00"),
			 "2 extra bytes after the end");
	ck_assert(!atr.valid && atr.len == 9);
	ck_assert_str_eq(problems_of("3B 2F 00 80 69 AF 03 07 06 68 00 00 0A 0E 83 06"),
			 "truncated: 16 of at least 18 bytes");
	ck_assert(!atr.valid && !atr.has_tck && atr.historical_len == 13);
}
END_TEST

START_TEST(the_longest_atr_has_33_bytes)
{
	ck_assert_str_eq(problems_of("3B FF 11 00 00 F0 00 00 0A F1 20 45 00 7F 01 00 00"
				     "0102030405060708090A0B0C0D0E0F FE"),
			 "");
	ck_assert_uint_eq(atr.len, 33);
	assert_contains(problems_of("3B FF 11 00 00 F0 00 00 0A F1 20 45 00 FF 01 00 00 0F"
				    "0102030405060708090A0B0C0D0E0F 71"),
			"at least 34 bytes");
}
END_TEST

START_TEST(each_problem_is_named)
{
	static const struct {
		const char *atr, *problem;
		bool valid;
	} cases[] = {
		{ "", "truncated: 0 of at least 2 bytes", false },
		{ "3A 00", "TS is 3A, not 3B or 3F", false },
		{ "3B 80 01 80", "TCK is 80 and should be 81", false },
		{ "3B 80 80 0F", "truncated: 4 of at least 5 bytes", false },
		{ "3B 10 71", "TA1 71 codes a reserved Fi", true },
		{ "3B 10 10", "TA1 10 codes a reserved Di", true },
		{ "3B 80 40 00", "WI 00 in TC2 is reserved", true },
		{ "3B 80 81 11 FF EF", "IFSC FF is reserved", true },
		{ "3B 80 81 11 00 10", "IFSC 00 is reserved", true },
		{ "3B 80 81 21 A0 80", "BWI 10 is reserved", true },
		{ "3B 80 81 41 02 42", "TC 02 for T=1 sets reserved bits", true },
		{ "3B 80 80 1F 05 1A", "class indicator 05 is reserved", true },
		{ "3B 80 0F 8F", "TD1 indicates T=15, which is no protocol", true },
		{ "3B 80 81 00 01", "the protocols are not in ascending order", true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ck_assert_str_eq(problems_of(cases[i].atr), cases[i].problem);
		ck_assert_int_eq(atr.valid, cases[i].valid);
	}
}
END_TEST

START_TEST(any_bytes_give_usable_parameters)
{
	for (int round = 0; round < 5 * PROPERTY_ROUNDS; round++) {
		struct bytes in = round % 2 ? bytes_mutate(hex_bytes(USIM_ATR)) :
					      bytes_random(0, 40);
		struct atr_object objects[ATR_MAX_HISTORICAL];
		char text[512];

		if (round % 10 == 0)
			memset(in.data, 0x81, in.len);
		atr_parse(in.data, in.len, &atr);
		assert_property(atr.len <= MIN(in.len, ATR_MAX_LEN));
		assert_property(atr.ifsc && atr.ifsc <= 254 && atr.wi && atr.bwi <= 9);
		assert_property(atr_offers(&atr, atr.first_protocol));
		assert_property(!atr.problems == !*atr_problems_text(&atr, text, sizeof(text)));
		assert_property(atr_historical_objects(&atr, objects) < ATR_MAX_HISTORICAL);
		if (!atr.valid)
			continue;
		assert_property(!atr.has_tck || !t1_lrc(in.data + 1, in.len - 1));
		atr_parse(in.data, rand_range(0, in.len - 1), &atr);
		assert_property(atr_has_problem(&atr, ATR_TRUNCATED) && atr.expected_len <= in.len);
	}
}
END_TEST

START_TEST(times)
{
	ck_assert_uint_eq(timing_cycles_to_ns(timing_wt_cycles(10, 512), 4000000), 1228800000);
	ck_assert_uint_eq(timing_cwt_etu(5), 43);
	ck_assert_uint_eq(timing_bwt_etu(4, 372, 1), 15371);
	ck_assert_uint_eq(timing_bwt_etu(4, 512, 32), 357131);
	ck_assert_uint_eq(timing_etu_to_ns(1, 372, 1, 3571200), 104167);
	ck_assert_uint_eq(timing_cycles_to_ns(5000000ULL * 86400, 5000000), 86400000000000);
	ck_assert_uint_eq(timing_etu_to_ns(1, timing_f(0x70), timing_d(0x70), 4000000), 0);
	ck_assert_uint_eq(timing_guard_etu(255, 0), 12);
	ck_assert_uint_eq(timing_guard_etu(255, 1), 11);
	ck_assert_uint_eq(timing_guard_etu(5, 1), 17);
	ck_assert_uint_eq(timing_guard_t15_etu(5, 0, 0x96, 512, 32), 17);
	ck_assert_uint_eq(timing_guard_t15_etu(5, 0, 0x96, 512, 16), 15);
	ck_assert_int_eq(timing_ta1(372, 1), 0x11);
	ck_assert_int_eq(timing_ta1(512, 64), 0x97);
	ck_assert_int_eq(timing_ta1(500, 1), -EINVAL);
}
END_TEST

UNIT_SUITE(codec_atr)
{
	tcase_add_test(tc, every_parameter_is_decoded);
	tcase_add_test(tc, defaults_are_filled_in);
	tcase_add_test(tc, specific_mode);
	tcase_add_test(tc, only_the_tc_of_t1_chooses_the_crc);
	tcase_add_test(tc, extra_and_missing_bytes);
	tcase_add_test(tc, the_longest_atr_has_33_bytes);
	tcase_add_test(tc, each_problem_is_named);
	tcase_add_test(tc, any_bytes_give_usable_parameters);
	tcase_add_test(tc, times);
}
