// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runner/alloc.h"
#include "runner/result.h"

static const struct {
	const char *name;
	int weight;
} verdicts[VERDICT_COUNT] = {
	[VERDICT_PASS] = { "pass", 0 },	      [VERDICT_NOT_APPLICABLE] = { "not-applicable", 1 },
	[VERDICT_NOT_RUN] = { "not-run", 2 }, [VERDICT_INCONCLUSIVE] = { "inconclusive", 3 },
	[VERDICT_FAIL] = { "fail", 4 },	      [VERDICT_ERROR] = { "error", 5 },
};

const char *verdict_name(enum verdict verdict)
{
	return verdicts[verdict].name;
}

int verdict_parse(const char *name)
{
	for (int i = 0; i < VERDICT_COUNT; i++)
		if (!strcmp(name, verdicts[i].name))
			return i;
	return -1;
}

enum verdict verdict_worse(enum verdict a, enum verdict b)
{
	return verdicts[b].weight > verdicts[a].weight ? b : a;
}

const char *requirement_prefix(const char *id)
{
	return strncmp(id, "31.120/", strlen("31.120/")) ? "CR" : "AC";
}

const char *result_requirement_prefix(const struct result *result)
{
	return requirement_prefix(result->id);
}

const char *result_device(const struct result *result)
{
	return result->source ? result->source->device : NULL;
}

struct step *result_step(struct result *result, const char *name)
{
	struct step *step;

	for (size_t i = 0; i < result->nr_steps; i++)
		if (!strcmp(result->steps[i].name, name))
			return &result->steps[i];

	step = APPEND(result->steps, result->nr_steps);
	step->name = xstrdup(name);
	return step;
}

const struct check *step_main_check(const struct step *step)
{
	const struct check *main_check = NULL;

	for (size_t i = 0; i < step->nr_checks; i++) {
		if (step->checks[i].verdict != step->verdict)
			continue;
		main_check = &step->checks[i];
		if (step->verdict != VERDICT_PASS)
			break;
	}
	return main_check;
}

uint64_t step_requirements(const struct step *step)
{
	uint64_t requirements = 0;

	for (size_t i = 0; i < step->nr_checks; i++)
		if (step->checks[i].verdict == step->verdict)
			requirements |= step->checks[i].requirements;
	return requirements;
}

enum verdict measurement_verdict(const struct measurement *measurement)
{
	double least = measurement->value - measurement->resolution;
	double most = measurement->at_least ? INFINITY :
					      measurement->value + measurement->resolution;

	if (least >= measurement->min && most <= measurement->max)
		return VERDICT_PASS;
	if (most < measurement->min || least > measurement->max)
		return VERDICT_FAIL;
	return VERDICT_INCONCLUSIVE;
}

void notes_add(char ***notes, size_t *count, char *text)
{
	for (size_t i = 0; i < *count; i++) {
		if (!strcmp((*notes)[i], text)) {
			free(text);
			return;
		}
	}
	*APPEND(*notes, *count) = text;
}

static void free_notes(char **notes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		free(notes[i]);
	free(notes);
}

static void check_clear(struct check *check)
{
	free(check->subject);
	free(check->sent);
	free(check->expected);
	free(check->expected_note);
	free(check->observed);
	free(check->observed_note);
	free((char *)check->measurement.unit);
	free((char *)check->measurement.source);
}

void exchange_clear(struct exchange *exchange)
{
	free(exchange->what);
	free(exchange->sent);
	free(exchange->received);
	free(exchange->note);
}

void step_empty(struct step *step)
{
	for (size_t i = 0; i < step->nr_checks; i++)
		check_clear(&step->checks[i]);
	for (size_t i = 0; i < step->nr_exchanges; i++)
		exchange_clear(&step->exchanges[i]);
	free(step->checks);
	free(step->exchanges);
	*step = (struct step){ .name = step->name };
}

static void step_clear(struct step *step)
{
	step_empty(step);
	free(step->name);
}

void result_clear(struct result *result)
{
	for (size_t i = 0; i < result->nr_steps; i++)
		step_clear(&result->steps[i]);
	free(result->steps);
	free_notes(result->notes, result->nr_notes);
	free(result->id);
	free(result->title);
	free(result->edition);
	free(result->reason);
	free(result->change);
	memset(result, 0, sizeof(*result));
}

char *run_info_describe(const struct run_info *info)
{
	const struct plan *plan = &info->plan;
	char *text = plan->shard ? xasprintf("shard %u/%u", plan->shard, plan->shards) : NULL;

	list_append(&text, ", ", info->reader);
	if (info->host)
		list_append(&text, " on ", info->host);
	if (info->iccid)
		list_append(&text, ", ICCID ", info->iccid);
	if (info->fault)
		list_append(&text, ", fault ", info->fault);
	if (info->simulated)
		list_append(&text, ", ", "simulated");
	return text;
}

void plan_clear(struct plan *plan)
{
	for (size_t i = 0; i < plan->nr_procedures; i++) {
		free(plan->procedures[i].id);
		free(plan->procedures[i].title);
	}
	free(plan->procedures);
	free_notes(plan->ids, plan->nr_ids);
	free(plan->protocol);
	memset(plan, 0, sizeof(*plan));
}

void run_info_clear(struct run_info *info)
{
	for (size_t i = 0; i < info->nr_sources; i++) {
		run_info_clear(info->sources[i]);
		free(info->sources[i]);
	}
	free(info->sources);
	plan_clear(&info->plan);
	free(info->host);
	free(info->device);
	free(info->version);
	free(info->started);
	free(info->reader);
	free(info->bench);
	free(info->fault);
	free(info->atr);
	free(info->iccid);
	free(info->label);
	free(info->release);
	free(info->options);
	free_notes(info->notes, info->nr_notes);
	memset(info, 0, sizeof(*info));
}
