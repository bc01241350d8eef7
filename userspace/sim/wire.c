// SPDX-License-Identifier: GPL-2.0-or-later
/* Virtual time, the open-drain line, and the far end's hold on both. */
#include <linux/time64.h>
#include <stdlib.h>

#include "codec/util.h"
#include "sim/wire-internal.h"

/* Some 30 years; later times would overflow when converted to ticks. */
#define MAX_SECONDS 1000000000ULL

static uint64_t ticks_per_second(const struct sim_wire *wire)
{
	return (uint64_t)wire->contacts.clock_hz * TICKS_PER_CYCLE;
}

uint64_t sim_wire_now_ns(const struct sim_wire *wire)
{
	uint64_t ticks = wire->tick - wire->epoch_tick, rate = ticks_per_second(wire), ns;

	if (!ticks)
		return wire->floor_ns;
	ns = ticks / rate * NSEC_PER_SEC + DIV_ROUND_UP(ticks % rate * NSEC_PER_SEC, rate);
	return MAX(wire->epoch_ns + ns, wire->floor_ns);
}

uint64_t wire_tick_at(const struct sim_wire *wire, uint64_t time_ns)
{
	uint64_t ns = time_ns - wire->epoch_ns, rate = ticks_per_second(wire), ticks;

	if (!wire_clock_runs(wire) || time_ns < wire->epoch_ns)
		return wire->tick;
	ticks = MIN(ns / NSEC_PER_SEC, MAX_SECONDS) * rate +
		ns % NSEC_PER_SEC * rate / NSEC_PER_SEC;
	return MAX(wire->epoch_tick + ticks, wire->tick);
}

static void show_edge(struct sim_wire *wire, struct uart *uart)
{
	bool was_receiving = uart_receiving(uart);

	uart_edge(uart, wire->tick, wire->io_high);
	if (!was_receiving && uart_receiving(uart))
		uart->rx.ch.time_ns = sim_wire_now_ns(wire);
}

/* Call after any change to what either end drives. */
static void settle_io(struct sim_wire *wire)
{
	bool high = !wire->near.low && !wire->far.low;

	if (high == wire->io_high)
		return;
	wire->io_high = high;
	show_edge(wire, &wire->near);
	if (wire->far_powered)
		show_edge(wire, &wire->far);
}

static void tell_far(struct sim_wire *wire, const struct uart_frame *frame,
		     void (*callback)(void *, const struct uicc_char *, uint64_t))
{
	struct uicc_char ch = frame->ch;

	/* A card sees an edge at the next cycle of its clock. */
	if (callback)
		callback(wire->far_data, &ch, DIV_ROUND_UP(frame->start_tick, TICKS_PER_CYCLE));
}

static void run_uart(struct sim_wire *wire, struct uart *uart, enum uart_event event)
{
	bool near = uart == &wire->near;

	uart_run(uart, event, wire->tick, near ? wire->far.low : wire->near.low);
	settle_io(wire);

	if (event == UART_START)
		uart->tx.ch.time_ns = sim_wire_now_ns(wire);
	else if (event == UART_RECEIVED && near)
		wire_port_received(&wire->ends[SIM_TERMINAL], uart->rx.ch);
	else if (event == UART_RECEIVED)
		tell_far(wire, &uart->rx, wire->far_ops->received);
	else if (event == UART_SENT && !near)
		tell_far(wire, &uart->tx, wire->far_ops->sent);
}

static inline uint64_t first_due(const struct sim_wire *wire)
{
	uint64_t first = wire->timer_tick;

#pragma GCC unroll 8
	for (int event = 0; event < UART_EVENTS; event++)
		first = MIN(first, MIN(wire->near.due[event], wire->far.due[event]));
	return first;
}

/* Half of all events are edges inside a frame that nothing disturbs, so those go in one step. */
static bool pass_bits(struct sim_wire *wire, struct uart *from, uint64_t tick)
{
	struct uart *to = from == &wire->near ? &wire->far : &wire->near;
	uint64_t end = uart_plain_until(from, to);

	if (end == SIM_WIRE_NEVER || end > tick)
		return false;
	from->due[UART_DATA_EDGE] = SIM_WIRE_NEVER;
	if (first_due(wire) <= end) {
		from->due[UART_DATA_EDGE] = wire->tick;
		return false;
	}
	wire->tick = end;
	uart_pass_bits(from, to, end);
	wire->io_high = !from->low;
	return true;
}

/* The UART that goes first at @tick, and its @event; NULL if only the timer is due. */
static struct uart *whose_turn(struct sim_wire *wire, uint64_t tick, enum uart_event *event)
{
#pragma GCC unroll 8
	for (*event = 0; *event < UART_EVENTS; ++*event) {
		if (wire->far.due[*event] == tick)
			return &wire->far;
		if (wire->near.due[*event] == tick)
			return &wire->near;
	}
	return NULL;
}

bool wire_step(struct sim_wire *wire, uint64_t tick)
{
	uint64_t first = first_due(wire);
	enum uart_event event;
	struct uart *uart;

	if (first > tick || first == SIM_WIRE_NEVER || !wire_clock_runs(wire))
		return false;

	wire->tick = first;
	uart = whose_turn(wire, first, &event);
	if (!uart) {
		wire->timer_tick = SIM_WIRE_NEVER;
		if (wire->far_ops->timer)
			wire->far_ops->timer(wire->far_data);
	} else if (event != UART_DATA_EDGE || !pass_bits(wire, uart, tick)) {
		run_uart(wire, uart, event);
	}
	return true;
}

static void stop_far(struct sim_wire *wire)
{
	uart_stop(&wire->far);
	wire->timer_tick = SIM_WIRE_NEVER;
}

void wire_set_contacts(struct sim_wire *wire, const struct uicc_contacts *contacts)
{
	struct uicc_contacts old = wire->contacts;
	bool was_powered = wire->far_powered;

	if (contacts->clock != old.clock || contacts->clock_hz != old.clock_hz) {
		wire->floor_ns = sim_wire_now_ns(wire);
		wire->epoch_ns = wire->floor_ns;
		wire->epoch_tick = wire->tick;
	}
	wire->contacts = *contacts;

	if (!contacts->vcc_uv || !old.vcc_uv)
		wire->far_powered = contacts->vcc_uv && wire->far_ops;
	if (!contacts->vcc_uv || (old.rst && !contacts->rst))
		stop_far(wire);
	if (contacts->io != old.io) {
		uart_stop(&wire->near);
		wire->near.low = contacts->io ? 0 : UART_LOW_PULL;
	}
	settle_io(wire);

	if (wire->block)
		wire_note_change(wire, &old);
	if ((was_powered || wire->far_powered) && wire->far_ops->contacts)
		wire->far_ops->contacts(wire->far_data, contacts);
}

struct sim_wire *sim_wire_new(void)
{
	struct sim_wire *wire = calloc(1, sizeof(*wire));

	if (!wire)
		return NULL;
	uart_stop(&wire->near);
	wire->near.low = UART_LOW_PULL;
	wire->near.format = (struct sim_format){ .f = 372, .d = 1 };
	wire->far.format = (struct sim_format){ .f = 372, .d = 1 };
	stop_far(wire);
	wire_port_init(wire, SIM_TERMINAL);
	return wire;
}

void sim_wire_free(struct sim_wire *wire)
{
	free(wire);
}

struct uicc_port *sim_wire_port(struct sim_wire *wire)
{
	return &wire->ends[SIM_TERMINAL].port;
}

void sim_wire_insert(struct sim_wire *wire, const struct sim_far_ops *ops, void *far)
{
	sim_wire_remove(wire);
	wire->far_ops = ops;
	wire->far_data = far;
}

void sim_wire_remove(struct sim_wire *wire)
{
	static const struct uicc_contacts at_rest;
	const struct sim_far_ops *ops = wire->far_ops;
	bool was_powered = wire->far_powered;

	wire->far_ops = NULL;
	wire->far_powered = false;
	stop_far(wire);
	settle_io(wire);
	if (was_powered && ops->contacts)
		ops->contacts(wire->far_data, &at_rest);
}

uint64_t sim_wire_cycles(const struct sim_wire *wire)
{
	return wire->tick / TICKS_PER_CYCLE;
}

const struct uicc_contacts *sim_wire_contacts(const struct sim_wire *wire)
{
	return &wire->contacts;
}

static uint64_t tick_of_cycle(uint64_t cycle)
{
	return cycle > SIM_WIRE_NEVER / TICKS_PER_CYCLE ? SIM_WIRE_NEVER : cycle * TICKS_PER_CYCLE;
}

void sim_wire_set_format(struct sim_wire *wire, const struct sim_format *format)
{
	wire->far.format = *format;
	wire->far.watch_metu = format->measure ? WIRE_WATCH_METU : 0;
}

void sim_wire_send(struct sim_wire *wire, const struct sim_frame *frame)
{
	if (wire->far_powered)
		uart_send(&wire->far, frame, MAX(tick_of_cycle(frame->cycle), wire->tick));
}

void sim_wire_cancel(struct sim_wire *wire)
{
	uart_send(&wire->far, &wire->far.next, SIM_WIRE_NEVER);
}

void sim_wire_signal(struct sim_wire *wire, uint32_t start_metu, uint32_t length_metu)
{
	if (wire->far_powered && wire->far.rx.format.d)
		uart_signal(&wire->far, wire->tick, start_metu, length_metu);
}

void sim_wire_pull_io(struct sim_wire *wire, bool low)
{
	if (low && wire->far_powered)
		wire->far.low |= UART_LOW_PULL;
	else
		wire->far.low &= ~UART_LOW_PULL;
	settle_io(wire);
}

/* Never the present cycle, or a timer that sets itself again would stop time. */
void sim_wire_set_timer(struct sim_wire *wire, uint64_t cycle)
{
	if (wire->far_powered)
		wire->timer_tick = tick_of_cycle(MAX(cycle, sim_wire_cycles(wire) + 1));
}
