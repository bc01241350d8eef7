// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "report/json-fields.h"
#include "report/json.h"
#include "runner/alloc.h"

#define MAX_BYTES ((size_t)REPORT_JSON_MAX_MIB << 20)

/* The first wrong member is remembered, and reading goes on with a harmless value. */
struct reading {
	const struct run_info *info;
	const char *key;
	const char *wanted;
};

static void wrong(struct reading *r, const char *key, const char *wanted)
{
	if (r->key)
		return;
	r->key = key;
	r->wanted = wanted;
}

/* A member that is null reads as one that is absent. */
static json_t *member(struct reading *r, json_t *object, const char *key, json_type type,
		      const char *wanted)
{
	json_t *value = json_object_get(object, key);

	if (!value || json_is_null(value))
		return NULL;
	if (json_typeof(value) == type || (type == JSON_REAL && json_is_integer(value)))
		return value;
	wrong(r, key, wanted);
	return NULL;
}

static const char *read_string(struct reading *r, json_t *object, const char *key)
{
	return json_string_value(member(r, object, key, JSON_STRING, "a string"));
}

static json_t *read_array(struct reading *r, json_t *object, const char *key)
{
	return member(r, object, key, JSON_ARRAY, "an array");
}

static double read_number(struct reading *r, json_t *object, const char *key, double absent)
{
	json_t *value = member(r, object, key, JSON_REAL, "a number");

	return value ? json_number_value(value) : absent;
}

static json_t *read_object(struct reading *r, json_t *object, const char *key)
{
	return member(r, object, key, JSON_OBJECT, "an object");
}

static bool read_flag(struct reading *r, json_t *object, const char *key)
{
	return !json_is_false(json_object_get(object, key)) &&
	       member(r, object, key, JSON_TRUE, "true or false");
}

static uint64_t read_count(struct reading *r, json_t *object, const char *key)
{
	json_int_t value = json_integer_value(member(r, object, key, JSON_INTEGER, "an integer"));

	if (value < 0)
		wrong(r, key, "0 or more");
	return (uint64_t)value;
}

static void read_fields(struct reading *r, json_t *object, const struct text_field *fields,
			void *to)
{
	for (; fields->name; fields++) {
		const char *value = read_string(r, object, fields->name);

		if (!value && fields->required)
			wrong(r, fields->name, "a string");
		*(char **)((char *)to + fields->offset) = xstrdup(value);
	}
}

static enum verdict read_verdict(struct reading *r, json_t *object)
{
	int verdict = verdict_parse(read_string(r, object, "verdict") ?: "");

	if (verdict >= 0)
		return verdict;
	wrong(r, "verdict", "one of the six verdicts");
	return VERDICT_ERROR;
}

static int read_protocol(struct reading *r, json_t *object)
{
	const char *name = read_string(r, object, "protocol");

	if (!name)
		return -1;
	if (!strcmp(name, "T=0"))
		return 0;
	if (strcmp(name, "T=1"))
		wrong(r, "protocol", "\"T=0\", \"T=1\" or null");
	return 1;
}

static uint64_t read_requirements(struct reading *r, json_t *object)
{
	json_t *names = read_array(r, object, "requirements"), *item;
	uint64_t requirements = 0;
	size_t i;

	json_array_foreach(names, i, item) {
		const char *name = json_string_value(item) ?: "";
		char *end;
		unsigned long n = strtoul(name + strspn(name, "ACR"), &end, 10);

		if (n < 1 || n > 63 || *end)
			wrong(r, "requirements", "a list of \"CR1\" to \"CR63\"");
		else
			requirements |= CR(n);
	}
	return requirements;
}

static void read_texts(struct reading *r, json_t *object, const char *key, char ***texts,
		       size_t *count)
{
	json_t *list = read_array(r, object, key), *item;
	size_t i;

	json_array_foreach(list, i, item) {
		if (json_is_string(item))
			*APPEND(*texts, *count) = xstrdup(json_string_value(item));
		else
			wrong(r, key, "a list of strings");
	}
}

static void read_check(struct reading *r, json_t *json, struct check *check)
{
	json_t *figures = read_object(r, json, "measurement");
	struct measurement *measurement = &check->measurement;

	read_fields(r, json, check_fields, check);
	check->verdict = read_verdict(r, json);
	check->requirements = read_requirements(r, json);
	if (!figures)
		return;
	read_fields(r, figures, measurement_fields, measurement);
	measurement->value = read_number(r, figures, "value", NAN);
	measurement->min = read_number(r, figures, "min", -INFINITY);
	measurement->max = read_number(r, figures, "max", INFINITY);
	measurement->resolution = read_number(r, figures, "resolution", INFINITY);
	measurement->at_least = read_flag(r, figures, "at_least");
}

static const struct run_info *read_source(struct reading *r, json_t *json)
{
	uint64_t number = read_count(r, json, "source");

	if (!json_is_integer(json_object_get(json, "source")))
		return NULL;
	if (number < r->info->nr_sources)
		return r->info->sources[number];
	wrong(r, "source", "an index into \"sources\"");
	return NULL;
}

static void read_exchange(struct reading *r, json_t *json, struct exchange *exchange)
{
	read_fields(r, json, exchange_fields, exchange);
	exchange->time_us = read_count(r, json, "time_us");
}

static void read_step(struct reading *r, json_t *json, struct step *step)
{
	json_t *checks = read_array(r, json, "checks"),
	       *exchanges = read_array(r, json, "exchanges"), *item;
	size_t i;

	read_fields(r, json, step_fields, step);
	step->verdict = read_verdict(r, json);
	/* A step without a list of checks has the members of its only one. */
	if (!checks)
		read_check(r, json, APPEND(step->checks, step->nr_checks));
	json_array_foreach(checks, i, item)
		read_check(r, item, APPEND(step->checks, step->nr_checks));
	json_array_foreach(exchanges, i, item)
		read_exchange(r, item, APPEND(step->exchanges, step->nr_exchanges));
}

static void read_result(struct reading *r, json_t *json, struct result *result)
{
	json_t *steps = read_array(r, json, "steps"), *item;
	size_t i;

	read_fields(r, json, result_fields, result);
	result->protocol = read_protocol(r, json);
	result->verdict = read_verdict(r, json);
	result->wire_us = read_count(r, json, "wire_us");
	result->setup_us = read_count(r, json, "setup_us");
	result->missing = read_flag(r, json, "missing");
	result->source = read_source(r, json);
	read_texts(r, json, "notes", &result->notes, &result->nr_notes);
	json_array_foreach(steps, i, item)
		read_step(r, item, APPEND(result->steps, result->nr_steps));
}

static unsigned int read_shard(struct reading *r, json_t *json, const char *key, unsigned int max)
{
	uint64_t number = read_count(r, json, key);

	if (number <= max)
		return (unsigned int)number;
	wrong(r, key, "within the number of shards");
	return 0;
}

static void read_plan(struct reading *r, json_t *json, struct plan *plan)
{
	json_t *procedures = read_array(r, json, "procedures"), *item;
	size_t i;

	read_texts(r, json, "ids", &plan->ids, &plan->nr_ids);
	if (read_protocol(r, json) >= 0)
		plan->protocol = xstrdup(read_string(r, json, "protocol"));
	plan->destructive = read_flag(r, json, "destructive");
	plan->long_running = read_flag(r, json, "long");
	plan->shards = read_shard(r, json, "shards", PLAN_MAX_SHARDS);
	plan->shard = read_shard(r, json, "shard", plan->shards);
	json_array_foreach(procedures, i, item) {
		struct planned *planned = APPEND(plan->procedures, plan->nr_procedures);

		read_fields(r, item, planned_fields, planned);
		planned->destructive = read_flag(r, item, "destructive");
		planned->shard = read_shard(r, item, "shard", plan->shards);
	}
}

static void read_info(struct reading *r, json_t *json, struct run_info *info)
{
	read_fields(r, json, run_fields, info);
	read_fields(r, read_object(r, json, "card"), card_fields, info);
	read_texts(r, json, "notes", &info->notes, &info->nr_notes);
	if (!json_is_boolean(json_object_get(json, "simulated")))
		wrong(r, "simulated", "true or false");
	info->simulated = read_flag(r, json, "simulated");
	info->unrestored = read_flag(r, json, "unrestored");
	info->setup_us = read_count(r, json, "setup_us");
	read_plan(r, read_object(r, json, "plan"), &info->plan);
}

static void read_head(struct reading *r, json_t *json, struct saved_run *run)
{
	json_t *sources = read_array(r, json, "sources"),
	       *exchanges = read_array(r, json, "exchanges"), *item;
	struct run_info *info = &run->info;
	size_t i;

	read_info(r, json, info);
	if (info->plan.shards && !info->plan.nr_procedures)
		wrong(r, "procedures", "listed in the plan of a shard");
	json_array_foreach(sources, i, item) {
		struct run_info *source = xzalloc(sizeof(*source));

		*APPEND(info->sources, info->nr_sources) = source;
		read_info(r, item, source);
		source->number = i;
		source->device = xstrdup(read_string(r, item, "device"));
	}
	json_array_foreach(exchanges, i, item) {
		struct exchange *exchange = APPEND(run->exchanges, run->nr_exchanges);

		read_exchange(r, item, exchange);
		exchange->source = read_source(r, item);
	}
}

static int read_run(json_t *json, const char *name, struct saved_run *run, struct uicc_error *err)
{
	json_int_t format = json_integer_value(json_object_get(json, "format"));
	json_t *results = json_object_get(json, "results"), *item;
	struct reading r = { &run->info };
	size_t i;

	if (format > REPORT_JSON_FORMAT)
		return uicc_error_set(err, -EPROTO,
				      "%s has format %lld, but this version %s %d; %s", name,
				      (long long)format, "reads only up to", REPORT_JSON_FORMAT,
				      "use a newer uicc-ctt");
	if (format < 1 || !json_is_array(results))
		return uicc_error_set(err, -EINVAL, "%s is not a report of 'uicc-ctt run --json'",
				      name);

	read_head(&r, json, run);
	if (r.key)
		return uicc_error_set(err, -EINVAL, "%s: \"%s\" must be %s", name, r.key, r.wanted);
	json_array_foreach(results, i, item) {
		read_result(&r, item, APPEND(run->results, run->nr_results));
		if (r.key)
			return uicc_error_set(err, -EINVAL, "%s: result %zu: \"%s\" must be %s",
					      name, i + 1, r.key, r.wanted);
	}
	return 0;
}

static int parse(const char *text, const char *name, json_t **json, struct uicc_error *err)
{
	const char *start = text + strspn(text, " \t\n");
	size_t len = strlen(text);
	json_error_t syntax;

	if (!*start)
		return uicc_error_set(err, -ENODATA, "%s is empty", name);
	while (strchr(" \t\n", text[len - 1]))
		len--;
	*json = json_loadb(text, len, JSON_REJECT_DUPLICATES, &syntax);
	if (*json)
		return 0;
	if (*start == '{' && (size_t)syntax.position == len &&
	    json_error_code(&syntax) != json_error_end_of_input_expected)
		return uicc_error_set(err, -ENODATA, "%s is cut short", name);
	return uicc_error_set(err, -EINVAL, "%s:%d: not JSON: %s", name, syntax.line,
			      TEXT_SAFE(syntax.text));
}

/* The report without its last line, or NULL. */
static json_t *parse_whole_lines(const char *text)
{
	const char *end = strstr(text, JSON_RESULTS_START), *next;
	char *closed;
	json_t *json;

	if (!end)
		return NULL;
	end += strlen(JSON_RESULTS_START);
	for (next = end; (next = strchr(next, '\n')); next++)
		if (!strncmp(next, JSON_ITEM_START, strlen(JSON_ITEM_START)))
			end = next[-1] == ',' ? next - 1 : next;
	closed = xasprintf("%.*s]}", (int)(end - text), text);
	json = json_loads(closed, JSON_REJECT_DUPLICATES, NULL);
	free(closed);
	return json;
}

static size_t count_lost_failures(json_t *json, const struct saved_run *run)
{
	json_t *stated = json_object_get(json_object_get(json, "summary"), "fail");
	json_int_t lost = json_integer_value(stated);

	for (size_t i = 0; lost > 0 && i < run->nr_results; i++)
		lost -= run->results[i].verdict == VERDICT_FAIL;
	return (size_t)MAX(lost, 0);
}

/* The end of the results' lines that begin at @at, if it is the array's end too; or NULL. */
static const char *skip_result_lines(const char *at)
{
	while (!strncmp(at, JSON_ITEM_START, strlen(JSON_ITEM_START))) {
		at = strchrnul(at + 1, '\n');
		if (at[-1] != ',')
			return strncmp(at, "\n]", 2) ? NULL : at;
	}
	return NULL;
}

static bool read_result_lines(const char *at, const char *end, struct saved_run *run)
{
	struct reading r = { &run->info };

	for (const char *next; at < end && !r.key; at = next) {
		json_t *json;

		next = strchr(at + 1, '\n');
		json = json_loadb(at, (size_t)(next - at) - (next < end), JSON_REJECT_DUPLICATES,
				  NULL);
		if (!json)
			return false;
		read_result(&r, json, APPEND(run->results, run->nr_results));
		json_decref(json);
	}
	return !r.key;
}

/*
 * A tree of the whole takes nine times the text, so a report that has a line for each result,
 * as ours do, is read by lines. If this fails, the tree is built, and explains why.
 */
static bool read_by_lines(const char *text, struct saved_run *run)
{
	const char *start = strstr(text, JSON_RESULTS_START), *end;
	char *frame;
	json_t *json;
	bool done;

	if (!start)
		return false;
	start += strlen(JSON_RESULTS_START);
	end = skip_result_lines(start);
	if (!end)
		return false;

	frame = xasprintf("%.*s%s", (int)(start - text), text, end);
	json = json_loads(frame, JSON_REJECT_DUPLICATES, NULL);
	free(frame);
	done = json && !json_array_size(json_object_get(json, "results")) &&
	       !read_run(json, "", run, NULL) && read_result_lines(start, end, run);
	json_decref(json);
	if (!done)
		saved_run_clear(run);
	return done;
}

static int read_text(struct saved_run *run, const char *text, const char *name, bool salvage,
		     struct uicc_error *err)
{
	json_t *json = NULL;
	int ret;

	memset(run, 0, sizeof(*run));
	json_set_alloc_funcs(xmalloc, free);
	if (read_by_lines(text, run))
		return 0;
	ret = parse(text, name, &json, err);
	run->cut = ret == -ENODATA && salvage;
	if (run->cut)
		json = parse_whole_lines(text);

	if (json)
		ret = read_run(json, name, run, err);
	if (ret)
		saved_run_clear(run);
	else if (run->cut)
		run->lost_failures = count_lost_failures(json, run);
	json_decref(json);
	return ret;
}

static int load(struct saved_run *run, const char *path, const char *name, bool salvage,
		struct uicc_error *err)
{
	char *text;
	int ret;

	memset(run, 0, sizeof(*run));
	ret = text_read(path, MAX_BYTES, &text, err);
	if (ret < 0)
		return ret;
	ret = read_text(run, text, name, salvage, err);
	text_free(text);
	return ret;
}

int saved_run_parse(struct saved_run *run, const char *text, const char *name,
		    struct uicc_error *err)
{
	return read_text(run, text, name, false, err);
}

int saved_run_load(struct saved_run *run, const char *path, struct uicc_error *err)
{
	return load(run, path, text_source_name(path), false, err);
}

int saved_run_salvage(struct saved_run *run, const char *path, const char *name,
		      struct uicc_error *err)
{
	return load(run, path, name, true, err);
}

void saved_run_clear(struct saved_run *run)
{
	for (size_t i = 0; i < run->nr_results; i++)
		result_clear(&run->results[i]);
	free(run->results);
	for (size_t i = 0; i < run->nr_exchanges; i++)
		exchange_clear(&run->exchanges[i]);
	free(run->exchanges);
	run_info_clear(&run->info);
	memset(run, 0, sizeof(*run));
}
