// SPDX-License-Identifier: GPL-2.0-or-later
/* One procedure in the HTML report. */
#include <math.h>
#include <string.h>

#include "report/escape.h"
#include "report/explain.h"
#include "report/html.h"

/* How many checks that did not pass a closed procedure shows. */
#define MAX_FINDINGS 3

static void put_requirements(FILE *out, const struct result *result, uint64_t requirements)
{
	for (int n = 1; n < 64; n++)
		if (requirements & CR(n))
			fprintf(out, " <b class=\"tag\">%s%d</b>",
				result_requirement_prefix(result), n);
}

/* A suite has thousands of these, so each is only the end of its paragraph. */
static void put_briefly(FILE *out, const struct check *check)
{
	const char *before_observed = check->expected ? ", got <code>" : " — <code>";

	html_text(out, " — expected <code>", check->expected, "</code>");
	html_text(out, before_observed, check->observed, "</code>");
	html_text(out, " <i>", check->observed_note, "</i>");
	fputs("</p>", out);
}

static void put_in_full(FILE *out, const struct check *check)
{
	fputs("</p><dl>", out);
	html_code_field(out, "sent", check->sent, NULL);
	if (check->measurement.unit) {
		html_measurement_fields(out, &check->measurement);
		fputs("</dl>", out);
		html_plot(out, &check->measurement, check->verdict);
		return;
	}
	html_code_field(out, "expected", check->expected, check->expected_note);
	html_code_field(out, check->sent ? "received" : "observed", check->observed,
			check->observed_note);
	fputs("</dl>", out);
}

/* @step is given for a check that is shown away from its step. */
static void put_check(FILE *out, const struct result *result, const struct step *step,
		      const struct check *check)
{
	fprintf(out, "<li class=\"check %s%s\"><p>", verdict_name(check->verdict),
		check->measurement.unit ? " measured" : "");
	html_verdict(out, check->verdict);
	if (step)
		html_text(out, "<b>Step ", step->name, ":</b> ");
	html_text(out, "<span>", check->subject, "</span>");
	put_requirements(out, result, check->requirements);
	if (check->verdict == VERDICT_PASS && !check->measurement.unit)
		put_briefly(out, check);
	else
		put_in_full(out, check);
	fputs("</li>\n", out);
}

static void put_step(FILE *out, const struct result *result, const struct step *step)
{
	fputs("<div class=\"step\"><h3>", out);
	html_text(out, "<span>Step ", step->name, "</span> ");
	if (step->nr_checks)
		html_verdict(out, step->verdict);
	fputs("</h3>\n", out);
	if (step->nr_exchanges) {
		fputs("<div class=\"log\" role=\"list\">", out);
		for (size_t i = 0; i < step->nr_exchanges; i++)
			html_exchange(out, &step->exchanges[i]);
		fputs("</div>", out);
	}
	if (step->nr_checks) {
		fputs("<ol class=\"checks\">", out);
		for (size_t i = 0; i < step->nr_checks; i++)
			put_check(out, result, NULL, &step->checks[i]);
		fputs("</ol>", out);
	}
	fputs("</div>\n", out);
}

static void put_caveat(FILE *out, bool applies, const char *text)
{
	if (applies)
		fprintf(out, " <b class=\"tag caution\">%s</b>", text);
}

static void put_tags(FILE *out, const struct result *result)
{
	if (result->protocol >= 0)
		fprintf(out, " <b class=\"tag\">T=%d</b>", result->protocol);
	if (result->source)
		fprintf(out, " <b class=\"tag\">run %zu</b>", result->source->number + 1);
	html_text(out, " <b class=\"tag device\">", result_device(result), "</b>");
	if (result->source && result->source->simulated)
		put_caveat(out, true, "simulated");
	else
		put_caveat(out, explain_is_simulated(result), "simulated measurement");
	put_caveat(out, explain_is_by_operator(result), "from an operator");
	put_caveat(out, result->missing, "missing work");
	put_caveat(out, result->known, "known failure");
	html_text(out, " <span class=\"reason change\">Changed: <span>", result->change,
		  "</span></span>");
}

static void put_heading(FILE *out, const struct result *result)
{
	fputs("<summary>", out);
	html_verdict(out, result->verdict);
	html_text(out, "<code>", result->id, "</code> ");
	fputs("<span class=\"name\">", out);
	html_text(out, "<span>", result->title, "</span>");
	put_tags(out, result);
	if (!result->change || !result->reason || !strstr(result->change, result->reason))
		html_text(out, " <span class=\"reason\">", result->reason, "</span>");
	fputs("</span></summary>\n", out);
}

static void put_facts(FILE *out, const struct result *result)
{
	fputs("<p class=\"facts\">", out);
	html_text(out, "Follows <span>", result->edition, "</span>. ");
	if (!result->nr_steps)
		fputs("No step was run. ", out);
	if (result->wire_us || result->setup_us) {
		fputs("Wire time: ", out);
		html_wire_time(out, result->wire_us, result->setup_us);
		fputc('.', out);
	}
	fputs("</p>\n", out);
}

static bool is_finding(const struct check *check)
{
	return check->verdict != VERDICT_PASS && check->verdict != VERDICT_NOT_APPLICABLE;
}

/* Adds to @count the findings that have the result's own verdict, or else the others. */
static void put_findings_of(FILE *out, const struct result *result, bool own, size_t *count)
{
	for (size_t i = 0; i < result->nr_steps; i++) {
		const struct step *step = &result->steps[i];

		for (size_t j = 0; j < step->nr_checks; j++) {
			const struct check *check = &step->checks[j];
			bool decides = check->verdict == result->verdict;

			if (!is_finding(check) || decides != own)
				continue;
			if (!*count)
				fputs("<div class=\"findings\"><ol>", out);
			if (++*count <= MAX_FINDINGS)
				put_check(out, result, step, check);
		}
	}
}

static void put_findings(FILE *out, const struct result *result)
{
	size_t count = 0;

	put_findings_of(out, result, true, &count);
	put_findings_of(out, result, false, &count);
	if (!count)
		return;
	fputs("</ol>", out);
	if (count > MAX_FINDINGS)
		fprintf(out, "<p>These are %d of %zu checks that did not pass; %s.</p>",
			MAX_FINDINGS, count, "the steps have all");
	fputs("</div>\n", out);
}

/* Measurements that cite no requirement only confirm the bench's conditions. */
static void put_closest(FILE *out, const struct result *result)
{
	const struct check *closest = NULL;
	const struct step *its_step = NULL;
	double least = INFINITY;

	for (size_t i = 0; i < result->nr_steps; i++) {
		for (size_t j = 0; j < result->steps[i].nr_checks; j++) {
			const struct check *check = &result->steps[i].checks[j];

			if (!check->measurement.unit || !check->requirements ||
			    html_plot_margin(&check->measurement) >= least)
				continue;
			least = html_plot_margin(&check->measurement);
			closest = check;
			its_step = &result->steps[i];
		}
	}
	if (!closest)
		return;
	fputs("<div class=\"findings\"><p>The measurement closest to a limit:</p><ol>", out);
	put_check(out, result, its_step, closest);
	fputs("</ol></div>\n", out);
}

/* What qualifies or explains the verdict stays outside <details>, so that it always prints. */
void html_result(FILE *out, const struct result *result)
{
	fprintf(out, "<article class=\"%s\" id=\"result:", verdict_name(result->verdict));
	put_markup(out, result->id);
	if (result->protocol >= 0)
		fprintf(out, ":T=%d", result->protocol);
	if (result_device(result))
		fprintf(out, ":%zu", result->source->number + 1);
	if (result->repeat)
		fprintf(out, "~%zu", result->repeat + 1);
	fputs("\"><details>", out);
	put_heading(out, result);
	put_facts(out, result);
	for (size_t i = 0; i < result->nr_steps; i++)
		put_step(out, result, &result->steps[i]);
	fputs("</details>", out);
	if (result->verdict == VERDICT_PASS)
		put_closest(out, result);
	else
		put_findings(out, result);
	html_notes(out, result->notes, result->nr_notes);
	fputs("</article>\n", out);
}
