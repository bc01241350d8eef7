// SPDX-License-Identifier: GPL-2.0-or-later
/* Making and disposing of a card. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/tlv.h"
#include "sim/os/load/load.h"

#define TAG_CHARACTERISTICS 0x80

static int personalise(struct card_os *os, struct uicc_error *err)
{
	struct card_reader in = { .text = os->text, .err = err };

	card_load_settings(os, &in);
	card_load_files(os, &in);
	if (!in.ret)
		card_load_security(os, &in);
	return in.ret;
}

static void depersonalise(struct card_os *os)
{
	while (os->files) {
		struct card_file *file = os->files;

		os->files = file->next;
		free(file->data);
		free(file);
	}
	*os = (struct card_os){ .text = os->text, .profile = os->profile };
}

static int load(struct card_os *os, const char *name, const struct fault *fault,
		struct uicc_error *err)
{
	int ret = card_text_read(os->text, name, err);

	if (!ret)
		ret = personalise(os, err);
	if (ret)
		return ret;

	/* The supplier describes the card that was meant, not the one that was made. */
	os->profile = card_print(os, card_write_profile);
	if (!os->profile)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	if (!fault->overlay)
		return 0;

	depersonalise(os);
	ret = card_text_overlay(os->text, fault, err);
	return ret ?: personalise(os, err);
}

int card_os_load(const char *name, enum fault_id fault, struct card_os **os, struct uicc_error *err)
{
	struct card_os *card = calloc(1, sizeof(*card));
	struct card_text *text = calloc(1, sizeof(*text));
	int ret;

	*os = NULL;
	if (!card || !text) {
		free(card);
		free(text);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}

	card->text = text;
	ret = load(card, name ?: card_os_builtin(0), fault_get(fault), err);
	if (ret) {
		card_os_free(card);
		return ret;
	}

	card->fault = fault;
	card_os_reset(card, false);
	*os = card;
	return 0;
}

void card_os_free(struct card_os *os)
{
	if (!os)
		return;

	depersonalise(os);
	card_text_release(os->text);
	free(os->text);
	free(os->profile);
	free(os);
}

const char *card_os_source(const struct card_os *os)
{
	return os->text->source;
}

void card_os_set_characteristics(struct card_os *os, uint8_t characteristics)
{
	struct card_bytes *objects = &os->mf->proprietary;
	struct tlv found;

	if (!tlv_find(tlv_read(objects->data, objects->len), TAG_CHARACTERISTICS, &found, NULL) &&
	    found.len)
		objects->data[found.value - objects->data] = characteristics;
}

char *card_os_profile(const struct card_os *os)
{
	return strdup(os->profile);
}

int card_os_settings(const struct card_os *os, const char *section, card_setting_fn *set,
		     void *context, struct uicc_error *err)
{
	struct card_reader in = { .text = os->text, .err = err };

	card_enter(&in, card_text_section(os->text, section));
	for_each_card_setting(in.section, setting) {
		struct uicc_error cause = { "unknown key" };
		int ret = *setting->value ? set(context, setting->key, setting->value, &cause) : 0;

		if (ret == -ENOENT)
			card_refuse_unknown(&in, &(struct text_suggestion){ setting->key },
					    cause.text);
		else if (ret)
			card_refuse(&in, setting->key, "%s", cause.text);
	}
	return in.ret;
}
