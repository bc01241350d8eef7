/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * libuicc: the terminal's side of ISO/IEC 7816-3 and ETSI TS 102 221.
 *
 * A reader reaches a card; a session speaks to it. Calls return 0 or -errno,
 * and an errno is always the bench's or the caller's:
 *
 *	-EINVAL		a bad argument, or a call that does not fit the state
 *	-EOPNOTSUPP	the reader cannot do that; nothing was sent
 *	-EPERM		refused by the gate, or to protect the card; nothing was sent
 *	-EINTR		interrupted; if in mid-command, the card needs a reset
 *	others		the reader broke
 *
 * What the card did is data: after each call that reaches the card, see
 * uicc_session_get_reply(). An object is used by one thread at a time.
 *
 * Later releases only add. Zero the structures that you fill in, so that their padding
 * can take on a meaning. Those that the library hands out may grow at the end, and
 * enums may gain values.
 */
#ifndef UICC_LIBUICC_UICC_H
#define UICC_LIBUICC_UICC_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In quotes, so that the installed header finds the copies beside it. */
#include "codec/types.h"
#include "linux/uicc.h"

#ifdef __cplusplus
extern "C" {
#endif

struct uicc_reader;
struct uicc_session;

/* Limits of one call */
#define UICC_FRAME_MAX 320 /* a TPDU, a block or raw characters, each way */
#define UICC_COMMAND_MAX 1024 /* a command APDU under T=1 */
#define UICC_RESPONSE_MAX 4096 /* the data of a response APDU */
#define UICC_EXCHANGES_MAX 1024 /* TPDUs or blocks, so also 61xx and WTX requests */
#define UICC_BURST_MAX 4 /* see uicc_session_send_burst() */

/* Protocols are numbered by their T. Sets of them have bit T. */
#define UICC_T0 0
#define UICC_T1 1
#define UICC_ANY_PROTOCOL (-1)

/* What a reader can do. Faults, classes and rates are in &struct uicc_caps. */
#define UICC_CAN_COLD_RESET (1U << 0)
#define UICC_CAN_WARM_RESET (1U << 1)
#define UICC_CAN_T0 (1U << 2)
#define UICC_CAN_T1 (1U << 3)
#define UICC_CAN_TPDUS (1U << 4) /* under T=0, 61xx and 6Cxx reach us */
#define UICC_CAN_PROCEDURE_BYTES (1U << 5)
#define UICC_CAN_BLOCKS (1U << 6) /* under T=1, we send and see each block */
#define UICC_CAN_CHARS (1U << 7) /* raw characters, their times, and tweaks */
#define UICC_CAN_PPS (1U << 8) /* the PPS is ours to send or leave out */
#define UICC_CAN_CLASS (1U << 9) /* we choose the voltage class */
#define UICC_CAN_CLOCK_RATE (1U << 10)
#define UICC_CAN_CLOCK_STOP (1U << 11) /* at one level at least */
#define UICC_CAN_EVENTS (1U << 12) /* the slot's events reach the observer */

/**
 * struct uicc_reader_options - how to open a reader; all zero for the defaults
 * @fault: sim only: the name of a fault to give the card
 * @connect_ms: vpcd only: how long to wait for a card to connect; 30 s if 0
 * @answer_ms: vpcd only: how long to wait for each answer; 5 s if 0
 * @card_role: 1 for a slot that plays the card; see libuicc/card-role.h
 * @reserved: zero
 * @padding: zero
 */
struct uicc_reader_options {
	const char *fault;
	uint32_t connect_ms;
	uint32_t answer_ms;
	uint32_t card_role;
	uint32_t reserved;
	uint64_t padding[5];
};

/**
 * uicc_reader_open() - take a reader for exclusive use
 * @spec: /dev/uiccN, sim[:NAME|PATH], pcsc[:NAME] or vpcd:[HOST:]PORT; NULL for
 *	the machine's only /dev/uiccN
 * @options: may be NULL
 * @reader: receives it
 * @err: why not
 *
 * Return: 0, -EINVAL if @spec or @options is wrong, or another -errno.
 */
int uicc_reader_open(const char *spec, const struct uicc_reader_options *options,
		     struct uicc_reader **reader, struct uicc_error *err);

/* Deactivate the card and free @reader, which may be NULL. Free its session first. */
void uicc_reader_close(struct uicc_reader *reader);

/* The spec that it was opened by, or the device that was the default. */
const char *uicc_reader_get_name(const struct uicc_reader *reader);

/* UICC_CAN_* bits. */
uint32_t uicc_reader_get_abilities(const struct uicc_reader *reader);

/* The port's capabilities; all zero unless UICC_CAN_CHARS. */
const struct uicc_caps *uicc_reader_get_caps(const struct uicc_reader *reader);

bool uicc_reader_is_simulated(const struct uicc_reader *reader);

/* Whether the port can run at @f and @d. False unless UICC_CAN_PPS. */
bool uicc_reader_has_rate(const struct uicc_reader *reader, unsigned int f, unsigned int d);

/* The text of the profile that a simulated card brings along, or NULL. */
const char *uicc_reader_get_profile(const struct uicc_reader *reader);

/**
 * enum uicc_outcome - how a call ended on the wire
 * @UICC_OK: the card answered in good form, whatever the status word
 * @UICC_MUTE: it did not answer, or stopped, within the waiting time
 * @UICC_PARITY: parity errors or error signals that repetition did not mend
 * @UICC_VIOLATION: it broke the protocol: a corrupt ATR, a wrong PPS response or
 *	procedure byte, invalid blocks, or characters out of turn
 * @UICC_LIMIT: it went on for longer than a stated limit
 * @UICC_ABORTED: T=1: it aborted the chain. The session is in step.
 * @UICC_REMOVED: there is no card, or it was taken out or disconnected
 * @UICC_INACTIVE: nothing was sent, since the card needs a reset first
 * @UICC_UNSUPPORTED: card and bench share no class, protocol or rate
 * @UICC_OVERRUN: the bench lost characters, or exceeded CWT in a block that was refused
 */
enum uicc_outcome {
	UICC_OK,
	UICC_MUTE,
	UICC_PARITY,
	UICC_VIOLATION,
	UICC_LIMIT,
	UICC_ABORTED,
	UICC_REMOVED,
	UICC_INACTIVE,
	UICC_UNSUPPORTED,
	UICC_OVERRUN,
};

/* True from UICC_MUTE to UICC_ABORTED; the rest say nothing about the card's quality. */
bool uicc_outcome_blames_card(enum uicc_outcome outcome);

enum uicc_layer {
	UICC_LAYER_ATR,
	UICC_LAYER_PPS,
	UICC_LAYER_CHARS,
	UICC_LAYER_TPDU,
	UICC_LAYER_BLOCK,
	UICC_LAYER_APDU,
};

/* Added to the flags of a &struct uicc_char that a trace must mask. */
#define UICC_CHAR_SECRET (1U << 15)

/**
 * struct uicc_exchange - what we sent in one go, and the card's answer
 * @layer: UICC_LAYER_APDU only on a reader that keeps T=1 to itself
 * @status: how the wire saw it end
 * @start_ns: when it began; for an ATR, when RST rose
 * @end_ns: when it ended
 * @tx: the bytes to send
 * @tx_len: their number
 * @tx_secret: those that a trace must mask
 * @rx: the bytes received; for a TPDU the data, SW1 and SW2
 * @rx_len: their number
 * @rx_secret: those that a trace must mask
 * @procedure: the NULL and ACK bytes of a TPDU, in order
 * @procedure_len: their number
 * @chars: every frame in both directions, repetitions too
 * @num_chars: their number; 0 unless UICC_CAN_CHARS
 * @lost_chars: how many more there were
 * @f: the F in force
 * @d: the D in force
 * @clock_hz: the clock rate in force
 * @padding: room to grow inside other structures
 */
struct uicc_exchange {
	enum uicc_layer layer;
	enum uicc_status status;
	uint64_t start_ns;
	uint64_t end_ns;
	const uint8_t *tx;
	size_t tx_len;
	struct uicc_range tx_secret;
	const uint8_t *rx;
	size_t rx_len;
	struct uicc_range rx_secret;
	const uint8_t *procedure;
	size_t procedure_len;
	const struct uicc_char *chars;
	size_t num_chars;
	size_t lost_chars;
	unsigned int f;
	unsigned int d;
	uint32_t clock_hz;
	uint32_t padding[9];
};

/**
 * struct uicc_tally - what it took; all zero when nothing had to be mended
 * @repetitions: characters repeated, either way, whether or not a tweak caused it
 * @stray: characters that came when none was due, such as after the ATR
 * @retransmissions: T=1 blocks sent because of an error, ours or the card's
 * @resynchs: S(RESYNCH request) blocks sent
 * @resets: resets made because of a corrupt ATR, a failed PPS or a failed RESYNCH
 * @resends: how often the whole command was sent again; 0 in UICC_MODE_TESTER
 * @padding: room to grow inside &struct uicc_reply
 */
struct uicc_tally {
	unsigned int repetitions;
	unsigned int stray;
	unsigned int retransmissions;
	unsigned int resynchs;
	unsigned int resets;
	unsigned int resends;
	unsigned int padding[4];
};

/**
 * struct uicc_reply - the result of a session's last call, valid until its next
 * @outcome: how it ended, if the call returned 0
 * @why: one line that explains an outcome other than UICC_OK, or an errno
 * @data: for an APDU or TPDU, the response without its status word; otherwise the
 *	ATR, the PPS response, the whole block or the characters, as far as they came
 * @len: bytes in @data
 * @sw: for an APDU or TPDU that ended in UICC_OK, the status word; else 0
 * @exchanges: all that the call put on the wire, in order
 * @num_exchanges: their number
 * @start_ns: wire time before the call
 * @end_ns: wire time after it
 * @tally: the errors that were mended on the way
 */
struct uicc_reply {
	enum uicc_outcome outcome;
	struct uicc_error why;
	const uint8_t *data;
	size_t len;
	uint16_t sw;
	const struct uicc_exchange *const *exchanges;
	size_t num_exchanges;
	uint64_t start_ns;
	uint64_t end_ns;
	struct uicc_tally tally;
};

#define UICC_TWEAK_FIRST_ONLY (1U << 0) /* only the call's first exchange is tweaked */
#define UICC_TWEAK_ONE_BLOCK (1U << 1) /* see uicc_session_send_block() */

/**
 * struct uicc_tweaks - faults and timing other than the protocol's; 0 changes nothing
 * @faults: wrong parity, error signals, skewed edges, a delayed character
 * @first_timeout_ns: replaces the wait for the card's first character
 * @char_timeout_ns: replaces the wait for each later one
 * @guard_metu: between the characters that we send
 * @turnaround_metu: from the card's last character to our first
 * @linger_metu: afterwards, listen this long for stray characters
 * @reset_cycles: how long a reset holds RST low
 * @flags: UICC_TWEAK_*
 * @padding: zero
 *
 * Every function that takes tweaks also takes NULL. They need UICC_CAN_CHARS.
 */
struct uicc_tweaks {
	struct uicc_faults faults;
	uint64_t first_timeout_ns;
	uint64_t char_timeout_ns;
	uint32_t guard_metu;
	uint32_t turnaround_metu;
	uint32_t linger_metu;
	uint32_t reset_cycles;
	uint32_t flags;
	uint32_t padding[7];
};

/* For &struct uicc_faults: hit each character once, and leave its repetition alone. */
/* clang-format off */
#define UICC_EACH_ONCE { 0, UICC_SPAN_ALL, 1, { 0 } }
/* clang-format on */

/**
 * struct uicc_link - where a session stands; all but @time_ns is void unless @active
 * @active: the card has answered a reset and can take a command
 * @atr: the last ATR, valid or not, even if not @active
 * @atr_len: its length, without any bytes that followed its end
 * @protocol: the T in force
 * @protocols: those that this ATR and the reader both offer, as bits
 * @f: the F in force; 0 unless UICC_CAN_PPS, as are @d and the times
 * @d: the D in force
 * @vcc_class: the UICC_CLASS_* in use; 0 unless UICC_CAN_CLASS
 * @card_classes: those that the card may be given, once it has answered
 * @contacts: the voltage, and the clock's real rate and state
 * @wait_ns: the waiting time under T=0; the block waiting time under T=1
 * @char_wait_ns: the character waiting time under T=1
 * @send_seq: T=1: the N(S) of our next I-block
 * @receive_seq: T=1: the N(S) of the card's next I-block
 * @ifsc: T=1: the most that the card takes in a block
 * @ifsd: T=1: the most that we do
 * @time_ns: the port's clock after the last call; without UICC_CAN_CHARS, the
 *	time spent waiting for the reader
 * @lost_events: how many of the slot's events the observer has missed
 */
struct uicc_link {
	bool active;
	const uint8_t *atr;
	size_t atr_len;
	int protocol;
	unsigned int protocols;
	unsigned int f;
	unsigned int d;
	unsigned int vcc_class;
	unsigned int card_classes;
	struct uicc_contacts contacts;
	uint64_t wait_ns;
	uint64_t char_wait_ns;
	uint8_t send_seq;
	uint8_t receive_seq;
	uint8_t ifsc;
	uint8_t ifsd;
	uint64_t time_ns;
	uint64_t lost_events;
};

/**
 * struct uicc_command - a whole command, as the gate and the observer see it
 * @layer: how the caller gave it: as an APDU, a TPDU, raw I-blocks (joined here,
 *	even if malformed, since a faulty card may obey them) or raw characters
 *	(as they are, so perhaps only a part of a command)
 * @bytes: the command
 * @len: its length, which may be anything
 * @busy: the gate can send nothing of its own: the caller is at block or character
 *	level, or earlier frames of the same burst are yet to be sent
 * @answered: afterwards: a whole response came. If not, the card may or may not
 *	have obeyed.
 * @data: afterwards: the response, without the status word
 * @data_len: its length
 * @sw: afterwards: the status word
 * @start_ns: afterwards: when it began
 * @end_ns: afterwards: when it ended
 * @secret: the part of @bytes that a trace must mask
 * @data_secret: afterwards: the same for @data
 */
struct uicc_command {
	enum uicc_layer layer;
	const uint8_t *bytes;
	size_t len;
	bool busy;
	bool answered;
	const uint8_t *data;
	size_t data_len;
	uint16_t sw;
	uint64_t start_ns;
	uint64_t end_ns;
	struct uicc_range secret;
	struct uicc_range data_secret;
};

/**
 * enum uicc_note_type - what an observer is told; skip those that you do not know
 * @UICC_NOTE_COLD_RESET: one is about to be made
 * @UICC_NOTE_WARM_RESET: likewise
 * @UICC_NOTE_DEACTIVATED: the card is off
 * @UICC_NOTE_EXCHANGE: (exchange) an ATR, a PPS, a TPDU, a block or characters
 * @UICC_NOTE_COMMAND: (command) a command has ended, well or not, after its exchanges
 * @UICC_NOTE_EVENT: (event) from the slot, before the exchange that it is part of.
 *	Secret characters have UICC_CHAR_SECRET.
 * @UICC_NOTE_EVENTS_LOST: some did not arrive; see &uicc_link.lost_events
 */
enum uicc_note_type {
	UICC_NOTE_COLD_RESET,
	UICC_NOTE_WARM_RESET,
	UICC_NOTE_DEACTIVATED,
	UICC_NOTE_EXCHANGE,
	UICC_NOTE_COMMAND,
	UICC_NOTE_EVENT,
	UICC_NOTE_EVENTS_LOST,
};

/**
 * struct uicc_note - one thing that happened; valid during the callback
 * @type: what
 * @time_ns: wire time
 * @exchange: see &enum uicc_note_type
 * @command: likewise
 * @event: likewise
 */
struct uicc_note {
	enum uicc_note_type type;
	uint64_t time_ns;
	const struct uicc_exchange *exchange;
	const struct uicc_command *command;
	const struct uicc_event *event;
};

/* It must not call the session, other than uicc_session_get_link(). */
typedef void uicc_observer_fn(void *context, const struct uicc_note *note);

/*
 * Return 0 to let @command go, or explain in @err and return -errno (-EPERM for a
 * refusal), which the caller gets. Unless @command->busy, the gate may first send
 * commands of its own; they pass neither the gate nor the standing tweaks.
 */
typedef int uicc_gate_fn(void *context, const struct uicc_command *command, struct uicc_error *err);

/**
 * enum uicc_mode - what a session does when the card errs
 * @UICC_MODE_TESTER: mend characters and blocks, but never send a command twice:
 *	one that needed a RESYNCH fails. The default.
 * @UICC_MODE_TERMINAL: as a phone does: send the command again after a RESYNCH,
 *	and go on at the default rate after a failed PPS
 */
enum uicc_mode {
	UICC_MODE_TESTER,
	UICC_MODE_TERMINAL,
};

/* A session on @reader, which has one at a time. Touches no contact. NULL if out of memory. */
struct uicc_session *uicc_session_new(struct uicc_reader *reader);

/* Deactivate the card, wipe what was sent, and free @session, which may be NULL. */
void uicc_session_free(struct uicc_session *session);

/* Both pointers stay the same for the life of @session. */
const struct uicc_reply *uicc_session_get_reply(const struct uicc_session *session);
const struct uicc_link *uicc_session_get_link(const struct uicc_session *session);

struct uicc_reader *uicc_session_get_reader(const struct uicc_session *session);

/* Returns 0, or -EINVAL for a mode that this libuicc does not know. */
int uicc_session_set_mode(struct uicc_session *session, enum uicc_mode mode);

/* Up to four observers. Returns 0 or -ENOSPC. */
int uicc_session_add_observer(struct uicc_session *session, uicc_observer_fn *fn, void *context);
void uicc_session_remove_observer(struct uicc_session *session, uicc_observer_fn *fn,
				  void *context);

/* One gate; NULL removes it. */
void uicc_session_set_gate(struct uicc_session *session, uicc_gate_fn *fn, void *context);

/* While *@flag is set, all but deactivation fails with -EINTR. NULL removes it. */
void uicc_session_set_interrupt(struct uicc_session *session, const volatile sig_atomic_t *flag);

/* Tweak every exchange from now on, until NULL. A call's own non-zero fields win. */
int uicc_session_set_tweaks(struct uicc_session *session, const struct uicc_tweaks *tweaks);

/* Be a terminal that has only these UICC_CLASS_* bits. By default, it has all of the port's. */
int uicc_session_set_classes(struct uicc_session *session, unsigned int classes);

/**
 * uicc_session_connect() - a cold reset, then uicc_session_negotiate()
 * @session: the session
 * @protocol: UICC_T0, UICC_T1 or UICC_ANY_PROTOCOL
 *
 * Return: 0 or -errno. The reply's data is the ATR.
 */
int uicc_session_connect(struct uicc_session *session, int protocol);

/**
 * uicc_session_activate() - select the voltage class (TS 102 221 6.2) and read the ATR
 * @session: the session
 *
 * Starts at the lowest class. Goes up one after silence, repeats the same three
 * times after a corrupt ATR, and switches if the ATR asks for another. A class that
 * the card has ruled out is never applied again. Like both resets, it stops right
 * after the ATR: a command may follow, at the protocol and rate that the ATR puts
 * in force, or a PPS. A corrupt ATR leaves the card deactivated; bytes after a
 * good one count as stray.
 *
 * Return: 0 or -errno.
 */
int uicc_session_activate(struct uicc_session *session);

/* One try at the supply in use. The session's first does uicc_session_activate(). */
int uicc_session_cold_reset(struct uicc_session *session, const struct uicc_tweaks *tweaks);
int uicc_session_warm_reset(struct uicc_session *session, const struct uicc_tweaks *tweaks);
int uicc_session_deactivate(struct uicc_session *session);

/**
 * uicc_session_negotiate() - after an ATR, select a protocol at the fastest shared rate
 * @session: the session
 * @protocol: UICC_T0, UICC_T1, or UICC_ANY_PROTOCOL for the card's first
 *
 * Sends no PPS if none is needed, or in specific mode. A specific mode that does
 * not suit is left by a warm reset, if the card allows that.
 *
 * Return: 0 or -errno.
 */
int uicc_session_negotiate(struct uicc_session *session, int protocol);

/**
 * uicc_session_pps() - after an ATR, ask for a protocol and rate
 * @session: the session
 * @protocol: UICC_T0 or UICC_T1
 * @f: F, or 0 to send no PPS1
 * @d: D
 * @tweaks: may be NULL
 *
 * What the card accepts comes into force, which is 372/1 if it leaves out PPS1.
 * Silence or a wrong response deactivates it. The request is in the reply's exchange.
 *
 * Return: 0 or -errno.
 */
int uicc_session_pps(struct uicc_session *session, int protocol, unsigned int f, unsigned int d,
		     const struct uicc_tweaks *tweaks);

/* The same, with up to 12 bytes as the request, such as a PPS2 or a wrong PCK. */
int uicc_session_send_pps(struct uicc_session *session, const uint8_t *request, size_t len,
			  const struct uicc_tweaks *tweaks);

/**
 * uicc_session_set_supply() - choose the voltage
 * @session: the session
 * @vcc_class: one UICC_CLASS_* bit; or 0 to go back to class selection
 * @vcc_uv: a voltage within that class, or 0 for the nominal one
 *
 * Within the class in use it changes at once. Otherwise the card is deactivated,
 * and the next cold reset applies it.
 *
 * Return: 0, -EPERM unless an ATR has stated that class and @vcc_uv is in it, or -errno.
 */
int uicc_session_set_supply(struct uicc_session *session, unsigned int vcc_class, uint32_t vcc_uv);

/* The clock rate from now on, across resets; 0 for the default, 4 MHz or the port's nearest. */
int uicc_session_set_clock(struct uicc_session *session, uint32_t clock_hz);

/* Stop at UICC_CLOCK_LOW or _HIGH, whatever the card allows. Sending starts it again. */
int uicc_session_stop_clock(struct uicc_session *session, enum uicc_clock_mode level);
int uicc_session_start_clock(struct uicc_session *session);

/* Let wire time pass, which is none of ours on a simulated wire. */
int uicc_session_wait(struct uicc_session *session, uint64_t duration_ns);

/**
 * uicc_session_send_apdu() - one command and its whole response, under either protocol
 * @session: the session
 * @apdu: the command. Under T=1 it goes as it is; under T=0 it must fit a case.
 * @len: its length
 * @tweaks: may be NULL
 *
 * T=0: follows 61xx and 6Cxx. After a warning or 9xxx in case 4 it fetches the
 * data, and returns it with that first status. A wire error deactivates the card.
 *
 * T=1: chains, answers WTX, IFS and ABORT, and tries three times to mend each
 * block; then RESYNCH three times; then a warm reset.
 *
 * Return: 0 or -errno.
 */
int uicc_session_send_apdu(struct uicc_session *session, const uint8_t *apdu, size_t len,
			   const struct uicc_tweaks *tweaks);

/**
 * uicc_session_send_tpdu() - one T=0 TPDU, with no follow-up and no deactivation
 * @session: the session
 * @tpdu: 4 bytes: P3 is 00 and no data moves. 5: the card sends P3 bytes, or 256.
 *	More: P3 bytes of data follow the header.
 * @len: its length
 * @tweaks: may be NULL
 *
 * Return: 0 or -errno.
 */
int uicc_session_send_tpdu(struct uicc_session *session, const uint8_t *tpdu, size_t len,
			   const struct uicc_tweaks *tweaks);

/**
 * uicc_session_send_block() - one T=1 block, valid or not, and the card's answer
 * @session: the session
 * @block: sent as it is, from NAD to EDC; see &uicc_link.send_seq
 * @len: its length
 * @tweaks: may be NULL
 *
 * The answer is not judged and nothing is mended, but the link's sequence numbers
 * and sizes follow what the card acknowledges, so APDUs may follow. WTX and IFS
 * requests are answered on the way, unless UICC_TWEAK_ONE_BLOCK.
 *
 * Return: 0 or -errno.
 */
int uicc_session_send_block(struct uicc_session *session, const uint8_t *block, size_t len,
			    const struct uicc_tweaks *tweaks);

/* After raw I-blocks: fetch the rest of the response, and reply as to an APDU. */
int uicc_session_finish_command(struct uicc_session *session);

/* T=1: announce an IFSD of 1 to 254, or resynchronise. Both mend errors as APDUs do. */
int uicc_session_set_ifsd(struct uicc_session *session, unsigned int ifsd);
int uicc_session_resynch(struct uicc_session *session);

/* Send @len characters, then read @rx_len; either may be 0. All are taken to be secret. */
int uicc_session_send_chars(struct uicc_session *session, const uint8_t *chars, size_t len,
			    size_t rx_len, const struct uicc_tweaks *tweaks);

/**
 * struct uicc_frame - one TPDU or block of a burst
 * @bytes: as for uicc_session_send_tpdu() or uicc_session_send_block()
 * @len: their number
 * @tweaks: may be NULL. All that a frame gains in later releases goes there.
 */
struct uicc_frame {
	const uint8_t *bytes;
	size_t len;
	const struct uicc_tweaks *tweaks;
};

/**
 * uicc_session_send_burst() - TPDUs or blocks in one transfer, for exact turnarounds
 * @session: the session
 * @frames: what to send; blocks must not be chained. All pass the gate first.
 * @count: 1 to UICC_BURST_MAX
 *
 * Return: 0 or -errno. The reply is that to the last frame that was sent.
 */
int uicc_session_send_burst(struct uicc_session *session, const struct uicc_frame *frames,
			    size_t count);

#ifdef __cplusplus
}
#endif

#endif
