// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "report/merge-rank.h"
#include "report/merge-sources.h"
#include "report/merge.h"
#include "report/output.h"
#include "runner/alloc.h"

/* The id of a result that stands for a file whose procedures are not known. */
#define LOST_FILE_ID "merge"
#define NO_DEVICE SIZE_MAX

/*
 * A result, with all that decides its place. If @assumed, it stands for missing work, and only
 * --protocol says that the procedure has a result under its protocol.
 */
struct entry {
	struct result result;
	bool assumed;
	size_t device;
	bool last;
	size_t position;
	size_t arrival;
};

struct lost_file {
	const char *name;
	char *cause;
};

/*
 * @slots finds the entry that a result repeats. @listed has the ids of each device's entries,
 * and @covered those that a run has done, by the protocol that it was confined to, or -1.
 */
struct merger {
	struct saved_run *merged;
	struct merge_sources sources;
	struct entry *entries;
	size_t nr_entries;
	struct table slots;
	struct table listed;
	struct table covered;
	struct lost_file *lost;
	size_t nr_lost;
};

static void note_cover(struct merger *merger, size_t device, const struct result *result)
{
	enum merge_rank rank = merge_rank_of(result);

	if (result->missing || (rank < RANK_MISSING && rank != RANK_LEFT_OUT))
		return;
	for (int scope = -1; scope <= 1; scope++)
		if (result->protocol < 0 || scope == merge_scope_of(result->source))
			table_count(&merger->covered, "%zu %d %s", device, scope, result->id);
}

/* Takes what @result owns. A file may have several for one thing; @repeat counts them. */
static void add_entry(struct merger *merger, size_t device, size_t repeat, struct result *result,
		      bool assumed)
{
	const struct plan *plan = &merger->merged->info.plan;
	size_t next = merger->nr_entries + 1;
	size_t position = table_get(&merger->sources.positions, "%s", result->id);
	size_t slot = table_add(&merger->slots, next, "%zu %zu %d %s\n%s", device, repeat,
				result->protocol, result->id,
				device == NO_DEVICE ? result->title : "");

	note_cover(merger, device, result);
	if (slot != next) {
		merger->entries[slot - 1].assumed &= assumed;
		if (merge_settle_repeat(&merger->entries[slot - 1].result, result))
			return;
	}
	table_count(&merger->listed, "%zu %s", device, result->id);
	*APPEND(merger->entries, merger->nr_entries) = (struct entry){
		.result = *result,
		.assumed = assumed,
		.device = device,
		.last = position && plan->procedures[position - 1].destructive,
		.position = position ?: SIZE_MAX,
		.arrival = next,
	};
	*result = (struct result){};
}

static struct result missing_result(const char *id, const char *title, const char *cause)
{
	return (struct result){
		.id = xstrdup(id),
		.title = xstrdup(title),
		.protocol = -1,
		.verdict = VERDICT_ERROR,
		.reason = xasprintf("missing: %s", cause),
		.missing = true,
	};
}

static void add_lost_file(struct merger *merger, const char *name, const char *cause)
{
	struct result result = missing_result(LOST_FILE_ID, name, cause);

	add_entry(merger, NO_DEVICE, 1, &result, false);
}

/* Unfinished work is an error, which no view of the results takes for a skipped test. */
static void mark_missing(struct result *result, const char *cause)
{
	char *reason;

	result->missing = true;
	if (result->verdict == VERDICT_FAIL || result->verdict == VERDICT_ERROR)
		return;
	reason = xasprintf("missing: %s", cause ?: "it was not finished");
	free(result->reason);
	result->reason = reason;
	result->verdict = VERDICT_ERROR;
}

static void account_for_cut(struct merger *merger, struct saved_run *run, const char *name)
{
	struct result *last = run->nr_results ? &run->results[run->nr_results - 1] : NULL;
	char *cause = xasprintf("%s is cut short", name);

	merge_note(&merger->sources, cause);
	/* Its result under T=1 may have been next. */
	if (last && last->protocol == 0)
		mark_missing(last, cause);
	if (run->lost_failures)
		list_append(&cause, ", ", "and the lost part had a failure");
	if (run->lost_failures || !run->info.plan.nr_procedures || run->info.nr_sources)
		add_lost_file(merger, name, cause);
	free(cause);
}

static size_t device_of(const struct merger *merger, const struct run_info *source)
{
	return source ? merger->sources.device_of[source->number] : NO_DEVICE;
}

static void take_results(struct merger *merger, struct saved_run *run,
			 const struct run_info **sources)
{
	struct table repeats = {};

	for (size_t i = 0; i < run->nr_results; i++) {
		struct result *result = &run->results[i];
		size_t device, repeat;

		if (result->source || !run->info.nr_sources)
			result->source = sources[result->source ? result->source->number : 0];
		/* What the shards lack is worked out anew. */
		if (!result->source && result->missing && strcmp(result->id, LOST_FILE_ID) != 0)
			continue;
		if (result->missing)
			mark_missing(result, result->reason);
		device = device_of(merger, result->source);
		repeat = table_count(&repeats, "%zu %d %s", device, result->protocol, result->id);
		add_entry(merger, device, repeat, result, false);
	}
	table_clear(&repeats);
}

/* Those of the sources below @known came with an earlier file. */
static void take_exchanges(struct saved_run *merged, struct saved_run *run,
			   const struct run_info **sources, size_t known)
{
	for (size_t i = 0; i < run->nr_exchanges; i++) {
		struct exchange *exchange = &run->exchanges[i];

		exchange->source = sources[exchange->source ? exchange->source->number : 0];
		if (exchange->source->number < known)
			continue;
		*APPEND(merged->exchanges, merged->nr_exchanges) = *exchange;
		*exchange = (struct exchange){};
	}
}

/* For a run that no other shard completes. Other runs get their say in is_made_good(). */
static void add_missing_of_run(struct merger *merger, const struct saved_run *run,
			       const struct run_info *source, const char *name)
{
	const struct plan *plan = &run->info.plan;
	size_t device = device_of(merger, source);
	char *cause = xasprintf("%s has no result for it", name);
	struct table ids = {};

	for (size_t i = 0; i < run->nr_results; i++) {
		const struct result *result = &run->results[i];

		/* A run of T=0 alone could stand in for this result, but not for the next. */
		if (run->cut && i + 1 == run->nr_results && !result->protocol && !plan->protocol)
			break;
		table_count(&ids, "%s", result->id);
	}
	for (size_t i = 0; i < plan->nr_procedures; i++) {
		const struct planned *planned = &plan->procedures[i];
		struct result result;

		if (planned->shard != plan->shard || table_get(&ids, "%s", planned->id))
			continue;
		result = missing_result(planned->id, planned->title, cause);
		result.source = source;
		result.protocol = merge_scope_of(source);
		add_entry(merger, device, 1, &result, true);
	}
	table_clear(&ids);
	free(cause);
}

static void add_missing_of_shards(struct merger *merger, size_t device)
{
	const char *name = merger->sources.devices[device].source->device;
	const struct plan *plan = &merger->merged->info.plan;

	for (size_t i = 0; i < plan->nr_procedures; i++) {
		const struct planned *planned = &plan->procedures[i];
		struct result result;
		char *cause;

		if (table_get(&merger->listed, "%zu %s", device, planned->id))
			continue;
		cause = xasprintf("shard %u/%u gave no result", planned->shard, plan->shards);
		if (name)
			list_append(&cause, " for ", name);
		result = missing_result(planned->id, planned->title, cause);
		add_entry(merger, device, 1, &result, false);
		free(cause);
	}
}

static int add_run(struct merger *merger, struct saved_run *run, const char *name,
		   struct uicc_error *err)
{
	const struct run_info **sources = xzalloc((run->info.nr_sources + 1) * sizeof(void *));
	size_t known = merger->merged->info.nr_sources;
	int ret = merge_sources_add(&merger->sources, &run->info, name, sources, err);

	if (!ret) {
		if (run->cut)
			account_for_cut(merger, run, name);
		if (!run->info.nr_sources && !merge_sources_are_shards(&merger->sources))
			add_missing_of_run(merger, run, sources[0], name);
		take_results(merger, run, sources);
		take_exchanges(merger->merged, run, sources, known);
	}
	free(sources);
	return ret;
}

/* Such is the merge of files that were all lost. */
static bool has_no_run(const struct saved_run *run)
{
	return !run->info.nr_sources && run->nr_results && !strcmp(run->results->id, LOST_FILE_ID);
}

static bool is_output(const struct merge_request *request, const char *path)
{
	return request->output && !output_is_stdout(path) && output_same(path, request->output);
}

static int add_file(struct merger *merger, const struct merge_request *request, size_t index,
		    struct uicc_error *err)
{
	const char *path = request->paths[index];
	const char *name = request->names ? request->names[index] : text_source_name(path);
	struct saved_run run;
	int ret = (request->load ?: saved_run_salvage)(&run, path, name, err);

	if (!ret && run.info.nr_sources && is_output(request, path))
		ret = uicc_error_set(err, -EINVAL,
				     "%s is the output, and holds an earlier merge; %s", name,
				     "leave it out, or write to another file");
	if (!ret && has_no_run(&run))
		ret = uicc_error_set(err, -ENODATA, "%s holds no run", name);
	if (ret == -ENOENT || ret == -ENODATA) {
		*APPEND(merger->lost, merger->nr_lost) = (struct lost_file){ name,
									     xstrdup(err->text) };
		ret = 0;
	} else if (!ret) {
		ret = add_run(merger, &run, name, err);
	}
	saved_run_clear(&run);
	return ret;
}

/* Among shards the plan says what a lost file held, and a retry may have made it good. */
static void add_missing(struct merger *merger)
{
	bool shards = merge_sources_are_shards(&merger->sources);

	for (size_t i = 0; shards && i < merger->sources.nr_devices; i++)
		add_missing_of_shards(merger, i);
	for (size_t i = 0; i < merger->nr_lost; i++) {
		if (shards)
			merge_note(&merger->sources, merger->lost[i].cause);
		else
			add_lost_file(merger, merger->lost[i].name, merger->lost[i].cause);
	}
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int as_in_a_single_run(const void *left, const void *right)
{
	const struct entry *a = left, *b = right;
	int order = ORDER(a->device, b->device) ?: ORDER(a->last, b->last);

	order = order ?: ORDER(a->position, b->position);
	if (!order && a->position != SIZE_MAX)
		order = ORDER(a->result.protocol, b->result.protocol);
	return order ?: ORDER(a->arrival, b->arrival);
}

static bool is_covered(const struct merger *merger, const struct entry *entry, int scope)
{
	return table_get(&merger->covered, "%zu %d %s", entry->device, scope, entry->result.id);
}

/* Missing work that other runs have done, though their results are under another protocol. */
static bool is_made_good(const struct merger *merger, const struct entry *entry)
{
	if (merge_rank_of(&entry->result) != RANK_MISSING)
		return false;
	if (entry->result.protocol < 0)
		return is_covered(merger, entry, -1) ||
		       (is_covered(merger, entry, 0) && is_covered(merger, entry, 1));
	return is_covered(merger, entry, entry->result.protocol) ||
	       (entry->assumed && is_covered(merger, entry, -1));
}

static void hand_over(struct merger *merger)
{
	struct saved_run *merged = merger->merged;
	struct entry *entries = merger->entries;

	if (!entries)
		return;
	qsort(entries, merger->nr_entries, sizeof(*entries), as_in_a_single_run);
	for (size_t i = 0; i < merger->nr_entries; i++) {
		if (is_made_good(merger, &entries[i]))
			result_clear(&entries[i].result);
		else
			*APPEND(merged->results, merged->nr_results) = entries[i].result;
	}
}

int merge_files(const struct merge_request *request, struct saved_run *merged,
		struct uicc_error *err)
{
	struct merger merger = { merged, { &merged->info, request->side_by_side } };
	int ret = 0;

	*merged = (struct saved_run){};
	for (size_t i = 0; !ret && i < request->count; i++)
		ret = add_file(&merger, request, i, err);
	merge_sources_finish(&merger.sources);
	add_missing(&merger);
	hand_over(&merger);

	for (size_t i = 0; i < merger.nr_lost; i++)
		free(merger.lost[i].cause);
	free(merger.lost);
	free(merger.entries);
	table_clear(&merger.slots);
	table_clear(&merger.listed);
	table_clear(&merger.covered);
	merge_sources_clear(&merger.sources);
	if (ret)
		saved_run_clear(merged);
	return ret;
}
