// SPDX-License-Identifier: GPL-2.0-or-later
/* An operator's answers, written down beforehand. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/inifile.h"
#include "codec/text.h"
#include "codec/util.h"
#include "instrument/kinds.h"

#define ANSWERS_FORMAT "1"

struct answers {
	struct instrument instrument;
	struct reading readings[Q_COUNT];
};

static struct answers *to_answers(struct instrument *instrument)
{
	return container_of(instrument, struct answers, instrument);
}

static int answers_read(struct instrument *instrument, enum quantity quantity,
			struct reading *reading, struct uicc_error *err)
{
	*reading = to_answers(instrument)->readings[quantity];
	return 0;
}

static void answers_close(struct instrument *instrument)
{
	free(to_answers(instrument));
}

static int unknown_quantity(const char *name, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = name };

	for (enum quantity quantity = Q_NONE + 1; quantity < Q_COUNT; quantity++)
		text_consider(&suggestion, quantity_info(quantity)->name);
	return uicc_error_set(err, -EINVAL, "unknown quantity; %s",
			      TEXT_HINT(&suggestion, "'uicc-ctt list' names them"));
}

static int take_answer(void *context, const struct inifile_entry *entry, struct uicc_error *err)
{
	struct answers *answers = context;
	enum quantity quantity;

	if (strcmp(entry->section, "answers") != 0)
		return uicc_error_set(err, -EINVAL, "the only section is [answers]");
	if (!entry->key || !*entry->value)
		return 0;
	if (!strcmp(entry->key, "format") && strcmp(entry->value, ANSWERS_FORMAT) != 0)
		return uicc_error_set(err, -EINVAL, "this version reads format " ANSWERS_FORMAT);
	if (!strcmp(entry->key, "format"))
		return 0;

	quantity = quantity_find(entry->key);
	if (!quantity)
		return unknown_quantity(entry->key, err);
	if (quantity_info(quantity)->kind != SPOT)
		return uicc_error_set(err, -EINVAL, "%s must be set or watched during the run",
				      entry->key);
	answers->instrument.offers[quantity] = OFFERED;
	return reading_parse(quantity, entry->value, &answers->readings[quantity], err);
}

int answers_open(const char *path, struct instrument **instrument, struct uicc_error *err)
{
	static const struct instrument_ops ops = { .read = answers_read, .close = answers_close };
	struct answers *answers = calloc(1, sizeof(*answers));
	int ret;

	if (!answers)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	answers->instrument = (struct instrument){ &ops, "operator (answer file)" };
	ret = inifile_read(path, take_answer, answers, err);
	if (ret)
		free(answers);
	else
		*instrument = &answers->instrument;
	return ret;
}
