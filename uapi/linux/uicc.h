/* SPDX-License-Identifier: GPL-2.0-or-later WITH Linux-syscall-note */
/*
 * The interface of /dev/uiccN: one smart card slot (ISO/IEC 7816-3, TS 102 221).
 *
 * Times ending in _ns are on the port's clock, which is virtual on a simulated
 * port. Those ending in _metu are in thousandths of an etu. A character's time
 * is the leading edge of its start bit, and so are the two ends of every
 * spacing and timeout. Padding must be zero, and unknown flags are refused.
 * All structures have one layout for 32 and 64 bits.
 *
 * A slot has one role. It is a terminal, or with UICC_CAP_CARD_ROLE a card that
 * faces one. In the card role, read "the terminal" where the other end is called
 * "the card".
 */
#ifndef _UAPI_LINUX_UICC_H
#define _UAPI_LINUX_UICC_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define UICC_API_VERSION 1

#define UICC_NAME_SIZE 32
#define UICC_ATR_MAX 33
#define UICC_PPS_MAX 6
/* Prologue, a LEN of FF, which is reserved but can be met, and a CRC */
#define UICC_T1_BLOCK_MAX 260

/* Limits of one transfer */
#define UICC_MAX_OPS 16
#define UICC_MAX_DATA 4096
#define UICC_MAX_CHARS 4096
/* Limits of one operation */
#define UICC_MAX_TIMEOUT_NS 86400000000000ULL
#define UICC_MAX_STRAY 300
#define UICC_DEFAULT_MAX_NULLS 1000

/* The bits are those of the class indicator in the ATR. */
#define UICC_CLASS_A 0x0001U /* 5 V */
#define UICC_CLASS_B 0x0002U /* 3 V */
#define UICC_CLASS_C 0x0004U /* 1.8 V */

#define UICC_CAP_SIMULATED 0x0001U /* no real card; time is virtual */
#define UICC_CAP_TERMINAL_ROLE 0x0002U
#define UICC_CAP_CARD_ROLE 0x0004U
#define UICC_CAP_CARD_DETECT 0x0008U
#define UICC_CAP_EXACT_VCC 0x0010U /* any voltage in the range */
#define UICC_CAP_STOP_LOW 0x0020U
#define UICC_CAP_STOP_HIGH 0x0040U
#define UICC_CAP_BAD_PARITY 0x0080U /* uicc_faults.parity */
#define UICC_CAP_REJECT_ALL 0x0100U /* uicc_faults.reject, of every character */
#define UICC_CAP_REJECT_SOME 0x0200U /* uicc_faults.reject, of chosen ones */
#define UICC_CAP_SKEW 0x0400U /* uicc_faults.skew_metu */
#define UICC_CAP_SIGNAL_TIMES 0x0800U /* uicc_faults.signal_*_metu */
/* What a port in the card role senses, beyond whether Vcc and RST are high */
#define UICC_CAP_SENSE_VCC 0x1000U /* the voltage; otherwise it reads vcc_max_uv */
#define UICC_CAP_SENSE_CLOCK 0x2000U /* rate, stops and level; otherwise it assumes them */
#define UICC_CAP_SENSE_IO 0x4000U /* I/O held low; otherwise it follows Vcc */
/* It gives the error signal on wrong parity; otherwise such a frame is never repeated */
#define UICC_CAP_ERROR_SIGNAL 0x8000U

/**
 * struct uicc_caps - what a slot can do
 * @name: the kind of port, NUL-terminated
 * @version: UICC_API_VERSION
 * @slot: the N of /dev/uiccN, as events give it
 * @flags: UICC_CAP_*
 * @classes: UICC_CLASS_*
 * @vcc_min_uv: the lowest supply voltage
 * @vcc_max_uv: the highest
 * @clock_min_hz: the lowest clock rate
 * @clock_max_hz: the highest
 * @time_resolution_ns: the largest error of an interval between two times. A
 *	character is never sent early, but may be later than this: see its time.
 * @edge_resolution_ns: the same for bit edges and error signals; 0 if the port
 *	cannot measure them
 * @rates: bit DI of rates[FI] is set if the port can run at TA1 = FI << 4 | DI
 * @padding: zero
 */
struct uicc_caps {
	char name[UICC_NAME_SIZE];
	__u32 version;
	__u32 slot;
	__u32 flags;
	__u32 classes;
	__u32 vcc_min_uv;
	__u32 vcc_max_uv;
	__u32 clock_min_hz;
	__u32 clock_max_hz;
	__u32 time_resolution_ns;
	__u32 edge_resolution_ns;
	__u16 rates[16];
	__u32 padding[6];
};

enum uicc_clock_mode {
	UICC_CLOCK_LOW = 0,
	UICC_CLOCK_HIGH = 1,
	UICC_CLOCK_RUNNING = 2,
};

/**
 * struct uicc_contacts - what the terminal applies; all zero is a card at rest
 * @vcc_uv: the supply voltage
 * @clock_hz: the rate that the clock really has while it runs
 * @clock: enum uicc_clock_mode
 * @rst: 1 if RST is high
 * @io: 1 if I/O is released, 0 if it is held low
 * @padding: zero
 */
struct uicc_contacts {
	__u32 vcc_uv;
	__u32 clock_hz;
	__u8 clock;
	__u8 rst;
	__u8 io;
	__u8 padding[5];
};

#define UICC_PARAM_INVERSE 0x0001U /* inverse convention */
#define UICC_PARAM_REPEAT 0x0002U /* error signal and repetition, as in T=0 */

/**
 * struct uicc_params - how characters are framed and spaced
 * @flags: UICC_PARAM_*
 * @f: the clock rate conversion integer, such as 372
 * @d: the baud rate adjustment integer
 * @max_repeats: how often one character may be repeated, in either direction
 * @guard_metu: between two characters that we send; at least 11000
 * @turnaround_metu: from the card's last character to ours; at least 11000
 * @padding: zero
 *
 * A reset sets F = 372, D = 1, UICC_PARAM_REPEAT with 4 repeats, 12 etu of
 * guard, 16 of turnaround, and the convention of TS. It acts on no other byte
 * of the ATR. In the card role, they return to these when RST falls or Vcc goes.
 */
struct uicc_params {
	__u32 flags;
	__u16 f;
	__u8 d;
	__u8 max_repeats;
	__u32 guard_metu;
	__u32 turnaround_metu;
	__u32 padding[2];
};

#define UICC_STATE_PRESENT 0x0001U /* always set without card detection */

/**
 * struct uicc_state - a slot at one moment
 * @time_ns: that moment
 * @sequence: the number that the slot's next event will have
 * @flags: UICC_STATE_*
 * @padding: zero
 * @changed_ns: when a contact last changed
 * @contacts: the contacts; in the card role, as far as operations have followed them
 * @params: the parameters
 */
struct uicc_state {
	__aligned_u64 time_ns;
	__aligned_u64 sequence;
	__u32 flags;
	__u32 padding[3];
	__aligned_u64 changed_ns;
	struct uicc_contacts contacts;
	struct uicc_params params;
};

#define UICC_CHAR_SENT 0x0001U /* by this slot; otherwise received */
#define UICC_CHAR_PARITY 0x0002U /* its parity was wrong */
#define UICC_CHAR_SIGNALLED 0x0004U /* its receiver gave the error signal */
#define UICC_CHAR_REPEAT 0x0008U /* it repeats the character before */
#define UICC_CHAR_FRAMING 0x0010U /* I/O stayed low after the parity bit */
#define UICC_CHAR_OVERRUN 0x0020U /* the port lost characters before it */
#define UICC_CHAR_STRAY 0x0040U /* it came when none was due */
#define UICC_CHAR_PROCEDURE 0x0080U /* T=0: NULL, INS or ~INS */
#define UICC_CHAR_EDGES 0x0100U /* edge_metu was measured */
#define UICC_CHAR_SIGNAL_TIMES 0x0200U /* signal_*_metu were measured */
#define UICC_CHAR_INVERSE 0x0400U /* framed in the inverse convention */
/* Bit 15 is never set by the driver; it is left to user space. */

/**
 * struct uicc_char - one character frame on I/O; a repetition is another
 * @time_ns: the leading edge of its start bit
 * @flags: UICC_CHAR_*
 * @value: the byte, decoded by the convention in force
 * @edge_bit: the n of the edge that @edge_metu describes, 1 to 10
 * @edge_metu: how late the worst edge was, against n etu; negative if early
 * @signal_start_metu: from @time_ns to the start of the error signal
 * @signal_length_metu: the length of the error signal
 * @padding: zero
 */
struct uicc_char {
	__aligned_u64 time_ns;
	__u16 flags;
	__u8 value;
	__u8 edge_bit;
	__s16 edge_metu;
	__u16 signal_start_metu;
	__u16 signal_length_metu;
	__u16 padding[3];
};

#define UICC_SPAN_ALL 0xffff
#define UICC_SPAN_ALWAYS 0xff

/**
 * struct uicc_span - the characters of an operation that a fault hits
 * @first: the index of the first, counting one direction and no repetitions
 * @count: how many; 0 for none, or UICC_SPAN_ALL
 * @times: how many frames of each: 1 leaves the repetition alone, and
 *	UICC_SPAN_ALWAYS none. Not 0, unless @count is.
 * @padding: zero
 */
struct uicc_span {
	__u16 first;
	__u16 count;
	__u8 times;
	__u8 padding[3];
};

/**
 * struct uicc_faults - deliberate errors in one operation; all zero for none
 * @parity: characters to send with the wrong parity
 * @reject: good characters to answer with the error signal; procedure bytes count
 * @delay_metu: if not 0, the spacing before sent character @delay_index
 * @delay_index: see @delay_metu
 * @skew_metu: moves each sent edge after the first to n etu plus this; +-450 at most
 * @signal_start_metu: if not 0, when the error signals of @reject start; 10000 to 12000
 * @signal_length_metu: if not 0, how long they last; 4000 at most
 * @padding: zero
 */
struct uicc_faults {
	struct uicc_span parity;
	struct uicc_span reject;
	__u32 delay_metu;
	__u16 delay_index;
	__s16 skew_metu;
	__u16 signal_start_metu;
	__u16 signal_length_metu;
	__u32 padding;
};

/**
 * enum uicc_op_type - what an operation does, and the argument that it takes
 * @UICC_OP_ACTIVATE: (power) apply Vcc, release I/O and start the clock. RST
 *	stays low. An active card is deactivated first, and rests for 10 ms.
 * @UICC_OP_DEACTIVATE: RST, CLK, I/O and Vcc go low, in that order
 * @UICC_OP_RESET: (io) hold RST low for 400 cycles or more, raise it and read
 *	the ATR. That is a cold reset after UICC_OP_ACTIVATE, and otherwise a warm
 *	one. Bytes that follow the ATR closely are stray, but are appended to it
 *	as far as rx_max allows, which is UICC_ATR_MAX or more.
 * @UICC_OP_SET_PARAMS: (params)
 * @UICC_OP_SET_VCC: (power, with no clock_hz) change an active card's supply
 *	within its class; 2.4 V and 4 V part the classes. Otherwise EINVAL.
 * @UICC_OP_SET_CLOCK: (clock.hz) change an active card's clock rate
 * @UICC_OP_STOP_CLOCK: (clock.level, clock.cycles) stop the clock, 1860 cycles
 *	after the guard time of the last character
 * @UICC_OP_START_CLOCK: (clock.cycles) start it, and wait for 744 cycles
 * @UICC_OP_WAIT: (wait) let time pass. What the card sends meanwhile is kept for
 *	the next operation.
 * @UICC_OP_T0: (io) one TPDU. Sends a header of 5 bytes, then follows the
 *	procedure bytes. Either data bytes follow the header in tx, or the
 *	card sends P3 bytes (256 for 00), or, with an rx_max of 2, no data moves.
 *	rx gets the data, then SW1 and SW2, and must have room for them all.
 * @UICC_OP_T1: (io) send tx as it is, if there is any, then read one block by
 *	its LEN. Neither is checked. rx_max is UICC_T1_BLOCK_MAX or more.
 * @UICC_OP_RAW: (io) send tx, if there is any, then read rx_max bytes, if any
 * @UICC_OP_WATCH: (watch) follow the contacts. Characters that come are stray.
 * @UICC_OP_ANSWER: (io) send tx as the ATR, reset_cycles after the last reset
 *	ended. Its first byte sets the convention: inverse for 3F, otherwise direct.
 * @UICC_OP_HEADER: (io) send tx, if there is any, then read a T=0 header. rx_max
 *	is UICC_PPS_MAX or more.
 * @UICC_OP_BLOCK: (io) as UICC_OP_T1, in the card role
 *
 * The card role has the last four, which only it has, and UICC_OP_SET_PARAMS,
 * UICC_OP_WAIT and UICC_OP_RAW. Its port queues what the terminal does, and
 * operations work through that in order. A change of a contact becomes an event
 * when it is reached, and ends the operation with UICC_STATUS_CONTACTS.
 */
enum uicc_op_type {
	UICC_OP_ACTIVATE = 1,
	UICC_OP_DEACTIVATE = 2,
	UICC_OP_RESET = 3,
	UICC_OP_SET_PARAMS = 4,
	UICC_OP_SET_VCC = 5,
	UICC_OP_SET_CLOCK = 6,
	UICC_OP_STOP_CLOCK = 7,
	UICC_OP_START_CLOCK = 8,
	UICC_OP_WAIT = 9,
	UICC_OP_T0 = 10,
	UICC_OP_T1 = 11,
	UICC_OP_RAW = 12,
	UICC_OP_WATCH = 13,
	UICC_OP_ANSWER = 14,
	UICC_OP_HEADER = 15,
	UICC_OP_BLOCK = 16,
};

/**
 * enum uicc_status - how an operation ended
 * @UICC_STATUS_NOT_RUN: the transfer ended before it
 * @UICC_STATUS_OK: it was done
 * @UICC_STATUS_MUTE: nothing came within first_timeout_ns
 * @UICC_STATUS_TIMEOUT: the card began, then paused for over char_timeout_ns
 * @UICC_STATUS_PARITY: a character had a parity or framing error, and no
 *	repetition mended it. An ATR, a block or raw bytes are still read to the end.
 * @UICC_STATUS_REJECTED: the card signalled an error on every repetition
 * @UICC_STATUS_BAD_TS: the ATR began with neither 3B nor 3F
 * @UICC_STATUS_TOO_LONG: the ATR announces over UICC_ATR_MAX bytes
 * @UICC_STATUS_PROCEDURE: T=0: another byte came in place of a procedure byte
 * @UICC_STATUS_STALLED: T=0: over max_nulls procedure bytes that moved no data
 * @UICC_STATUS_COLLISION: the card spoke while we were sending. In the card role
 *	also before we began, and what the terminal said is left to be read.
 * @UICC_STATUS_BABBLE: UICC_MAX_STRAY characters came when none was due
 * @UICC_STATUS_IO_LOW: the card holds I/O low
 * @UICC_STATUS_OVERRUN: the port lost characters or changes; not the card's fault
 * @UICC_STATUS_NO_CARD: the slot is empty, or the card was removed and so deactivated
 * @UICC_STATUS_INACTIVE: the card is not activated, or not yet reset
 * @UICC_STATUS_CLOCK_STOPPED: the operation needs the clock
 * @UICC_STATUS_ABORTED: by a signal or a failing port; the ioctl's errno says which
 * @UICC_STATUS_CONTACTS: card role: the terminal changed a contact; see the state
 * @UICC_STATUS_SUPPLY_FAULT: the supply tripped, and the card was deactivated. The
 *	ioctl fails with EIO.
 */
enum uicc_status {
	UICC_STATUS_NOT_RUN = 0,
	UICC_STATUS_OK = 1,
	UICC_STATUS_MUTE = 2,
	UICC_STATUS_TIMEOUT = 3,
	UICC_STATUS_PARITY = 4,
	UICC_STATUS_REJECTED = 5,
	UICC_STATUS_BAD_TS = 6,
	UICC_STATUS_TOO_LONG = 7,
	UICC_STATUS_PROCEDURE = 8,
	UICC_STATUS_STALLED = 9,
	UICC_STATUS_COLLISION = 10,
	UICC_STATUS_BABBLE = 11,
	UICC_STATUS_IO_LOW = 12,
	UICC_STATUS_OVERRUN = 13,
	UICC_STATUS_NO_CARD = 14,
	UICC_STATUS_INACTIVE = 15,
	UICC_STATUS_CLOCK_STOPPED = 16,
	UICC_STATUS_ABORTED = 17,
	UICC_STATUS_CONTACTS = 18,
	UICC_STATUS_SUPPLY_FAULT = 19,
};

/**
 * struct uicc_op_power - the argument of operations on the supply
 * @vcc_class: one UICC_CLASS_* bit for its nominal voltage, or 0
 * @vcc_uv: with no @vcc_class, the voltage; needs UICC_CAP_EXACT_VCC
 * @clock_hz: the port takes its nearest rate that is not higher
 */
struct uicc_op_power {
	__u32 vcc_class;
	__u32 vcc_uv;
	__u32 clock_hz;
};

/**
 * struct uicc_op_clock - the argument of operations on the clock
 * @hz: the port takes its nearest rate that is not higher
 * @level: UICC_CLOCK_LOW or UICC_CLOCK_HIGH
 * @cycles: if not 0, replaces the 1860 or 744 cycles
 */
struct uicc_op_clock {
	__u32 hz;
	__u32 level;
	__u32 cycles;
};

/**
 * struct uicc_op_wait - the argument of UICC_OP_WAIT
 * @duration_ns: how long
 */
struct uicc_op_wait {
	__aligned_u64 duration_ns;
};

#define UICC_UNTIL_CHANGE 0x0001U /* any contact changes */
#define UICC_UNTIL_RESET 0x0002U /* a reset ends: Vcc, RST and the clock are there at last */
#define UICC_UNTIL_HALT 0x0004U /* a session ends: RST falls, or Vcc goes before it does */
#define UICC_UNTIL_OFF 0x0008U /* Vcc goes */

/**
 * struct uicc_op_watch - the argument of UICC_OP_WATCH
 * @timeout_ns: How long, from now. With 0 it only catches up with the past.
 * @until: UICC_UNTIL_*: the changes that end it. If none comes in time, the status
 *	is UICC_STATUS_MUTE. With 0, it is UICC_STATUS_OK when the time is over.
 * @padding: zero
 */
struct uicc_op_watch {
	__aligned_u64 timeout_ns;
	__u32 until;
	__u32 padding;
};

/**
 * struct uicc_op_io - the argument of operations that move characters
 * @first_timeout_ns: from the last character on I/O, or from the rise of RST,
 *	to the card's first. One that is just this late is in time. Needed if
 *	anything is read, but for an ATR 0 means 40000 cycles and the resolution.
 * @char_timeout_ns: the same for each later one. 0 means @first_timeout_ns,
 *	but for an ATR 9600 etu and the resolution.
 * @tx_len: how many bytes this operation takes from the transfer's tx
 * @rx_max: how many it may add to the transfer's rx
 * @max_nulls: see UICC_STATUS_STALLED; 0 means UICC_DEFAULT_MAX_NULLS
 * @padding: zero
 * @guard_metu: if not 0, replaces that of the parameters
 * @turnaround_metu: likewise. It is exact if the operation starts in time, as
 *	it does when the card's last character came in the same transfer.
 * @linger_metu: afterwards, listen for stray characters until I/O has been
 *	quiet for this long. 0 means not at all, but for an ATR 32 etu.
 * @reset_cycles: UICC_OP_RESET: if not 0, how long RST is held low.
 *	UICC_OP_ANSWER: when TS starts; 0 means 1000. Otherwise 0.
 * @faults: deliberate errors
 */
struct uicc_op_io {
	__aligned_u64 first_timeout_ns;
	__aligned_u64 char_timeout_ns;
	__u16 tx_len;
	__u16 rx_max;
	__u16 max_nulls;
	__u16 padding;
	__u32 guard_metu;
	__u32 turnaround_metu;
	__u32 linger_metu;
	__u32 reset_cycles;
	struct uicc_faults faults;
};

/**
 * struct uicc_op_result - what came of an operation; ignored on input
 * @start_ns: when it began; for UICC_OP_RESET and UICC_OP_ANSWER, when RST rose
 * @end_ns: when it ended
 * @status: enum uicc_status
 * @tx_len: how many of its bytes the card took
 * @rx_offset: where its bytes are in the transfer's rx
 * @rx_len: how many there are, whatever the status
 * @stray: how many characters had UICC_CHAR_STRAY; for a reset, since RST rose
 * @first_char: where its characters are in the transfer's chars
 * @num_chars: how many are there
 * @lost_chars: how many more did not fit; events still carry them
 * @padding: zero
 */
struct uicc_op_result {
	__aligned_u64 start_ns;
	__aligned_u64 end_ns;
	__u32 status;
	__u16 tx_len;
	__u16 rx_offset;
	__u16 rx_len;
	__u16 stray;
	__u16 first_char;
	__u16 num_chars;
	__u32 lost_chars;
	__u32 padding[3];
};

#define UICC_OP_FLAG_CONTINUE 0x0001U /* run the next even if this one is not OK */
#define UICC_OP_FLAG_CRC 0x0002U /* T1, BLOCK: the epilogue has two bytes */
/* T1, RAW, HEADER, BLOCK: first_timeout_ns starts no earlier than now */
#define UICC_OP_FLAG_FROM_NOW 0x0004U
/* HEADER, BLOCK: what starts with FF is a PPS request, and is read by its PPS0 */
#define UICC_OP_FLAG_PPS 0x0008U
/* RAW, HEADER, BLOCK in the card role: a change of the clock does not end the reading */
#define UICC_OP_FLAG_ANY_CLOCK 0x0010U

/**
 * struct uicc_op - one operation
 * @type: enum uicc_op_type
 * @flags: UICC_OP_FLAG_*
 * @padding: the whole argument; what @type does not use must be zero
 * @power: see enum uicc_op_type
 * @clock: likewise
 * @params: likewise
 * @wait: likewise
 * @watch: likewise
 * @io: likewise
 * @result: filled in
 */
struct uicc_op {
	__u32 type;
	__u32 flags;
	union {
		__u32 padding[26];
		struct uicc_op_power power;
		struct uicc_op_clock clock;
		struct uicc_params params;
		struct uicc_op_wait wait;
		struct uicc_op_watch watch;
		struct uicc_op_io io;
	};
	struct uicc_op_result result;
};

/**
 * struct uicc_transfer - operations to run back to back
 * @ops: the address of @num_ops struct uicc_op
 * @tx: the address of the bytes to send, those of each operation in turn
 * @rx: the address of room for the bytes received
 * @chars: the address of room for @max_chars struct uicc_char
 * @num_ops: 1 to UICC_MAX_OPS
 * @tx_len: the sum of the operations' tx_len; UICC_MAX_DATA at most
 * @rx_max: the sum of their rx_max or more; UICC_MAX_DATA at most
 * @max_chars: 0 to UICC_MAX_CHARS
 * @flags: none yet
 * @rx_len: filled in: the bytes at @rx
 * @num_chars: filled in: the characters at @chars
 * @padding: zero
 * @state: filled in: the slot afterwards
 *
 * The transfer ends at the first operation whose status is not UICC_STATUS_OK.
 * The ioctl still succeeds. It fails, having run nothing, with EINVAL for a bad
 * argument and EOPNOTSUPP for one beyond the capabilities. It fails with the
 * results filled in on EINTR, which leaves the contacts as they are, and on the
 * error of a failing port, which deactivates the card.
 */
struct uicc_transfer {
	__aligned_u64 ops;
	__aligned_u64 tx;
	__aligned_u64 rx;
	__aligned_u64 chars;
	__u32 num_ops;
	__u32 tx_len;
	__u32 rx_max;
	__u32 max_chars;
	__u32 flags;
	__u32 rx_len;
	__u32 num_chars;
	__u32 padding[5];
	struct uicc_state state;
};

/**
 * enum uicc_event_type - what an event tells, and its payload
 * @UICC_EVENT_CARD_IN: (none)
 * @UICC_EVENT_CARD_OUT: (none)
 * @UICC_EVENT_CONTACTS: (contacts) one contact has changed
 * @UICC_EVENT_PARAMS: (params) they hold for the characters that follow
 * @UICC_EVENT_ATR: (atr) after its characters: the bytes, whole or not
 * @UICC_EVENT_CHARS: (chars) these may hold secrets
 * @UICC_EVENT_OP: (op) an operation has ended, well or with an error
 * @UICC_EVENT_SUPPLY_FAULT: (none) the supply has tripped; deactivation follows
 */
enum uicc_event_type {
	UICC_EVENT_CARD_IN = 1,
	UICC_EVENT_CARD_OUT = 2,
	UICC_EVENT_CONTACTS = 3,
	UICC_EVENT_PARAMS = 4,
	UICC_EVENT_ATR = 5,
	UICC_EVENT_CHARS = 6,
	UICC_EVENT_OP = 7,
	UICC_EVENT_SUPPLY_FAULT = 8,
};

/**
 * struct uicc_event_op - the payload of UICC_EVENT_OP
 * @start_ns: as in struct uicc_op_result
 * @type: enum uicc_op_type
 * @status: enum uicc_status
 */
struct uicc_event_op {
	__aligned_u64 start_ns;
	__u32 type;
	__u32 status;
};

#define UICC_EVENT_MAX_CHARS 16

/**
 * struct uicc_event - something that happened in a slot
 * @sequence: counts the slot's events from 0; a gap means that some were lost
 * @time_ns: when; for characters, the time of the first
 * @slot: as in struct uicc_caps
 * @type: enum uicc_event_type; skip those that you do not know
 * @len: the size of the payload in bytes; the rest of the union is undefined
 * @contacts: see enum uicc_event_type
 * @params: likewise
 * @atr: likewise
 * @chars: likewise
 * @op: likewise
 */
struct uicc_event {
	__aligned_u64 sequence;
	__aligned_u64 time_ns;
	__u32 slot;
	__u16 type;
	__u16 len;
	union {
		struct uicc_contacts contacts;
		struct uicc_params params;
		__u8 atr[UICC_ATR_MAX];
		struct uicc_char chars[UICC_EVENT_MAX_CHARS];
		struct uicc_event_op op;
	};
};

#define UICC_IOC_MAGIC 0xBD

#define UICC_IOC_GET_CAPS _IOR(UICC_IOC_MAGIC, 0x00, struct uicc_caps)
#define UICC_IOC_GET_STATE _IOR(UICC_IOC_MAGIC, 0x01, struct uicc_state)
#define UICC_IOC_TRANSFER _IOWR(UICC_IOC_MAGIC, 0x02, struct uicc_transfer)

#endif /* _UAPI_LINUX_UICC_H */
