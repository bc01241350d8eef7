// SPDX-License-Identifier: GPL-2.0-or-later
#include "calls.h"
#include "codec/apdu.h"
#include "codec/t1block.h"
#include "libuicc/event-mask.h"
#include "libuicc/session-atr.h"

#define PIN_BYTE 0xD7
/* A length, a parameter or a check byte can have that value too. */
#define PIN_BYTES_SHOWN_MAX 2

static struct run {
	struct uicc_session *session;
	const struct uicc_reply *reply;
	const struct uicc_link *link;
	int protocol;
	bool sending_pin;
	uint64_t sequence;
	uint64_t char_ns;
	struct event_mask bystander;
	size_t num_chars;
} run;

static struct uicc_span take_span(struct input *in)
{
	uint8_t first = take_u8(in), size = take_u8(in);

	if (size < 0x10)
		return (struct uicc_span){};
	return (struct uicc_span){ first, size >> 4, (size & 7) + 1 };
}

struct uicc_tweaks take_tweaks(struct input *in)
{
	struct input field = take_field(in);
	struct uicc_tweaks tweaks = {};

	tweaks.faults.parity = take_span(&field);
	tweaks.faults.reject = take_span(&field);
	tweaks.flags = take_u8(&field) & 3;
	tweaks.faults.delay_index = take_u8(&field);
	tweaks.faults.delay_metu = take_u16(&field) * 1000;
	tweaks.guard_metu = take_u8(&field) * 500;
	tweaks.turnaround_metu = take_u8(&field) * 500;
	tweaks.linger_metu = take_u8(&field) * 500;
	tweaks.faults.skew_metu = (int16_t)((int8_t)take_u8(&field) * 3);
	tweaks.reset_cycles = take_u8(&field) * 8;
	tweaks.first_timeout_ns = take_u8(&field) * 100000ULL;
	tweaks.char_timeout_ns = take_u8(&field) * 100000ULL;
	return tweaks;
}

static void check_pin_masked(const struct uicc_char *chars, size_t count)
{
	const uint16_t seen = UICC_CHAR_SENT | UICC_CHAR_SECRET | UICC_CHAR_REPEAT;
	unsigned int shown = 0;

	for (size_t i = 0; run.sending_pin && i < count; i++)
		shown += chars[i].value == PIN_BYTE && (chars[i].flags & seen) == UICC_CHAR_SENT;
	require(shown <= PIN_BYTES_SHOWN_MAX);
}

static void check_event(const struct uicc_event *event)
{
	static struct uicc_char heard[UICC_MAX_CHARS];
	size_t count = event->len / sizeof(*event->chars);

	require(event->sequence == run.sequence++ || run.link->lost_events);
	if (event->type == UICC_EVENT_OP) {
		event_mask_op(&run.bystander, &event->op, heard, run.num_chars);
		check_pin_masked(heard, run.num_chars);
		run.num_chars = 0;
	}
	if (event->type != UICC_EVENT_CHARS)
		return;

	check_pin_masked(event->chars, count);
	for (size_t i = 0; i < count; i++) {
		require(event->chars[i].time_ns > run.char_ns);
		run.char_ns = event->chars[i].time_ns;
		if (run.num_chars < ARRAY_SIZE(heard))
			heard[run.num_chars++] = event->chars[i];
	}
}

static bool is_within(struct uicc_range span, size_t len)
{
	return !span.len || span.offset + span.len <= len;
}

static void observe(void *context, const struct uicc_note *note)
{
	const struct uicc_command *command = note->command;
	const struct uicc_exchange *x = note->exchange;

	if (note->type == UICC_NOTE_EVENT) {
		check_event(note->event);
	} else if (note->type == UICC_NOTE_EXCHANGE) {
		require(x->start_ns <= x->end_ns);
		require(is_within(x->tx_secret, x->tx_len) && is_within(x->rx_secret, x->rx_len));
		check_pin_masked(x->chars, x->num_chars);
	} else if (note->type == UICC_NOTE_COMMAND) {
		require(is_within(command->secret, command->len));
		require(is_within(command->data_secret, command->data_len));
	}
}

static struct uicc_frame make_frame(struct input field, uint8_t bytes[T1_MAX_BLOCK],
				    const struct uicc_tweaks *tweaks)
{
	struct t1_block block;

	if (run.link->protocol == UICC_T0)
		return (struct uicc_frame){ field.data, field.len, tweaks };
	block = (struct t1_block){ .pcb = take_u8(&field) };
	block.len = field.len;
	block.inf = field.data;
	return (struct uicc_frame){ bytes,
				    t1_block_build(&block, session_atr(run.session)->crc, bytes),
				    tweaks };
}

static int send_frame(struct uicc_frame frame)
{
	if (run.link->protocol == UICC_T0)
		return uicc_session_send_tpdu(run.session, frame.bytes, frame.len, frame.tweaks);
	return uicc_session_send_block(run.session, frame.bytes, frame.len, frame.tweaks);
}

static int send_burst(struct input field, const struct uicc_tweaks *tweaks)
{
	uint8_t bytes[2][T1_MAX_BLOCK];
	struct uicc_frame frames[2];

	frames[0] = make_frame(take_field(&field), bytes[0], NULL);
	frames[1] = make_frame(take_field(&field), bytes[1], tweaks);
	return uicc_session_send_burst(run.session, frames, ARRAY_SIZE(frames));
}

static int send_pin(const struct uicc_tweaks *tweaks)
{
	uint8_t apdu[5 + 8] = { 0x00, INS_VERIFY_PIN, 0x00, 0x01, 8 };
	int ret;

	memset(apdu + 5, PIN_BYTE, 8);
	run.sending_pin = true;
	ret = uicc_session_send_apdu(run.session, apdu, sizeof(apdu), tweaks);
	run.sending_pin = false;
	return ret;
}

static int send_padded(enum call call, struct input field, const struct uicc_tweaks *tweaks)
{
	uint8_t bytes[APDU_MAX_LEN] = {};

	memcpy(bytes, field.data, field.len);
	if (call == CALL_LONG_APDU)
		return uicc_session_send_apdu(run.session, bytes, 5 + bytes[4], tweaks);
	bytes[field.len] = t1_lrc(bytes, field.len);
	return uicc_session_send_pps(run.session, bytes, field.len + 1, tweaks);
}

static int change_clock(uint8_t value)
{
	if (value < UICC_CLOCK_RUNNING)
		return uicc_session_stop_clock(run.session, value);
	if (value == UICC_CLOCK_RUNNING)
		return uicc_session_start_clock(run.session);
	return uicc_session_set_clock(run.session, value * 50000);
}

/* Whatever the card says, this is no wrong call, and ends well only under @protocol. */
static int connect_under(int protocol)
{
	require(!uicc_session_connect(run.session, protocol));
	if (run.reply->outcome == UICC_OK) {
		require(run.link->active && run.link->protocol <= UICC_T1);
		require(protocol == UICC_ANY_PROTOCOL || run.link->protocol == protocol);
	}
	return 0;
}

static int make_call(enum call call, struct input field, const struct uicc_tweaks *tweaks)
{
	struct uicc_session *s = run.session;
	uint8_t bytes[T1_MAX_BLOCK], count;

	switch (call) {
	case CALL_APDU:
		return uicc_session_send_apdu(s, field.data, field.len, tweaks);
	case CALL_FRAME:
		return send_frame(make_frame(field, bytes, tweaks));
	case CALL_RAW_FRAME:
		return send_frame((struct uicc_frame){ field.data, field.len, tweaks });
	case CALL_CHARS:
		count = take_u8(&field);
		return uicc_session_send_chars(s, field.data, field.len, count, tweaks);
	case CALL_BURST:
		return send_burst(field, tweaks);
	case CALL_VERIFY:
		return send_pin(tweaks);
	case CALL_CONNECT:
		uicc_session_set_mode(s, take_u8(&field) & 1);
		return connect_under(field.len ? UICC_ANY_PROTOCOL : run.protocol);
	case CALL_COLD_RESET:
		return uicc_session_cold_reset(s, tweaks);
	case CALL_WARM_RESET:
		return uicc_session_warm_reset(s, tweaks);
	case CALL_FINISH:
		return uicc_session_finish_command(s);
	case CALL_IFSD:
		return uicc_session_set_ifsd(s, take_u8(&field));
	case CALL_RESYNCH:
		return uicc_session_resynch(s);
	case CALL_CLOCK:
		return change_clock(take_u8(&field));
	case CALL_SUPPLY:
		count = take_u8(&field);
		return uicc_session_set_supply(s, count, take_u8(&field) * 25000);
	default:
		return send_padded(call, field, tweaks);
	}
}

static void check_reply(int ret)
{
	const struct uicc_reply *reply = run.reply;

	/* No card can make the bench report that it broke. */
	require(!ret || ret == -EINVAL || ret == -EPERM || ret == -EOPNOTSUPP);
	if (ret || reply->outcome != UICC_OK) {
		require_explained(&reply->why);
		require(!reply->sw);
	}
	require(reply->len <= UICC_RESPONSE_MAX);
	require(reply->num_exchanges <= 2 * UICC_EXCHANGES_MAX);
	require(reply->start_ns <= reply->end_ns);
	free(copy_bytes(reply->data ?: (const uint8_t *)"", reply->len));
	if (run.link->active && run.link->protocol == UICC_T1) {
		require(run.link->ifsc && run.link->ifsc <= T1_MAX_INF);
		require(run.link->ifsd && run.link->ifsd <= T1_MAX_INF);
	}
}

/* Under T=0, an APDU of the wrong case for its instruction leaves both ends waiting. */
static bool keeps_protocol(enum call call)
{
	if (call == CALL_APDU || call == CALL_LONG_APDU)
		return run.link->protocol == UICC_T1;
	return call == CALL_VERIFY || call == CALL_CONNECT || call == CALL_COLD_RESET ||
	       call == CALL_WARM_RESET || call == CALL_IFSD || call == CALL_RESYNCH;
}

void session_calls(struct uicc_reader *reader, struct input *in, int protocol, bool good_card)
{
	struct uicc_session *s = uicc_session_new(reader);

	require(s);
	run = (struct run){ s, uicc_session_get_reply(s), uicc_session_get_link(s), protocol };
	uicc_session_add_observer(s, observe, NULL);
	check_reply(connect_under(protocol));
	require(!good_card || run.reply->outcome == UICC_OK);

	for (int i = 0; in->len && i < CALLS_MAX; i++) {
		uint8_t code = take_u8(in);
		bool tweaked = (code & CALL_TWEAKED) == CALL_TWEAKED;
		struct uicc_tweaks tweaks = tweaked ? take_tweaks(in) : (struct uicc_tweaks){};
		enum call call = code & 0x0F;

		good_card &= !tweaked && keeps_protocol(call);
		check_reply(make_call(call, take_field(in), tweaked ? &tweaks : NULL));
		require(!good_card || run.reply->outcome == UICC_OK);
	}
	require(!uicc_session_deactivate(s) && !run.link->contacts.vcc_uv);
	uicc_session_free(s);
}
