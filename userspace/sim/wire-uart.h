/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One end of I/O: turns characters into edges, and edges into characters. */
#ifndef UICC_SIM_WIRE_UART_H
#define UICC_SIM_WIRE_UART_H

#include "sim/wire.h"

/* A UART's time is in ticks, which are shorter than 1 ns at any clock rate of the wire. */
#define TICKS_PER_CYCLE 1024

/* How long a received frame is watched, with struct sim_format.measure */
#define UART_MEASURE_METU 10450

/* What a UART may have to do next. At one tick they happen in this order. */
enum uart_event {
	UART_RECEIVED,
	UART_SENT,
	UART_SIGNAL_EDGE,
	UART_DATA_EDGE,
	UART_START,
	UART_EVENTS,
};

/* The reasons for which a UART may hold the line low */
#define UART_LOW_DATA 1U
#define UART_LOW_SIGNAL 2U
#define UART_LOW_PULL 4U

/* A frame on the line */
struct uart_frame {
	uint64_t start_tick;
	struct sim_format format;
	uint16_t levels; /* bit n is set if the line is high from n to n + 1 etu */
	uint8_t bit; /* how many bits are behind us */
	struct uicc_char ch;
};

/**
 * struct uart - one end of I/O
 * @due: the tick of each event, or SIM_WIRE_NEVER
 * @low: UART_LOW_*
 * @format: for the frames to come
 * @watch_metu: how long after its start a sent frame is watched for an error signal
 * @next: the character that waits for UART_START, or for the end of @tx
 * @next_tick: its time, or SIM_WIRE_NEVER if there is none
 * @tx: the frame being sent, or the last
 * @skew_metu: that of @tx
 * @rx: the frame being received, or the last
 * @signal_end_tick: the end of the error signal that is due, or on
 */
struct uart {
	uint64_t due[UART_EVENTS];
	unsigned int low;
	struct sim_format format;
	uint32_t watch_metu;
	struct sim_frame next;
	uint64_t next_tick;
	struct uart_frame tx;
	int16_t skew_metu;
	struct uart_frame rx;
	uint64_t signal_end_tick;
};

static inline bool uart_receiving(const struct uart *uart)
{
	return uart->due[UART_RECEIVED] != SIM_WIRE_NEVER;
}

static inline bool uart_sending(const struct uart *uart)
{
	return uart->due[UART_DATA_EDGE] != SIM_WIRE_NEVER ||
	       uart->due[UART_SENT] != SIM_WIRE_NEVER;
}

uint64_t uart_ticks(const struct sim_format *format, uint32_t metu);

/* Drop all that is under way, and release the line. The format stays. */
void uart_stop(struct uart *uart);
/* Send @frame at @tick, whatever its cycle; SIM_WIRE_NEVER cancels. */
void uart_send(struct uart *uart, const struct sim_frame *frame, uint64_t tick);
void uart_signal(struct uart *uart, uint64_t now, uint32_t start_metu, uint32_t length_metu);

/* The line has changed to @high. */
void uart_edge(struct uart *uart, uint64_t now, bool high);
/* Do @event. @others_low tells whether the other end holds the line low. */
void uart_run(struct uart *uart, enum uart_event event, uint64_t now, bool others_low);

/*
 * If @from's frame is at its first rising edge, and @to would find every edge
 * on time: the tick of the last edge within that frame. Else SIM_WIRE_NEVER.
 */
uint64_t uart_plain_until(const struct uart *from, const struct uart *to);
/* Do to both what all those edges would. @now is that tick, and nothing else was due by then. */
void uart_pass_bits(struct uart *from, struct uart *to, uint64_t now);

#endif
