// SPDX-License-Identifier: GPL-2.0-or-later
/* Each input as a profile, a journal, a ledger and an operator's answers. */
#include "../cards.h"
#include "../mocks.h"
#include "instrument/kinds.h"
#include "runner/journal.h"
#include "runner/ledger.h"
#include "runner/option.h"
#include "runner/profile.h"
#include "sim/os/os.h"

/* A slip of the keyboard can put it anywhere, and no message may repeat it. */
#define SECRET "31415926"

static const struct store store;

static void check_profile(const uint8_t *data, size_t len)
{
	static const uint8_t rand[AUTH_RAND_LEN];
	struct uicc_error err = { "" };
	struct profile *profile;
	struct auth_keys keys;

	if (profile_parse("a", data, len, &profile, &err)) {
		require_explained(&err);
		require(!strstr(err.text, SECRET));
		return;
	}
	require(profile->release >= RELEASE_99 && profile->release <= RELEASE_LATEST);
	require(!(profile->options & options_excluded(profile->options)));
	require(!options_later_than(profile->options, profile->release));
	require(strnlen(profile->iccid, sizeof(profile->iccid)) < sizeof(profile->iccid));
	require(profile->nr_suci_keys <= PROFILE_MAX_SUCI_KEYS);
	if (profile->has_auth)
		require(!auth_f2345(&profile->auth, rand, &keys));
	for (size_t i = 0; i < ATR_LIMIT_CLOCKS * PROFILE_CLASSES; i++)
		require(profile->atr_limit_ma[i / PROFILE_CLASSES][i % PROFILE_CLASSES] >= 0);
	profile_free(profile);
}

static bool same_pin(const struct journal_pin *a, const struct journal_pin *b)
{
	return a->kept == b->kept && a->enabled == b->enabled && a->replaced == b->replaced &&
	       a->unblockable == b->unblockable && a->check == b->check &&
	       a->destroyed == b->destroyed && a->nr_values == b->nr_values &&
	       !memcmp(a->values, b->values, a->nr_values * PIN_LEN);
}

/* What was read can be saved, and that is read as the same. */
static void check_journal(void)
{
	struct journal journal = {}, again = {};

	if (!succeeds(journal_load(&journal, &store, &err)))
		return;
	require(!journal_save(&journal, &store, NULL) && !journal_load(&again, &store, NULL));
	require(journal.nr_files == again.nr_files && journal.authenticated == again.authenticated);
	for (size_t i = 0; i < SECRET_PIN_COUNT; i++)
		require(same_pin(&journal.pins[i], &again.pins[i]));
	for (size_t i = 0; i < journal.nr_files; i++) {
		const struct journal_file *a = &journal.files[i], *b = &again.files[i];

		require(path_equal(a->path, b->path) && a->active == b->active && a->len == b->len);
		require(!a->len || !memcmp(a->data, b->data, a->len));
	}
	journal_clear(&journal);
	journal_clear(&again);
}

static void check_ledger(void)
{
	struct ledger ledger = {}, again = {};

	if (!succeeds(ledger_load(&ledger, &store, &err)))
		return;
	require(!ledger_save(&ledger, &store, NULL) && !ledger_load(&again, &store, NULL));
	for (size_t i = 0; i < SECRET_COUNT; i++) {
		const struct ledger_entry *a = &ledger.entries[i], *b = &again.entries[i];

		require(a->pending == b->pending && a->nr_rejected == b->nr_rejected);
		require(!memcmp(a->rejected, b->rejected, sizeof(a->rejected)));
	}
}

static void check_stored(const uint8_t *data, size_t len, void (*check)(void))
{
	mocks.stored = copy_string(data, len);
	check();
	free(mocks.stored);
	mocks.stored = NULL;
}

static void check_answers(const uint8_t *data, size_t len)
{
	struct instrument *answers;

	if (!succeeds(answers_open(fuzz_file(0, data, len), &answers, &err)))
		return;
	for (enum quantity quantity = Q_NONE + 1; quantity < Q_COUNT; quantity++) {
		const struct quantity_info *info = quantity_info(quantity);
		struct reading reading;

		if (!answers->offers[quantity])
			continue;
		require(!answers->ops->read(answers, quantity, &reading, NULL));
		require(reading.value >= info->least && reading.value <= info->most);
	}
	answers->ops->close(answers);
}

static void run(const uint8_t *data, size_t len)
{
	check_profile(data, len);
	check_stored(data, len, check_journal);
	check_stored(data, len, check_ledger);
	check_answers(data, len);
}

static void seed_file(const char *text)
{
	seed_text(text);
	seed_lines(text);
}

static void seed_answer(enum quantity quantity)
{
	const struct quantity_info *info = quantity_info(quantity);
	char text[256], value[QUANTITY_TEXT_SIZE];

	snprintf(text, sizeof(text), "[answers]\nformat = 1\n%s = %s\n", info->name,
		 reading_format(quantity, &(struct reading){ info->least, 0.1 }, value));
	if (info->kind == SPOT)
		seed_file(text);
}

static void seed(void)
{
	static const char *const files[] = {
		"[profile]\nformat = 1\n[secrets]\npin = " SECRET "\nadm10 = " SECRET "\n",
		"[files]\nEF_SMS = 3F00/7F10/6F3C\nEF_ICI = 7FFF/6F81\n",
		"[limits]\natr_fmax_a_ma = 7.5\natr_4mhz_c_ma = 4\n",
		"[terminal]\ntechnology = 1.8V\ncommand = a\ntimeout = 5\ncard = b\n",
		"[auth]\nalgorithm = tuak\nk = 000102030405060708090A0B0C0D0E0F\nmac_bits = 128\n"
		"top = 000102030405060708090A0B0C0D0E0F000102030405060708090A0B0C0D0E0F\n"
		"res_bits = 256\nck_bits = 256\nik_bits = 128\nkeccak_iterations = 2\n",
		"[auth]\nalgorithm = milenage\nk = 000102030405060708090A0B0C0D0E0F\nr1 = 65\n"
		"op = 000102030405060708090A0B0C0D0E0F\nc2 = 000102030405060708090A0B0C0D0E0F\n",
		"[card]\nauthenticated = yes\nalias = 89\n[pin]\nenabled = yes\nreplaced = no\n"
		"destroyed = no\ncheck = 7\nvalues = 30303030FFFFFFFF\n"
		"[file 7FFF/6F7E]\nactive = yes\ncontents = A1A2\n",
		"[pin2]\nspent = yes\nrejected = 0123 0001\npending = 5\ntries = 2\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		seed_file(files[i]);
	for (unsigned int number = 0; number < 6; number++) {
		char *profile = card_os_profile(sim_card_os(card_as_new(number)));

		seed_file(profile);
		free(profile);
	}
	for (enum quantity quantity = Q_NONE + 1; quantity < Q_COUNT; quantity++)
		seed_answer(quantity);
	seed_words(OPTIONS_TEXT(UINT32_MAX));
	seed_words(SECRET);
}

FUZZ_TARGET("profile", 1024, run, seed)
