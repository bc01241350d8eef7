// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "codec/atr.h"
#include "codec/hex.h"
#include "codec/text.h"
#include "codec/util.h"
#include "sim/link/config.h"

/* Far beyond any waiting time in use, and still an int. */
#define LONGEST_METU 2000000000

struct key {
	const char *name;
	size_t offset;
	int scale;
	int min;
	int max;
	const char *words[2];
};

#define AT(field) offsetof(struct link_config, field)
#define COUNT(field, min, max)                  \
	{                                       \
#field, AT(field), 1, min, max, \
		{                               \
			NULL                    \
		}                               \
	}
#define ETU(stem, min, max)                                    \
	{                                                      \
#stem "_etu", AT(stem##_metu), METU, min, max, \
		{                                              \
			NULL                                   \
		}                                              \
	}
#define CHOICE(name, field, no, yes)      \
	{                                 \
		name, AT(field), 1, 0, 1, \
		{                         \
			no, yes           \
		}                         \
	}

static const struct key keys[] = {
	CHOICE("warm_mode", warm_specific, "negotiable", "specific"),
	COUNT(mute_at_command, 0, INT32_MAX),
	COUNT(removed_at_command, 0, INT32_MAX),
	COUNT(atr_delay_cycles, 1, 10000000),
	ETU(bit_offset, -900, 900),
	ETU(sample, 1, 999),
	ETU(error_start, 10000, 12000),
	ETU(error_length, 100, 4000),
	ETU(repeat, 12000, LONGEST_METU),
	ETU(t0_spacing, 11000, LONGEST_METU),
	ETU(t0_turnaround, 11000, LONGEST_METU),
	ETU(t0_work, 0, LONGEST_METU),
	CHOICE("t0_ack", t0_ack_each, "all", "each"),
	COUNT(t0_nulls, 0, 1000000),
	COUNT(t0_chunk, 1, 256),
	ETU(t1_spacing, 10500, LONGEST_METU),
	ETU(t1_turnaround, 11000, LONGEST_METU),
	COUNT(t1_chunk, 1, 254),
	COUNT(t1_wtx, 0, 255),
	COUNT(t1_ifs_request, 0, 254),
	CHOICE("t1_other_nad", t1_ignore_nad, "reject", "ignore"),
};

void link_config_init(struct link_config *config)
{
	*config = (struct link_config){
		.atr = { { 0x3b, 0x97, 0x96, 0x80, 0xb1, 0x80, 0x45, 0x1f, 0xc7, 0x80, 0x31, 0xe0,
			   0x73, 0xfe, 0x21, 0x1b, 0xcb },
			 17 },
		.atr_delay_cycles = 2000,
		.sample_metu = 500,
		.error_start_metu = 10500,
		.error_length_metu = 1500,
		.repeat_metu = 14 * METU,
		.t0_spacing_metu = 12500,
		.t0_turnaround_metu = 17 * METU,
		.t0_chunk = 256,
		.t1_spacing_metu = 12500,
		.t1_turnaround_metu = 24 * METU,
		.t1_chunk = 254,
	};
}

/* Not strtod(): its decimal point depends on the locale, and 10.3 must be exact. */
static bool parse_scaled(const char *text, int scale, long long *value)
{
	bool negative = *text == '-';
	long long sum = 0;

	text += negative || *text == '+';
	if (!isdigit((unsigned char)*text))
		return false;
	while (isdigit((unsigned char)*text) && sum <= INT32_MAX)
		sum = sum * 10 + (long long)(*text++ - '0') * scale;
	if (*text == '.')
		for (text++; scale > 1 && isdigit((unsigned char)*text); text++) {
			scale /= 10;
			sum += (long long)(*text - '0') * scale;
		}
	*value = negative ? -sum : sum;
	return !*text;
}

static int set_choice(int *field, const struct key *key, const char *text, struct uicc_error *err)
{
	for (int i = 0; i < 2; i++) {
		if (!strcasecmp(text, key->words[i])) {
			*field = i;
			return 0;
		}
	}
	return uicc_error_set(err, -EINVAL, "must be '%s' or '%s'", key->words[0], key->words[1]);
}

static int set_number(int *field, const struct key *key, const char *text, struct uicc_error *err)
{
	long long value;

	if (!parse_scaled(text, key->scale, &value) || value < key->min || value > key->max)
		return uicc_error_set(err, -EINVAL, "must be a %s from %.10g to %.10g",
				      key->scale > 1 ? "number of up to 3 decimals" :
						       "whole number",
				      (double)key->min / key->scale, (double)key->max / key->scale);
	*field = (int)value;
	return 0;
}

static int set_atr(struct link_atr *atr, const char *text, struct uicc_error *err)
{
	struct link_atr parsed = { 0 };
	int len = hex_parse(text, parsed.bytes, sizeof(parsed.bytes), NULL);

	if (len < 1)
		return uicc_error_set(err, -EINVAL, "must be 1 to %d bytes in hex", LINK_ATR_MAX);
	parsed.len = (unsigned int)len;
	*atr = parsed;
	return 0;
}

static int set_classes(int *classes, const char *text, struct uicc_error *err)
{
	if (text[strspn(text, "ABCabc, ")] || !strpbrk(text, "ABCabc"))
		return uicc_error_set(err, -EINVAL, "must be some of A, B and C");
	*classes = (strpbrk(text, "Aa") ? ATR_CLASS_A : 0) |
		   (strpbrk(text, "Bb") ? ATR_CLASS_B : 0) |
		   (strpbrk(text, "Cc") ? ATR_CLASS_C : 0);
	return 0;
}

static int unknown_key(const char *key, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = key };

	text_consider(&suggestion, "atr");
	text_consider(&suggestion, "warm_atr");
	text_consider(&suggestion, "classes");
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		text_consider(&suggestion, keys[i].name);
	return uicc_error_set(err, -ENOENT, "unknown key; %s",
			      TEXT_HINT(&suggestion, "see card-files.md"));
}

int link_config_set(struct link_config *config, const char *key, const char *value,
		    struct uicc_error *err)
{
	if (!strcasecmp(key, "atr"))
		return set_atr(&config->atr, value, err);
	if (!strcasecmp(key, "warm_atr"))
		return set_atr(&config->warm_atr, value, err);
	if (!strcasecmp(key, "classes"))
		return set_classes(&config->classes, value, err);

	for (const struct key *k = keys; k < keys + ARRAY_SIZE(keys); k++) {
		int *field = (int *)((char *)config + k->offset);

		if (strcasecmp(key, k->name))
			continue;
		if (k->words[0])
			return set_choice(field, k, value, err);
		return set_number(field, k, value, err);
	}
	return unknown_key(key, err);
}
