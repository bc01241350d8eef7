/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a command line to the procedures that one board is to run. */
#ifndef UICC_RUNNER_PLAN_H
#define UICC_RUNNER_PLAN_H

#include "runner/procedure.h"
#include "runner/result.h"

/**
 * struct plan_request - what the user asked for
 * @ids: see procedures_select()
 * @nr_ids: how many; with none, the whole suite
 * @terminal: that suite is the terminal's
 * @shard: "K/N", or NULL
 * @allow: DESTRUCTIVE and LONG_RUNNING, if the user has asked for them
 * @protocol: the only one to run under, or UICC_ANY_PROTOCOL
 */
struct plan_request {
	const char *const *ids;
	size_t nr_ids;
	bool terminal;
	const char *shard;
	unsigned int allow;
	int protocol;
};

/**
 * plan_make() - select procedures, and share them among the shards by wire time
 * @request: all that the result depends on
 * @plan: receives the work of all shards, for the reports; see plan_clear()
 * @list: receives that of this shard, in the order of a single run. It may be
 *	empty. Free its items.
 * @err: explains a wrong id or shard
 *
 * Return: 0, -ENOENT or -EINVAL.
 */
int plan_make(const struct plan_request *request, struct plan *plan, struct procedure_list *list,
	      struct uicc_error *err);

#endif
