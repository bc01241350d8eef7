// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "report/difference.h"
#include "report/escape.h"
#include "runner/alloc.h"

/* A walk through a result's failed checks. */
struct walk {
	const struct result *result;
	size_t step;
	size_t next;
	const struct check *check;
};

bool same_text(const char *a, const char *b)
{
	char *shown_a, *shown_b;
	bool same;

	if (!a || !b)
		return a == b;
	if (!strcmp(a, b))
		return true;
	shown_a = escape_text(a);
	shown_b = escape_text(b);
	same = !strcmp(shown_a, shown_b);
	free(shown_a);
	free(shown_b);
	return same;
}

static void advance(struct walk *walk)
{
	for (; walk->step < walk->result->nr_steps; walk->step++, walk->next = 0) {
		const struct step *step = &walk->result->steps[walk->step];

		while (walk->next < step->nr_checks) {
			walk->check = &step->checks[walk->next++];
			if (walk->check->verdict == VERDICT_FAIL)
				return;
		}
	}
	walk->check = NULL;
}

static const char *step_name(const struct walk *walk)
{
	return walk->result->steps[walk->step].name;
}

static const char *observation(const struct check *check)
{
	return check->observed ?: check->observed_note;
}

static bool alike(const struct walk *was, const struct walk *now)
{
	const struct check *a = was->check, *b = now->check;

	if (!a || !b || !same_text(step_name(was), step_name(now)))
		return false;
	if (a->requirements != b->requirements || !same_text(a->subject, b->subject))
		return false;
	if (a->measurement.unit && b->measurement.unit)
		return (a->measurement.value < a->measurement.min) ==
		       (b->measurement.value < b->measurement.min);
	return same_text(observation(a), observation(b));
}

static char *describe(const struct walk *walk)
{
	char *text;

	if (!walk->check)
		return xstrdup("nothing more");
	text = xasprintf("step %s", step_name(walk));
	if (walk->check->subject)
		list_append(&text, ", ", walk->check->subject);
	if (observation(walk->check))
		list_append(&text, ": ", observation(walk->check));
	return text;
}

static char *other_failure(char *was, char *now)
{
	char *text = xasprintf("fails otherwise: was [%s], now [%s]", was ?: "", now ?: "");

	free(was);
	free(now);
	return text;
}

static char *failure_difference(const struct result *was, const struct result *now)
{
	struct walk before = { was }, after = { now };
	size_t common = 0;

	for (;; common++) {
		advance(&before);
		advance(&after);
		if (!alike(&before, &after))
			break;
	}
	if (before.check || after.check)
		return other_failure(describe(&before), describe(&after));
	if (!common && !same_text(was->reason, now->reason))
		return other_failure(xstrdup(was->reason), xstrdup(now->reason));
	return NULL;
}

char *result_difference(const struct result *was, const struct result *now)
{
	char *text;

	if (was->verdict == now->verdict)
		return now->verdict == VERDICT_FAIL ? failure_difference(was, now) : NULL;
	text = xasprintf("was %s, now %s", verdict_name(was->verdict), verdict_name(now->verdict));
	if (now->reason)
		list_append(&text, ": ", now->reason);
	return text;
}
