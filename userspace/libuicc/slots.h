/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the system shows of the driver's slots without one being opened. Not installed. */
#ifndef UICC_LIBUICC_SLOTS_H
#define UICC_LIBUICC_SLOTS_H

#include <glob.h>
#include <stdbool.h>

#include "codec/error.h"

/**
 * struct slot_status - a slot at one moment
 * @present: a card is in, or the slot cannot tell
 * @holder: the process that has it open; 0 if none, or if that is out of our sight
 */
struct slot_status {
	bool present;
	long holder;
};

/* Returns 0, or -ENODEV if @path is no slot. */
int slot_get_status(const char *path, struct slot_status *status);

/* Whether pcscd holds @path. Unless an application uses the card, it soon lets go. */
bool slot_is_lent_to_pcscd(const char *path);

/* The paths of all slots, for globfree(). Returns 0, or -ENODEV with why there is none. */
int slots_find(glob_t *found, struct uicc_error *err);

/* Why a port has not become a slot. @index counts such ports from 0; false after the last. */
bool slots_explain_idle_port(size_t index, struct uicc_error *err);

/* Why a slot that was asked for does not exist. */
void slots_explain_missing(struct uicc_error *err);

/* Why opening @path failed with the errno @code, and the mend. Returns a -errno. */
int slot_explain_open(const char *path, int code, struct uicc_error *err);

#endif
