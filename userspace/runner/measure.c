// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/measure.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runner/alloc.h"

static void power_down(struct test *t)
{
	if (t->session)
		uicc_session_deactivate(t->session);
}

/* Returns whether the instrument did as it was asked. */
static bool obeyed(struct test *t, int ret, const struct uicc_error *err)
{
	if (!ret)
		return true;
	power_down(t);
	if (ret == -EINTR)
		give_up(t, VERDICT_INCONCLUSIVE, "interrupted by a signal");
	else
		give_up(t, ret == -ERANGE ? VERDICT_INCONCLUSIVE : VERDICT_ERROR, "%s", err->text);
	return false;
}

static const char *credit(struct test *t, enum quantity quantity)
{
	const char *source = rack_find(t->rack, quantity)->source;

	note(t, "instrument: %s", source);
	return source;
}

bool has_quantity(const struct test *t, enum quantity quantity)
{
	return rack_find(t->rack, quantity);
}

void set_quantity(struct test *t, enum quantity quantity, double value)
{
	char text[QUANTITY_TEXT_SIZE];
	struct uicc_error err;

	if (test_settle(t) && obeyed(t, rack_set(t->rack, quantity, value, &err), &err))
		test_log(t, quantity_info(quantity)->what, quantity_format(quantity, value, text),
			 NULL, credit(t, quantity));
}

void reset_quantities(struct test *t)
{
	struct uicc_error err;

	if (!test_settle(t))
		return;
	power_down(t);
	obeyed(t, rack_reset(t->rack, &err), &err);
}

void watch_quantity(struct test *t, enum quantity quantity)
{
	struct uicc_error err;

	if (test_settle(t))
		obeyed(t, rack_start(t->rack, quantity, &err), &err);
}

bool read_quantity(struct test *t, enum quantity quantity, struct reading *reading)
{
	char text[QUANTITY_TEXT_SIZE];
	struct uicc_error err;

	*reading = (struct reading){};
	if (!test_settle(t) || !obeyed(t, rack_read(t->rack, quantity, reading, &err), &err))
		return false;
	test_log(t, quantity_info(quantity)->what, NULL, reading_format(quantity, reading, text),
		 credit(t, quantity));
	return true;
}

static void describe_limits(enum quantity quantity, double min, double max, char *out, size_t size)
{
	char text[QUANTITY_TEXT_SIZE];

	if (!quantity_info(quantity)->unit)
		snprintf(out, size, "%s", quantity_format(quantity, min, text));
	else if (isinf(min))
		snprintf(out, size, "at most %s", quantity_format(quantity, max, text));
	else if (isinf(max))
		snprintf(out, size, "at least %s", quantity_format(quantity, min, text));
	else
		snprintf(out, size, "%g to %s", min, quantity_format(quantity, max, text));
}

/* Every card draws some, so the meter is reversed or not in the circuit. */
static bool is_no_current(enum quantity quantity, const struct reading *reading)
{
	return (quantity == Q_ICC_AVERAGE || quantity == Q_ICC_PEAK) && reading->value <= 0;
}

/* @miss is the verdict for a value that is surely outside the limits. */
static bool judge(struct test *t, enum quantity quantity, double min, double max,
		  uint64_t requirements, enum verdict miss)
{
	const struct quantity_info *info = quantity_info(quantity);
	char expected[2 * QUANTITY_TEXT_SIZE], observed[2 * QUANTITY_TEXT_SIZE];
	char text[QUANTITY_TEXT_SIZE];
	struct measurement m;
	struct reading reading;
	enum verdict verdict;

	if (!read_quantity(t, quantity, &reading))
		return false;
	m = (struct measurement){
		info->unit,	reading.value,	 min, max, info->unit ? reading.resolution : 0,
		reading.source, reading.at_least
	};
	verdict = measurement_verdict(&m);
	if (verdict == VERDICT_PASS && is_no_current(quantity, &reading)) {
		undecided(t, requirements, "%s: %s; is the meter reversed, or not connected?",
			  info->what, reading_format(quantity, &reading, text));
		return false;
	}
	describe_limits(quantity, min, max, expected, sizeof(expected));
	snprintf(observed, sizeof(observed), "%s%s", reading_format(quantity, &reading, text),
		 reading.at_least ? " or more" : "");
	return test_record(t, &(struct finding){
				      verdict == VERDICT_FAIL ? miss : verdict, requirements,
				      info->what, expected, .observed = observed,
				      .observed_note = info->unit ? NULL : reading.source,
				      .measurement = info->unit ? &m : NULL });
}

bool expect_quantity(struct test *t, enum quantity quantity, double min, double max,
		     uint64_t requirements)
{
	return judge(t, quantity, min, max, requirements, VERDICT_FAIL);
}

bool require_quantity(struct test *t, enum quantity quantity, double min, double max)
{
	if (judge(t, quantity, min, max, NO_CR, VERDICT_INCONCLUSIVE))
		return true;
	stop(t);
	return false;
}

void need_quantities(struct test *t, const enum quantity *quantities)
{
	char *missing = xstrdup("");
	bool simulated = false;

	for (const enum quantity *q = quantities; q && *q; q++) {
		const struct instrument *instrument = rack_find(t->rack, *q);

		simulated |= rack_only_simulates(t->rack, *q);
		if (!instrument)
			list_append(&missing, ", ", quantity_info(*q)->name);
		else if (instrument->fault.text[0])
			give_up(t, VERDICT_ERROR, "%s: %s", instrument->source,
				instrument->fault.text);
	}
	if (*missing)
		give_up(t, VERDICT_NOT_RUN, "needs an instrument for %s; %s", missing,
			simulated ? "a simulated one cannot judge a real device" :
				    "see --instrument");
	free(missing);
}

void test_check_rack(struct test *t)
{
	need_quantities(t, t->procedure->quantities);
}

bool test_release_rack(struct test *t, struct uicc_error *err)
{
	if (rack_has_settings(t->rack))
		power_down(t);
	if (!rack_reset(t->rack, err))
		return true;

	uicc_error_set(err, 0, "the bench could not be put back to its defaults: %s", err->text);
	t->stopped = false;
	give_up(t, VERDICT_ERROR, "%s", err->text);
	return !rack_has_settings(t->rack);
}
