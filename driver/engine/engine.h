/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The engine runs transfers on a port: contact sequences, framing and deadlines.
 * It neither allocates nor locks; its caller makes one call at a time.
 */
#ifndef UICC_DRIVER_ENGINE_H
#define UICC_DRIVER_ENGINE_H

#include <linux/types.h>
#include <linux/uicc.h>

#include "../port.h"

struct uicc_engine;

/* One etu is f / d cycles of a clock of clock_hz. */
struct uicc_rate {
	u32 clock_hz;
	u16 f;
	u16 d;
};

/* Takes each event, numbered. Only the header and event->len bytes are valid. */
typedef void (*uicc_event_fn)(struct uicc_engine *engine, const struct uicc_event *event);

/**
 * struct uicc_engine - one slot; embed it, and treat the fields as private
 * @port: the peripheral
 * @emit: takes the events
 * @sequence: the number of the next event
 * @present: whether a card is in the slot, as events last told it
 * @contacts: what is applied to the card
 * @stuck: the last deactivation failed, so a contact may still be live
 * @changed_ns: when a contact last changed
 * @reset_ns: card role: when the last reset ended
 * @in_session: card role: Vcc and RST have been high since then
 * @params: the parameters in force
 * @line: what the port was last told
 * @last: the last frame on I/O; after a reset, only the time at which RST rose
 * @last_rate: the rate of that frame
 * @ready_ns: the earliest time for the next activation, or character of ours
 * @event: the event being built; between others, it collects characters
 * @run: the frames of one call to the port
 */
struct uicc_engine {
	struct uicc_port *port;
	uicc_event_fn emit;
	u64 sequence;
	bool present;
	struct uicc_contacts contacts;
	bool stuck;
	u64 changed_ns;
	u64 reset_ns;
	bool in_session;
	struct uicc_params params;
	struct uicc_port_line line;
	struct uicc_char last;
	struct uicc_rate last_rate;
	u64 ready_ns;
	struct uicc_event event;
	struct uicc_char run[UICC_PORT_MAX_RUN];
};

/**
 * struct uicc_buffers - the four arrays of a transfer, in the engine's memory
 * @ops: num_ops operations
 * @tx: tx_len bytes
 * @rx: room for rx_max bytes
 * @chars: room for max_chars characters
 */
struct uicc_buffers {
	struct uicc_op *ops;
	const u8 *tx;
	u8 *rx;
	struct uicc_char *chars;
};

/**
 * uicc_engine_init() - set up a slot
 * @engine: the slot
 * @port: its port, which must be ready for calls
 * @slot: its number
 * @emit: takes the events
 */
void uicc_engine_init(struct uicc_engine *engine, struct uicc_port *port, u32 slot,
		      uicc_event_fn emit);

/**
 * uicc_transfer_check() - check a transfer's sizes, before its arrays are copied
 * @transfer: the transfer
 *
 * Return: 0 or -EINVAL.
 */
int uicc_transfer_check(const struct uicc_transfer *transfer);

/**
 * uicc_engine_transfer() - check a whole transfer, then run it
 * @engine: the slot
 * @transfer: its addresses are ignored; its results are filled in
 * @buffers: its arrays
 *
 * The results are valid whatever is returned: copy out all operations, rx_len
 * bytes and num_chars characters.
 *
 * Return: 0 or a negative errno, as struct uicc_transfer describes.
 */
int uicc_engine_transfer(struct uicc_engine *engine, struct uicc_transfer *transfer,
			 const struct uicc_buffers *buffers);

/**
 * uicc_engine_get_state() - describe the slot, after uicc_engine_detect()
 * @engine: the slot
 * @state: filled in
 */
void uicc_engine_get_state(struct uicc_engine *engine, struct uicc_state *state);

/**
 * uicc_engine_detect() - look whether the card has come or gone
 * @engine: the slot
 *
 * Call it when card detection changes. It deactivates after a removal.
 */
void uicc_engine_detect(struct uicc_engine *engine);

/**
 * uicc_engine_fault() - report that the supply has tripped, and deactivate
 * @engine: the slot, which stays usable
 *
 * It does nothing if the card is at rest already. If the card has gone, that is
 * what it reports: some front ends tell of a removal on their fault line.
 */
void uicc_engine_fault(struct uicc_engine *engine);

/**
 * uicc_engine_shutdown() - deactivate the card, if it is active
 * @engine: the slot, which stays usable
 *
 * For close, suspend, and the removal of the port. It also wipes the characters
 * that the engine still holds.
 */
void uicc_engine_shutdown(struct uicc_engine *engine);

#endif
