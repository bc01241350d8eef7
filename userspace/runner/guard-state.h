/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the parts of the guard share. */
#ifndef UICC_RUNNER_GUARD_STATE_H
#define UICC_RUNNER_GUARD_STATE_H

#include "runner/guard.h"
#include "runner/journal.h"
#include "runner/ledger.h"

#define PIN_TRIES 3
#define PUK_TRIES 10

/**
 * struct guard_secret - what we know of a PIN, an unblock code or an ADM
 * @use: as the procedure declares it
 * @value: what the card is believed to hold
 * @tries: the retry counter as last heard, or TRIES_UNKNOWN
 * @enabled: by the PIN status template
 * @proved: the card has accepted the profile's value
 * @distrusted: it has since rejected it
 * @stuck: the card has a value of a procedure's, and has refused to change it back
 * @ready: it is proved and in the initial condition
 * @switched: it may have been disabled by a procedure
 * @upset: it may have been changed or blocked, or its unblock code tried
 * @verified_epoch: the &access.epoch in which we verified it
 * @wrong_tries: wrong unblock codes in this procedure
 */
struct guard_secret {
	enum guard_use use;
	uint8_t value[PIN_LEN];
	int tries;
	bool enabled;
	bool proved;
	bool distrusted;
	bool stuck;
	bool ready;
	bool switched;
	bool upset;
	unsigned int verified_epoch;
	unsigned int wrong_tries;
};

/**
 * enum guard_contents - how &guard_file.data stands to the card
 * @CONTENTS_UNKNOWN: it must be read
 * @CONTENTS_WRITTEN: the card acknowledged our writes
 * @CONTENTS_READ: it was read, and not written since
 */
enum guard_contents {
	CONTENTS_UNKNOWN,
	CONTENTS_WRITTEN,
	CONTENTS_READ,
};

/**
 * struct guard_file - what we know of a file
 * @next: another
 * @path: where it is
 * @fcp: as first seen
 * @len: its access_file_len()
 * @data: what it holds
 * @contents: how far @data can be trusted
 * @active: it was not deactivated when we last looked
 * @switched: since then, a procedure has sent it DEACTIVATE FILE
 * @doubted: a procedure that wrote to it has failed
 * @declared: the procedure may send it writing commands
 * @operations: those that the procedure declares
 */
struct guard_file {
	struct guard_file *next;
	struct path path;
	struct fcp fcp;
	size_t len;
	uint8_t *data;
	enum guard_contents contents;
	bool active;
	bool switched;
	bool doubted;
	bool declared;
	unsigned int operations;
};

/**
 * struct guard_selection - where the commands so far have led on the basic channel
 * @df: the current DF; no file if we cannot tell
 * @ef: the last EF since the reset, or no file; a faulty card may keep it current
 * @usim_active: FID_ADF means the USIM
 */
struct guard_selection {
	struct path df;
	struct path ef;
	bool usim_active;
};

/**
 * struct guard - see guard.h
 * @access: the card
 * @survey: what it showed
 * @profile: what the user allows
 * @denial: why no secret or write is allowed; empty if they are
 * @store: the card's files on disk
 * @journal: what to put back
 * @unsaved: @journal has more than the disk
 * @ledger: what the card has rejected
 * @secrets: by &enum secret
 * @status_known: each secret's enabled flag and @replaced are up to date
 * @replaced: the Universal PIN is in use for the PIN
 * @files: all that we have looked at
 * @selection: for the gate
 * @own: the command is ours, and passes the gate
 * @running: between guard_begin() and guard_end()
 * @may_authenticate: the procedure declares AUTHENTICATE
 * @wrote: the procedure has sent a writing command
 * @confirmed_reset: the &access.resets at which the ICCID was last right
 * @suspect: something broke since, so another card may be in the slot
 * @notes: for guard_take_note()
 * @nr_notes: how many there have been
 * @nr_taken: how many were taken
 */
struct guard {
	struct access *access;
	const struct survey *survey;
	const struct profile *profile;
	struct uicc_error denial;
	struct store store;
	struct journal journal;
	bool unsaved;
	struct ledger ledger;
	struct guard_secret secrets[SECRET_COUNT];
	bool status_known;
	bool replaced;
	struct guard_file *files;
	struct guard_selection selection;
	bool own;
	bool running;
	bool may_authenticate;
	bool wrote;
	unsigned int confirmed_reset;
	bool suspect;
	char **notes;
	size_t nr_notes;
	size_t nr_taken;
};

static inline uint16_t guard_last_sw(const struct guard *guard)
{
	return uicc_session_get_reply(guard->access->session)->sw;
}

/* guard.c */
void guard_note(struct guard *guard, const char *fmt, ...) __printf(2, 3);
/* Makes the journal durable, if it is unsaved. Nothing may change on the card unless this works. */
enum access_status guard_sync(struct guard *guard, struct uicc_error *err);
/* Permission, and the ICCID checked again after each of our resets. */
enum access_status guard_confirm_card(struct guard *guard, struct uicc_error *err);
/* The same for a declaration, which looks at the card only if it is suspect. */
enum access_status guard_admit(struct guard *guard, struct uicc_error *err);

/* guard-present.c: the only way in which our own commands carry a secret */
enum access_status guard_read_key_status(struct guard *guard, struct uicc_error *err);
enum access_status guard_explain_distrust(const struct guard *guard, enum secret secret,
					  struct uicc_error *err);
enum access_status guard_read_tries(struct guard *guard, enum secret secret,
				    struct uicc_error *err);
/* Sends @first, and @second unless NULL, with @command's INS and P1. The status word is open. */
enum access_status guard_send_secret(struct guard *guard, enum secret secret, struct apdu command,
				     const uint8_t *first, const uint8_t *second,
				     struct uicc_error *err);
/* Presents the profile's value, if the counter and the ledger allow. UNMET if it was not judged. */
enum access_status guard_present(struct guard *guard, enum secret secret, struct apdu command,
				 struct uicc_error *err);

/* guard-secrets.c */
void guard_init_secrets(struct guard *guard);
/* Proves a PIN or an ADM, and brings it to the initial condition. */
enum access_status guard_ready_secret(struct guard *guard, enum secret secret,
				      struct uicc_error *err);
/* Whether @secret guards nothing now. Needs guard_read_key_status(). */
bool guard_key_is_open(const struct guard *guard, enum secret secret);
/* Leaves each BIT(secret) of @secrets verified or open. */
enum access_status guard_verify(struct guard *guard, unsigned int secrets, struct uicc_error *err);
enum access_status guard_restore_pin(struct guard *guard, enum secret secret,
				     struct uicc_error *err);

/* guard-keys.c: the secrets, as BIT(secret), that @operations on @file need */
enum access_status guard_find_keys(struct guard *guard, const struct guard_file *file,
				   unsigned int operations, unsigned int *secrets,
				   struct uicc_error *err);
/* Those to try where the rules do not tell. */
unsigned int guard_likely_keys(const struct guard *guard);

/* guard-files.c */
struct guard_file *guard_known_file(const struct guard *guard, struct path path);
void guard_forget_files(struct guard *guard);
enum access_status guard_tidy_file(struct guard *guard, struct guard_file *file, bool trusted,
				   struct uicc_error *err);
enum access_status guard_restore_file(struct guard *guard, const struct journal_file *kept,
				      struct uicc_error *err);

/* guard-selection.c */
/* The EF that a command for a file could reach; no file if there is none. */
struct path guard_target(const struct guard *guard, const struct apdu *apdu);
void guard_follow_selection(struct guard *guard, const struct apdu *apdu,
			    const struct uicc_command *command);

/* guard-gate.c */
uicc_gate_fn guard_gate;
uicc_observer_fn guard_observe;

#endif
