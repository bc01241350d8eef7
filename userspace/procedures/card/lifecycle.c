// SPDX-License-Identifier: GPL-2.0-or-later
/* DEACTIVATE FILE and ACTIVATE FILE: TS 31.122 6.8.1.14 and 6.8.1.15. */
#include "procedures/card/selection.h"

#define STEPS(...) ((const char *const[]){ __VA_ARGS__ })

/* Any linear fixed EF of the USIM will do: EF_EXT5, SMSR, SMSP, SMS, MSISDN, SDN, FDN, ECC. */
static const struct path stand_ins[] = { IN_USIM(0x6F4E), IN_USIM(0x6F47), IN_USIM(0x6F42),
					 IN_USIM(0x6F3C), IN_USIM(0x6F40), IN_USIM(0x6F49),
					 IN_USIM(0x6F3B), IN_USIM(0x6FB7), {} };

static const struct file EF[] = { { "EF_CCP2", IN_USIM(0x6F4F), FCP_LINEAR_FIXED, 1, 1, NULL,
				    stand_ins, REPLACE_CCP2 } };

/* Without a condition to meet, the refusal that both procedures begin with is not due. */
static void need_protected_file(struct test *t)
{
	if (!secrets_for(t, EF, BIT(RULE_DEACTIVATE)) || !secrets_for(t, EF, BIT(RULE_ACTIVATE)))
		give_up(t, VERDICT_INCONCLUSIVE,
			"no key guards the life cycle of %s; name another EF_CCP2 in [files]",
			PATH_TEXT(path_of(t, EF)));
}

/* The EF's directory becomes current, since the profile may name an EF that is not in the ADF. */
static void start_session(struct test *t, const char *reset_step, const char *select_step)
{
	struct file directory = { "the EF's directory", path_parent(path_of(t, EF)) };

	step(t, reset_step);
	reset(t);
	step(t, select_step);
	select_usim(t);
	if (!path_equal(directory.path, ADF_USIM->path))
		select_file(t, &directory);
}

static void start_as_administrator(struct test *t, const char *reset_step, const char *select_step,
				   const char *access_step)
{
	start_session(t, reset_step, select_step);
	step(t, access_step);
	gain_access(t, EF, DEACTIVATES);
}

/* A stand-in may need more than the PIN. */
static void verify_for(struct test *t, unsigned int operations)
{
	verify(t, PIN);
	if (secrets_for(t, EF, operations) & ~BIT(PIN))
		gain_access(t, EF, operations);
}

static void switch_file(struct test *t, uint8_t ins, enum select_by by)
{
	send_apdu(t, apdu_with(hex("00 %02X %02X 00", ins, by), path_bytes(t, EF, by), false),
		  EF->name);
	if (by != BY_FID)
		describe(t, "by path from the %s", by == BY_PATH_FROM_MF ? "MF" : "current DF");
}

static void switch_current_file(struct test *t, uint8_t ins)
{
	send_apdu(t, hex("00 %02X 00 00", ins), "the current EF");
}

static void select_in_state(struct test *t, enum fcp_life_cycle state, uint64_t requirements)
{
	const struct fcp *fcp = &t->last.fcp;

	select_file(t, EF);
	expect_sw(t, state == FCP_LIFE_ACTIVATED ? SW_OK : SW_FILE_DEACTIVATED, requirements);
	if (expect_fcp(t, requirements))
		expect_that(t, fcp->life_cycle == state, requirements, fcp_life_cycle_name(state),
			    "%s", fcp_life_cycle_name(fcp->life_cycle));
}

static void refusal_selects_nothing(struct test *t, uint8_t ins, const char *const steps[3])
{
	step(t, steps[0]);
	switch_file(t, ins, BY_FID);
	describe(t, "no key verified");
	expect_sw(t, SW_SECURITY_NOT_SATISFIED, CR(4));

	step(t, steps[1]);
	verify(t, PIN);
	step(t, steps[2]);
	read_record(t, MODE_ABSOLUTE, 1);
	describe(t, "no EF selected");
	expect_sw(t, SW_NO_EF_SELECTED, CR(6));
}

/* With what the record holds already, so a card that obeys loses nothing. */
static bool expect_update_refused(struct test *t, uint64_t requirements)
{
	update_record(t, MODE_ABSOLUTE, 1, contents_of(t, EF, 1));
	describe(t, "deactivated");
	return expect_error(t, requirements);
}

static void deactivate_by_identifier(struct test *t)
{
	start_as_administrator(t, "f", "g", "h");
	step(t, "i");
	select_in_state(t, FCP_LIFE_ACTIVATED, NO_CR);
	step(t, "j");
	switch_file(t, INS_DEACTIVATE_FILE, BY_FID);
	expect_ok(t, CR_RANGE(2, 4));

	step(t, "k");
	verify_for(t, UPDATES);
	step(t, "l");
	if (expect_update_refused(t, CR(5) | CR(7)))
		expect_that(t, !got_sw(t, SW_NO_EF_SELECTED), CR(5), "an error other than 69 86",
			    "%02X %02X", t->last.sw >> 8, t->last.sw & 0xFF);

	step(t, "m");
	select_in_state(t, FCP_LIFE_DEACTIVATED, CR(1) | CR(3));
	step(t, "n");
	expect_update_refused(t, CR(7));
	step(t, "o");
	switch_file(t, INS_ACTIVATE_FILE, BY_FID);
}

/* Bring the EF to @state by its path, and then back. */
static void switch_by_path(struct test *t, enum fcp_life_cycle state, enum select_by by,
			   const char *const steps[6])
{
	bool activates = state == FCP_LIFE_ACTIVATED;

	start_as_administrator(t, steps[0], steps[1], steps[2]);
	step(t, steps[3]);
	if (by == BY_PATH_FROM_MF && path_names(t, EF, t->df))
		select_file(t, MF);
	switch_file(t, activates ? INS_ACTIVATE_FILE : INS_DEACTIVATE_FILE, by);
	expect_ok(t, CR(2));
	step(t, steps[4]);
	select_in_state(t, state, CR(2));
	step(t, steps[5]);
	switch_file(t, activates ? INS_DEACTIVATE_FILE : INS_ACTIVATE_FILE, BY_FID);
}

static void deactivate_file(struct test *t)
{
	start_session(t, "a", "b");
	refusal_selects_nothing(t, INS_DEACTIVATE_FILE, STEPS("c", "d", "e"));
	deactivate_by_identifier(t);
	switch_by_path(t, FCP_LIFE_DEACTIVATED, BY_PATH_FROM_MF,
		       STEPS("p", "q", "r", "s", "t", "u"));
	switch_by_path(t, FCP_LIFE_DEACTIVATED, BY_PATH_FROM_DF,
		       STEPS("v", "w", "x", "y", "z", "aa"));

	start_as_administrator(t, "bb", "cc", "dd");
	step(t, "ee");
	select_file(t, EF);
	step(t, "ff");
	switch_current_file(t, INS_DEACTIVATE_FILE);
	expect_ok(t, CR(8));
	step(t, "gg");
	select_in_state(t, FCP_LIFE_DEACTIVATED, CR(8));
	step(t, "hh");
	switch_file(t, INS_ACTIVATE_FILE, BY_FID);
}

PROCEDURE(deactivate_file) = {
	.id = "31.122/6.8.1.14/1",
	.title = "DEACTIVATE FILE",
	.secrets = { [PIN] = GUARD_VERIFY },
	.files = FILES({ EF, DEACTIVATES | UPDATES | KNOWN }),
	.prepare = need_protected_file,
	.run = deactivate_file,
	.caught = CAUGHT({ "life-cycle-without-key", "c" }, { "life-cycle-refusal-selects", "e" },
			 { "life-cycle-drops-ef", "l" }, { "deactivated-file-usable", "l" },
			 { "fcp-always-activated", "m" }, { "select-no-6283", "m" },
			 { "life-cycle-no-paths", "s" }, { "path-always-from-mf", "y" },
			 { "life-cycle-needs-name", "ff" }),
};

static void activate_by_identifier(struct test *t)
{
	start_as_administrator(t, "k", "l", "m");
	step(t, "n");
	select_in_state(t, FCP_LIFE_DEACTIVATED, NO_CR);
	step(t, "o");
	switch_file(t, INS_ACTIVATE_FILE, BY_FID);
	expect_ok(t, CR_RANGE(1, 4));

	step(t, "p");
	verify_for(t, READS);
	step(t, "q");
	read_record(t, MODE_ABSOLUTE, 1);
	expect_ok(t, CR(5));

	step(t, "r");
	select_in_state(t, FCP_LIFE_ACTIVATED, CR(1) | CR(3));
	step(t, "s");
	switch_file(t, INS_DEACTIVATE_FILE, BY_FID);
}

static void activate_file(struct test *t)
{
	start_as_administrator(t, "a", "b", "c");
	step(t, "d");
	select_file(t, EF);
	step(t, "e");
	switch_file(t, INS_DEACTIVATE_FILE, BY_FID);

	start_session(t, "f", "g");
	refusal_selects_nothing(t, INS_ACTIVATE_FILE, STEPS("h", "i", "j"));
	activate_by_identifier(t);
	switch_by_path(t, FCP_LIFE_ACTIVATED, BY_PATH_FROM_MF, STEPS("t", "u", "v", "w", "x", "y"));
	switch_by_path(t, FCP_LIFE_ACTIVATED, BY_PATH_FROM_DF,
		       STEPS("z", "aa", "bb", "cc", "dd", "ee"));

	start_as_administrator(t, "ff", "gg", "hh");
	step(t, "ii");
	select_file(t, EF);
	expect_sw(t, SW_FILE_DEACTIVATED, NO_CR);
	step(t, "jj");
	switch_current_file(t, INS_ACTIVATE_FILE);
	expect_ok(t, CR(7));
	step(t, "kk");
	select_in_state(t, FCP_LIFE_ACTIVATED, CR(7));
}

PROCEDURE(activate_file) = {
	.id = "31.122/6.8.1.15/1",
	.title = "ACTIVATE FILE",
	.secrets = { [PIN] = GUARD_VERIFY },
	.files = FILES({ EF, DEACTIVATES | READS }),
	.prepare = need_protected_file,
	.run = activate_file,
	.caught = CAUGHT({ "life-cycle-without-key", "h" }, { "life-cycle-refusal-selects", "j" },
			 { "activate-answers-6283", "o" }, { "life-cycle-drops-ef", "q" },
			 { "life-cycle-no-paths", "w" }, { "path-always-from-mf", "cc" },
			 { "life-cycle-needs-name", "jj" }),
};
