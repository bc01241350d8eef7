// SPDX-License-Identifier: GPL-2.0-or-later
/* The reports: their text, their round trip, and what happens when writing fails. */
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/json.h"
#include "report/report.h"
#include "report/terminal.h"
#include "runner/alloc.h"
#include "unit.h"

#define HEAD "{\"format\": 1, \"reader\": \"sim\", \"simulated\": true, \"results\": "

static char directory[64];
static struct run_info info;
static struct result result;
static struct uicc_error err;

static void make_result(void)
{
	struct step *step;

	result = (struct result){
		.id = xstrdup("31.122/6.8.1.3/1"),
		.title = xstrdup("READ BINARY"),
		.verdict = VERDICT_FAIL,
		.reason = xstrdup("step d: read allowed"),
		.wire_us = 48211,
	};
	result_step(&result, "c");
	step = result_step(&result, "d");
	step->verdict = VERDICT_FAIL;
	*APPEND(step->checks, step->nr_checks) = (struct check){
		.verdict = VERDICT_FAIL,
		.requirements = CR(4),
		.subject = xstrdup("READ BINARY of EF_LOCI"),
		.sent = xstrdup("00 B0 00 00 0B"),
		.expected = xstrdup("69 82"),
		.expected_note = xstrdup("security status not satisfied"),
		.observed = xstrdup("90 00"),
	};
	*APPEND(step->checks, step->nr_checks) = (struct check){
		.verdict = VERDICT_INCONCLUSIVE,
		.requirements = CR(1) | CR(63),
		.measurement = { xstrdup("etu"), 12.05, 12, INFINITY, 0.1, xstrdup("port") },
	};
	*APPEND(step->exchanges, step->nr_exchanges) =
		(struct exchange){ .time_us = 1ULL << 40, .what = xstrdup("cold reset") };
}

static void setup(void)
{
	strcpy(directory, "/tmp/uicc-report-XXXXXX");
	ck_assert_ptr_nonnull(mkdtemp(directory));
	ck_assert_int_eq(chdir(directory), 0);
	ck_assert_ptr_nonnull(freopen("out", "w", stdout));
	info = (struct run_info){ .reader = xstrdup("sim"), .simulated = true };
	make_result();
}

static int remove_entry(const char *path, const struct stat *st, int type, struct FTW *ftw)
{
	return remove(path);
}

static void teardown(void)
{
	nftw(directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
	run_info_clear(&info);
	result_clear(&result);
}

static const char *contents(const char *path)
{
	static char text[16384];
	FILE *file = fopen(path, "r");

	ck_assert_ptr_nonnull(file);
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return text;
}

static void write_file(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	fputs(text, file);
	ck_assert_int_eq(fclose(file), 0);
}

static int report(const char *json, const char *junit, const struct run_info *about,
		  const struct result *results, size_t count)
{
	const struct report_request request = { .json = json, .junit = junit };
	struct reports *reports;
	int ret = reports_open(&reports, &request, about, &err);

	if (ret)
		return ret;
	for (size_t i = 0; i < count; i++)
		reports_add(reports, &results[i]);
	return reports_close(reports, &err);
}

static void assert_holds(const char *text, const char *part)
{
	ck_assert_msg(strstr(text, part), "no '%s' in: %.2000s", part, text);
}

START_TEST(a_failure_explains_itself)
{
	ck_assert_int_eq(report(NULL, NULL, &info, &result, 1), 0);
	assert_holds(contents("out"),
		     "FAIL  31.122/6.8.1.3/1  READ BINARY  (T=0)\n"
		     "      step d, CR4: READ BINARY of EF_LOCI\n"
		     "      sent      00 B0 00 00 0B\n"
		     "      expected  69 82  security status not satisfied\n"
		     "      received  90 00\n"
		     "      step d, CR1, CR63 (inconclusive)\n"
		     "      measured  12.05 etu, at least 12 etu; resolution 0.1 etu; port\n"
		     "\n1 result: 1 fail\n");
	assert_holds(contents("out"), "simulated");
}

START_TEST(colour_needs_a_terminal_and_consent)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY);
	struct terminal terminal;
	FILE *tty;

	ck_assert_int_eq(unlockpt(master), 0);
	tty = fdopen(open(ptsname(master), O_WRONLY | O_NOCTTY), "w");
	setenv("TERM", "xterm", 1);
	setenv("NO_COLOR", "", 1);
	terminal_init(&terminal, tty, &info, false);
	ck_assert(terminal.colour);
	terminal_init(&terminal, stdout, &info, false);
	ck_assert(!terminal.colour);
	setenv("NO_COLOR", "1", 1);
	terminal_init(&terminal, tty, &info, false);
	ck_assert(!terminal.colour);
	fclose(tty);
	close(master);
}

START_TEST(junit_counts_every_verdict)
{
	struct result results[VERDICT_COUNT];

	for (int i = 0; i < VERDICT_COUNT; i++) {
		results[i] = result;
		results[i].verdict = i;
	}
	ck_assert_int_eq(report(NULL, "r.xml", &info, results, VERDICT_COUNT), 0);
	assert_holds(contents("r.xml"), "tests=\"6\" failures=\"1\" errors=\"1\" skipped=\"3\"");
	assert_holds(contents("r.xml"), "name=\"31.122/6.8.1.3/1 READ BINARY (T=0)\"");
	assert_holds(contents("r.xml"), "<skipped message=\"inconclusive: step d");
	assert_holds(contents("r.xml"), "<error type=\"error\"");
}

START_TEST(a_cards_text_stays_text)
{
	info.iccid = xstrdup("89");
	info.label = xstrdup("<b a=\"\">\033[2J\n\xff\xef\xbf\xbf é");
	ck_assert_int_eq(report("r.json", "r.xml", &info, NULL, 0), 0);
	assert_holds(contents("out"), "<b a=\"\">\\x1B[2J\\x0A\\xFF\\xEF\\xBF\\xBF é");
	assert_holds(contents("r.xml"),
		     "&lt;b a=&quot;&quot;&gt;\\x1B[2J\\x0A\\xFF\\xEF\\xBF\\xBF é");
	assert_holds(contents("r.json"), "<b a=\\\"\\\">\\\\x1B[2J");
}

START_TEST(json_reads_back_as_it_was_written)
{
	for (int round = 0; round < 30; round++) {
		char noise[40] = { 0 }, *first;
		struct saved_run run;

		rand_bytes(noise, sizeof(noise) - 1);
		*APPEND(result.notes, result.nr_notes) = xstrdup(noise);
		result.protocol = (int)rand_range(0, 2) - 1;
		result.verdict = rand_range(0, VERDICT_COUNT - 1);
		ck_assert_int_eq(report("r.json", NULL, &info, &result, 1), 0);
		first = xstrdup(contents("r.json"));

		ck_assert_msg(!saved_run_load(&run, "r.json", &err), "%s", err.text);
		ck_assert_uint_eq(run.nr_results, 1);
		ck_assert_int_eq(run.results->protocol, result.protocol);
		ck_assert(run.results->steps[1].checks[1].measurement.max == INFINITY);
		ck_assert_int_eq(report("r.json", NULL, &run.info, run.results, 1), 0);
		ck_assert(!strcmp(contents("r.json"), first));
		saved_run_clear(&run);
		free(first);
	}
}

START_TEST(a_wrong_file_is_refused_with_its_cause)
{
	static const char *const cases[][2] = {
		{ "\r\n", "r.json is empty" },
		{ "Welcome\n" HEAD "[]}", "r.json:1: not JSON" },
		{ HEAD "[]} }", "r.json:1: not JSON" },
		{ HEAD "[\n{\"id\":", "r.json is cut short" },
		{ "[]", "not a report" },
		{ "{\"format\": 2}", "has format 2" },
		{ "{\"format\": 1, \"results\": []}", "\"reader\" must be a string" },
		{ HEAD "[7]}", "result 1: \"id\" must be a string" },
		{ HEAD "[{\"id\": \"a\", \"title\": \"\", \"verdict\": \"ok\"}]}", "\"verdict\"" },
		{ HEAD "[{\"id\": \"a\", \"title\": \"\", \"steps\": 1}]}", "\"steps\" must be" },
	};
	struct saved_run run;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		write_file("r.json", cases[i][0]);
		ck_assert_int_lt(saved_run_load(&run, "r.json", &err), 0);
		assert_holds(err.text, cases[i][1]);
	}
	write_file("r.json", "\xef\xbb\xbf" HEAD "[],\r\n\"later\": 1}\r\n");
	ck_assert_int_eq(saved_run_load(&run, "r.json", &err), 0);
	saved_run_clear(&run);
}

START_TEST(bad_destinations_are_refused_at_the_start)
{
	ck_assert_int_eq(report("none/r.json", NULL, &info, NULL, 0), -ENOENT);
	ck_assert_int_eq(report("", NULL, &info, NULL, 0), -ENOENT);
	ck_assert_int_eq(report(".", NULL, &info, NULL, 0), -EISDIR);
	ck_assert_int_eq(report("r", "./r", &info, NULL, 0), -EINVAL);
	ck_assert_int_eq(report("-", "/dev/stdout", &info, NULL, 0), -EINVAL);
	ck_assert_str_eq(contents("out"), "");
}

START_TEST(a_report_on_standard_output_is_alone_there)
{
	struct saved_run run;
	int saved = dup(STDERR_FILENO), lines = creat("lines", 0600), ret;

	dup2(lines, STDERR_FILENO);
	ret = report("-", NULL, &info, &result, 1);
	dup2(saved, STDERR_FILENO);
	ck_assert_int_eq(ret, 0);
	assert_holds(contents("lines"), "FAIL");
	ck_assert_int_eq(saved_run_load(&run, "out", &err), 0);
	saved_run_clear(&run);
}

START_TEST(links_modes_and_pipes_are_kept)
{
	char start[12] = { 0 };
	struct stat st;
	int reader;

	write_file("real", "old");
	ck_assert(!chmod("real", 0640) && !symlink("real", "link") && !mkfifo("pipe", 0600));
	reader = open("pipe", O_RDONLY | O_NONBLOCK);
	ck_assert_int_eq(report("pipe", "link", &info, NULL, 0), 0);
	assert_holds(contents("real"), "</testsuites>");
	ck_assert(!stat("real", &st) && (st.st_mode & 0777) == 0640);
	ck_assert_int_eq(read(reader, start, sizeof(start) - 1), sizeof(start) - 1);
	ck_assert_str_eq(start, "{\"format\": ");
	close(reader);
}

START_TEST(without_room_the_old_report_stays)
{
	struct rlimit before, small;
	glob_t litter;
	int ret;

	ck_assert_int_eq(report("/dev/full", "r.xml", &info, &result, 1), -ENOSPC);
	assert_holds(contents("r.xml"), "</testsuites>");

	write_file("r.json", "old");
	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &before);
	small = (struct rlimit){ 100, before.rlim_max };
	setrlimit(RLIMIT_FSIZE, &small);
	ret = report("r.json", NULL, &info, &result, _i);
	setrlimit(RLIMIT_FSIZE, &before);
	ck_assert_int_eq(ret, -EFBIG);
	assert_holds(err.text, "cannot write r.json");
	ck_assert_str_eq(contents("r.json"), "old");
	ck_assert_int_eq(glob(".uicc*", 0, NULL, &litter), GLOB_NOMATCH);
}

UNIT_SUITE(report)
{
	tcase_add_checked_fixture(tc, setup, teardown);
	tcase_add_test(tc, a_failure_explains_itself);
	tcase_add_test(tc, colour_needs_a_terminal_and_consent);
	tcase_add_test(tc, junit_counts_every_verdict);
	tcase_add_test(tc, a_cards_text_stays_text);
	tcase_add_test(tc, json_reads_back_as_it_was_written);
	tcase_add_test(tc, a_wrong_file_is_refused_with_its_cause);
	tcase_add_test(tc, bad_destinations_are_refused_at_the_start);
	tcase_add_test(tc, a_report_on_standard_output_is_alone_there);
	tcase_add_test(tc, links_modes_and_pipes_are_kept);
	tcase_add_loop_test(tc, without_room_the_old_report_stays, 0, 2);
}
