// SPDX-License-Identifier: GPL-2.0-or-later
/* A procedure's resets, PPS and clock. */
#include <stdio.h>
#include <string.h>

#include "codec/hex.h"
#include "runner/commands.h"
#include "runner/expect.h"

static bool take_atr(struct test *t, int ret)
{
	t->usim_active = false;
	t->df = PATH(FID_MF);
	t->ef[0] = '\0';
	t->record_len = 0;
	return test_take_reply(t, ret);
}

void cold_reset(struct test *t, const struct uicc_tweaks *tweaks)
{
	if (test_act(t, "cold reset"))
		take_atr(t, uicc_session_cold_reset(t->session, tweaks));
}

static void take_pps(struct test *t, int ret)
{
	const struct uicc_reply *reply = uicc_session_get_reply(t->session);

	for (size_t i = 0; !ret && i < reply->num_exchanges; i++)
		if (reply->exchanges[i]->layer == UICC_LAYER_PPS)
			hex_format(reply->exchanges[i]->tx, reply->exchanges[i]->tx_len,
				   t->last.sent, sizeof(t->last.sent));
	test_take_reply(t, ret);
}

/* Unless this fails, the response stays the ATR, for the checks that follow the reset. */
static void select_protocol(struct test *t, int protocol)
{
	const struct uicc_reply *reply = uicc_session_get_reply(t->session);
	struct response atr = t->last;
	int ret;

	if (!running(t) || t->last.broken.text[0])
		return;

	ret = uicc_session_negotiate(t->session, protocol);
	if (!ret && reply->outcome == UICC_OK && !reply->num_exchanges)
		return;

	memset(&t->last, 0, sizeof(t->last));
	snprintf(t->last.subject, sizeof(t->last.subject), "PPS");
	take_pps(t, ret);
	/* No requirement on the ATR is broken by a bad PPS. */
	if (test_has_response(t, "a PPS response", NO_CR))
		t->last = atr;
}

void negotiate(struct test *t)
{
	select_protocol(t, t->protocol);
}

void reset(struct test *t)
{
	cold_reset(t, NULL);
	negotiate(t);
}

void warm_reset(struct test *t)
{
	if (!test_act(t, "warm reset") || !take_atr(t, uicc_session_warm_reset(t->session, NULL)))
		return;

	/* Specific mode is the card's right, and a second reset would hide what the first did. */
	select_protocol(t, session_atr(t->session)->specific ? UICC_ANY_PROTOCOL : t->protocol);
	if (t->protocol != UICC_ANY_PROTOCOL && t->link->protocol != t->protocol)
		note(t, "after a warm reset the card is in specific mode, under T=%d",
		     t->link->protocol);
}

void pps(struct test *t, int protocol, unsigned int f, unsigned int d)
{
	if (!test_act(t, "PPS for T=%d at %u/%u", protocol, f, d))
		return;

	if (!uicc_reader_has_rate(uicc_session_get_reader(t->session), f, d))
		give_up(t, VERDICT_INCONCLUSIVE, "this port cannot run at %u/%u", f, d);
	else if (session_atr(t->session)->specific)
		give_up(t, VERDICT_INCONCLUSIVE, "the card is in specific mode, and takes no PPS");
	else
		take_pps(t, uicc_session_pps(t->session, protocol, f, d, NULL));
}

bool expect_rate(struct test *t, unsigned int f, unsigned int d, uint64_t requirements)
{
	char expected[40];

	snprintf(expected, sizeof(expected), "agreement to %u/%u", f, d);
	if (expect_that(t, t->link->f == f && t->link->d == d, requirements, expected,
			"%s, which means %u/%u", RESPONSE_TEXT(t), t->link->f, t->link->d))
		return true;
	stop(t);
	return false;
}

/* The card gives no answer to these, so there is nothing to judge unless it disturbs them. */
static void take_silence(struct test *t, int ret)
{
	if (test_take_reply(t, ret))
		t->last.unjudged = false;
}

void stop_clock(struct test *t, enum uicc_clock_mode level)
{
	if (test_act(t, "clock stop, %s", level == UICC_CLOCK_HIGH ? "high" : "low"))
		take_silence(t, uicc_session_stop_clock(t->session, level));
}

void start_clock(struct test *t)
{
	if (test_act(t, "clock start"))
		take_silence(t, uicc_session_start_clock(t->session));
}

void pause_ms(struct test *t, uint64_t ms)
{
	if (test_act(t, "pause of %g s", (double)ms / 1000))
		take_silence(t, uicc_session_wait(t->session, ms * 1000000));
}
