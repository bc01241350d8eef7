// SPDX-License-Identifier: GPL-2.0-or-later
/* The character frame and the error signal of ISO/IEC 7816-3 clause 7. */
#include "sim/wire-uart.h"

#include <stdlib.h>

#include "codec/util.h"

#define ETU 1000U
#define FRAME_BITS 10
#define PARITY_BIT 9

#define RECEIVE_METU 10000
/* A sender looks for the error signal at this time, and gives up on its end at that. */
#define CHECK_METU 11000
#define STUCK_METU 32000

uint64_t uart_ticks(const struct sim_format *format, uint32_t metu)
{
	return DIV_ROUND_UP((uint64_t)metu * format->f * TICKS_PER_CYCLE,
			    (uint64_t)format->d * ETU);
}

static uint64_t tick_at(const struct uart_frame *frame, uint32_t metu)
{
	return frame->start_tick + uart_ticks(&frame->format, metu);
}

static uint32_t metu_at(const struct uart_frame *frame, uint64_t tick)
{
	uint64_t scale = (uint64_t)frame->format.f * TICKS_PER_CYCLE;

	return (uint32_t)(((tick - frame->start_tick) * frame->format.d * ETU + scale / 2) / scale);
}

static uint8_t reverse(uint8_t byte)
{
	byte = (uint8_t)(byte << 4 | byte >> 4);
	byte = (uint8_t)((byte & 0x33) << 2 | (byte >> 2 & 0x33));
	return (uint8_t)((byte & 0x55) << 1 | (byte >> 1 & 0x55));
}

static uint16_t encode(const struct sim_frame *frame, bool inverse)
{
	unsigned int parity = (unsigned int)__builtin_parity(frame->value) ^ frame->bad_parity;
	unsigned int bits = (inverse ? reverse(frame->value) : frame->value) | parity << 8;

	if (inverse)
		bits ^= 0x1ff;
	return (uint16_t)(bits << 1 | BIT(FRAME_BITS));
}

static void decode(struct uart_frame *rx)
{
	unsigned int bits = rx->levels >> 1 & 0x1ff;

	if (rx->format.inverse) {
		bits ^= 0x1ff;
		rx->ch.flags |= UICC_CHAR_INVERSE;
	}
	rx->ch.value = rx->format.inverse ? reverse((uint8_t)bits) : (uint8_t)bits;
	if (__builtin_parity(bits))
		rx->ch.flags |= UICC_CHAR_PARITY;
}

static void drive(struct uart *uart, unsigned int reason, bool low)
{
	uart->low = low ? uart->low | reason : uart->low & ~reason;
}

void uart_stop(struct uart *uart)
{
	for (int event = 0; event < UART_EVENTS; event++)
		uart->due[event] = SIM_WIRE_NEVER;
	uart->next_tick = SIM_WIRE_NEVER;
	uart->low = 0;
}

void uart_send(struct uart *uart, const struct sim_frame *frame, uint64_t tick)
{
	uart->next = *frame;
	uart->next_tick = tick;
	if (!uart_sending(uart))
		uart->due[UART_START] = tick;
}

void uart_signal(struct uart *uart, uint64_t now, uint32_t start_metu, uint32_t length_metu)
{
	uint64_t start = MAX(tick_at(&uart->rx, start_metu), now);

	uart->signal_end_tick = start + uart_ticks(&uart->rx.format, length_metu);
	uart->due[UART_SIGNAL_EDGE] = start;
}

static void signal_edge(struct uart *uart, uint64_t now)
{
	bool low = now < uart->signal_end_tick;

	drive(uart, UART_LOW_SIGNAL, low);
	if (low)
		uart->due[UART_SIGNAL_EDGE] = uart->signal_end_tick;
}

/* Set the level of the current bit, and plan the next change or the end of the frame. */
static void drive_bits(struct uart *uart, uint64_t now)
{
	struct uart_frame *tx = &uart->tx;
	unsigned int level = tx->levels >> tx->bit & 1;

	drive(uart, UART_LOW_DATA, !level);
	do
		tx->bit++;
	while (tx->bit < FRAME_BITS && (tx->levels >> tx->bit & 1U) == level);
	uart->due[UART_DATA_EDGE] = tick_at(tx, (uint32_t)(tx->bit * (int)ETU + uart->skew_metu));
	uart->due[UART_DATA_EDGE] = MAX(uart->due[UART_DATA_EDGE], now);
}

static void start_sending(struct uart *uart, uint64_t now)
{
	uart->tx = (struct uart_frame){
		.start_tick = now,
		.format = uart->format,
		.levels = encode(&uart->next, uart->format.inverse),
		.ch.value = uart->next.value,
		.ch.flags = UICC_CHAR_SENT | (uart->next.bad_parity ? UICC_CHAR_PARITY : 0),
	};
	uart->skew_metu = (int16_t)MAX(MIN(uart->next.skew_metu, 999), -999);
	uart->next_tick = SIM_WIRE_NEVER;
	uart->due[UART_RECEIVED] = SIM_WIRE_NEVER;
	drive_bits(uart, now);
}

/* Between the end of our frame and UART_SENT, a low line is the error signal. */
static void watch_edge(struct uart *uart, uint64_t now, bool high)
{
	struct uart_frame *tx = &uart->tx;

	if (!high && !(tx->ch.flags & UICC_CHAR_SIGNALLED)) {
		tx->ch.flags |= UICC_CHAR_SIGNALLED | UICC_CHAR_SIGNAL_TIMES;
		tx->ch.signal_start_metu = (uint16_t)metu_at(tx, now);
		tx->ch.signal_length_metu = STUCK_METU - tx->ch.signal_start_metu;
		uart->due[UART_SENT] = tick_at(tx, STUCK_METU);
	} else if (high && (tx->ch.flags & UICC_CHAR_SIGNALLED)) {
		tx->ch.signal_length_metu = (uint16_t)(metu_at(tx, now) - tx->ch.signal_start_metu);
		uart->due[UART_SENT] = MAX(now, tick_at(tx, CHECK_METU));
	}
}

static void data_edge(struct uart *uart, uint64_t now, bool others_low)
{
	if (uart->tx.bit < FRAME_BITS) {
		drive_bits(uart, now);
		return;
	}
	drive(uart, UART_LOW_DATA, false);
	uart->due[UART_SENT] = tick_at(&uart->tx, MAX(uart->watch_metu, CHECK_METU));
	if (others_low)
		watch_edge(uart, now, false);
}

/* The line was at @high when each bit before bit @end was sampled, in its middle. */
static void sample(struct uart_frame *rx, unsigned int end, bool high)
{
	if (high)
		rx->levels |= (uint16_t)(BIT(end) - BIT(rx->bit));
	rx->bit = (uint8_t)end;
}

static void receive_edge(struct uart *uart, uint64_t now, bool high)
{
	struct uart_frame *rx = &uart->rx;
	uint32_t metu = metu_at(rx, now);
	unsigned int n = (metu + ETU / 2) / ETU;
	int deviation = (int)metu - (int)(n * ETU);

	if (!n) {
		/* Too short for a start bit */
		uart->due[UART_RECEIVED] = SIM_WIRE_NEVER;
		return;
	}
	sample(rx, n, !high);
	if (!rx->ch.edge_bit || abs(deviation) > abs(rx->ch.edge_metu)) {
		rx->ch.flags |= UICC_CHAR_EDGES;
		rx->ch.edge_bit = (uint8_t)n;
		rx->ch.edge_metu = (int16_t)deviation;
	}
}

static void start_receiving(struct uart *uart, uint64_t now)
{
	uart->rx = (struct uart_frame){ .start_tick = now, .format = uart->format };
	uart->due[UART_RECEIVED] = tick_at(&uart->rx,
					   uart->format.measure ? UART_MEASURE_METU : RECEIVE_METU);
}

static void finish_receiving(struct uart_frame *rx, bool high)
{
	sample(rx, PARITY_BIT + 1, high);
	decode(rx);
	if (!high && rx->format.measure)
		rx->ch.flags |= UICC_CHAR_FRAMING;
}

void uart_edge(struct uart *uart, uint64_t now, bool high)
{
	if (uart->due[UART_SENT] != SIM_WIRE_NEVER)
		watch_edge(uart, now, high);
	else if (uart_receiving(uart))
		receive_edge(uart, now, high);
	else if (!high && !uart->low && !uart_sending(uart))
		start_receiving(uart, now);
}

/* The last bit of the frame that differs from the one before it; 0 if none does. */
static unsigned int last_edge_bit(const struct uart_frame *tx)
{
	unsigned int edges = (tx->levels ^ tx->levels << 1) & (BIT(FRAME_BITS) - 1);

	return 31 - (unsigned int)__builtin_clz(edges | 1);
}

/* With two cycles or more to an etu, rounding an edge to a tick moves it by under 0.5 metu. */
static bool in_step(const struct uart_frame *tx, const struct uart_frame *rx)
{
	return rx->start_tick == tx->start_tick && rx->format.f == tx->format.f &&
	       rx->format.d == tx->format.d && tx->format.f >= 2 * tx->format.d;
}

uint64_t uart_plain_until(const struct uart *from, const struct uart *to)
{
	const struct uart_frame *tx = &from->tx;

	if (tx->levels & (BIT(tx->bit) - 1) || tx->bit >= FRAME_BITS || from->skew_metu)
		return SIM_WIRE_NEVER;
	if (from->low != UART_LOW_DATA || to->low || !uart_receiving(to) || uart_sending(to) ||
	    !in_step(tx, &to->rx))
		return SIM_WIRE_NEVER;
	return tick_at(tx, last_edge_bit(tx) * ETU);
}

void uart_pass_bits(struct uart *from, struct uart *to, uint64_t now)
{
	struct uart_frame *tx = &from->tx, *rx = &to->rx;

	rx->ch.flags |= UICC_CHAR_EDGES;
	rx->ch.edge_bit = tx->bit;
	tx->bit = (uint8_t)last_edge_bit(tx);
	rx->bit = tx->bit;
	rx->levels = (uint16_t)(tx->levels & (BIT(tx->bit) - 1));
	drive_bits(from, now);
}

void uart_run(struct uart *uart, enum uart_event event, uint64_t now, bool others_low)
{
	uart->due[event] = SIM_WIRE_NEVER;

	switch (event) {
	case UART_RECEIVED:
		finish_receiving(&uart->rx, !others_low && !uart->low);
		break;
	case UART_SENT:
		uart->due[UART_START] = MAX(uart->next_tick, now);
		break;
	case UART_SIGNAL_EDGE:
		signal_edge(uart, now);
		break;
	case UART_DATA_EDGE:
		data_edge(uart, now, others_low);
		break;
	default:
		start_sending(uart, now);
		break;
	}
}
