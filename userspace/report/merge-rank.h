/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The part of a merge that chooses between two results for one thing. */
#ifndef UICC_REPORT_MERGE_RANK_H
#define UICC_REPORT_MERGE_RANK_H

#include "runner/result.h"

/*
 * Of two results for one thing, the higher stands. A run that did not do the work says nothing
 * of what another has lost. A shard's retry does, as it has the same command line.
 */
enum merge_rank {
	RANK_LEFT_OUT_AND_LOST,
	RANK_LEFT_OUT,
	RANK_NOT_RUN,
	RANK_MISSING,
	RANK_ERROR_AT_THE_START,
	RANK_NOT_APPLICABLE,
	RANK_NOT_RUN_BY_A_SHARD,
	RANK_ERROR,
	RANK_INCONCLUSIVE,
	RANK_PASS,
	RANK_UNFINISHED_FAILURE,
	RANK_FAIL,
};

enum merge_rank merge_rank_of(const struct result *result);

/* The protocol that a run was confined to, or -1. Shards all have the same, so it tells nothing. */
int merge_scope_of(const struct run_info *source);

/* Leaves in @kept the one that stands. False if they are different failures, so both do. */
bool merge_settle_repeat(struct result *kept, struct result *other);

#endif
