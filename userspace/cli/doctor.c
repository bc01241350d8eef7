// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt doctor: goes the way that a run would, and reports each explanation that it meets. */
#include <dirent.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/state-dir.h"
#include "codec/hex.h"
#include "codec/text.h"
#include "libuicc/events.h"
#include "libuicc/slots.h"
#include "runner/journal.h"
#include "runner/survey.h"

#define JOURNAL_SUFFIX ".journal"

static struct {
	struct cli_list readers;
	const char *state_dir;
} args;

enum finding {
	FINE,
	WARNING,
	CARD_PROBLEM,
	BENCH_PROBLEM,
};

static enum finding worst;

static void __printf(3, 4) report(enum finding finding, const char *topic, const char *fmt, ...)
{
	static const char *const labels[] = { "ok", "warning", "problem", "problem" };
	struct text_safe text;
	va_list list;

	va_start(list, fmt);
	vsnprintf(text.chars, sizeof(text.chars), fmt, list);
	va_end(list);
	printf("%-8s %-7s %s\n", labels[finding], topic, TEXT_SAFE(text.chars));
	fflush(stdout);
	worst = MAX(worst, finding);
}

/* Without them, the @loss is a @finding. */
static void examine_events(const struct uicc_reader *reader, enum finding finding, const char *loss)
{
	struct uicc_error why = { "hearing characters needs CAP_NET_ADMIN: use sudo, or grant it" };
	struct events *events = NULL;

	if (uicc_reader_get_abilities(reader) & UICC_CAN_EVENTS) {
		report(FINE, "events", "characters and their times are heard");
		return;
	}
	events_open(uicc_reader_get_caps(reader)->slot, &events, &why);
	events_close(events);
	report(finding, "events", "%s: %s", loss, why.text);
}

static const char *advise(const struct uicc_reader *reader, enum uicc_outcome outcome)
{
	bool is_wired = uicc_reader_get_abilities(reader) & UICC_CAN_CHARS;
	bool detects = uicc_reader_get_caps(reader)->flags & UICC_CAP_CARD_DETECT;

	if (outcome == UICC_REMOVED)
		return is_wired ? "insert one; if one is in, check the polarity of cd-gpios" :
				  "insert one";
	if (outcome == UICC_UNSUPPORTED)
		return "use another reader for this card";
	if (outcome == UICC_OVERRUN)
		return "interrupts are late: lighten the load, or raise uicc-usart.latency_us";
	if (outcome == UICC_MUTE && is_wired && !detects)
		return "this slot cannot tell if it is empty: check that a card is in, and how";
	return "check which way round it is, clean its contacts, or try another card";
}

static void examine_identity(struct uicc_session *session)
{
	struct access access = { .session = session };
	char iccid[ICCID_TEXT_SIZE];
	struct uicc_error err;
	enum access_status status = survey_read_iccid(&access, iccid, &err);

	if (!status)
		report(FINE, "card", "ICCID %s", iccid);
	else if (status == ACCESS_ERROR)
		report(BENCH_PROBLEM, "card", "%s", err.text);
	else
		report(status == ACCESS_MISBEHAVED ? CARD_PROBLEM : WARNING, "card",
		       "the ICCID, by which a profile names a test card, cannot be read: %s",
		       err.text);
	access_clear(&access);
}

static void examine_card(struct uicc_session *session)
{
	const struct uicc_reply *reply = uicc_session_get_reply(session);

	if (uicc_session_connect(session, UICC_ANY_PROTOCOL)) {
		report(BENCH_PROBLEM, "card", "%s", reply->why.text);
	} else if (reply->outcome != UICC_OK) {
		report(uicc_outcome_blames_card(reply->outcome) ? CARD_PROBLEM : BENCH_PROBLEM,
		       "card", "%s: %s", reply->why.text,
		       advise(uicc_session_get_reader(session), reply->outcome));
	} else {
		report(FINE, "card", "ATR %s", HEX(reply->data, reply->len));
		examine_identity(session);
	}
}

static void examine_terminal(struct uicc_reader *reader)
{
	struct uicc_session *session = uicc_session_new(reader);

	if (uicc_reader_get_abilities(reader) & UICC_CAN_CHARS)
		examine_events(reader, WARNING, "the procedures on timing will be not-run");
	if (session)
		examine_card(session);
	else
		report(BENCH_PROBLEM, "card", "out of memory");
	uicc_session_free(session);
}

/* Returns STATUS_USAGE, having said why, if @spec is wrong. */
static int examine_reader(const char *spec)
{
	const struct uicc_reader_options card_role = { .card_role = 1 };
	struct uicc_reader *reader = NULL;
	struct uicc_error err;
	int ret = uicc_reader_open(spec, NULL, &reader, &err);

	if (ret == -EINVAL)
		return cli_fail(STATUS_USAGE, "%s", err.text);

	if (!ret) {
		report(FINE, "reader", "%s%s", spec,
		       uicc_reader_is_simulated(reader) ? ", simulated" : "");
		examine_terminal(reader);
	} else if (ret == -EOPNOTSUPP && !uicc_reader_open(spec, &card_role, &reader, NULL)) {
		report(FINE, "reader", "%s plays the card, to test a terminal", spec);
		examine_events(reader, BENCH_PROBLEM, "no terminal can be tested");
	} else {
		report(BENCH_PROBLEM, "reader", "%s", err.text);
	}
	uicc_reader_close(reader);
	return STATUS_OK;
}

static int examine_readers(const char *const *specs, size_t count)
{
	int status = STATUS_OK;

	for (size_t i = 0; !status && i < count; i++)
		status = examine_reader(specs[i]);
	return status;
}

static int examine_slots(void)
{
	struct uicc_error err;
	int status = STATUS_OK;
	size_t idle = 0;
	glob_t found;

	if (slots_find(&found, &err)) {
		report(BENCH_PROBLEM, "driver", "%s", err.text);
		/* That has explained the first idle port, if there is one. */
		idle++;
	} else {
		status = examine_readers((const char *const *)found.gl_pathv, found.gl_pathc);
	}
	while (slots_explain_idle_port(idle++, &err))
		report(BENCH_PROBLEM, "driver", "%s", err.text);
	globfree(&found);
	return status;
}

static void examine_journal(const char *dir, const char *iccid)
{
	struct journal journal = {};
	struct store store = {};
	struct uicc_error err;

	if (store_init(&store, dir, iccid, &err) || journal_load(&journal, &store, &err))
		report(BENCH_PROBLEM, "journal", "%s", err.text);
	else if (store_is_locked(&store))
		report(FINE, "journal", "card %s is under test", iccid);
	else if (!journal_is_empty(&journal))
		report(BENCH_PROBLEM, "journal", "a run left card %s changed: %s --state-dir %s`",
		       iccid, "insert it, and run `uicc-ctt recover --profile FILE", dir);
	journal_clear(&journal);
	store_close(&store);
}

static int is_journal(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return suffix && !strcmp(suffix, JOURNAL_SUFFIX);
}

static void examine_journals(const char *dir)
{
	struct dirent **entries = NULL;
	int count = scandir(dir, &entries, is_journal, alphasort);

	for (int i = 0; i < count; i++) {
		*strrchr(entries[i]->d_name, '.') = '\0';
		examine_journal(dir, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
}

static void examine_state(void)
{
	struct store store = {};
	struct uicc_error err;

	if (store_init(&store, args.state_dir, "", &err) || store_check(&store, &err))
		report(BENCH_PROBLEM, "state", "%s", err.text);
	else if (state_dir_is_absent(args.state_dir))
		report(WARNING, "state", "%s does not exist: %s", store.dir,
		       "a run would create it; if one has used it already, check the name");
	else
		report(FINE, "state", "%s can be written", store.dir);
	if (store.dir)
		examine_journals(store.dir);
	store_close(&store);
}

static int doctor_main(int argc, char **argv)
{
	int status = state_dir_check_name(args.state_dir);

	if (status)
		return status;
	status = args.readers.count ? examine_readers(args.readers.items, args.readers.count) :
				      examine_slots();
	if (status)
		return status;
	examine_state();
	if (worst == BENCH_PROBLEM)
		return STATUS_ERROR;
	return worst == CARD_PROBLEM ? STATUS_FAILED : STATUS_OK;
}

static const struct cli_option doctor_options[] = {
	{ "reader", "R", "look at this reader, not at every /dev/uiccN; may be repeated",
	  .list = &args.readers },
	CLI_OPTION_STATE_DIR(&args.state_dir),
	{},
};

static struct cli_command doctor_command = {
	.name = "doctor",
	.summary = "say what is missing on this machine, and how to mend it",
	.options = doctor_options,
	.run = doctor_main,
};

CLI_REGISTER(doctor_command)
