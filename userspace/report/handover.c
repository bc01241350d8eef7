// SPDX-License-Identifier: GPL-2.0-or-later
/* A JSON report without results, a NUL, the number of results, and each with all that it owns. */
#include "report/handover.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "report/json-fields.h"
#include "runner/alloc.h"

/* The same walk writes and reads. A pointer that has just been read only tells NULL from not. */
struct walk {
	FILE *file;
	bool reading;
};

/* What cannot be read is zero, and so empty. */
static void move(const struct walk *walk, void *bytes, size_t size)
{
	if (!walk->reading)
		fwrite_unlocked(bytes, 1, size, walk->file);
	else if (fread_unlocked(bytes, 1, size, walk->file) != size)
		memset(bytes, 0, size);
}

/* @where is the address of the pointer to them. */
static void move_items(const struct walk *walk, void *where, size_t count, size_t size)
{
	void **items = where;

	if (walk->reading) {
		*items = NULL;
		for (size_t i = 0; i < count; i++)
			*items = xgrow(*items, i, size);
	}
	if (count)
		move(walk, *items, count * size);
}

static void move_text(const struct walk *walk, char **text)
{
	size_t len;

	if (!*text)
		return;
	len = walk->reading ? 0 : strlen(*text);
	move(walk, &len, sizeof(len));
	if (walk->reading)
		*text = xzalloc(len + 1);
	move(walk, *text, len);
}

static void move_fields(const struct walk *walk, const struct text_field *fields, void *object)
{
	for (; fields->name; fields++)
		move_text(walk, (char **)((char *)object + fields->offset));
}

static void move_step(const struct walk *walk, struct step *step)
{
	move_fields(walk, step_fields, step);
	move_items(walk, &step->checks, step->nr_checks, sizeof(*step->checks));
	for (size_t i = 0; i < step->nr_checks; i++) {
		move_fields(walk, check_fields, &step->checks[i]);
		move_fields(walk, measurement_fields, &step->checks[i].measurement);
	}
	move_items(walk, &step->exchanges, step->nr_exchanges, sizeof(*step->exchanges));
	for (size_t i = 0; i < step->nr_exchanges; i++)
		move_fields(walk, exchange_fields, &step->exchanges[i]);
}

static void move_result(const struct walk *walk, struct result *result)
{
	move(walk, result, sizeof(*result));
	move_fields(walk, result_fields, result);
	move_items(walk, &result->notes, result->nr_notes, sizeof(*result->notes));
	for (size_t i = 0; i < result->nr_notes; i++)
		move_text(walk, &result->notes[i]);
	move_items(walk, &result->steps, result->nr_steps, sizeof(*result->steps));
	for (size_t i = 0; i < result->nr_steps; i++)
		move_step(walk, &result->steps[i]);
}

static void put_head(FILE *out, const struct run_info *info, const struct totals *totals)
{
	report_json.head(out, info, totals);
	fputs(report_json.tail, out);
	fputc('\0', out);
	fwrite(&totals->results, sizeof(totals->results), 1, out);
}

/* The receiver compares with a baseline by itself. */
static void put_result(FILE *out, const struct result *result, size_t index)
{
	struct result plain = *result;

	plain.change = NULL;
	plain.known = false;
	move_result(&(struct walk){ out }, &plain);
}

const struct report_format report_handover = { .head = put_head, .result = put_result, .tail = "" };

static int read_all(const struct walk *walk, struct saved_run *run, const char *name,
		    struct uicc_error *err)
{
	size_t size = 0, count = 0;
	char *head = NULL;
	int ret = 0;

	if (getdelim(&head, &size, '\0', walk->file) > 0)
		ret = saved_run_parse(run, head, name, err);
	free(head);
	if (ret)
		return ret;

	move(walk, &count, sizeof(count));
	while (run->nr_results < count && !feof(walk->file) && !ferror(walk->file))
		move_result(walk, APPEND(run->results, run->nr_results));
	if (!feof(walk->file) && !ferror(walk->file))
		return 0;
	saved_run_clear(run);
	return uicc_error_set(err, -ENODATA, "the results of %s were lost", name);
}

int handover_load(struct saved_run *run, const char *path, const char *name, struct uicc_error *err)
{
	const struct walk walk = { fopen(path, "re"), true };
	int ret;

	*run = (struct saved_run){};
	if (!walk.file)
		return uicc_error_set(err, -errno, "cannot read the results of %s: %m", name);
	ret = read_all(&walk, run, name, err);
	fclose(walk.file);
	return ret;
}
