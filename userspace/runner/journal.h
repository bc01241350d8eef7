/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a card was like before we changed it. It holds none of the profile's secrets. */
#ifndef UICC_RUNNER_JOURNAL_H
#define UICC_RUNNER_JOURNAL_H

#include "runner/profile.h"
#include "runner/store.h"

#define JOURNAL_MAX_VALUES 8

/**
 * struct journal_pin - a PIN whose state may change
 * @kept: the rest is valid
 * @enabled: it was enabled
 * @replaced: it was disabled, with the Universal PIN in its place
 * @unblockable: its unblock code was proved, so it may be changed or blocked
 * @check: then, a short hash of both, to tell that a profile has the same two
 * @destroyed: its unblock code may have been blocked on purpose
 * @values: those that procedures may have set, the latest first
 * @nr_values: how many
 */
struct journal_pin {
	bool kept;
	bool enabled;
	bool replaced;
	bool unblockable;
	uint16_t check;
	bool destroyed;
	uint8_t values[JOURNAL_MAX_VALUES][PIN_LEN];
	size_t nr_values;
};

/**
 * struct journal_file - an EF that may change
 * @path: where it is
 * @active: it was not deactivated
 * @data: what it held, records in order; NULL until it could be read
 * @len: bytes in @data
 */
struct journal_file {
	struct path path;
	bool active;
	uint8_t *data;
	size_t len;
};

/**
 * struct journal - all zero when there is nothing to put back
 * @pins: by &enum secret
 * @files: in the order in which they were kept
 * @nr_files: how many
 * @authenticated: the sequence number may have moved
 * @alias: the ICCID that the card has if it obeyed a write that it should refuse
 */
struct journal {
	struct journal_pin pins[SECRET_PIN_COUNT];
	struct journal_file *files;
	size_t nr_files;
	bool authenticated;
	char alias[ICCID_TEXT_SIZE];
};

bool journal_is_empty(const struct journal *journal);

/* Free what @journal holds, and empty it. */
void journal_clear(struct journal *journal);

/* The entry for @path, or NULL. */
struct journal_file *journal_find_file(const struct journal *journal, struct path path);

/* Put @value first among a PIN's values. Returns whether that changed anything. */
bool journal_add_value(struct journal_pin *pin, const uint8_t value[PIN_LEN]);

/* Fill an empty @journal, which stays so after a failure. Returns 0 or -errno. */
int journal_load(struct journal *journal, const struct store *store, struct uicc_error *err);

/*
 * The same for the card @iccid, without locking or creating anything. A journal that cannot be
 * read is none. For @state_dir and @transient, see &struct guard_config.
 */
void journal_peek(struct journal *journal, const char *state_dir, bool transient,
		  const char *iccid);

/* Make @journal durable; an empty one is removed. Returns 0 or -errno. */
int journal_save(const struct journal *journal, const struct store *store, struct uicc_error *err);

#endif
