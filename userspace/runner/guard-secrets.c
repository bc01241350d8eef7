// SPDX-License-Identifier: GPL-2.0-or-later
/* Bringing PINs to the initial condition, and back to what they were. */
#include <string.h>

#include "codec/sw.h"
#include "runner/guard-state.h"

#define DISABLE_WITH_UNIVERSAL_PIN (0x80 | KEY_UNIVERSAL_PIN)
#define COMMAND(instruction) ((struct apdu){ .ins = (instruction) })

static bool pair_matches(const struct guard *guard, enum secret pin)
{
	const struct profile *profile = guard->profile;

	return profile->has_secret[pin] && profile->has_secret[secret_puk_of(pin)] &&
	       guard->journal.pins[pin].check == ledger_pair_mark(profile, pin);
}

void guard_init_secrets(struct guard *guard)
{
	for (enum secret secret = 0; secret < SECRET_COUNT; secret++) {
		memcpy(guard->secrets[secret].value, guard->profile->secrets[secret], PIN_LEN);
		guard->secrets[secret].tries = TRIES_UNKNOWN;
	}
	/* An earlier run may have stopped anywhere, and what it proved still holds. */
	for (enum secret pin = SECRET_PIN; secret_is_pin(pin); pin++) {
		const struct journal_pin *kept = &guard->journal.pins[pin];
		struct guard_secret *state = &guard->secrets[pin];

		state->switched = kept->kept;
		state->upset = kept->unblockable;
		state->proved = kept->unblockable && pair_matches(guard, pin);
		guard->secrets[secret_puk_of(pin)].proved = state->proved;
		if (kept->nr_values)
			memcpy(state->value, kept->values[0], PIN_LEN);
	}
}

const uint8_t *guard_secret_value(const struct guard *guard, enum secret secret)
{
	return guard->profile->has_secret[secret] ? guard->secrets[secret].value : NULL;
}

enum access_status guard_check_secret(const struct guard *guard, enum secret secret,
				      enum guard_use use, struct uicc_error *err)
{
	const struct profile *profile = guard->profile;
	enum access_status status = guard_check_permission(guard, err);
	bool lacks_puk;

	if (secret_is_puk(secret) || (use > GUARD_VERIFY && !secret_is_pin(secret)))
		return access_fail(err, ACCESS_ERROR, "the %s cannot be declared for that use",
				   secret_name(secret));
	if (status)
		return status;
	if (!guard->survey->key_reference[secret])
		return access_fail(err, ACCESS_ABSENT, "the card shows no Universal PIN");
	lacks_puk = use >= GUARD_BLOCK && !profile->has_secret[secret_puk_of(secret)];
	if (!profile->has_secret[secret] && lacks_puk)
		return access_fail(err, ACCESS_DENIED, "needs %s and %s in [secrets] of %s",
				   secret_name(secret), secret_name(secret_puk_of(secret)),
				   profile->name);
	if (!profile->has_secret[secret] || lacks_puk)
		return access_fail(err, ACCESS_DENIED, "needs %s in [secrets] of %s",
				   secret_name(lacks_puk ? secret_puk_of(secret) : secret),
				   profile->name);
	return ACCESS_OK;
}

bool guard_key_is_open(const struct guard *guard, enum secret secret)
{
	return !guard->secrets[secret].enabled && !(secret == SECRET_PIN && guard->replaced);
}

static enum access_status keep_pin(struct guard *guard, enum secret pin, bool enabled,
				   struct uicc_error *err)
{
	struct journal_pin *kept = &guard->journal.pins[pin];

	if (!kept->kept) {
		kept->kept = true;
		kept->enabled = enabled;
		kept->replaced = !enabled && pin == SECRET_PIN && guard->replaced;
		guard->unsaved = true;
	}
	return guard_sync(guard, err);
}

/* For a PIN that shows as disabled for the first time. */
static enum access_status enable_pin(struct guard *guard, enum secret pin, struct uicc_error *err)
{
	enum access_status status = keep_pin(guard, pin, false, err);
	const struct ledger_entry *entry = &guard->ledger.entries[pin];

	if (!status)
		status = guard_present(guard, pin, COMMAND(INS_ENABLE_PIN), err);
	if (!status || guard->secrets[pin].proved || (entry->pending && status != ACCESS_UNMET))
		return status;
	/* It was not enabled, so there is nothing to put back. */
	guard->journal.pins[pin].kept = false;
	guard->unsaved = true;
	guard_sync(guard, NULL);
	/* A faulty card's template may call an enabled PIN disabled. */
	if (status == ACCESS_UNMET && !guard_present(guard, pin, COMMAND(INS_VERIFY_PIN), NULL))
		return ACCESS_OK;
	return status;
}

static enum access_status unblock(struct guard *guard, enum secret pin, struct uicc_error *err)
{
	return guard_present(guard, secret_puk_of(pin), COMMAND(INS_UNBLOCK_PIN), err);
}

/* Proves the profile's value, which also refills the counter and leaves a PIN enabled. */
static enum access_status prove(struct guard *guard, enum secret secret, struct uicc_error *err)
{
	struct guard_secret *state = &guard->secrets[secret];
	enum access_status status = guard_read_key_status(guard, err);
	bool enabled = state->enabled || !secret_is_pin(secret);

	if (status)
		return status;
	if (!enabled && !guard->journal.pins[secret].kept)
		return enable_pin(guard, secret, err);
	status = guard_present(guard, secret, COMMAND(enabled ? INS_VERIFY_PIN : INS_ENABLE_PIN),
			       err);
	/* A faulty card's template may not have followed the procedure. */
	if (status == ACCESS_UNMET && state->switched &&
	    !guard_present(guard, secret, COMMAND(enabled ? INS_ENABLE_PIN : INS_VERIFY_PIN), NULL))
		return ACCESS_OK;
	/* UNBLOCK PIN enables a PIN too. It sets the value, so that must be a proved one. */
	if (status == ACCESS_UNMET && state->switched && !enabled && state->proved &&
	    guard->profile->has_secret[secret_puk_of(secret)] && !unblock(guard, secret, NULL))
		return guard_present(guard, secret, COMMAND(INS_VERIFY_PIN), err);
	return status;
}

/* Sets *@found if the PIN had @value; it is then enabled, and has the profile's. */
static enum access_status try_value(struct guard *guard, enum secret pin, const uint8_t *value,
				    bool *found, struct uicc_error *err)
{
	const uint8_t *original = guard->profile->secrets[pin];
	enum access_status status;

	status = guard_send_secret(guard, pin, COMMAND(INS_VERIFY_PIN), value, NULL, err);
	if (!status && !sw_is_ok(guard_last_sw(guard)) && guard_last_sw(guard) >> 8 != 0x63)
		status = guard_send_secret(guard, pin, COMMAND(INS_ENABLE_PIN), value, NULL, err);
	if (!status && sw_is_ok(guard_last_sw(guard)) && memcmp(value, original, PIN_LEN) != 0) {
		status = guard_send_secret(guard, pin, COMMAND(INS_CHANGE_PIN), value, original,
					   err);
		guard->secrets[pin].stuck = !status && !sw_is_ok(guard_last_sw(guard));
		if (!status && sw_is_ok(guard_last_sw(guard)))
			status = guard_send_secret(guard, pin, COMMAND(INS_VERIFY_PIN), original,
						   NULL, err);
	}
	*found = !status && sw_is_ok(guard_last_sw(guard));
	return status;
}

/* Makes sure of a try that is not the last; a counter that cannot be read is refilled. */
static enum access_status make_room(struct guard *guard, enum secret pin, bool refilled,
				    struct uicc_error *err)
{
	enum access_status status = guard_read_tries(guard, pin, err);
	int tries = guard->secrets[pin].tries;

	if (status || tries > 1 || (tries == TRIES_UNKNOWN && refilled))
		return status;
	status = unblock(guard, pin, err);
	if (!status)
		status = guard_read_tries(guard, pin, err);
	if (!status && !guard->secrets[pin].tries)
		return access_fail(err, ACCESS_MISBEHAVED, "the %s stays blocked after UNBLOCK PIN",
				   secret_name(pin));
	return status;
}

/*
 * UNBLOCK PIN sets the value, the state and both counters, wherever a procedure
 * stopped. Only on a card where it does not are the journal's values needed.
 */
static enum access_status reset_pin(struct guard *guard, enum secret pin, struct uicc_error *err)
{
	const uint8_t *original = guard->profile->secrets[pin];
	const struct journal_pin *kept = &guard->journal.pins[pin];
	struct journal_pin values = {};
	enum access_status status;
	bool found = false;
	bool unblocked;

	if (!pair_matches(guard, pin))
		return access_fail(err, ACCESS_DENIED,
				   "needs the same %s and %s as the interrupted run had",
				   secret_name(pin), secret_name(secret_puk_of(pin)));
	status = unblock(guard, pin, err);
	if (status == ACCESS_ERROR)
		return status;
	unblocked = !status;
	journal_add_value(&values, original);
	for (size_t i = kept->nr_values; i > 0; i--)
		journal_add_value(&values, kept->values[i - 1]);
	journal_add_value(&values, unblocked ? original : guard->secrets[pin].value);
	status = ACCESS_OK;
	for (size_t i = 0; i < values.nr_values && !status && !found; i++) {
		status = make_room(guard, pin, unblocked && !i, err);
		if (!status)
			status = try_value(guard, pin, values.values[i], &found, err);
	}
	explicit_bzero(&values, sizeof(values));
	if (found)
		guard->secrets[pin].stuck = false;
	if (status || found)
		return status;
	guard->secrets[pin].distrusted = true;
	if (guard->secrets[pin].stuck)
		return guard_explain_distrust(guard, pin, err);
	return access_fail(err, ACCESS_MISBEHAVED,
			   "the %s takes no value that it was given, or cannot be changed",
			   secret_name(pin));
}

enum access_status guard_ready_secret(struct guard *guard, enum secret secret,
				      struct uicc_error *err)
{
	struct guard_secret *state = &guard->secrets[secret];
	enum access_status status;

	if (state->ready)
		return ACCESS_OK;
	status = guard_check_secret(guard, secret, GUARD_VERIFY, err);
	if (!status)
		status = guard_confirm_card(guard, err);
	if (!status && state->upset && !state->distrusted)
		status = reset_pin(guard, secret, err);
	else if (!status)
		status = prove(guard, secret, err);
	if (status)
		return status;
	memcpy(state->value, guard->profile->secrets[secret], PIN_LEN);
	state->ready = true;
	state->switched = false;
	state->upset = false;
	return ACCESS_OK;
}

/* Sets the PIN to the value that it has, so nothing changes. */
static enum access_status prove_unblock_code(struct guard *guard, enum secret pin, bool destroy,
					     struct uicc_error *err)
{
	const struct guard_secret *puk = &guard->secrets[secret_puk_of(pin)];
	struct journal_pin *kept = &guard->journal.pins[pin];
	enum access_status status = ACCESS_OK;

	/* One that was proved is presented again if its counter was not refilled. */
	if (!puk->proved || puk->distrusted || (puk->tries >= 0 && puk->tries < PUK_TRIES))
		status = unblock(guard, pin, err);
	if (status)
		return status;
	if (!kept->unblockable || (destroy && !kept->destroyed))
		guard->unsaved = true;
	kept->unblockable = true;
	kept->check = ledger_pair_mark(guard->profile, pin);
	kept->destroyed = kept->destroyed || destroy;
	return guard_sync(guard, err);
}

enum access_status guard_use_secret(struct guard *guard, enum secret secret, enum guard_use use,
				    struct uicc_error *err)
{
	enum access_status status = guard_check_secret(guard, secret, use, err);

	if (!status)
		status = guard_admit(guard, err);
	if (!status)
		status = guard_ready_secret(guard, secret, err);
	if (!status && use >= GUARD_SWITCH)
		status = keep_pin(guard, secret, true, err);
	if (!status && use >= GUARD_BLOCK)
		status = prove_unblock_code(guard, secret, use == GUARD_DESTROY, err);
	if (!status)
		guard->secrets[secret].use = MAX(guard->secrets[secret].use, use);
	return status;
}

static enum access_status verify_one(struct guard *guard, enum secret secret,
				     struct uicc_error *err)
{
	/* A local key may lapse on leaving its DF. */
	bool local = guard->survey->key_reference[secret] & 0x80;
	enum access_status status = guard_read_key_status(guard, err);

	if (status || (guard_key_is_open(guard, secret) && !guard->secrets[secret].ready))
		return status;
	status = guard_ready_secret(guard, secret, err);
	if (status || (!local && guard->access->awake &&
		       guard->secrets[secret].verified_epoch == guard->access->epoch))
		return status;
	return guard_present(guard, secret, COMMAND(INS_VERIFY_PIN), err);
}

enum access_status guard_verify(struct guard *guard, unsigned int secrets, struct uicc_error *err)
{
	enum access_status status = ACCESS_OK;

	for (enum secret secret = 0; !status && secret < SECRET_COUNT; secret++)
		if (secrets & BIT(secret))
			status = verify_one(guard, secret, err);
	return status;
}

static enum access_status check_counters(struct guard *guard, enum secret pin,
					 struct uicc_error *err)
{
	const struct journal_pin *kept = &guard->journal.pins[pin];
	const int *pin_tries = &guard->secrets[pin].tries;
	enum secret puk = secret_puk_of(pin);
	const int *puk_tries = &guard->secrets[puk].tries;
	enum access_status status = guard_read_tries(guard, pin, err);

	if (!status && *pin_tries != TRIES_UNKNOWN && *pin_tries < PIN_TRIES)
		return access_fail(err, ACCESS_MISBEHAVED, "its retry counter stays at %d",
				   *pin_tries);
	if (status || !kept->unblockable)
		return status;
	status = guard_read_tries(guard, puk, err);
	if (status || *puk_tries == TRIES_UNKNOWN || *puk_tries >= PUK_TRIES)
		return status;
	if (!kept->destroyed)
		return access_fail(err, ACCESS_MISBEHAVED, "the retry counter of %s stays at %d",
				   secret_name(puk), *puk_tries);
	guard_note(guard, "the destructive procedure left %s with %d tries, which are not put back",
		   secret_name(puk), *puk_tries);
	return ACCESS_OK;
}

/* From the initial condition. The Universal PIN is the last, so it can still replace the PIN. */
enum access_status guard_restore_pin(struct guard *guard, enum secret secret,
				     struct uicc_error *err)
{
	const struct journal_pin *kept = &guard->journal.pins[secret];
	struct guard_secret *state = &guard->secrets[secret];
	struct apdu disable = COMMAND(INS_DISABLE_PIN);
	enum access_status status = ACCESS_OK;

	if (!kept->enabled) {
		disable.p1 = kept->replaced ? DISABLE_WITH_UNIVERSAL_PIN : 0;
		status = guard_present(guard, secret, disable, err);
		state->ready = false;
		state->switched = true;
	}
	guard->status_known = false;
	if (!status)
		status = guard_read_key_status(guard, err);
	if (!status && state->enabled != kept->enabled)
		return access_fail(err, ACCESS_MISBEHAVED, "the card shows it as %s",
				   state->enabled ? "enabled" : "disabled");
	if (!status && secret == SECRET_PIN && guard->replaced != kept->replaced)
		return access_fail(err, ACCESS_MISBEHAVED, "the Universal PIN %s it",
				   guard->replaced ? "now replaces" : "no longer replaces");
	return status ? status : check_counters(guard, secret, err);
}
