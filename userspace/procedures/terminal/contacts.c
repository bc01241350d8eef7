// SPDX-License-Identifier: GPL-2.0-or-later
/* TS 31.120 6.1.2 and 6.1.3: the order of the contacts. */
#include "codec/text.h"
#include "procedures/terminal/terminal.h"
#include "runner/contact-order.h"

#define SENSES (UICC_CAP_SENSE_VCC | UICC_CAP_SENSE_CLOCK | UICC_CAP_SENSE_IO)
#define ORDER_SIZE 64

static bool is_up(const struct uicc_contacts *contacts, enum contact contact)
{
	const bool up[CONTACTS] = {
		[CONTACT_IO] = contacts->io,
		[CONTACT_CLK] = contacts->clock != UICC_CLOCK_LOW,
		[CONTACT_RST] = contacts->rst,
		[CONTACT_VCC] = contacts->vcc_uv,
	};

	return up[contact];
}

static const struct uicc_contacts *before(const struct record *record, size_t index)
{
	return index ? &record->changes[index - 1].contacts : &record->before;
}

static bool is_at_rest(const struct uicc_contacts *contacts)
{
	return !is_up(contacts, CONTACT_VCC) && !is_up(contacts, CONTACT_IO) &&
	       !is_up(contacts, CONTACT_CLK) && !is_up(contacts, CONTACT_RST);
}

/**
 * struct order_seen - the contacts as they went up, or down
 * @text: their names, in that order
 * @moves: how many names that is
 * @place: of each contact among them, from 1; 0 if it did not move
 * @last_ns: when the last did
 * @blurred: two were too close for the port to tell their order
 */
struct order_seen {
	char text[ORDER_SIZE];
	unsigned int moves;
	unsigned int place[CONTACTS];
	uint64_t last_ns;
	bool blurred;
};

static void add_moves(const struct test *t, size_t index, bool up, struct order_seen *seen)
{
	const struct record *record = &t->stage->record;
	const struct uicc_change *change = &record->changes[index];
	const struct frame_bench bench = frame_bench_of(&t->stage->caps);

	for (size_t i = 0; i < CONTACTS; i++) {
		enum contact contact = contact_activation.contacts[i];

		if (is_up(before(record, index), contact) == up ||
		    is_up(&change->contacts, contact) != up)
			continue;
		if (seen->text[0] && !bench.exact &&
		    (double)(change->time_ns - seen->last_ns) <= bench.time_resolution_ns)
			seen->blurred = true;
		text_append(seen->text, sizeof(seen->text), "%s%s", seen->text[0] ? ", " : "",
			    contact_name(contact));
		seen->place[contact] = ++seen->moves;
		seen->last_ns = change->time_ns;
	}
}

/* Each contact moved once, and in its turn. */
static bool follows(const struct order_seen *seen, const struct contact_order *order)
{
	for (size_t i = 0; i < CONTACT_PAIRS; i++) {
		struct contact_pair pair = contact_order_pair(order, i);

		if (!seen->place[pair.first] || seen->place[pair.first] > seen->place[pair.second])
			return false;
	}
	return seen->moves == CONTACTS;
}

static void judge_order(struct test *t, const char *subject, const struct order_seen *seen,
			bool holds, const char *expected)
{
	if (seen->blurred)
		undecided(t, AC(1), "%s: the contacts moved within this port's resolution",
			  subject);
	else
		expect_of(t, subject, holds, AC(1), expected, "%s", seen->text);
}

/* From the contacts at rest until the reset that began @session. */
static void expect_activation(struct test *t, const struct card_session *session)
{
	const struct record *record = &t->stage->record;
	struct order_seen seen = {};

	for (size_t i = 0; i < record->nr_changes; i++) {
		const struct uicc_contacts *now = &record->changes[i].contacts;

		if (is_at_rest(before(record, i)))
			seen = (struct order_seen){};
		add_moves(t, i, true, &seen);
		if (record->changes[i].time_ns >= session->begin_ns && now->vcc_uv && now->rst &&
		    now->clock == UICC_CLOCK_RUNNING)
			break;
	}
	judge_order(t, "the order of activation", &seen, follows(&seen, &contact_activation),
		    contact_activation.text);
}

/* The index of the first change that takes Vcc away. */
static size_t find_power_off(const struct record *record)
{
	size_t i = 0;

	while (i < record->nr_changes &&
	       !(before(record, i)->vcc_uv && !record->changes[i].contacts.vcc_uv))
		i++;
	return i;
}

/* A clock that stands where the card forbids it to is the first step of a deactivation. */
static bool is_active(const struct test *t, const struct uicc_contacts *contacts)
{
	return contacts->vcc_uv && contacts->rst && contacts->io &&
	       (contacts->clock == UICC_CLOCK_RUNNING || t->stage->card.atr.clock_stop);
}

/* The first one in the record. */
static void expect_deactivation(struct test *t)
{
	const struct record *record = &t->stage->record;
	size_t last = find_power_off(record), first = last;
	struct order_seen seen = {};
	const struct contact_order *order;
	bool clocked = false;

	if (!require(t, "the terminal", last < record->nr_changes, NO_CR, "a deactivation", "none"))
		return;
	while (first && !is_active(t, before(record, first)))
		first--;
	for (size_t i = first; i <= last; i++) {
		clocked |= before(record, i)->clock == UICC_CLOCK_RUNNING;
		add_moves(t, i, false, &seen);
	}
	order = contact_deactivation(clocked);
	/* With the clock stopped, some contacts may have been down before. */
	judge_order(t, "the order of deactivation", &seen,
		    clocked ? follows(&seen, order) : is_at_rest(&record->changes[last].contacts),
		    order->text);
}

static const char *step_of(const struct test *t, const char *for_3v, const char *for_1v8)
{
	return t->stage->technology == TECHNOLOGY_3V ? for_3v : for_1v8;
}

/* Returns the first session at the higher class. */
static const struct card_session *cause_switch(struct test *t)
{
	const struct record *record = &t->stage->record;

	switch_on(t, atr_of_class(higher_class(t)));
	await_start_up(t, NO_CR);
	for (size_t i = 1; running(t) && i < record->nr_sessions; i++)
		if (class_of(record->sessions[i].vcc_uv) == higher_class(t) &&
		    class_of(record->sessions[0].vcc_uv) == lower_class(t))
			return &record->sessions[i];
	give_up(t, VERDICT_INCONCLUSIVE, "a card of %s alone did not make the terminal switch",
		class_name(higher_class(t)));
	return NULL;
}

static void expect_class(struct test *t, const struct card_session *session, unsigned int wanted)
{
	unsigned int applied = class_of(session->vcc_uv);

	expect_of(t, "the supply", applied == wanted, AC(1), class_name(wanted), "%s",
		  class_name(applied));
}

static void power_on(struct test *t)
{
	const struct record *record = &t->stage->record;
	const struct card_session *switched;

	step(t, step_of(t, "a-1", "b-1"));
	power_up(t, ATR_T0);
	if (!running(t))
		return;
	expect_class(t, &record->sessions[0], lower_class(t));
	expect_activation(t, &record->sessions[0]);

	step(t, step_of(t, "a-2", "b-2"));
	switched = cause_switch(t);
	if (switched)
		expect_activation(t, switched);
}

PROCEDURE(power_on) = {
	TERMINAL_ROW("6.1.2", "Phase during power on", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = SENSES,
	.technologies = TECHNOLOGY_EITHER,
	.run = power_on,
	.caught = CAUGHT(BY("io-before-vcc", "a-1"), BY("clock-before-io", "a-1"),
			 BY("starts-at-higher-class", "a-1")),
};

static void power_off(struct test *t)
{
	step(t, step_of(t, "a-1", "b-1"));
	power_up(t, ATR_T0_WITH("C7"));
	clear_record(t);
	switch_off(t);
	expect_deactivation(t);

	step(t, step_of(t, "a-2", "b-2"));
	cause_switch(t);
	expect_deactivation(t);
}

PROCEDURE(power_off) = {
	TERMINAL_ROW("6.1.3", "Phase during power off", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = SENSES,
	.technologies = TECHNOLOGY_EITHER,
	.run = power_off,
	.caught = CAUGHT(BY("vcc-off-first", "a-1"), BY("io-low-first", "a-2"),
			 BY("clock-off-first", "a-2")),
};
