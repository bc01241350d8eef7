// SPDX-License-Identifier: GPL-2.0-or-later
/* TS 31.120 6.1.4: recognition of the card's type, and voltage switching. */
#include "procedures/terminal/terminal.h"
#include "runner/contact-order.h"

#define ATR_3V_CARD ATR_T0_WITH("03")
#define ATR_1V8_CARD ATR_T0_WITH("06")
/* No class is stated, and TCK should be 01. */
#define ATR_CORRUPT "3B 80 80 01 00"

#define MONITOR_NS SECONDS(60)
#define CORRUPT_ATR_TRIES 3

static bool is_reset(const struct stage *s)
{
	return s->record.nr_sessions;
}

static void expect_first_class(struct test *t, const char *atr, uint64_t criteria)
{
	unsigned int applied;

	switch_on(t, atr);
	if (!await_due(t, is_reset, "an activation", NO_CR))
		return;
	applied = class_of(t->stage->record.sessions[0].vcc_uv);
	require(t, "the first activation", applied == lower_class(t), criteria,
		class_name(lower_class(t)), "%s", class_name(applied));
}

/* What is wrong with the way to session @index, on a card of @classes; or NULL. */
static const char *misstep(const struct record *record, size_t index, unsigned int classes)
{
	const struct card_session *session = &record->sessions[index];
	unsigned int applied = class_of(session->vcc_uv);

	if (session->other_vcc_uv)
		return "a change of class during a session";
	if (!(applied & classes) && (index || session->commands))
		return session->commands ? "commands at a class that the card lacks" :
					   "a class that the card lacks";
	if (!index || applied == class_of(session[-1].vcc_uv))
		return NULL;
	if (!session->cold)
		return "a change of class without deactivation";
	for (size_t i = 0; i < index; i++)
		if (record->sessions[i].commands)
			return "a change of class after commands";
	return NULL;
}

/* The four procedures differ only in the card, and in the classes that it shares. */
static void recognise(struct test *t, const char *atr, unsigned int shared, const char *expected)
{
	const struct record *record = &t->stage->record;
	const char *wrong = NULL;

	step(t, "1");
	expect_first_class(t, atr, AC(1));

	step(t, "2");
	await_start_up(t, AC(2));
	serve_for(t, MONITOR_NS);
	require(t, "the card session", t->stage->in_session, AC(2), "one that lasts a minute", "%s",
		t->stage->in_session ? "that" : "its end");
	switch_off(t);
	for (size_t i = 0; i < record->nr_sessions && !wrong; i++)
		wrong = misstep(record, i, shared);
	require(t, "the supply over one minute", !wrong, AC(2), expected, "%s", wrong ?: "that");
}

static void terminal_3v_card_3v(struct test *t)
{
	recognise(t, ATR_3V_CARD, UICC_CLASS_A | UICC_CLASS_B,
		  "3 V, or 5 V straight after the ATR");
}

PROCEDURE(terminal_3v_card_3v) = {
	TERMINAL_ROW("6.1.4.1", "3 V terminal, 3 V card", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_VCC,
	.technologies = TECHNOLOGY_3V,
	.run = terminal_3v_card_3v,
	.caught = CAUGHT(BY("starts-at-higher-class", "1"), BY("raises-class-late", "2"),
			 BY("powers-idle-card-down", "2")),
};

static void terminal_3v_card_1v8(struct test *t)
{
	recognise(t, ATR_1V8_CARD, UICC_CLASS_B, "3 V throughout");
}

PROCEDURE(terminal_3v_card_1v8) = {
	TERMINAL_ROW("6.1.4.2", "3 V terminal, 1.8 V card", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_VCC,
	.technologies = TECHNOLOGY_3V,
	.run = terminal_3v_card_1v8,
	.caught = CAUGHT(BY("starts-at-higher-class", "1"), BY("raises-class-late", "2"),
			 BY("powers-idle-card-down", "2")),
};

/* The procedure names the ATR of a 3 V card, against its title and its initial condition. */
static void terminal_1v8_card_1v8(struct test *t)
{
	recognise(t, ATR_1V8_CARD, UICC_CLASS_B | UICC_CLASS_C,
		  "1.8 V, or 3 V straight after the ATR");
}

PROCEDURE(terminal_1v8_card_1v8) = {
	TERMINAL_ROW("6.1.4.3", "1.8 V terminal, 1.8 V card", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_VCC,
	.technologies = TECHNOLOGY_1V8,
	.run = terminal_1v8_card_1v8,
	.caught = CAUGHT(BY("starts-at-higher-class", "1"), BY("raises-class-late", "2"),
			 BY("powers-idle-card-down", "2")),
};

static void terminal_1v8_card_3v(struct test *t)
{
	recognise(t, ATR_3V_CARD, UICC_CLASS_B, "3 V straight after the ATR");
}

PROCEDURE(terminal_1v8_card_3v) = {
	TERMINAL_ROW("6.1.4.4", "1.8 V terminal, 3 V card", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_VCC,
	.technologies = TECHNOLOGY_1V8,
	.run = terminal_1v8_card_3v,
	.caught = CAUGHT(BY("starts-at-higher-class", "1"), BY("one-class-only", "2"),
			 BY("raises-class-late", "2"), BY("powers-idle-card-down", "2")),
};

/* The terminal cannot start, so how its action ends does not matter. */
static void watch_attempts(struct test *t, const char *atr)
{
	switch_on(t, atr);
	await_due(t, is_reset, "an activation", NO_CR);
	await_action(t);
	serve_for(t, REACTION_NS);
}

static void corrupted_atr(struct test *t)
{
	const struct record *record = &t->stage->record;
	unsigned int tries = 0, commands = 0;

	step(t, "1");
	watch_attempts(t, ATR_CORRUPT);
	for (size_t i = 0; i < record->nr_sessions; i++) {
		const struct card_session *session = &record->sessions[i];

		commands += session->commands;
		if (tries == i && session->powered_off &&
		    class_of(session->vcc_uv) == class_of(record->sessions[0].vcc_uv))
			tries++;
	}
	require(t, "after a corrupt ATR", !commands, AC(1), "no command", "%u", commands);
	require(t, "activations at the first class, each ended by deactivation",
		tries >= CORRUPT_ATR_TRIES, AC(1), "3 or more", "%u", tries);
}

PROCEDURE(corrupted_atr) = {
	TERMINAL_ROW("6.1.4.5", "Corrupted ATR", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_VCC,
	.run = corrupted_atr,
	.caught = CAUGHT(BY("corrupt-atr-as-silence", "1")),
};

static void no_atr(struct test *t)
{
	const struct measurement wait = { "cycles", .min = LATEST_ATR_CYCLES, .max = INFINITY };
	const struct record *record = &t->stage->record;
	const struct card_session *first;
	unsigned int next;

	step(t, "1");
	watch_attempts(t, "");
	if (!running(t))
		return;
	first = &record->sessions[0];
	next = class_of(first->vcc_uv) >> 1;
	if (!require(t, "the first activation", next, NO_CR, "a class below the highest", "5 V") ||
	    !require(t, "after no ATR", first->powered_off, AC(1), "deactivation", "%s",
		     first->powered_off ? "deactivation" : "none"))
		return;
	expect_interval(t, "the wait for the ATR", (double)(first->end_ns - first->begin_ns),
			1e9 / first->clock_hz, wait, AC(1));
	require(t, "the next activation",
		record->nr_sessions > 1 && class_of(first[1].vcc_uv) == next, AC(1),
		class_name(next), "%s",
		record->nr_sessions > 1 ? class_name(class_of(first[1].vcc_uv)) : "none");
}

PROCEDURE(no_atr) = {
	TERMINAL_ROW("6.1.4.6", "No ATR", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_VCC | UICC_CAP_SENSE_CLOCK,
	.run = no_atr,
	.caught = CAUGHT(BY("atr-wait-short", "1"), BY("one-class-only", "1")),
};
