// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "runner/alloc.h"
#include "runner/procedure.h"

#define ID_ADVICE "ids look like 31.122/6.8.1.1/1, and 'uicc-ctt list' shows them"

static struct procedure_list all;

const char *edition_name(enum edition edition)
{
	static const char *const names[] = {
		[TS_31_122_V3] = "TS 31.122 v3.9.0",
		[TS_31_122_V18] = "TS 31.122 v18.0.0",
		[TS_31_122_WITHDRAWN] = "TS 31.122, a withdrawn procedure",
		[TS_31_120_V1] = "TS 31.120 v1.0.0",
	};

	return names[edition];
}

/* Cards come before terminals, and a specification before its variants. */
static int compare(const struct procedure *a, const struct procedure *b)
{
	size_t spec_a = strcspn(a->id, "/"), spec_b = strcspn(b->id, "/");
	int order = (a->edition == TS_31_120_V1) - (b->edition == TS_31_120_V1);

	if (order)
		return order;
	if (spec_a != spec_b)
		return spec_a < spec_b ? -1 : 1;
	return strverscmp(a->id, b->id);
}

void procedure_register(const struct procedure *procedure)
{
	const struct procedure **place = APPEND(all.items, all.count);

	for (; place > all.items && compare(place[-1], procedure) > 0; place--)
		place[0] = place[-1];
	*place = procedure;
}

const struct procedure_list *procedures_all(void)
{
	return &all;
}

bool procedure_id_matches(const char *id, const char *pattern)
{
	size_t len = strlen(pattern);

	if (len > 1 && pattern[len - 1] == '/')
		len--;
	if (!len || strncasecmp(id, pattern, len) != 0)
		return false;
	/* A dot parts the components of a clause, but not of a specification's number. */
	return !id[len] || id[len] == '/' || (id[len] == '.' && memchr(id, '/', len));
}

static bool holds(const struct procedure_list *list, const struct procedure *procedure)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i] == procedure)
			return true;
	return false;
}

/* Adds the matching procedures of one kind, and tells whether any of either kind match. */
static bool add_matches(struct procedure_list *list, const char *pattern, bool destructive)
{
	bool found = false;

	for (size_t i = 0; i < all.count; i++) {
		const struct procedure *procedure = all.items[i];

		if (!procedure_id_matches(procedure->id, pattern))
			continue;
		found = true;
		if (!!(procedure->flags & DESTRUCTIVE) == destructive && !holds(list, procedure))
			*APPEND(list->items, list->count) = procedure;
	}
	return found;
}

int procedures_select(const char *const *patterns, size_t count, struct procedure_list *list,
		      struct uicc_error *err)
{
	*list = (struct procedure_list){};
	for (size_t i = 0; i < count; i++) {
		if (add_matches(list, patterns[i], false))
			continue;
		free(list->items);
		*list = (struct procedure_list){};
		return uicc_error_set(err, -ENOENT, "no procedure matches '%s'; %s", patterns[i],
				      ID_ADVICE);
	}
	for (size_t i = 0; i < count; i++)
		add_matches(list, patterns[i], true);
	return 0;
}
