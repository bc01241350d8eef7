// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/run-inputs.h"

#include <string.h>

#include "cli/inputs.h"

static const char *after(const char *spec, const char *prefix)
{
	return strncasecmp(spec, prefix, strlen(prefix)) ? NULL : spec + strlen(prefix);
}

static void add_bench(struct inputs *inputs, const struct job *job, const char *profile)
{
	const struct cli_list *instruments = &job->instruments.specs;
	const struct cli_bench *bench = &job->bench;

	inputs_add(inputs, profile, "the profile");
	for (size_t i = 0; i < bench->candidates.count; i++)
		inputs_add(inputs, bench->candidates.items[i]->name, "a profile");
	if (job->terminal && bench->profile)
		inputs_add_card(inputs, bench->profile->terminal.card);
	for (size_t i = 0; i < instruments->count; i++) {
		inputs_add(inputs, after(instruments->items[i], "operator:"), "an answer file");
		if (strchr(instruments->items[i], '/'))
			inputs_add(inputs, instruments->items[i], "an instrument");
	}
}

static int spare(const struct inputs *inputs, const struct report_request *request,
		 struct uicc_error *err)
{
	const char *const outputs[] = { request->json, request->junit, request->html,
					request->trace.pcap, request->trace.vcd };
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(outputs); i++)
		ret = inputs_spare(inputs, outputs[i], err);
	return ret;
}

int job_spare_inputs(const struct job *job, const char *profile, const struct cli_list *readers,
		     struct reader_names *names)
{
	struct inputs inputs = {};
	struct uicc_error err;
	int ret;

	add_bench(&inputs, job, profile);
	for (size_t i = 0; i < readers->count; i++)
		inputs_add_reader(&inputs, readers->items[i]);

	ret = spare(&inputs, &job->request, &err);
	for (size_t i = 0; !ret && i < readers->count; i++) {
		struct job own = *job;

		reader_names_apply(names, i, &own);
		ret = spare(&inputs, &own.request, &err);
	}
	inputs_clear(&inputs);
	return ret ? cli_fail(STATUS_USAGE, "%s", err.text) : STATUS_OK;
}
