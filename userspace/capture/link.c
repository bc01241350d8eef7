// SPDX-License-Identifier: GPL-2.0-or-later
/* The ATR, the PPS, and the choice of the protocol. */
#include "capture/link.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/timing.h"

/* A longer one cannot be told from one that the repetition has prolonged. */
#define LONGEST_SIGNAL_METU 2900

void link_remark(const struct link *link, uint64_t time_ns, const char *topic, bool routine,
		 const char *fmt, ...)
{
	struct uicc_error line;
	va_list args;

	va_start(args, fmt);
	vsnprintf(line.text, sizeof(line.text), fmt, args);
	va_end(args);
	link->sink->remark(link->sink->context, time_ns, topic, line.text, routine);
}

void link_doubt(const struct link *link, uint64_t time_ns, const char *text)
{
	findings_doubt(link->findings, (double)time_ns, text);
	link_remark(link, time_ns, "lost", false, "%s", text);
}

bool link_is_class(uint8_t byte)
{
	return !(byte & 0x10) && (byte & 0xF0) != 0x20;
}

void link_command(void *context, const struct uicc_command *given)
{
	const struct link *link = context;
	struct uicc_command command = *given;
	/* Under T=1 it may be the rest of a chain whose start was missed. */
	bool is_command = command.len >= APDU_HEADER_LEN && link_is_class(command.bytes[0]);

	if (!is_command || !apdu_is_known(command.bytes[1])) {
		size_t open = is_command ? MIN(command.len, APDU_HEADER_LEN + 1) : 0;

		command.secret = (struct uicc_range){ open, command.len - open };
		command.data_secret = (struct uicc_range){ 0, command.data_len };
	}
	link->sink->command(link->sink->context, &command);
}

static void enter(struct link *link, enum link_phase phase)
{
	link->phase = phase;
	link->len = 0;
}

void link_begin(struct link *link)
{
	*link = (struct link){ link->sink, link->findings, LINK_ATR, .ta1 = TIMING_DEFAULT_TA1 };
}

static void start_protocol(struct link *link, uint64_t time_ns, unsigned int protocol, uint8_t ta1)
{
	link->has_before = false;
	if (protocol > 1 || !timing_f(ta1) || !timing_d(ta1)) {
		link_doubt(link, time_ns,
			   "the protocol is not T=0 or T=1, or its rate is reserved");
		enter(link, LINK_DOWN);
		return;
	}
	link->ta1 = ta1;
	enter(link, protocol ? LINK_T1 : LINK_T0);
	link_remark(link, time_ns, "line", false, "T=%u, F %u, D %u", protocol, timing_f(ta1),
		    timing_d(ta1));
}

static void end_atr(struct link *link, enum verdict if_invalid)
{
	const struct atr *atr = &link->atr;
	char problems[FINDING_TEXT_SIZE];

	link->sink->atr(link->sink->context, link->start_ns, link->message, link->len);
	findings_observe(link->findings, SIDE_CARD, TOPIC_ATR, (double)link->start_ns,
			 atr->valid ? VERDICT_PASS : if_invalid,
			 atr->valid ? "a valid ATR" :
				      atr_problems_text(atr, problems, sizeof(problems)));
}

static void take_atr(struct link *link, uint64_t time_ns)
{
	const struct atr *atr = &link->atr;

	atr_parse(link->message, link->len, &link->atr);
	if (atr_has_problem(atr, ATR_TRUNCATED) && link->len < ATR_MAX_LEN)
		return;
	end_atr(link, VERDICT_FAIL);
	enter(link, LINK_AFTER_ATR);
	if (atr->specific)
		start_protocol(link, time_ns, atr->specific_protocol,
			       atr->specific_implicit ? TIMING_DEFAULT_TA1 : atr->ta1);
}

static void remark_pps(const struct link *link)
{
	link_remark(link, link->start_ns, "PPS", false, "%c %s",
		    link->phase == LINK_PPS_REQUEST ? '>' : '<', HEX(link->message, link->len));
}

static void take_pps(struct link *link, uint64_t time_ns)
{
	bool is_request = link->phase == LINK_PPS_REQUEST;
	struct uicc_error err;
	struct pps pps;

	if (link->len < 2 || link->len < pps_length(link->message[1]))
		return;
	remark_pps(link);
	if (pps_parse(link->message, link->len, &pps, &err) ||
	    (!is_request && pps_compare(&link->request, &pps, &err))) {
		link_remark(link, time_ns, "PPS", false, "failed: %s", err.text);
		enter(link, LINK_DOWN);
	} else if (is_request) {
		link->request = pps;
		enter(link, LINK_PPS_RESPONSE);
	} else {
		start_protocol(link, time_ns, pps.protocol, pps.pps1);
	}
}

static enum side next_sender(const struct link *link)
{
	switch (link->phase) {
	case LINK_ATR:
	case LINK_PPS_RESPONSE:
		return SIDE_CARD;
	case LINK_T0:
		return link_t0_sender(link);
	case LINK_T1:
		return link->t1.card_due ? SIDE_CARD : SIDE_TERMINAL;
	default:
		return SIDE_TERMINAL;
	}
}

static void take_message(struct link *link, const struct frame *frame)
{
	link_judge(link, frame, next_sender(link));
	if (!link->len)
		link->start_ns = frame->time_ns;
	link->message[link->len++] = frame->ch.value;
	if (link->phase == LINK_ATR)
		take_atr(link, frame->time_ns);
	else
		take_pps(link, frame->time_ns);
}

void link_take(struct link *link, const struct frame *frame)
{
	const struct uicc_char *ch = &frame->ch;

	if (ch->signal_length_metu > LONGEST_SIGNAL_METU) {
		link_doubt(link, frame->time_ns, "an error signal runs into a character");
		link->t0.suspect = true;
		link_judge(link, frame, SIDE_UNKNOWN);
		return;
	}
	if (ch->flags & UICC_CHAR_SIGNALLED) {
		link_judge(link, frame, next_sender(link));
		link_remark(link, frame->time_ns, "chars", false, "error signal on a character %s",
			    ch->flags & UICC_CHAR_PARITY ? "with wrong parity" :
							   "that looks right");
		return;
	}
	if (link->phase == LINK_AFTER_ATR && ch->value == PPS_START)
		enter(link, LINK_PPS_REQUEST);
	else if (link->phase == LINK_AFTER_ATR)
		start_protocol(link, frame->time_ns, link->atr.first_protocol, TIMING_DEFAULT_TA1);

	if (link->phase != LINK_T1 && ch->flags & (UICC_CHAR_PARITY | UICC_CHAR_FRAMING))
		link_doubt(link, frame->time_ns, "a damaged character got no error signal");
	if (link->phase == LINK_T1)
		link_t1_take(link, frame);
	else if (link->phase == LINK_T0)
		link_t0_take(link, frame);
	else if (link->phase != LINK_DOWN)
		take_message(link, frame);
}

void link_end(struct link *link, const struct frame *deadline)
{
	bool overdue = false;

	if (link->phase == LINK_T1)
		link_t1_flush(link);
	if (deadline && next_sender(link) == SIDE_CARD)
		overdue = link_card_overdue(link, deadline);

	if (link->phase == LINK_T1)
		link_t1_end(link);
	else if (link->phase == LINK_T0)
		link_t0_flush(link);
	else if (link->phase == LINK_ATR && link->len)
		end_atr(link, overdue ? VERDICT_FAIL : VERDICT_INCONCLUSIVE);
	else if (link->len)
		remark_pps(link);
	enter(link, LINK_DOWN);
}

/* No class, procedure byte or NAD of a UICC is 3B or 3F. */
bool link_would_refuse_ts(const struct link *link)
{
	const struct link_t0 *t0 = &link->t0;

	if (link->phase == LINK_T1)
		return !link->t1.count;
	if (link->phase == LINK_T0)
		return t0->phase == T0_PROCEDURE || !t0->len;
	return !link->len;
}
