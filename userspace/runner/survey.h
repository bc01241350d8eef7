/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a card shows without a secret. */
#ifndef UICC_RUNNER_SURVEY_H
#define UICC_RUNNER_SURVEY_H

#include "codec/atr.h"
#include "codec/fields.h"
#include "runner/access.h"
#include "runner/profile.h"

#define SURVEY_MAX_APPS 16

/**
 * struct survey - a card as it went in; what could not be read is zero
 * @atr: the cold ATR, which has the protocols and classes
 * @iccid: as iccid_decode() gives it
 * @apps: the applications in EF_DIR
 * @nr_apps: how many
 * @all_apps: every record of EF_DIR was read and understood
 * @usim: the first USIM among them; its aid_len is 0 if there is none
 * @mf: the MF's parameters; its len is 0 if they could not be read
 * @adf: the USIM's, likewise
 * @key_reference: of each PIN, unblock code and ADM; 0 without a Universal PIN.
 *	The others are set even if the card does not list them; see survey_key().
 * @shown: options that the card shows it has
 * @denied: options that the card shows it lacks
 * @presumed: options to go by unless the profile says otherwise
 * @misbehaviour: the first note for which the card is to blame, or NULL
 * @notes: what could not be read, and where the profile contradicts the card
 * @nr_notes: how many
 */
struct survey {
	struct atr atr;
	char iccid[ICCID_TEXT_SIZE];
	struct dir_record apps[SURVEY_MAX_APPS];
	size_t nr_apps;
	bool all_apps;
	struct dir_record usim;
	struct fcp mf;
	struct fcp adf;
	uint8_t key_reference[SECRET_COUNT];
	uint32_t shown;
	uint32_t denied;
	uint32_t presumed;
	const char *misbehaviour;
	char **notes;
	size_t nr_notes;
};

/**
 * survey_card() - reset a card and look at it, changing nothing
 * @access: the card; it learns the USIM's AID
 * @survey: always filled in, as far as it got; release it with survey_clear()
 * @err: the reason
 *
 * A file that is absent or garbled is a note, not a failure.
 *
 * Return: ACCESS_OK, ACCESS_MISBEHAVED if the card cannot be reset, or ACCESS_ERROR.
 */
enum access_status survey_card(struct access *access, struct survey *survey,
			       struct uicc_error *err);

void survey_clear(struct survey *survey);

/* Read EF_ICCID. */
enum access_status survey_read_iccid(struct access *access, char iccid[ICCID_TEXT_SIZE],
				     struct uicc_error *err);

/* The entry for @secret in the USIM's PIN status template, or else the MF's; or NULL. */
const struct fcp_key *survey_key(const struct survey *survey, enum secret secret);

/* The PIN or ADM that has key reference @reference on this card, or SECRET_COUNT. */
enum secret survey_secret(const struct survey *survey, uint8_t reference);

/* The options to run with. Where @profile contradicts the card, that is noted. */
uint32_t survey_options(struct survey *survey, const struct profile *profile);

/* The options that the card shows it has or lacks, and those presumed either way. */
uint32_t survey_known_options(const struct survey *survey);

#endif
