// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "runner/alloc.h"
#include "runner/applicability.h"
#include "runner/plan.h"
#include "runner/weights.h"

/* With fewer procedures to a shard, dealing some out first could spoil the balance. */
#define SURE_ONES_FROM 4

struct load {
	struct planned *planned;
	uint64_t weight_ms;
	bool runs_anywhere;
};

/* Returns 0 unless @text is a number of shards, followed by @end. */
static unsigned int parse_count(const char *text, char end)
{
	size_t digits = strspn(text, "0123456789");
	unsigned long count = strtoul(text, NULL, 10);

	return digits && text[digits] == end && count <= PLAN_MAX_SHARDS ? (unsigned int)count : 0;
}

static int parse_shard(const char *text, struct plan *plan, struct uicc_error *err)
{
	plan->shard = parse_count(text, '/');
	plan->shards = plan->shard ? parse_count(strchr(text, '/') + 1, '\0') : 0;
	if (plan->shard && plan->shard <= plan->shards)
		return 0;
	return uicc_error_set(err, -EINVAL,
			      "--shard takes K/N, with K from 1 to N and N at most %d, not '%s'",
			      PLAN_MAX_SHARDS, TEXT_SAFE(text));
}

/* No two are equal, so every C library sorts them alike. */
static int heaviest_first(const void *left, const void *right)
{
	const struct load *a = left, *b = right;

	if (a->weight_ms != b->weight_ms)
		return a->weight_ms > b->weight_ms ? -1 : 1;
	return strcmp(a->planned->id, b->planned->id);
}

static bool runs_anywhere(const struct procedure *procedure)
{
	for (enum secret secret = 0; secret < SECRET_COUNT; secret++)
		if (procedure->secrets[secret])
			return false;
	if (procedure->needs || procedure->port_needs || procedure->quantities || procedure->flags)
		return false;
	if (procedure->to_release || procedure->options || procedure->without)
		return false;
	return procedure->protocols == EACH_PROTOCOL && !procedure_writes(procedure);
}

/* A shard that judges nothing ends in an error, so each gets a light one that any bench runs. */
static void deal_sure_ones(struct load *loads, size_t count, uint64_t *sums_ms, unsigned int shards)
{
	for (unsigned int shard = 0; count-- && shard < shards;) {
		if (!loads[count].runs_anywhere)
			continue;
		sums_ms[shard] = loads[count].weight_ms;
		loads[count].planned->shard = ++shard;
	}
}

/* The others, from the heaviest down, each go to the shard that has least so far. */
static void share_out(const struct plan_request *request, const struct procedure_list *list,
		      struct plan *plan)
{
	struct load *loads = xzalloc(list->count * sizeof(*loads));
	uint64_t *sums_ms = xzalloc(plan->shards * sizeof(*sums_ms));

	for (size_t i = 0; i < list->count; i++) {
		loads[i].planned = &plan->procedures[i];
		loads[i].runs_anywhere = runs_anywhere(list->items[i]);
		loads[i].weight_ms = procedure_weight_ms(list->items[i], request->allow,
							 request->protocol);
	}
	qsort(loads, list->count, sizeof(*loads), heaviest_first);
	if (list->count >= SURE_ONES_FROM * plan->shards)
		deal_sure_ones(loads, list->count, sums_ms, plan->shards);

	for (size_t i = 0; i < list->count; i++) {
		unsigned int lightest = 0;

		if (loads[i].planned->shard)
			continue;
		for (unsigned int shard = 1; shard < plan->shards; shard++)
			if (sums_ms[shard] < sums_ms[lightest])
				lightest = shard;
		sums_ms[lightest] += loads[i].weight_ms;
		loads[i].planned->shard = lightest + 1;
	}
	free(sums_ms);
	free(loads);
}

static void note_request(const struct plan_request *request, struct plan *plan)
{
	for (size_t i = 0; i < request->nr_ids; i++)
		*APPEND(plan->ids, plan->nr_ids) = xstrdup(request->ids[i]);
	if (!request->nr_ids && request->terminal) {
		*APPEND(plan->ids, plan->nr_ids) = xstrdup("31.120");
	} else if (!request->nr_ids) {
		*APPEND(plan->ids, plan->nr_ids) = xstrdup("31.122");
		*APPEND(plan->ids, plan->nr_ids) = xstrdup("31.122-r99");
	}
	if (request->protocol != UICC_ANY_PROTOCOL)
		plan->protocol = xasprintf("T=%d", request->protocol);
	plan->destructive = request->allow & DESTRUCTIVE;
	plan->long_running = request->allow & LONG_RUNNING;
}

int plan_make(const struct plan_request *request, struct plan *plan, struct procedure_list *list,
	      struct uicc_error *err)
{
	int ret;

	*plan = (struct plan){};
	*list = (struct procedure_list){};
	note_request(request, plan);
	ret = request->shard ? parse_shard(request->shard, plan, err) : 0;
	ret = ret ?: procedures_select((const char *const *)plan->ids, plan->nr_ids, list, err);
	if (ret) {
		plan_clear(plan);
		return ret;
	}

	for (size_t i = 0; i < list->count; i++)
		*APPEND(plan->procedures, plan->nr_procedures) = (struct planned){
			.id = xstrdup(list->items[i]->id),
			.title = xstrdup(list->items[i]->title),
			.destructive = list->items[i]->flags & DESTRUCTIVE,
		};
	if (plan->shards)
		share_out(request, list, plan);

	list->count = 0;
	for (size_t i = 0; i < plan->nr_procedures; i++)
		if (plan->procedures[i].shard == plan->shard)
			list->items[list->count++] = list->items[i];
	return 0;
}
