// SPDX-License-Identifier: GPL-2.0-or-later
#include "libuicc/card-role.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/atr.h"
#include "codec/timing.h"
#include "codec/util.h"
#include "libuicc/card-role-mask.h"
#include "libuicc/reader.h"

#define MAX_OBSERVERS 4
#define MAX_CALL_OPS 2
#define FIRST_PPS_BYTE 0xFF

struct uicc_role {
	struct uicc_reader *reader;
	struct uicc_role_reply reply;
	struct uicc_role_link link;
	struct role_mask mask;
	struct {
		uicc_observer_fn *fn;
		void *context;
	} observers[MAX_OBSERVERS];
	const volatile sig_atomic_t *interrupt;
	bool fresh; /* the terminal has said nothing since the ATR */
	bool crc;
	uint8_t tx[UICC_FRAME_MAX];
	uint8_t rx[UICC_FRAME_MAX];
	struct uicc_change changes[UICC_ROLE_MAX_CHANGES];
	struct uicc_char chars[UICC_MAX_CHARS];
};

/* The operations of one call. No more than one of them moves characters. */
struct call {
	enum uicc_layer layer;
	const uint8_t *tx;
	size_t tx_len;
	size_t rx_max;
	uint32_t num_ops;
	struct uicc_op ops[MAX_CALL_OPS];
};

static const char *const explanations[] = {
	[UICC_STATUS_OK] = "",
	[UICC_STATUS_MUTE] = "the terminal did not act in the time allowed",
	[UICC_STATUS_TIMEOUT] = "the terminal began to send, then fell silent",
	[UICC_STATUS_PARITY] = "the terminal sent a character with wrong parity",
	[UICC_STATUS_REJECTED] = "the terminal rejected a character and all its repetitions",
	[UICC_STATUS_COLLISION] = "the terminal spoke when it was the card's turn",
	[UICC_STATUS_BABBLE] = "the terminal kept sending out of turn",
	[UICC_STATUS_IO_LOW] = "the terminal holds I/O low",
	[UICC_STATUS_OVERRUN] = "the bench lost characters or changes of the contacts",
	[UICC_STATUS_INACTIVE] = "the terminal has the card off or in reset",
	[UICC_STATUS_CLOCK_STOPPED] = "the terminal has stopped the clock",
};

static const char *explain(enum uicc_status status, const struct uicc_contacts *contacts)
{
	if (status != UICC_STATUS_CONTACTS) {
		if (status < ARRAY_SIZE(explanations) && explanations[status])
			return explanations[status];
		return "the bench broke off";
	}
	if (!contacts->vcc_uv)
		return "the terminal removed Vcc";
	if (!contacts->rst)
		return "the terminal pulled RST low";
	if (contacts->clock != UICC_CLOCK_RUNNING)
		return "the terminal stopped the clock";
	return "the terminal changed a contact";
}

static void notify(struct uicc_role *role, struct uicc_note note)
{
	for (size_t i = 0; i < MAX_OBSERVERS; i++)
		if (role->observers[i].fn)
			role->observers[i].fn(role->observers[i].context, &note);
}

static bool is_open_at(const struct uicc_exchange *x, uint64_t time_ns)
{
	for (size_t i = 0; i < x->num_chars; i++)
		if (x->chars[i].time_ns == time_ns)
			return !(x->chars[i].flags & UICC_CHAR_SECRET);
	return false;
}

static void add_change(struct uicc_role *role, const struct uicc_event *event)
{
	struct uicc_change change = { event->time_ns, event->contacts };

	if (role->reply.num_changes < UICC_ROLE_MAX_CHANGES)
		role->changes[role->reply.num_changes++] = change;
	else
		role->link.lost_events++;
}

static void on_event(void *context, const struct uicc_event *received)
{
	size_t len = MIN(received->len, sizeof(received->chars));
	struct uicc_role *role = context;
	struct uicc_event event = {};

	memcpy(&event, received, offsetof(struct uicc_event, chars) + len);
	if (event.type == UICC_EVENT_CONTACTS)
		add_change(role, &event);
	for (size_t i = 0; event.type == UICC_EVENT_CHARS && i < len / sizeof(*event.chars); i++)
		if (!is_open_at(&role->reply.exchange, event.chars[i].time_ns))
			event.chars[i].flags |= UICC_CHAR_SECRET;
	notify(role, (struct uicc_note){ UICC_NOTE_EVENT, event.time_ns, .event = &event });
}

static int drain_events(struct uicc_role *role, struct uicc_error *err)
{
	uint64_t before = role->link.lost_events, lost = 0;
	int ret = role->reader->ops->drain(role->reader, on_event, role, &lost, err);

	role->link.lost_events += lost;
	if (role->link.lost_events != before)
		notify(role, (struct uicc_note){ UICC_NOTE_EVENTS_LOST, role->link.time_ns });
	return ret;
}

static void begin(struct uicc_role *role, enum uicc_layer layer)
{
	explicit_bzero(role->tx, sizeof(role->tx));
	explicit_bzero(role->rx, sizeof(role->rx));
	explicit_bzero(role->chars, role->reply.exchange.num_chars * sizeof(*role->chars));
	role->reply = (struct uicc_role_reply){
		.exchange = {
			.layer = layer,
			.start_ns = role->link.time_ns,
			.end_ns = role->link.time_ns,
			.tx = role->tx,
			.rx = role->rx,
			.chars = role->chars,
			.f = role->link.params.f,
			.d = role->link.params.d,
			.clock_hz = role->link.contacts.clock_hz,
		},
		.changes = role->changes,
	};
}

static void take_results(struct uicc_role *role, const struct call *call,
			 const struct uicc_transfer *transfer)
{
	struct uicc_exchange *x = &role->reply.exchange;

	x->start_ns = call->ops[0].result.start_ns;
	for (const struct uicc_op *op = call->ops; op < call->ops + call->num_ops; op++) {
		if (op->result.status == UICC_STATUS_NOT_RUN)
			break;
		if (op->type == UICC_OP_ANSWER)
			x->start_ns = op->result.start_ns;
		x->status = op->result.status;
		x->end_ns = op->result.end_ns;
		x->tx_len += op->result.tx_len;
		x->lost_chars += op->result.lost_chars;
		role->reply.stray += op->result.stray;
	}
	x->rx_len = transfer->rx_len;
	x->num_chars = transfer->num_chars;
	x->clock_hz = transfer->state.contacts.clock_hz ?: x->clock_hz;
	if (x->layer == UICC_LAYER_ATR) {
		x->f = TIMING_DEFAULT_F;
		x->d = TIMING_DEFAULT_D;
	} else if (call->ops[0].flags & UICC_OP_FLAG_PPS && x->rx_len &&
		   x->rx[0] == FIRST_PPS_BYTE) {
		x->layer = UICC_LAYER_PPS;
	}
	role_mask_exchange(&role->mask, x, role->chars);
}

static void update_link(struct uicc_role *role, const struct uicc_state *state)
{
	const struct uicc_exchange *x = &role->reply.exchange;

	role->link.time_ns = state->time_ns;
	role->link.contacts = state->contacts;
	role->link.changed_ns = state->changed_ns;
	role->link.params = state->params;
	if (x->num_chars)
		role->link.last = x->chars[x->num_chars - 1];
	if (x->layer == UICC_LAYER_ATR)
		role->fresh = true;
	else if (x->rx_len || role->reply.stray)
		role->fresh = false;
}

static int check_call(struct uicc_role *role, const struct call *call)
{
	struct uicc_error *why = &role->reply.why;

	if (call->tx_len > UICC_FRAME_MAX || call->rx_max > UICC_FRAME_MAX)
		return uicc_error_set(why, -EINVAL, "one call moves %d bytes at most each way",
				      UICC_FRAME_MAX);
	if (role->interrupt && *role->interrupt)
		return uicc_error_set(why, -EINTR, "interrupted");
	return 0;
}

static int run(struct uicc_role *role, struct call *call)
{
	struct uicc_exchange *x = &role->reply.exchange;
	struct uicc_error *why = &role->reply.why;
	struct uicc_transfer transfer = {
		.ops = (uintptr_t)call->ops,
		.tx = (uintptr_t)role->tx,
		.rx = (uintptr_t)role->rx,
		.chars = (uintptr_t)role->chars,
		.num_ops = call->num_ops,
		.tx_len = (uint32_t)call->tx_len,
		.rx_max = (uint32_t)call->rx_max,
		.max_chars = ARRAY_SIZE(role->chars),
	};
	uint8_t tx[UICC_FRAME_MAX] = {};
	int ret, drained;

	/* The bytes may be those of the last reply, as in an echoed PPS. */
	if (call->tx_len)
		memcpy(tx, call->tx, MIN(call->tx_len, sizeof(tx)));
	begin(role, call->layer);
	memcpy(role->tx, tx, sizeof(tx));
	explicit_bzero(tx, sizeof(tx));

	ret = check_call(role, call) ?: role->reader->ops->transfer(role->reader, &transfer, why);
	if (call->ops[0].result.status == UICC_STATUS_NOT_RUN)
		return ret;
	take_results(role, call, &transfer);
	update_link(role, &transfer.state);
	if (!ret)
		uicc_error_set(why, 0, "%s", explain(x->status, &role->link.contacts));

	drained = drain_events(role, ret ? NULL : why);
	if (x->num_chars)
		notify(role, (struct uicc_note){ UICC_NOTE_EXCHANGE, x->start_ns, .exchange = x });
	return ret ?: drained;
}

static struct uicc_op *add_op(struct call *call, enum uicc_op_type type)
{
	struct uicc_op *op = &call->ops[call->num_ops++];

	op->type = type;
	return op;
}

static uint64_t default_char_timeout_ns(const struct uicc_role *role)
{
	return timing_etu_to_ns(TIMING_INITIAL_WT_ETU, TIMING_DEFAULT_F, TIMING_DEFAULT_D,
				role->link.contacts.clock_hz ?: role->reader->caps.clock_min_hz);
}

static int add_io(struct uicc_role *role, struct call *call, enum uicc_op_type type,
		  uint64_t timeout_ns, const struct uicc_tweaks *tweaks)
{
	static const struct uicc_tweaks none;
	struct uicc_op *op = add_op(call, type);

	tweaks = tweaks ?: &none;
	if (tweaks->flags || memcmp(tweaks->padding, none.padding, sizeof(none.padding)) != 0) {
		begin(role, call->layer);
		return uicc_error_set(&role->reply.why, -EINVAL, "tweaks unknown to the card role");
	}
	op->io = (struct uicc_op_io){
		.first_timeout_ns = tweaks->first_timeout_ns ?: timeout_ns,
		.char_timeout_ns = tweaks->char_timeout_ns ?: default_char_timeout_ns(role),
		.tx_len = (uint16_t)call->tx_len,
		.rx_max = (uint16_t)call->rx_max,
		.guard_metu = tweaks->guard_metu,
		.turnaround_metu = tweaks->turnaround_metu,
		.linger_metu = tweaks->linger_metu,
		.reset_cycles = tweaks->reset_cycles,
		.faults = tweaks->faults,
	};
	if (call->rx_max)
		op->flags = UICC_OP_FLAG_ANY_CLOCK |
			    (tweaks->first_timeout_ns ? 0 : UICC_OP_FLAG_FROM_NOW);
	return 0;
}

int uicc_role_watch(struct uicc_role *role, uint32_t until, uint64_t timeout_ns)
{
	struct call call = { .layer = UICC_LAYER_CHARS };

	add_op(&call, UICC_OP_WATCH)->watch = (struct uicc_op_watch){ timeout_ns, until };
	return run(role, &call);
}

int uicc_role_answer(struct uicc_role *role, const uint8_t *atr, size_t len, uint64_t timeout_ns,
		     const struct uicc_tweaks *tweaks)
{
	struct call call = { .layer = UICC_LAYER_ATR, .tx = atr, .tx_len = len };
	struct atr parsed;

	atr_parse(atr, len, &parsed);
	role->crc = parsed.crc;
	if (timeout_ns)
		add_op(&call, UICC_OP_WATCH)->watch = (struct uicc_op_watch){ timeout_ns,
									      UICC_UNTIL_RESET };
	return add_io(role, &call, UICC_OP_ANSWER, 0, tweaks) ?: run(role, &call);
}

int uicc_role_set_params(struct uicc_role *role, const struct uicc_params *params)
{
	struct call call = { .layer = UICC_LAYER_CHARS };

	add_op(&call, UICC_OP_SET_PARAMS)->params = *params;
	return run(role, &call);
}

int uicc_role_send_pps(struct uicc_role *role, const uint8_t *response, size_t len,
		       const struct uicc_params *params, const struct uicc_tweaks *tweaks)
{
	struct call call = { .layer = UICC_LAYER_PPS, .tx = response, .tx_len = len };
	int ret = add_io(role, &call, UICC_OP_RAW, 0, tweaks);

	add_op(&call, UICC_OP_SET_PARAMS)->params = *params;
	return ret ?: run(role, &call);
}

int uicc_role_exchange(struct uicc_role *role, const uint8_t *tx, size_t tx_len, size_t rx_len,
		       uint64_t timeout_ns, const struct uicc_tweaks *tweaks)
{
	struct call call = { UICC_LAYER_CHARS, tx, tx_len, rx_len };

	return add_io(role, &call, UICC_OP_RAW, timeout_ns, tweaks) ?: run(role, &call);
}

static int next_request(struct uicc_role *role, struct call *call, enum uicc_op_type type,
			uint64_t timeout_ns, const struct uicc_tweaks *tweaks)
{
	int ret = add_io(role, call, type, timeout_ns, tweaks);

	if (role->fresh)
		call->ops[0].flags |= UICC_OP_FLAG_PPS;
	if (role->crc && type == UICC_OP_BLOCK)
		call->ops[0].flags |= UICC_OP_FLAG_CRC;
	return ret ?: run(role, call);
}

int uicc_role_next_header(struct uicc_role *role, const uint8_t *tx, size_t tx_len,
			  uint64_t timeout_ns, const struct uicc_tweaks *tweaks)
{
	struct call call = { UICC_LAYER_TPDU, tx, tx_len, UICC_PPS_MAX };

	return next_request(role, &call, UICC_OP_HEADER, timeout_ns, tweaks);
}

int uicc_role_next_block(struct uicc_role *role, const uint8_t *tx, size_t tx_len,
			 uint64_t timeout_ns, const struct uicc_tweaks *tweaks)
{
	struct call call = { UICC_LAYER_BLOCK, tx, tx_len, UICC_T1_BLOCK_MAX };

	return next_request(role, &call, UICC_OP_BLOCK, timeout_ns, tweaks);
}

/* What the port has queued while nobody played the card is nobody's to judge, whole or not. */
static int catch_up(struct uicc_role *role)
{
	enum uicc_status status;
	int ret;

	do {
		struct call call = { .layer = UICC_LAYER_CHARS };

		/* A simulated port learns the time from its first call. */
		add_op(&call, UICC_OP_WAIT)->flags = UICC_OP_FLAG_CONTINUE;
		add_op(&call, UICC_OP_WATCH);
		ret = run(role, &call);
		status = role->reply.exchange.status;
	} while (!ret && (status == UICC_STATUS_OVERRUN || status == UICC_STATUS_BABBLE));
	role->link.lost_events = 0;
	role->link.last = (struct uicc_char){};
	return ret;
}

int uicc_role_new(struct uicc_reader *reader, struct uicc_role **out, struct uicc_error *err)
{
	struct uicc_role *role;
	int ret = reader_check_role(reader, true, err);

	if (ret)
		return ret;
	if (!(reader->abilities & UICC_CAN_EVENTS))
		return uicc_error_set(err, -EPERM, "%s: playing the card needs its events: %s",
				      reader->name, "use sudo, or get CAP_NET_ADMIN");
	role = calloc(1, sizeof(*role));
	if (!role)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	role->reader = reader;

	ret = catch_up(role);
	if (ret) {
		uicc_error_set(err, ret, "%s", role->reply.why.text);
		uicc_role_free(role);
		return ret;
	}
	begin(role, UICC_LAYER_CHARS);
	*out = role;
	return 0;
}

void uicc_role_free(struct uicc_role *role)
{
	if (!role)
		return;
	explicit_bzero(role, sizeof(*role));
	free(role);
}

const struct uicc_role_reply *uicc_role_get_reply(const struct uicc_role *role)
{
	return &role->reply;
}

const struct uicc_role_link *uicc_role_get_link(const struct uicc_role *role)
{
	return &role->link;
}

int uicc_role_add_observer(struct uicc_role *role, uicc_observer_fn *fn, void *context)
{
	for (size_t i = 0; i < MAX_OBSERVERS; i++) {
		if (!role->observers[i].fn) {
			role->observers[i].fn = fn;
			role->observers[i].context = context;
			return 0;
		}
	}
	return uicc_error_set(&role->reply.why, -ENOSPC, "a card has %d observers at most",
			      MAX_OBSERVERS);
}

void uicc_role_set_interrupt(struct uicc_role *role, const volatile sig_atomic_t *flag)
{
	role->interrupt = flag;
}
