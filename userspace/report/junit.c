// SPDX-License-Identifier: GPL-2.0-or-later
/* JUnit XML, as GitLab, Jenkins and their like read it. */
#include <stdlib.h>

#include "report/baseline.h"
#include "report/escape.h"
#include "report/explain.h"
#include "report/format.h"

static void put_property(FILE *out, const char *name, const char *value)
{
	if (!value)
		return;
	fprintf(out, "      <property name=\"%s\" value=\"", name);
	put_markup(out, value);
	fputs("\"/>\n", out);
}

static size_t count_vanished(const struct comparison *comparison)
{
	size_t count = comparison->nr_changes;

	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		count -= comparison->changed[verdict];
	return count;
}

/* With a baseline, what fails is a change, as for the exit status. */
static void counts(FILE *out, const struct run_info *info, const struct totals *totals)
{
	const struct comparison *comparison = totals->comparison;
	size_t tests = totals->results + info->unrestored, passes = totals->verdicts[VERDICT_PASS];
	size_t errors = totals->verdicts[VERDICT_ERROR] + totals->undone + info->unrestored;
	size_t failures = totals->verdicts[VERDICT_FAIL];

	if (comparison) {
		tests += count_vanished(comparison);
		passes -= comparison->changed[VERDICT_PASS];
		failures += comparison->nr_changes - comparison->known -
			    comparison->changed[VERDICT_FAIL] - comparison->changed[VERDICT_ERROR];
	}
	fprintf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\"",
		tests, failures, errors, tests - passes - failures - errors,
		(double)(totals->wire_us + totals->setup_us) / 1e6);
}

static void put_properties(FILE *out, const struct run_info *info, const struct totals *totals)
{
	fputs("    <properties>\n", out);
	put_property(out, "version", info->version);
	put_property(out, "host", info->host);
	put_property(out, "reader", info->reader);
	put_property(out, "bench", info->bench);
	put_property(out, "simulated", info->simulated ? "true" : "false");
	put_property(out, "fault", info->fault);
	put_property(out, "atr", info->atr);
	put_property(out, "iccid", info->iccid);
	put_property(out, "label", info->label);
	put_property(out, "release", info->release);
	put_property(out, "options", info->options);
	if (info->plan.shard)
		fprintf(out, "      <property name=\"shard\" value=\"%u/%u\"/>\n", info->plan.shard,
			info->plan.shards);
	put_property(out, "baseline", totals->comparison ? totals->comparison->file : NULL);
	for (size_t i = 0; i < info->nr_notes; i++)
		put_property(out, "note", info->notes[i]);
	fputs("    </properties>\n", out);
}

/* Viewers take a dot in a class name for a package's, so 31.122 becomes 31_122. */
static void class_name(FILE *out, const char *id)
{
	char spec[32];
	size_t len;

	for (len = 0; len < sizeof(spec) - 1 && id[len] && id[len] != '/'; len++)
		spec[len] = id[len] == '.' ? '_' : id[len];
	spec[len] = '\0';
	put_markup(out, spec);
}

static void open_case(const struct prose *prose, const struct result *result)
{
	FILE *out = prose->out;

	fputs("    <testcase classname=\"", out);
	class_name(out, result->id);
	fputs("\" name=\"", out);
	explain_name(prose, result, " ");
	fprintf(out, "\" time=\"%.3f\">\n", (double)(result->wire_us + result->setup_us) / 1e6);
}

static void problem(const struct prose *prose, const struct result *result, const char *element,
		    const char *type, const char *message)
{
	fprintf(prose->out, "      <%s type=\"%s\" message=\"", element, type);
	put_markup(prose->out, message ?: "");
	fputs("\">", prose->out);
	explain_verdict(prose, result);
	fprintf(prose->out, "</%s>\n", element);
}

static void outcome(const struct prose *prose, const struct result *result)
{
	if (result->verdict == VERDICT_ERROR) {
		problem(prose, result, "error", "error", result->reason);
	} else if (result->missing && result->verdict != VERDICT_FAIL) {
		problem(prose, result, "error", "missing", result->reason);
	} else if (result->change) {
		problem(prose, result, "failure", "change", result->change);
	} else if (result->verdict == VERDICT_FAIL && !result->known) {
		problem(prose, result, "failure", "fail", result->reason);
	} else if (result->verdict != VERDICT_PASS) {
		fprintf(prose->out,
			"      <skipped message=\"%s%s: ", verdict_name(result->verdict),
			result->known ? ", as in the baseline" : "");
		put_markup(prose->out, result->reason ?: "");
		fputs("\"/>\n", prose->out);
	}
}

static void remarks(const struct prose *prose, const struct result *result)
{
	if (!result->nr_notes && !result->source)
		return;
	fputs("      <system-out>", prose->out);
	if (result->source) {
		char *source = run_info_describe(result->source);

		fputs("from      ", prose->out);
		put_markup(prose->out, source);
		fputc('\n', prose->out);
		free(source);
	}
	explain_notes(prose, result->notes, result->nr_notes);
	fputs("</system-out>\n", prose->out);
}

static void junit_result(FILE *out, const struct result *result, size_t index)
{
	const struct prose prose = { out, "", put_markup };

	open_case(&prose, result);
	outcome(&prose, result);
	remarks(&prose, result);
	fputs("    </testcase>\n", out);
}

static void vanished_case(FILE *out, const struct change *change)
{
	const struct prose prose = { out, "", put_markup };
	const struct result result = CHANGE_AS_RESULT(change);

	open_case(&prose, &result);
	problem(&prose, &result, "failure", "change", change->what);
	fputs("    </testcase>\n", out);
}

/* The run's notes say which card, and what is left on it. */
static void unrestored_case(FILE *out, const struct run_info *info)
{
	const struct prose prose = { out, "", put_markup };

	fputs("    <testcase classname=\"uicc-ctt\" name=\"Restoring the card\" time=\"0.000\">\n",
	      out);
	fputs("      <error type=\"unrestored\" message=\"a card is not as it went in\">", out);
	explain_notes(&prose, info->notes, info->nr_notes);
	fputs("</error>\n    </testcase>\n", out);
}

static void junit_head(FILE *out, const struct run_info *info, const struct totals *totals)
{
	const struct comparison *comparison = totals->comparison;

	fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"uicc-ctt\"", out);
	counts(out, info, totals);
	fprintf(out, ">\n  <testsuite name=\"uicc-ctt%s\"", info->simulated ? " (simulated)" : "");
	counts(out, info, totals);
	if (info->started) {
		fputs(" timestamp=\"", out);
		put_markup(out, info->started);
		fputc('"', out);
	}
	fputs(">\n", out);
	put_properties(out, info, totals);
	if (info->unrestored)
		unrestored_case(out, info);
	for (size_t i = 0; comparison && i < comparison->nr_changes; i++)
		if (comparison->changes[i].now < 0)
			vanished_case(out, &comparison->changes[i]);
}

const struct report_format report_junit = {
	.head = junit_head,
	.result = junit_result,
	.tail = "  </testsuite>\n</testsuites>\n",
};
