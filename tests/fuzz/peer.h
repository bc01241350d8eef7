/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A port, in either role, whose other end does what the input says.
 *
 * Whenever the engine listens for long and nothing is on its way, the other end takes its
 * next turn from the input: a byte of PEER_* bits, four more with PEER_QUIRK, and a field.
 * An empty field is silence.
 */
#ifndef UICC_TESTS_FUZZ_PEER_H
#define UICC_TESTS_FUZZ_PEER_H

#include "fuzz.h"
#include "libuicc/uicc.h"

/* The low three bits say what becomes of the field, so that mutations get past check bytes. */
enum peer_kind {
	PEER_RAW,
	PEER_ATR, /* gets a TCK if one is due */
	PEER_BLOCK, /* is a PCB and an information field */
	PEER_PPS, /* gets a PCK */
	PEER_ECHO, /* follows what the other end has just heard */
	PEER_ACK, /* follows the INS that it has heard */
	PEER_CONTACTS, /* a terminal moves one for each byte; a card leaves, or holds I/O low */
	PEER_DATA, /* follows that INS, and as many bytes as P3 asks for */
};

#define PEER_KIND 0x07
/* The next turn follows at once, whether or not the engine listens. */
#define PEER_GO_ON 0x08
/* A character's index, its errors, a delay before it, and how many of ours get the error signal */
#define PEER_QUIRK 0x10
/* With all these bits, every later turn is the same. */
#define PEER_FOR_EVER 0xE0

/* The one such reader. uicc_session_free() and uicc_role_free() are all the cleaning up. */
struct uicc_reader *peer_open(struct input *in, bool card_role);

#endif
