/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Follows the frames of a session as a bystander: who sent each, and what they mean. */
#ifndef UICC_CAPTURE_LINK_H
#define UICC_CAPTURE_LINK_H

#include "capture/findings.h"
#include "codec/apdu.h"
#include "codec/atr.h"
#include "codec/pps.h"
#include "codec/t1block.h"
#include "report/trace-role.h"

/* Frames are timed by the clock, so that a change of its rate does not matter. */
#define TICKS_PER_CYCLE 1000
/* The sender of data that no known command explains */
#define SIDE_UNKNOWN SIDES

/**
 * struct frame - a character on I/O
 * @ch: with its time in ticks
 * @time_ns: its true time
 * @resolution_cycles: the largest error of an interval; 0 if cycles are only guessed
 */
struct frame {
	struct uicc_char ch;
	uint64_t time_ns;
	double resolution_cycles;
};

enum link_phase {
	LINK_DOWN,
	LINK_ATR,
	LINK_AFTER_ATR,
	LINK_PPS_REQUEST,
	LINK_PPS_RESPONSE,
	LINK_T0,
	LINK_T1,
};

enum t0_phase {
	T0_HEADER,
	T0_PROCEDURE,
	T0_DATA,
	T0_SW2,
	T0_LOST,
};

/**
 * struct link_t0 - the TPDU on its way
 * @phase: what comes next
 * @suspect: it follows bytes that could not be placed, or has a damaged one
 * @start_ns: when it began
 * @sender: of its data
 * @data_left: how many of P3 have not moved
 * @data_due: how many the last procedure byte has called for
 * @sw1: if it has come
 * @len: bytes in @bytes
 * @bytes: the header and the data
 * @open_response: what GET RESPONSE would fetch holds no secret
 */
struct link_t0 {
	enum t0_phase phase;
	bool suspect;
	uint64_t start_ns;
	enum side sender;
	size_t data_left;
	size_t data_due;
	uint8_t sw1;
	size_t len;
	uint8_t bytes[APDU_MAX_LEN];
	bool open_response;
};

/**
 * struct link_t1 - the block on its way
 * @card_due: the last block was the terminal's
 * @wtx: the multiplier of BWT that it granted, or 0
 * @count: entries in @frames
 * @frames: those not yet given to a sender
 * @commands: joins the blocks
 */
struct link_t1 {
	bool card_due;
	unsigned int wtx;
	size_t count;
	struct frame frames[T1_MAX_BLOCK];
	struct role_commands commands;
};

/**
 * struct link - a session; start with the first two members and zeroes
 * @sink: is told what was sent
 * @findings: get the measurements
 * @phase: what comes next
 * @atr: as far as it has come
 * @protocol: in force
 * @ta1: F and D in force
 * @start_ns: when the ATR or the PPS message began
 * @len: bytes in @message
 * @message: the ATR or the PPS message
 * @request: the last PPS request
 * @has_before: the interval from @before counts
 * @before: the last frame; UICC_CHAR_SENT marks the terminal's
 * @t0: under that protocol
 * @t1: under the other
 */
struct link {
	const struct capture_sink *sink;
	struct findings *findings;
	enum link_phase phase;
	struct atr atr;
	unsigned int protocol;
	uint8_t ta1;
	uint64_t start_ns;
	size_t len;
	uint8_t message[ATR_MAX_LEN];
	struct pps request;
	bool has_before;
	struct uicc_char before;
	struct link_t0 t0;
	struct link_t1 t1;
};

/* The next frame is a TS. */
void link_begin(struct link *link);
void link_take(struct link *link, const struct frame *frame);

/* The session is over. If @deadline is given, the card had until then to answer. */
void link_end(struct link *link, const struct frame *deadline);

/* Whether a 3B or 3F can only be a new ATR. */
bool link_would_refuse_ts(const struct link *link);

double link_etu_cycles(const struct link *link);

void link_remark(const struct link *link, uint64_t time_ns, const char *topic, bool routine,
		 const char *fmt, ...) __printf(5, 6);

/* Tell the user, and let no rule pass. */
void link_doubt(const struct link *link, uint64_t time_ns, const char *text);

/* For the protocols */

/* Judge @frame by all the rules of the phase. */
void link_judge(struct link *link, const struct frame *frame, enum side sender);
/* The longest that the card may now be silent. */
struct frame_rule link_waiting_rule(const struct link *link);
/* Whether @frame comes after that, and if so hold it against the card. */
bool link_card_overdue(struct link *link, const struct frame *frame);
double link_etu_between(const struct link *link, const struct uicc_char *first,
			const struct uicc_char *second);
/* TS 102 221 clause 10.1.1. The digits and the padding of a PIN are none. */
bool link_is_class(uint8_t byte);
/* Pass @command to the sink. What is not understood counts as secret. */
void link_command(void *link, const struct uicc_command *command);

enum side link_t0_sender(const struct link *link);
void link_t0_take(struct link *link, const struct frame *frame);
void link_t0_flush(struct link *link);
void link_t1_take(struct link *link, const struct frame *frame);
void link_t1_flush(struct link *link);
void link_t1_end(struct link *link);

#endif
