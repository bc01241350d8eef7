// SPDX-License-Identifier: GPL-2.0-or-later
/* JSON reports, with a NUL between two: each read, compared, written again, and all merged. */
#include "../fuzz.h"
#include "report/format.h"
#include "report/json.h"
#include "report/merge.h"
#include "report/report.h"

#define INPUTS_MAX (FUZZ_FILES - 1)

#define HEAD(card, more)                                                                  \
	"{\"format\":1,\"reader\":\"sim\",\"simulated\":true,\"card\":{\"iccid\":\"" card \
	"\"}" more ",\n \"results\": ["
#define SHARD(number)                                                                   \
	",\"plan\":{\"ids\":[\"a\"],\"shards\":2,\"shard\":" number ",\"procedures\":[" \
	"{\"id\":\"a/1\",\"title\":\"A\",\"shard\":1},{\"id\":\"a/2\",\"title\":\"B\",\"shard\":2}]}"
#define RESULT(id, verdict, more) \
	"\n  {\"id\":\"" id "\",\"title\":\"A\",\"verdict\":\"" verdict "\"" more "}"
#define STEPS                                                                                     \
	",\"protocol\":\"T=0\",\"reason\":\"r\",\"wire_us\":5,\"steps\":[{\"step\":\"a\","        \
	"\"verdict\":\"fail\",\"requirements\":[\"CR4\"],\"expected\":\"6982\",\"observed\":"     \
	"\"9000\",\"measurement\":{\"unit\":\"etu\",\"value\":1.5,\"min\":2,\"resolution\":0.1}," \
	"\"exchanges\":[{\"what\":\"w\",\"sent\":\"00 B0\",\"received\":\"90 00\"}]}]"

static size_t count(const struct saved_run *run, enum verdict verdict)
{
	size_t found = 0;

	for (size_t i = 0; i < run->nr_results; i++)
		found += run->results[i].verdict == verdict;
	return found;
}

static void write_as(const struct report_format *format, FILE *out, const struct saved_run *run,
		     const struct totals *totals)
{
	format->head(out, &run->info, totals);
	for (size_t i = 0; i < run->nr_results; i++)
		format->result(out, &run->results[i], i);
	for (size_t i = 0; format->exchange && i < run->nr_exchanges; i++) {
		if (!i)
			fputs(format->before_exchanges, out);
		format->exchange(out, &run->exchanges[i], i);
	}
	fputs(format->tail, out);
}

/* Whatever we write, we can read. */
static void check_rewritten(const struct saved_run *run, const struct totals *totals)
{
	struct saved_run again;
	struct uicc_error err;
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);

	write_as(&report_json, out, run, totals);
	require(!fclose(out));
	if (saved_run_load(&again, fuzz_file(INPUTS_MAX, text, len), &err))
		fuzz_broken(__FILE__, __LINE__, err.text);
	require(again.nr_results == run->nr_results);
	for (size_t i = 0; i < run->nr_results; i++) {
		require(again.results[i].verdict == run->results[i].verdict);
		require(again.results[i].nr_steps == run->results[i].nr_steps);
	}
	saved_run_clear(&again);
	free(text);
}

static void report(const struct saved_run *run, const char *baseline)
{
	const struct report_request request = { .expect = baseline,
						.lines = fuzz_sink(),
						.verbose = true };
	const struct totals *totals;
	struct reports *reports;

	if (!succeeds(reports_open(&reports, &request, &run->info, &err)))
		return;
	for (size_t i = 0; i < run->nr_results; i++)
		reports_add(reports, &run->results[i]);
	totals = reports_conclude(reports);
	write_as(&report_junit, fuzz_sink(), run, totals);
	write_as(&report_html, fuzz_sink(), run, totals);
	check_rewritten(run, totals);
	require(!reports_close(reports, NULL));
}

static void run(const uint8_t *data, size_t len)
{
	const char *paths[INPUTS_MAX];
	struct merge_request request = { paths, .side_by_side = len % 8 == 0 };
	struct input in = { data, len };
	size_t passes = 0, failures = 0;
	struct saved_run saved;

	do {
		struct input file = take_bytes(&in, strnlen((const char *)in.data, in.len));
		const char *path = fuzz_file(request.count, file.data, file.len);

		paths[request.count++] = path;
		take_u8(&in);
		if (!succeeds(saved_run_salvage(&saved, path, "a", &err)))
			continue;
		passes += count(&saved, VERDICT_PASS);
		failures += count(&saved, VERDICT_FAIL);
		if (!in.len)
			report(&saved, saved.cut ? NULL : *paths);
		saved_run_clear(&saved);
	} while (in.len && request.count < INPUTS_MAX);

	if (!succeeds(merge_files(&request, &saved, &err)))
		return;
	/* A merge makes up no pass, and hides no failure. */
	require(count(&saved, VERDICT_PASS) <= passes);
	require(!failures || count(&saved, VERDICT_FAIL) || count(&saved, VERDICT_ERROR));
	report(&saved, NULL);
	saved_run_clear(&saved);
}

static const char words[] =
	"\"version\":\"1\", \"started\":\"2\", \"bench\":\"b\", \"fault\":\"f\",\n"
	"\"host\":\"h\", \"atr\":\"3B00\", \"label\":\"<\", \"release\":\"17\",\n"
	"\"options\":\"O\", \"unrestored\":true, \"destructive\":true, \"long\":true,\n"
	"\"protocol\":\"T=1\", \"missing\":true, \"source\":1, \"source\":\"operator\",\n"
	"\"source\":\"simulated\", \"at_least\":true, \"max\":1e308, \"checks\":[],\n"
	"\"setup_us\":9223372036854775807, \"wire_us\":9223372036854775807,\n"
	"\"time_us\":1, \"edition\":\"e\", \"subject\":\"s\", \"sent\":\"00\",\n"
	"\"notes\":[\"n\"], \"note\":\"n\", \"expected_note\":\"e\",\n"
	"\"observed_note\":\"o\", not-applicable error null -1e308 \\u001b \\n";

static void seed(void)
{
	static const char *const reports[] = {
		HEAD("1", "") RESULT("a/1", "pass", "") "]}",
		HEAD("2", "") RESULT("a/1", "fail", STEPS) "]}",
		HEAD("2", "") RESULT("a/1", "fail",
				     ",\"protocol\":\"T=0\",\"steps\":[{\"step\":\"a\",\n"
				     "\"verdict\":\"fail\",\"observed\":\"6A82\"}]") "]}",
		HEAD("1", SHARD("1")) RESULT("a/1", "fail", STEPS) "]}",
		HEAD("1", SHARD("2")) RESULT("a/2", "not-run", ",\"missing\":true") "]}",
		HEAD("1", ",\"summary\":{\"fail\":2}") RESULT("a/1", "fail", "") ",\n  {\"id",
		HEAD("1", ",\"exchanges\":[{\"source\":0}],\"sources\":[{\"reader\":\"r\",\n"
			  "\"simulated\":false,\"device\":\"d\"" SHARD("1") "}]")
			RESULT("a/1", "inconclusive", ",\"source\":0,\"notes\":[\"n\"]") "]}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(reports); i++) {
		seed_text(reports[i]);
		for (size_t j = 0; j <= i; j++)
			seed_hex("'%s' 00 '%s'", reports[j], reports[i]);
	}
	seed_words(words);
}

FUZZ_TARGET("results", 4096, run, seed)
