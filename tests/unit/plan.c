// SPDX-License-Identifier: GPL-2.0-or-later
/* Shards: a partition of any selection, in a single run's order, and balanced. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "runner/plan.h"
#include "runner/weights.h"
#include "unit.h"

#define MAX_IDS 60

static void make(struct plan_request request, unsigned int shard, unsigned int shards,
		 struct plan *plan, struct procedure_list *list)
{
	struct uicc_error err;
	char text[24];

	snprintf(text, sizeof(text), "%u/%u", shard, shards);
	request.shard = shards ? text : NULL;
	ck_assert_msg(!plan_make(&request, plan, list, &err), "%s", err.text);
}

static uint64_t weight_ms(const struct plan_request *request, const struct procedure *procedure)
{
	return procedure_weight_ms(procedure, request->allow, request->protocol);
}

/* Returns the shard's weight. @whole is the list of a single run, and @first shard 1's plan. */
static uint64_t check_shard(const struct plan_request *request, const struct procedure_list *whole,
			    const struct plan *first, unsigned int shard)
{
	struct procedure_list list;
	uint64_t sum_ms = 0;
	struct plan plan;
	size_t next = 0;

	make(*request, shard, first->shards, &plan, &list);
	ck_assert_uint_eq(plan.nr_procedures, whole->count);
	for (size_t i = 0; i < whole->count; i++) {
		unsigned int owner = plan.procedures[i].shard;

		if (!owner || owner > first->shards || owner != first->procedures[i].shard)
			ck_abort_msg("%s is in shard %u", whole->items[i]->id, owner);
		if (owner != shard)
			continue;
		ck_assert(next < list.count && list.items[next++] == whole->items[i]);
		sum_ms += weight_ms(request, whole->items[i]);
	}
	ck_assert_uint_eq(next, list.count);
	plan_clear(&plan);
	free(list.items);
	return sum_ms;
}

/* Returns the longest shard in percent of what no partition can beat. */
static uint64_t check_partition(const struct plan_request *request, unsigned int shards)
{
	uint64_t longest_ms = 0, heaviest_ms = 1, total_ms = 0;
	struct procedure_list whole, list;
	struct plan single, first;

	make(*request, 0, 0, &single, &whole);
	make(*request, 1, shards, &first, &list);
	for (size_t i = 0; i < whole.count; i++)
		heaviest_ms = MAX(heaviest_ms, weight_ms(request, whole.items[i]));
	for (unsigned int shard = 1; shard <= shards; shard++) {
		uint64_t sum_ms = check_shard(request, &whole, &first, shard);

		longest_ms = MAX(longest_ms, sum_ms);
		total_ms += sum_ms;
	}
	plan_clear(&single);
	plan_clear(&first);
	free(whole.items);
	free(list.items);
	return 100 * longest_ms / MAX(heaviest_ms, total_ms / shards);
}

START_TEST(any_selection_is_partitioned)
{
	const struct procedure_list *all = procedures_all();
	const char *ids[MAX_IDS];

	for (int round = 0; round < 30; round++) {
		const struct plan_request request = {
			.ids = ids,
			.nr_ids = rand_range(1, MAX_IDS),
			.allow = rand_u32() & (DESTRUCTIVE | LONG_RUNNING),
			.protocol = (int)rand_range(0, 2) - 1,
		};

		for (size_t i = 0; i < request.nr_ids; i++)
			ids[i] = all->items[rand_u32() % all->count]->id;
		ck_assert_uint_lt(check_partition(&request, rand_range(1, 9)), 200);
	}
}

START_TEST(the_suites_are_balanced)
{
	for (unsigned int shards = 2; shards <= 16; shards++) {
		const struct plan_request request = { .terminal = _i,
						      .protocol = UICC_ANY_PROTOCOL };

		ck_assert_uint_le(check_partition(&request, shards), 105);
	}
}

START_TEST(what_will_not_run_weighs_nothing)
{
	static const char *const id = "31.122/6.1.3";
	struct procedure_list list;

	ck_assert_int_eq(procedures_select(&id, 1, &list, NULL), 0);
	ck_assert_uint_eq(procedure_weight_ms(list.items[0], DESTRUCTIVE, UICC_T0), 1);
	ck_assert_uint_ge(procedure_weight_ms(list.items[0], LONG_RUNNING, UICC_T0),
			  400ULL * 3600 * 1000);
	free(list.items);
}

START_TEST(a_wrong_shard_is_refused)
{
	static const char *const cases[] = { "0/2",    "3/2",	"1/0",	"1",
					     "1/",     "/2",	"-1/2", "1/2x",
					     "1/1001", "1/2/3", "a/b",	"4294967297/2" };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct plan_request request = { .shard = cases[i] };
		struct procedure_list list;
		struct plan plan;

		ck_assert_msg(plan_make(&request, &plan, &list, NULL) == -EINVAL, "%s", cases[i]);
	}
}

UNIT_SUITE(plan)
{
	tcase_add_test(tc, any_selection_is_partitioned);
	tcase_add_loop_test(tc, the_suites_are_balanced, 0, 2);
	tcase_add_test(tc, what_will_not_run_weighs_nothing);
	tcase_add_test(tc, a_wrong_shard_is_refused);
}
