// SPDX-License-Identifier: GPL-2.0-or-later
/* The first page of the HTML report. */
#include "report/html.h"

static void open_panel(FILE *out, const char *heading)
{
	fprintf(out, "<section class=\"panel\"><h2>%s</h2>", heading);
}

/* The worst first: it never reads better than the totals or the exit status do. */
static void put_outcome(FILE *out, const struct run_info *info, const struct totals *totals)
{
	const size_t *n = totals->verdicts;
	size_t open = n[VERDICT_ERROR] + n[VERDICT_INCONCLUSIVE] + n[VERDICT_NOT_RUN];
	size_t applicable = totals->results - n[VERDICT_NOT_APPLICABLE];
	size_t changes = totals->comparison ? totals->comparison->nr_changes : 0;
	enum verdict tone = VERDICT_PASS;

	if (n[VERDICT_FAIL] || changes)
		tone = VERDICT_FAIL;
	else if (n[VERDICT_ERROR] || totals->missing || info->unrestored)
		tone = VERDICT_ERROR;
	else if (open || !applicable)
		tone = VERDICT_INCONCLUSIVE;

	fprintf(out, "<p class=\"outcome %s\"><strong>", verdict_name(tone));
	if (n[VERDICT_FAIL])
		html_count(out, n[VERDICT_FAIL], "failure");
	else if (!n[VERDICT_PASS])
		fputs("Nothing was judged", out);
	else
		fputs(open ? "No failure, but not complete" : "No failure", out);
	if (changes) {
		fputs("; ", out);
		html_count(out, changes, "change");
		fputs(" from the baseline", out);
	}
	if (info->unrestored)
		fputs("; a card was not restored", out);
	fputs(".</strong> Of ", out);
	html_count(out, applicable, "applicable result");
	fprintf(out, ", %zu passed and %zu failed", n[VERDICT_PASS], n[VERDICT_FAIL]);
	if (open)
		fprintf(out, "; %zu could not be judged", open);
	fputs(".</p>\n", out);
}

static void count_caveat(FILE *out, size_t count, const char *heading, const char *text)
{
	if (!count)
		return;
	fprintf(out, "<p class=\"caveat\"><b>%s</b> in ", heading);
	html_count(out, count, "result");
	fprintf(out, ": %s.</p>\n", text);
}

static bool has_real_source(const struct run_info *info)
{
	for (size_t i = 0; i < info->nr_sources; i++)
		if (!info->sources[i]->simulated)
			return true;
	return false;
}

static void put_caveats(FILE *out, const struct run_info *info, const struct totals *totals)
{
	bool some = has_real_source(info);

	if (info->simulated)
		fprintf(out, "<p class=\"caveat\"><b>%s simulated:</b> %s %s.</p>\n",
			some ? "Some devices were" : "The device was",
			some ? "their verdicts" : "these verdicts and measurements",
			"are not about real hardware");
	if (!info->simulated || some)
		count_caveat(out, totals->simulated, "Simulated measurements",
			     "they come from a model, and are marked");
	count_caveat(out, totals->by_operator, "An operator’s word",
		     "the program did not see these readings or actions itself; they are marked");
	count_caveat(out, totals->missing, "Missing work",
		     "it was asked for, but not done or not finished");
	if (info->unrestored)
		fputs("<p class=\"caveat\"><b>A card was not put back as it went in.</b></p>\n",
		      out);
}

/* What the runs of a merged report agree on, @said, is not repeated for each. */
static const char *unsaid(const char *value, const char *said)
{
	return said ? NULL : value;
}

static const struct run_info nothing_said;

static void device_fields(FILE *out, const struct run_info *info, const struct run_info *said)
{
	html_code_field(out, "ICCID", unsaid(info->iccid, said->iccid), NULL);
	html_field(out, "Label", unsaid(info->label, said->label));
	html_code_field(out, "ATR", unsaid(info->atr, said->atr), NULL);
	html_atr_field(out, "It states", unsaid(info->atr, said->atr));
	html_field(out, "Release", unsaid(info->release, said->release));
	html_code_field(out, "Options", unsaid(info->options, said->options), NULL);
	html_field(out, "Planted fault", info->nr_sources ? NULL : info->fault);
}

static void bench_fields(FILE *out, const struct run_info *info, const struct run_info *said)
{
	html_field(out, "Reader", info->reader);
	html_field(out, "Bench", unsaid(info->bench, said->bench));
	html_field(out, "Host", unsaid(info->host, said->host));
	if (info->plan.shard)
		fprintf(out, "<dt>Share</dt><dd>only shard %u of %u</dd>", info->plan.shard,
			info->plan.shards);
}

static void plan_fields(FILE *out, const struct plan *plan)
{
	if (!plan->nr_procedures)
		return;
	fputs("<dt>Selection</dt><dd>", out);
	for (size_t i = 0; i < plan->nr_ids; i++)
		html_text(out, i ? ", <span>" : "<span>", plan->ids[i], "</span>");
	fputs(plan->nr_ids ? " (" : "the whole suite (", out);
	html_count(out, plan->nr_procedures, "procedure");
	fputs(")</dd>", out);
	html_text(out, "<dt>Protocol</dt><dd>only ", plan->protocol, "</dd>");
	fprintf(out, "<dt>Destructive</dt><dd>%s</dd><dt>Long tests</dt><dd>%s</dd>",
		plan->destructive ? "allowed" : "not allowed",
		plan->long_running ? "allowed" : "not allowed");
}

static void put_device(FILE *out, const struct run_info *info)
{
	open_panel(out, "Device under test");
	fputs("<dl id=\"device\">", out);
	device_fields(out, info, &nothing_said);
	fputs("</dl>", out);
	if (info->nr_sources > 1)
		fputs("<p>What differs is under each run below.</p>", out);
	else if (!info->iccid && !info->atr)
		fputs("<p>It is known only by its reader.</p>", out);
	fputs("</section>\n", out);
}

static void put_bench(FILE *out, const struct run_info *info, const struct totals *totals)
{
	open_panel(out, "Bench and scope");
	fputs("<dl id=\"bench\">", out);
	bench_fields(out, info, &nothing_said);
	plan_fields(out, &info->plan);
	if (totals->wire_us || totals->setup_us) {
		fputs("<dt>Wire time</dt><dd>", out);
		html_wire_time(out, totals->wire_us, totals->setup_us);
		fputs("</dd>", out);
	}
	fputs("</dl></section>\n", out);
}

static void put_source(FILE *out, const struct run_info *info, const struct run_info *said)
{
	fprintf(out, "<section class=\"panel\" id=\"run:%zu\"><h2>Run %zu%s</h2><dl>",
		info->number + 1, info->number + 1, info->simulated ? ", simulated" : "");
	html_field(out, "Device", info->device);
	device_fields(out, info, said);
	bench_fields(out, info, said);
	html_field(out, "Started", info->started);
	html_field(out, "Version", unsaid(info->version, said->version));
	if (info->unrestored)
		fputs("<dt>Card</dt><dd><b>not put back as it went in</b></dd>", out);
	fputs("</dl>", out);
	if (info->device)
		html_notes(out, info->notes, info->nr_notes);
	fputs("</section>\n", out);
}

static void put_change(FILE *out, const struct change *change)
{
	html_text(out, "<li><code>", change->id, "</code> ");
	html_text(out, "<span>", change->title, "</span> ");
	if (change->protocol >= 0)
		fprintf(out, "<b class=\"tag\">T=%d</b> ", change->protocol);
	html_text(out, "<b class=\"tag device\">", change->device, "</b> ");
	html_text(out, "<span class=\"reason\">", change->what, "</span>");
	fputs("</li>\n", out);
}

static void put_comparison(FILE *out, const struct comparison *comparison)
{
	open_panel(out, "Changes from the baseline");
	fputs("<p id=\"baseline\"><b>", out);
	html_count(out, comparison->nr_changes, "change");
	html_text(out, "</b> from <span>", comparison->file, "</span>, which has ");
	fprintf(out, "%zu of these results, with ", comparison->shared);
	html_count(out, comparison->known, "known failure");
	fputs(".</p><ol id=\"changes\">", out);
	for (size_t i = 0; i < comparison->nr_changes; i++)
		put_change(out, &comparison->changes[i]);
	fputs("</ol></section>\n", out);
}

/* The totals are also the filter. */
static void put_totals(FILE *out, const struct totals *totals)
{
	fputs("<div class=\"totals\" role=\"group\" aria-label=\"Verdicts to show\">", out);
	for (const struct html_group *g = html_groups; g < html_groups + VERDICT_COUNT; g++) {
		size_t count = totals->verdicts[g->verdict];

		fprintf(out, "<label class=\"%s\"><strong>%zu</strong> ",
			count ? verdict_name(g->verdict) : "none", count);
		if (count)
			fputs("<input type=\"checkbox\" checked=\"\" autocomplete=\"off\"/>", out);
		html_verdict(out, g->verdict);
		fputs("</label>\n", out);
	}
	fputs("</div><p class=\"caveat filtered\"><b>This view is filtered.</b> It hides:", out);
	for (const struct html_group *g = html_groups; g < html_groups + VERDICT_COUNT; g++)
		fprintf(out, " <span class=\"%s\">%zu %s.</span>", verdict_name(g->verdict),
			totals->verdicts[g->verdict], verdict_name(g->verdict));
	fputs("</p>\n<div class=\"tools\"><p><span class=\"hint\">", out);
	fputs("Untick a verdict to hide it.</span> Each procedure opens to its steps.</p>", out);
	fputs("<button hidden=\"\" data-open=\"true\">Open all</button>", out);
	fputs("<button hidden=\"\" data-open=\"false\">Close all</button></div>\n", out);
	fputs("<p class=\"on-paper\">A procedure marked ▸ is printed without its steps. ", out);
	fputs("The HTML file has them all.</p>\n", out);
}

void html_summary(FILE *out, const struct run_info *info, const struct totals *totals)
{
	put_outcome(out, info, totals);
	put_caveats(out, info, totals);
	fputs("<div class=\"panels\">", out);
	put_device(out, info);
	put_bench(out, info, totals);
	fputs("</div><div class=\"panels\">", out);
	for (size_t i = 0; i < info->nr_sources; i++)
		put_source(out, info->sources[i], info);
	fputs("</div>\n", out);
	if (info->nr_notes) {
		open_panel(out, "Notes");
		html_notes(out, info->notes, info->nr_notes);
		fputs("</section>\n", out);
	}
	if (totals->comparison)
		put_comparison(out, totals->comparison);
	fputs("<section class=\"panel\" id=\"totals\"><h2>Totals</h2><div>", out);
	put_totals(out, totals);
}
