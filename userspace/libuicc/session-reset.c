// SPDX-License-Identifier: GPL-2.0-or-later
/* Activation, resets and the choice of the voltage class: TS 102 221 clause 6.2. */
#include <errno.h>

#include "libuicc/session.h"

#define CORRUPT_ATR_REPEATS 3
#define ALL_CLASSES (UICC_CLASS_A | UICC_CLASS_B | UICC_CLASS_C)
/* Room to show what follows a whole ATR */
#define ATR_RX_MAX (2 * UICC_ATR_MAX)
#define CORRUPT (BIT(ATR_BAD_TS) | BIT(ATR_TRUNCATED) | BIT(ATR_TOO_LONG) | BIT(ATR_BAD_TCK))

static unsigned int lowest_voltage(unsigned int classes)
{
	if (classes & UICC_CLASS_C)
		return UICC_CLASS_C;
	return classes & UICC_CLASS_B ? UICC_CLASS_B : classes & UICC_CLASS_A;
}

void session_forget_card(struct uicc_session *s)
{
	s->powered = false;
	s->link.active = false;
	s->link.vcc_class = 0;
	s->link.card_classes = 0;
	s->vcc_uv = 0;
}

/* Keeps the reply's outcome, which is often the reason. */
int session_power_off(struct uicc_session *s)
{
	int ret;

	command_close(s, NULL, 0);
	s->link.active = false;
	if (!s->powered)
		return 0;
	if (session_on_wire(s))
		ret = session_control(s, (struct uicc_op){ .type = UICC_OP_DEACTIVATE });
	else
		ret = s->reader->ops->power_off(s->reader, &s->reply.why);
	s->powered = false;
	session_notify(s, (struct uicc_note){ .type = UICC_NOTE_DEACTIVATED });
	return ret;
}

static int judge_atr(struct uicc_session *s)
{
	char problems[4 * ATR_PROBLEM_SIZE];

	session_judge_last(s);
	atr_parse(s->reply.data, s->reply.len, &s->atr);
	s->link.atr_len = s->atr.len;
	if (s->reply.outcome == UICC_OK && s->atr.problems & CORRUPT)
		return session_fail(s, UICC_VIOLATION, "the card's ATR is corrupt: %s",
				    atr_problems_text(&s->atr, problems, sizeof(problems)));
	return 0;
}

/*
 * By ISO/IEC 7816-3 an ATR without a class indicator means class A. The class at
 * which it came is kept all the same: the voltage goes up only if a card asks.
 */
static int judge_class(struct uicc_session *s)
{
	struct uicc_link *link = &s->link;

	if (!session_on_wire(s))
		return 0;
	if (s->atr.has_classes && s->atr.classes & ALL_CLASSES)
		link->card_classes = s->atr.classes & ALL_CLASSES;
	else if (!link->card_classes)
		link->card_classes = UICC_CLASS_A | link->vcc_class;

	if (link->card_classes & link->vcc_class)
		return 0;
	return session_fail(s, UICC_UNSUPPORTED, "the card states class %s, the bench gave it %s",
			    atr_classes_name((uint8_t)link->card_classes),
			    atr_classes_name((uint8_t)link->vcc_class));
}

/* One reset, which leaves the card either active or deactivated. */
int session_reset(struct uicc_session *s, bool cold, const struct uicc_tweaks *tweaks)
{
	struct request request = {
		.layer = UICC_LAYER_ATR,
		.rx_max = ATR_RX_MAX,
		.cold = cold,
		.tweaks = tweaks,
	};
	int ret;

	command_close(s, NULL, 0);
	session_notify(s, (struct uicc_note){ .type = cold ? UICC_NOTE_COLD_RESET :
							     UICC_NOTE_WARM_RESET });
	ret = session_exchange(s, &request, 1);
	if (ret)
		return ret;
	if (s->reply.outcome == UICC_OK)
		judge_atr(s);
	if (s->reply.outcome == UICC_OK)
		judge_class(s);
	if (s->reply.outcome != UICC_OK)
		return session_power_off(s);

	s->link.active = true;
	s->fresh = true;
	s->warm = !cold;
	s->last_ins = 0;
	return link_enter_atr_mode(s);
}

static bool atr_was_corrupt(const struct uicc_session *s)
{
	return uicc_outcome_blames_card(s->reply.outcome) && s->reply.num_exchanges &&
	       session_last(s)->status != UICC_STATUS_MUTE &&
	       session_last(s)->status != UICC_STATUS_IO_LOW;
}

static int try_class(struct uicc_session *s, unsigned int vcc_class,
		     const struct uicc_tweaks *tweaks)
{
	for (int repeats = 0;; repeats++) {
		int ret;

		session_forgive(s);
		s->link.vcc_class = vcc_class;
		ret = session_reset(s, true, tweaks);
		if (ret || !atr_was_corrupt(s) || repeats == CORRUPT_ATR_REPEATS)
			return ret;
		s->reply.tally.resets++;
	}
}

static unsigned int shared_classes(const struct uicc_session *s)
{
	return s->terminal_classes & (s->link.card_classes ?: ALL_CLASSES);
}

static int select_class(struct uicc_session *s, const struct uicc_tweaks *tweaks)
{
	unsigned int untried = shared_classes(s);
	int ret = 0;

	s->vcc_uv = 0;
	if (!untried)
		session_fail(s, UICC_UNSUPPORTED, "the card states class %s, the bench has %s",
			     atr_classes_name((uint8_t)s->link.card_classes),
			     atr_classes_name((uint8_t)s->terminal_classes));
	while (untried) {
		unsigned int vcc_class = lowest_voltage(untried);

		ret = try_class(s, vcc_class, tweaks);
		if (!session_stopped(s, ret))
			return 0;
		if (ret || s->reply.outcome == UICC_REMOVED || s->reply.outcome == UICC_OVERRUN ||
		    atr_was_corrupt(s))
			break;
		untried &= ~vcc_class & shared_classes(s);
	}
	s->link.vcc_class = 0;
	return ret;
}

int session_cold_reset(struct uicc_session *s, const struct uicc_tweaks *tweaks)
{
	if (session_on_wire(s) && !(s->link.vcc_class & s->link.card_classes))
		return select_class(s, tweaks);
	return session_reset(s, true, tweaks);
}

int uicc_session_activate(struct uicc_session *session)
{
	session->link.vcc_class = 0;
	return uicc_session_cold_reset(session, NULL);
}

int uicc_session_cold_reset(struct uicc_session *session, const struct uicc_tweaks *tweaks)
{
	int ret;

	session_begin(session);
	ret = session_need(session, UICC_CAN_COLD_RESET, "make a cold reset");
	ret = ret ?: session_check_tweaks(session, tweaks);
	return session_end(session, ret ?: session_cold_reset(session, tweaks));
}

int uicc_session_warm_reset(struct uicc_session *session, const struct uicc_tweaks *tweaks)
{
	int ret;

	session_begin(session);
	ret = session_need(session, UICC_CAN_WARM_RESET, "make a warm reset");
	ret = ret ?: session_check_tweaks(session, tweaks);
	if (!ret && !session->powered)
		return session_fail(session, UICC_INACTIVE,
				    "nothing was sent: the card needs a cold reset first");
	return session_end(session, ret ?: session_reset(session, false, tweaks));
}

int uicc_session_deactivate(struct uicc_session *session)
{
	session_begin(session);
	return session_end(session, session_power_off(session));
}

int uicc_session_set_classes(struct uicc_session *session, unsigned int classes)
{
	session_begin(session);
	if (!classes || classes & ~session->reader->caps.classes)
		return session_error(session, -EOPNOTSUPP, "this reader cannot supply class %s",
				     atr_classes_name((uint8_t)classes));
	session->terminal_classes = classes;
	return session->link.vcc_class & classes ? 0 : uicc_session_set_supply(session, 0, 0);
}
