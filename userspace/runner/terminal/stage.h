/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The card that faces a terminal, and what it has seen. Procedures use it through
 * script.h. As in a card's test, calls do nothing once the test has stopped.
 */
#ifndef UICC_RUNNER_TERMINAL_STAGE_H
#define UICC_RUNNER_TERMINAL_STAGE_H

#include "libuicc/card-role.h"
#include "runner/expect.h"
#include "runner/frames.h"
#include "runner/terminal/control.h"
#include "sim/link/link.h"

#define MILLISECONDS(n) (1000000ULL * (n))
#define SECONDS(n) (1000000000ULL * (n))

/* The card listens for this long before it looks after the terminal's control. */
#define SLICE_NS MILLISECONDS(100)
/* Where the text sets no limit, how long a terminal may take to react. */
#define REACTION_NS SECONDS(10)

/**
 * enum heard - what the terminal did
 * @HEARD_NOTHING: nothing in the time allowed
 * @HEARD_RESET: it reset the card, which has sent its ATR
 * @HEARD_HALT: it ended the session, by RST or Vcc
 * @HEARD_PPS: it sent a PPS request
 * @HEARD_HEADER: it sent a T=0 header
 * @HEARD_BLOCK: it sent a T=1 block, or a part of one
 * @HEARD_GARBAGE: it sent something that is none of these
 */
enum heard {
	HEARD_NOTHING,
	HEARD_RESET,
	HEARD_HALT,
	HEARD_PPS,
	HEARD_HEADER,
	HEARD_BLOCK,
	HEARD_GARBAGE,
};

/**
 * struct message - the last thing that the terminal did
 * @kind: what
 * @bytes: what it sent; after a header, also the data that the card has taken
 * @damaged: a character had wrong parity
 * @valid: it is a T=1 block without a defect, for node 00
 * @block: that block
 */
struct message {
	enum heard kind;
	struct bytes bytes;
	bool damaged;
	bool valid;
	struct t1_block block;
};

/**
 * struct order - the command that the terminal was last made to send
 * @apdu: the command
 * @seen: it has reached the card's operating system
 * @complete: @response has its status word
 * @response: what the terminal must hand on
 */
struct order {
	struct bytes apdu;
	bool seen;
	bool complete;
	struct bytes response;
};

/**
 * struct card_session - from the end of a reset until RST falls or Vcc goes
 * @cold: Vcc was off before it
 * @vcc_uv: the supply at its beginning
 * @other_vcc_uv: if not 0, a supply of another class that was applied during it
 * @clock_hz: the clock rate at its beginning
 * @begin_ns: that moment
 * @end_ns: 0 while it lasts
 * @powered_off: Vcc went before any later reset
 * @commands: how many headers and I-blocks came
 */
struct card_session {
	bool cold;
	uint32_t vcc_uv;
	uint32_t other_vcc_uv;
	uint32_t clock_hz;
	uint64_t begin_ns;
	uint64_t end_ns;
	bool powered_off;
	unsigned int commands;
};

/**
 * struct timed_frame - a character on I/O, in either direction
 * @ch: the frame
 * @etu_ns: the etu in force
 */
struct timed_frame {
	struct uicc_char ch;
	double etu_ns;
};

/**
 * struct record - what has happened since it was last cleared, in order
 * @before: the contacts when it was cleared
 * @changes: of the contacts
 * @nr_changes: how many
 * @frames: on I/O
 * @nr_frames: how many
 * @sessions: the first may have begun earlier
 * @nr_sessions: how many
 */
struct record {
	struct uicc_contacts before;
	struct uicc_change *changes;
	size_t nr_changes;
	struct timed_frame *frames;
	size_t nr_frames;
	struct card_session *sessions;
	size_t nr_sessions;
};

/**
 * struct medium - how the card reaches the terminal; each logs what it moves
 * @hear: wait for the terminal, answering a reset, and fill in the stage's message
 * @take_data: T=0: acknowledge the header, and add @len bytes to the message
 * @respond: T=0: send the end of a TPDU
 */
struct medium {
	void (*hear)(struct test *t, uint64_t timeout_ns);
	bool (*take_data)(struct test *t, size_t len);
	bool (*respond)(struct test *t, const struct card_response *response);
};

extern const struct medium wire_medium, vpcd_medium;

/**
 * struct stage - procedures may read the fields up to @record, and set @pace
 * @technology: the terminal's, or 0 if it is not stated
 * @caps: of the card's port; zeroes over vpcd
 * @wire: the contacts and the rate; NULL over vpcd
 * @now: only its time, which is the wire's, or real time over vpcd
 * @heard: the last message
 * @response: T=0: the response that the card holds, or sent last
 * @pace: the timing and faults of what the card does, until the next action
 * @record: see above
 * @medium: the way to the terminal
 * @role: on a wire
 * @socket: over vpcd, or -1 once that is closed
 * @payload: over vpcd, the last TPDU
 * @last_ins: over vpcd, that of the last one but GET RESPONSE
 * @observer: over vpcd, is told of each TPDU; or NULL
 * @observer_context: its argument
 * @control: makes the terminal act; NULL if it acts by itself
 * @patience_ns: how long the card waits for it to do so
 * @label: added to each context, or ""
 * @os: the reference card
 * @config: its choices, and its ATR; none for a mute card
 * @card: its transport and T=1, without a wire
 * @contacts: as far as @record has followed them
 * @was_off: Vcc has been off since the last session
 * @in_session: the last of @record's sessions lasts
 * @halted: a session has ended, and no message has told of it
 * @action: the last one begun
 * @acting: it has not ended
 * @pause_ms: how long the card last waited for it in real time
 * @order: see above
 * @upset: the first sign of trouble since the action began, or empty
 */
struct stage {
	unsigned int technology;
	struct uicc_caps caps;
	const struct uicc_role_link *wire;
	struct uicc_link now;
	struct message heard;
	struct card_response response;
	struct uicc_tweaks pace;
	struct record record;

	const struct medium *medium;
	struct uicc_role *role;
	int socket;
	struct bytes payload;
	uint8_t last_ins;
	uicc_observer_fn *observer;
	void *observer_context;
	struct control *control;
	uint64_t patience_ns;
	const char *label;
	struct card_os *os;
	struct link_config config;
	struct link card;
	struct uicc_contacts contacts;
	bool was_off;
	bool in_session;
	bool halted;
	const char *action;
	bool acting;
	int pause_ms;
	struct order order;
	struct uicc_error upset;
};

/* serve.c */
/* The card has been reset, and has sent its ATR. */
void stage_begin_session(struct stage *s, bool warm);
/* Keep the first sign that the terminal has not taken what the card did. */
void stage_upset(struct stage *s, const char *fmt, ...) __printf(2, 3);
/* Whether the first @len bytes of a command are those of the one that was ordered. */
bool stage_is_ordered(const struct stage *s, const uint8_t *command, size_t len);
/* Add what one side sent to the step's log. @remark may be NULL. */
void stage_log(struct test *t, const char *what, bool of_terminal, struct bytes bytes,
	       struct uicc_range secret, const char *remark);
/* Listen once, for up to @timeout_ns. */
enum heard stage_hear(struct test *t, uint64_t timeout_ns);
/* T=0: take the data, and hold the response. Returns whether the terminal has played along. */
bool stage_execute(struct test *t);

/* actions.c */
/* Listen for a part of @timeout_ns, and see whether the action has ended. */
enum heard stage_listen(struct test *t, uint64_t timeout_ns);
/* The same for a slice, but on a simulated wire with no regard for real time. */
enum heard stage_listen_briskly(struct test *t);
/* Let any action end and switch the terminal off, whatever has become of the test. */
void stage_clear(struct stage *s, const volatile sig_atomic_t *interrupt);

/* wire.c */
/* Send @tx, then read @rx_len bytes into the message. Returns whether all of that was done. */
bool wire_exchange(struct test *t, struct bytes tx, size_t rx_len,
		   const struct uicc_tweaks *tweaks);
void wire_answer_pps(struct test *t);

/* record.c */
void record_reply(struct test *t, const struct uicc_role_reply *reply);
void record_free(struct record *record);

#endif
