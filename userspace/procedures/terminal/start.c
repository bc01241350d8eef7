// SPDX-License-Identifier: GPL-2.0-or-later
/* TS 31.120 7.1.1 and 7.3: the ATR, and speed enhancement. */
#include "codec/hex.h"
#include "codec/timing.h"
#include "procedures/terminal/terminal.h"

static void atr_characters(struct test *t)
{
	/* The text lists none; these cover both of its purposes. */
	static const struct {
		const char *what;
		const char *atr;
	} atrs[] = {
		{ "T=0, direct convention", ATR_T0 },
		{ "T=0, inverse convention", "3F 97 95 80 1F 07" HISTORICAL },
		{ "T=1, direct convention", ATR_T1 },
		{ "T=1, inverse convention", "3F 97 95 81 A1 25 1F 07" HISTORICAL },
		{ "T=0, T=1 and T=14, in 33 bytes",
		  "3B DF 95 00 C0 0A F1 FE 25 00 FE 01 02 03 3F 07 00" HISTORICAL
		  "67 01 02 03 04 05 06 07" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(atrs); i++) {
		round_of(t, atrs[i].what);
		step(t, "a");
		switch_on(t, atrs[i].atr);
		step(t, "b");
		await_action(t);

		step(t, "c");
		await_start_up(t, AC(1));
		make_terminal(t, ACTION_PIN);
		expect_action(t, AC(1));
		expect_works(t, AC(1));

		step(t, "d");
		switch_off(t);
		step(t, "e");
	}
}

PROCEDURE(atr_characters) = {
	TERMINAL_ROW("7.1.1", "ATR characters", NO_PROTOCOL),
	ON_THE_WIRE,
	.run = atr_characters,
	.caught = CAUGHT(BY("direct-convention-only", "c"), BY("atr-buffer-short", "c")),
};

static bool is_first_word(const struct stage *s)
{
	return s->heard.kind == HEARD_PPS || s->heard.kind == HEARD_HEADER ||
	       s->heard.kind == HEARD_GARBAGE;
}

static void expect_pps(struct test *t, uint8_t ta1, uint64_t criteria)
{
	const struct bytes request = hex("FF 10 %02X %02X", ta1, 0xFF ^ 0x10 ^ ta1);
	const struct stage *s = t->stage;

	if (await_due(t, is_first_word, "a PPS request", criteria))
		require(t, "the PPS request", bytes_equal(s->heard.bytes, request), criteria,
			HEX(request.data, request.len), "%s", heard_text(t));
	require(t, "this port", s->caps.rates[ta1 >> 4] & BIT(ta1 & 0x0F), NO_CR, "that rate",
		"a port without it");
}

static void answer_slowly(struct test *t)
{
	struct uicc_tweaks *pace = &t->stage->pace;

	/* These ATRs state no class, so the terminal may have tried another before. */
	t->stage->upset.text[0] = '\0';
	pace->turnaround_metu = within_metu(t, TIMING_INITIAL_WT_ETU);
	pace->guard_metu = pace->turnaround_metu;
	answer(t);
	*pace = (struct uicc_tweaks){};
}

static void expect_speed(struct test *t, unsigned int d, uint64_t criteria)
{
	const struct uicc_params *params = &t->stage->wire->params;
	const struct record *record = &t->stage->record;
	size_t slow = record->nr_sessions - 1;

	require(t, "the PPS response", !t->stage->upset.text[0], criteria, "the terminal to wait",
		"%s", t->stage->upset.text[0] ? t->stage->upset.text : "that");
	await_start_up(t, criteria);
	expect_works(t, criteria);
	require(t, "the rate", params->f == 512 && params->d == d, criteria,
		d == 8 ? "(512, 8)" : "(512, 16)", "(%u, %u)", params->f, params->d);
	if (running(t))
		require(t, "the session of the slow PPS response", record->sessions[slow].commands,
			criteria, "commands", "%u", record->sessions[slow].commands);
}

static void speed_enhancement(struct test *t)
{
	step(t, "a");
	switch_on(t, "3B 10 94");
	step(t, "b");
	expect_pps(t, 0x94, AC(1));
	step(t, "c");
	answer_slowly(t);
	step(t, "d");
	expect_speed(t, 8, AC(2));

	/* The text ends this request and its response in 7B, which is not their check byte. */
	step(t, "e");
	switch_on(t, "3B 10 95");
	expect_pps(t, 0x95, AC(3));
	step(t, "f");
	answer_slowly(t);
	step(t, "g");
	expect_speed(t, 16, AC(4));
}

PROCEDURE(speed_enhancement) = {
	TERMINAL_ROW("7.3", "Speed enhancement", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_CLOCK,
	.run = speed_enhancement,
	.caught = CAUGHT(BY("lacks-512-8", "b"), BY("pps-wait-short", "d"), BY("lacks-512-16", "e"),
			 BY("512-16-miscounted", "g"), BY("resets-after-pps", "d")),
};
