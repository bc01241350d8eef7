// SPDX-License-Identifier: GPL-2.0-or-later
#include <jansson.h>
#include <math.h>
#include <stdlib.h>

#include "report/escape.h"
#include "report/format.h"
#include "report/json-fields.h"
#include "report/json.h"
#include "runner/alloc.h"

/* In ASCII, a report survives any editor and any locale. */
#define DUMP_FLAGS (JSON_REAL_PRECISION(15) | JSON_ENSURE_ASCII)

static json_t *text(const char *value)
{
	char *escaped;
	json_t *json;

	if (!value)
		return json_null();
	escaped = escape_text(value);
	json = json_string_nocheck(escaped);
	free(escaped);
	return json;
}

static json_t *number(double value)
{
	return isfinite(value) ? json_real(value) : json_null();
}

static void set(json_t *object, const char *key, json_t *value)
{
	json_object_set_new_nocheck(object, key, value);
}

static json_t *object_of(const struct text_field *fields, const void *from)
{
	json_t *object = json_object();

	for (; fields->name; fields++)
		set(object, fields->name,
		    text(*(char *const *)((const char *)from + fields->offset)));
	return object;
}

static json_t *protocol_json(int protocol)
{
	return protocol < 0 ? json_null() : json_sprintf("T=%d", protocol);
}

static json_t *integer(uint64_t value)
{
	return json_integer((json_int_t)value);
}

static json_t *integer_or_null(unsigned int value)
{
	return value ? integer(value) : json_null();
}

static json_t *texts_json(char *const *texts, size_t count)
{
	json_t *array = json_array();

	for (size_t i = 0; i < count; i++)
		json_array_append_new(array, text(texts[i] ?: ""));
	return array;
}

static json_t *requirements_json(uint64_t requirements, const char *prefix)
{
	json_t *array = json_array();

	for (int n = 1; n < 64; n++)
		if (requirements & CR(n))
			json_array_append_new(array, json_sprintf("%s%d", prefix, n));
	return array;
}

static json_t *measurement_json(const struct measurement *measurement)
{
	json_t *json = object_of(measurement_fields, measurement);

	set(json, "value", number(measurement->value));
	set(json, "min", number(measurement->min));
	set(json, "max", number(measurement->max));
	set(json, "resolution", number(measurement->resolution));
	set(json, "at_least", json_boolean(measurement->at_least));
	return json;
}

static json_t *check_json(const struct check *check, const char *prefix)
{
	json_t *json = object_of(check_fields, check);

	set(json, "verdict", text(verdict_name(check->verdict)));
	set(json, "requirements", requirements_json(check->requirements, prefix));
	if (check->measurement.unit)
		set(json, "measurement", measurement_json(&check->measurement));
	return json;
}

static json_t *exchange_json(const struct exchange *exchange)
{
	json_t *json = object_of(exchange_fields, exchange);

	set(json, "time_us", integer(exchange->time_us));
	if (exchange->source)
		set(json, "source", integer(exchange->source->number));
	return json;
}

static json_t *step_json(const struct step *step, const char *prefix)
{
	const struct check *main_check = step_main_check(step);
	json_t *json = object_of(step_fields, step);
	json_t *checks = json_array(), *exchanges = json_array();

	for (size_t i = 0; i < step->nr_checks; i++)
		json_array_append_new(checks, check_json(&step->checks[i], prefix));
	for (size_t i = 0; i < step->nr_exchanges; i++)
		json_array_append_new(exchanges, exchange_json(&step->exchanges[i]));

	set(json, "verdict", text(verdict_name(step->verdict)));
	set(json, "requirements", requirements_json(step_requirements(step), prefix));
	set(json, "expected", text(main_check ? main_check->expected : NULL));
	set(json, "observed", text(main_check ? main_check->observed : NULL));
	set(json, "checks", checks);
	set(json, "exchanges", exchanges);
	return json;
}

static json_t *result_json(const struct result *result)
{
	const char *prefix = result_requirement_prefix(result);
	json_t *json = object_of(result_fields, result), *steps = json_array();

	for (size_t i = 0; i < result->nr_steps; i++)
		json_array_append_new(steps, step_json(&result->steps[i], prefix));

	set(json, "protocol", protocol_json(result->protocol));
	set(json, "verdict", text(verdict_name(result->verdict)));
	if (result->missing)
		set(json, "missing", json_true());
	if (result->source)
		set(json, "source", integer(result->source->number));
	if (result->change)
		set(json, "change", text(result->change));
	if (result->known)
		set(json, "known", json_true());
	set(json, "wire_us", integer(result->wire_us));
	set(json, "setup_us", integer(result->setup_us));
	set(json, "notes", texts_json(result->notes, result->nr_notes));
	set(json, "steps", steps);
	return json;
}

static json_t *planned_json(const struct planned *planned)
{
	json_t *json = object_of(planned_fields, planned);

	set(json, "shard", integer_or_null(planned->shard));
	set(json, "destructive", json_boolean(planned->destructive));
	return json;
}

static json_t *plan_json(const struct plan *plan)
{
	json_t *json, *procedures;

	if (!plan->nr_ids)
		return json_null();
	json = json_object();
	set(json, "ids", texts_json(plan->ids, plan->nr_ids));
	set(json, "protocol", text(plan->protocol));
	set(json, "destructive", json_boolean(plan->destructive));
	set(json, "long", json_boolean(plan->long_running));
	set(json, "shard", integer_or_null(plan->shard));
	set(json, "shards", integer_or_null(plan->shards));
	if (!plan->nr_procedures)
		return json;

	procedures = json_array();
	for (size_t i = 0; i < plan->nr_procedures; i++)
		json_array_append_new(procedures, planned_json(&plan->procedures[i]));
	set(json, "procedures", procedures);
	return json;
}

static json_t *info_json(const struct run_info *info)
{
	json_t *json = object_of(run_fields, info);

	set(json, "simulated", json_boolean(info->simulated));
	set(json, "card", object_of(card_fields, info));
	set(json, "unrestored", json_boolean(info->unrestored));
	set(json, "setup_us", integer(info->setup_us));
	set(json, "notes", texts_json(info->notes, info->nr_notes));
	set(json, "plan", plan_json(&info->plan));
	return json;
}

static json_t *sources_json(const struct run_info *info)
{
	json_t *sources = json_array();

	for (size_t i = 0; i < info->nr_sources; i++) {
		json_t *json = info_json(info->sources[i]);

		set(json, "device", text(info->sources[i]->device));
		json_array_append_new(sources, json);
	}
	return sources;
}

static json_t *change_json(const struct change *change)
{
	json_t *json = json_object();

	set(json, "id", text(change->id));
	set(json, "title", text(change->title));
	set(json, "protocol", protocol_json(change->protocol));
	set(json, "device", text(change->device));
	set(json, "was", text(change->was < 0 ? NULL : verdict_name(change->was)));
	set(json, "now", text(change->now < 0 ? NULL : verdict_name(change->now)));
	set(json, "change", text(change->what));
	return json;
}

static json_t *comparison_json(const struct comparison *comparison)
{
	json_t *json = json_object(), *changes = json_array();

	for (size_t i = 0; i < comparison->nr_changes; i++)
		json_array_append_new(changes, change_json(&comparison->changes[i]));
	set(json, "file", text(comparison->file));
	set(json, "shared", integer(comparison->shared));
	set(json, "known", integer(comparison->known));
	set(json, "changes", changes);
	return json;
}

/* With this, no jansson call fails and leaves a member silently out of a report. */
static void allocate_or_exit(void)
{
	json_set_alloc_funcs(xmalloc, free);
}

/* json_dumpf() takes the file's lock for every token. */
static int put_token(const char *token, size_t len, void *out)
{
	return fwrite_unlocked(token, 1, len, out) == len ? 0 : -1;
}

static void put_item(FILE *out, json_t *json, size_t index)
{
	fputs(index ? "," JSON_ITEM_START : JSON_ITEM_START, out);
	json_dump_callback(json, put_token, out, DUMP_FLAGS);
	json_decref(json);
}

static void json_result(FILE *out, const struct result *result, size_t index)
{
	allocate_or_exit();
	put_item(out, result_json(result), index);
}

static void json_exchange(FILE *out, const struct exchange *exchange, size_t index)
{
	allocate_or_exit();
	put_item(out, exchange_json(exchange), index);
}

static void json_head(FILE *out, const struct run_info *info, const struct totals *totals)
{
	json_t *json, *summary;

	allocate_or_exit();
	summary = json_object();
	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		set(summary, verdict_name(verdict), integer(totals->verdicts[verdict]));

	json = info_json(info);
	if (info->nr_sources)
		set(json, "sources", sources_json(info));
	if (totals->comparison)
		set(json, "baseline", comparison_json(totals->comparison));
	set(json, "summary", summary);

	fprintf(out, "{\"format\": %d, ", REPORT_JSON_FORMAT);
	json_dump_callback(json, put_token, out, DUMP_FLAGS | JSON_EMBED);
	fputs(JSON_RESULTS_START, out);
	json_decref(json);
}

const struct report_format report_json = {
	.head = json_head,
	.result = json_result,
	.exchange = json_exchange,
	.before_exchanges = "\n],\n \"exchanges\": [",
	.tail = "\n]}\n",
};
