// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of the runner's rules hold for a frame. */
#include "capture/link.h"
#include "codec/timing.h"

double link_etu_cycles(const struct link *link)
{
	return (double)timing_f(link->ta1) / timing_d(link->ta1);
}

double link_etu_between(const struct link *link, const struct uicc_char *first,
			const struct uicc_char *second)
{
	return (double)(int64_t)(second->time_ns - first->time_ns) / TICKS_PER_CYCLE /
	       link_etu_cycles(link);
}

static void measure(const struct link *link, const struct frame *frame, enum side side,
		    enum topic topic, struct frame_rule rule)
{
	double resolution = frame->resolution_cycles * TICKS_PER_CYCLE + 1;
	const struct frames frames = {
		.chars = &frame->ch,
		.count = 1,
		.before = link->has_before ? &link->before : NULL,
		.etu_ns = link_etu_cycles(link) * TICKS_PER_CYCLE,
		.judge_sent = side == SIDE_TERMINAL,
		.bench = { FINDINGS_SOURCE, resolution, resolution },
	};
	struct frame_worst worst = {};

	if (frame->resolution_cycles > 0)
		frames_measure(&frames, &rule, &worst);
	if (worst.measured)
		findings_measure(link->findings, side, topic, (double)frame->time_ns,
				 worst.measurement);
}

struct frame_rule link_waiting_rule(const struct link *link)
{
	unsigned int f = timing_f(link->ta1), d = timing_d(link->ta1);

	if (link->phase == LINK_T1)
		return frame_rule_bwt(link->atr.bwi, link->t1.wtx ?: 1, f, d);
	if (link->phase == LINK_T0)
		return frame_rule_wt(link->atr.wi, link->atr.f ?: TIMING_DEFAULT_F, f, d);
	return frame_rule_wt(TIMING_DEFAULT_WI, TIMING_DEFAULT_F, f, d);
}

static void measure_waiting(const struct link *link, const struct frame *frame)
{
	measure(link, frame, SIDE_CARD, link->phase == LINK_T1 ? TOPIC_BWT : TOPIC_WT,
		link_waiting_rule(link));
}

bool link_card_overdue(struct link *link, const struct frame *frame)
{
	if (!link->has_before ||
	    link_etu_between(link, &link->before, &frame->ch) <= link_waiting_rule(link).max_etu)
		return false;
	measure_waiting(link, frame);
	return true;
}

static double guard_etu(const struct link *link, enum side sender)
{
	const struct atr *atr = &link->atr;
	unsigned int protocol = link->phase == LINK_T1;

	if (sender == SIDE_CARD)
		return CHARACTER_ETU - protocol;
	if (!atr->has_t15 || atr->n == UINT8_MAX || !atr->f || !atr->d)
		return timing_guard_etu(atr->n, protocol);
	/* With T=15, N counts in the etu of TA1. A limit must not be rounded up. */
	return CHARACTER_ETU + (double)atr->n * atr->f / atr->d / link_etu_cycles(link);
}

static void judge_sender(const struct link *link, const struct frame *frame, enum side sender)
{
	enum side receiver = sender == SIDE_CARD ? SIDE_TERMINAL : SIDE_CARD;

	measure(link, frame, sender, TOPIC_EDGES, frame_rule_edges);
	measure(link, frame, sender, TOPIC_GUARD, frame_rule_guard(guard_etu(link, sender)));
	if (sender == SIDE_CARD)
		measure_waiting(link, frame);
	if (link->phase == LINK_T1) {
		measure(link, frame, sender, TOPIC_BGT, frame_rule_bgt);
		measure(link, frame, sender, TOPIC_CWT, frame_rule_cwt(link->atr.cwi));
		return;
	}
	if (link->phase == LINK_T0)
		measure(link, frame, sender, TOPIC_TURNAROUND, frame_rule_t0_turnaround);
	measure(link, frame, sender, TOPIC_REPETITION, frame_rule_repetition);
	measure(link, frame, receiver, TOPIC_SIGNAL_START, frame_rule_signal_start);
	measure(link, frame, receiver, TOPIC_SIGNAL_LENGTH, frame_rule_signal_length);
}

static void leave_unjudged(struct findings *findings, const struct frame *frame)
{
	for (enum side side = 0; side < SIDES; side++) {
		struct finding *of = findings->of[side];

		for (enum topic topic = TOPIC_EDGES; topic <= TOPIC_WT; topic++)
			of[topic].worst.unmeasured++;
		for (enum topic topic = TOPIC_SIGNAL_START; topic <= TOPIC_REPETITION; topic++)
			of[topic].worst.unmeasured += !!(frame->ch.flags & UICC_CHAR_SIGNALLED);
	}
}

void link_judge(struct link *link, const struct frame *frame, enum side sender)
{
	struct frame marked = *frame;

	if (sender == SIDE_TERMINAL)
		marked.ch.flags |= UICC_CHAR_SENT;
	if (sender == SIDE_UNKNOWN)
		leave_unjudged(link->findings, frame);
	else
		judge_sender(link, &marked, sender);
	link->before = marked.ch;
	link->has_before = sender != SIDE_UNKNOWN;
}
