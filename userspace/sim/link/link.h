/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The card's end of the wire (ISO/IEC 7816-3, TS 102 221 clauses 6 and 7).
 * contacts.c watches the contacts and starts a session; line.c moves characters
 * for the phase in force, which is one of session.c, pps.c, t0.c and t1.c.
 * Times are counts of clock cycles.
 */
#ifndef UICC_SIM_LINK_LINK_H
#define UICC_SIM_LINK_LINK_H

#include "codec/atr.h"
#include "codec/pps.h"
#include "codec/t1block.h"
#include "sim/link/transport.h"
#include "sim/wire.h"

/* A whole T=0 response with a procedure byte before each data byte. */
#define LINE_SEND_MAX (2 * CARD_OS_DATA_MAX + 2)
/* One more than the longest short APDU, so that a longer one is seen to be wrong. */
#define T1_COMMAND_MAX (HEADER_LEN + 255 + 1 + 1)
/* The terminal's times are rounded twice: to nanoseconds and to cycles. */
#define ROUNDING_CYCLES 2

struct link;

/**
 * struct link_phase - what the card is doing; any function may be NULL
 * @received: a character has come, with wrong parity only if there is no repetition
 * @sent: all that was given to line_send() has gone
 * @timer: the wire's timer has run out
 */
struct link_phase {
	void (*received)(struct link *link, uint8_t byte, bool bad_parity);
	void (*sent)(struct link *link);
	void (*timer)(struct link *link);
};

/**
 * struct line - the character layer
 * @format: the rate and the convention
 * @ta1: the rate, as TA1 codes it
 * @repeats: the error signal and repetition are in use
 * @spacing_metu: between our own characters
 * @turnaround_metu: from the terminal's character to ours
 * @guard_cycles: the least spacing of the terminal's characters
 * @deaf_metu: how long after our character the receiver is back on
 * @last_cycle: the start of the last character, in either direction
 * @last_is_ours: its direction
 * @quiet_cycle: the end of its guard time
 * @listen_cycle: a character that begins before this is lost
 * @out: the bytes being sent
 * @out_len: their number; 0 when the card listens
 * @out_done: how many of them have gone
 */
struct line {
	struct sim_format format;
	uint8_t ta1;
	bool repeats;
	int spacing_metu;
	int turnaround_metu;
	uint64_t guard_cycles;
	int deaf_metu;
	uint64_t last_cycle;
	bool last_is_ours;
	uint64_t quiet_cycle;
	uint64_t listen_cycle;
	uint8_t out[LINE_SEND_MAX];
	size_t out_len;
	size_t out_done;
};

/**
 * struct link_pps - a PPS exchange
 * @request: what has come
 * @len: its length
 * @response: what was agreed
 */
struct link_pps {
	uint8_t request[PPS_MAX_LEN];
	size_t len;
	struct pps response;
};

/**
 * struct link_t0 - a T=0 command
 * @command: the header and the data
 * @len: how much has come
 * @data_len: how much data the card wants
 * @executed: the command is done, and @response has yet to go
 * @nulls_left: NULL bytes to send before it
 * @response: the answer
 */
struct link_t0 {
	uint8_t command[HEADER_LEN + 255];
	size_t len;
	size_t data_len;
	bool executed;
	int nulls_left;
	struct card_response response;
};

/**
 * struct link_t1_input - the block that is coming in
 * @bytes: as many as fit
 * @len: their number
 * @bad_parity: one had wrong parity
 * @late: one came after CWT
 * @previous_cycle: when the last one began
 */
struct link_t1_input {
	uint8_t bytes[T1_MAX_BLOCK + 1];
	size_t len;
	bool bad_parity;
	bool late;
	uint64_t previous_cycle;
};

/**
 * struct link_t1 - the T=1 protocol
 * @input: the block that is coming in
 * @ifsc: the most that we take in a block
 * @ifsd: the most that the terminal does
 * @ifsc_announced: our S(IFS request) has been answered
 * @send_seq: N(S) of our next I-block
 * @receive_seq: N(S) of the terminal's next
 * @last_pcb: of the last block that we sent
 * @request_pcb: of our S-request that awaits its response, or 0
 * @request_value: its INF
 * @request_tries: how often it has been sent
 * @command: the chain that is coming in
 * @command_len: its length so far
 * @response: data and status word
 * @response_len: their length
 * @chunk_offset: where the last I-block that we sent began in @response
 * @chunk_len: its length; 0 once the terminal has acknowledged it
 * @chunk_sendings: how often it has been sent
 */
struct link_t1 {
	struct link_t1_input input;
	uint8_t ifsc;
	uint8_t ifsd;
	bool ifsc_announced;
	bool send_seq;
	bool receive_seq;
	uint8_t last_pcb;
	uint8_t request_pcb;
	uint8_t request_value;
	unsigned int request_tries;
	uint8_t command[T1_COMMAND_MAX];
	size_t command_len;
	uint8_t response[CARD_OS_DATA_MAX + 2];
	size_t response_len;
	size_t chunk_offset;
	size_t chunk_len;
	unsigned int chunk_sendings;
};

/**
 * struct link - the card's link layer
 * @config: its [link] section
 * @fault: its bug
 * @transport: the way up
 * @wire: the way down
 * @classes: the ATR_CLASS_* at which it works
 * @contacts: as last seen
 * @latched: it was powered wrongly, and stays dead until the supply goes
 * @reset_cycle: since when RST has been low
 * @was_reset: it has answered since the supply came, so the next reset is warm
 * @atr: its last answer to reset
 * @protocol: T, once a protocol has begun
 * @phase: what it is doing
 * @line: the character layer
 * @pps: the state of that phase
 * @t0: likewise
 * @t1: likewise
 */
struct link {
	const struct link_config *config;
	enum fault_id fault;
	struct transport transport;
	struct sim_wire *wire;
	uint8_t classes;
	struct uicc_contacts contacts;
	bool latched;
	uint64_t reset_cycle;
	bool was_reset;
	struct atr atr;
	uint8_t protocol;
	const struct link_phase *phase;
	struct line line;
	struct link_pps pps;
	struct link_t0 t0;
	struct link_t1 t1;
};

/* contacts.c */
void link_init(struct link *link, struct card_os *os, const struct link_config *config,
	       enum fault_id fault);
/* The wire's calls must then reach link_far_ops, with @link as their context. */
void link_attach(struct link *link, struct sim_wire *wire);
extern const struct sim_far_ops link_far_ops;

/* session.c */
/* Neither hear nor say anything until the next reset. */
void session_halt(struct link *link);
void session_answer_reset(struct link *link);
void session_begin_protocol(struct link *link, uint8_t protocol);
/* Act on the @fate of a command. Returns whether its response is to be sent. */
bool session_survives(struct link *link, enum transport_fate fate);

/* line.c */
void line_reset(struct link *link);
/* @ta1 must code neither a reserved F nor a reserved D. */
void line_set_rate(struct link *link, uint8_t ta1);
/* Take up the spacings and the error handling of T=@protocol; the ATR and PPS have T=0's. */
void line_set_protocol(struct link *link, uint8_t protocol);
uint64_t line_cycles(const struct link *link, uint64_t metu);
/* Send 1 to LINE_SEND_MAX bytes, @delay_cycles after the last character or as soon as is right. */
void line_send(struct link *link, const uint8_t *bytes, size_t len, uint64_t delay_cycles);
void line_received(void *link, const struct uicc_char *ch, uint64_t cycle);
void line_sent(void *link, const struct uicc_char *ch, uint64_t cycle);

/* wire-faults.c; without a fault, none of these changes anything */
bool fault_spoils_parity(const struct link *link);
/* Whether the card takes the parity of a character for wrong. */
bool fault_judges_parity(const struct link *link, bool bad_parity);
bool fault_misses_signal(const struct link *link);
bool fault_listens_late(const struct link *link);
void fault_t0_command(struct link *link);
/* As t1_block_build(). */
size_t fault_t1_build(const struct link *link, struct t1_block block, uint8_t out[T1_MAX_BLOCK]);
/* What the card makes of a block that has come with @defect. */
enum t1_defect fault_t1_input(struct link *link, struct t1_block *block, enum t1_defect defect);

/* pps.c: whether a card with @atr takes the rate @pps1. */
bool link_pps_supports(const struct atr *atr, uint8_t pps1);

/* t1.c, for a link without a wire. The card's next block is left in the line's @out. */
void link_t1_take_block(struct link *link, const uint8_t *bytes, size_t len, bool bad_parity);
/* After an abortion of its own: begin its chain again, or give back the right to send. */
void link_t1_abort(struct link *link);

/* Each of these sets the phase. */
void link_pps_begin(struct link *link);
void link_t0_begin(struct link *link);
void link_t1_begin(struct link *link);

#endif
