// SPDX-License-Identifier: GPL-2.0-or-later
/* Presenting a secret without putting the card at risk. */
#include <string.h>

#include "codec/sw.h"
#include "runner/guard-state.h"

#define USAGE_VERIFY 0x08

/* A local key may be another one in another DF, so keys are used only from here. */
static struct path home(const struct guard *guard)
{
	return guard->access->aid_len ? PATH(FID_ADF) : PATH(FID_MF);
}

static enum access_status go_home(struct guard *guard, struct uicc_error *err)
{
	enum access_status status = guard_confirm_card(guard, err);

	if (status || path_equal(guard->access->df, home(guard)))
		return status;
	return access_select(guard->access, home(guard), NULL, err);
}

/* Whether an EF is current depends on what ran before, and must not decide the answer. */
static enum access_status send_at_home(struct guard *guard, const struct apdu *apdu,
				       struct uicc_error *err)
{
	enum access_status status = access_send(guard->access, apdu, err);
	struct fcp fcp;

	if (status || guard_last_sw(guard) != SW_DATA_NOT_FOUND || !path_depth(guard->access->ef))
		return status;
	status = access_select(guard->access, home(guard), &fcp, err);
	return status ? status : access_send(guard->access, apdu, err);
}

/* A key that the template does not list is taken to be enabled. */
enum access_status guard_read_key_status(struct guard *guard, struct uicc_error *err)
{
	const struct fcp_key *key;
	enum access_status status;
	struct fcp fcp;

	if (guard->status_known)
		return ACCESS_OK;
	status = access_select(guard->access, home(guard), &fcp, err);
	if (status == ACCESS_ERROR || !guard->access->awake)
		return status;
	if (status)
		fcp.key_count = 0;
	for (enum secret secret = 0; secret < SECRET_COUNT; secret++) {
		key = fcp_find_key(&fcp, guard->survey->key_reference[secret]);
		guard->secrets[secret].enabled = !key || key->enabled;
	}
	key = fcp_find_key(&fcp, KEY_UNIVERSAL_PIN);
	guard->replaced = !guard->secrets[SECRET_PIN].enabled && key && key->usage == USAGE_VERIFY;
	guard->status_known = true;
	return ACCESS_OK;
}

enum access_status guard_read_tries(struct guard *guard, enum secret secret, struct uicc_error *err)
{
	const struct apdu apdu = {
		.ins = secret_is_puk(secret) ? INS_UNBLOCK_PIN : INS_VERIFY_PIN,
		.p2 = guard->survey->key_reference[secret],
	};
	enum access_status status = go_home(guard, err);
	uint16_t sw;

	if (!status)
		status = send_at_home(guard, &apdu, err);
	if (status)
		return status;
	sw = guard_last_sw(guard);
	if (sw == SW_DATA_NOT_FOUND && !survey_key(guard->survey, secret))
		return access_fail(err, ACCESS_ABSENT, "the card has no %s (key reference %02X)",
				   secret_name(secret), apdu.p2);
	guard->secrets[secret].tries = sw == SW_BLOCKED ? 0 : sw_tries_left(sw);
	return ACCESS_OK;
}

enum access_status guard_send_secret(struct guard *guard, enum secret secret, struct apdu command,
				     const uint8_t *first, const uint8_t *second,
				     struct uicc_error *err)
{
	enum access_status status = go_home(guard, err);
	uint8_t data[2 * PIN_LEN];

	if (status)
		return status;
	memcpy(data, first, PIN_LEN);
	if (second)
		memcpy(data + PIN_LEN, second, PIN_LEN);
	command.p2 = guard->survey->key_reference[secret];
	command.data = data;
	command.lc = second ? sizeof(data) : PIN_LEN;
	if (command.ins != INS_VERIFY_PIN)
		guard->status_known = false;
	guard->own = true;
	status = send_at_home(guard, &command, err);
	guard->own = false;
	explicit_bzero(data, sizeof(data));
	if (!status && command.ins == INS_VERIFY_PIN && sw_is_ok(guard_last_sw(guard)))
		guard->secrets[secret].verified_epoch = guard->access->epoch;
	return status;
}

static int full_tries(enum secret secret)
{
	return secret_is_puk(secret) ? PUK_TRIES : PIN_TRIES;
}

static enum access_status check_ledger(struct guard *guard, enum secret secret,
				       struct uicc_error *err)
{
	struct ledger_entry *entry = &guard->ledger.entries[secret];
	const char *stem = guard->store.stem;

	if (ledger_was_rejected(entry, ledger_mark(guard->profile, secret)))
		return access_fail(err, ACCESS_DENIED,
				   "the card has rejected this %s; correct it in %s%s%s%s",
				   secret_name(secret), guard->profile->name,
				   stem ? ", or if it is right remove " : "", stem ? stem : "",
				   stem ? ".ledger" : "");
	return ACCESS_OK;
}

static enum access_status check_counter(struct guard *guard, enum secret secret,
					struct uicc_error *err)
{
	const struct guard_secret *state = &guard->secrets[secret];
	const char *name = secret_name(secret);

	if (!state->tries)
		return access_fail(err, ACCESS_UNMET, "the card's %s is blocked", name);
	if (state->tries == 1)
		return access_fail(err, ACCESS_UNMET,
				   "the card's %s has one try left; present it by hand", name);
	if (state->tries == TRIES_UNKNOWN && !state->proved && guard->ledger.entries[secret].spent)
		return access_fail(err, ACCESS_UNMET,
				   "a rejected %s left an unknown number of tries; %s", name,
				   "present it by hand, then remove the ledger");
	return ACCESS_OK;
}

enum access_status guard_explain_distrust(const struct guard *guard, enum secret secret,
					  struct uicc_error *err)
{
	if (guard->secrets[secret].stuck)
		return access_fail(err, ACCESS_MISBEHAVED,
				   "the card refuses to take its %s back; %s", secret_name(secret),
				   "it keeps a procedure's, which is in the journal");
	return access_fail(err, ACCESS_MISBEHAVED,
			   "the card has rejected the %s that it accepted before",
			   secret_name(secret));
}

/* The intent is on disk before the secret goes out, so not even a kill buys a second try. */
static enum access_status clear_to_present(struct guard *guard, enum secret secret,
					   struct uicc_error *err)
{
	struct ledger_entry *entry = &guard->ledger.entries[secret];
	struct guard_secret *state = &guard->secrets[secret];
	enum access_status status;

	if (state->distrusted)
		return guard_explain_distrust(guard, secret, err);
	if (state->ready)
		return ACCESS_OK;
	status = state->proved ? ACCESS_OK : check_ledger(guard, secret, err);
	if (!status)
		status = guard_read_tries(guard, secret, err);
	if (!status && !state->proved) {
		ledger_resolve(entry, state->tries);
		status = check_ledger(guard, secret, err);
	}
	if (!status)
		status = check_counter(guard, secret, err);
	if (status || state->proved)
		return status;
	ledger_intend(entry, ledger_mark(guard->profile, secret),
		      state->tries == TRIES_UNKNOWN ? full_tries(secret) : state->tries);
	if (!ledger_save(&guard->ledger, &guard->store, err))
		return ACCESS_OK;
	entry->pending = false;
	return ACCESS_ERROR;
}

/* If the outcome cannot be saved, the intent stays on disk and the counter tells the next run. */
static enum access_status record_answer(struct guard *guard, enum secret secret, bool accepted,
					int tries_before, struct uicc_error *err)
{
	struct ledger_entry *entry = &guard->ledger.entries[secret];
	struct guard_secret *state = &guard->secrets[secret];

	if (state->proved) {
		state->distrusted = !accepted;
		return accepted ? ACCESS_OK : clear_to_present(guard, secret, err);
	}
	state->proved = accepted;
	if (accepted)
		ledger_accept(entry);
	else
		ledger_reject(entry);
	ledger_save(&guard->ledger, &guard->store, NULL);
	if (accepted && tries_before != TRIES_UNKNOWN && tries_before < full_tries(secret))
		guard_note(guard,
			   "the card's %s had %d tries left; its counter is now full, and stays so",
			   secret_name(secret), tries_before);
	return accepted ? ACCESS_OK : check_ledger(guard, secret, err);
}

enum access_status guard_present(struct guard *guard, enum secret secret, struct apdu command,
				 struct uicc_error *err)
{
	const struct profile *profile = guard->profile;
	const uint8_t *pin = secret_is_puk(secret) ? profile->secrets[secret - SECRET_PUK] : NULL;
	enum access_status status = clear_to_present(guard, secret, err);
	struct guard_secret *state = &guard->secrets[secret];
	int tries = state->tries;
	uint16_t sw;

	if (status)
		return status;
	status = guard_send_secret(guard, secret, command, profile->secrets[secret], pin, err);
	sw = status ? 0 : guard_last_sw(guard);
	if (!sw_is_ok(sw))
		state->ready = false;
	if (status)
		return status;
	if (sw_is_ok(sw) || sw >> 8 == 0x63 || sw == SW_BLOCKED)
		return record_answer(guard, secret, sw_is_ok(sw), tries, err);
	/* A card that finds no key has compared nothing, so this is no rejection. */
	if (sw == SW_DATA_NOT_FOUND) {
		guard->ledger.entries[secret].pending = false;
		ledger_save(&guard->ledger, &guard->store, NULL);
	}
	return access_fail(err, ACCESS_UNMET, "%s with the %s gave %02X %02X (%s)",
			   apdu_name(command.ins), secret_name(secret), sw >> 8, sw & 0xFF,
			   sw_name(sw));
}
