/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Calls of a session or of the card role, as an input chooses them, with their invariants. */
#ifndef UICC_TESTS_FUZZ_CALLS_H
#define UICC_TESTS_FUZZ_CALLS_H

#include "fuzz.h"
#include "libuicc/uicc.h"

/* A call is one of these in the low four bits of a byte, perhaps tweaks, and a field. */
enum call {
	CALL_APDU,
	CALL_FRAME, /* a TPDU, or a PCB and an information field */
	CALL_RAW_FRAME,
	CALL_CHARS, /* how many to read, then those to send */
	CALL_BURST, /* two frames, each a field */
	CALL_VERIFY, /* with a PIN that must stay masked */
	CALL_CONNECT,
	CALL_COLD_RESET,
	CALL_WARM_RESET,
	CALL_PPS, /* gets a PCK */
	CALL_FINISH,
	CALL_IFSD,
	CALL_RESYNCH,
	CALL_CLOCK,
	CALL_SUPPLY,
	CALL_LONG_APDU, /* CLA, INS, P1, P2 and Lc, then data that is padded to that length */
};

/* With both bits, a field of tweaks comes before the call's own. */
#define CALL_TWEAKED 0xC0
#define CALLS_MAX 24

struct uicc_tweaks take_tweaks(struct input *in);

/*
 * Connect under @protocol, then make calls until @in ends. With @good_card, they must end
 * well for as long as the terminal has kept to the protocol.
 */
void session_calls(struct uicc_reader *reader, struct input *in, int protocol, bool good_card);

/* Play the card under @protocol, against a terminal that also comes from @in. */
void role_calls(struct input *in, int protocol);

#endif
