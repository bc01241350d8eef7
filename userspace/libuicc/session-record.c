// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the exchanges of a call, and marks the secrets in them. */
#include <stdlib.h>
#include <string.h>

#include "libuicc/session.h"

static bool in_span(struct uicc_range span, size_t index)
{
	return index >= span.offset && index - span.offset < span.len;
}

static void find_command_secrets(struct uicc_session *s, struct uicc_exchange *x)
{
	bool whole = x->status == UICC_STATUS_OK && x->rx_len >= SW_LEN;

	if (x->tx_len > 1 && x->tx[1] != INS_GET_RESPONSE)
		s->last_ins = x->tx[1];
	x->tx_secret = apdu_command_secret(x->tx, x->tx_len);
	if (apdu_response_is_secret(s->last_ins))
		x->rx_secret.len = x->rx_len - (whole ? SW_LEN : 0);
}

static void find_secrets(struct uicc_session *s, struct uicc_exchange *x)
{
	switch (x->layer) {
	case UICC_LAYER_TPDU:
	case UICC_LAYER_APDU:
		find_command_secrets(s, x);
		break;
	case UICC_LAYER_BLOCK:
		t1_follow(s, x);
		break;
	case UICC_LAYER_CHARS:
		x->tx_secret.len = x->tx_len;
		x->rx_secret.len = x->rx_len;
		break;
	case UICC_LAYER_ATR:
	case UICC_LAYER_PPS:
		break;
	}
}

static void mark_chars(struct record *record)
{
	const struct uicc_exchange *x = &record->exchange;
	size_t sent = 0, received = 0;

	for (size_t i = 0; i < x->num_chars; i++) {
		struct uicc_char *c = &record->chars[i];
		size_t step = c->flags & UICC_CHAR_REPEAT ? 0 : 1;
		bool secret;

		if (c->flags & UICC_CHAR_SENT) {
			sent += step;
			secret = in_span(x->tx_secret, sent - 1);
		} else if (c->flags & (UICC_CHAR_STRAY | UICC_CHAR_PARITY)) {
			/* It has no place in rx; its repetition will. */
			secret = x->rx_secret.len;
			received += c->flags & (UICC_CHAR_STRAY | UICC_CHAR_SIGNALLED) ? 0 : 1;
		} else if (c->flags & UICC_CHAR_PROCEDURE) {
			secret = false;
		} else {
			secret = in_span(x->rx_secret, received);
			received += c->flags & UICC_CHAR_SIGNALLED ? 0 : 1;
		}
		if (secret)
			c->flags |= UICC_CHAR_SECRET;
	}
}

static void count_chars(struct uicc_session *s, struct uicc_exchange *x, uint8_t *procedure)
{
	x->procedure = procedure;
	for (size_t i = 0; i < x->num_chars; i++) {
		uint16_t flags = x->chars[i].flags;

		if (flags & UICC_CHAR_REPEAT)
			s->reply.tally.repetitions++;
		if (flags & UICC_CHAR_STRAY)
			s->reply.tally.stray++;
		if (flags & UICC_CHAR_PROCEDURE && !(flags & UICC_CHAR_SIGNALLED))
			procedure[x->procedure_len++] = x->chars[i].value;
	}
}

static void *copy(void *to, const void *from, size_t len)
{
	return len ? memcpy(to, from, len) : to;
}

/* Copy @exchange with all that it points to. The caller has made sure of room. */
struct record *record_add(struct uicc_session *s, const struct uicc_exchange *exchange)
{
	size_t chars_size = exchange->num_chars * sizeof(struct uicc_char);
	size_t size = sizeof(struct record) + chars_size + exchange->tx_len + exchange->rx_len +
		      exchange->num_chars;
	struct record *record = malloc(size);
	struct uicc_exchange *x;
	uint8_t *bytes;

	if (!record)
		return NULL;
	record->size = size;
	x = &record->exchange;
	*x = *exchange;
	bytes = (uint8_t *)record->chars + chars_size;
	x->chars = copy(record->chars, exchange->chars, chars_size);
	x->tx = copy(bytes, exchange->tx, x->tx_len);
	x->rx = copy(bytes + x->tx_len, exchange->rx, x->rx_len);
	s->exchanges[s->reply.num_exchanges++] = x;

	count_chars(s, x, bytes + x->tx_len + x->rx_len);
	find_secrets(s, x);
	mark_chars(record);
	return record;
}

void record_free_all(struct uicc_session *s)
{
	while (s->reply.num_exchanges) {
		struct record *record = container_of(session_last(s), struct record, exchange);

		explicit_bzero(record, record->size);
		free(record);
		s->reply.num_exchanges--;
	}
}

/* A coarse port may give several characters the same time. */
static bool is_secret_at(const struct uicc_exchange *x, uint64_t time_ns)
{
	for (size_t i = 0; i < x->num_chars; i++)
		if (x->chars[i].time_ns == time_ns && x->chars[i].flags & UICC_CHAR_SECRET)
			return true;
	return x->lost_chars && time_ns >= x->start_ns && time_ns <= x->end_ns;
}

/* Mark those characters of @event that are secrets of @exchange. */
void record_mark_event(const struct uicc_exchange *exchange, struct uicc_event *event)
{
	size_t count = MIN(event->len / sizeof(event->chars[0]), ARRAY_SIZE(event->chars));

	if (event->type != UICC_EVENT_CHARS || !(exchange->tx_secret.len + exchange->rx_secret.len))
		return;
	for (size_t i = 0; i < count; i++)
		if (is_secret_at(exchange, event->chars[i].time_ns))
			event->chars[i].flags |= UICC_CHAR_SECRET;
}
