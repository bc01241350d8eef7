// SPDX-License-Identifier: GPL-2.0-or-later
/* From the wire's status to an outcome and its explanation. */
#include "libuicc/session.h"

struct meaning {
	enum uicc_outcome outcome;
	const char *text;
};

static const struct meaning meanings[] = {
	[UICC_STATUS_NOT_RUN] = { UICC_INACTIVE, "the bench did not get to it" },
	[UICC_STATUS_OK] = { UICC_OK, "done" },
	[UICC_STATUS_MUTE] = { UICC_MUTE, "the card did not answer within the waiting time" },
	[UICC_STATUS_TIMEOUT] = { UICC_MUTE, "the card began to answer, then fell silent" },
	[UICC_STATUS_PARITY] = { UICC_PARITY, "the card sent a character with wrong parity" },
	[UICC_STATUS_REJECTED] = { UICC_PARITY,
				   "the card rejected a character and all its repetitions" },
	[UICC_STATUS_BAD_TS] = { UICC_VIOLATION, "the card began with neither 3B nor 3F" },
	[UICC_STATUS_TOO_LONG] = { UICC_VIOLATION, "the card announced more than 33 bytes" },
	[UICC_STATUS_PROCEDURE] = { UICC_VIOLATION,
				    "the card sent a procedure byte that does not fit" },
	[UICC_STATUS_STALLED] = { UICC_LIMIT, "the card sent NULL bytes without end" },
	[UICC_STATUS_COLLISION] = { UICC_VIOLATION, "the card spoke while the terminal did" },
	[UICC_STATUS_BABBLE] = { UICC_VIOLATION, "the card kept sending out of turn" },
	[UICC_STATUS_IO_LOW] = { UICC_VIOLATION, "the card holds I/O low" },
	[UICC_STATUS_OVERRUN] = { UICC_OVERRUN, "the bench lost characters or sent them late" },
	[UICC_STATUS_NO_CARD] = { UICC_REMOVED, "the card was removed, or there is none" },
	[UICC_STATUS_INACTIVE] = { UICC_INACTIVE, "the card needs a reset" },
	[UICC_STATUS_CLOCK_STOPPED] = { UICC_INACTIVE, "the bench has stopped the clock" },
	[UICC_STATUS_ABORTED] = { UICC_INACTIVE, "the bench broke off" },
	[UICC_STATUS_CONTACTS] = { UICC_INACTIVE, "a contact changed" },
	[UICC_STATUS_SUPPLY_FAULT] = { UICC_INACTIVE, "the bench's supply tripped" },
};

static const char *const layer_names[] = {
	[UICC_LAYER_ATR] = "ATR",  [UICC_LAYER_PPS] = "PPS",   [UICC_LAYER_CHARS] = "characters",
	[UICC_LAYER_TPDU] = "T=0", [UICC_LAYER_BLOCK] = "T=1", [UICC_LAYER_APDU] = "T=1",
};

static struct meaning meaning_of(enum uicc_status status)
{
	if ((size_t)status < ARRAY_SIZE(meanings))
		return meanings[status];
	return (struct meaning){ UICC_INACTIVE, "the driver gave a status unknown to libuicc" };
}

bool uicc_outcome_blames_card(enum uicc_outcome outcome)
{
	return outcome >= UICC_MUTE && outcome <= UICC_ABORTED;
}

enum uicc_outcome exchange_outcome(const struct uicc_exchange *exchange, struct uicc_error *why)
{
	struct meaning meaning = meaning_of(exchange->status);
	const char *layer = layer_names[exchange->layer];

	if (exchange->status == UICC_STATUS_PROCEDURE && exchange->num_chars)
		uicc_error_set(why, 0, "%s: %s, %02X", layer, meaning.text,
			       exchange->chars[exchange->num_chars - 1].value);
	else if (exchange->status == UICC_STATUS_TIMEOUT && exchange->rx_len)
		uicc_error_set(why, 0, "%s: %s after byte %zu", layer, meaning.text,
			       exchange->rx_len);
	else
		uicc_error_set(why, 0, "%s: %s", layer, meaning.text);
	return meaning.outcome;
}

/* Had the port given the error signal, the card might have mended this frame. */
static bool denied_repetition(const struct uicc_session *s, const struct uicc_exchange *x)
{
	return x->status == UICC_STATUS_PARITY &&
	       (x->layer == UICC_LAYER_TPDU || x->layer == UICC_LAYER_PPS) &&
	       !(uicc_reader_get_caps(s->reader)->flags & UICC_CAP_ERROR_SIGNAL);
}

/* Make the latest exchange the reply's data, and its status the outcome. */
int session_judge_last(struct uicc_session *s)
{
	const struct uicc_exchange *x = session_last(s);
	bool has_sw = x->layer == UICC_LAYER_TPDU || x->layer == UICC_LAYER_APDU;

	s->reply.data = x->rx;
	s->reply.len = x->rx_len;
	if (denied_repetition(s, x))
		session_fail(s, UICC_OVERRUN, "%s: %s, and this port cannot ask for it again",
			     layer_names[x->layer], "a character came with wrong parity");
	else if (x->status != UICC_STATUS_OK)
		s->reply.outcome = exchange_outcome(x, &s->reply.why);
	else if (has_sw && x->rx_len < SW_LEN)
		session_fail(s, x->rx_len ? UICC_VIOLATION : UICC_MUTE,
			     "the card's answer has %zu of the 2 bytes of a status word",
			     x->rx_len);
	return 0;
}

int session_judge_status(struct uicc_session *s, enum uicc_status status)
{
	struct meaning meaning = meaning_of(status);

	if (meaning.outcome == UICC_OK)
		return 0;
	return session_fail(s, meaning.outcome, "%s", meaning.text);
}
