// SPDX-License-Identifier: GPL-2.0-or-later
/* Sending at each level, with the gate before each command and the observers after. */
#include <errno.h>
#include <string.h>

#include "libuicc/session.h"

#define PCB_MORE 0x20

/* A caller's bytes, which may lie in the last reply, or in a buffer that the gate uses. */
struct copy {
	uint8_t bytes[SESSION_COMMAND_SIZE];
	size_t len;
};

#define __wiped __attribute__((cleanup(wipe)))

static void wipe(struct copy *copy)
{
	explicit_bzero(copy->bytes, MIN(copy->len + 1, sizeof(copy->bytes)));
}

static void keep(struct copy *copy, const uint8_t *bytes, size_t len)
{
	copy->len = MIN(len, sizeof(copy->bytes));
	if (len)
		memcpy(copy->bytes, bytes, copy->len);
}

static int check_length(struct uicc_session *s, size_t len, size_t min, size_t max)
{
	if (len < min || len > max)
		return session_error(s, -EINVAL, "%zu bytes cannot be sent: %zu to %zu can", len,
				     min, max);
	return 0;
}

static struct uicc_command describe(enum uicc_layer layer, const uint8_t *bytes, size_t len)
{
	struct uicc_command command = { .layer = layer, .bytes = bytes, .len = len };

	command.secret = layer == UICC_LAYER_CHARS ? (struct uicc_range){ 0, len } :
						     apdu_command_secret(bytes, len);
	return command;
}

/* The gate may use the session, so the call begins anew after it. */
static int pass_gate(struct uicc_session *s, enum uicc_layer layer, const struct copy *copy,
		     bool busy)
{
	struct uicc_command command = describe(layer, copy->bytes, copy->len);
	struct uicc_error why = { "refused by the gate" };
	int ret;

	command_close(s, NULL, 0);
	if (!s->gate || s->in_gate)
		return 0;
	command.busy = busy;
	s->in_gate = true;
	ret = s->gate(s->gate_context, &command, &why);
	s->in_gate = false;
	session_begin(s);
	if (ret)
		return session_error(s, ret, "%s", why.text);
	return session_need_card(s);
}

int command_gate_chars(struct uicc_session *s, const uint8_t *chars, size_t len)
{
	struct copy copy __wiped;

	keep(&copy, chars, len);
	return pass_gate(s, UICC_LAYER_CHARS, &copy, true);
}

static void command_open(struct uicc_session *s, enum uicc_layer layer, const struct copy *copy,
			 uint64_t start_ns)
{
	command_close(s, NULL, 0);
	memcpy(s->command_bytes, copy->bytes, copy->len);
	s->command = describe(layer, s->command_bytes, copy->len);
	s->command.start_ns = start_ns;
	s->command_open = true;
}

/* Tell the observers how the open command, if any, has ended. NULL is no whole response. */
void command_close(struct uicc_session *s, const uint8_t *response, size_t len)
{
	struct uicc_command *command = &s->command;
	struct uicc_note note = { UICC_NOTE_COMMAND, .command = command };

	if (!s->command_open)
		return;
	s->command_open = false;
	command->end_ns = s->link.time_ns;
	command->answered = response && len >= SW_LEN;
	if (command->answered) {
		command->data = response;
		command->data_len = len - SW_LEN;
		command->sw = get_be16(response + command->data_len);
		command->data_secret = apdu_response_secret(s->last_ins, response, len - SW_LEN);
	}
	note.time_ns = command->start_ns;
	session_notify(s, note);
	explicit_bzero(s->command_bytes, command->len);
}

/* End a call with @response, which still has its status word. */
static int reply_with(struct uicc_session *s, int ret, const uint8_t *response, size_t len)
{
	if (!session_stopped(s, ret) && len < SW_LEN)
		session_fail(s, UICC_VIOLATION, "the card's response has no status word");
	if (session_stopped(s, ret)) {
		s->reply.len = 0;
		command_close(s, NULL, 0);
		return session_end(s, ret);
	}
	s->reply.data = response;
	s->reply.len = len - SW_LEN;
	s->reply.sw = get_be16(response + s->reply.len);
	command_close(s, response, len);
	return session_end(s, 0);
}

static int need_usable_card(struct uicc_session *s)
{
	if (s->link.active && s->unusable.text[0])
		return session_fail(s, UICC_UNSUPPORTED, "%s", s->unusable.text);
	return session_need_card(s);
}

int session_need_protocol(struct uicc_session *s, int protocol, uint32_t ability, const char *what)
{
	int ret = session_need(s, ability, what) ?: need_usable_card(s);

	if (session_stopped(s, ret) || s->link.protocol == protocol)
		return ret;
	return session_error(s, -EINVAL, "cannot %s: T=%d is in force", what, s->link.protocol);
}

/* Get the session out of whatever raw blocks have left it in. */
static int check_apdu(struct uicc_session *s, const struct copy *copy, struct apdu *apdu)
{
	int ret;

	if (s->link.protocol == UICC_T0)
		return apdu_parse(copy->bytes, copy->len, apdu, &s->reply.why) ? -EINVAL : 0;
	if (s->t1.chain_len)
		return session_error(s, -EINVAL, "a chain of raw I-blocks is not finished");
	if (!s->t1.receiving)
		return 0;
	ret = t1_finish(s);
	if (!session_stopped(s, ret))
		command_close(s, s->response, s->response_len);
	return ret;
}

static int send_whole_apdu(struct uicc_session *s, const struct copy *copy)
{
	struct request request = { UICC_LAYER_APDU, .tx = copy->bytes, .tx_len = copy->len };
	int ret = session_exchange(s, &request, 1);

	if (!session_stopped(s, ret))
		session_judge_last(s);
	if (session_stopped(s, ret))
		ret = ret ?: session_power_off(s);
	return reply_with(s, ret, s->reply.data, s->reply.len);
}

int uicc_session_send_apdu(struct uicc_session *s, const uint8_t *apdu, size_t len,
			   const struct uicc_tweaks *tweaks)
{
	struct copy copy __wiped;
	struct apdu parsed;
	int ret;

	keep(&copy, apdu, len);
	session_begin(s);
	ret = check_length(s, len, 1, UICC_COMMAND_MAX) ?: session_check_tweaks(s, tweaks);
	ret = ret ?: need_usable_card(s);
	if (!session_stopped(s, ret))
		ret = check_apdu(s, &copy, &parsed);
	if (!session_stopped(s, ret))
		ret = pass_gate(s, UICC_LAYER_APDU, &copy, false);
	/* The gate may have reset the card into the other protocol. */
	if (!session_stopped(s, ret))
		ret = check_apdu(s, &copy, &parsed);
	if (session_stopped(s, ret))
		return session_end(s, ret);

	session_begin(s);
	command_open(s, UICC_LAYER_APDU, &copy, s->link.time_ns);
	if (s->link.protocol == UICC_T0)
		ret = t0_transport(s, &parsed, tweaks);
	else if (session_on_wire(s))
		ret = t1_transport(s, copy.bytes, len, tweaks);
	else
		return send_whole_apdu(s, &copy);
	return reply_with(s, ret, s->response, s->response_len);
}

int uicc_session_finish_command(struct uicc_session *s)
{
	int ret;

	session_begin(s);
	ret = session_need_protocol(s, UICC_T1, UICC_CAN_BLOCKS, "send T=1 blocks");
	if (!session_stopped(s, ret))
		ret = t1_finish(s);
	return reply_with(s, ret, s->response, s->response_len);
}

/* One frame of a burst: its bytes, and the command that it completes, if any. */
struct shot {
	struct copy frame;
	struct copy command;
	bool completes;
};

static int prepare_tpdu(struct uicc_session *s, struct shot *shot, bool busy)
{
	int ret = t0_check_tpdu(s, shot->frame.bytes, shot->frame.len);

	shot->command = shot->frame;
	shot->completes = true;
	return ret ?: pass_gate(s, UICC_LAYER_TPDU, &shot->command, busy);
}

/* The gate cannot speak between raw blocks: that would put their sequence numbers out. */
static int prepare_block(struct uicc_session *s, struct shot *shot, size_t count)
{
	const struct t1_state *t1 = &s->t1;
	size_t inf_len;

	if (!t1_is_information(s, shot->frame.bytes, shot->frame.len, &inf_len))
		return 0;
	shot->completes = !(shot->frame.bytes[1] & PCB_MORE);
	if (count > 1 && (!shot->completes || t1->chain_len))
		return session_error(s, -EINVAL, "the blocks of a burst cannot be chained");
	if (t1->chain_len + inf_len > UICC_COMMAND_MAX)
		return session_error(s, -EINVAL, "a chain has %d bytes at most", UICC_COMMAND_MAX);
	if (!shot->completes)
		return 0;

	keep(&shot->command, t1->chain, t1->chain_len);
	memcpy(shot->command.bytes + t1->chain_len, shot->frame.bytes + T1_PROLOGUE_LEN, inf_len);
	shot->command.len += inf_len;
	return pass_gate(s, UICC_LAYER_BLOCK, &shot->command, true);
}

/* In a burst only the last block's effect is still in the T=1 state. */
static void close_earlier_block(struct uicc_session *s, const struct uicc_exchange *x)
{
	struct t1_block block;

	if (t1_block_parse(x->rx, x->rx_len, s->atr.crc, &block) == T1_BLOCK_OK &&
	    block.type == T1_I_BLOCK && !block.more)
		command_close(s, block.inf, block.len);
}

static void open_commands(struct uicc_session *s, const struct shot *shots)
{
	for (size_t i = 0; i < s->reply.num_exchanges; i++) {
		const struct uicc_exchange *x = s->exchanges[i];

		if (shots[i].completes)
			command_open(s, x->layer, &shots[i].command, x->start_ns);
		if (x == session_last(s))
			break;
		if (x->layer == UICC_LAYER_TPDU)
			command_close(s, x->rx, x->rx_len);
		else
			close_earlier_block(s, x);
	}
}

static int reply_to_block(struct uicc_session *s, int ret, const struct uicc_tweaks *tweaks)
{
	uint32_t flags = (tweaks ? tweaks->flags : 0) | s->standing.flags;

	if (!session_stopped(s, ret) && !(flags & UICC_TWEAK_ONE_BLOCK))
		ret = t1_answer_requests(s);
	if (session_stopped(s, ret))
		return session_end(s, ret);
	session_judge_last(s);
	if (s->t1.got == T1_GOT_RESPONSE)
		command_close(s, s->response, s->response_len);
	return session_end(s, 0);
}

static int fire(struct uicc_session *s, int protocol, struct shot *shots,
		const struct uicc_frame *frames, size_t count)
{
	struct request requests[UICC_BURST_MAX];
	int ret = 0;

	for (size_t i = 0; i < count; i++) {
		struct copy *frame = &shots[i].frame;

		ret = check_length(s, frames[i].len, 1, UICC_FRAME_MAX);
		ret = ret ?: session_check_tweaks(s, frames[i].tweaks);
		if (!ret)
			ret = protocol == UICC_T0 ? prepare_tpdu(s, &shots[i], i > 0) :
						    prepare_block(s, &shots[i], count);
		if (session_stopped(s, ret))
			return ret;
		requests[i] = (struct request){ UICC_LAYER_BLOCK, frame->bytes, frame->len,
						UICC_T1_BLOCK_MAX, .tweaks = frames[i].tweaks };
		if (protocol == UICC_T0)
			requests[i] = t0_request(frame->bytes, frame->len, frames[i].tweaks);
	}

	ret = session_exchange(s, requests, count);
	open_commands(s, shots);
	if (protocol == UICC_T1)
		return reply_to_block(s, ret, frames[count - 1].tweaks);
	if (!session_stopped(s, ret))
		session_judge_last(s);
	return reply_with(s, ret, s->reply.data, s->reply.len);
}

static int send_frames(struct uicc_session *s, int protocol, const struct uicc_frame *frames,
		       size_t count)
{
	struct shot shots[UICC_BURST_MAX] = {};
	int ret;

	for (size_t i = 0; i < count; i++)
		keep(&shots[i].frame, frames[i].bytes, frames[i].len);
	session_begin(s);
	if (protocol == UICC_T0)
		ret = session_need_protocol(s, UICC_T0, UICC_CAN_TPDUS, "send T=0 TPDUs");
	else
		ret = session_need_protocol(s, UICC_T1, UICC_CAN_BLOCKS, "send T=1 blocks");
	if (!session_stopped(s, ret))
		ret = fire(s, protocol, shots, frames, count);
	explicit_bzero(shots, count * sizeof(shots[0]));
	return ret;
}

int uicc_session_send_tpdu(struct uicc_session *s, const uint8_t *tpdu, size_t len,
			   const struct uicc_tweaks *tweaks)
{
	return send_frames(s, UICC_T0, &(struct uicc_frame){ tpdu, len, tweaks }, 1);
}

int uicc_session_send_block(struct uicc_session *s, const uint8_t *block, size_t len,
			    const struct uicc_tweaks *tweaks)
{
	return send_frames(s, UICC_T1, &(struct uicc_frame){ block, len, tweaks }, 1);
}

int uicc_session_send_burst(struct uicc_session *s, const struct uicc_frame *frames, size_t count)
{
	if (count && count <= UICC_BURST_MAX && session_on_wire(s))
		return send_frames(s, s->link.protocol == UICC_T0 ? UICC_T0 : UICC_T1, frames,
				   count);
	session_begin(s);
	return session_need(s, UICC_CAN_CHARS, "time its commands") ?:
		       session_error(s, -EINVAL, "a burst has 1 to %d frames", UICC_BURST_MAX);
}

int uicc_session_send_chars(struct uicc_session *s, const uint8_t *chars, size_t len, size_t rx_len,
			    const struct uicc_tweaks *tweaks)
{
	struct copy copy __wiped;
	struct request request = { UICC_LAYER_CHARS, copy.bytes, len, rx_len, .tweaks = tweaks };
	int ret;

	keep(&copy, chars, len);
	session_begin(s);
	ret = session_need(s, UICC_CAN_CHARS, "send single characters");
	ret = ret ?: check_length(s, MAX(len, rx_len), 0, UICC_FRAME_MAX);
	ret = ret ?: session_check_tweaks(s, tweaks);
	ret = ret ?: session_need_card(s);
	if (!session_stopped(s, ret) && len)
		ret = pass_gate(s, UICC_LAYER_CHARS, &copy, true);
	if (session_stopped(s, ret))
		return ret;

	if (len)
		command_open(s, UICC_LAYER_CHARS, &copy, s->link.time_ns);
	ret = session_exchange(s, &request, 1);
	command_close(s, NULL, 0);
	return session_end(s, session_stopped(s, ret) ? ret : session_judge_last(s));
}
