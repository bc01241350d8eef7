// SPDX-License-Identifier: GPL-2.0-or-later
/* Making the terminal act, and judging how that went. */
#include <string.h>

#include "codec/hex.h"
#include "codec/text.h"
#include "runner/terminal/script.h"

/* Virtual time would race ahead of a real program, so each idle slice waits for it. */
#define FIRST_PAUSE_MS 10
#define LONGEST_PAUSE_MS 400
/* With no action under way, the card can listen for longer. */
#define IDLE_SLICE_NS SECONDS(1)
/* A terminal that has said nothing for this long has finished starting. */
#define QUIET_NS SECONDS(1)

/* The UICC characteristics: TS 102 221 clause 11.1.1.4.6.1 */
#define CLASSES_SHIFT 4
#define ALL_CLASSES (ATR_CLASS_A | ATR_CLASS_B | ATR_CLASS_C)

static void poll_control(struct test *t, int wait_ms)
{
	struct stage *s = t->stage;
	const struct action_result *result;
	struct uicc_error err;
	int ret;

	if (!running(t) || !s->acting)
		return;
	ret = s->control->ops->poll(s->control, wait_ms, &err);
	s->acting = !ret;
	result = &s->control->result;
	if (ret < 0)
		give_up(t, VERDICT_ERROR, "%s", err.text);
	else if (ret && result->status == ACTION_UNSUPPORTED)
		give_up(t, VERDICT_NOT_RUN, "needs the terminal to be made to do '%s'%s%s",
			s->action, *result->text ? ": " : "", TEXT_SAFE(result->text));
}

/* A message that awaits its answer comes before the control. */
enum heard stage_listen_briskly(struct test *t)
{
	if (!stage_hear(t, SLICE_NS))
		poll_control(t, 0);
	return t->stage->heard.kind;
}

enum heard stage_listen(struct test *t, uint64_t timeout_ns)
{
	struct stage *s = t->stage;
	bool paced = s->acting && s->control->external && s->caps.flags & UICC_CAP_SIMULATED;

	if (stage_hear(t, MIN(timeout_ns, s->acting ? SLICE_NS : IDLE_SLICE_NS))) {
		s->pause_ms = 0;
	} else {
		s->pause_ms = paced ? MIN(2 * s->pause_ms + FIRST_PAUSE_MS, LONGEST_PAUSE_MS) : 0;
		poll_control(t, s->pause_ms);
	}
	return s->heard.kind;
}

bool await_action(struct test *t)
{
	struct stage *s = t->stage;

	while (running(t) && s->acting) {
		stage_listen(t, SLICE_NS);
		answer(t);
		poll_control(t, 0);
	}
	return running(t) && (!s->control || s->control->result.status == ACTION_DONE);
}

static void begin_action(struct test *t, const char *action, struct bytes apdu)
{
	char argument[HEX_SIZE(BYTES_MAX)];
	struct stage *s = t->stage;
	struct uicc_error err;

	await_action(t);
	if (!running(t))
		return;
	s->action = action;
	s->pause_ms = 0;
	s->order = (struct order){ .apdu = apdu };
	s->pace = (struct uicc_tweaks){};
	s->upset.text[0] = '\0';
	if (!s->control)
		return;

	if (s->control->by_operator)
		note(t, "control: operator");
	hex_format_packed(apdu.data, apdu.len, argument, sizeof(argument));
	uicc_error_set(&err, 0, "the terminal is told '%s%s%s'", action, apdu.len ? " " : "",
		       argument);
	test_log(t, err.text, NULL, NULL, NULL);
	if (s->control->ops->begin(s->control, action, argument, &err))
		give_up(t, VERDICT_ERROR, "%s", err.text);
	else
		s->acting = true;
}

void make_terminal(struct test *t, const char *action)
{
	begin_action(t, action, (struct bytes){});
}

void make_send(struct test *t, struct bytes apdu)
{
	begin_action(t, ACTION_APDU, apdu);
}

bool expect_action(struct test *t, uint64_t criteria)
{
	bool done = await_action(t);
	struct uicc_error subject;

	if (!running(t) || !t->stage->control)
		return running(t);
	uicc_error_set(&subject, 0, "the action '%s'", t->stage->action);
	if (done)
		return require(t, subject.text, true, criteria, "success", "success");
	return require(t, subject.text, false, criteria, "success", "failure: %s",
		       TEXT_SAFE(t->stage->control->result.text));
}

static bool expect_handed_on(struct test *t, const char *subject, uint64_t criteria)
{
	const struct bytes *sent = &t->stage->order.response;
	struct bytes got = {};
	int len = hex_parse(t->stage->control->result.text, got.data, sizeof(got.data), NULL);

	if (len < 0) {
		give_up(t, VERDICT_ERROR, "the response to '%s' is not hex: '%s'", ACTION_APDU,
			TEXT_SAFE(t->stage->control->result.text));
		return false;
	}
	got.len = (size_t)len;
	if (len)
		return require(t, subject, bytes_equal(got, *sent), criteria,
			       HEX(sent->data, sent->len), "%s", HEX(got.data, got.len));
	if (criteria)
		undecided(t, criteria, "%s: what the terminal made of the response was not told",
			  subject);
	return running(t);
}

static bool was_refused(const struct order *order)
{
	return order->complete && get_be16(order->response.data + order->response.len - 2) != SW_OK;
}

bool expect_command_done(struct test *t, uint64_t criteria)
{
	struct stage *s = t->stage;
	const char *name = apdu_name(s->order.apdu.data[HEADER_INS]);

	await_action(t);
	s->pace = (struct uicc_tweaks){};
	if (!s->control)
		return running(t);
	if (s->upset.text[0])
		return require(t, name, false, criteria, "an exchange without errors", "%s",
			       s->upset.text);
	/* A terminal may refuse to pass a command on, and that is no fault of its interface. */
	require(t, name, s->order.seen || !s->in_session, NO_CR, "the command on the wire", "none");
	require(t, name, !was_refused(&s->order), NO_CR, "the card to obey it",
		"an error; has the terminal selected another file?");
	return await_action(t) ? expect_handed_on(t, name, criteria) : expect_action(t, criteria);
}

bool expect_command_works(struct test *t, struct bytes apdu, uint64_t criteria)
{
	make_send(t, apdu);
	return expect_command_done(t, criteria);
}

static bool is_off(const struct stage *s)
{
	return !s->wire || !s->contacts.vcc_uv;
}

void switch_off(struct test *t)
{
	struct stage *s = t->stage;

	make_terminal(t, ACTION_OFF);
	if (expect_action(t, NO_CR) && !is_off(s))
		require(t, "switching off", await_message(t, is_off, s->patience_ns), NO_CR,
			"Vcc to go", "Vcc still on");
}

static void set_atr(struct stage *s, struct bytes bytes)
{
	static const uint8_t clock_stop[] = {
		[ATR_CLOCK_STOP_LOW] = 0x08,
		[ATR_CLOCK_STOP_HIGH] = 0x04,
		[ATR_CLOCK_STOP_ANY] = 0x01,
	};
	struct atr *atr = &s->card.atr;

	atr_parse(bytes.data, bytes.len, atr);
	if (atr->has_tck && bytes.len + 1 == atr->expected_len)
		bytes = joined(bytes, filled(t1_lrc(bytes.data + 1, bytes.len - 1), 1));
	atr_parse(bytes.data, bytes.len, atr);
	memcpy(s->config.atr.bytes, bytes.data, bytes.len);
	s->config.atr.len = (unsigned int)bytes.len;
	card_os_set_characteristics(s->os, (atr->has_classes ? atr->classes : ALL_CLASSES)
							   << CLASSES_SHIFT |
						   clock_stop[atr->clock_stop]);
}

void switch_on(struct test *t, const char *atr)
{
	struct stage *s = t->stage;

	if (!s->wire)
		set_atr(s, hex("%s", atr));
	if (!s->action || strcmp(s->action, ACTION_OFF) != 0 || !is_off(s))
		switch_off(t);
	if (!running(t))
		return;
	set_atr(s, hex("%s", atr));
	clear_record(t);
	make_terminal(t, ACTION_ON);
}

static bool is_working(const struct stage *s)
{
	return s->in_session && s->record.sessions[s->record.nr_sessions - 1].commands;
}

static bool is_anything(const struct stage *s)
{
	return s->heard.kind != HEARD_NOTHING;
}

bool await_start_up(struct test *t, uint64_t criteria)
{
	struct stage *s = t->stage;
	uint64_t end_ns;

	if (!await_action(t))
		return expect_action(t, criteria);
	if (!s->wire)
		return true;
	if (!is_working(s) && await_message(t, is_working, s->patience_ns))
		answer(t);
	end_ns = s->now.time_ns + s->patience_ns;
	while (s->now.time_ns < end_ns && await_message(t, is_anything, QUIET_NS))
		answer(t);
	return require(t, "the terminal's start", is_working(s), criteria,
		       "a card session with commands", "%s", is_working(s) ? "that" : "none");
}

void power_up(struct test *t, const char *atr)
{
	switch_on(t, atr);
	await_start_up(t, NO_CR);
}

void stage_clear(struct stage *s, const volatile sig_atomic_t *interrupt)
{
	struct result result = {};
	struct test scratch = { .stage = s, .result = &result, .interrupt = interrupt };

	s->pace = (struct uicc_tweaks){};
	if (s->action && (s->acting || strcmp(s->action, ACTION_OFF) != 0))
		switch_off(&scratch);
	if (!running(&scratch))
		s->action = NULL;
	result_clear(&result);
}
