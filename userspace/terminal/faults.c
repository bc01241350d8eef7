// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of the built-in terminal's faults. */
#include "terminal/faults.h"

#include <errno.h>
#include <strings.h>

#include "codec/text.h"

enum hook {
	POLICY,
	READER,
	PORT,
	BENCH,
};

static const struct {
	enum bug bug;
	const char *name;
	enum hook hook;
	const char *description;
} bugs[BUG_COUNT] = {
	{},
#define FAULT(id, ...) { BUG_##id, __VA_ARGS__ },
#include "terminal/faults.def"
};

int bug_find(const char *name, enum bug *bug, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = name };

	*bug = BUG_NONE;
	if (!name)
		return 0;
	for (int i = BUG_NONE + 1; i < BUG_COUNT; i++) {
		if (!strcasecmp(bugs[i].name, name)) {
			*bug = bugs[i].bug;
			return 0;
		}
		text_consider(&suggestion, bugs[i].name);
	}
	return uicc_error_set(err, -ENOENT, "no fault of the terminal is named '%s'; %s",
			      TEXT_SAFE(name),
			      TEXT_HINT(&suggestion, "'uicc-ctt card --list-faults' lists them"));
}

bool bug_needs_own_wire(enum bug bug)
{
	return bugs[bug].hook == PORT || bugs[bug].hook == BENCH;
}
