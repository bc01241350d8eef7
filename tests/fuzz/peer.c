// SPDX-License-Identifier: GPL-2.0-or-later
#include "codec/atr.h"
#include "codec/t1block.h"
#include "libuicc/reader-sim-engine.h"
#include "peer.h"
#include "sim/pair.h"

#define TURN_MAX 600
/* Enough to reach the stack's limit on the exchanges of one command */
#define FRAMES_MAX 8000
#define PORT_CALLS_MAX 200000
/* Longer than the engine lingers after an ATR */
#define LISTENING_ETU 40
#define TURNAROUND_ETU 24
#define SPACING_ETU 12
#define CLOCK_HZ 4000000

struct quirk {
	uint8_t index;
	uint8_t errors;
	uint8_t delay_log2_etu;
	uint8_t signals;
};

static struct peer {
	struct uicc_port port;
	struct input *in;
	struct input for_ever;
	struct uicc_port_line line;
	struct uicc_contacts contacts;
	uint64_t now_ns;
	uint64_t last_ns;
	unsigned int calls;
	unsigned int frames;
	unsigned int accepted;
	unsigned int repeats;
	bool crc, gone, stuck, listened;
	/* The turn that is under way */
	uint8_t control;
	struct quirk quirk;
	uint64_t next_ns;
	size_t len, done;
	uint8_t bytes[TURN_MAX];
	size_t heard_len;
	uint8_t heard[T1_MAX_BLOCK];
	uint8_t ins, p3;
} peer;

static bool card_role(void)
{
	return uicc_is_card_role(&peer.port.caps);
}

static uint64_t metu_ns(uint64_t metu)
{
	uint64_t etu_ns = 1000000000ULL * peer.line.f / peer.line.d /
			  (peer.contacts.clock_hz ?: CLOCK_HZ);

	return DIV_ROUND_UP(metu * etu_ns, 1000);
}

static uint64_t etu_ns(uint64_t etu)
{
	return metu_ns(1000 * etu);
}

static void put(const uint8_t *bytes, size_t len)
{
	memcpy(peer.bytes + peer.len, bytes, len);
	peer.len += len;
}

static void put_atr(struct input field)
{
	struct atr atr;

	put(field.data, field.len);
	atr_parse(field.data, field.len, &atr);
	peer.crc = atr.crc;
	if (atr.has_tck)
		peer.bytes[peer.len++] = t1_lrc(field.data + 1, field.len - 1);
}

static void compose(struct input field)
{
	struct t1_block block = { .pcb = *field.data, .len = field.len - 1, .inf = field.data + 1 };

	switch (peer.control & PEER_KIND) {
	case PEER_ATR:
		put_atr(field);
		return;
	case PEER_BLOCK:
		peer.len = t1_block_build(&block, peer.crc, peer.bytes);
		return;
	case PEER_PPS:
		put(field.data, field.len);
		peer.bytes[peer.len++] = t1_lrc(field.data, field.len);
		return;
	case PEER_ECHO:
		put(peer.heard, peer.heard_len);
		take_u8(&field);
		break;
	case PEER_ACK:
		put(&peer.ins, 1);
		take_u8(&field);
		break;
	case PEER_DATA:
		put(&peer.ins, 1);
		peer.len += peer.p3 ?: 256;
		memset(peer.bytes + 1, take_u8(&field), peer.len - 1);
		break;
	default:
		break;
	}
	put(field.data, field.len);
}

static void schedule(uint64_t time_ns)
{
	peer.next_ns = time_ns;
	if (peer.done == peer.quirk.index && peer.quirk.delay_log2_etu)
		peer.next_ns += etu_ns(BIT(peer.quirk.delay_log2_etu % 24));
}

static bool moves_contacts(void)
{
	return (peer.control & PEER_KIND) == PEER_CONTACTS;
}

static void take_turn(void)
{
	struct input again = peer.for_ever, *in = again.len ? &again : peer.in, start = *in, field;
	unsigned int gap_etu = peer.control & PEER_GO_ON ? SPACING_ETU : TURNAROUND_ETU;

	peer.len = 0;
	peer.done = 0;
	peer.control = take_u8(in);
	peer.quirk = (struct quirk){};
	if (peer.control & PEER_QUIRK) {
		field = take_bytes(in, sizeof(peer.quirk));
		memcpy(&peer.quirk, field.data, field.len);
	}
	if ((peer.control & PEER_FOR_EVER) == PEER_FOR_EVER)
		peer.for_ever = start;
	field = take_field(in);
	if (!field.len || peer.frames > FRAMES_MAX)
		return;

	if (moves_contacts() && !card_role()) {
		*(*field.data & 1 ? &peer.gone : &peer.stuck) = true;
	} else if (moves_contacts() || (peer.contacts.vcc_uv && peer.contacts.rst)) {
		compose(field);
		schedule(MAX(peer.now_ns, peer.last_ns + etu_ns(gap_etu)));
		peer.frames += peer.len;
	}
}

static void advance(void)
{
	peer.last_ns = peer.next_ns;
	peer.done++;
	schedule(peer.next_ns + etu_ns(SPACING_ETU));
	if (peer.done == peer.len && peer.control & PEER_GO_ON)
		take_turn();
}

static bool is_due(uint64_t time_ns)
{
	return peer.done < peer.len && peer.next_ns <= time_ns;
}

/* Let time pass until @time_ns, or until the error that this returns. */
static int pass_time(uint64_t time_ns)
{
	require(peer.calls++ < PORT_CALLS_MAX);
	if (peer.gone && peer.contacts.vcc_uv)
		return -ENOMEDIUM;
	if (moves_contacts() && is_due(MAX(time_ns, peer.now_ns))) {
		peer.now_ns = MAX(peer.now_ns, peer.next_ns);
		return -EAGAIN;
	}
	peer.now_ns = MAX(peer.now_ns, time_ns);
	return 0;
}

static u64 peer_now_ns(struct uicc_port *port)
{
	return peer.now_ns;
}

static bool peer_card_present(struct uicc_port *port)
{
	return !peer.gone;
}

static int peer_set_contact(struct uicc_port *port, enum uicc_contact contact,
			    struct uicc_contacts *contacts)
{
	/* No contact is ever up without those that come before it. */
	require(!contacts->io || contacts->vcc_uv);
	require(contacts->clock == UICC_CLOCK_LOW || contacts->io);
	require(!contacts->rst || contacts->io);

	peer.contacts = *contacts;
	peer.now_ns += 1000;
	if (contact == UICC_CONTACT_RST) {
		peer.len = 0;
		peer.last_ns = peer.now_ns;
	}
	if (!contacts->vcc_uv) {
		peer.gone = false;
		peer.stuck = false;
	}
	return 0;
}

static int peer_set_line(struct uicc_port *port, const struct uicc_port_line *line)
{
	require(line->f && line->d);
	peer.line = *line;
	peer.accepted = 0;
	peer.repeats = 0;
	return 0;
}

static int peer_wait_until(struct uicc_port *port, u64 time_ns)
{
	return pass_time(time_ns);
}

static void hear(struct uicc_char *ch)
{
	if (peer.listened)
		peer.heard_len = 0;
	peer.listened = false;
	ch->time_ns = peer.now_ns;
	peer.last_ns = peer.now_ns;
	peer.now_ns += etu_ns(11);

	if (peer.line.flags & UICC_LINE_SIGNAL &&
	    (ch->flags & UICC_CHAR_PARITY || peer.quirk.signals % 8)) {
		ch->flags |= UICC_CHAR_SIGNALLED;
		peer.quirk.signals -= peer.quirk.signals % 8 != 0;
	} else if (peer.heard_len < sizeof(peer.heard)) {
		peer.heard[peer.heard_len++] = ch->value;
	}
	if (peer.heard_len == 5) {
		peer.ins = peer.heard[1];
		peer.p3 = peer.heard[4];
	}
}

static int peer_send(struct uicc_port *port, const struct uicc_port_tx *tx, struct uicc_char *chars,
		     unsigned int count, unsigned int *done)
{
	uint64_t time_ns = tx->start_ns;

	require(count <= UICC_PORT_MAX_RUN);
	for (*done = 0; *done < count;) {
		struct uicc_char *ch = &chars[*done];
		int ret;

		if (!moves_contacts() && is_due(MAX(time_ns, peer.now_ns)))
			break;
		ret = pass_time(time_ns);
		if (ret || peer.stuck)
			return ret ?: -EBUSY;
		hear(ch);
		++*done;
		if (ch->flags & UICC_CHAR_SIGNALLED)
			break;
		time_ns = ch->time_ns + metu_ns(tx->guard_metu);
	}
	return 0;
}

static struct uicc_char speak(void)
{
	const uint16_t errors = UICC_CHAR_PARITY | UICC_CHAR_FRAMING | UICC_CHAR_OVERRUN;
	struct uicc_char ch = { .time_ns = peer.next_ns, .value = peer.bytes[peer.done] };

	if (peer.done == peer.quirk.index)
		ch.flags = peer.quirk.errors & errors;
	if (peer.line.flags & UICC_LINE_AWAIT_TS && ch.value == ATR_TS_INVERSE)
		ch.flags |= UICC_CHAR_INVERSE;
	peer.line.flags &= ~UICC_LINE_AWAIT_TS;
	peer.now_ns = MAX(peer.now_ns, ch.time_ns + etu_ns(10));
	peer.listened = true;

	if (ch.flags & UICC_CHAR_PARITY ?
		    peer.line.flags & UICC_LINE_SIGNAL :
		    uicc_span_hits(&peer.line.reject, peer.accepted, peer.repeats)) {
		ch.flags |= UICC_CHAR_SIGNALLED;
		peer.repeats++;
		peer.last_ns = peer.next_ns;
		peer.next_ns += etu_ns(SPACING_ETU + 2);
		/* Its lowest bit spoils the repetitions too. */
		if (!(peer.quirk.errors & 1) || peer.repeats > 8)
			peer.quirk.errors = 0;
		if (peer.repeats <= 8)
			return ch;
	}
	peer.accepted++;
	peer.repeats = 0;
	advance();
	return ch;
}

static int peer_receive(struct uicc_port *port, const struct uicc_port_rx *rx,
			struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	uint64_t deadline_ns = rx->deadline_ns;

	require(count <= UICC_PORT_MAX_RUN);
	for (*done = 0; *done < count;) {
		if (peer.done >= peer.len && deadline_ns > peer.now_ns + etu_ns(LISTENING_ETU))
			take_turn();
		if (moves_contacts() && is_due(deadline_ns))
			return *done ? 0 : pass_time(deadline_ns);
		if (!is_due(deadline_ns)) {
			int ret = pass_time(deadline_ns);

			return ret == -EAGAIN ? 0 : ret;
		}
		chars[*done] = speak();
		deadline_ns = chars[*done].time_ns + rx->gap_ns;
		if (chars[(*done)++].flags & (UICC_CHAR_SIGNALLED | UICC_CHAR_PARITY))
			break;
	}
	return 0;
}

/* The low two bits are the contact, and the rest its value. */
static int peer_take_change(struct uicc_port *port, struct uicc_port_change *change)
{
	struct uicc_contacts *contacts = &peer.contacts;
	unsigned int value = peer.bytes[peer.done] >> 2;

	require(moves_contacts() && is_due(peer.now_ns));
	switch (peer.bytes[peer.done] & 3) {
	case UICC_CONTACT_VCC:
		contacts->vcc_uv = value * 100000;
		break;
	case UICC_CONTACT_IO:
		contacts->io = value & 1;
		break;
	case UICC_CONTACT_CLK:
		contacts->clock = MIN(value & 3, UICC_CLOCK_RUNNING);
		contacts->clock_hz = (1 + value / 4 % 8) * 1000000;
		break;
	default:
		contacts->rst = value & 1;
	}
	*change = (struct uicc_port_change){ peer.next_ns, *contacts, .lost = value == 0x3F };
	advance();
	return 0;
}

static const struct uicc_caps *ideal_caps(enum sim_side side)
{
	static struct uicc_caps caps[SIM_SIDES];

	if (!caps[side].flags) {
		struct sim_pair *pair = sim_pair_new();

		require(pair);
		caps[side] = sim_pair_port(pair, side)->caps;
		sim_pair_free(pair);
	}
	return &caps[side];
}

struct uicc_reader *peer_open(struct input *in, bool as_card)
{
	static const struct uicc_port_ops port_ops = {
		peer_now_ns,	 peer_card_present, peer_set_contact, peer_set_line,
		peer_wait_until, peer_send,	    peer_receive,     peer_take_change,
	};
	static const struct reader_ops reader_ops = {
		.transfer = engine_reader_transfer,
		.drain = engine_reader_drain,
	};
	static struct engine_reader self;

	peer = (struct peer){
		.port = { &port_ops, *ideal_caps(as_card ? SIM_CARD : SIM_TERMINAL) },
		.in = in,
		.line = { .f = 372, .d = 1 },
	};
	self.queued = 0;
	engine_reader_init(&self, &reader_ops, &peer.port, 0);
	self.reader.abilities |= reader_wire_abilities(&self.reader.caps);
	return &self.reader;
}
