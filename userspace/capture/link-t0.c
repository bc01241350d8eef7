// SPDX-License-Identifier: GPL-2.0-or-later
/* T=0: ISO/IEC 7816-3 clause 10.3. */
#include <string.h>

#include "capture/link.h"

#define HEADER_LEN 5
#define NULL_BYTE 0x60
/* A header is looked for again only after a pause that is unusual within a command. */
#define PAUSE_ETU 15
/* What seemed to begin one is given up after this. */
#define LONG_PAUSE_ETU 100

enum side link_t0_sender(const struct link *link)
{
	if (link->t0.suspect)
		return SIDE_UNKNOWN;
	switch (link->t0.phase) {
	case T0_HEADER:
		return SIDE_TERMINAL;
	case T0_DATA:
		return link->t0.sender;
	case T0_LOST:
		return SIDE_UNKNOWN;
	default:
		return SIDE_CARD;
	}
}

static void clear(struct link_t0 *t0, enum t0_phase phase)
{
	explicit_bzero(t0->bytes, t0->len);
	t0->len = 0;
	t0->suspect = false;
	t0->phase = phase;
}

/* @sw2 is NULL if the card did not finish. */
static void end_tpdu(struct link *link, const struct frame *sw2)
{
	struct link_t0 *t0 = &link->t0;
	size_t len = t0->sender == SIDE_CARD ? MIN(t0->len, HEADER_LEN) : t0->len;
	struct uicc_command command = {
		.layer = UICC_LAYER_TPDU,
		.bytes = t0->bytes,
		.len = len,
		.answered = sw2,
		.data = t0->bytes + len,
		.data_len = t0->len - len,
		.sw = sw2 ? t0->sw1 << 8 | sw2->ch.value : 0,
		.start_ns = t0->start_ns,
		.end_ns = sw2 ? sw2->time_ns : t0->start_ns,
		.secret = apdu_command_secret(t0->bytes, len),
	};

	if (t0->bytes[1] != INS_GET_RESPONSE)
		t0->open_response = apdu_is_known(t0->bytes[1]) && !t0->suspect &&
				    !apdu_response_is_secret(t0->bytes[1]);
	if (t0->suspect && len > HEADER_LEN)
		command.secret = (struct uicc_range){ HEADER_LEN, len - HEADER_LEN };
	if (t0->suspect || !t0->open_response)
		command.data_secret.len = command.data_len;
	link_command(link, &command);
	clear(t0, T0_HEADER);
}

void link_t0_flush(struct link *link)
{
	if (link->t0.len >= HEADER_LEN)
		end_tpdu(link, NULL);
	else if (link->t0.len)
		link_remark(link, link->t0.start_ns, "chars", false, "a header of %zu bytes",
			    link->t0.len);
	clear(&link->t0, T0_HEADER);
}

static void lose_step(struct link *link, const struct frame *frame, const char *cause)
{
	if (!link->t0.suspect || link->t0.phase != T0_HEADER)
		link_doubt(link, frame->time_ns, cause);
	if (link->t0.phase != T0_HEADER)
		link_t0_flush(link);
	clear(&link->t0, T0_LOST);
	link->t0.open_response = false;
}

static bool is_status(uint8_t byte)
{
	return byte != NULL_BYTE && ((byte & 0xF0) == 0x60 || (byte & 0xF0) == 0x90);
}

static bool is_procedure_byte(const struct link_t0 *t0, uint8_t byte)
{
	return byte == NULL_BYTE || is_status(byte) || byte == t0->bytes[1] ||
	       (byte ^ t0->bytes[1]) == 0xFF;
}

static void take_header(struct link *link, const struct frame *frame)
{
	struct link_t0 *t0 = &link->t0;
	const uint8_t *header = t0->bytes;

	if (!t0->len)
		t0->start_ns = frame->time_ns;
	t0->bytes[t0->len++] = frame->ch.value;
	if (t0->len < HEADER_LEN)
		return;
	if (!link_is_class(header[0]) || (t0->suspect && !apdu_is_known(header[1]))) {
		lose_step(link, frame, "five characters make no T=0 header");
		return;
	}
	if (!apdu_is_known(header[1]))
		t0->sender = SIDE_UNKNOWN;
	else if (apdu_p3_is_le(header[1], header[2], header[3]))
		t0->sender = SIDE_CARD;
	else
		t0->sender = SIDE_TERMINAL;
	t0->data_left = header[4] || t0->sender == SIDE_TERMINAL ? header[4] : APDU_MAX_LE;
	t0->phase = T0_PROCEDURE;
}

static void take_procedure_byte(struct link_t0 *t0, uint8_t byte)
{
	if (is_status(byte)) {
		t0->sw1 = byte;
		t0->phase = T0_SW2;
	} else if (byte != NULL_BYTE && t0->data_left) {
		t0->data_due = byte == t0->bytes[1] ? t0->data_left : 1;
		t0->data_left -= t0->data_due;
		t0->phase = T0_DATA;
	}
}

/* Decide whether @frame goes on with the TPDU, begins another or cannot be placed. */
static void place(struct link *link, const struct frame *frame)
{
	struct link_t0 *t0 = &link->t0;
	uint8_t byte = frame->ch.value;

	if (t0->phase == T0_PROCEDURE && !is_procedure_byte(t0, byte)) {
		if (link_card_overdue(link, frame))
			link_t0_flush(link);
		else
			lose_step(link, frame, "a character is no T=0 procedure byte");
	}
	if (t0->phase == T0_HEADER && t0->suspect &&
	    link_etu_between(link, &link->before, &frame->ch) > LONG_PAUSE_ETU)
		clear(t0, T0_LOST);
	if (t0->phase == T0_LOST && link_is_class(byte) &&
	    link_etu_between(link, &link->before, &frame->ch) > PAUSE_ETU) {
		t0->phase = T0_HEADER;
		t0->suspect = true;
	}
}

void link_t0_take(struct link *link, const struct frame *frame)
{
	struct link_t0 *t0 = &link->t0;

	place(link, frame);
	t0->suspect |= !!(frame->ch.flags & (UICC_CHAR_PARITY | UICC_CHAR_FRAMING));
	link_judge(link, frame, link_t0_sender(link));
	switch (t0->phase) {
	case T0_HEADER:
		take_header(link, frame);
		break;
	case T0_PROCEDURE:
		take_procedure_byte(t0, frame->ch.value);
		break;
	case T0_DATA:
		t0->bytes[t0->len++] = frame->ch.value;
		if (!--t0->data_due)
			t0->phase = T0_PROCEDURE;
		break;
	case T0_SW2:
		end_tpdu(link, frame);
		break;
	case T0_LOST:
		break;
	}
}
