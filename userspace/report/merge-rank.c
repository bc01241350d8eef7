// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "report/difference.h"
#include "report/merge-rank.h"
#include "runner/alloc.h"

static bool is_of_shard(const struct result *result)
{
	return result->source && result->source->plan.shards;
}

int merge_scope_of(const struct run_info *source)
{
	if (!source || source->plan.shards || !source->plan.protocol)
		return -1;
	return !strcmp(source->plan.protocol, "T=1");
}

/* It is for the protocol that its run was not asked for. */
static bool is_left_out(const struct result *result)
{
	int scope = merge_scope_of(result->source);

	return scope >= 0 && result->protocol >= 0 && result->protocol != scope;
}

enum merge_rank merge_rank_of(const struct result *result)
{
	static const enum merge_rank ranks[VERDICT_COUNT] = {
		[VERDICT_PASS] = RANK_PASS,
		[VERDICT_INCONCLUSIVE] = RANK_INCONCLUSIVE,
		[VERDICT_NOT_APPLICABLE] = RANK_NOT_APPLICABLE,
		[VERDICT_NOT_RUN] = RANK_NOT_RUN,
		[VERDICT_ERROR] = RANK_ERROR,
	};

	if (result->verdict == VERDICT_FAIL)
		return result->missing ? RANK_UNFINISHED_FAILURE : RANK_FAIL;
	/* An error may have come after a failed check. */
	for (size_t i = 0; i < result->nr_steps; i++)
		for (size_t j = 0; j < result->steps[i].nr_checks; j++)
			if (result->steps[i].checks[j].verdict == VERDICT_FAIL)
				return RANK_UNFINISHED_FAILURE;
	if (is_left_out(result) && !result->nr_steps)
		return result->verdict == VERDICT_NOT_APPLICABLE ? RANK_LEFT_OUT :
								   RANK_LEFT_OUT_AND_LOST;
	if (result->missing)
		return RANK_MISSING;
	if (result->verdict == VERDICT_NOT_RUN && is_of_shard(result))
		return RANK_NOT_RUN_BY_A_SHARD;
	if (result->verdict == VERDICT_ERROR && !result->nr_steps)
		return RANK_ERROR_AT_THE_START;
	return ranks[result->verdict];
}

static void note_other_run(struct result *kept, const struct result *other)
{
	char *text;

	if (other->missing || other->verdict == kept->verdict || !other->source)
		return;
	text = run_info_describe(other->source);
	notes_add(&kept->notes, &kept->nr_notes,
		  xasprintf("another run (%s) gave %s%s%s", text, verdict_name(other->verdict),
			    other->reason ? ": " : "", other->reason ?: ""));
	free(text);
}

bool merge_settle_repeat(struct result *kept, struct result *other)
{
	if (MIN(merge_rank_of(kept), merge_rank_of(other)) >= RANK_UNFINISHED_FAILURE) {
		char *difference = result_difference(kept, other);
		bool differ = difference;

		free(difference);
		if (differ)
			return false;
	}
	if (merge_rank_of(other) > merge_rank_of(kept)) {
		struct result higher = *other;

		*other = *kept;
		*kept = higher;
	}
	note_other_run(kept, other);
	if (merge_rank_of(other) > RANK_ERROR_AT_THE_START)
		kept->missing &= other->missing;
	result_clear(other);
	return true;
}
