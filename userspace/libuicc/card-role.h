/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The card's side of the wire, for testing terminals. It moves characters and
 * follows the contacts; what to say, right or wrong, is the caller's.
 *
 * Calls return 0 or -errno, as a session's do. What the terminal did is data: see
 * uicc_role_get_reply(). Any call ends with UICC_STATUS_CONTACTS when the terminal
 * moves a contact, but reading goes on through stops and starts of the clock.
 */
#ifndef UICC_LIBUICC_CARD_ROLE_H
#define UICC_LIBUICC_CARD_ROLE_H

#include "libuicc/uicc.h"

#ifdef __cplusplus
extern "C" {
#endif

struct uicc_role;

/* The most changes of the contacts that one reply holds; more count as lost events. */
#define UICC_ROLE_MAX_CHANGES 1024

/**
 * struct uicc_change - the terminal has moved one contact
 * @time_ns: when
 * @contacts: all of them afterwards
 * @padding: room to grow inside an array
 */
struct uicc_change {
	uint64_t time_ns;
	struct uicc_contacts contacts;
	uint64_t padding;
};

/**
 * struct uicc_role_reply - the result of the last call, valid until the next
 * @exchange: Its status, times and frames. tx is what of ours has gone, and rx what
 *	the terminal sent. The layer is UICC_LAYER_PPS for a PPS request.
 * @why: one line that explains a status other than UICC_STATUS_OK, or an errno
 * @stray: frames that came when none was due, as they do during a watch
 * @changes: those of the contacts that the call went through, in order
 * @num_changes: their number
 */
struct uicc_role_reply {
	struct uicc_exchange exchange;
	struct uicc_error why;
	size_t stray;
	const struct uicc_change *changes;
	size_t num_changes;
};

/**
 * struct uicc_role_link - where things stand after the last call
 * @time_ns: the port's clock
 * @contacts: what the terminal applies
 * @changed_ns: when that last changed
 * @params: how characters are framed; back at the defaults once RST falls
 * @last: the last frame on I/O in either direction; all zero if there was none
 * @lost_events: how many events were missed. Replies then lack changes.
 */
struct uicc_role_link {
	uint64_t time_ns;
	struct uicc_contacts contacts;
	uint64_t changed_ns;
	struct uicc_params params;
	struct uicc_char last;
	uint64_t lost_events;
};

/**
 * uicc_role_new() - play the card on a reader, from the present moment on
 * @reader: a port in the card role; see &uicc_reader_options.card_role
 * @role: receives it
 * @err: why not
 *
 * Return: 0, -EOPNOTSUPP for a terminal, -EPERM if the slot's events cannot be
 * heard, or another -errno.
 */
int uicc_role_new(struct uicc_reader *reader, struct uicc_role **role, struct uicc_error *err);

/* Wipe and free @role, which may be NULL. */
void uicc_role_free(struct uicc_role *role);

/* Both pointers stay the same for the life of @role. */
const struct uicc_role_reply *uicc_role_get_reply(const struct uicc_role *role);
const struct uicc_role_link *uicc_role_get_link(const struct uicc_role *role);

/* As for a session. The notes are UICC_NOTE_EVENT, _EVENTS_LOST and _EXCHANGE. */
int uicc_role_add_observer(struct uicc_role *role, uicc_observer_fn *fn, void *context);

/* While *@flag is set, calls fail with -EINTR. NULL removes it. */
void uicc_role_set_interrupt(struct uicc_role *role, const volatile sig_atomic_t *flag);

/* Follow the contacts, as &struct uicc_op_watch describes. @until is UICC_UNTIL_* or 0. */
int uicc_role_watch(struct uicc_role *role, uint32_t until, uint64_t timeout_ns);

/**
 * uicc_role_answer() - wait for a reset, and send an ATR
 * @role: the role
 * @atr: any bytes; a TS of 3F selects the inverse convention
 * @len: their number
 * @timeout_ns: How long to wait; UICC_STATUS_MUTE if no reset comes. 0 answers the
 *	one that a watch has just seen, which on a real wire may be too late.
 * @tweaks: may be NULL. reset_cycles is when TS starts, by default 1000.
 *
 * Return: 0 or -errno. The exchange starts when RST rose. The changes begin where
 * the last call left off, so they show a deactivation and the activation.
 */
int uicc_role_answer(struct uicc_role *role, const uint8_t *atr, size_t len, uint64_t timeout_ns,
		     const struct uicc_tweaks *tweaks);

/* Start from &uicc_role_link.params. For T=1, clear UICC_PARAM_REPEAT and turn round in 22 etu. */
int uicc_role_set_params(struct uicc_role *role, const struct uicc_params *params);

/* Send a PPS response, then change to @params before the terminal can speak. */
int uicc_role_send_pps(struct uicc_role *role, const uint8_t *response, size_t len,
		       const struct uicc_params *params, const struct uicc_tweaks *tweaks);

/**
 * uicc_role_exchange() - send characters, then read some; either may be none
 * @role: the role
 * @tx: the bytes, such as a procedure byte, a status word or a block
 * @tx_len: up to UICC_FRAME_MAX
 * @rx_len: likewise
 * @timeout_ns: for the first to be read, from now or from our last; 0 if none is
 * @tweaks: May be NULL. turnaround_metu places our first character after one of
 *	the terminal's, and guard_metu after one of ours and each later one.
 *	char_timeout_ns is 9600 initial etu by default. first_timeout_ns replaces
 *	@timeout_ns, and runs from the last frame on I/O.
 *
 * If the terminal speaks before all is sent, the status is UICC_STATUS_COLLISION,
 * and the next call can read what it said.
 *
 * Return: 0 or -errno.
 */
int uicc_role_exchange(struct uicc_role *role, const uint8_t *tx, size_t tx_len, size_t rx_len,
		       uint64_t timeout_ns, const struct uicc_tweaks *tweaks);

/*
 * The same, but what is read is a T=0 header, or a T=1 block by its LEN. Right after
 * the ATR, it may be a PPS request instead.
 */
int uicc_role_next_header(struct uicc_role *role, const uint8_t *tx, size_t tx_len,
			  uint64_t timeout_ns, const struct uicc_tweaks *tweaks);
int uicc_role_next_block(struct uicc_role *role, const uint8_t *tx, size_t tx_len,
			 uint64_t timeout_ns, const struct uicc_tweaks *tweaks);

#ifdef __cplusplus
}
#endif

#endif
