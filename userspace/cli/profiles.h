/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A directory of profiles, from which the card's ICCID picks one. */
#ifndef UICC_CLI_PROFILES_H
#define UICC_CLI_PROFILES_H

#include "runner/profile.h"

#define PROFILES_MAX 10000

/**
 * struct profiles - start with all zero
 * @directory: as the user named it; NULL if none was read
 * @items: in the order of their names
 * @count: how many
 */
struct profiles {
	const char *directory;
	struct profile **items;
	size_t count;
};

/* Read each *.ini in @directory, which must outlive @profiles. Returns 0 or -errno. */
int profiles_read(struct profiles *profiles, const char *directory, struct uicc_error *err);

/**
 * struct profiles_key - what picks a profile
 * @iccid: as the card shows it
 * @state_dir: see &struct guard_config
 * @transient: likewise
 */
struct profiles_key {
	const char *iccid;
	const char *state_dir;
	bool transient;
};

/*
 * Hand over the only profile with the key's ICCID; if none has it, the only one whose journal
 * says that a run may have written it to the card. Returns 0, -ENOENT or -ENOTUNIQ.
 */
int profiles_take(struct profiles *profiles, const struct profiles_key *key,
		  struct profile **profile, struct uicc_error *err);

/* Wipe and free them all, even if reading failed. */
void profiles_clear(struct profiles *profiles);

#endif
