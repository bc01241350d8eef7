// SPDX-License-Identifier: GPL-2.0-or-later
/* TS 31.120 7.2: clock stop mode. */
#include "codec/timing.h"
#include "procedures/terminal/terminal.h"
#include "runner/contact-order.h"

#define BEFORE_PIN_NS SECONDS(10)

/**
 * struct stops - what the terminal did with the clock while RST was high
 * @low: how often it stopped it at the low level
 * @high: and at the high one
 * @before_stop: the shortest time from a character's guard time to a stop, in cycles
 * @after_start: the shortest from a start to its next character
 * @cycle_ns: the longest clock period that came up
 */
struct stops {
	unsigned int low;
	unsigned int high;
	double before_stop;
	double after_start;
	double cycle_ns;
};

/* Frame @next is the first after @change. */
static void add_change(struct stops *stops, const struct record *record, size_t next,
		       const struct uicc_contacts *was, const struct uicc_change *change)
{
	const struct uicc_contacts *now = &change->contacts;
	bool ran = was->clock == UICC_CLOCK_RUNNING, runs = now->clock == UICC_CLOCK_RUNNING;
	double cycle_ns;

	if (!was->rst || !now->rst || !now->vcc_uv || was->clock == now->clock)
		return;
	stops->low += now->clock == UICC_CLOCK_LOW;
	stops->high += now->clock == UICC_CLOCK_HIGH;
	if (!ran && !runs)
		return;

	cycle_ns = 1e9 / (runs ? now->clock_hz : was->clock_hz);
	stops->cycle_ns = MAX(stops->cycle_ns, cycle_ns);
	if (ran && next) {
		const struct timed_frame *last = &record->frames[next - 1];
		double ns = (double)(change->time_ns - last->ch.time_ns) -
			    CHARACTER_ETU * last->etu_ns;

		stops->before_stop = MIN(stops->before_stop, ns / cycle_ns);
	} else if (runs && next < record->nr_frames) {
		double ns = (double)(record->frames[next].ch.time_ns - change->time_ns);

		stops->after_start = MIN(stops->after_start, ns / cycle_ns);
	}
}

static struct stops find_stops(const struct record *record)
{
	struct stops stops = { .before_stop = INFINITY, .after_start = INFINITY };
	const struct uicc_contacts *was = &record->before;
	size_t next = 0;

	for (size_t i = 0; i < record->nr_changes; was = &record->changes[i++].contacts) {
		while (next < record->nr_frames &&
		       record->frames[next].ch.time_ns < record->changes[i].time_ns)
			next++;
		add_change(&stops, record, next, was, &record->changes[i]);
	}
	return stops;
}

static struct stops enter_pin_late(struct test *t)
{
	await_start_up(t, NO_CR);
	serve_for(t, BEFORE_PIN_NS);
	make_terminal(t, ACTION_PIN);
	expect_action(t, NO_CR);
	serve_for(t, SECONDS(1));
	return find_stops(&t->stage->record);
}

static void expect_cycles(struct test *t, const char *subject, double cycles, double least,
			  const struct stops *stops, uint64_t criteria)
{
	if (isfinite(cycles))
		expect_interval(t, subject, cycles * stops->cycle_ns, stops->cycle_ns,
				(struct measurement){ "cycles", .min = least, .max = INFINITY },
				criteria);
}

static void expect_timing(struct test *t, const struct stops *stops)
{
	if (!stops->low && !stops->high)
		note(t, "step %s: the terminal did not stop the clock, as it need not", t->step);
	else if (!isfinite(stops->after_start))
		undecided(t, AC(5), "no character followed a start of the clock");
	expect_cycles(t, "from the last character's guard time to a stop", stops->before_stop,
		      TIMING_BEFORE_STOP_CYCLES, stops, AC(4));
	expect_cycles(t, "from a start to the next character", stops->after_start,
		      TIMING_AFTER_START_CYCLES, stops, AC(5));
}

/* The text sets the bits of the MF's characteristics; the ATR says the same. */
static void clock_stop(struct test *t)
{
	struct stops stops;

	step(t, "a");
	switch_on(t, ATR_T0_WITH("07"));
	step(t, "b");
	stops = enter_pin_late(t);
	expect_of(t, "clock stops", !stops.low && !stops.high, AC(1), "none", "%u",
		  stops.low + stops.high);

	step(t, "c");
	switch_on(t, ATR_T0_WITH("87"));
	step(t, "d");
	stops = enter_pin_late(t);
	expect_of(t, "stops at the low level", !stops.low, AC(2), "none", "%u", stops.low);
	expect_timing(t, &stops);

	step(t, "e");
	switch_on(t, ATR_T0_WITH("47"));
	step(t, "f");
	stops = enter_pin_late(t);
	expect_of(t, "stops at the high level", !stops.high, AC(3), "none", "%u", stops.high);
	expect_timing(t, &stops);

	step(t, "g");
	switch_on(t, ATR_T0_WITH("C7"));
	step(t, "h");
	stops = enter_pin_late(t);
	expect_timing(t, &stops);
}

PROCEDURE(clock_stop) = {
	TERMINAL_ROW("7.2", "Clock stop mode", NO_PROTOCOL),
	ON_THE_WIRE,
	.port_needs = UICC_CAP_SENSE_CLOCK,
	.run = clock_stop,
	.caught = CAUGHT(BY("clock-stops-always", "b"), BY("clock-stops-low", "d"),
			 BY("clock-stops-high", "f"), BY("clock-stops-early", "d"),
			 BY("sends-early-after-stop", "d")),
};
