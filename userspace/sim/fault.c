// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of the reference card's faults. */
#include <errno.h>
#include <strings.h>

#include "codec/text.h"
#include "sim/fault.h"

static const struct fault faults[FAULT_COUNT] = {
	{}, /* FAULT_NONE; the rest follow in the order of enum fault_id */
#define FAULT(id, ...) { FAULT_##id, __VA_ARGS__, NULL },
#define OVERLAY(id, ...) { FAULT_##id, __VA_ARGS__ },
#include "sim/faults/all.def"
};

const struct fault *fault_get(enum fault_id id)
{
	return &faults[id];
}

int fault_find(const char *name, enum fault_id *id, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = name };

	*id = FAULT_NONE;
	if (!name)
		return 0;

	for (int i = FAULT_NONE + 1; i < FAULT_COUNT; i++) {
		if (!strcasecmp(faults[i].name, name)) {
			*id = faults[i].id;
			return 0;
		}
	}
	for (int i = FAULT_NONE + 1; i < FAULT_COUNT; i++)
		text_consider(&suggestion, faults[i].name);
	return uicc_error_set(err, -ENOENT, "no fault is named '%s'; %s", TEXT_SAFE(name),
			      TEXT_HINT(&suggestion, "'uicc-ctt card --list-faults' lists them"));
}
