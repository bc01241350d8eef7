// SPDX-License-Identifier: GPL-2.0-or-later
/* The protocol and rate in force: by the ATR, or by PPS (ISO/IEC 7816-3 clauses 6.3 and 9). */
#include <errno.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/pps.h"
#include "codec/timing.h"
#include "libuicc/session.h"

#define MAX_REPEATS 4

uint32_t link_guard_etu(const struct uicc_session *s, int protocol)
{
	const struct atr *atr = &s->atr;

	if (atr->has_t15 && atr->f && atr->d)
		return timing_guard_t15_etu(atr->n, (unsigned int)protocol, atr->ta1, s->link.f,
					    s->link.d);
	return timing_guard_etu(atr->n, (unsigned int)protocol);
}

void link_update_times(struct uicc_session *s)
{
	struct uicc_link *link = &s->link;
	uint32_t clock_hz = link->contacts.clock_hz;
	uint64_t wt_cycles = timing_wt_cycles(s->atr.wi, s->atr.f ?: TIMING_DEFAULT_F);

	link->wait_ns = timing_cycles_to_ns(wt_cycles, clock_hz);
	link->char_wait_ns = 0;
	if (link->protocol != UICC_T1)
		return;
	link->wait_ns = timing_etu_to_ns(timing_bwt_etu(s->atr.bwi, link->f, link->d), link->f,
					 link->d, clock_hz);
	link->char_wait_ns = timing_etu_to_ns(timing_cwt_etu(s->atr.cwi), link->f, link->d,
					      clock_hz);
}

static int enter_mode(struct uicc_session *s, int protocol, unsigned int f, unsigned int d)
{
	uint32_t turnaround = protocol == UICC_T1 ? TIMING_T1_BGT_ETU : TIMING_T0_TURNAROUND_ETU;
	struct uicc_op op = {};
	uint32_t guard;

	s->link.protocol = protocol;
	s->link.f = f;
	s->link.d = d;
	link_update_times(s);
	s->unusable.text[0] = '\0';
	if (protocol > UICC_T1)
		uicc_error_set(&s->unusable, 0, "the card speaks T=%d, the bench T=0 and T=1",
			       protocol);

	guard = link_guard_etu(s, protocol);
	op.type = UICC_OP_SET_PARAMS;
	op.params.flags = (s->atr.inverse ? UICC_PARAM_INVERSE : 0) |
			  (protocol == UICC_T1 ? 0 : UICC_PARAM_REPEAT);
	op.params.f = (uint16_t)f;
	op.params.d = (uint8_t)d;
	op.params.max_repeats = MAX_REPEATS;
	op.params.guard_metu = 1000 * guard;
	op.params.turnaround_metu = 1000 * MAX(turnaround, guard);
	return session_control(s, op);
}

static unsigned int reader_protocols(const struct uicc_reader *reader)
{
	return (reader->abilities & UICC_CAN_T0 ? BIT(UICC_T0) : 0) |
	       (reader->abilities & UICC_CAN_T1 ? BIT(UICC_T1) : 0);
}

int link_enter_atr_mode(struct uicc_session *s)
{
	const struct atr *atr = &s->atr;
	int protocol = atr->specific ? atr->specific_protocol : atr->first_protocol;
	bool own_rate = atr->specific && !atr->specific_implicit;
	int ret;

	t1_restart(s);
	s->t1.started = false;
	s->link.protocols = (atr->protocols | BIT(protocol)) & reader_protocols(s->reader);
	if (atr->specific && atr->specific_fixed)
		s->link.protocols &= BIT(protocol);
	if (!session_on_wire(s))
		return 0;
	if (own_rate && uicc_reader_has_rate(s->reader, atr->f, atr->d))
		return enter_mode(s, protocol, atr->f, atr->d);

	ret = enter_mode(s, protocol, TIMING_DEFAULT_F, TIMING_DEFAULT_D);
	if (own_rate)
		uicc_error_set(&s->unusable, 0,
			       "the bench cannot run at TA1 = %02X, the card's specific mode",
			       atr->ta1);
	return ret;
}

static int judge_response(struct uicc_session *s, const uint8_t *bytes, size_t len,
			  struct pps *response)
{
	struct uicc_error why;
	struct pps request;

	if (pps_parse(bytes, len, &request, NULL))
		return session_fail(s, UICC_VIOLATION, "the card answered the invalid PPS %s",
				    HEX(bytes, len));
	if (pps_parse(s->reply.data, s->reply.len, response, &why) ||
	    pps_compare(&request, response, &why))
		return session_fail(s, UICC_VIOLATION, "the card answered the PPS %s with %s: %s",
				    HEX(bytes, len), HEX(s->reply.data, s->reply.len), why.text);
	if (response->pps1 != TIMING_DEFAULT_TA1 &&
	    !uicc_reader_has_rate(s->reader, timing_f(response->pps1), timing_d(response->pps1)))
		return session_fail(s, UICC_UNSUPPORTED, "the bench cannot run at PPS1 = %02X",
				    response->pps1);
	return 0;
}

static int exchange_pps(struct uicc_session *s, const uint8_t *bytes, size_t len,
			const struct uicc_tweaks *tweaks)
{
	struct request request = {
		.layer = UICC_LAYER_PPS,
		.tx = bytes,
		.tx_len = len,
		.rx_max = len,
		.tweaks = tweaks,
	};
	struct pps response = {};
	int ret = session_exchange(s, &request, 1);

	if (!session_stopped(s, ret))
		session_judge_last(s);
	if (!session_stopped(s, ret))
		judge_response(s, bytes, len, &response);
	if (session_stopped(s, ret))
		return ret ?: session_power_off(s);
	return enter_mode(s, response.protocol, timing_f(response.pps1), timing_d(response.pps1));
}

/* The card's own rate, or the highest D below it that the port has; else the default. */
static uint8_t fastest_shared_rate(const struct uicc_session *s)
{
	const struct atr *atr = &s->atr;
	uint8_t best = TIMING_DEFAULT_TA1;

	for (uint8_t di = 0; di < 16 && atr->f; di++) {
		uint8_t ta1 = (atr->ta1 & 0xF0) | di;
		unsigned int d = timing_d(ta1);

		if (d && d <= atr->d && uicc_reader_has_rate(s->reader, atr->f, d) &&
		    d * timing_f(best) > timing_d(best) * atr->f)
			best = ta1;
	}
	return best;
}

static int select_by_pps(struct uicc_session *s, int protocol, uint8_t rate)
{
	struct pps pps = { (uint8_t)protocol, .has_pps1 = rate != TIMING_DEFAULT_TA1,
			   .pps1 = rate };
	uint8_t request[PPS_MAX_LEN];

	if (!pps.has_pps1 && protocol == s->link.protocol)
		return 0;
	return exchange_pps(s, request, pps_build(&pps, request), NULL);
}

static bool mode_suits(const struct uicc_session *s, int protocol)
{
	return !s->unusable.text[0] &&
	       (protocol == UICC_ANY_PROTOCOL || protocol == s->link.protocol);
}

static int refuse_protocol(struct uicc_session *s, int protocol)
{
	if (s->unusable.text[0])
		return session_fail(s, UICC_UNSUPPORTED, "%s", s->unusable.text);
	if (!(reader_protocols(s->reader) & BIT(protocol)))
		return session_fail(s, UICC_UNSUPPORTED, "this reader cannot speak T=%d", protocol);
	return session_fail(s, UICC_UNSUPPORTED, "the card does not offer T=%d", protocol);
}

/* Such a reader makes the PPS as part of a reset. */
static int negotiate_in_reader(struct uicc_session *s, int protocol)
{
	int ret = 0;

	if (!mode_suits(s, protocol) && s->link.protocols & BIT(protocol))
		ret = session_reset(s, !s->warm, NULL);
	if (session_stopped(s, ret) || mode_suits(s, protocol))
		return ret;
	return refuse_protocol(s, protocol);
}

static int negotiate_on_wire(struct uicc_session *s, int wanted, bool second_try)
{
	int protocol = wanted, ret = 0;

	if (s->atr.specific && !s->atr.specific_fixed && !mode_suits(s, protocol))
		ret = session_reset(s, false, NULL);
	if (session_stopped(s, ret))
		return ret;
	if (s->atr.specific)
		return mode_suits(s, protocol) ? 0 : refuse_protocol(s, protocol);

	if (protocol == UICC_ANY_PROTOCOL && s->link.protocol <= UICC_T1)
		protocol = s->link.protocol;
	else if (protocol == UICC_ANY_PROTOCOL)
		protocol = s->link.protocols & BIT(UICC_T0) ? UICC_T0 : UICC_T1;
	if (!(s->link.protocols & BIT(protocol)))
		return refuse_protocol(s, protocol);

	ret = select_by_pps(s, protocol, second_try ? TIMING_DEFAULT_TA1 : fastest_shared_rate(s));
	if (ret || second_try || s->mode == UICC_MODE_TESTER ||
	    !uicc_outcome_blames_card(s->reply.outcome))
		return ret;

	/* The card may have left, and the next ATR need not be like the last. */
	session_forgive(s);
	s->reply.tally.resets++;
	ret = session_cold_reset(s, NULL);
	return session_stopped(s, ret) ? ret : negotiate_on_wire(s, wanted, true);
}

int session_negotiate(struct uicc_session *s, int protocol)
{
	s->wanted_protocol = protocol;
	return session_on_wire(s) ? negotiate_on_wire(s, protocol, false) :
				    negotiate_in_reader(s, protocol);
}

static int check_protocol(struct uicc_session *s, int protocol)
{
	if (protocol < UICC_ANY_PROTOCOL || protocol > UICC_T1)
		return session_error(s, -EINVAL, "the protocol is T=0 or T=1, not T=%d", protocol);
	return 0;
}

static int check_fresh(struct uicc_session *s)
{
	if (s->link.active && !s->fresh)
		return session_error(s, -EINVAL, "a protocol is selected right after a reset");
	return session_need_card(s);
}

int uicc_session_negotiate(struct uicc_session *session, int protocol)
{
	int ret;

	session_begin(session);
	ret = check_protocol(session, protocol) ?: check_fresh(session);
	if (session_stopped(session, ret))
		return ret;
	return session_end(session, session_negotiate(session, protocol));
}

int uicc_session_connect(struct uicc_session *session, int protocol)
{
	int ret;

	session_begin(session);
	ret = check_protocol(session, protocol);
	if (ret)
		return ret;
	session->wanted_protocol = protocol;
	ret = session_cold_reset(session, NULL);
	if (session_stopped(session, ret))
		return session_end(session, ret);

	ret = session_negotiate(session, protocol);
	session->reply.data = session->atr.bytes;
	session->reply.len = session->atr.len;
	return session_end(session, ret);
}

int uicc_session_send_pps(struct uicc_session *session, const uint8_t *request, size_t len,
			  const struct uicc_tweaks *tweaks)
{
	uint8_t copy[2 * PPS_MAX_LEN];
	int ret;

	if (len && len <= sizeof(copy))
		memcpy(copy, request, len);
	session_begin(session);
	if (!len || len > sizeof(copy))
		return session_error(session, -EINVAL, "a PPS request has 1 to %zu bytes",
				     sizeof(copy));
	ret = session_need(session, UICC_CAN_PPS, "send a PPS of our own");
	ret = ret ?: session_check_tweaks(session, tweaks);
	ret = ret ?: check_fresh(session);
	/* Without its first byte, a card takes the request for a command. */
	if (!session_stopped(session, ret) && copy[0] != PPS_START)
		ret = command_gate_chars(session, copy, len);
	if (session_stopped(session, ret))
		return ret;
	return session_end(session, exchange_pps(session, copy, len, tweaks));
}

int uicc_session_pps(struct uicc_session *session, int protocol, unsigned int f, unsigned int d,
		     const struct uicc_tweaks *tweaks)
{
	struct pps pps = { .protocol = (uint8_t)protocol, .has_pps1 = f != 0 };
	uint8_t request[PPS_MAX_LEN];

	session_begin(session);
	if (protocol != UICC_T0 && protocol != UICC_T1)
		return session_error(session, -EINVAL, "a PPS selects T=0 or T=1");
	if (f && !uicc_reader_has_rate(session->reader, f, d))
		return session_error(session, -EOPNOTSUPP, "this reader cannot ask for F=%u, D=%u",
				     f, d);
	pps.pps1 = f ? (uint8_t)timing_ta1(f, d) : TIMING_DEFAULT_TA1;
	/* F = 372 has two codes; the card knows its own. */
	if (f && f == session->atr.f && d == session->atr.d)
		pps.pps1 = session->atr.ta1;
	session->wanted_protocol = protocol;
	return uicc_session_send_pps(session, request, pps_build(&pps, request), tweaks);
}
