// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/terminal/run.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "codec/text.h"
#include "libuicc/reader-sim-pair.h"
#include "runner/alloc.h"
#include "runner/applicability.h"
#include "runner/measure.h"
#include "runner/terminal/script.h"
#include "sim/vpcd.h"
#include "terminal/model.h"

#define DEFAULT_CARD "ts31120"
#define DEFAULT_TIMEOUT_S 60
#define VPCD_PREFIX "vpcd:"

/**
 * struct terminal_run - a run
 * @config: as given
 * @bug: the built-in terminal's
 * @pair: the wire to the built-in terminal; NULL for any other
 * @reader: the port that faces a real one; NULL for any other
 * @stage: the card
 * @trouble: why no more procedures can run; empty if they can
 */
struct terminal_run {
	struct terminal_config config;
	enum bug bug;
	struct reader_pair *pair;
	struct uicc_reader *reader;
	struct stage stage;
	struct uicc_error trouble;
};

static int take_role(struct terminal_run *run, struct uicc_reader *reader, struct uicc_error *err)
{
	struct stage *s = &run->stage;
	int ret = uicc_role_new(reader, &s->role, err);

	if (ret)
		return ret;
	uicc_role_set_interrupt(s->role, run->config.interrupt);
	s->medium = &wire_medium;
	s->caps = *uicc_reader_get_caps(reader);
	s->wire = uicc_role_get_link(s->role);
	s->now.time_ns = s->wire->time_ns;
	s->contacts = s->wire->contacts;
	s->was_off = !s->contacts.vcc_uv;
	return 0;
}

static int open_self(struct terminal_run *run, struct uicc_error *err)
{
	if (bug_find(run->config.fault, &run->bug, err))
		return -EINVAL;
	run->pair = reader_pair_new();
	if (!run->pair)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	return take_role(run, reader_pair_card(run->pair), err);
}

static int open_port(struct terminal_run *run, struct uicc_error *err)
{
	const struct uicc_reader_options options = { .card_role = 1 };
	int ret = uicc_reader_open(run->config.terminal, &options, &run->reader, err);

	if (!run->stage.control)
		run->stage.control = control_operator_new();
	return ret ?: take_role(run, run->reader, err);
}

static int open_vpcd(struct terminal_run *run, struct uicc_error *err)
{
	struct stage *s = &run->stage;

	s->medium = &vpcd_medium;
	s->observer = run->config.observer;
	s->observer_context = run->config.observer_context;
	s->socket = sim_vpcd_connect(run->config.terminal + strlen(VPCD_PREFIX), err);
	s->now.time_ns = monotonic_ns();
	return MIN(s->socket, 0);
}

static int open_terminal(struct terminal_run *run, struct uicc_error *err)
{
	const struct terminal_profile *profile = &run->config.profile->terminal;
	unsigned int timeout_s = profile->timeout_s ?: DEFAULT_TIMEOUT_S;
	const char *name = run->config.terminal;

	run->stage.patience_ns = SECONDS(timeout_s);
	if (!strcmp(name, "self"))
		return open_self(run, err);
	if (run->config.fault)
		return uicc_error_set(err, -EINVAL, "only --terminal self can be given a fault");
	if (profile->command)
		run->stage.control = control_command_new(profile->command, timeout_s);
	if (name[0] == '/')
		return open_port(run, err);
	if (!strncmp(name, VPCD_PREFIX, strlen(VPCD_PREFIX)))
		return open_vpcd(run, err);
	return uicc_error_set(err, -EINVAL, "'%s' is no terminal; name %s", TEXT_SAFE(name),
			      "self, /dev/uiccN or vpcd:[HOST:]PORT");
}

/* Each procedure gets a new card. It chains at the default IFSD, whatever the terminal's. */
static int load_card(struct terminal_run *run, struct uicc_error *err)
{
	struct stage *s = &run->stage;
	struct card_os *os;
	int ret;

	ret = card_os_load(run->config.profile->terminal.card ?: DEFAULT_CARD, FAULT_NONE, &os,
			   err);
	if (ret)
		return ret;
	card_os_free(s->os);
	s->os = os;
	link_config_init(&s->config);
	s->config.t1_chunk = T1_DEFAULT_IFS;
	link_init(&s->card, os, &s->config, FAULT_NONE);
	return 0;
}

static void describe(const struct terminal_run *run, struct run_info *info)
{
	unsigned int technology = run->config.profile->terminal.technology;
	const struct stage *s = &run->stage;
	char *text = NULL;

	info->reader = xstrdup(run->config.terminal);
	info->bench = xstrdup(s->wire ? s->caps.name : "vpcd");
	info->simulated = s->caps.flags & UICC_CAP_SIMULATED;
	if (technology)
		text = xasprintf("the terminal is of %s technology", technology_name(technology));
	else if (run->pair)
		text = xstrdup("the built-in terminal runs as each technology");
	if (text)
		notes_add(&info->notes, &info->nr_notes, text);
}

int terminal_run_open(const struct terminal_config *config, struct run_info *info,
		      struct terminal_run **opened, struct uicc_error *err)
{
	struct terminal_run *run = xzalloc(sizeof(*run));
	int ret;

	run->config = *config;
	run->stage.socket = -1;
	ret = load_card(run, err) ? -EINVAL : open_terminal(run, err);
	if (ret) {
		terminal_run_close(run);
		return ret;
	}
	describe(run, info);
	*opened = run;
	return 0;
}

struct uicc_role *terminal_run_role(const struct terminal_run *run)
{
	return run->stage.role;
}

bool terminal_run_has_operator(const struct terminal_run *run)
{
	return run->stage.control && run->stage.control->by_operator;
}

struct rack_config terminal_run_device(const struct terminal_run *run)
{
	const struct stage *s = &run->stage;
	struct rack_config device = { .simulated = s->caps.flags & UICC_CAP_SIMULATED };
	const uint32_t senses = UICC_CAP_SENSE_VCC | UICC_CAP_SENSE_CLOCK;

	/* The model works from the contacts, so it would measure what a blind port assumes. */
	if (device.simulated && (s->caps.flags & senses) == senses)
		device.model = terminal_model_new(&s->contacts, run->bug);
	return device;
}

void terminal_run_close(struct terminal_run *run)
{
	if (!run)
		return;
	if (run->stage.control)
		run->stage.control->ops->close(run->stage.control);
	if (run->stage.socket >= 0)
		close(run->stage.socket);
	record_free(&run->stage.record);
	card_os_free(run->stage.os);
	uicc_role_free(run->stage.role);
	uicc_reader_close(run->reader);
	reader_pair_free(run->pair);
	free(run);
}

static void check_applicability(const struct terminal_run *run, struct test *t)
{
	unsigned int stated = t->profile->terminal.technology;
	int only = run->config.protocol;
	struct uicc_error why;

	if (*t->interrupt)
		give_up(t, VERDICT_NOT_RUN, "interrupted by a signal");
	if (run->trouble.text[0])
		give_up(t, VERDICT_ERROR, "%s", run->trouble.text);
	if (procedure_applies_to_terminal(t->procedure, stated, &why) == DOES_NOT_APPLY)
		give_up(t, VERDICT_NOT_APPLICABLE, "%s", why.text);
	if (only != UICC_ANY_PROTOCOL && t->protocol != UICC_ANY_PROTOCOL && t->protocol != only)
		give_up(t, VERDICT_NOT_APPLICABLE, "applies only to T=%d, and T=%d was asked for",
			t->protocol, only);
}

static void check_bench(const struct terminal_run *run, struct test *t)
{
	const struct procedure *procedure = t->procedure;
	const struct stage *s = &run->stage;
	uint32_t port = s->caps.flags;
	char *missing;

	if (!s->wire && procedure->needs & UICC_CAN_CHARS)
		give_up(t, VERDICT_NOT_RUN, "needs the contacts, and vpcd shows only TPDUs; %s",
			"use a /dev/uiccN in the card role");
	if (port & UICC_CAP_REJECT_SOME)
		port |= UICC_CAP_REJECT_ALL;
	missing = needs_describe(0, procedure->port_needs & ~port);
	if (*missing)
		give_up(t, VERDICT_NOT_RUN, "needs %s, which this port lacks", missing);
	free(missing);

	if (run->pair)
		return;
	if (s->wire && !s->control && procedure->needs)
		give_up(t, VERDICT_NOT_RUN, "needs the terminal to be made to act: %s",
			"give the profile a command in [terminal], or run on a tty as its operator");
	if (procedure->technologies && !t->profile->terminal.technology)
		give_up(t, VERDICT_NOT_RUN, "needs technology = 3V or 1.8V in the profile's %s",
			"[terminal]");
}

static void run_steps(struct terminal_run *run, struct test *t)
{
	struct stage *s = &run->stage;
	uint64_t lost_before = s->wire ? s->wire->lost_events : 0, start_ns = s->now.time_ns;
	struct uicc_error err;

	if (load_card(run, &err)) {
		give_up(t, VERDICT_ERROR, "%s", err.text);
		return;
	}
	round_of(t, NULL);
	t->procedure->run(t);
	t->step = NULL;
	t->result->wire_us += (s->now.time_ns - start_ns) / 1000;
	if (s->wire && s->wire->lost_events != lost_before) {
		notes_add(&t->result->notes, &t->result->nr_notes,
			  xstrdup("some of the slot's events were lost"));
		give_up(t, VERDICT_INCONCLUSIVE, "events were lost, so the wire has gaps");
	}

	start_ns = s->now.time_ns;
	stage_clear(s, t->interrupt);
	if (!test_release_rack(t, &err))
		run->trouble = err;
	t->result->setup_us += (s->now.time_ns - start_ns) / 1000;
}

static void run_self(struct terminal_run *run, struct test *t)
{
	unsigned int stated = t->profile->terminal.technology;
	unsigned int each = stated ?: t->procedure->technologies ?: TECHNOLOGY_EITHER;
	struct stage *s = &run->stage;

	for (s->technology = TECHNOLOGY_3V; s->technology <= TECHNOLOGY_1V8; s->technology <<= 1) {
		if (!(each & s->technology) || !running(t))
			continue;
		if (each == TECHNOLOGY_EITHER)
			s->label = s->technology == TECHNOLOGY_3V ? "as a 3 V terminal" :
								    "as a 1.8 V terminal";
		s->control = control_self_new(run->pair, technology_classes(s->technology),
					      run->bug);
		run_steps(run, t);
		s->control->ops->close(s->control);
		s->control = NULL;
		s->acting = false;
	}
}

void terminal_run_procedure(struct terminal_run *run, const struct procedure *procedure,
			    struct rack *rack, result_fn *take, void *context)
{
	struct test *t = xzalloc(sizeof(*t));
	struct result result = {
		.id = xstrdup(procedure->id),
		.title = xstrdup(procedure->title),
		.edition = xstrdup(edition_name(procedure->edition)),
		.protocol = procedure->protocols == NO_PROTOCOL ? UICC_ANY_PROTOCOL :
								  procedure->protocols == T1_ONLY,
	};

	t->stage = &run->stage;
	t->link = &run->stage.now;
	t->start_ns = t->link->time_ns;
	t->profile = run->config.profile;
	t->protocol = result.protocol;
	t->procedure = procedure;
	t->rack = rack;
	t->result = &result;
	t->interrupt = run->config.interrupt;
	t->stage->technology = t->profile->terminal.technology;
	t->stage->label = "";

	check_applicability(run, t);
	check_bench(run, t);
	test_check_rack(t);
	if (run->pair && procedure->needs)
		run_self(run, t);
	else if (running(t))
		run_steps(run, t);
	test_conclude(t);

	take(context, &result);
	result_clear(&result);
	free(t);
}
