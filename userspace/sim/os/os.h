/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reference card above its transport: a UICC with a USIM, one APDU at a time. */
#ifndef UICC_SIM_OS_OS_H
#define UICC_SIM_OS_OS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"
#include "sim/fault.h"

#define CARD_OS_DATA_MAX 256

struct card_os;

/**
 * struct card_response - the answer to a command
 * @data: response data, which may come with a warning too
 * @len: its length
 * @sw: the status word
 */
struct card_response {
	uint8_t data[CARD_OS_DATA_MAX];
	size_t len;
	uint16_t sw;
};

/**
 * enum card_direction - what follows a T=0 command header
 * @CARD_REFUSED: only a status word; the command is not executed
 * @CARD_INCOMING: P3 bytes for the card, none if P3 is 0 (cases 1, 3 and 4)
 * @CARD_OUTGOING: P3 bytes from the card, 256 if P3 is 0 (case 2)
 */
enum card_direction {
	CARD_REFUSED,
	CARD_INCOMING,
	CARD_OUTGOING,
};

/**
 * card_os_builtin() - name the built-in cards
 * @index: counts from 0, which is "default"
 *
 * Return: a name, or NULL after the last.
 */
const char *card_os_builtin(size_t index);

/**
 * card_os_load() - make a card, as it is after a reset
 * @name: a built-in card, or else the path of a card file; NULL for "default"
 * @fault: the card's bug, whose overlay is applied, or FAULT_NONE
 * @os: receives the card
 * @err: explains a failure, with file and line
 *
 * Return: 0 or a negative errno.
 */
int card_os_load(const char *name, enum fault_id fault, struct card_os **os,
		 struct uicc_error *err);

/**
 * card_os_free() - dispose of a card
 * @os: the card, or NULL
 */
void card_os_free(struct card_os *os);

/**
 * card_os_source() - the card's file, for a user to copy and change
 * @os: the card
 *
 * Return: text that lasts as long as the card.
 */
const char *card_os_source(const struct card_os *os);

typedef int card_setting_fn(void *context, const char *key, const char *value,
			    struct uicc_error *err);

/**
 * card_os_settings() - hand a section of the card file to its owner
 * @os: the card
 * @section: "link", "port" or "electrical"
 * @set: called once for each key, in lower case, with the value that is left
 *	 after inheritance and the fault's overlay. It returns 0, -ENOENT for a
 *	 key that it does not know, or another errno with the cause in its @err.
 * @context: passed to @set
 * @err: the cause of a failure, after its file, line and key
 *
 * The card's profile is derived from the keys "atr" and "warm_atr" of [link].
 *
 * Return: 0, or a negative errno if @set failed.
 */
int card_os_settings(const struct card_os *os, const char *section, card_setting_fn *set,
		     void *context, struct uicc_error *err);

/* Whether an application is selected on any channel. */
bool card_os_in_application(const struct card_os *os);

/* The nominal size of the card's form. */
void card_os_size(const struct card_os *os, double *width_mm, double *height_mm);

/**
 * card_os_reset() - end the card session: selections, channels and verified PINs
 * @os: the card
 * @warm: the supply stayed on
 */
void card_os_reset(struct card_os *os, bool warm);

/**
 * card_os_set_characteristics() - keep the MF in step with another ATR
 * @os: the card
 * @characteristics: replaces the UICC characteristics in the MF's FCP, if it has any
 */
void card_os_set_characteristics(struct card_os *os, uint8_t characteristics);

/**
 * card_os_classify() - decide how a T=0 command goes on, changing nothing
 * @os: the card
 * @header: CLA, INS, P1, P2 and P3
 * @sw: receives the status word of a refused command
 *
 * GET RESPONSE is the transport's. Here its class is checked and it is
 * outgoing; executed, it is out of sequence and gives 6F 00.
 *
 * Return: the direction.
 */
enum card_direction card_os_classify(const struct card_os *os, const uint8_t header[5],
				     uint16_t *sw);

/**
 * card_os_tpdu() - execute a T=0 command that was not refused
 * @os: the card
 * @header: CLA, INS, P1, P2 and P3
 * @data: the P3 bytes of an incoming command; otherwise unused
 * @response: the answer
 *
 * An outgoing command gives exactly P3 bytes or none; if P3 is wrong it gives
 * 6C XX and has no effect. An incoming command gives all its response data,
 * which the transport announces (61 XX, or 9F XX in class A0) and keeps.
 */
void card_os_tpdu(struct card_os *os, const uint8_t header[5], const uint8_t *data,
		  struct card_response *response);

/**
 * card_os_apdu() - execute a whole command APDU, as T=1 carries it
 * @os: the card
 * @apdu: any bytes; what is not a short APDU gives 67 00
 * @len: their number
 * @response: the answer, never with 61 XX or 6C XX
 */
void card_os_apdu(struct card_os *os, const uint8_t *apdu, size_t len,
		  struct card_response *response);

/**
 * card_os_profile() - the profile that the card's supplier would write
 * @os: the card
 *
 * It describes the card as its file does, without the fault's overlay.
 *
 * Return: text for the caller to free, or NULL without memory.
 */
char *card_os_profile(const struct card_os *os);

/**
 * card_os_dump() - all that the card keeps without power, but for sequence numbers
 * @os: the card
 *
 * One line for each PIN, file and record. Two dumps are equal if the cards are.
 *
 * Return: text for the caller to free, or NULL without memory.
 */
char *card_os_dump(const struct card_os *os);

#endif
