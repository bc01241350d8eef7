/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Short command APDUs: ISO/IEC 7816-3 clause 12.1, ETSI TS 102 221 clause 10.1. */
#ifndef UICC_CODEC_APDU_H
#define UICC_CODEC_APDU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

#define APDU_HEADER_LEN 4
#define APDU_MAX_LC 255
#define APDU_MAX_LE 256
#define APDU_MAX_LEN (APDU_HEADER_LEN + 1 + APDU_MAX_LC + 1)

enum apdu_ins {
	INS_DEACTIVATE_FILE = 0x04,
	INS_TERMINAL_PROFILE = 0x10,
	INS_FETCH = 0x12,
	INS_TERMINAL_RESPONSE = 0x14,
	INS_VERIFY_PIN = 0x20,
	INS_CHANGE_PIN = 0x24,
	INS_DISABLE_PIN = 0x26,
	INS_ENABLE_PIN = 0x28,
	INS_UNBLOCK_PIN = 0x2C,
	INS_INCREASE = 0x32,
	INS_ACTIVATE_FILE = 0x44,
	INS_MANAGE_CHANNEL = 0x70,
	INS_MANAGE_SECURE_CHANNEL = 0x73,
	INS_TRANSACT_DATA = 0x75,
	INS_SUSPEND_UICC = 0x76,
	INS_GET_IDENTITY = 0x78,
	INS_GET_CHALLENGE = 0x84,
	INS_AUTHENTICATE = 0x88,
	INS_AUTHENTICATE_ODD = 0x89,
	INS_SEARCH_RECORD = 0xA2,
	INS_SELECT = 0xA4,
	INS_TERMINAL_CAPABILITY = 0xAA,
	INS_READ_BINARY = 0xB0,
	INS_READ_RECORD = 0xB2,
	INS_GET_RESPONSE = 0xC0,
	INS_ENVELOPE = 0xC2,
	INS_RETRIEVE_DATA = 0xCB,
	INS_UPDATE_BINARY = 0xD6,
	INS_SET_DATA = 0xDB,
	INS_UPDATE_RECORD = 0xDC,
	INS_STATUS = 0xF2,
};

/**
 * struct apdu - a command
 * @cla: class
 * @ins: instruction
 * @p1: first parameter
 * @p2: second parameter
 * @data: the data field; points into the parsed bytes
 * @lc: bytes in @data, 0 to 255
 * @le: bytes expected: 0 for no Le field, and 256 for Le = 00
 */
struct apdu {
	uint8_t cla;
	uint8_t ins;
	uint8_t p1;
	uint8_t p2;
	const uint8_t *data;
	size_t lc;
	size_t le;
};

/* Decode a command. Returns 0, or -EBADMSG if its length fits no case. */
int apdu_parse(const uint8_t *data, size_t len, struct apdu *apdu, struct uicc_error *err);

/* Code a command. Returns the length, or -EMSGSIZE if @lc or @le is too large. */
int apdu_build(const struct apdu *apdu, uint8_t out[APDU_MAX_LEN]);

/* 1: no data. 2: data from the card. 3: data to the card. 4: both. */
int apdu_case(const struct apdu *apdu);

/* The logical channel in a class byte, 0 to 19. */
unsigned int apdu_channel(uint8_t cla);

/* Class @cla (0x00 or 0x80) on logical channel @channel. */
uint8_t apdu_cla_on_channel(uint8_t cla, unsigned int channel);

/* Such as "READ BINARY", or "unknown command". */
const char *apdu_name(uint8_t ins);

/* Whether apdu_name() and apdu_p3_is_le() know @ins. */
bool apdu_is_known(uint8_t ins);

/* Whether, under T=0, the bytes that P3 counts come from the card. */
bool apdu_p3_is_le(uint8_t ins, uint8_t p1, uint8_t p2);

/*
 * The secret bytes of a command APDU or TPDU, even a malformed or partial one:
 * all after the fifth byte, in the commands that carry a PIN or key.
 */
struct uicc_range apdu_command_secret(const uint8_t *command, size_t len);

/* Whether the data field of @ins is secret, and whether that of its response may be. */
bool apdu_command_is_secret(uint8_t ins);
bool apdu_response_is_secret(uint8_t ins);

/*
 * The secret bytes among @len bytes of response @data, without the status word,
 * to @ins. For GET RESPONSE, pass the instruction whose response it fetches.
 * Only the tag of a successful AUTHENTICATE, or a whole AUTS, is left open.
 */
struct uicc_range apdu_response_secret(uint8_t ins, const uint8_t *data, size_t len);

/* As hex_format(), with "**" for each byte of @secret. Returns @out. */
char *apdu_format_masked(const uint8_t *data, size_t len, struct uicc_range secret, char *out,
			 size_t size);

#endif
