// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "report/difference.h"
#include "report/json-fields.h"
#include "report/merge-sources.h"
#include "runner/alloc.h"

bool merge_sources_are_shards(const struct merge_sources *sources)
{
	return sources->info->plan.shards && !sources->side_by_side;
}

void merge_note(struct merge_sources *sources, const char *text)
{
	struct run_info *info = sources->info;

	if (table_count(&sources->texts, "note %s", text) == 1)
		*APPEND(info->notes, info->nr_notes) = xstrdup(text);
}

/* What keeps a file from being one of the same shards as the first, or NULL. */
static const char *plan_mismatch(const struct merge_sources *sources, const struct run_info *info)
{
	const struct plan *a = &sources->info->plan, *b = &info->plan;

	if (!a->shards != !b->shards)
		return "the use of --shard";
	if (!a->shards)
		return NULL;
	if (a->shards != b->shards)
		return "the number of shards";
	if (!same_text(sources->info->sources[0]->version, info->version))
		return "the version of uicc-ctt";
	if (!same_text(a->protocol, b->protocol))
		return "--protocol";
	if (a->destructive != b->destructive)
		return "--destructive";
	if (a->long_running != b->long_running)
		return "--long";
	if (a->nr_procedures != b->nr_procedures)
		return "the procedures selected";
	for (size_t i = 0; i < b->nr_procedures; i++) {
		size_t position = table_get(&sources->positions, "%s", b->procedures[i].id);

		if (!position)
			return "the procedures selected";
		if (a->procedures[position - 1].shard != b->procedures[i].shard)
			return "how the procedures are shared out";
	}
	return NULL;
}

static void copy_options(struct plan *to, const struct plan *from)
{
	to->protocol = xstrdup(from->protocol);
	to->destructive = from->destructive;
	to->long_running = from->long_running;
	to->shards = from->shards;
	to->shard = from->shard;
}

static void widen_plan(struct merge_sources *sources, const struct plan *from)
{
	struct plan *plan = &sources->info->plan;

	if (!same_text(plan->protocol, from->protocol)) {
		free(plan->protocol);
		plan->protocol = NULL;
	}
	plan->destructive |= from->destructive;
	plan->long_running |= from->long_running;
	for (size_t i = 0; i < from->nr_ids; i++)
		if (table_count(&sources->texts, "id %s", from->ids[i]) == 1)
			*APPEND(plan->ids, plan->nr_ids) = xstrdup(from->ids[i]);

	for (size_t i = 0; i < from->nr_procedures; i++) {
		struct planned planned = from->procedures[i];
		size_t next = plan->nr_procedures + 1;

		if (table_add(&sources->positions, next, "%s", planned.id) != next)
			continue;
		planned.id = xstrdup(planned.id);
		planned.title = xstrdup(planned.title);
		*APPEND(plan->procedures, plan->nr_procedures) = planned;
	}
}

static char **field_of(const struct run_info *info, const struct text_field *field)
{
	return (char **)((const char *)info + field->offset);
}

static void move_fields(struct run_info *to, struct run_info *from, const struct text_field *field)
{
	for (; field->name; field++) {
		*field_of(to, field) = *field_of(from, field);
		*field_of(from, field) = NULL;
	}
}

static char *card_key(const struct run_info *info)
{
	char *key = xasprintf("%s\n%s\n%s", info->reader, info->host ?: "", info->fault ?: "");

	for (const struct text_field *field = card_fields; field->name; field++)
		list_append(&key, "\n", *field_of(info, field) ?: "");
	return key;
}

/* The source's number from 1; the next free one if this run has not come before. */
static size_t identify(struct merge_sources *sources, const struct run_info *info)
{
	const struct plan *plan = &info->plan;
	char *key = card_key(info);
	size_t number;

	for (size_t i = 0; i < plan->nr_ids; i++)
		list_append(&key, "\n", plan->ids[i]);
	number = table_add(&sources->identities, sources->info->nr_sources + 1,
			   "%u %d%d%d %s %s %s\n%s", plan->shard, plan->destructive,
			   plan->long_running, info->simulated, plan->protocol ?: "",
			   info->version ?: "", info->started ?: "", key);
	free(key);
	return number;
}

static struct run_info *new_source(struct merge_sources *sources, struct run_info *from)
{
	struct run_info *source = xzalloc(sizeof(*source)), *merged = sources->info;

	move_fields(source, from, run_fields);
	move_fields(source, from, card_fields);
	source->simulated = from->simulated;
	source->setup_us = from->setup_us;
	source->device = xstrdup(sources->side_by_side ? source->reader : from->device);
	copy_options(&source->plan, &from->plan);
	for (size_t i = 0; i < from->plan.nr_ids; i++)
		*APPEND(source->plan.ids, source->plan.nr_ids) = xstrdup(from->plan.ids[i]);
	source->number = merged->nr_sources;
	*APPEND(merged->sources, merged->nr_sources) = source;
	return source;
}

static struct merge_device *find_device(struct merge_sources *sources,
					const struct run_info *source)
{
	char *key = sources->info->plan.shards ? xstrdup(source->device ?: "") : card_key(source);
	size_t number = table_add(&sources->device_keys, sources->nr_devices + 1, "%s", key);
	size_t count = source->number;

	free(key);
	if (number > sources->nr_devices)
		APPEND(sources->devices, sources->nr_devices)->source = NULL;
	*APPEND(sources->device_of, count) = number - 1;
	return &sources->devices[number - 1];
}

/* A card with a file that could not be read shows neither of a pair, such as O_MULTI_APP's. */
static bool is_left_open(const char *options, const char *option)
{
	const char *ending = strrchr(option, '_');

	return ending && (!strcmp(ending, "_APP") || !strcmp(ending, "_VER")) &&
	       !strstr(options, ending);
}

static bool may_have_options_of(const struct run_info *info, const struct run_info *other)
{
	char *all = xasprintf(" %s ", info->options ?: "");
	char *words = xstrdup(other->options ?: ""), *rest = words, *word;
	bool has = true;

	while (has && (word = strsep(&rest, " "))) {
		char *spaced = xasprintf(" %s ", word);

		has = !*word || strstr(all, spaced) || is_left_open(all, word);
		free(spaced);
	}
	free(words);
	free(all);
	return has;
}

/* A board with no card knows no options, and a card that cannot be read has not shown them all. */
static bool was_read(const struct run_info *info)
{
	return info->atr && info->iccid;
}

static bool shows_more(const struct run_info *info, const struct run_info *other)
{
	if (!was_read(other))
		return was_read(info) || (info->atr && !other->atr);
	return was_read(info) && strlen(info->options ?: "") > strlen(other->options ?: "");
}

/* These decide what applies. */
static const char *card_mismatch(const struct run_info *a, const struct run_info *b)
{
	if (a->release && b->release && !same_text(a->release, b->release))
		return "the card's release";
	if (was_read(a) && was_read(b) && !(may_have_options_of(a, b) && may_have_options_of(b, a)))
		return "the card's options";
	return NULL;
}

static int refuse(const char *file, const char *other, const char *what, struct uicc_error *err)
{
	return uicc_error_set(err, -EINVAL, "%s and %s differ in %s; %s", other, file, what,
			      "merge only shards of one command line and one type of card");
}

static int join_device(struct merge_sources *sources, const struct run_info *source,
		       const char *file, struct uicc_error *err)
{
	struct merge_device *device = find_device(sources, source);
	const struct run_info *first = device->source ?: source;
	const char *mismatch = card_mismatch(first, source);

	if (mismatch)
		return refuse(file, device->file, mismatch, err);
	if (first->atr && source->atr && !same_text(first->atr, source->atr))
		merge_note(sources, "the shards ran on cards with different ATRs");
	if (first->atr && source->atr && !same_text(first->options, source->options))
		merge_note(sources, "the cards did not all show the same options");
	if (!same_text(first->fault, source->fault))
		merge_note(sources, "the shards did not all run with the same fault");
	if (first->simulated != source->simulated)
		merge_note(sources, "only some of the results are from a simulated device");
	if (!device->source || shows_more(source, first))
		*device = (struct merge_device){ source, file };
	return 0;
}

/* Takes @name, and numbers it if it has been used for this @purpose before. */
static char *unique(struct merge_sources *sources, const char *purpose, char *name)
{
	size_t count = table_count(&sources->texts, "%s %s", purpose, name);
	char *numbered;

	if (count == 1)
		return name;
	numbered = xasprintf("%s #%zu", name, count);
	free(name);
	return numbered;
}

static int take_run(struct merge_sources *sources, struct run_info *from, const char *file,
		    const struct run_info **taken, struct uicc_error *err)
{
	struct run_info *source;
	size_t number;
	bool is_new;

	if (sources->side_by_side)
		from->reader = unique(sources, "reader", from->reader);
	number = identify(sources, from);
	is_new = number > sources->info->nr_sources;
	source = is_new ? new_source(sources, from) : sources->info->sources[number - 1];
	source->unrestored |= from->unrestored;
	for (size_t i = 0; i < from->nr_notes; i++)
		if (table_count(&sources->texts, "%zu %s", number, from->notes[i]) == 1)
			*APPEND(source->notes, source->nr_notes) = xstrdup(from->notes[i]);
	*taken = source;
	return is_new ? join_device(sources, source, file, err) : 0;
}

int merge_sources_add(struct merge_sources *sources, struct run_info *info, const char *file,
		      const struct run_info **taken, struct uicc_error *err)
{
	const char *mismatch = sources->first_file ? plan_mismatch(sources, info) : NULL;
	int ret = 0;

	if (mismatch)
		return refuse(file, sources->first_file, mismatch, err);
	if (!sources->first_file) {
		sources->first_file = file;
		copy_options(&sources->info->plan, &info->plan);
	}
	if (!sources->side_by_side)
		sources->info->plan.shard = 0;
	widen_plan(sources, &info->plan);

	if (!info->nr_sources)
		return take_run(sources, info, file, taken, err);
	for (size_t i = 0; !ret && i < info->nr_sources; i++)
		ret = take_run(sources, info->sources[i], file, &taken[i], err);
	return ret;
}

/* The value on which all the sources that know one agree, or NULL. */
static const char *agreed(const struct run_info *info, const struct text_field *field)
{
	const char *common = NULL;

	for (size_t i = 0; i < info->nr_sources; i++) {
		const char *value = *field_of(info->sources[i], field);

		if (common && value && strcmp(common, value) != 0)
			return NULL;
		common = common ?: value;
	}
	return common;
}

static void list_once(struct merge_sources *sources, char **list, const char *kind,
		      const char *item)
{
	if (item && table_count(&sources->texts, "all %s %s", kind, item) == 1)
		list_append(list, ", ", item);
}

static void add_up(struct merge_sources *sources, const struct run_info *source)
{
	struct run_info *info = sources->info;

	list_once(sources, &info->reader, "readers", source->reader);
	list_once(sources, &info->fault, "faults", source->fault);
	if (source->started && (!info->started || strcmp(source->started, info->started) < 0)) {
		free(info->started);
		info->started = xstrdup(source->started);
	}
	info->simulated |= source->simulated;
	info->unrestored |= source->unrestored;
	info->setup_us += source->setup_us;
	for (size_t i = 0; i < source->nr_notes; i++)
		merge_note(sources, source->notes[i]);
	if (source->unrestored) {
		char *text = run_info_describe(source);

		list_append(&text, ": ", "this card was not restored");
		merge_note(sources, text);
		free(text);
	}
}

static void agree(struct run_info *info, const struct text_field *field)
{
	for (; field->name; field++)
		if (!*field_of(info, field))
			*field_of(info, field) = xstrdup(agreed(info, field));
}

static void name_devices(struct merge_sources *sources)
{
	char **names = xzalloc(sources->nr_devices * sizeof(*names));
	struct run_info *info = sources->info;

	for (size_t i = 0; sources->nr_devices > 1 && i < sources->nr_devices; i++) {
		const struct run_info *source = sources->devices[i].source;
		char *name = xstrdup(source->reader);

		if (!info->plan.shards && !info->host && source->host)
			list_append(&name, " on ", source->host);
		names[i] = unique(sources, "device", name);
	}
	for (size_t i = 0; i < info->nr_sources; i++) {
		free(info->sources[i]->device);
		info->sources[i]->device = xstrdup(names[sources->device_of[i]]);
	}
	for (size_t i = 0; i < sources->nr_devices; i++)
		free(names[i]);
	free(names);
}

void merge_sources_finish(struct merge_sources *sources)
{
	struct run_info *info = sources->info;

	for (size_t i = 0; i < info->nr_sources; i++)
		add_up(sources, info->sources[i]);
	agree(info, run_fields);
	agree(info, card_fields);
	info->reader = info->reader ?: xstrdup("none");
	name_devices(sources);
}

void merge_sources_clear(struct merge_sources *sources)
{
	free(sources->devices);
	free(sources->device_of);
	table_clear(&sources->positions);
	table_clear(&sources->identities);
	table_clear(&sources->device_keys);
	table_clear(&sources->texts);
}
