/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A wire-level reader whose card is a script or a function, with a session on it. */
#ifndef UICC_TESTS_STACK_BENCH_H
#define UICC_TESTS_STACK_BENCH_H

#include "libuicc/reader.h"
#include "unit.h"

/* T=0 alone, and T=1 alone with an IFSC of 32; both of classes B and C at the default rate */
#define ATR_T0 "3B 80 80 1F C6 D9"
#define ATR_T1 "3B 80 81 1F C6 D8"

typedef enum uicc_status bench_card_fn(const struct uicc_op *op, const uint8_t *tx, uint8_t *rx,
				       size_t *rx_len);

/**
 * struct bench - the one bench of a test
 * @reader: has all classes, and no rate of under 16 clocks an etu
 * @session: on that reader
 * @reply: the session's
 * @link: the session's
 * @card: answers every operation that moves characters; the script, unless changed
 * @script: the lines that are still to come
 * @contacts: a letter for each change: A, B or C for an activation, r for a reset, - for off
 * @params: those last set
 * @io: the last operation that moved characters
 * @transfers: how many there were
 * @char_ns: from one character to the next
 */
struct bench {
	struct uicc_reader reader;
	struct uicc_session *session;
	const struct uicc_reply *reply;
	const struct uicc_link *link;
	bench_card_fn *card;
	const char *const *script;
	char contacts[128];
	struct uicc_params params;
	struct uicc_op_io io;
	unsigned int transfers;
	uint64_t char_ns;
};

extern struct bench bench;

/* Opens the bench before each test of @tc; afterwards, checks that the script was played out. */
void bench_add_fixture(TCase *tc);

void bench_script(const char *const *lines);

/*
 * Each line is one exchange, "SENT > RECEIVED", and a reset sends nothing. An "L" on
 * either side stands for the LRC. RECEIVED may end in !mute, !timeout, !parity,
 * !stalled, !removed or !overrun.
 */
#define SCRIPT(...)                                                       \
	do {                                                              \
		static const char *const lines[] = { __VA_ARGS__, NULL }; \
		bench_script(lines);                                      \
	} while (0)

/* A cold reset that gives @atr, and nothing more. */
void bench_reset(const char *atr);

/* Read hex, with "L" as in a script. Returns the length. */
size_t bench_bytes(const char *text, uint8_t *out, size_t size);

/* Send hex at one level; the call must return 0. */
void bench_apdu(const char *hex);
void bench_block(const char *hex);

void bench_expect(enum uicc_outcome outcome);
void bench_expect_response(const char *data, uint16_t sw);

#endif
