// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/journal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/text.h"
#include "runner/access.h"
#include "runner/alloc.h"

#define KIND "journal"
#define FILE_SECTION "file "

bool journal_is_empty(const struct journal *journal)
{
	for (size_t i = 0; i < ARRAY_SIZE(journal->pins); i++)
		if (journal->pins[i].kept)
			return false;
	return !journal->nr_files && !journal->authenticated;
}

void journal_clear(struct journal *journal)
{
	for (size_t i = 0; i < journal->nr_files; i++)
		free(journal->files[i].data);
	free(journal->files);
	*journal = (struct journal){};
}

struct journal_file *journal_find_file(const struct journal *journal, struct path path)
{
	for (size_t i = 0; i < journal->nr_files; i++)
		if (path_equal(journal->files[i].path, path))
			return &journal->files[i];
	return NULL;
}

bool journal_add_value(struct journal_pin *pin, const uint8_t value[PIN_LEN])
{
	size_t at = 0;

	while (at < pin->nr_values && memcmp(pin->values[at], value, PIN_LEN) != 0)
		at++;
	if (pin->nr_values && !at)
		return false;
	if (at == JOURNAL_MAX_VALUES)
		at--;
	else if (at == pin->nr_values)
		pin->nr_values++;
	memmove(pin->values[1], pin->values[0], at * PIN_LEN);
	memcpy(pin->values[0], value, PIN_LEN);
	return true;
}

static void print_bool(FILE *out, const char *key, bool value)
{
	fprintf(out, "%s = %s\n", key, value ? "yes" : "no");
}

static void print_bytes(FILE *out, const char *key, const void *bytes, size_t len)
{
	char *hex;

	if (!len)
		return;
	hex = xzalloc(HEX_SIZE(len));
	fprintf(out, "%s = %s\n", key, hex_format_packed(bytes, len, hex, HEX_SIZE(len)));
	free(hex);
}

static void print_journal(FILE *out, const void *context)
{
	const struct journal *journal = context;

	fputs("[card]\n", out);
	print_bool(out, "authenticated", journal->authenticated);
	if (journal->alias[0])
		fprintf(out, "alias = %s\n", journal->alias);
	for (enum secret secret = SECRET_PIN; secret_is_pin(secret); secret++) {
		const struct journal_pin *pin = &journal->pins[secret];

		if (!pin->kept)
			continue;
		fprintf(out, "[%s]\n", secret_name(secret));
		print_bool(out, "enabled", pin->enabled);
		print_bool(out, "replaced", pin->replaced);
		print_bool(out, "destroyed", pin->destroyed);
		if (pin->unblockable)
			fprintf(out, "check = %u\n", pin->check);
		print_bytes(out, "values", pin->values, pin->nr_values * PIN_LEN);
	}
	for (size_t i = 0; i < journal->nr_files; i++) {
		const struct journal_file *file = &journal->files[i];

		fprintf(out, "[" FILE_SECTION "%s]\n", PATH_TEXT(file->path));
		print_bool(out, "active", file->active);
		print_bytes(out, "contents", file->data, file->len);
	}
}

int journal_save(const struct journal *journal, const struct store *store, struct uicc_error *err)
{
	if (journal_is_empty(journal))
		return store_remove(store, KIND, err);
	return store_save(store, KIND, print_journal, journal, err);
}

static int take_card(struct journal *journal, const char *key, const char *value)
{
	if (!strcmp(key, "authenticated"))
		return text_to_bool(value, &journal->authenticated);
	if (strcmp(key, "alias") != 0 || strlen(value) >= sizeof(journal->alias))
		return -EINVAL;
	snprintf(journal->alias, sizeof(journal->alias), "%s", value);
	return 0;
}

static int take_pin(struct journal_pin *pin, const char *key, const char *value)
{
	uint64_t check;
	int len;

	pin->kept = true;
	if (!strcmp(key, "enabled"))
		return text_to_bool(value, &pin->enabled);
	if (!strcmp(key, "replaced"))
		return text_to_bool(value, &pin->replaced);
	if (!strcmp(key, "destroyed"))
		return text_to_bool(value, &pin->destroyed);
	if (!strcmp(key, "check") && !text_to_u64(value, UINT16_MAX, &check)) {
		pin->unblockable = true;
		pin->check = (uint16_t)check;
		return 0;
	}
	len = hex_parse(value, (uint8_t *)pin->values, sizeof(pin->values), NULL);
	if (strcmp(key, "values") != 0 || len < 0 || len % PIN_LEN)
		return -EINVAL;
	pin->nr_values = (size_t)len / PIN_LEN;
	return 0;
}

static int take_file(struct journal *journal, const char *name, const char *key, const char *value)
{
	size_t room = MIN(strlen(value) / 2 + 1, ACCESS_MAX_FILE);
	struct journal_file *file;
	struct path path;
	int len;

	if (path_parse(name, &path, NULL) || path_depth(path) < 2)
		return -EINVAL;
	file = journal_find_file(journal, path);
	if (!file) {
		file = APPEND(journal->files, journal->nr_files);
		file->path = path;
	}
	if (!strcmp(key, "active"))
		return text_to_bool(value, &file->active);
	if (strcmp(key, "contents") != 0 || file->data)
		return -EINVAL;
	file->data = xzalloc(room);
	len = hex_parse(value, file->data, room, NULL);
	if (len <= 0)
		return -EINVAL;
	file->len = (size_t)len;
	return 0;
}

static int take_entry(void *context, const struct inifile_entry *entry, struct uicc_error *err)
{
	struct journal *journal = context;
	int ret = -EINVAL;

	if (!entry->key)
		return 0;
	if (!strcmp(entry->section, "card"))
		ret = take_card(journal, entry->key, entry->value);
	if (!strncmp(entry->section, FILE_SECTION, strlen(FILE_SECTION)))
		ret = take_file(journal, entry->section + strlen(FILE_SECTION), entry->key,
				entry->value);
	for (enum secret secret = SECRET_PIN; secret_is_pin(secret); secret++)
		if (!strcmp(entry->section, secret_name(secret)))
			ret = take_pin(&journal->pins[secret], entry->key, entry->value);
	return ret ? uicc_error_set(err, -EBADMSG, "this is no entry of a journal") : 0;
}

int journal_load(struct journal *journal, const struct store *store, struct uicc_error *err)
{
	int ret = store_load(store, KIND, take_entry, journal, err);

	if (ret)
		journal_clear(journal);
	return ret;
}

void journal_peek(struct journal *journal, const char *state_dir, bool transient, const char *iccid)
{
	struct store store = {};

	if (iccid[0] && (state_dir || !transient) && !store_init(&store, state_dir, iccid, NULL))
		journal_load(journal, &store, NULL);
	store_close(&store);
}
