// SPDX-License-Identifier: GPL-2.0-or-later
/* The supply, the clock and reset (ISO/IEC 7816-3 clauses 5 and 6, TS 102 221 clause 6). */
#include "codec/util.h"
#include "sim/link/link.h"

#define RESET_LOW_CYCLES 400
#define BEFORE_STOP_CYCLES 1860
#define AFTER_STOP_CYCLES 744
#define GLITCH_CYCLES 300
/* 1 MHz, less what a divider may round it down by. */
#define CLOCK_MIN_HZ 980000
#define CLOCK_MAX_HZ 5000000

static bool supply_fits(const struct link *link, uint32_t vcc_uv)
{
	static const struct {
		uint8_t class;
		uint32_t min_uv;
		uint32_t max_uv;
	} ranges[] = {
		{ ATR_CLASS_A, 4500000, 5500000 },
		{ ATR_CLASS_B, 2700000, 3300000 },
		{ ATR_CLASS_C, 1620000, 1980000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		if (vcc_uv >= ranges[i].min_uv && vcc_uv <= ranges[i].max_uv)
			return link->classes & ranges[i].class;
	return false;
}

static bool clock_runs(const struct uicc_contacts *contacts)
{
	return contacts->clock == UICC_CLOCK_RUNNING;
}

static bool clock_fits(const struct uicc_contacts *contacts, uint32_t max_hz)
{
	return clock_runs(contacts) && contacts->clock_hz >= CLOCK_MIN_HZ &&
	       contacts->clock_hz <= max_hz;
}

static bool may_stop_clock(const struct link *link)
{
	enum atr_clock_stop level = link->contacts.clock == UICC_CLOCK_HIGH ? ATR_CLOCK_STOP_HIGH :
									      ATR_CLOCK_STOP_LOW;

	if (has_fault(link, FAULT_CLOCK_STOP_HANGS))
		return false;
	return (link->atr.clock_stop & level) && !link->line.out_len &&
	       sim_wire_cycles(link->wire) + ROUNDING_CYCLES >=
		       link->line.quiet_cycle + BEFORE_STOP_CYCLES;
}

static void clock_changed(struct link *link, const struct uicc_contacts *before)
{
	const struct uicc_contacts *now = &link->contacts;

	if (clock_runs(now) ? !clock_fits(now, link->atr.fmax_hz ?: CLOCK_MAX_HZ) :
			      !may_stop_clock(link))
		session_halt(link);
	else if (clock_runs(now) && !clock_runs(before))
		link->line.listen_cycle = sim_wire_cycles(link->wire) + AFTER_STOP_CYCLES;
}

static void glitch_ends(struct link *link)
{
	sim_wire_pull_io(link->wire, false);
	session_halt(link);
}

static void glitch(struct link *link)
{
	static const struct link_phase glitching = { .timer = glitch_ends };

	link->phase = &glitching;
	sim_wire_pull_io(link->wire, true);
	sim_wire_set_timer(link->wire, sim_wire_cycles(link->wire) + GLITCH_CYCLES);
}

static void reset_ends(struct link *link)
{
	uint64_t low_cycles = sim_wire_cycles(link->wire) - link->reset_cycle;

	if (link->contacts.io && clock_fits(&link->contacts, CLOCK_MAX_HZ) &&
	    low_cycles + ROUNDING_CYCLES >= RESET_LOW_CYCLES)
		session_answer_reset(link);
}

static void contacts_changed(void *far, const struct uicc_contacts *now)
{
	struct link *link = far;
	const struct uicc_contacts before = link->contacts;

	link->contacts = *now;
	if (!before.vcc_uv) {
		/* No contact may be driven before the supply is there. */
		link->latched = now->rst || now->io || now->clock != UICC_CLOCK_LOW;
		link->was_reset = false;
		link->reset_cycle = sim_wire_cycles(link->wire);
	}
	if (!supply_fits(link, now->vcc_uv))
		link->latched = true;

	if (link->latched) {
		session_halt(link);
	} else if (before.rst && !now->rst) {
		session_halt(link);
		link->reset_cycle = sim_wire_cycles(link->wire);
	} else if (!before.rst && now->rst) {
		reset_ends(link);
	} else if (!now->rst) {
		if (clock_runs(now) && !clock_runs(&before) &&
		    has_fault(link, FAULT_GLITCH_BEFORE_RST))
			glitch(link);
	} else if (!now->io) {
		session_halt(link);
	} else if (now->clock != before.clock || now->clock_hz != before.clock_hz) {
		clock_changed(link, &before);
	}
}

static void timer_ran_out(void *far)
{
	struct link *link = far;

	if (link->phase->timer)
		link->phase->timer(link);
}

void link_init(struct link *link, struct card_os *os, const struct link_config *config,
	       enum fault_id fault)
{
	*link = (struct link){
		.config = config,
		.fault = fault,
		.transport = { .os = os, .config = config, .fault = fault },
	};
	atr_parse(config->atr.bytes, config->atr.len, &link->atr);
	link->classes = (uint8_t)config->classes ?: link->atr.classes;
}

const struct sim_far_ops link_far_ops = {
	.contacts = contacts_changed,
	.received = line_received,
	.sent = line_sent,
	.timer = timer_ran_out,
};

void link_attach(struct link *link, struct sim_wire *wire)
{
	link->wire = wire;
	link->contacts = (struct uicc_contacts){ 0 };
	session_halt(link);
}
