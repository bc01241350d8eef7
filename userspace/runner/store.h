/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card's files in the state directory: private, locked, and whole after any crash. */
#ifndef UICC_RUNNER_STORE_H
#define UICC_RUNNER_STORE_H

#include <stdbool.h>
#include <stdio.h>

#include "codec/inifile.h"

/**
 * struct store - all zero for a store that keeps nothing
 * @dir: the state directory
 * @stem: DIR/ICCID, to which each kind of file adds its suffix
 * @lock: open while we hold the card
 */
struct store {
	char *dir;
	char *stem;
	FILE *lock;
};

/* Name the files of @iccid in @dir, or by default for NULL. Creates nothing. 0 or -errno. */
int store_init(struct store *store, const char *dir, const char *iccid, struct uicc_error *err);

/* Whether the directory can be written, or else created. Creates nothing. 0 or -errno. */
int store_check(const struct store *store, struct uicc_error *err);

/* Whether another process holds the card's lock. */
bool store_is_locked(const struct store *store);

/* Create the directory and take the card's lock. Returns 0, -EBUSY or another -errno. */
int store_lock(struct store *store, struct uicc_error *err);

void store_close(struct store *store);

/* Parse the file of @kind, such as "journal", if there is one. Returns 0 or -errno. */
int store_load(const struct store *store, const char *kind, inifile_handler handler, void *context,
	       struct uicc_error *err);

typedef void store_print_fn(FILE *out, const void *context);

/* Replace that file by what @print writes, on disk; or leave it as it was. 0 or -errno. */
int store_save(const struct store *store, const char *kind, store_print_fn *print,
	       const void *context, struct uicc_error *err);

/* Remove that file, which needs no room. Returns 0 or -errno. */
int store_remove(const struct store *store, const char *kind, struct uicc_error *err);

#endif
