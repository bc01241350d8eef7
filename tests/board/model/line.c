// SPDX-License-Identifier: GPL-2.0-or-later
/* A part's end of I/O, and its time. The wire's ideal UART serves as its shift registers. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "model.h"

static const struct part *part;
static struct wire_port *end;
static uint64_t due[MODEL_EVENTS];
static uint64_t listening_tick = SIM_WIRE_NEVER;
static uint64_t sent_tick, heard_tick, frames;
static bool losses_allowed;

void violation(const char *format, ...)
{
	va_list args;

	printf("VIOLATION: ");
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	exit(1);
}

void line_lose(const char *how)
{
	if (!losses_allowed)
		violation("%s", how);
}

void line_allow_losses(bool allowed)
{
	losses_allowed = allowed;
}

void line_abort(void)
{
	for (int event = 0; event < MODEL_EVENTS; event++)
		due[event] = SIM_WIRE_NEVER;
	listening_tick = SIM_WIRE_NEVER;
	if (uart_sending(end->uart) && !line_is_high() && end->wire->contacts.rst && end->uart->low)
		violation("a frame was cut off");
}

void line_attach(const struct part *attached, struct uicc_port *port)
{
	part = attached;
	end = to_wire_port(port);
	line_abort();
	part->power_on_reset();
}

void line_set_rate_of_part(uint32_t f, uint32_t d)
{
	const struct uicc_port_line line = { .f = (uint16_t)f, .d = (uint16_t)d };

	wire_port_set_line(&end->port, &line);
}

void line_listen(bool on)
{
	listening_tick = on ? MIN(listening_tick, end->wire->tick) : SIM_WIRE_NEVER;
}

bool line_is_high(void)
{
	return end->wire->io_high;
}

bool line_is_busy(void)
{
	return (uart_receiving(end->uart) && listening_tick <= end->uart->rx.start_tick) ||
	       due[MODEL_RX_END] != SIM_WIRE_NEVER;
}

static uint64_t ticks(uint32_t metu)
{
	return uart_ticks(&end->uart->format, metu);
}

uint64_t line_bit_edge(uint32_t metu)
{
	return DIV_ROUND_UP(end->wire->tick + ticks(metu), ticks(ETU)) * ticks(ETU);
}

void line_transmit(uint8_t levels, bool odd)
{
	const struct sim_frame frame = { .value = levels, .bad_parity = odd };

	if (!end->wire->contacts.rst)
		violation("a frame was sent while RST was low");
	if (uart_receiving(end->uart))
		violation("a frame was sent into one of the other end's");
	sent_tick = end->wire->tick;
	frames++;
	uart_send(end->uart, &frame, sent_tick);
}

void line_refuse(void)
{
	uart_signal(end->uart, end->wire->tick, 10500, ETU);
}

uint64_t line_after_sent(uint32_t metu)
{
	return sent_tick + ticks(metu);
}

uint64_t line_after_heard(uint32_t metu)
{
	return heard_tick + ticks(metu);
}

void line_schedule(enum model_event event, uint64_t tick)
{
	due[event] = MAX(tick, end->wire->tick);
}

uint64_t line_frames(void)
{
	return frames;
}

static void hear(void)
{
	struct uicc_char ch = end->queue[end->taken++ % WIRE_QUEUE_LEN];

	end->count--;
	heard_tick = end->uart->rx.start_tick;
	frames++;
	if (listening_tick <= heard_tick)
		part->heard(ch.value, ch.flags & UICC_CHAR_PARITY, ch.flags & UICC_CHAR_FRAMING);
	else if (end->wire->contacts.rst)
		line_lose("the receiver was off when a frame began");
}

static bool has_news(const struct wire_port *port)
{
	return port->count || port->wire->changes.count;
}

void line_advance(uint64_t time_ns)
{
	struct wire_wait wait = wire_deadline(end->wire, time_ns, has_news);
	int next = MODEL_EVENTS;

	for (int event = MODEL_EVENTS - 1; event >= 0 && wire_clock_runs(end->wire); event--) {
		if (due[event] <= wait.tick) {
			wait.tick = due[event];
			wait.time_ns = 0;
			next = event;
		}
	}
	wait.acts = true;
	wait.firm = true;
	wire_wait(end, wait);

	if (end->count) {
		hear();
	} else if (next != MODEL_EVENTS && due[next] <= end->wire->tick) {
		due[next] = SIM_WIRE_NEVER;
		part->event(next);
	}
}
