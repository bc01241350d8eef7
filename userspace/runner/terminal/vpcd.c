// SPDX-License-Identifier: GPL-2.0-or-later
/* The card in a virtual reader of vpcd, where a terminal shows only whole TPDUs. */
#include "sim/vpcd.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "runner/terminal/script.h"

/* Returns whether the call that returned @ret went well. */
static bool absorb(struct test *t, int ret)
{
	struct stage *s = t->stage;

	s->now.time_ns = monotonic_ns();
	if (ret == -EINTR) {
		give_up(t, VERDICT_INCONCLUSIVE, "interrupted by a signal");
	} else if (ret) {
		close(s->socket);
		s->socket = -1;
		s->halted = true;
	}
	return !ret;
}

static void take_payload(struct test *t, uint8_t *payload, size_t len)
{
	struct stage *s = t->stage;

	if (len == 1 && payload[0] == VPCD_GET_ATR) {
		absorb(t, sim_vpcd_send(s->socket, s->config.atr.bytes, s->config.atr.len));
	} else if (len == 1 && payload[0] <= VPCD_RESET) {
		stage_begin_session(s, payload[0] == VPCD_RESET);
		s->heard.kind = payload[0] == VPCD_OFF ? HEARD_HALT : HEARD_RESET;
	} else if (sim_vpcd_is_tpdu(&s->card.transport, payload, len)) {
		s->payload = bytes_of(payload, MAX(len, HEADER_LEN));
		s->heard.bytes = bytes_of(payload, HEADER_LEN);
		s->heard.kind = HEARD_HEADER;
		if (payload[HEADER_INS] != INS_GET_RESPONSE)
			s->last_ins = payload[HEADER_INS];
		stage_log(t, "terminal", true, s->payload,
			  apdu_command_secret(payload, s->payload.len), NULL);
	} else {
		s->heard.kind = HEARD_GARBAGE;
		absorb(t, sim_vpcd_send(s->socket, hex("%04X", SW_WRONG_LENGTH).data, 2));
	}
}

static void hear(struct test *t, uint64_t timeout_ns)
{
	struct stage *s = t->stage;
	struct pollfd poller = { .fd = s->socket, .events = POLLIN };
	uint8_t payload[UINT16_MAX];
	size_t len;
	int ready;

	if (s->socket < 0) {
		give_up(t, VERDICT_INCONCLUSIVE, "the vpcd reader has closed the connection");
		return;
	}
	ready = *t->interrupt ? -1 : poll(&poller, 1, (int)(timeout_ns / MILLISECONDS(1)));
	if (absorb(t, ready < 0 ? -EINTR : 0) && ready &&
	    absorb(t, sim_vpcd_receive(s->socket, payload, &len)))
		take_payload(t, payload, len);
}

static bool take_data(struct test *t, size_t len)
{
	t->stage->heard.bytes = bytes_of(t->stage->payload.data, HEADER_LEN + len);
	return true;
}

static bool respond(struct test *t, const struct card_response *response)
{
	struct bytes all = joined(bytes_of(response->data, response->len),
				  hex("%04X", response->sw));
	struct stage *s = t->stage;
	const struct uicc_command tpdu = {
		.layer = UICC_LAYER_TPDU,
		.bytes = s->heard.bytes.data,
		.len = s->heard.bytes.len,
		.answered = true,
		.data = response->data,
		.data_len = response->len,
		.sw = response->sw,
		.start_ns = s->now.time_ns,
		.end_ns = monotonic_ns(),
		.secret = apdu_command_secret(s->heard.bytes.data, s->heard.bytes.len),
		.data_secret = apdu_response_secret(s->last_ins, response->data, response->len),
	};

	stage_log(t, "card", false, all, tpdu.data_secret, NULL);
	if (s->observer)
		s->observer(s->observer_context,
			    &(struct uicc_note){ UICC_NOTE_COMMAND, tpdu.end_ns,
						 .command = &tpdu });
	return absorb(t, sim_vpcd_send(s->socket, all.data, all.len));
}

const struct medium vpcd_medium = { hear, take_data, respond };
