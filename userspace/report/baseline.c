// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "report/baseline.h"
#include "report/difference.h"
#include "report/escape.h"
#include "report/explain.h"
#include "report/json.h"
#include "report/table.h"
#include "runner/alloc.h"
#include "runner/procedure.h"

/* A device of the baseline, and the results that it gave. */
struct earlier {
	const struct run_info *info;
	const struct result **results;
	size_t nr_results;
	struct table places;
	bool paired;
};

/* A device of this run: which of @earlier's results it has @met, and which @ids it ran. */
struct tested {
	char *name;
	struct earlier *earlier;
	bool *met;
	struct table ids;
	struct table repeats;
};

struct baseline {
	struct saved_run run;
	struct earlier *earlier;
	size_t nr_earlier;
	struct tested *tested;
	size_t nr_tested;
	struct table tested_names;
	struct table ids;
	struct table missing_ids;
	struct comparison comparison;
};

static void index_results(struct baseline *baseline)
{
	struct table devices = {}, repeats = {};

	for (size_t i = 0; i < baseline->run.nr_results; i++) {
		const struct result *result = &baseline->run.results[i];
		struct earlier *earlier;
		size_t number, repeat;

		if (result->missing)
			continue;
		number = table_add(&devices, baseline->nr_earlier + 1, "%s",
				   result_device(result) ?: "");
		if (number > baseline->nr_earlier)
			APPEND(baseline->earlier, baseline->nr_earlier)->info =
				result->source ?: &baseline->run.info;
		earlier = &baseline->earlier[number - 1];
		*APPEND(earlier->results, earlier->nr_results) = result;
		repeat = table_count(&repeats, "%zu %d %s", number, result->protocol, result->id);
		table_add(&earlier->places, earlier->nr_results, "%zu %d %s", repeat,
			  result->protocol, result->id);
	}
	table_clear(&devices);
	table_clear(&repeats);
}

int baseline_open(struct baseline **opened, const char *path, struct uicc_error *err)
{
	struct baseline *baseline = xzalloc(sizeof(*baseline));
	int ret = saved_run_load(&baseline->run, path, err);

	if (ret) {
		free(baseline);
		return uicc_error_set(err, ret, "the baseline: %s", err->text);
	}
	index_results(baseline);
	baseline->comparison.file = text_source_name(path);
	*opened = baseline;
	return 0;
}

/* Test cards may share an ICCID, so the reader counts for more. 0 if neither is the same. */
static int likeness(const struct run_info *a, const struct run_info *b)
{
	int score = 8 * same_text(a->reader, b->reader) +
		    4 * (a->iccid && same_text(a->iccid, b->iccid));

	return score ? score + 2 * same_text(a->host, b->host) + same_text(a->device, b->device) :
		       0;
}

static struct earlier *only_one_with(struct baseline *baseline, const char *iccid)
{
	struct earlier *found = NULL;

	for (size_t i = 0; iccid && i < baseline->nr_earlier; i++) {
		if (!same_text(baseline->earlier[i].info->iccid, iccid))
			continue;
		if (found)
			return NULL;
		found = &baseline->earlier[i];
	}
	return found;
}

static struct earlier *find_earlier(struct baseline *baseline, const struct run_info *info)
{
	struct earlier *best = only_one_with(baseline, info->iccid);
	int best_score = 0;

	if (baseline->nr_earlier == 1)
		return baseline->earlier;
	if (best)
		return best;
	for (size_t i = 0; i < baseline->nr_earlier; i++) {
		int score = likeness(baseline->earlier[i].info, info);

		if (score > best_score) {
			best = &baseline->earlier[i];
			best_score = score;
		}
	}
	return best;
}

static struct tested *find_tested(struct baseline *baseline, const struct run_info *info)
{
	size_t number = table_add(&baseline->tested_names, baseline->nr_tested + 1, "%s",
				  info->device ?: "");
	struct tested *tested;

	if (number <= baseline->nr_tested)
		return &baseline->tested[number - 1];
	tested = APPEND(baseline->tested, baseline->nr_tested);
	tested->name = xstrdup(info->device);
	tested->earlier = find_earlier(baseline, info);
	if (tested->earlier) {
		tested->earlier->paired = true;
		tested->met = xzalloc(tested->earlier->nr_results * sizeof(*tested->met));
	}
	return tested;
}

static const struct result *meet(struct tested *tested, const struct result *result)
{
	size_t repeat = table_count(&tested->repeats, "%d %s", result->protocol, result->id);
	size_t place;

	if (!tested->earlier)
		return NULL;
	place = table_get(&tested->earlier->places, "%zu %d %s", repeat, result->protocol,
			  result->id);
	if (!place)
		return NULL;
	tested->met[place - 1] = true;
	return tested->earlier->results[place - 1];
}

static void add_change(struct comparison *comparison, const char *device, const struct result *was,
		       const struct result *now, char *what)
{
	const struct result *result = now ?: was;

	*APPEND(comparison->changes, comparison->nr_changes) = (struct change){
		.id = xstrdup(result->id),
		.title = xstrdup(result->title),
		.protocol = result->protocol,
		.device = xstrdup(device),
		.was = was ? (int)was->verdict : -1,
		.now = now ? (int)now->verdict : -1,
		.what = what,
	};
	if (now)
		comparison->changed[now->verdict]++;
}

static bool other_protocol(const struct plan *plan, const struct result *result)
{
	return plan->protocol && result->protocol >= 0 &&
	       strcmp(plan->protocol, result->protocol ? "T=1" : "T=0") != 0;
}

void baseline_compare(struct baseline *baseline, const struct run_info *info, struct result *result)
{
	struct comparison *comparison = &baseline->comparison;
	const struct result *was;
	struct tested *tested;

	table_count(&baseline->ids, "%s", result->id);
	if (result->missing) {
		table_count(&baseline->missing_ids, "%s", result->id);
		return;
	}
	if (other_protocol(&info->plan, result) && result->verdict == VERDICT_NOT_APPLICABLE)
		return;

	tested = find_tested(baseline, result->source ?: info);
	table_count(&tested->ids, "%s", result->id);
	was = meet(tested, result);
	result->change = was ? result_difference(was, result) :
			       xasprintf("new: %s", verdict_name(result->verdict));
	result->known = !result->change && result->verdict == VERDICT_FAIL;
	comparison->shared += !!was;
	comparison->known += result->known;
	if (result->change)
		add_change(comparison, tested->name, was, result, result->change);
}

/* Whether the run asked for @id, but no longer has it. That is for the first shard to say. */
static bool is_withdrawn(const struct baseline *baseline, const struct plan *plan, const char *id)
{
	if (plan->shard > 1 || table_get(&baseline->ids, "%s", id))
		return false;
	for (size_t i = 0; i < plan->nr_ids; i++)
		if (procedure_id_matches(id, plan->ids[i]))
			return true;
	return !plan->nr_ids;
}

static void add_vanished(struct baseline *baseline, const struct plan *plan,
			 const struct tested *tested)
{
	for (size_t i = 0; i < tested->earlier->nr_results; i++) {
		const struct result *was = tested->earlier->results[i];

		if ((tested->met && tested->met[i]) || other_protocol(plan, was) ||
		    table_get(&baseline->missing_ids, "%s", was->id))
			continue;
		if (table_get(&tested->ids, "%s", was->id) || is_withdrawn(baseline, plan, was->id))
			add_change(&baseline->comparison, tested->name, was, NULL,
				   xasprintf("vanished: was %s", verdict_name(was->verdict)));
	}
}

const struct comparison *baseline_conclude(struct baseline *baseline, const struct run_info *info)
{
	for (size_t i = 0; i < info->plan.nr_procedures; i++)
		table_count(&baseline->ids, "%s", info->plan.procedures[i].id);
	for (size_t i = 0; i < baseline->nr_tested; i++)
		if (baseline->tested[i].earlier)
			add_vanished(baseline, &info->plan, &baseline->tested[i]);

	/* A single run is about one device, but a merged one must have them all. */
	for (size_t i = 0; info->nr_sources && i < baseline->nr_earlier; i++) {
		struct earlier *earlier = &baseline->earlier[i];
		const struct tested gone = { earlier->info->device, earlier, .ids = baseline->ids };

		if (!earlier->paired)
			add_vanished(baseline, &info->plan, &gone);
	}
	return &baseline->comparison;
}

void baseline_close(struct baseline *baseline)
{
	if (!baseline)
		return;
	for (size_t i = 0; i < baseline->comparison.nr_changes; i++) {
		struct change *change = &baseline->comparison.changes[i];

		free(change->id);
		free(change->title);
		free(change->device);
		free(change->what);
	}
	for (size_t i = 0; i < baseline->nr_tested; i++) {
		free(baseline->tested[i].name);
		free(baseline->tested[i].met);
		table_clear(&baseline->tested[i].ids);
		table_clear(&baseline->tested[i].repeats);
	}
	for (size_t i = 0; i < baseline->nr_earlier; i++) {
		free(baseline->earlier[i].results);
		table_clear(&baseline->earlier[i].places);
	}
	free(baseline->comparison.changes);
	free(baseline->tested);
	free(baseline->earlier);
	table_clear(&baseline->tested_names);
	table_clear(&baseline->ids);
	table_clear(&baseline->missing_ids);
	saved_run_clear(&baseline->run);
	free(baseline);
}

void comparison_print(FILE *out, const struct comparison *comparison)
{
	const struct prose prose = { out, "", put_text };

	fputc('\n', out);
	for (size_t i = 0; i < comparison->nr_changes; i++) {
		const struct change *change = &comparison->changes[i];

		fputs("CHANGED  ", out);
		explain_name(&prose, &CHANGE_AS_RESULT(change), "  ");
		fputs("\n      ", out);
		put_text(out, change->what);
		fputc('\n', out);
	}
	fputs("Against ", out);
	put_text(out, comparison->file);
	fprintf(out, ": %zu change%s, %zu known failure%s.%s\n", comparison->nr_changes,
		comparison->nr_changes == 1 ? "" : "s", comparison->known,
		comparison->known == 1 ? "" : "s",
		comparison->shared ? "" : " It has none of this run's results.");
}
