// SPDX-License-Identifier: GPL-2.0-or-later
/* Typed values from a card file's sections. Messages never quote a value, which may be a key. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "codec/hex.h"
#include "codec/inifile.h"
#include "sim/os/load/load.h"

#define CHOICES_MAX 8

void card_enter(struct card_reader *in, const struct card_section *section)
{
	in->section = section;
	in->asked_count = 0;
}

/* Also one whose value is empty. */
static const struct card_setting *find_line(const struct card_section *section, const char *key)
{
	for_each_card_setting(section, setting) {
		if (!strcmp(setting->key, key))
			return setting;
	}
	return NULL;
}

static void refuse_at(struct card_reader *in, struct card_place place, const char *key,
		      const char *cause, const char *hint)
{
	in->ret = uicc_error_set(in->err, -EINVAL, "%s:%u: [%s]%s%s: %s%s", TEXT_SAFE(place.file),
				 place.line, TEXT_SAFE(in->section->name), key ? " " : "",
				 TEXT_SAFE(key ?: ""), TEXT_SAFE(cause), hint);
}

void card_refuse(struct card_reader *in, const char *key, const char *fmt, ...)
{
	const struct card_setting *setting;
	char cause[sizeof(in->err->text)];
	va_list args;

	if (in->ret)
		return;

	va_start(args, fmt);
	vsnprintf(cause, sizeof(cause), fmt, args);
	va_end(args);
	setting = key ? card_section_find(in->section, key) : NULL;
	if (setting)
		refuse_at(in, setting->place, key, cause, inifile_value_hint(setting->value));
	else if (in->section)
		refuse_at(in, in->section->place, key, cause, "");
	else
		in->ret = uicc_error_set(in->err, -EINVAL, "%s: %s", TEXT_SAFE(in->text->names[0]),
					 cause);
}

void card_refuse_unknown(struct card_reader *in, const struct text_suggestion *key,
			 const char *cause)
{
	const struct card_setting *setting = find_line(in->section, key->word);

	if (!in->ret && setting)
		refuse_at(in, setting->place, text_may_show(key) ? key->word : NULL, cause, "");
}

static bool was_asked(const struct card_reader *in, const char *key)
{
	const char *dot = strchr(key, '.');

	for (size_t i = 0; i < in->asked_count; i++) {
		if (!(dot ? strncmp(in->asked[i], key, dot - key + 1) : strcmp(in->asked[i], key)))
			return true;
	}
	return false;
}

void card_leave(struct card_reader *in)
{
	for_each_card_setting(in->section, setting) {
		struct text_suggestion key = { .word = setting->key };
		struct uicc_error cause;

		if (in->ret || (!*setting->value && setting->inherited) ||
		    was_asked(in, setting->key))
			continue;

		for (size_t i = 0; i < in->asked_count; i++)
			text_consider(&key, in->asked[i]);
		uicc_error_set(&cause, 0, "unknown key; %s",
			       TEXT_HINT(&key, "none like it is used here"));
		card_refuse_unknown(in, &key, cause.text);
	}
}

const char *card_get(struct card_reader *in, const char *key)
{
	const struct card_setting *setting = card_section_find(in->section, key);

	if (in->asked_count < ARRAY_SIZE(in->asked))
		in->asked[in->asked_count++] = key;
	return setting ? setting->value : NULL;
}

bool card_get_bool(struct card_reader *in, const char *key, bool fallback)
{
	const char *value = card_get(in, key);
	bool result = fallback;

	if (value && text_to_bool(value, &result))
		card_refuse(in, key, "must be yes or no");
	return result;
}

uint64_t card_get_number(struct card_reader *in, const char *key, uint64_t min, uint64_t max,
			 uint64_t fallback)
{
	const char *value = card_get(in, key);
	uint64_t number;

	if (!value)
		return fallback;
	if (!text_to_u64(value, max, &number) && number >= min)
		return number;

	card_refuse(in, key, "must be a number from %llu to %llu", (unsigned long long)min,
		    (unsigned long long)max);
	return fallback;
}

size_t card_parse_hex(struct card_reader *in, const struct card_setting *setting, uint8_t *out,
		      size_t size)
{
	struct uicc_error cause;
	int len = hex_parse(setting->value, out, size, &cause);

	if (len == -EMSGSIZE)
		card_refuse(in, setting->key, "is longer than the %zu bytes that fit", size);
	else if (len < 0)
		card_refuse(in, setting->key, "%s", cause.text);
	return MAX(len, 0);
}

size_t card_get_hex(struct card_reader *in, const char *key, uint8_t *out, size_t size)
{
	if (!card_get(in, key))
		return 0;
	return card_parse_hex(in, card_section_find(in->section, key), out, size);
}

void card_get_bytes(struct card_reader *in, const char *key, struct card_bytes *out)
{
	out->len = card_get_hex(in, key, out->data, sizeof(out->data));
}

uint64_t card_get_code(struct card_reader *in, const char *key, size_t len, uint64_t fallback)
{
	uint8_t bytes[sizeof(uint64_t)];
	size_t got = card_get_hex(in, key, bytes, len);

	if (got == len)
		return card_number(bytes, len);
	if (got)
		card_refuse(in, key, "must have %zu hex digits", 2 * len);
	return fallback;
}

bool card_next_word(const char **cursor, const char *separators, char *word, size_t size)
{
	size_t len;

	*cursor += strspn(*cursor, separators);
	len = strcspn(*cursor, separators);
	snprintf(word, size, "%.*s", (int)len, *cursor);
	if (len >= size)
		word[size - 2] = '?';
	*cursor += len;
	return len;
}

unsigned int card_get_word(struct card_reader *in, const char *key, const char *words,
			   unsigned int fallback)
{
	const char *value = card_get(in, key);
	struct text_suggestion suggestion = { .word = value };
	char word[CHOICES_MAX][32];
	const char *cursor = words;

	if (!value)
		return fallback;

	for (unsigned int i = 0;
	     i < CHOICES_MAX && card_next_word(&cursor, "|", word[i], sizeof(word[i])); i++) {
		if (!strcasecmp(word[i], value))
			return i;
		text_consider(&suggestion, word[i]);
	}
	card_refuse(in, key, "must be one of %s%s%s", words, suggestion.best ? "; " : "",
		    TEXT_HINT(&suggestion, ""));
	return fallback;
}

unsigned int card_key_number(struct card_reader *in, const struct card_setting *setting,
			     const char *prefix, unsigned int max)
{
	size_t len = strlen(prefix);
	uint64_t number;

	if (!*setting->value || strncmp(setting->key, prefix, len) != 0)
		return 0;
	/* Or "record.01" would be a second key for record 1. */
	if (setting->key[len] == '0' && setting->key[len + 1])
		card_refuse(in, setting->key, "write the number in decimal, without a leading 0");
	if (!text_to_u64(setting->key + len, max, &number) && number)
		return number;

	card_refuse(in, setting->key, "the file has room for numbers from 1 to %u", max);
	return 0;
}
