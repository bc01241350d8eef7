// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each exchange of T=1 blocks means (ISO/IEC 7816-3 clause 11.6). The blocks of
 * APDUs and a caller's raw ones come through here alike, so either can follow the other.
 */
#include <string.h>

#include "libuicc/session.h"

#define PCB_NOT_I 0x80
#define PCB_SEQ 0x40
#define PCB_MORE 0x20
#define PCB_S_MASK 0xE0

static size_t edc_len(const struct uicc_session *s)
{
	return s->atr.crc ? 2 : 1;
}

static void drop_chains(struct t1_state *t1)
{
	explicit_bzero(t1->chain, t1->chain_len + t1->pending_len);
	t1->chain_len = 0;
	t1->pending_len = 0;
	t1->pending = false;
	t1->taken = false;
	t1->receiving = false;
	t1->aborted = false;
}

void t1_restart(struct uicc_session *s)
{
	drop_chains(&s->t1);
	s->t1.got = T1_GOT_ANSWER;
	s->link.send_seq = 0;
	s->link.receive_seq = 0;
	s->link.ifsc = s->atr.ifsc;
	s->link.ifsd = T1_DEFAULT_IFS;
}

bool t1_is_information(const struct uicc_session *s, const uint8_t *block, size_t len,
		       size_t *inf_len)
{
	size_t frame_len = T1_PROLOGUE_LEN + edc_len(s);

	if (len < T1_PROLOGUE_LEN || block[1] & PCB_NOT_I)
		return false;
	/* A block that lacks its epilogue still shows all the INF that LEN announces. */
	*inf_len = MAX(len, frame_len) - frame_len;
	*inf_len = MAX(*inf_len, MIN(block[2], len - T1_PROLOGUE_LEN));
	return true;
}

/* Secret spans reach to the end, since the check bytes tell of what they cover. */
static void follow_sent_information(struct uicc_session *s, struct uicc_exchange *x, size_t inf_len)
{
	struct t1_state *t1 = &s->t1;
	bool in_sequence = !!(x->tx[1] & PCB_SEQ) == s->link.send_seq;
	size_t open = T1_PROLOGUE_LEN + T0_HEADER_LEN - MIN(t1->chain_len, T0_HEADER_LEN);

	if (!in_sequence && apdu_command_is_secret(s->last_ins))
		x->tx_secret = (struct uicc_range){ T1_PROLOGUE_LEN, x->tx_len - T1_PROLOGUE_LEN };

	t1->pending_len = MIN(inf_len, sizeof(t1->chain) - t1->chain_len);
	memcpy(t1->chain + t1->chain_len, x->tx + T1_PROLOGUE_LEN, t1->pending_len);
	if (t1->chain_len + t1->pending_len > 1)
		s->last_ins = t1->chain[1];
	if (!x->tx_secret.len &&
	    apdu_command_secret(t1->chain, t1->chain_len + t1->pending_len).len)
		x->tx_secret = (struct uicc_range){ open, x->tx_len - open };

	t1->pending = in_sequence;
	t1->more = x->tx[1] & PCB_MORE;
	t1->taken = false;
}

static void follow_sent(struct uicc_session *s, struct uicc_exchange *x)
{
	struct t1_block block;
	size_t inf_len;

	if (t1_is_information(s, x->tx, x->tx_len, &inf_len)) {
		follow_sent_information(s, x, inf_len);
		return;
	}
	/* A spoilt PCB may hide an I-block: no other has more than one byte of INF. */
	if (x->tx_len > T1_PROLOGUE_LEN + 1 + edc_len(s) &&
	    (apdu_command_is_secret(x->tx[T1_PROLOGUE_LEN + 1]) ||
	     apdu_command_is_secret(s->last_ins)))
		x->tx_secret = (struct uicc_range){ T1_PROLOGUE_LEN, x->tx_len - T1_PROLOGUE_LEN };
	if (t1_block_parse(x->tx, x->tx_len, s->atr.crc, &block) != T1_BLOCK_OK)
		return;
	if (block.pcb == T1_PCB_S_RESPONSE(T1_S_IFS))
		s->link.ifsc = block.inf[0];
	if (block.pcb == T1_PCB_S_RESPONSE(T1_S_ABORT)) {
		s->t1.aborted = true;
		s->t1.receiving = false;
	}
}

static enum t1_meaning reject(struct uicc_session *s, const struct uicc_exchange *x,
			      const char *fault)
{
	char block[T1_DESCRIPTION_SIZE];

	s->t1.outcome = UICC_VIOLATION;
	uicc_error_set(&s->t1.error, 0, "T=1: the card sent %s: %s",
		       t1_block_describe(x->rx, x->rx_len, s->atr.crc, block, sizeof(block)),
		       fault);
	return T1_GOT_ERROR;
}

static enum t1_meaning follow_information(struct uicc_session *s, const struct uicc_exchange *x,
					  const struct t1_block *block)
{
	struct t1_state *t1 = &s->t1;

	if (!(t1->pending && !t1->more) && !t1->receiving && !t1->aborted)
		return reject(s, x, "no I-block was due");
	if (block->seq != s->link.receive_seq)
		return reject(s, x, "wrong sequence number");
	if (block->len > s->link.ifsd)
		return reject(s, x, "longer than IFSD");

	s->link.receive_seq ^= 1;
	s->link.send_seq ^= t1->pending;
	if (!t1->receiving)
		s->response_len = 0;
	drop_chains(t1);
	t1->receiving = block->more;
	if (block->len > sizeof(s->response) - s->response_len)
		return T1_GOT_TOO_MUCH;
	memcpy(s->response + s->response_len, block->inf, block->len);
	s->response_len += block->len;
	return block->more ? T1_GOT_PART : T1_GOT_RESPONSE;
}

static enum t1_meaning follow_ready(struct uicc_session *s, const struct uicc_exchange *x,
				    const struct t1_block *block)
{
	struct t1_state *t1 = &s->t1;

	if (t1->aborted) {
		s->link.send_seq = block->seq;
		drop_chains(t1);
		return T1_GOT_TURN;
	}
	/* A card that has begun to answer would obey the I-block a second time. */
	if (t1->pending && block->seq == s->link.send_seq && !t1->taken) {
		reject(s, x, "it does not take our block");
		return T1_GOT_NAK;
	}
	if (!t1->pending || !t1->more || block->seq == s->link.send_seq)
		return reject(s, x, "an I-block was due");

	s->link.send_seq ^= 1;
	t1->chain_len += t1->pending_len;
	t1->pending_len = 0;
	t1->pending = false;
	return T1_GOT_ACK;
}

static enum t1_meaning follow_request(struct uicc_session *s, const struct uicc_exchange *x,
				      const struct t1_block *block)
{
	const struct t1_state *t1 = &s->t1;
	bool chaining = (t1->pending && t1->more) || t1->chain_len || t1->receiving || t1->aborted;

	if (block->response)
		return reject(s, x, "there was no request");
	if (block->code == T1_S_RESYNCH)
		return reject(s, x, "only a terminal may");
	if (block->code == T1_S_ABORT && !chaining)
		return reject(s, x, "there is no chain");
	return T1_GOT_REQUEST;
}

static enum t1_meaning follow_answer(struct uicc_session *s, const struct uicc_exchange *x,
				     const struct t1_block *block)
{
	if (block->pcb != (x->tx[1] | PCB_MORE) || x->tx_len != x->rx_len ||
	    memcmp(block->inf, x->tx + T1_PROLOGUE_LEN, block->len))
		return reject(s, x, "not the response to our request");

	if (block->code == T1_S_RESYNCH)
		t1_restart(s);
	else if (block->code == T1_S_IFS)
		s->link.ifsd = block->inf[0];
	else if (block->code == T1_S_ABORT)
		drop_chains(&s->t1);
	return T1_GOT_ANSWER;
}

static enum t1_meaning follow_received(struct uicc_session *s, const struct uicc_exchange *x)
{
	struct t1_block block;
	enum t1_defect defect = t1_block_parse(x->rx, x->rx_len, s->atr.crc, &block);
	bool damaged = x->status == UICC_STATUS_PARITY ||
		       (x->status == UICC_STATUS_OK && defect == T1_BAD_EDC);

	s->t1.r_code = damaged ? T1_R_EDC_ERROR : T1_R_OTHER_ERROR;
	if (x->status != UICC_STATUS_OK) {
		s->t1.outcome = exchange_outcome(x, &s->t1.error);
		return T1_GOT_ERROR;
	}
	if (defect != T1_BLOCK_OK)
		return reject(s, x, "not a valid block");
	if (block.nad)
		return reject(s, x, "NAD is not 00");

	s->t1.started = true;
	if (x->tx_len > 1 && (x->tx[1] & PCB_S_MASK) == T1_PCB_S_REQUEST(0))
		return follow_answer(s, x, &block);
	if (block.type == T1_I_BLOCK)
		return follow_information(s, x, &block);
	if (block.type == T1_R_BLOCK)
		return follow_ready(s, x, &block);
	return follow_request(s, x, &block);
}

void t1_follow(struct uicc_session *s, struct uicc_exchange *exchange)
{
	struct t1_state *t1 = &s->t1;
	size_t inf_len = 0;
	bool information = t1_is_information(s, exchange->rx, exchange->rx_len, &inf_len);

	follow_sent(s, exchange);
	t1->got = follow_received(s, exchange);
	if (t1->got == T1_GOT_ERROR && t1->pending && !t1->more && inf_len >= SW_LEN &&
	    !!(exchange->rx[1] & PCB_SEQ) == s->link.receive_seq)
		t1->taken = true;

	/* A damaged PCB may hide an I-block. */
	if (apdu_response_is_secret(s->last_ins) && exchange->rx_len > T1_PROLOGUE_LEN &&
	    (information || t1->got == T1_GOT_ERROR))
		exchange->rx_secret = (struct uicc_range){ T1_PROLOGUE_LEN,
							   exchange->rx_len - T1_PROLOGUE_LEN };
}
