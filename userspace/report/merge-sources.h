/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The part of a merge that is about runs: whether they belong together, and their devices. */
#ifndef UICC_REPORT_MERGE_SOURCES_H
#define UICC_REPORT_MERGE_SOURCES_H

#include "codec/error.h"
#include "report/table.h"
#include "runner/result.h"

/**
 * struct merge_device - what the results of some sources are about
 * @source: the first of them that showed the most of a card
 * @file: where that came from
 */
struct merge_device {
	const struct run_info *source;
	const char *file;
};

/**
 * struct merge_sources - the runs so far; start with all but @info and @side_by_side zero
 * @info: the merged run's, which takes them
 * @side_by_side: see &struct merge_request
 * @first_file: the name of the first file that had a run
 * @devices: in the order of their appearance
 * @nr_devices: how many
 * @device_of: for each source, its index in @devices
 * @positions: each id's place in the merged plan, from 1
 * @identities: private
 * @device_keys: private
 * @texts: private
 */
struct merge_sources {
	struct run_info *info;
	bool side_by_side;
	const char *first_file;
	struct merge_device *devices;
	size_t nr_devices;
	size_t *device_of;
	struct table positions;
	struct table identities;
	struct table device_keys;
	struct table texts;
};

/**
 * merge_sources_add() - take in the runs of a file
 * @sources: the runs so far
 * @info: the file's. Its strings may be taken, but its plan and numbers stay.
 * @file: its name, which must outlive @sources
 * @taken: receives the merged run's source for each of the file's, or for the file
 *	itself if it has none. A run that came before is not added again.
 * @err: says why the file does not belong with the others
 *
 * Return: 0 or -EINVAL.
 */
int merge_sources_add(struct merge_sources *sources, struct run_info *info, const char *file,
		      const struct run_info **taken, struct uicc_error *err);

/* Whether the files are shards, which must add up to the whole plan. */
bool merge_sources_are_shards(const struct merge_sources *sources);

/* Adds a note to the merged run, unless it has it. */
void merge_note(struct merge_sources *sources, const char *text);

/* Names the devices, and fills in the merged run's own facts and notes. */
void merge_sources_finish(struct merge_sources *sources);

void merge_sources_clear(struct merge_sources *sources);

#endif
