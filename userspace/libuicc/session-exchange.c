// SPDX-License-Identifier: GPL-2.0-or-later
/* The one place where a session calls its reader to move bytes. */
#include <errno.h>
#include <string.h>

#include "codec/monotonic.h"
#include "codec/pps.h"
#include "codec/timing.h"
#include "libuicc/session.h"

#define DEFAULT_CLOCK_HZ 4000000U

/* The operations of one transfer: perhaps one that readies the contacts, then the requests. */
struct batch {
	struct uicc_op ops[UICC_BURST_MAX + 1];
	uint8_t tx[UICC_BURST_MAX * UICC_FRAME_MAX];
	uint8_t rx[UICC_BURST_MAX * UICC_FRAME_MAX];
	struct uicc_transfer transfer;
};

/* The slot's events, and the first exchange that they may belong to. */
struct drain {
	struct uicc_session *session;
	size_t first_exchange;
};

static void apply_tweaks(struct uicc_op *op, const struct uicc_tweaks *tweaks, size_t index)
{
	struct uicc_op_io *io = &op->io;

	if (!tweaks || (tweaks->flags & UICC_TWEAK_FIRST_ONLY && index))
		return;

	io->first_timeout_ns = tweaks->first_timeout_ns ?: io->first_timeout_ns;
	io->char_timeout_ns = tweaks->char_timeout_ns ?: io->char_timeout_ns;
	io->linger_metu = tweaks->linger_metu ?: io->linger_metu;
	if (tweaks->faults.reject.count)
		io->faults.reject = tweaks->faults.reject;
	if (op->type == UICC_OP_RESET) {
		io->reset_cycles = tweaks->reset_cycles ?: io->reset_cycles;
		return;
	}

	io->guard_metu = tweaks->guard_metu ?: io->guard_metu;
	io->turnaround_metu = tweaks->turnaround_metu ?: io->turnaround_metu;
	io->faults.skew_metu = tweaks->faults.skew_metu ?: io->faults.skew_metu;
	if (tweaks->faults.parity.count)
		io->faults.parity = tweaks->faults.parity;
	if (tweaks->faults.delay_metu) {
		io->faults.delay_metu = tweaks->faults.delay_metu;
		io->faults.delay_index = tweaks->faults.delay_index;
	}
}

/* The driver refuses a fault that can hit nothing, as in a short R-block after a long I-block. */
static void drop_idle_faults(struct uicc_op_io *io)
{
	struct uicc_faults *faults = &io->faults;

	if (faults->parity.first >= io->tx_len)
		faults->parity = (struct uicc_span){};
	if (faults->delay_index >= io->tx_len) {
		faults->delay_metu = 0;
		faults->delay_index = 0;
	}
	if (!io->tx_len)
		faults->skew_metu = 0;
	if (!io->rx_max)
		faults->reject = (struct uicc_span){};
}

static uint64_t etu_to_ns(const struct uicc_session *s, uint64_t etu)
{
	return timing_etu_to_ns(etu, s->link.f, s->link.d, s->link.contacts.clock_hz);
}

/* A card that is just in time must not be cut off by the port's own error. */
static uint64_t with_margin(const struct uicc_session *s, uint64_t limit_ns)
{
	return limit_ns + etu_to_ns(s, 1) / 2 + s->reader->caps.time_resolution_ns;
}

static unsigned int wtx_multiplier(const struct request *request)
{
	if (request->layer == UICC_LAYER_BLOCK && request->tx_len > T1_PROLOGUE_LEN &&
	    request->tx[1] == T1_PCB_S_RESPONSE(T1_S_WTX))
		return MAX(request->tx[T1_PROLOGUE_LEN], 1);
	return 1;
}

static struct uicc_op plain_op(const struct uicc_session *s, const struct request *request)
{
	struct uicc_op op = {};
	struct uicc_op_io *io = &op.io;

	io->tx_len = (uint16_t)request->tx_len;
	io->rx_max = (uint16_t)request->rx_max;
	if (request->layer == UICC_LAYER_ATR) {
		op.type = UICC_OP_RESET;
		return op;
	}

	op.type = UICC_OP_RAW;
	io->first_timeout_ns = with_margin(s, s->link.wait_ns * wtx_multiplier(request));
	io->char_timeout_ns = with_margin(s, s->link.char_wait_ns ?: s->link.wait_ns);
	if (request->layer == UICC_LAYER_PPS) {
		io->first_timeout_ns = with_margin(s, etu_to_ns(s, TIMING_INITIAL_WT_ETU));
		io->char_timeout_ns = io->first_timeout_ns;
		io->guard_metu = 1000 * link_guard_etu(s, UICC_T0);
	} else if (request->layer == UICC_LAYER_TPDU) {
		op.type = UICC_OP_T0;
	} else if (request->layer == UICC_LAYER_BLOCK) {
		op.type = UICC_OP_T1;
		op.flags = s->atr.crc ? UICC_OP_FLAG_CRC : 0;
	}
	return op;
}

static struct uicc_op activation(const struct uicc_session *s)
{
	const struct uicc_caps *caps = &s->reader->caps;
	struct uicc_op op = {};

	op.type = UICC_OP_ACTIVATE;
	op.power.vcc_class = s->vcc_uv ? 0 : s->link.vcc_class;
	op.power.vcc_uv = s->vcc_uv;
	op.power.clock_hz = s->clock_hz ?: session_default_clock_hz(caps);
	return op;
}

uint32_t session_default_clock_hz(const struct uicc_caps *caps)
{
	return MIN(MAX(DEFAULT_CLOCK_HZ, caps->clock_min_hz), caps->clock_max_hz);
}

static void add_request(struct uicc_session *s, struct batch *batch, const struct request *request)
{
	struct uicc_transfer *transfer = &batch->transfer;
	struct uicc_op *op = &batch->ops[transfer->num_ops++];

	*op = plain_op(s, request);
	if (!s->in_gate)
		apply_tweaks(op, &s->standing, s->reply.num_exchanges);
	drop_idle_faults(&op->io);
	apply_tweaks(op, request->tweaks, s->reply.num_exchanges);
	if (s->reply.num_exchanges)
		drop_idle_faults(&op->io);
	if (request->tx_len)
		memcpy(batch->tx + transfer->tx_len, request->tx, request->tx_len);
	transfer->tx_len += op->io.tx_len;
	transfer->rx_max += op->io.rx_max;
}

static void on_event(void *context, const struct uicc_event *received)
{
	struct drain *drain = context;
	struct uicc_session *s = drain->session;
	struct uicc_event event = {};
	size_t len = MIN(received->len, sizeof(event.chars));

	memcpy(&event, received, offsetof(struct uicc_event, chars) + len);
	if (event.type == UICC_EVENT_CARD_OUT)
		s->card_left = true;
	for (size_t i = drain->first_exchange; i < s->reply.num_exchanges; i++)
		record_mark_event(s->exchanges[i], &event);
	session_notify(s, (struct uicc_note){ UICC_NOTE_EVENT, event.time_ns, .event = &event });
}

static int drain_events(struct uicc_session *s, size_t first_exchange)
{
	struct drain drain = { s, first_exchange };
	uint64_t lost = 0;
	int ret;

	if (!(s->reader->abilities & UICC_CAN_EVENTS))
		return 0;
	ret = s->reader->ops->drain(s->reader, on_event, &drain, &lost, &s->reply.why);
	if (lost) {
		s->link.lost_events += lost;
		session_notify(s, (struct uicc_note){ .type = UICC_NOTE_EVENTS_LOST });
	}
	return ret;
}

/* Whether a failure is a refusal, before which nothing ran. */
static bool is_refusal(int ret)
{
	return ret == -EINVAL || ret == -EOPNOTSUPP;
}

static int run_batch(struct uicc_session *s, struct batch *batch)
{
	struct uicc_transfer *transfer = &batch->transfer;
	int ret;

	transfer->ops = (uintptr_t)batch->ops;
	transfer->tx = (uintptr_t)batch->tx;
	transfer->rx = (uintptr_t)batch->rx;
	transfer->chars = (uintptr_t)s->chars;
	ret = reader_check_role(s->reader, false, &s->reply.why);
	ret = ret ?: s->reader->ops->transfer(s->reader, transfer, &s->reply.why);
	explicit_bzero(batch->tx, transfer->tx_len);

	if (batch->ops[0].result.status != UICC_STATUS_NOT_RUN) {
		s->link.time_ns = transfer->state.time_ns;
		s->link.contacts = transfer->state.contacts;
		s->powered = s->link.contacts.vcc_uv;
	}
	for (size_t i = 0; i < transfer->num_ops; i++)
		if (batch->ops[i].result.status == UICC_STATUS_NO_CARD)
			s->card_left = true;
	return ret;
}

/* Whether the port, unasked, paused for longer than CWT within our block. */
static bool paused_in_block(const struct uicc_session *s, const struct uicc_op_io *io,
			    const struct uicc_exchange *x)
{
	uint64_t guard_metu = io->guard_metu ?: 1000ULL * link_guard_etu(s, UICC_T1);
	uint64_t asked_etu = MAX(guard_metu, io->faults.delay_metu) / 1000;
	uint64_t limit_ns = s->link.char_wait_ns + etu_to_ns(s, 1) / 2;

	if (x->layer != UICC_LAYER_BLOCK || asked_etu > timing_cwt_etu(s->atr.cwi))
		return false;
	for (size_t i = 1; i < x->num_chars; i++)
		if (x->chars[i - 1].flags & x->chars[i].flags & UICC_CHAR_SENT &&
		    x->chars[i].time_ns - x->chars[i - 1].time_ns > limit_ns)
			return true;
	return false;
}

/* A card may rightly do this to a block that it has timed out on. */
static bool refused_block(const struct uicc_exchange *x)
{
	if (x->status == UICC_STATUS_MUTE || x->status == UICC_STATUS_COLLISION)
		return true;
	return x->status == UICC_STATUS_OK && x->rx_len > 1 && (x->rx[1] & 0xC0) == 0x80 &&
	       x->rx[1] & 0x0F;
}

static int record_op(struct uicc_session *s, const struct batch *batch, const struct uicc_op *op,
		     const struct request *request)
{
	const struct uicc_op_result *result = &op->result;
	bool reset = request->layer == UICC_LAYER_ATR;
	struct uicc_exchange exchange = {
		.layer = request->layer,
		.status = result->status,
		.start_ns = result->start_ns,
		.end_ns = result->end_ns,
		.tx = request->tx,
		.tx_len = request->tx_len,
		.rx = batch->rx + result->rx_offset,
		.rx_len = result->rx_len,
		.chars = s->chars + result->first_char,
		.num_chars = result->num_chars,
		.lost_chars = result->lost_chars,
		.f = reset ? TIMING_DEFAULT_F : s->link.f,
		.d = reset ? TIMING_DEFAULT_D : s->link.d,
		.clock_hz = s->link.contacts.clock_hz,
	};

	/* A PPS response is read as if it echoed the request, but may be shorter. */
	if (request->layer == UICC_LAYER_PPS && exchange.status == UICC_STATUS_TIMEOUT &&
	    exchange.rx_len > 1 && exchange.rx_len == pps_length(exchange.rx[1]))
		exchange.status = UICC_STATUS_OK;
	if (paused_in_block(s, &op->io, &exchange) && refused_block(&exchange))
		exchange.status = UICC_STATUS_OVERRUN;
	return record_add(s, &exchange) ? 0 : session_error(s, -ENOMEM, "out of memory");
}

static int exchange_on_wire(struct uicc_session *s, const struct request *requests, size_t count)
{
	size_t first = s->reply.num_exchanges;
	struct batch batch = {};
	struct uicc_op *ops;
	int ret, err = 0;

	if (requests[0].cold)
		batch.ops[batch.transfer.num_ops++] = activation(s);
	else if (s->link.contacts.clock != UICC_CLOCK_RUNNING)
		batch.ops[batch.transfer.num_ops++].type = UICC_OP_START_CLOCK;
	ops = batch.ops + batch.transfer.num_ops;
	for (size_t i = 0; i < count; i++)
		add_request(s, &batch, &requests[i]);
	batch.transfer.max_chars = ARRAY_SIZE(s->chars);

	ret = run_batch(s, &batch);
	for (size_t i = 0; i < count && !err && ops[i].result.status != UICC_STATUS_NOT_RUN; i++)
		err = record_op(s, &batch, &ops[i], &requests[i]);
	explicit_bzero(batch.rx, batch.transfer.rx_max);
	if (ret || err) {
		struct uicc_error why = s->reply.why;

		/* Events of an exchange that was not recorded could not be masked. */
		if (!err)
			drain_events(s, first);
		s->reply.why = why;
		return ret ?: err;
	}

	if (ops[0].result.status == UICC_STATUS_NOT_RUN)
		session_judge_status(s, ops > batch.ops ? batch.ops[0].result.status :
							  UICC_STATUS_NOT_RUN);
	return drain_events(s, first);
}

static int exchange_in_reader(struct uicc_session *s, const struct request *request)
{
	struct uicc_reader *reader = s->reader;
	struct uicc_exchange x = { request->layer, .start_ns = s->link.time_ns };
	struct reader_answer answer = {};
	uint64_t start_ns = monotonic_ns();
	int ret;

	if (request->layer == UICC_LAYER_ATR)
		ret = reader->ops->reset(reader, !request->cold, s->wanted_protocol, &answer,
					 &s->reply.why);
	else
		ret = reader->ops->transmit(reader, request->tx, request->tx_len, &answer,
					    &s->reply.why);
	s->link.time_ns += monotonic_ns() - start_ns;
	if (ret)
		return ret;

	if (request->layer == UICC_LAYER_ATR) {
		s->powered = true;
		s->link.protocol = answer.protocol;
	}
	s->card_left = answer.status == UICC_STATUS_NO_CARD;
	x.status = answer.status;
	x.end_ns = s->link.time_ns;
	x.tx = request->tx;
	x.tx_len = request->tx_len;
	x.rx = answer.data;
	x.rx_len = answer.len;
	if (!record_add(s, &x))
		ret = session_error(s, -ENOMEM, "out of memory");
	explicit_bzero(answer.data, answer.len);
	return ret;
}

static int check_interrupt(struct uicc_session *s)
{
	if (s->interrupt && *s->interrupt)
		return session_error(s, -EINTR, "interrupted");
	return 0;
}

/*
 * What is known of a card must not be applied to the next one. An event may tell
 * of a removal that preceded the activation just made; that card is there.
 */
static void notice_removal(struct uicc_session *s)
{
	if (s->card_left && !(session_on_wire(s) && s->powered))
		session_forget_card(s);
	s->card_left = false;
}

int session_exchange(struct uicc_session *s, const struct request *requests, size_t count)
{
	size_t first = s->reply.num_exchanges;
	int ret = check_interrupt(s);

	if (!ret && first + count > SESSION_MAX_RECORDS)
		return session_fail(s, UICC_LIMIT, "the card needs over %d exchanges",
				    UICC_EXCHANGES_MAX);
	if (!ret)
		ret = session_on_wire(s) ? exchange_on_wire(s, requests, count) :
					   exchange_in_reader(s, requests);

	for (size_t i = first; i < s->reply.num_exchanges; i++) {
		struct uicc_note note = { UICC_NOTE_EXCHANGE, .exchange = s->exchanges[i] };

		note.time_ns = note.exchange->start_ns;
		session_notify(s, note);
	}
	if (s->reply.num_exchanges > first)
		s->fresh = false;
	/* Unless nothing at all was sent, the card may be in the middle of something. */
	if (ret && (s->reply.num_exchanges || !is_refusal(ret)))
		s->link.active = false;
	notice_removal(s);
	return ret;
}

/* Run an operation that moves no characters. */
int session_control(struct uicc_session *s, struct uicc_op op)
{
	struct batch batch = { .transfer.num_ops = 1 };
	int ret = op.type == UICC_OP_DEACTIVATE ? 0 : check_interrupt(s);

	batch.ops[0] = op;
	ret = ret ?: run_batch(s, &batch);
	ret = ret ?: drain_events(s, s->reply.num_exchanges);
	if (!ret && op.type != UICC_OP_DEACTIVATE)
		session_judge_status(s, batch.ops[0].result.status);
	if (!s->powered)
		s->link.active = false;
	notice_removal(s);
	return ret;
}
