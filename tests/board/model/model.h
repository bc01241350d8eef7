/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A USART's registers on the simulated wire. The models follow the parts' manuals, and
 * share nothing with the drivers. What a manual forbids or leaves open ends the process.
 */
#ifndef UICC_TESTS_MODEL_H
#define UICC_TESTS_MODEL_H

#include "sim/wire-internal.h"

#define ETU 1000

/* What a part may have to do next. At one tick they happen in this order. */
enum model_event {
	MODEL_RX_END,
	MODEL_TX_SAMPLE,
	MODEL_TX_STOP,
	MODEL_TX_END,
	MODEL_TX_START,
	MODEL_EVENTS,
};

/**
 * struct part - a kind of USART
 * @name: on the command line
 * @peek: Return what a read would give.
 * @read: Do what a read does.
 * @write: Write a register.
 * @interrupt: Tell whether its interrupt is raised.
 * @clock_hz: Return the rate on its clock pin, or 0.
 * @heard: A frame has passed its parity bit. @odd is the parity of its high levels.
 * @event: Do what has come due.
 * @power_on_reset: Lose all registers.
 */
struct part {
	const char *name;
	uint32_t (*peek)(uint32_t offset);
	void (*read)(uint32_t offset);
	void (*write)(uint32_t offset, uint32_t value);
	bool (*interrupt)(void);
	uint32_t (*clock_hz)(void);
	void (*heard)(uint8_t levels, bool odd, bool stop_low);
	void (*event)(enum model_event event);
	void (*power_on_reset)(void);
};

extern const struct part stm32_part, sama5d2_part;

/* line.c: the part's end of I/O */
void violation(const char *format, ...) __printf(1, 2) __attribute__((noreturn));
/* A frame is lost. That is a violation, unless the test has made an interrupt too late. */
void line_lose(const char *how);
void line_allow_losses(bool allowed);
void line_attach(const struct part *part, struct uicc_port *port);
/* One etu is @f / @d cycles of the card's clock. */
void line_set_rate_of_part(uint32_t f, uint32_t d);
/* Turn the receiver on or off. A frame that it misses in part is a violation. */
void line_listen(bool on);
/* Drop the frames and the events that are under way. */
void line_abort(void);
bool line_is_high(void);
/* Whether the receiver is within a frame of the other end's */
bool line_is_busy(void);
/* The next edge of the bit clock that is @metu or more away */
uint64_t line_bit_edge(uint32_t metu);
void line_transmit(uint8_t levels, bool odd);
/* Pull I/O low from 10.5 etu of the frame just heard, for one etu. */
void line_refuse(void);
/* Ticks, counted from the start of the last frame sent or heard */
uint64_t line_after_sent(uint32_t metu);
uint64_t line_after_heard(uint32_t metu);
void line_schedule(enum model_event event, uint64_t tick);
/* Let time pass until something happens to the part, or until @time_ns. */
void line_advance(uint64_t time_ns);
/* How many frames have been on I/O */
uint64_t line_frames(void);

/* front-end.c: from the board's lines and pins to the card's contacts */
void front_end_attach(const struct part *part, struct sim_wire *wire);
void front_end_set_line(uint32_t line, bool high);
void front_end_set_pins(uint32_t function);
/* Call after each access to the part. */
void front_end_accessed(void);

#endif
