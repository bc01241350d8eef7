/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Plain use of a card, for looking at it, setting it up and restoring it. It judges nothing. */
#ifndef UICC_RUNNER_ACCESS_H
#define UICC_RUNNER_ACCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/apdu.h"
#include "codec/fcp.h"
#include "codec/rules.h"
#include "libuicc/session-atr.h"
#include "runner/path.h"

/* READ BINARY reaches no further, and a record file holds at most 254 * 255 bytes. */
#define ACCESS_MAX_TRANSPARENT 0x8000
#define ACCESS_MAX_FILE 0x10000

/**
 * enum access_status - how a request ended; all but ACCESS_OK come with a reason
 * @ACCESS_OK: done
 * @ACCESS_DENIED: the profile lacks a secret or the permission: not-run
 * @ACCESS_ABSENT: the card has no such file or key: try another, or inconclusive
 * @ACCESS_UNMET: the card's rules or state rule it out: inconclusive
 * @ACCESS_MISBEHAVED: the card went mute, or refused or garbled what must work
 * @ACCESS_ERROR: the bench or the disk broke, the card is gone, or a signal came
 */
enum access_status {
	ACCESS_OK,
	ACCESS_DENIED,
	ACCESS_ABSENT,
	ACCESS_UNMET,
	ACCESS_MISBEHAVED,
	ACCESS_ERROR,
};

/* Explain in @err, and yield @status. */
#define access_fail(err, status, ...) (uicc_error_set(err, 0, __VA_ARGS__), (status))

struct access_record;

/**
 * struct access - a card on a session; start with "{ .session = session }"
 * @session: the session
 * @aid: the USIM's, once a survey has found it
 * @aid_len: 0 without a USIM
 * @awake: we have reset the card and nobody has used it since. Clear it when
 *	somebody has: the next request then starts with a cold reset.
 * @resets: counts our resets, before each of which the card may have been swapped
 * @epoch: counts resets and activations of the USIM, after which no key is verified
 * @usim_active: private
 * @df: private
 * @ef: private
 * @records: private
 * @nr_records: private
 */
struct access {
	struct uicc_session *session;
	uint8_t aid[FCP_MAX_AID];
	size_t aid_len;
	bool awake;
	unsigned int resets;
	unsigned int epoch;
	bool usim_active;
	struct path df;
	struct path ef;
	struct access_record *records;
	size_t nr_records;
};

/* Free the rules that @access has remembered. */
void access_clear(struct access *access);

/* Unless @access->awake, reset the card and take the fastest shared rate. */
enum access_status access_wake(struct access *access, struct uicc_error *err);

/* Send a command. ACCESS_OK means that the session's reply has a status word, whichever. */
enum access_status access_send(struct access *access, const struct apdu *apdu,
			       struct uicc_error *err);

/* As access_send(), but the command must end normally. @subject is for the reason. */
enum access_status access_command(struct access *access, const struct apdu *apdu,
				  struct path subject, struct uicc_error *err);

/* Select a file, even a deactivated one. With no @fcp, nothing is sent if it is current. */
enum access_status access_select(struct access *access, struct path path, struct fcp *fcp,
				 struct uicc_error *err);

/* The bytes in an EF: its size, or all its records. 0 if we cannot read its kind. */
size_t access_file_len(const struct fcp *fcp);

/* Read the access_file_len() bytes of the EF that @fcp describes; records go in order. */
enum access_status access_read(struct access *access, struct path path, const struct fcp *fcp,
			       uint8_t *data, struct uicc_error *err);

/* Turn an EF that holds @before into @after, cyclic order included, with the fewest writes. */
enum access_status access_write(struct access *access, struct path path, const struct fcp *fcp,
				const uint8_t *before, const uint8_t *after,
				struct uicc_error *err);

/**
 * access_rule() - find the condition for an operation on a file
 * @access: the card
 * @path: the file
 * @fcp: its parameters
 * @se_id: the security environment; 1 while the application PIN is enabled
 * @operation: what is to be done
 * @rule: the condition; undetermined after a failure
 * @err: the reason
 *
 * Each record of an EF_ARR is read once. The current file may change.
 *
 * Return: ACCESS_UNMET if the rule cannot be found or decoded, or another status.
 */
enum access_status access_rule(struct access *access, struct path path, const struct fcp *fcp,
			       uint8_t se_id, enum rule_operation operation, struct rule *rule,
			       struct uicc_error *err);

#endif
