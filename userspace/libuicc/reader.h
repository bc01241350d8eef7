/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each kind of reader implements. Not installed. */
#ifndef UICC_LIBUICC_READER_H
#define UICC_LIBUICC_READER_H

#include "codec/apdu.h"
#include "libuicc/session-atr.h"

typedef void reader_event_fn(void *context, const struct uicc_event *event);

/**
 * struct reader_answer - what a reader that hides the wire got from the card
 * @status: UICC_STATUS_OK, _MUTE, _BABBLE or _NO_CARD
 * @protocol: the T in force
 * @len: bytes in @data, which may be any number
 * @data: the ATR, or the response with its status word
 */
struct reader_answer {
	enum uicc_status status;
	int protocol;
	size_t len;
	uint8_t data[UICC_RESPONSE_MAX + 2];
};

/**
 * struct reader_ops - all return 0, or -errno with an explanation
 * @close: deactivate the card and free the reader
 * @transfer: as UICC_IOC_TRANSFER. A wire-level reader has this and the next.
 * @drain: without blocking, pass on the events since the last call, in order, and
 *	add those that were lost to *lost. Called only with UICC_CAN_EVENTS.
 * @reset: reset the card and get its ATR. Other readers have this and the rest.
 *	The protocol, which may be UICC_ANY_PROTOCOL, is a wish.
 * @power_off: deactivate the card
 * @transmit: one TPDU under T=0, or one APDU under T=1
 */
struct reader_ops {
	void (*close)(struct uicc_reader *reader);

	int (*transfer)(struct uicc_reader *reader, struct uicc_transfer *transfer,
			struct uicc_error *err);
	int (*drain)(struct uicc_reader *reader, reader_event_fn *fn, void *context, uint64_t *lost,
		     struct uicc_error *err);

	int (*reset)(struct uicc_reader *reader, bool warm, int protocol,
		     struct reader_answer *answer, struct uicc_error *err);
	int (*power_off)(struct uicc_reader *reader, struct uicc_error *err);
	int (*transmit)(struct uicc_reader *reader, const uint8_t *command, size_t len,
			struct reader_answer *answer, struct uicc_error *err);
};

/**
 * struct uicc_reader - embedded in each kind's own structure, zeroed at first
 * @ops: its operations
 * @abilities: UICC_CAN_*. A wire-level reader sets only UICC_CAN_EVENTS, if it hears
 *	them; the rest are derived from @caps.
 * @caps: wire-level only: the port's
 * @profile: sim only: the text of the card's own profile, or NULL
 * @name: set by uicc_reader_open()
 */
struct uicc_reader {
	const struct reader_ops *ops;
	uint32_t abilities;
	struct uicc_caps caps;
	const char *profile;
	char *name;
};

/* @arg is the device's path, or what follows the colon, or NULL. @options is never NULL. */
typedef int reader_open_fn(const char *arg, const struct uicc_reader_options *options,
			   struct uicc_reader **reader, struct uicc_error *err);

reader_open_fn reader_dev_open;
reader_open_fn reader_sim_open;
reader_open_fn reader_pcsc_open;
reader_open_fn reader_vpcd_open;

/* 0 if @reader plays the card or the terminal, as wanted; otherwise -EOPNOTSUPP. */
int reader_check_role(const struct uicc_reader *reader, bool card_role, struct uicc_error *err);

/* The UICC_CAN_* bits that a wire-level reader with @caps has. */
uint32_t reader_wire_abilities(const struct uicc_caps *caps);

#endif
