// SPDX-License-Identifier: GPL-2.0-or-later
/* The speeds of a card, for procedures that repeat their steps at each. */
#include "codec/timing.h"
#include "runner/chars.h"
#include "runner/commands.h"
#include "runner/expect.h"

#define MAX_SPEEDS 6

static bool is_faster(struct speed a, struct speed b)
{
	return a.d * b.f > b.d * a.f;
}

/* Those that TS 102 221 6.3.2 names, and that of TA1. */
static size_t card_speeds(const struct test *t, struct speed speeds[MAX_SPEEDS])
{
	static const struct speed named[] = {
		{ TIMING_DEFAULT_F, TIMING_DEFAULT_D, true },
		{ 512, 8 },
		{ 512, 16 },
		{ 512, 32 },
	};
	const struct atr *atr = &t->survey->atr;
	struct speed own = { atr->f, atr->d, true };
	size_t count = 0, at;

	if (!own.f || !own.d || (atr->specific && atr->specific_implicit))
		own = named[0];
	for (size_t i = 0; i < ARRAY_SIZE(named) && !atr->specific; i++) {
		bool mandatory = named[i].d <= 16;

		if ((named[i].f != own.f || named[i].d != own.d) &&
		    (mandatory || is_faster(own, named[i])))
			speeds[count++] = named[i];
	}
	for (at = count; at && is_faster(speeds[at - 1], own); at--)
		speeds[at] = speeds[at - 1];
	speeds[at] = own;
	return count + 1;
}

static bool port_has(const struct test *t, struct speed speed)
{
	return uicc_reader_has_rate(uicc_session_get_reader(t->session), speed.f, speed.d);
}

void at_each_speed(struct test *t, void (*steps)(struct test *t, struct speed speed))
{
	struct speed speeds[MAX_SPEEDS];
	size_t count = card_speeds(t, speeds);

	for (size_t i = 0; i < count; i++) {
		context(t, "at %u/%u", speeds[i].f, speeds[i].d);
		steps(t, speeds[i]);
	}
	context(t, NULL);
}

struct speed fastest_speed(const struct test *t)
{
	struct speed speeds[MAX_SPEEDS];
	size_t last = card_speeds(t, speeds) - 1;

	while (last && !port_has(t, speeds[last]))
		last--;
	return speeds[last];
}

bool select_speed(struct test *t, struct speed speed, uint64_t requirements)
{
	if (!test_settle(t))
		return false;
	if (!port_has(t, speed)) {
		undecided(t, requirements, "this port cannot run at the card's speed");
		return false;
	}
	if (session_atr(t->session)->specific) {
		skip_step(t, "the card is in specific mode, and takes no PPS");
		negotiate(t);
		return running(t);
	}

	pps(t, t->protocol, speed.f, speed.d);
	if (speed.promised || (t->link->f == speed.f && t->link->d == speed.d))
		return expect_rate(t, speed.f, speed.d, requirements);
	if (expect_that(t, true, requirements, "a valid PPS response", "%s", RESPONSE_TEXT(t)))
		note(t, "the card declines %u/%u, so it was not tested there", speed.f, speed.d);
	return false;
}
