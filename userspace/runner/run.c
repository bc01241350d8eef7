// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/text.h"
#include "runner/alloc.h"
#include "runner/applicability.h"
#include "runner/initial.h"
#include "runner/measure.h"
#include "runner/run.h"

/* TS 31.122 4.2 */
#define DEFAULT_CLASS UICC_CLASS_B
#define DEFAULT_CLOCK_HZ 5000000U

/**
 * struct run - a run
 * @config: as given
 * @info: as given
 * @link: the session's
 * @abilities: the reader's
 * @access: the card
 * @survey: what it showed
 * @guard: its protection; NULL only if there is @trouble
 * @options: its O_* options
 * @unknown_options: those that it should have shown, but did not
 * @trouble: why no procedure can run; empty if they can
 * @ruined: a destructive procedure has begun
 * @unsafe: an instrument may still hold a level, so the card must stay unpowered
 * @booked_us: the wire time up to which results and @info have accounted
 */
struct run {
	struct run_config config;
	struct run_info *info;
	const struct uicc_link *link;
	uint32_t abilities;
	struct access access;
	struct survey survey;
	struct guard *guard;
	uint32_t options;
	uint32_t unknown_options;
	struct uicc_error trouble;
	bool ruined;
	bool unsafe;
	uint64_t booked_us;
};

static void __printf(2, 3) run_note(struct run *run, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	notes_add(&run->info->notes, &run->info->nr_notes, xvasprintf(fmt, args));
	va_end(args);
}

static void take_guard_notes(struct run *run)
{
	char *text;

	while (run->guard && (text = guard_take_note(run->guard)))
		notes_add(&run->info->notes, &run->info->nr_notes, text);
}

/* The wire time since the last call. */
static uint64_t book_us(struct run *run)
{
	uint64_t before_us = run->booked_us;

	run->booked_us = run->link->time_ns / 1000;
	return run->booked_us - before_us;
}

static bool interrupted(const struct run *run)
{
	return run->config.interrupt && *run->config.interrupt;
}

/* Also undoes whatever the last procedure did to the supply, the clock and the timing. */
static void set_default_conditions(struct run *run)
{
	struct uicc_session *session = run->config.session;
	uint32_t fmax_hz = run->survey.atr.fmax_hz;

	uicc_session_set_tweaks(session, NULL);
	if (run->abilities & UICC_CAN_CLASS && uicc_session_set_supply(session, DEFAULT_CLASS, 0))
		uicc_session_set_supply(session, 0, 0);
	if (run->abilities & UICC_CAN_CLOCK_RATE && fmax_hz)
		uicc_session_set_clock(session, MIN(fmax_hz, DEFAULT_CLOCK_HZ));
	run->access.awake = false;
}

static void describe_card(struct run *run)
{
	const struct survey *survey = &run->survey;
	char label[TEXT_SAFE_SIZE(DIR_MAX_LABEL)], atr[HEX_SIZE(ATR_MAX_LEN)];
	struct run_info *info = run->info;

	if (survey->atr.len)
		info->atr = xstrdup(hex_format_packed(survey->atr.bytes, survey->atr.len, atr,
						      sizeof(atr)));
	if (survey->iccid[0])
		info->iccid = xstrdup(survey->iccid);
	if (survey->usim.has_label)
		info->label = xstrdup(text_sanitize(survey->usim.label, survey->usim.label_len,
						    label, sizeof(label)));
	info->release = xstrdup(release_name(run->config.profile->release));
	info->options = xstrdup(OPTIONS_TEXT(run->options));

	for (size_t i = 0; i < survey->nr_notes; i++)
		run_note(run, "%s", survey->notes[i]);
	if (run->options & O_T0 && !(run->abilities & UICC_CAN_T0))
		run_note(run, "the card offers T=0, which this reader cannot test");
	if (run->options & O_T1 && !(run->abilities & UICC_CAN_T1))
		run_note(run, "the card offers T=1, which this reader cannot test");
}

static void look_at_card(struct run *run)
{
	enum access_status status;
	struct uicc_error err;

	status = survey_card(&run->access, &run->survey, &err);
	if (status == ACCESS_ERROR)
		run->trouble = err;
	else if (status)
		run_note(run, "%s", err.text);

	run->options = survey_options(&run->survey, run->config.profile);
	run->unknown_options = OPTIONS_OF_CARD & ~survey_known_options(&run->survey);
}

static void protect_card(struct run *run)
{
	const struct guard_config config = {
		.access = &run->access,
		.survey = &run->survey,
		.profile = run->config.profile,
		.state_dir = run->config.state_dir,
		.transient = run->config.transient,
	};
	struct uicc_error err;

	if (guard_open(&config, &run->guard, &run->trouble)) {
		run->guard = NULL;
		return;
	}
	run->trouble.text[0] = '\0';
	if (!guard_is_pending(run->guard))
		return;

	if (guard_restore(run->guard, &err))
		run_note(run, "an earlier run left the card changed, and it still is: %s",
			 err.text);
	else
		run_note(run, "an earlier run left the card changed; it was put back first");
	take_guard_notes(run);

	survey_clear(&run->survey);
	look_at_card(run);
}

struct run *run_open(const struct run_config *config, struct run_info *info)
{
	struct run *run = xzalloc(sizeof(*run));

	run->config = *config;
	run->info = info;
	run->link = uicc_session_get_link(config->session);
	run->abilities = uicc_reader_get_abilities(uicc_session_get_reader(config->session));
	run->access.session = config->session;
	run->booked_us = run->link->time_ns / 1000;
	uicc_session_set_interrupt(config->session, config->interrupt);

	look_at_card(run);
	if (!run->trouble.text[0]) {
		set_default_conditions(run);
		protect_card(run);
	}
	describe_card(run);
	info->setup_us = book_us(run);
	return run;
}

static void check_applicability(const struct run *run, struct test *t)
{
	int only = run->config.protocol;
	struct uicc_error why;

	switch (procedure_applies(t->procedure, t->profile->release, run->options,
				  run->unknown_options, &why)) {
	case DOES_NOT_APPLY:
		give_up(t, VERDICT_NOT_APPLICABLE, "%s", why.text);
		break;
	case DEPENDS_ON_CARD:
		give_up(t, VERDICT_INCONCLUSIVE, "%s, which it did not show", why.text);
		break;
	case APPLIES:
		break;
	}
	if (t->protocol == UICC_ANY_PROTOCOL)
		return;
	if (only != UICC_ANY_PROTOCOL && t->protocol != only)
		give_up(t, VERDICT_NOT_APPLICABLE, "applies only to T=%d, and T=%d was asked for",
			t->protocol, only);
	if (run->survey.atr.valid && !atr_offers(&run->survey.atr, (unsigned int)t->protocol))
		give_up(t, VERDICT_NOT_APPLICABLE, "the card does not offer T=%d", t->protocol);
}

static void check_bench(const struct run *run, struct test *t)
{
	const struct uicc_caps *caps = uicc_reader_get_caps(uicc_session_get_reader(t->session));
	unsigned int barred = t->procedure->flags & ~run->config.allow;
	uint32_t needs = t->procedure->needs;
	char *missing;

	if (t->protocol != UICC_ANY_PROTOCOL)
		needs |= t->protocol == UICC_T0 ? UICC_CAN_T0 : UICC_CAN_T1;
	missing = needs_describe(needs & ~run->abilities, t->procedure->port_needs & ~caps->flags);
	if (*missing)
		give_up(t, VERDICT_NOT_RUN, "needs %s, which this %s", missing,
			run->abilities & UICC_CAN_CHARS ? "port lacks" :
							  "reader lacks; use a /dev/uiccN slot");
	free(missing);

	if (barred & DESTRUCTIVE)
		give_up(t, VERDICT_NOT_RUN, "it ruins the card; it runs only with --destructive");
	if (barred & LONG_RUNNING)
		give_up(t, VERDICT_NOT_RUN, "it takes days; it runs only with --long");
	if (run->ruined)
		give_up(t, VERDICT_NOT_RUN, "the card is ruined; use another, with --protocol");
}

static void run_steps(struct run *run, struct test *t)
{
	uint64_t lost_before = run->link->lost_events;

	t->start_ns = run->link->time_ns;
	run->ruined |= !!(t->procedure->flags & DESTRUCTIVE);
	t->procedure->run(t);
	test_settle(t);
	/* So far, setup_us is what the procedure did among its steps for our own sake. */
	t->result->wire_us = (run->link->time_ns - t->start_ns) / 1000 - t->result->setup_us;

	t->step = NULL;
	if (run->link->lost_events != lost_before) {
		note(t, "some of the slot's events were lost");
		if (t->procedure->needs & (UICC_CAN_CHARS | UICC_CAN_EVENTS))
			give_up(t, VERDICT_INCONCLUSIVE, "events were lost, so the wire has gaps");
	}
	test_conclude(t);
}

static void run_guarded(struct run *run, struct test *t)
{
	struct uicc_error err;
	bool trusted = true;

	test_prepare(t);
	if (running(t)) {
		run_steps(run, t);
		run->unsafe = !test_release_rack(t, &err);
		trusted = running(t) && t->result->verdict != VERDICT_FAIL;
		set_default_conditions(run);
	}
	if (run->unsafe)
		run->trouble = err;
	else if (guard_end(run->guard, trusted, &err) && !interrupted(run) && !run->ruined)
		run_note(run, "after %s: %s", t->procedure->id, err.text);
	take_guard_notes(run);
	test_release(t);

	t->result->setup_us = book_us(run) - t->result->wire_us;
}

static void run_under(struct run *run, const struct procedure *procedure, struct result *result)
{
	struct test *t = xzalloc(sizeof(*t));

	t->session = run->config.session;
	t->link = run->link;
	t->guard = run->guard;
	t->access = &run->access;
	t->survey = &run->survey;
	t->profile = run->config.profile;
	t->options = run->options;
	t->protocol = result->protocol;
	t->procedure = procedure;
	t->result = result;
	t->interrupt = run->config.interrupt;
	t->rack = run->config.rack;

	if (interrupted(run))
		give_up(t, VERDICT_NOT_RUN, "interrupted by a signal");
	if (run->trouble.text[0])
		give_up(t, VERDICT_ERROR, "%s", run->trouble.text);
	check_applicability(run, t);
	check_bench(run, t);
	test_check_rack(t);
	if (running(t))
		run_guarded(run, t);

	explicit_bzero(t, sizeof(*t));
	free(t);
}

/* The protocols that get a result, as bits; never none. */
static unsigned int protocols_of(const struct run *run, const struct procedure *procedure)
{
	unsigned int card = run->survey.atr.protocols & (BIT(UICC_T0) | BIT(UICC_T1));
	unsigned int reader = (run->abilities & UICC_CAN_T0 ? BIT(UICC_T0) : 0) |
			      (run->abilities & UICC_CAN_T1 ? BIT(UICC_T1) : 0);

	if (procedure->protocols != EACH_PROTOCOL)
		return procedure->protocols == T1_ONLY ? BIT(UICC_T1) : BIT(UICC_T0);
	if (run->config.protocol != UICC_ANY_PROTOCOL)
		return BIT(run->config.protocol);
	return (card & reader) ?: card ?: BIT(UICC_T0);
}

void run_procedure(struct run *run, const struct procedure *procedure, result_fn *take,
		   void *context)
{
	unsigned int protocols = protocols_of(run, procedure);

	for (int protocol = UICC_T0; protocol <= UICC_T1; protocol++) {
		struct result result = {};

		if (!(protocols & BIT(protocol)))
			continue;
		result.id = xstrdup(procedure->id);
		result.title = xstrdup(procedure->title);
		result.edition = xstrdup(edition_name(procedure->edition));
		result.protocol = procedure->protocols == NO_PROTOCOL ? UICC_ANY_PROTOCOL :
									protocol;
		run_under(run, procedure, &result);
		take(context, &result);
		result_clear(&result);
	}
	if (procedure->edition == TS_31_122_V3 && run->config.profile->release > RELEASE_99)
		run_note(run, "clause 6 follows TS 31.122 v3.9.0, not ETSI TS 102 230-2");
}

static bool restore_card(struct run *run, struct uicc_error *err)
{
	if (run->unsafe) {
		uicc_error_set(err, 0, "the bench is in an unknown state; mend it, then recover");
		return false;
	}
	/* The signal has kept the last procedure's conditions in force. */
	if (interrupted(run))
		set_default_conditions(run);
	return guard_restore(run->guard, err) == ACCESS_OK;
}

bool run_close(struct run *run, struct uicc_error *err)
{
	bool restored = true;

	uicc_session_set_interrupt(run->config.session, NULL);
	if (run->guard && guard_is_pending(run->guard))
		restored = restore_card(run, err);
	run->info->setup_us += book_us(run);
	take_guard_notes(run);
	if (!restored)
		run_note(run, "the card is not as it went in: %s", err->text);

	guard_close(run->guard);
	access_clear(&run->access);
	survey_clear(&run->survey);
	free(run);
	return restored;
}
