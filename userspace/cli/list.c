// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt list */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/bench.h"
#include "cli/cli.h"
#include "cli/inputs.h"
#include "cli/outcome.h"
#include "report/output.h"
#include "runner/alloc.h"
#include "runner/applicability.h"
#include "runner/plan.h"
#include "runner/weights.h"

static const char *profile_path, *json_path, *protocol;
static bool destructive, long_running;
static struct plan_request request;

static const struct cli_option options[] = {
	CLI_OPTION_PROFILE(&profile_path),
	CLI_OPTION_JSON(&json_path),
	CLI_OPTION_SHARD(&request.shard),
	{ "protocol", "t0|t1", "weigh as for a run with this option", .value = &protocol },
	{ "destructive", NULL, "likewise", .flag = &destructive },
	{ "long", NULL, "likewise", .flag = &long_running },
	{},
};

/* What the bench, the profile and the command line must offer. */
static char *describe_needs(const struct procedure *procedure)
{
	char *text = needs_describe(procedure->needs, procedure->port_needs);

	for (const enum quantity *q = procedure->quantities; q && *q; q++)
		list_append(&text, ", ", quantity_info(*q)->name);
	if (procedure_writes(procedure))
		list_append(&text, ", ", "test_card");
	for (enum secret secret = 0; secret < SECRET_COUNT; secret++) {
		if (procedure->secrets[secret])
			list_append(&text, ", ", secret_name(secret));
		if (procedure->secrets[secret] >= GUARD_BLOCK)
			list_append(&text, ", ", secret_name(secret_puk_of(secret)));
	}
	if (procedure->flags & AUTHENTICATES)
		list_append(&text, ", ", "[auth]");
	if (procedure->flags & DESTRUCTIVE)
		list_append(&text, ", ", "--destructive");
	if (procedure->flags & LONG_RUNNING)
		list_append(&text, ", ", "--long");
	return text;
}

static json_t *describe_untested(const struct procedure *procedure)
{
	const char *prefix = requirement_prefix(procedure->id);
	json_t *names = json_array();

	for (int n = 1; n < 64; n++)
		if (procedure->untested & CR(n))
			json_array_append_new(names, json_sprintf("%s%d", prefix, n));
	return names;
}

static json_t *describe_procedure(const struct procedure *procedure, const struct profile *profile)
{
	static const char *const protocols[] = {
		[EACH_PROTOCOL] = "each",
		[T0_ONLY] = "T=0",
		[T1_ONLY] = "T=1",
		[NO_PROTOCOL] = "none",
	};
	uint64_t weight_ms = procedure_weight_ms(procedure, request.allow, request.protocol);
	char *needs = describe_needs(procedure);
	enum applicability answer;
	struct uicc_error why;
	json_t *entry;

	entry = json_pack("{ss ss ss ss ss so sI}", "id", procedure->id, "title", procedure->title,
			  "edition", edition_name(procedure->edition), "protocol",
			  protocols[procedure->protocols], "needs", needs, "untested",
			  describe_untested(procedure), "weight_ms", (json_int_t)weight_ms);
	free(needs);
	if (!profile)
		return entry;

	if (procedure->edition == TS_31_120_V1)
		answer = procedure_applies_to_terminal(procedure, profile->terminal.technology,
						       &why);
	else
		answer = procedure_applies(procedure, profile->release, profile->options,
					   OPTIONS_OF_CARD, &why);
	json_object_set_new(entry, "applies",
			    answer == DEPENDS_ON_CARD ? json_null() :
							json_boolean(answer == APPLIES));
	if (answer != APPLIES)
		json_object_set_new(entry, "reason", json_string(why.text));
	return entry;
}

static const char *field(const json_t *entry, const char *key)
{
	return json_string_value(json_object_get(entry, key)) ?: "";
}

static void print_entry(const json_t *entry)
{
	const json_t *applies = json_object_get(entry, "applies");

	printf("%-24s %s", field(entry, "id"), field(entry, "title"));
	if (*field(entry, "needs"))
		printf("  (needs %s)", field(entry, "needs"));
	if (json_is_true(applies))
		printf("  [applies]");
	else if (applies)
		printf("  [%s%s]", json_is_false(applies) ? "not applicable: " : "",
		       field(entry, "reason"));
	putchar('\n');
}

static int write_json(const json_t *entries)
{
	struct uicc_error err;
	struct output output;

	if (output_open(&output, json_path, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	json_dumpf(entries, output.file, JSON_INDENT(1));
	fputc('\n', output.file);
	return output_commit(&output, &err) ? cli_fail(STATUS_ERROR, "%s", err.text) : STATUS_OK;
}

static int show(const struct procedure_list *list, const struct profile *profile)
{
	json_t *entries = json_array();
	int status = STATUS_OK;

	for (size_t i = 0; i < list->count; i++)
		json_array_append_new(entries, describe_procedure(list->items[i], profile));

	if (json_array_size(entries) != list->count)
		status = cli_fail(STATUS_ERROR, "out of memory");
	else if (json_path)
		status = write_json(entries);
	if (!status && !(json_path && output_is_stdout(json_path)))
		for (size_t i = 0; i < list->count; i++)
			print_entry(json_array_get(entries, i));
	json_decref(entries);
	return status;
}

static int list_main(int argc, char **argv)
{
	struct procedure_list named = {};
	struct profile *profile = NULL;
	struct uicc_error err;
	struct plan plan;
	int status;

	if (cli_parse_protocol(protocol, &request.protocol))
		return STATUS_USAGE;
	request.ids = (const char *const *)argv;
	request.nr_ids = (size_t)argc;
	request.allow = (destructive ? DESTRUCTIVE : 0) | (long_running ? LONG_RUNNING : 0);

	if (plan_make(&request, &plan, &named, &err) ||
	    input_spare(profile_path, "the profile", json_path, &err) ||
	    (profile_path && profile_read(profile_path, &profile, &err)))
		status = cli_fail(STATUS_USAGE, "%s", err.text);
	else
		status = show(argc || request.shard ? &named : procedures_all(), profile);
	plan_clear(&plan);
	free(named.items);
	profile_free(profile);
	return status;
}

static struct cli_command list_command = {
	.name = "list",
	.operands = "[ID...]",
	.summary = "List procedures, what they need and whether they apply",
	.options = options,
	.max_operands = -1,
	.run = list_main,
};

CLI_REGISTER(list_command)
