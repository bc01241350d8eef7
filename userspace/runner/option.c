// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/option.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "codec/text.h"
#include "codec/util.h"

#define SEPARATORS " \t,"

/* clang-format off */
#define OPTION(mnemonic, ...) { .bit = (mnemonic), .name = #mnemonic, __VA_ARGS__ }

static const struct {
	const char *name;
	uint32_t bit;
	uint32_t excludes;
	unsigned int since_release;
} table[] = {
	OPTION(O_ID1_UICC),
	OPTION(O_PLUG_IN_UICC),
	OPTION(O_MINI_UICC, .since_release = 6),
	OPTION(O_TYPE_1, .excludes = O_TYPE_2),
	OPTION(O_TYPE_2, .excludes = O_TYPE_1),
	OPTION(O_T0),
	OPTION(O_T1),
	OPTION(O_MONO_APP, .excludes = O_MULTI_APP),
	OPTION(O_MULTI_APP, .excludes = O_MONO_APP),
	OPTION(O_SINGLE_VER, .excludes = O_MULTI_VER),
	OPTION(O_MULTI_VER, .excludes = O_SINGLE_VER),
	OPTION(O_LOG_CHANS, .since_release = 4),
	OPTION(O_LOG_CHANS_34, .since_release = 4),
	OPTION(O_SHAREABLE, .since_release = 4),
	OPTION(O_NON_SHAREABLE, .since_release = 4),
	OPTION(O_GET_CHALLENGE, .since_release = 4),
	OPTION(O_F_D_512_64, .since_release = 6),
	OPTION(O_LOW_IMPEDANCE, .since_release = 6),
	OPTION(O_BER_TLV_FILES, .since_release = 6),
	OPTION(O_GET_IDENTITY_SUCI, .since_release = 15),
	OPTION(O_NON_IMSI_SUPI, .since_release = 16),
};

/* clang-format on */

static int add_option(const char *word, uint32_t *options, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = word };

	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		if (strcasecmp(word, table[i].name) != 0)
			continue;
		if (*options & table[i].excludes)
			return uicc_error_set(err, -EINVAL, "%s contradicts %s; keep one of them",
					      table[i].name, OPTIONS_TEXT(table[i].excludes));
		*options |= table[i].bit;
		return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		if (!strcasecmp(word, table[i].name + strlen("O_")))
			suggestion = (struct text_suggestion){ word, table[i].name };
		text_consider(&suggestion, table[i].name);
	}
	return uicc_error_set(err, -EINVAL, "unknown option%s; %s", TEXT_QUOTE(&suggestion),
			      TEXT_HINT(&suggestion, "use the mnemonics of TS 31.122 table A.1"));
}

int options_parse(const char *text, uint32_t *options, struct uicc_error *err)
{
	*options = 0;
	for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
		size_t len = strcspn(text, SEPARATORS);
		char word[40];
		int ret;

		snprintf(word, sizeof(word), "%.*s", (int)MIN(len, sizeof(word) - 1), text);
		ret = add_option(word, options, err);
		if (ret)
			return ret;
		text += len;
	}
	if (*options & O_LOG_CHANS_34)
		*options |= O_LOG_CHANS;
	return 0;
}

char *options_format(uint32_t options, char out[OPTIONS_TEXT_SIZE])
{
	size_t len = 0;

	out[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (options & table[i].bit)
			len += (size_t)snprintf(out + len, OPTIONS_TEXT_SIZE - len, "%s%s",
						len ? " " : "", table[i].name);
	return out;
}

uint32_t options_excluded(uint32_t options)
{
	uint32_t excluded = 0;

	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (options & table[i].bit)
			excluded |= table[i].excludes;
	return excluded;
}

uint32_t options_later_than(uint32_t options, unsigned int release)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (table[i].since_release <= release)
			options &= ~table[i].bit;
	return options;
}
