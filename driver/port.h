/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the engine needs of a peripheral: contacts, runs of characters, and time. */
#ifndef UICC_DRIVER_PORT_H
#define UICC_DRIVER_PORT_H

#include <linux/bitops.h>
#include <linux/types.h>
#include <linux/uicc.h>

/* The most characters that one call moves. A T=1 block must not wait for the caller's task. */
#define UICC_PORT_MAX_RUN UICC_T1_BLOCK_MAX

/* The fewest changes of the contacts that a port in the card role can queue */
#define UICC_PORT_MIN_CHANGES 64

#define UICC_CAP_ALL (UICC_CAP_ERROR_SIGNAL | (UICC_CAP_ERROR_SIGNAL - 1))

enum uicc_contact {
	UICC_CONTACT_VCC,
	UICC_CONTACT_IO,
	UICC_CONTACT_CLK,
	UICC_CONTACT_RST,
};

#define UICC_LINE_INVERSE BIT(0)
/* Give the error signal on wrong parity. */
#define UICC_LINE_SIGNAL BIT(1)
/*
 * Forget what has been received, and start in the direct convention. If the
 * next character reads as 03 with wrong parity, it is a good 3F with
 * UICC_CHAR_INVERSE, and the convention is inverse from then on.
 */
#define UICC_LINE_AWAIT_TS BIT(2)

/**
 * struct uicc_port_line - how the UART frames characters
 * @flags: UICC_LINE_*
 * @f: one etu is @f / @d clock cycles
 * @d: see @f
 * @reject: good characters to answer with the error signal, counted from now;
 *	a signalled frame does not advance the count
 * @signal_start_metu: as in struct uicc_faults; 0 without UICC_CAP_SIGNAL_TIMES
 * @signal_length_metu: likewise
 */
struct uicc_port_line {
	u32 flags;
	u16 f;
	u16 d;
	struct uicc_span reject;
	u16 signal_start_metu;
	u16 signal_length_metu;
};

/**
 * struct uicc_port_tx - how to send a run
 * @start_ns: the time of the first character; at once, if that has passed
 * @guard_metu: the spacing of the others
 * @skew_metu: as in struct uicc_faults
 */
struct uicc_port_tx {
	u64 start_ns;
	u32 guard_metu;
	s32 skew_metu;
};

/**
 * struct uicc_port_rx - how long to wait for a run
 * @deadline_ns: the latest time of the first character
 * @gap_ns: the longest spacing of the others
 */
struct uicc_port_rx {
	u64 deadline_ns;
	u64 gap_ns;
};

/**
 * struct uicc_port_change - what a terminal did to a port in the card role
 * @time_ns: when
 * @contacts: All contacts afterwards. The clock's rate is within the port's range
 *	while it runs. What the port cannot sense is as UICC_CAP_SENSE_* say; an
 *	assumed clock runs whenever Vcc is there.
 * @lost: Changes before this one were lost. A full queue overwrites its newest
 *	entry and sets this, so that the last entry is always the truth.
 */
struct uicc_port_change {
	u64 time_ns;
	struct uicc_contacts contacts;
	bool lost;
};

struct uicc_port;

/**
 * struct uicc_port_ops - a port, in either role
 * @now_ns: Return the port's time, which never goes back.
 * @card_present: Return false if the slot is empty, or has been at any moment
 *	since Vcc was applied. Removing Vcc clears that memory.
 * @set_contact: Bring @contact to its state in @contacts, and return when it has
 *	settled. Store the real voltage or rate in @contacts, if it is another. Not
 *	interruptible, and works on an empty slot.
 * @set_line: Apply @line, without disturbing the clock or an error signal.
 * @wait_until: Sleep until @time_ns.
 * @send: Send @count characters, by their value and UICC_CHAR_PARITY, and fill
 *	in their times and what the port saw of an error signal. Never repeat one.
 *	Stop after one that was signalled, and before any if a received character
 *	is waiting or is known to be arriving. Store the number sent in @done; the
 *	engine asks again for the rest. Return -EBUSY if I/O is stuck low.
 * @receive: Fetch up to @count frames, signalled ones included, and store their
 *	number in @done. Stop when the next one is late, and leave that one queued.
 *	Stop too after one with UICC_CHAR_SIGNALLED or UICC_CHAR_PARITY. Return
 *	-EOVERFLOW if there is none, but some may have been missed.
 * @take_change: Card role: remove the oldest change from the queue, and store it in
 *	@change. Called only after another call has returned -EAGAIN.
 *
 * The engine makes one call at a time, and each may sleep. The receiver is on
 * whenever I/O is released, between calls too; it queues UICC_MAX_STRAY frames
 * or more, and never the echo of our own. Pulling I/O low empties the queue.
 *
 * Calls return 0 or a negative errno, and set @done in either case. @wait_until,
 * @send and @receive give up with -EINTR on a signal, with -ENOMEDIUM if Vcc is
 * applied and @card_present would return false, and with -ERANGE if the supply
 * has tripped. Any other error means that the port has failed. The engine then
 * deactivates as far as the port still lets it.
 *
 * A port in the card role has UICC_CAP_CARD_ROLE and not UICC_CAP_TERMINAL_ROLE,
 * and needs neither @card_present nor @set_contact. Between calls too, it queues
 * each change of the contacts, starting from all low. It receives and drives I/O
 * only while Vcc and RST are high, and lets go of I/O by itself when either falls;
 * frames that are queued by then stay. A signal comes before all else. Then:
 *
 * - @wait_until and @send return -EAGAIN while a change is queued. A frame that has
 *   begun counts in @done, and if all have gone whole, @send returns 0.
 * - @receive hands out no frame that came after a queued change. It returns -EAGAIN
 *   if it has no frame to give and a change came by the deadline. It is also
 *   called while the card is off or the clock stands, to wait for a change.
 */
struct uicc_port_ops {
	u64 (*now_ns)(struct uicc_port *port);
	bool (*card_present)(struct uicc_port *port);
	int (*set_contact)(struct uicc_port *port, enum uicc_contact contact,
			   struct uicc_contacts *contacts);
	int (*set_line)(struct uicc_port *port, const struct uicc_port_line *line);
	int (*wait_until)(struct uicc_port *port, u64 time_ns);
	int (*send)(struct uicc_port *port, const struct uicc_port_tx *tx, struct uicc_char *chars,
		    unsigned int count, unsigned int *done);
	int (*receive)(struct uicc_port *port, const struct uicc_port_rx *rx,
		       struct uicc_char *chars, unsigned int count, unsigned int *done);
	int (*take_change)(struct uicc_port *port, struct uicc_port_change *change);
};

/**
 * struct uicc_port - a peripheral; embed it in the port's own data
 * @ops: its operations
 * @caps: what it can do; the engine fills in version and slot
 *
 * A port starts with every contact low.
 */
struct uicc_port {
	const struct uicc_port_ops *ops;
	struct uicc_caps caps;
};

static inline bool uicc_is_card_role(const struct uicc_caps *caps)
{
	return (caps->flags & (UICC_CAP_CARD_ROLE | UICC_CAP_TERMINAL_ROLE)) == UICC_CAP_CARD_ROLE;
}

/* The nominal voltage of the class that is nearest to @vcc_uv */
static inline u32 uicc_nominal_uv(u32 vcc_uv)
{
	if (vcc_uv >= 4000000)
		return 5000000;
	return vcc_uv >= 2400000 ? 3000000 : 1800000;
}

/* F and D by their codes in TA1, for building caps.rates; 0 is reserved. */
extern const u16 uicc_f_by_fi[16];
extern const u8 uicc_d_by_di[16];

/**
 * uicc_span_hits() - whether a fault applies to a frame
 * @span: the fault's characters
 * @index: the character's index
 * @repeats: how many frames of that character came before
 *
 * Return: true if it does.
 */
static inline bool uicc_span_hits(const struct uicc_span *span, u32 index, u32 repeats)
{
	if (index < span->first)
		return false;
	if (span->count != UICC_SPAN_ALL && index - span->first >= span->count)
		return false;
	return span->times == UICC_SPAN_ALWAYS || repeats < span->times;
}

#endif
