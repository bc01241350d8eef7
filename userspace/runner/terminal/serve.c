// SPDX-License-Identifier: GPL-2.0-or-later
/* Hearing the terminal, and answering as the reference card does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/hex.h"
#include "runner/alloc.h"
#include "runner/terminal/script.h"

void round_of(struct test *t, const char *what)
{
	const char *label = t->stage->label;

	context(t, "%s%s%s", what ?: "", what && *label ? ", " : "", label);
}

bool require(struct test *t, const char *subject, bool holds, uint64_t criteria,
	     const char *expected, const char *observed_fmt, ...)
{
	char *observed;
	va_list args;

	va_start(args, observed_fmt);
	observed = xvasprintf(observed_fmt, args);
	va_end(args);

	if (criteria)
		expect_of(t, subject, holds, criteria, expected, "%s", observed);
	else if (!holds)
		give_up(t, VERDICT_INCONCLUSIVE, "%s: needed %s, got %s", subject, expected,
			observed);
	free(observed);
	if (!holds)
		stop(t);
	return running(t);
}

void stage_upset(struct stage *s, const char *fmt, ...)
{
	va_list args;

	if (s->upset.text[0])
		return;
	va_start(args, fmt);
	vsnprintf(s->upset.text, sizeof(s->upset.text), fmt, args);
	va_end(args);
}

void stage_log(struct test *t, const char *what, bool of_terminal, struct bytes bytes,
	       struct uicc_range secret, const char *remark)
{
	char text[HEX_SIZE(BYTES_MAX)];

	apdu_format_masked(bytes.data, bytes.len, secret, text, sizeof(text));
	test_log(t, what, of_terminal ? text : NULL, of_terminal ? NULL : text, remark);
}

void stage_begin_session(struct stage *s, bool warm)
{
	transport_reset(&s->card.transport, warm);
	s->card.protocol = s->card.atr.first_protocol;
	link_t1_begin(&s->card);
}

/* The class may name any channel, and a terminal may mend P3. */
bool stage_is_ordered(const struct stage *s, const uint8_t *command, size_t len)
{
	const struct bytes *apdu = &s->order.apdu;

	for (size_t i = HEADER_INS; i < MIN(len, apdu->len); i++)
		if (i != HEADER_P3 && command[i] != apdu->data[i])
			return false;
	return apdu->len && len >= APDU_HEADER_LEN;
}

const char *heard_text(const struct test *t)
{
	static char text[T1_DESCRIPTION_SIZE + 32];
	const struct message *m = &t->stage->heard;

	switch (m->kind) {
	case HEARD_NOTHING:
		return "nothing";
	case HEARD_RESET:
	case HEARD_HALT:
		return "a reset or deactivation";
	case HEARD_GARBAGE:
		return "broken characters";
	case HEARD_PPS:
		return hex_format(m->bytes.data, m->bytes.len, text, sizeof(text));
	case HEARD_HEADER:
		snprintf(text, sizeof(text), "%s (%s)", HEX(m->bytes.data, HEADER_LEN),
			 apdu_name(m->bytes.data[HEADER_INS]));
		return text;
	case HEARD_BLOCK:
		break;
	}
	if (m->damaged)
		return "a block with wrong parity";
	return t1_block_describe(m->bytes.data, m->bytes.len, false, text, sizeof(text));
}

static void digest(struct stage *s)
{
	struct message *m = &s->heard;

	if (m->kind == HEARD_BLOCK)
		m->valid = !t1_block_parse(m->bytes.data, m->bytes.len, false, &m->block) &&
			   !m->damaged && !m->block.nad;
	if (s->in_session && (m->kind == HEARD_HEADER || heard_i_block(s)))
		s->record.sessions[s->record.nr_sessions - 1].commands++;
	if (m->kind == HEARD_HALT)
		stage_upset(s, "the terminal reset or deactivated the card");
}

enum heard stage_hear(struct test *t, uint64_t timeout_ns)
{
	struct stage *s = t->stage;

	s->heard = (struct message){};
	if (running(t) && !s->halted)
		s->medium->hear(t, timeout_ns);
	if (running(t) && s->halted && !s->heard.kind) {
		s->halted = false;
		s->heard.kind = HEARD_HALT;
		test_log(t, "end of the session", NULL, NULL, NULL);
	}
	digest(s);
	return s->heard.kind;
}

void answer(struct test *t)
{
	struct stage *s = t->stage;

	if (!running(t) || !s->config.atr.len)
		return;
	if (s->heard.kind == HEARD_PPS)
		wire_answer_pps(t);
	else if (s->heard.kind == HEARD_HEADER && stage_execute(t))
		send_response(t);
	else if (s->heard.kind == HEARD_BLOCK)
		play_block(t, proper_answer(t));
	else if (s->heard.kind == HEARD_GARBAGE)
		stage_upset(s, "the terminal sent broken characters");
}

bool await_message(struct test *t, bool (*wanted)(const struct stage *s), uint64_t timeout_ns)
{
	struct stage *s = t->stage;
	uint64_t end_ns = s->now.time_ns + timeout_ns;

	while (running(t) && s->now.time_ns < end_ns) {
		stage_listen(t, end_ns - s->now.time_ns);
		if (wanted && wanted(s))
			return running(t);
		answer(t);
	}
	return false;
}

void serve_for(struct test *t, uint64_t duration_ns)
{
	await_message(t, NULL, duration_ns);
}

/* A terminal may still be starting when its action has ended, so there is some grace. */
bool await_due(struct test *t, bool (*wanted)(const struct stage *s), const char *what,
	       uint64_t criteria)
{
	struct stage *s = t->stage;

	while (running(t) && s->acting)
		if (await_message(t, wanted, SLICE_NS))
			return true;
	if (await_message(t, wanted, s->control ? REACTION_NS : s->patience_ns))
		return true;
	return require(t, "the terminal", false, criteria, what, "none");
}

static bool is_ordered_command(const struct stage *s)
{
	const struct message *m = &s->heard;

	if (m->kind == HEARD_HEADER)
		return stage_is_ordered(s, m->bytes.data, m->bytes.len);
	return heard_i_block(s) && !s->card.t1.command_len &&
	       m->block.seq == s->card.t1.receive_seq &&
	       stage_is_ordered(s, m->block.inf, m->block.len);
}

void await_command(struct test *t)
{
	await_due(t, is_ordered_command, "the command that it was made to send", NO_CR);
}

enum heard await_reaction(struct test *t)
{
	struct stage *s = t->stage;
	uint64_t end_ns = s->now.time_ns + REACTION_NS;
	bool over;

	/* Over vpcd, an application that has ended will send no more. */
	do {
		over = !s->wire && s->control && !s->acting;
	} while (!stage_listen_briskly(t) && running(t) && !over && s->now.time_ns < end_ns);
	return s->heard.kind;
}

uint32_t within_metu(const struct test *t, double limit_etu)
{
	const struct stage *s = t->stage;
	const struct uicc_params *params = &s->wire->params;
	uint32_t clock_hz = s->wire->contacts.clock_hz ?: s->caps.clock_max_hz;

	if (!frame_bench_of(&s->caps).exact)
		limit_etu -= s->caps.time_resolution_ns /
			     frame_etu_ns(params->f, params->d, clock_hz);
	return (uint32_t)(MAX(limit_etu, 0) * METU);
}

double wwt_in_etu(const struct test *t)
{
	const struct uicc_params *params = &t->stage->wire->params;
	const struct atr *atr = &t->stage->card.atr;

	return frame_rule_wt(atr->wi, atr->f, params->f, params->d).max_etu;
}

/* Whether the 11 etu in BWT are multiplied too is open, so they count once. */
double bwt_in_etu(const struct test *t, unsigned int multiplier)
{
	const struct uicc_params *params = &t->stage->wire->params;
	double bwt_etu = frame_rule_bwt(t->stage->card.atr.bwi, 1, params->f, params->d).max_etu;

	return 11 + (bwt_etu - 11) * multiplier;
}

static struct bytes ask_card(struct stage *s, struct bytes apdu)
{
	struct card_response response;

	card_os_apdu(s->os, apdu.data, apdu.len, &response);
	return bytes_of(response.data, response.len);
}

bool jump_to_mf(struct test *t, uint8_t cla)
{
	struct bytes was = ask_card(t->stage, hex("%02X F2 00 00 00", cla));
	struct bytes mf = ask_card(t->stage, hex("%02X A4 00 04 02 3F00 00", cla & 0x7F));

	return !bytes_equal(was, mf);
}
