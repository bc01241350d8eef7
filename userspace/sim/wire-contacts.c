// SPDX-License-Identifier: GPL-2.0-or-later
/* The two roles of an ideal port: the terminal moves the contacts, and the card follows them. */
#include <errno.h>
#include <string.h>

#include "codec/util.h"
#include "sim/wire-internal.h"

/* Contacts change this far apart, so that their order shows in their times. */
#define CONTACT_NS 1000

#define COMMON_CAPS                                                                              \
	(UICC_CAP_SIMULATED | UICC_CAP_BAD_PARITY | UICC_CAP_REJECT_ALL | UICC_CAP_REJECT_SOME | \
	 UICC_CAP_SKEW | UICC_CAP_SIGNAL_TIMES | UICC_CAP_ERROR_SIGNAL)
#define TERMINAL_CAPS                                                                             \
	(UICC_CAP_TERMINAL_ROLE | UICC_CAP_CARD_DETECT | UICC_CAP_EXACT_VCC | UICC_CAP_STOP_LOW | \
	 UICC_CAP_STOP_HIGH)
#define CARD_CAPS \
	(UICC_CAP_CARD_ROLE | UICC_CAP_SENSE_VCC | UICC_CAP_SENSE_CLOCK | UICC_CAP_SENSE_IO)

static bool port_card_present(struct uicc_port *port)
{
	const struct sim_wire *wire = to_wire_port(port)->wire;

	return wire->far_ops && (wire->far_powered || !wire->contacts.vcc_uv);
}

static int port_set_contact(struct uicc_port *port, enum uicc_contact contact,
			    struct uicc_contacts *contacts)
{
	struct wire_port *end = to_wire_port(port);
	struct sim_wire *wire = end->wire;
	struct wire_wait settling = wire_deadline(wire, sim_wire_now_ns(wire) + CONTACT_NS, NULL);
	struct uicc_contacts to = wire->contacts;

	switch (contact) {
	case UICC_CONTACT_VCC:
		to.vcc_uv = contacts->vcc_uv;
		break;
	case UICC_CONTACT_IO:
		to.io = contacts->io;
		break;
	case UICC_CONTACT_CLK:
		to.clock = contacts->clock;
		to.clock_hz = contacts->clock_hz;
		break;
	case UICC_CONTACT_RST:
		to.rst = contacts->rst;
		break;
	default:
		return -EINVAL;
	}
	if (to.clock == UICC_CLOCK_RUNNING &&
	    (to.clock_hz < WIRE_CLOCK_MIN_HZ || to.clock_hz > WIRE_CLOCK_MAX_HZ))
		return -EINVAL;

	settling.acts = true;
	settling.firm = true;
	wire_wait(end, settling);
	if (memcmp(&to, &wire->contacts, sizeof(to)) != 0)
		wire_set_contacts(wire, &to);
	if (!to.io)
		wire_port_forget(end);
	return 0;
}

void wire_note_change(struct sim_wire *wire, const struct uicc_contacts *old)
{
	const struct wire_port *card = &wire->ends[SIM_CARD];
	struct wire_changes *changes = &wire->changes;
	bool full = changes->count == ARRAY_SIZE(changes->ring);
	struct wire_change *entry;

	if (!full)
		changes->count++;
	entry = &changes->ring[(changes->head + changes->count - 1) % ARRAY_SIZE(changes->ring)];
	*entry = (struct wire_change){
		.change = { sim_wire_now_ns(wire), wire->contacts, .lost = full },
		.frames = card->taken + card->count,
	};
	/* What I/O did during the reset is no character. */
	if (wire->contacts.rst && !old->rst)
		uart_stop(&wire->far);
	wire_release(wire);
}

static int port_take_change(struct uicc_port *port, struct uicc_port_change *change)
{
	struct wire_changes *changes = &to_wire_port(port)->wire->changes;

	if (!changes->count)
		return -EINVAL;
	*change = changes->ring[changes->head].change;
	changes->head = (changes->head + 1) % ARRAY_SIZE(changes->ring);
	changes->count--;
	return 0;
}

static const struct uicc_port_ops port_ops[SIM_SIDES] = {
	[SIM_TERMINAL] = {
		.now_ns = wire_port_now_ns,
		.card_present = port_card_present,
		.set_contact = port_set_contact,
		.set_line = wire_port_set_line,
		.wait_until = wire_port_wait_until,
		.send = wire_port_send,
		.receive = wire_port_receive,
	},
	[SIM_CARD] = {
		.now_ns = wire_port_now_ns,
		.set_line = wire_port_set_line,
		.wait_until = wire_port_wait_until,
		.send = wire_port_send,
		.receive = wire_port_receive,
		.take_change = port_take_change,
	},
};

static const struct uicc_caps port_caps = {
	.name = "sim",
	.classes = UICC_CLASS_A | UICC_CLASS_B | UICC_CLASS_C,
	.vcc_min_uv = 1620000,
	.vcc_max_uv = 5500000,
	.clock_min_hz = WIRE_CLOCK_MIN_HZ,
	.clock_max_hz = WIRE_CLOCK_MAX_HZ,
	.time_resolution_ns = 1,
	.edge_resolution_ns = 1,
};

void wire_port_init(struct sim_wire *wire, enum sim_side side)
{
	struct wire_port *end = &wire->ends[side];

	end->wire = wire;
	end->side = side;
	end->uart = side == SIM_CARD ? &wire->far : &wire->near;
	end->uart->format.measure = true;
	end->port.ops = &port_ops[side];
	end->port.caps = port_caps;
	end->port.caps.flags = COMMON_CAPS | (side == SIM_CARD ? CARD_CAPS : TERMINAL_CAPS);
	for (unsigned int fi = 0; fi < 16; fi++)
		for (unsigned int di = 0; di < 16; di++)
			if (uicc_f_by_fi[fi] && uicc_d_by_di[di])
				end->port.caps.rates[fi] |= BIT(di);
}

static void card_received(void *far, const struct uicc_char *ch, uint64_t cycle)
{
	struct wire_port *card = far;

	if (card->wire->contacts.rst)
		wire_port_received(card, *ch);
}

struct uicc_port *sim_wire_join(struct sim_wire *wire, sim_block_fn *block, void *context)
{
	static const struct sim_far_ops far_ops = { .received = card_received };

	wire_port_init(wire, SIM_CARD);
	sim_wire_insert(wire, &far_ops, &wire->ends[SIM_CARD]);
	wire->block = block;
	wire->block_context = context;
	return &wire->ends[SIM_CARD].port;
}
