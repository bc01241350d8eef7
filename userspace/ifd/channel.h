/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One of pcscd's readers. It holds its slot only while pcscd has the card powered, and
 * is empty while the slot is missing or another process holds it.
 */
#ifndef UICC_IFD_CHANNEL_H
#define UICC_IFD_CHANNEL_H

#include <ifdhandler.h>

#include "libuicc/uicc.h"

struct channel;

/* For @spec, a slot's path or sim:CARD. Returns NULL, having logged why. */
struct channel *channel_new(const char *spec);

/* Deactivate the card and free @channel, which may be NULL. */
void channel_free(struct channel *channel);

bool channel_has_card(struct channel *channel);

/* To be called once after each time that pcscd's polling thread has looked for a card. */
void channel_polled(struct channel *channel);

/* And this after each pause between two looks that ran its full length. */
void channel_paused(struct channel *channel);

/* And this when the last application has disconnected. */
void channel_abandoned(struct channel *channel);

/* The ATR of the powered card, with its length in @len; otherwise that is 0. */
const uint8_t *channel_get_atr(const struct channel *channel, size_t *len);

/* These return an IFD_* code, having logged why if it is not IFD_SUCCESS. */
RESPONSECODE channel_reset(struct channel *channel, bool warm);
RESPONSECODE channel_power_down(struct channel *channel);
RESPONSECODE channel_set_protocol(struct channel *channel, int protocol);

/* Under T=0 one TPDU, under T=1 one APDU. After IFD_SUCCESS, *@reply has the response. */
RESPONSECODE channel_transmit(struct channel *channel, const uint8_t *command, size_t len,
			      const struct uicc_reply **reply);

#endif
