// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt recover: puts back what an interrupted run left changed. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/bench.h"
#include "cli/cli.h"
#include "cli/state-dir.h"
#include "codec/text.h"
#include "runner/guard.h"
#include "runner/journal.h"

static struct {
	const char *reader;
	const char *profile;
	const char *state_dir;
} args;

static int exit_status(enum access_status status)
{
	if (status == ACCESS_DENIED)
		return STATUS_USAGE;
	return status == ACCESS_ERROR ? STATUS_ERROR : STATUS_FAILED;
}

/* Without leave to change the card, the guard passes over a journal that it cannot read. */
static int confirm_no_journal(const struct guard_config *config)
{
	const char *iccid = config->survey->iccid;
	struct journal journal = {};
	struct store store = {};
	struct uicc_error err;
	int status = STATUS_OK;

	if (config->transient && !config->state_dir)
		printf("card %s starts afresh each time: there is nothing to put back\n", iccid);
	else if (store_init(&store, config->state_dir, iccid, &err) ||
		 journal_load(&journal, &store, &err))
		status = cli_fail(STATUS_ERROR, "%s", err.text);
	else
		printf("card %s has no journal in %s: there is nothing to put back\n", iccid,
		       TEXT_SAFE(store.dir));
	journal_clear(&journal);
	store_close(&store);
	return status;
}

static int restore(struct guard *guard, const struct guard_config *config)
{
	enum access_status status;
	struct uicc_error err;

	/* The user means another card than the one in the slot, and that one is not restored. */
	if (!guard_is_pending(guard) && config->profile->name &&
	    guard_check_permission(guard, &err))
		return cli_fail(STATUS_USAGE, "recover %s", err.text);
	if (!guard_is_pending(guard))
		return confirm_no_journal(config);

	cli_hold_signals();
	status = guard_restore(guard, &err);
	for (char *note = guard_take_note(guard); note; note = guard_take_note(guard)) {
		cli_note("%s", note);
		free(note);
	}
	if (status)
		return cli_fail(exit_status(status), "%s", err.text);
	printf("card %s is restored\n", config->profile->iccid);
	return STATUS_OK;
}

static int recover(const struct cli_bench *bench)
{
	struct access access = { .session = bench->session };
	struct guard *guard = NULL;
	struct uicc_error err;
	struct survey survey;
	const struct guard_config config = {
		.access = &access,
		.survey = &survey,
		.profile = bench->profile,
		.state_dir = args.state_dir,
		.transient = bench->transient,
	};
	int status;

	if (survey_card(&access, &survey, &err) || guard_open(&config, &guard, &err))
		status = cli_fail(STATUS_ERROR, "%s", err.text);
	else if (!survey.iccid[0])
		status = cli_fail(STATUS_ERROR,
				  "the card's ICCID, which names its journal, cannot be read");
	else
		status = restore(guard, &config);
	guard_close(guard);
	survey_clear(&survey);
	access_clear(&access);
	return status;
}

static int recover_main(int argc, char **argv)
{
	struct cli_bench bench = { .state_dir = args.state_dir };
	int status = state_dir_check_name(args.state_dir);

	if (!status && state_dir_is_absent(args.state_dir))
		status = cli_fail(STATUS_USAGE, "--state-dir '%s' does not exist; %s",
				  TEXT_SAFE(args.state_dir), "name the one that the run used");
	if (!status)
		status = cli_bench_read_profile(&bench, args.profile);
	if (!status)
		status = cli_bench_open(&bench, args.reader, NULL);
	if (!status)
		status = recover(&bench);
	cli_bench_close(&bench);
	return status;
}

static const struct cli_option recover_options[] = {
	CLI_OPTION_READER(&args.reader),
	CLI_OPTION_PROFILES(&args.profile),
	CLI_OPTION_STATE_DIR(&args.state_dir),
	{},
};

static struct cli_command recover_command = {
	.name = "recover",
	.summary = "put back what an interrupted run left changed on a card",
	.options = recover_options,
	.run = recover_main,
};

CLI_REGISTER(recover_command)
