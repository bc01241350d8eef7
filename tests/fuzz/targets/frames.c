// SPDX-License-Identifier: GPL-2.0-or-later
/* Each input as an ATR, a PPS, a T=1 block and an APDU: as it is, and with its checks put right. */
#include "../fuzz.h"
#include "codec/apdu.h"
#include "codec/atr.h"
#include "codec/hex.h"
#include "codec/pps.h"
#include "codec/sw.h"
#include "codec/t1block.h"
#include "codec/timing.h"
#include "sim/link/answer.h"

static void check_historical(const struct atr *atr)
{
	struct atr_object objects[ATR_MAX_HISTORICAL];
	int count = atr_historical_objects(atr, objects);

	for (int i = 0; i < count; i++) {
		require(objects[i].value >= atr->historical);
		require(objects[i].value + objects[i].len <= atr->historical + atr->historical_len);
	}
}

/* The reference card rewrites the ATR of its card file. */
static void check_rewritten(const struct atr *atr)
{
	struct link_atr specific = { .len = atr->len }, t0;
	struct atr parsed;

	memcpy(specific.bytes, atr->bytes, atr->len);
	t0 = specific;
	answer_keep_t0(&t0);
	answer_make_specific(&specific, 1, 0x95);
	require(t0.len <= LINK_ATR_MAX && specific.len <= LINK_ATR_MAX);
	atr_parse(t0.bytes, t0.len, &parsed);
	require(!atr->valid || parsed.historical_len == atr->historical_len);
}

static void check_atr(const uint8_t *data, size_t len)
{
	char text[ATR_PROBLEM_COUNT * ATR_PROBLEM_SIZE];
	struct atr atr, again;

	require((atr_parse(data, len, &atr) == 0) == atr.valid);
	require(atr.len <= MIN(len, ATR_MAX_LEN) && !memcmp(atr.bytes, data, atr.len));
	require(atr.valid == !(atr.problems & (BIT(ATR_EXTRA_BYTES + 1) - 1)));
	require(!*atr_problems_text(&atr, text, sizeof(text)) == !atr.problems);
	require(atr.wi && atr.ifsc && atr.ifsc <= T1_MAX_INF && atr.bwi <= 9 && atr.cwi <= 15);
	require(*atr_classes_name(atr.classes) || !atr.classes);
	require(*atr_clock_stop_name(atr.clock_stop));
	require(timing_guard_t15_etu(atr.n, 1, atr.ta1, 372, 1) >= 11);
	check_historical(&atr);
	check_rewritten(&atr);
	if (!atr.valid)
		return;

	require(atr.len == len && atr.expected_len == len);
	require(!atr.has_tck || !t1_lrc(data + 1, len - 1));
	require(atr_parse(data, len - 1, &again) && atr_has_problem(&again, ATR_TRUNCATED));
}

static void check_pps(const uint8_t *data, size_t len)
{
	static const struct pps request = { 1, true, true, false, 0x96, 0x80 };
	uint8_t built[PPS_MAX_LEN];
	struct pps pps;

	if (!succeeds(pps_parse(data, len, &pps, &err)))
		return;
	require(pps_build(&pps, built) == len && !memcmp(built, data, len));
	require(!pps_compare(&pps, &pps, NULL));
	if (succeeds(pps_compare(&request, &pps, &err)))
		require(pps.pps1 == request.pps1 || pps.pps1 == TIMING_DEFAULT_TA1);
}

static void check_block(const uint8_t *data, size_t len, bool crc)
{
	char text[T1_DESCRIPTION_SIZE];
	uint8_t built[T1_MAX_BLOCK];
	struct t1_block block;
	enum t1_defect defect = t1_block_parse(data, len, crc, &block);

	require(*t1_block_describe(data, len, crc, text, sizeof(text)));
	require(!block.len || block.inf + block.len <= data + len);
	if (defect != T1_BAD_SIZE && defect != T1_BAD_EDC)
		require(t1_block_build(&block, crc, built) == len && !memcmp(built, data, len));
}

static void check_apdu(const uint8_t *data, size_t len)
{
	struct uicc_range secret = apdu_command_secret(data, len);
	char text[SW_DESCRIPTION_SIZE];
	uint8_t built[APDU_MAX_LEN];
	struct apdu apdu;

	require(!secret.len || secret.offset + secret.len <= len);
	apdu_format_masked(data, len, secret, text, 1 + len % sizeof(text));
	if (len >= 2) {
		secret = apdu_response_secret(data[0], data + 1, len - 1);
		require(!secret.len || secret.offset + secret.len <= len - 1);
		require(*sw_describe(get_be16(data), text, sizeof(text)));
	}
	if (!succeeds(apdu_parse(data, len, &apdu, &err)))
		return;
	require(apdu_build(&apdu, built) == (int)len && !memcmp(built, data, len));
	require(apdu_case(&apdu) == 1 + 2 * !!apdu.lc + !!apdu.le);
	require(apdu_channel(apdu_cla_on_channel(0, apdu_channel(apdu.cla))) ==
		apdu_channel(apdu.cla));
	require(*apdu_name(apdu.ins));
	require(apdu_is_known(apdu.ins) || !apdu_p3_is_le(apdu.ins, apdu.p1, apdu.p2));
}

static void check_mended(const uint8_t *data, size_t len)
{
	uint8_t *copy = copy_bytes(data, len);

	copy[len - 1] = t1_lrc(copy + 1, len - 2);
	check_atr(copy, len);
	copy[len - 1] = t1_lrc(copy, len - 1);
	check_pps(copy, len);
	if (len > 4) {
		copy[2] = (uint8_t)(len - 4);
		copy[len - 1] = t1_lrc(copy, len - 1);
		check_block(copy, len, false);
		copy[2]--;
		put_be16(t1_crc(copy, len - 2), copy + len - 2);
		check_block(copy, len, true);
	}
	free(copy);
}

static void run(const uint8_t *data, size_t len)
{
	check_atr(data, len);
	check_pps(data, len);
	check_block(data, len, false);
	check_block(data, len, true);
	check_apdu(data, len);
	if (len >= 2)
		check_mended(data, len);
}

static void seed(void)
{
	static const char *const frames[] = {
		"3B979680B180451FC78031E073FE211BCB",
		"3FF59600FF91817145FE01 00 3100 9000 00",
		"FF319680 00",
		"00 C1 01 FE 3E",
		"00 81 00 81",
		"00 60 {00A4000C023F00} 00",
		"00200001{'00000000'}",
		"00A40004{3F00}00",
		"88 DC{000102030405060708090A0B0C0D}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
		seed_hex("%s", frames[i]);
	seed_word_hex("1F C7");
	seed_word_hex("F1 FE 45 01");
}

FUZZ_TARGET("frames", 300, run, seed)
