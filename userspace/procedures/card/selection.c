// SPDX-License-Identifier: GPL-2.0-or-later
/* Selecting by identifier and by path: TS 31.122 6.5.4.1 and 6.5.4.2. */
#include "procedures/card/selection.h"

#define IN_PHONEBOOK(fid) IN_USIM(0x5F3A, fid)

/* Any EF of the same directory may stand in for these two. */
static const struct path others_in_telecom[] = { IN_TELECOM(0x6F06),
						 IN_TELECOM(0x6F54),
						 IN_TELECOM(0x6F3C),
						 IN_TELECOM(0x6F40),
						 IN_TELECOM(0x6F42),
						 IN_TELECOM(0x6F43),
						 IN_TELECOM(0x6F4F),
						 IN_TELECOM(0x6F53),
						 IN_TELECOM(0x6FE0),
						 IN_TELECOM(0x6FE5),
						 {} };

static const struct path others_in_phonebook[] = { IN_PHONEBOOK(0x4F22),
						   IN_PHONEBOOK(0x4F23),
						   IN_PHONEBOOK(0x4F24),
						   IN_PHONEBOOK(0x4F3A),
						   {} };

static const struct file EF2[] = { { "EF_ADN of DF_TELECOM", IN_TELECOM(0x6F3A),
				     .stand_ins = others_in_telecom,
				     .profile_key = REPLACE_COUNT } };

static const struct file EF5[] = { { "EF_PBR", IN_PHONEBOOK(0x4F30),
				     .stand_ins = others_in_phonebook,
				     .profile_key = REPLACE_COUNT } };

static const struct file_use optional_files[] = { { DF_TELECOM, IF_PRESENT },
						  { EF2, IF_PRESENT },
						  { DF_PHONEBOOK, IF_PRESENT },
						  { EF5, IF_PRESENT },
						  {} };

struct bytes path_bytes(const struct test *t, const struct file *file, enum select_by by)
{
	struct path path = path_of(t, file);
	struct bytes bytes = {};

	if (by != BY_PATH_FROM_MF)
		return hex("%04X", path_fid(path));
	for (size_t i = path.fid[0] == FID_MF; i < path_depth(path); i++)
		bytes = joined(bytes, hex("%04X", path.fid[i]));
	return bytes;
}

/* The path begins below the MF; and 7FFF, which the clause allows, is not an ADF's own. */
bool path_names(const struct test *t, const struct file *file, struct path df)
{
	struct path path = path_of(t, file);

	for (size_t i = 1; i < path_depth(path); i++)
		if (path.fid[i] == path_fid(df))
			return true;
	return false;
}

static bool is_absent(const struct test *t, const struct file *file)
{
	return test_find_file(t, file) && !has_file(t, file);
}

static void report_absent_files(struct test *t, uint64_t requirements)
{
	for (const struct file_use *use = optional_files; use->file; use++)
		if (is_absent(t, use->file))
			undecided(t, requirements, "the card has no %s", use->file->name);
}

/* An optional EF may be deactivated, as EF_ADN is while fixed dialling is on. */
static bool expect_selected(struct test *t, const struct file *file, uint64_t requirements)
{
	bool deactivated = has_file(t, file) && fcp_of(t, file)->life_cycle == FCP_LIFE_DEACTIVATED;

	return expect_sw(t, deactivated ? SW_FILE_DEACTIVATED : SW_OK, requirements);
}

static void select_first(struct test *t, const struct file *file)
{
	context(t, NULL);
	select_file(t, file);
	expect_selected(t, file, NO_CR);
}

/* An ADF's own identifier, if it shows one, is the card's choice. */
static void expect_usim_current(struct test *t, uint16_t own_fid, uint64_t requirements)
{
	const struct fcp *fcp = &t->last.fcp;

	status(t, STATUS_FCP);
	if (expect_fcp_of(t, ADF_USIM, requirements) && fcp->has_fid)
		expect_that(t, fcp->fid == own_fid || fcp->fid == FID_ADF, requirements,
			    "the ADF's identifier in tag 83", "%04X", fcp->fid);
}

static void current_directory_and_ef(struct test *t)
{
	uint16_t own_fid;

	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim(t);
	own_fid = t->last.fcp.fid;
	step(t, "c");
	expect_usim_current(t, own_fid, CR(1));

	step(t, "d");
	read_binary(t, 0, 1);
	describe(t, "no EF selected");
	expect_sw(t, SW_NO_EF_SELECTED, CR(2));

	step(t, "e");
	select_file(t, EF_AD);
	expect_fcp_of(t, EF_AD, CR(3));
	step(t, "f");
	expect_usim_current(t, own_fid, CR(3));
}

/* TS 102 221 table 8.1, for the files of table 3. Each line ends with its own file again. */
static const struct {
	const struct file *last;
	const struct file *valid[6];
} valid_selections[] = {
	{ MF, { ADF_USIM, DF_TELECOM, EF_ICCID, EF_DIR, MF } },
	{ DF_TELECOM, { MF, ADF_USIM, EF2, DF_TELECOM } },
	{ ADF_USIM, { MF, DF_PHONEBOOK, EF_AD, ADF_USIM } },
	{ DF_PHONEBOOK, { MF, ADF_USIM, EF5, DF_PHONEBOOK } },
	{ EF_ICCID, { MF, ADF_USIM, DF_TELECOM, EF_DIR, EF_ICCID } },
	{ EF2, { MF, ADF_USIM, DF_TELECOM, EF2 } },
	{ EF_AD, { MF, ADF_USIM, DF_PHONEBOOK, EF_AD } },
	{ EF5, { MF, ADF_USIM, DF_PHONEBOOK, EF5 } },
};

static void try_identifier(struct test *t, const struct file *last, const struct file *file)
{
	if (is_absent(t, last) || is_absent(t, file))
		return;

	step(t, "j");
	select_first(t, last);

	step(t, "k");
	context(t, "after %s", last->name);
	select_by(t, BY_FID, WITH_FCP, path_bytes(t, file, BY_FID), file);
	if (expect_selected(t, file, CR(5) | CR(6)))
		expect_fcp_of(t, file, CR(5) | CR(6));
}

static void by_identifier(struct test *t)
{
	current_directory_and_ef(t);
	for (size_t i = 0; i < ARRAY_SIZE(valid_selections); i++)
		for (const struct file *const *file = valid_selections[i].valid; *file; file++)
			try_identifier(t, valid_selections[i].last, *file);
	context(t, NULL);
	report_absent_files(t, CR(5) | CR(6));
}

PROCEDURE(by_identifier) = {
	.id = "31.122/6.5.4.1/1",
	.title = "SELECT by File Identifier Referencing",
	.files = optional_files,
	.run = by_identifier,
	.caught = CAUGHT({ "status-reports-mf", "c" }, { "select-adf-enters-ef", "d" },
			 { "status-reports-ef", "f" }, { "select-no-current-df", "k" }),
	.untested = CR(4),
};

static void try_path(struct test *t, const struct file *last, enum select_by by,
		     const struct file *file)
{
	if (is_absent(t, last) || is_absent(t, file))
		return;
	/* The table says "any" DF, but a terminal shall not name the current one in a path. */
	if (by == BY_PATH_FROM_MF && path_names(t, file, path_of(t, last)))
		return;

	step(t, "e");
	select_first(t, last);

	step(t, "f");
	context(t, "in %s", last->name);
	select_by(t, by, WITH_FCP, path_bytes(t, file, by), file);
	describe(t, "by path from the %s", by == BY_PATH_FROM_MF ? "MF" : "current DF");
	if (expect_selected(t, file, CR(1)))
		expect_fcp_of(t, file, CR(1));
}

/* TS 102 221 table 8.2, for the files of table 3. */
static void by_path(struct test *t)
{
	static const struct file *const any[] = { MF, DF_TELECOM, ADF_USIM, DF_PHONEBOOK };
	static const struct file *const from_mf[] = { EF_ICCID,	    EF_DIR, DF_TELECOM, EF2,
						      DF_PHONEBOOK, EF5,    EF_AD };

	step(t, "a");
	reset(t);
	/* CR1 assumes it, and 7FFF needs it. */
	select_usim(t);

	for (size_t i = 0; i < ARRAY_SIZE(any); i++)
		for (size_t j = 0; j < ARRAY_SIZE(from_mf); j++)
			try_path(t, any[i], BY_PATH_FROM_MF, from_mf[j]);
	try_path(t, DF_TELECOM, BY_PATH_FROM_DF, EF2);
	try_path(t, DF_PHONEBOOK, BY_PATH_FROM_DF, EF5);
	context(t, NULL);
	report_absent_files(t, CR(1));
}

PROCEDURE(by_path) = {
	.id = "31.122/6.5.4.2/1",
	.title = "SELECT by Path Referencing",
	.files = optional_files,
	.run = by_path,
	.caught = CAUGHT({ "path-no-7fff", "f" }, { "path-always-from-mf", "f" }),
};
