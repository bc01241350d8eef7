// SPDX-License-Identifier: GPL-2.0-or-later
/* Which T=1 block to send next: chaining and recovery, TS 102 221 clause 7.2.3. */
#include <errno.h>
#include <string.h>

#include "libuicc/session.h"

/* TS 31.120 8.3.8 needs three; ISO/IEC 7816-3 would stop after two. */
#define MAX_RETRIES 3
#define MAX_RESYNCHS 3
#define MAX_RESENDS 2

/**
 * struct dialogue - one command or request, from its first block to its end
 * @apdu: the command, or NULL
 * @len: its length
 * @tweaks: the caller's
 * @pcb: of the block to send next; an I-block's is worked out as it is sent
 * @value: the INF of an S-block
 * @block_len: the INF of the pending I-block, which stays the same when repeated
 * @errors: since the last progress, of whatever kind
 * @outcome: the kind of the first of them
 * @cause: its explanation
 */
struct dialogue {
	const uint8_t *apdu;
	size_t len;
	const struct uicc_tweaks *tweaks;
	uint8_t pcb;
	uint8_t value;
	size_t block_len;
	unsigned int errors;
	enum uicc_outcome outcome;
	struct uicc_error cause;
};

#define NEXT_IS_I(d) (!((d)->pcb & 0x80))
#define NEXT_IS_R(d) (((d)->pcb & 0xC0) == 0x80)
#define NEXT_IS_REQUEST(d) (((d)->pcb & 0xE0) == 0xC0)

static int send_next(struct uicc_session *s, const struct dialogue *d)
{
	struct t1_block block = { .pcb = d->pcb, .inf = &d->value };
	uint8_t bytes[T1_MAX_BLOCK];
	struct request request = { UICC_LAYER_BLOCK, bytes, 0, UICC_T1_BLOCK_MAX,
				   .tweaks = d->tweaks };
	int ret;

	if (NEXT_IS_I(d)) {
		block.pcb = T1_PCB_I(s->link.send_seq, s->t1.chain_len + d->block_len < d->len);
		block.inf = d->apdu + s->t1.chain_len;
		block.len = (uint8_t)d->block_len;
	} else if (!NEXT_IS_R(d)) {
		block.len = (d->pcb & 3) == T1_S_IFS || (d->pcb & 3) == T1_S_WTX;
	}
	request.tx_len = t1_block_build(&block, s->atr.crc, bytes);
	ret = session_exchange(s, &request, 1);
	explicit_bzero(bytes, sizeof(bytes));
	if (session_stopped(s, ret))
		return ret;

	/* No retry mends the bench or brings the card back. */
	if (s->t1.got == T1_GOT_ERROR && !uicc_outcome_blames_card(s->t1.outcome))
		return session_fail(s, s->t1.outcome, "%s", s->t1.error.text);
	return 0;
}

static void plan_information(const struct uicc_session *s, struct dialogue *d)
{
	d->pcb = T1_PCB_I(0, false);
	d->block_len = MIN(d->len - s->t1.chain_len, s->link.ifsc);
}

static void plan_response(const struct uicc_session *s, struct dialogue *d)
{
	const uint8_t *request = session_last(s)->rx;

	d->pcb = T1_PCB_S_RESPONSE(request[1] & 3);
	d->value = request[T1_PROLOGUE_LEN];
}

/* Returns false once the retries are spent. */
static bool plan_retry(struct uicc_session *s, struct dialogue *d)
{
	if (!d->errors++) {
		d->outcome = s->t1.outcome;
		d->cause = s->t1.error;
	}
	if (d->errors > MAX_RETRIES)
		return false;

	s->reply.tally.retransmissions++;
	if (s->t1.got == T1_GOT_NAK && d->apdu)
		d->pcb = T1_PCB_I(0, false);
	else if (!NEXT_IS_R(d) && !NEXT_IS_REQUEST(d))
		d->pcb = T1_PCB_R(s->link.receive_seq, s->t1.r_code);
	return true;
}

/* Returns false when the dialogue is over: well, stopped, or with its retries spent. */
static bool plan_next(struct uicc_session *s, struct dialogue *d)
{
	switch (s->t1.got) {
	case T1_GOT_ERROR:
	case T1_GOT_NAK:
		return plan_retry(s, d);
	case T1_GOT_REQUEST:
		plan_response(s, d);
		return true;
	case T1_GOT_ACK:
		d->errors = 0;
		if (d->apdu)
			plan_information(s, d);
		return d->apdu;
	case T1_GOT_PART:
		d->errors = 0;
		d->pcb = T1_PCB_R(s->link.receive_seq, T1_R_OK);
		return true;
	case T1_GOT_TURN:
		session_fail(s, UICC_ABORTED, "T=1: the card aborted the chain");
		break;
	case T1_GOT_TOO_MUCH:
		session_fail(s, UICC_LIMIT, "T=1: the card's response exceeds %d bytes",
			     UICC_RESPONSE_MAX);
		break;
	case T1_GOT_RESPONSE:
	case T1_GOT_ANSWER:
		break;
	}
	return false;
}

static bool at_limit(struct uicc_session *s)
{
	if (s->reply.num_exchanges < UICC_EXCHANGES_MAX)
		return false;
	session_fail(s, UICC_LIMIT, "T=1: the card has not finished after %d blocks",
		     UICC_EXCHANGES_MAX);
	return true;
}

static int converse(struct uicc_session *s, struct dialogue *d)
{
	int ret = 0;

	d->errors = 0;
	while (!at_limit(s)) {
		ret = send_next(s, d);
		if (session_stopped(s, ret) || !plan_next(s, d))
			break;
	}
	if (!ret && s->reply.outcome != UICC_OK && s->reply.outcome != UICC_ABORTED)
		return session_power_off(s);
	return ret;
}

static bool gave_up(const struct dialogue *d)
{
	return d->errors > MAX_RETRIES;
}

static int resynch(struct uicc_session *s, bool *done)
{
	struct dialogue d = { .pcb = T1_PCB_S_REQUEST(T1_S_RESYNCH) };
	int ret = 0;

	*done = false;
	for (int i = 0; i < MAX_RESYNCHS && !*done && !session_stopped(s, ret); i++) {
		s->reply.tally.resynchs++;
		ret = send_next(s, &d);
		*done = !session_stopped(s, ret) && s->t1.got == T1_GOT_ANSWER;
	}
	return ret;
}

/* The card may answer this reset or not: the call has failed for @d's cause. */
static int reset_and_fail(struct uicc_session *s, const struct dialogue *d)
{
	int ret;

	s->reply.tally.resets++;
	ret = session_reset(s, false, NULL);
	if (!session_stopped(s, ret))
		ret = session_negotiate(s, UICC_T1);
	if (!ret && s->reply.outcome != UICC_OK)
		ret = session_power_off(s);
	if (ret || s->reply.outcome == UICC_REMOVED)
		return ret;
	return session_fail(s, d->outcome, "%s; retries did not help, so the card was reset",
			    d->cause.text);
}

/* After the retries: leaves the outcome UICC_OK only if a RESYNCH has worked. */
static int recover(struct uicc_session *s, const struct dialogue *d)
{
	bool done = false;
	int ret = s->t1.started ? resynch(s, &done) : 0;

	if (session_stopped(s, ret))
		return ret ?: session_power_off(s);
	return done ? 0 : reset_and_fail(s, d);
}

static int fail_after_resynch(struct uicc_session *s, const struct dialogue *d)
{
	return session_fail(s, d->outcome, "%s; it took a RESYNCH, and the card may have obeyed",
			    d->cause.text);
}

/* A dialogue that is never begun a second time. */
static int converse_once(struct uicc_session *s, struct dialogue *d)
{
	int ret = converse(s, d);

	if (session_stopped(s, ret) || !gave_up(d))
		return ret;
	ret = recover(s, d);
	return session_stopped(s, ret) ? ret : fail_after_resynch(s, d);
}

int t1_transport(struct uicc_session *s, const uint8_t *apdu, size_t len,
		 const struct uicc_tweaks *tweaks)
{
	struct dialogue d = { .apdu = apdu, .len = len, .tweaks = tweaks };

	for (;;) {
		int ret;

		plan_information(s, &d);
		ret = converse(s, &d);
		if (session_stopped(s, ret) || !gave_up(&d))
			return ret;
		ret = recover(s, &d);
		if (session_stopped(s, ret))
			return ret;
		if (s->mode == UICC_MODE_TESTER || s->reply.tally.resends == MAX_RESENDS)
			return fail_after_resynch(s, &d);
		s->reply.tally.resends++;
	}
}

int t1_finish(struct uicc_session *s)
{
	struct dialogue d = { .pcb = T1_PCB_R(s->link.receive_seq, T1_R_OK) };

	if (s->t1.got == T1_GOT_RESPONSE)
		return 0;
	if (!s->t1.receiving && !(s->t1.pending && !s->t1.more))
		return session_error(s, -EINVAL, "no T=1 response is outstanding");
	return converse_once(s, &d);
}

int t1_answer_requests(struct uicc_session *s)
{
	struct dialogue d = {};
	int ret = 0;

	while (!session_stopped(s, ret) && s->t1.got == T1_GOT_REQUEST &&
	       session_last(s)->rx[1] != T1_PCB_S_REQUEST(T1_S_ABORT) && !at_limit(s)) {
		plan_response(s, &d);
		ret = send_next(s, &d);
	}
	return ret;
}

static int begin_request(struct uicc_session *s)
{
	session_begin(s);
	return session_need_protocol(s, UICC_T1, UICC_CAN_BLOCKS, "send T=1 blocks");
}

int uicc_session_set_ifsd(struct uicc_session *session, unsigned int ifsd)
{
	struct dialogue d = { .pcb = T1_PCB_S_REQUEST(T1_S_IFS), .value = (uint8_t)ifsd };
	int ret = begin_request(session);

	if (session_stopped(session, ret))
		return ret;
	if (!ifsd || ifsd > T1_MAX_INF)
		return session_error(session, -EINVAL, "IFSD is 1 to %d, not %u", T1_MAX_INF, ifsd);
	return session_end(session, converse_once(session, &d));
}

int uicc_session_resynch(struct uicc_session *session)
{
	struct dialogue d = {};
	bool done;
	int ret = begin_request(session);

	if (session_stopped(session, ret))
		return ret;
	command_close(session, NULL, 0);
	ret = resynch(session, &done);
	if (!session_stopped(session, ret) && !done) {
		d.outcome = session->t1.outcome;
		d.cause = session->t1.error;
		ret = reset_and_fail(session, &d);
	}
	return session_end(session, ret);
}
