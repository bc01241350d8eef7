// SPDX-License-Identifier: GPL-2.0-or-later
/* Permission, and the course of a run. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "runner/alloc.h"
#include "runner/guard-state.h"

void guard_note(struct guard *guard, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	*APPEND(guard->notes, guard->nr_notes) = xvasprintf(fmt, args);
	va_end(args);
}

char *guard_take_note(struct guard *guard)
{
	return guard->nr_taken < guard->nr_notes ? guard->notes[guard->nr_taken++] : NULL;
}

static bool is_our_card(const struct guard *guard, const char *iccid)
{
	return iccid[0] &&
	       (!strcmp(iccid, guard->profile->iccid) || !strcmp(iccid, guard->journal.alias));
}

static void decide_permission(struct guard *guard)
{
	const struct profile *profile = guard->profile;
	const char *iccid = guard->survey->iccid;
	struct uicc_error *why = &guard->denial;

	if (!iccid[0])
		uicc_error_set(why, 0, "the card's ICCID cannot be read, so it is left unchanged");
	else if (!profile->name)
		uicc_error_set(why, 0, "needs a --profile with test_card = yes and iccid = %s",
			       iccid);
	else if (!profile->iccid[0])
		uicc_error_set(why, 0, "needs iccid = %s%s in [card] of %s", iccid,
			       profile->test_card ? "" : " and test_card = yes", profile->name);
	else if (!is_our_card(guard, iccid))
		uicc_error_set(why, 0,
			       "needs this card's profile: its ICCID is %s, but %s is for %s",
			       iccid, profile->name, profile->iccid);
	else if (!profile->test_card)
		uicc_error_set(why, 0, "needs test_card = yes in [card] of %s", profile->name);
}

enum access_status guard_check_permission(const struct guard *guard, struct uicc_error *err)
{
	if (guard->denial.text[0])
		return access_fail(err, ACCESS_DENIED, "%s", guard->denial.text);
	return ACCESS_OK;
}

static void peek_journal(struct guard *guard, const struct guard_config *config, const char *iccid)
{
	journal_clear(&guard->journal);
	journal_peek(&guard->journal, config->state_dir, config->transient, iccid);
}

static int open_store(struct guard *guard, const struct guard_config *config,
		      struct uicc_error *err)
{
	int ret = 0;

	peek_journal(guard, config, guard->profile->iccid);
	decide_permission(guard);
	if (guard->denial.text[0]) {
		peek_journal(guard, config, guard->survey->iccid);
		return 0;
	}
	journal_clear(&guard->journal);
	if (config->state_dir || !config->transient)
		ret = store_init(&guard->store, config->state_dir, guard->profile->iccid, err);
	if (!ret)
		ret = store_lock(&guard->store, err);
	if (!ret)
		ret = journal_load(&guard->journal, &guard->store, err);
	return ret ? ret : ledger_load(&guard->ledger, &guard->store, err);
}

int guard_open(const struct guard_config *config, struct guard **guard, struct uicc_error *err)
{
	struct uicc_session *session = config->access->session;
	struct guard *made = xzalloc(sizeof(*made));
	int ret;

	made->access = config->access;
	made->survey = config->survey;
	made->profile = config->profile;
	ret = open_store(made, config, err);
	if (!ret && uicc_session_add_observer(session, guard_observe, made))
		ret = uicc_error_set(err, -ENOSPC, "the session has no room for another observer");
	if (ret) {
		guard_close(made);
		return ret;
	}
	guard_init_secrets(made);
	/* The gate must see the selections that our next command builds on. */
	made->access->awake = false;
	uicc_session_set_gate(session, guard_gate, made);
	*guard = made;
	return 0;
}

void guard_close(struct guard *guard)
{
	if (!guard)
		return;
	uicc_session_set_gate(guard->access->session, NULL, NULL);
	uicc_session_remove_observer(guard->access->session, guard_observe, guard);
	guard_forget_files(guard);
	journal_clear(&guard->journal);
	store_close(&guard->store);
	while (guard->nr_taken < guard->nr_notes)
		free(guard_take_note(guard));
	free(guard->notes);
	explicit_bzero(guard, sizeof(*guard));
	free(guard);
}

bool guard_is_pending(const struct guard *guard)
{
	return !journal_is_empty(&guard->journal);
}

enum access_status guard_sync(struct guard *guard, struct uicc_error *err)
{
	if (guard->unsaved && journal_save(&guard->journal, &guard->store, err))
		return ACCESS_ERROR;
	guard->unsaved = false;
	return ACCESS_OK;
}

enum access_status guard_confirm_card(struct guard *guard, struct uicc_error *err)
{
	enum access_status status = guard_check_permission(guard, err);
	char iccid[ICCID_TEXT_SIZE];

	if (status || (guard->access->awake && guard->confirmed_reset == guard->access->resets))
		return status;
	guard->suspect = true;
	status = survey_read_iccid(guard->access, iccid, err);
	if (status)
		return status == ACCESS_ERROR ? status : ACCESS_MISBEHAVED;
	if (!is_our_card(guard, iccid))
		return access_fail(err, ACCESS_ERROR,
				   "the card in the slot is now %s; put back %s and recover", iccid,
				   guard->profile->iccid);
	guard->suspect = false;
	guard->confirmed_reset = guard->access->resets;
	return ACCESS_OK;
}

enum access_status guard_admit(struct guard *guard, struct uicc_error *err)
{
	return guard->suspect ? guard_confirm_card(guard, err) : guard_check_permission(guard, err);
}

enum access_status guard_use_authentication(struct guard *guard, struct uicc_error *err)
{
	enum access_status status = guard_admit(guard, err);

	guard->may_authenticate = !status;
	return status;
}

enum access_status guard_begin(struct guard *guard, struct uicc_error *err)
{
	struct access *access = guard->access;
	bool used = access->awake;

	guard->running = true;
	access->awake = false;
	if (used && uicc_session_deactivate(access->session))
		return access_fail(err, ACCESS_ERROR, "deactivation: %s",
				   uicc_session_get_reply(access->session)->why.text);
	return ACCESS_OK;
}

/* Of a series of attempts, the first failure stands; one of the bench's ends the series. */
struct series {
	enum access_status status;
	struct uicc_error *err;
	struct uicc_error cause;
	bool over;
};

static bool failed(struct series *series, enum access_status status)
{
	if (status && !series->status)
		series->status = access_fail(series->err, status, "%s", series->cause.text);
	if (status == ACCESS_ERROR)
		series->over = true;
	return status;
}

static void drop_declarations(struct guard *guard)
{
	for (enum secret secret = 0; secret < SECRET_COUNT; secret++) {
		guard->secrets[secret].use = GUARD_UNUSED;
		guard->secrets[secret].wrong_tries = 0;
	}
	for (struct guard_file *file = guard->files; file; file = file->next) {
		file->declared = false;
		file->operations = 0;
	}
	guard->running = false;
	guard->may_authenticate = false;
	guard->wrote = false;
}

enum access_status guard_end(struct guard *guard, bool trusted, struct uicc_error *err)
{
	struct series series = { .err = err };
	struct uicc_error *cause = &series.cause;

	if (guard->running)
		guard->access->awake = false;
	if (!trusted)
		guard->suspect = true;
	/* A card that has just failed may have put a write anywhere. */
	for (struct guard_file *file = guard->files; file; file = file->next) {
		if (!trusted && guard->wrote) {
			file->contents = CONTENTS_UNKNOWN;
			file->doubted |= file->declared;
		}
	}

	for (enum secret secret = SECRET_PIN; secret_is_pin(secret) && !series.over; secret++)
		if (guard->secrets[secret].use)
			failed(&series, guard_ready_secret(guard, secret, cause));
	for (struct guard_file *file = guard->files; file && !series.over; file = file->next)
		if (file->declared && guard->wrote)
			failed(&series, guard_tidy_file(guard, file, trusted, cause));
	drop_declarations(guard);
	return series.status;
}

static void restore_all(struct guard *guard, struct series *series)
{
	struct journal *journal = &guard->journal;
	struct uicc_error *cause = &series->cause;
	unsigned int unready = 0;

	/* Files need the PINs in the initial condition, so those come first and last. */
	for (enum secret pin = SECRET_PIN; secret_is_pin(pin); pin++) {
		if (journal->pins[pin].kept &&
		    (series->over || failed(series, guard_ready_secret(guard, pin, cause)))) {
			guard_note(guard, "not put back: %s: %s", secret_name(pin), cause->text);
			unready |= BIT(pin);
		}
	}
	for (size_t i = 0; i < journal->nr_files; i++) {
		const struct journal_file *file = &journal->files[i];

		if (series->over || failed(series, guard_restore_file(guard, file, cause)))
			guard_note(guard, "not put back: file %s: %s", PATH_TEXT(file->path),
				   cause->text);
	}
	for (enum secret pin = SECRET_PIN; secret_is_pin(pin); pin++)
		if (journal->pins[pin].kept && !(unready & BIT(pin)) &&
		    (series->over || failed(series, guard_restore_pin(guard, pin, cause))))
			guard_note(guard, "not put back: %s: %s", secret_name(pin), cause->text);
}

enum access_status guard_restore(struct guard *guard, struct uicc_error *err)
{
	struct series series = { .err = err };

	if (!guard_is_pending(guard))
		return ACCESS_OK;
	if (guard_check_permission(guard, &series.cause))
		return access_fail(err, ACCESS_DENIED,
				   "an earlier run left this card changed; restoring it %s",
				   series.cause.text);
	guard->access->awake = false;
	drop_declarations(guard);
	restore_all(guard, &series);
	if (guard->journal.authenticated)
		guard_note(guard, "not put back: the sequence number, which AUTHENTICATE may move");
	if (series.status && guard->store.stem && err)
		uicc_error_set(err, 0, "%s; %s.journal is kept for 'uicc-ctt recover'", err->text,
			       guard->store.stem);
	if (series.status)
		return series.status;
	journal_clear(&guard->journal);
	guard_forget_files(guard);
	guard->unsaved = true;
	return guard_sync(guard, err);
}
