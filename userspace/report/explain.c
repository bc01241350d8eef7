// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "report/explain.h"

static void put_after(const struct prose *prose, const char *before, const char *text)
{
	if (!text || !*text)
		return;
	fputs(before, prose->out);
	prose->put(prose->out, text);
}

static void field(const struct prose *prose, const char *label, const char *value, const char *note)
{
	if (!value && !note)
		return;
	fprintf(prose->out, "%s%-8s", prose->indent, label);
	put_after(prose, "  ", value);
	put_after(prose, "  ", note);
	fputc('\n', prose->out);
}

static void quantity(const struct prose *prose, const char *before, double value, const char *unit)
{
	fprintf(prose->out, "%s%.9g", before, value);
	put_after(prose, " ", unit);
}

static void measurement(const struct prose *prose, const struct measurement *m)
{
	if (!m->unit)
		return;
	fputs(prose->indent, prose->out);
	quantity(prose, "measured  ", m->value, m->unit);
	if (m->at_least)
		fputs(" or more", prose->out);
	if (isfinite(m->min))
		quantity(prose, ", at least ", m->min, m->unit);
	if (isfinite(m->max))
		quantity(prose, ", at most ", m->max, m->unit);
	quantity(prose, "; resolution ", m->resolution, m->unit);
	put_after(prose, "; ", m->source);
	fputc('\n', prose->out);
}

static void step_heading(const struct prose *prose, const struct result *result,
			 const struct step *step, uint64_t requirements)
{
	fputs(prose->indent, prose->out);
	put_after(prose, "step ", step->name);
	for (int n = 1; n < 64; n++)
		if (requirements & CR(n))
			fprintf(prose->out, ", %s%d", result_requirement_prefix(result), n);
}

static void explain_check(const struct prose *prose, const struct result *result,
			  const struct step *step, const struct check *check)
{
	step_heading(prose, result, step, check->requirements);
	if (check->verdict != result->verdict)
		fprintf(prose->out, " (%s)", verdict_name(check->verdict));
	put_after(prose, ": ", check->subject);
	fputc('\n', prose->out);
	field(prose, "sent", check->sent, NULL);
	field(prose, "expected", check->expected, check->expected_note);
	field(prose, check->sent ? "received" : "observed", check->observed, check->observed_note);
	measurement(prose, &check->measurement);
}

void explain_name(const struct prose *prose, const struct result *result, const char *gap)
{
	prose->put(prose->out, result->id);
	put_after(prose, gap, result->title);
	if (result->protocol >= 0)
		fprintf(prose->out, "%s(T=%d)", gap, result->protocol);
	if (result_device(result)) {
		put_after(prose, " [", result_device(result));
		fputc(']', prose->out);
	}
}

static bool gives_reason(const struct result *result, const struct check *check)
{
	if (check->verdict != result->verdict)
		return false;
	return check->observed || check->observed_note || check->measurement.unit ||
	       (result->reason && check->subject && strstr(result->reason, check->subject));
}

void explain_verdict(const struct prose *prose, const struct result *result)
{
	bool explained = false;

	for (size_t i = 0; i < result->nr_steps; i++) {
		const struct step *step = &result->steps[i];

		for (size_t j = 0; j < step->nr_checks; j++) {
			const struct check *check = &step->checks[j];

			if (check->verdict == VERDICT_PASS)
				continue;
			explain_check(prose, result, step, check);
			explained |= gives_reason(result, check);
		}
	}
	if (!explained && result->reason) {
		put_after(prose, prose->indent, result->reason);
		fputc('\n', prose->out);
	}
}

static void explain_exchange(const struct prose *prose, const struct exchange *exchange)
{
	fprintf(prose->out, "%s  %.3f ms", prose->indent, (double)exchange->time_us / 1e3);
	put_after(prose, "  ", exchange->what);
	fputc('\n', prose->out);
	field(prose, "    sent    ", exchange->sent, NULL);
	field(prose, "    received", exchange->received, exchange->note);
}

void explain_steps(const struct prose *prose, const struct result *result)
{
	for (size_t i = 0; i < result->nr_steps; i++) {
		const struct step *step = &result->steps[i];

		step_heading(prose, result, step, step_requirements(step));
		fprintf(prose->out, ": %s\n", verdict_name(step->verdict));
		for (size_t j = 0; j < step->nr_exchanges; j++)
			explain_exchange(prose, &step->exchanges[j]);
		for (size_t j = 0; j < step->nr_checks; j++)
			measurement(prose, &step->checks[j].measurement);
	}
}

void explain_notes(const struct prose *prose, char *const *notes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		field(prose, "note", notes[i], NULL);
}

static bool has_note(const struct result *result, const char *start)
{
	for (size_t i = 0; i < result->nr_notes; i++)
		if (!strncmp(result->notes[i], start, strlen(start)))
			return true;
	return false;
}

static bool has_source(const struct result *result, const char *start)
{
	for (size_t i = 0; i < result->nr_steps; i++) {
		for (size_t j = 0; j < result->steps[i].nr_checks; j++) {
			const char *source = result->steps[i].checks[j].measurement.source;

			if (source && !strncmp(source, start, strlen(start)))
				return true;
		}
	}
	return false;
}

bool explain_is_simulated(const struct result *result)
{
	return has_note(result, "instrument: simulated") || has_source(result, "simulated");
}

bool explain_is_by_operator(const struct result *result)
{
	return has_note(result, "instrument: operator") || has_note(result, "control: operator") ||
	       has_source(result, "operator");
}
