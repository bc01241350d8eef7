// SPDX-License-Identifier: GPL-2.0-or-later
/* Whatever befalls the shards' files, their merge is the single run or says what it lacks. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/merge.h"
#include "report/report.h"
#include "runner/alloc.h"
#include "runner/plan.h"
#include "unit.h"

#define MAX_SHARDS 4
#define MAX_FILES (2 * MAX_SHARDS)
#define MAX_IDS 8

enum fate {
	WHOLE,
	ABSENT,
	CUT,
	INTERRUPTED,
	FATES
};

static char directory[64];
static const char *ids[MAX_IDS];
static struct plan_request request = { .ids = ids, .protocol = UICC_ANY_PROTOCOL };
/* What a single run gives, by the procedure's place in the plan and the protocol. */
static enum verdict truth[MAX_IDS][2];
static volatile sig_atomic_t interrupt;
static struct uicc_error err;
static FILE *nowhere;

static void setup(void)
{
	strcpy(directory, "/dev/shm/uicc-merge-XXXXXX");
	if (!mkdtemp(directory))
		ck_assert_ptr_nonnull(mkdtemp(strcpy(directory, "/tmp/uicc-merge-XXXXXX")));
	ck_assert_int_eq(chdir(directory), 0);
	nowhere = fopen("/dev/null", "w");
}

static void teardown(void)
{
	glob_t files;

	glob("*", 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++)
		unlink(files.gl_pathv[i]);
	globfree(&files);
	rmdir(directory);
	fclose(nowhere);
}

static struct reports *begin(const char *path, const struct run_info *info)
{
	const struct report_request files = { path, .interrupt = &interrupt, .lines = nowhere };
	struct reports *reports;

	interrupt = 0;
	ck_assert_msg(!reports_open(&reports, &files, info, &err), "%s", err.text);
	return reports;
}

static void choose_work(void)
{
	const struct procedure_list *all = procedures_all();

	request.nr_ids = rand_range(1, MAX_IDS);
	for (size_t i = 0; i < request.nr_ids; i++) {
		ids[i] = all->items[rand_u32() % all->count]->id;
		truth[i][0] = rand_range(VERDICT_PASS, VERDICT_NOT_RUN);
		truth[i][1] = rand_range(VERDICT_PASS, VERDICT_NOT_RUN);
	}
}

static void run_planned(struct reports *reports, const struct planned *planned, size_t place,
			enum fate fate)
{
	for (int protocol = 0; protocol < 2; protocol++) {
		struct result result = { planned->id, planned->title, .protocol = protocol };

		if (fate == INTERRUPTED && rand_one_in(3))
			interrupt = SIGHUP;
		result.verdict = interrupt ? VERDICT_NOT_RUN : truth[place][protocol];
		reports_add(reports, &result);
	}
}

static void write_shard(const char *path, unsigned int shard, unsigned int shards, enum fate fate)
{
	struct run_info info = { .reader = xstrdup("sim"), .host = xstrdup(path) };
	struct reports *reports = begin(path, &info);
	char *text = xasprintf("%u/%u", shard, shards);
	struct procedure_list list;
	struct stat st;

	request.shard = text;
	ck_assert_int_eq(plan_make(&request, &info.plan, &list, &err), 0);
	for (size_t i = 0; i < info.plan.nr_procedures; i++)
		if (info.plan.procedures[i].shard == shard)
			run_planned(reports, &info.plan.procedures[i], i, fate);
	ck_assert_int_eq(reports_close(reports, &err), 0);

	if (fate == ABSENT)
		unlink(path);
	if (fate == CUT)
		ck_assert(!stat(path, &st) && !truncate(path, rand_range(0, st.st_size - 2)));
	run_info_clear(&info);
	free(list.items);
	free(text);
}

static void merge(const char *const *paths, size_t count, struct saved_run *merged)
{
	const struct merge_request files = { paths, .count = count };

	ck_assert_msg(!merge_files(&files, merged, &err), "%s", err.text);
}

static void merge_into(const char *path, const char *const *paths, size_t count)
{
	struct saved_run merged;
	struct reports *reports;

	merge(paths, count, &merged);
	reports = begin(path, &merged.info);
	for (size_t i = 0; i < merged.nr_results; i++)
		reports_add(reports, &merged.results[i]);
	ck_assert_int_eq(reports_close(reports, &err), 0);
	saved_run_clear(&merged);
}

/* Passes over the results of one procedure. Returns whether they are all there. */
static bool check_planned(const struct saved_run *merged, size_t place, size_t *next)
{
	const char *id = merged->info.plan.procedures[place].id;
	unsigned int found = 0;
	bool missing = false;

	for (; *next < merged->nr_results && !strcmp(merged->results[*next].id, id); ++*next) {
		const struct result *result = &merged->results[*next];

		missing |= result->missing;
		if (result->missing) {
			ck_assert(result->verdict == VERDICT_ERROR ||
				  result->verdict == VERDICT_FAIL);
			continue;
		}
		ck_assert_uint_lt(found, BIT(result->protocol));
		ck_assert_int_eq(result->verdict, truth[place][result->protocol]);
		found |= BIT(result->protocol);
	}
	ck_assert_msg(missing || found == 3, "%s is lost without a word", id);
	return !missing;
}

/* @done has a bit for each shard of which a whole file was merged. */
static void check_merge(const char *const *paths, size_t count, unsigned int done)
{
	struct saved_run merged;
	size_t next = 0;

	merge(paths, count, &merged);
	for (size_t i = 0; i < merged.info.plan.nr_procedures; i++)
		ck_assert(check_planned(&merged, i, &next) ||
			  !(done & BIT(merged.info.plan.procedures[i].shard)));
	ck_assert(merged.info.plan.nr_procedures || !done);
	ck_assert_uint_gt(merged.nr_results, 0);
	for (; next < merged.nr_results; next++)
		ck_assert(!strcmp(merged.results[next].id, "merge") &&
			  merged.results[next].missing);
	saved_run_clear(&merged);
}

START_TEST(nothing_is_lost_without_a_word)
{
	static const char *const paths[MAX_FILES] = { "a", "b", "c", "d", "e", "f", "g", "h" };
	static const char *const halves[] = { "right", "left", "a" };

	for (int round = 0; round < 50; round++) {
		unsigned int shards = rand_range(1, MAX_SHARDS), done = 0;
		size_t count = rand_range(2, MAX_FILES), half = rand_range(1, count - 1);

		choose_work();
		for (size_t i = 0; i < count; i++) {
			enum fate fate = rand_one_in(2) ? WHOLE : rand_range(0, FATES - 1);
			unsigned int shard = rand_range(1, shards);

			write_shard(paths[i], shard, shards, fate);
			done |= fate == WHOLE ? BIT(shard) : 0;
		}
		check_merge(paths, count, done);

		merge_into("left", paths, half);
		merge_into("right", paths + half, count - half);
		check_merge(halves, ARRAY_SIZE(halves), done);
	}
}

START_TEST(a_file_may_be_cut_at_any_byte)
{
	static const char *const path = "a";
	struct stat st;

	choose_work();
	request.nr_ids = 1;
	write_shard(path, 1, 1, WHOLE);
	ck_assert_int_eq(stat(path, &st), 0);
	for (off_t len = st.st_size - 2; len >= 0; len--) {
		struct saved_run merged;

		ck_assert_int_eq(truncate(path, len), 0);
		merge(&path, 1, &merged);
		ck_assert(merged.nr_results && merged.results[merged.nr_results - 1].missing);
		saved_run_clear(&merged);
	}
}

UNIT_SUITE(merge)
{
	tcase_add_checked_fixture(tc, setup, teardown);
	tcase_add_test(tc, nothing_is_lost_without_a_word);
	tcase_add_test(tc, a_file_may_be_cut_at_any_byte);
}
