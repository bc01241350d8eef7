// SPDX-License-Identifier: GPL-2.0-or-later
/* Sending at exact times, and judging the card's frames. */
#include <stdio.h>

#include "codec/timing.h"
#include "runner/chars.h"
#include "runner/expect.h"

/* TS 31.122 4.1.9 */
#define ACCURACY_ETU 0.01
#define ACCURACY_CYCLES 2.0

#define SUBJECT_SIZE (2 * TEST_SUBJECT_SIZE)

static const struct uicc_caps *caps_of(const struct test *t)
{
	return uicc_reader_get_caps(uicc_session_get_reader(t->session));
}

/* A test that has stopped has none. */
static size_t count_exchanges(const struct test *t)
{
	return running(t) ? uicc_session_get_reply(t->session)->num_exchanges : 0;
}

static const struct uicc_exchange *exchange_at(const struct test *t, size_t index)
{
	return uicc_session_get_reply(t->session)->exchanges[index];
}

static struct frames frames_of(const struct test *t, const struct uicc_exchange *exchange)
{
	return (struct frames){
		.chars = exchange->chars,
		.count = exchange->num_chars,
		.etu_ns = frame_etu_ns(exchange->f, exchange->d, exchange->clock_hz),
		.bench = frame_bench_of(caps_of(t)),
	};
}

void set_tweaks(struct test *t, const struct uicc_tweaks *tweaks)
{
	if (running(t) && uicc_session_set_tweaks(t->session, tweaks))
		give_up(t, VERDICT_ERROR, "%s", uicc_session_get_reply(t->session)->why.text);
}

/* We cannot see our own edges, so the port's word for its accuracy has to do. */
void skew_edges(struct test *t, int16_t skew_metu)
{
	struct frame_bench bench = frame_bench_of(caps_of(t));
	struct speed speed = fastest_speed(t);
	double error_etu;

	if (!test_settle(t))
		return;
	error_etu = bench.edge_resolution_ns /
		    frame_etu_ns(speed.f, speed.d, t->link->contacts.clock_hz);
	if (!bench.edge_resolution_ns || error_etu > ACCURACY_ETU)
		give_up(t, VERDICT_INCONCLUSIVE, "this port cannot place its edges within %g etu",
			ACCURACY_ETU);
	expect_of(t, "the bench's own edges", true, NO_CR, "moved", "by %+g +- %.2g etu",
		  skew_metu / 1000.0, error_etu);
	tweak(t, .faults.skew_metu = skew_metu);
}

uint32_t least_turnaround_etu(const struct test *t)
{
	const struct uicc_link *link = t->link;
	const struct atr *atr = session_atr(t->session);
	unsigned int protocol = link->protocol == UICC_T1;
	uint32_t least = protocol ? TIMING_T1_BGT_ETU : TIMING_T0_TURNAROUND_ETU;
	uint32_t guard = timing_guard_etu(atr->n, protocol);

	if (atr->has_t15)
		guard = timing_guard_t15_etu(atr->n, protocol, atr->ta1, link->f, link->d);
	return MAX(least, guard);
}

struct uicc_char last_frame(const struct test *t)
{
	size_t count = count_exchanges(t);
	const struct uicc_exchange *last = count ? exchange_at(t, count - 1) : NULL;

	return last && last->num_chars ? last->chars[last->num_chars - 1] : (struct uicc_char){};
}

void confirm_least_turnaround(struct test *t, const struct uicc_char *before)
{
	struct frame_rule rule = { "the bench's own turnaround time", FRAME_TURNAROUND };
	double wanted_etu = least_turnaround_etu(t), accuracy_etu;
	const struct uicc_exchange *first;
	const struct measurement *m;
	struct frame_worst worst = {};
	char expected[40], observed[60];
	struct frames frames;

	if (!count_exchanges(t))
		return;
	first = exchange_at(t, 0);
	accuracy_etu = MAX(ACCURACY_ETU, ACCURACY_CYCLES * first->d / first->f);
	rule.min_etu = wanted_etu - accuracy_etu;
	rule.max_etu = wanted_etu + accuracy_etu;
	frames = frames_of(t, first);
	frames.count = MIN(frames.count, 1);
	frames.before = before;
	frames.judge_sent = true;
	frames_measure(&frames, &rule, &worst);
	if (!worst.measured) {
		undecided(t, NO_CR, "the command did not follow the card's last character");
		return;
	}

	m = &worst.measurement;
	snprintf(expected, sizeof(expected), "%g etu", wanted_etu);
	snprintf(observed, sizeof(observed), "%g +- %.2g etu", m->value, m->resolution);
	test_record(t, &(struct finding){ frame_worst_verdict(&worst) ? VERDICT_INCONCLUSIVE :
									VERDICT_PASS,
					  NO_CR, rule.name, expected, .observed = observed,
					  .measurement = m });
	/* A card need not hear a command that comes too soon. */
	if (m->value - m->resolution < m->min &&
	    (t->last.broken.text[0] || uicc_session_get_reply(t->session)->tally.retransmissions))
		stop(t);
}

void measure_exchange(const struct test *t, const struct uicc_exchange *exchange,
		      const struct frame_rule *rule, struct frame_worst *worst)
{
	struct frames frames = frames_of(t, exchange);

	frames_measure(&frames, rule, worst);
	worst->unmeasured += exchange->lost_chars;
}

struct frame_worst measure(const struct test *t, const struct frame_rule *rule)
{
	struct frame_worst worst = {};

	for (size_t i = 0; i < count_exchanges(t); i++)
		measure_exchange(t, exchange_at(t, i), rule, &worst);
	return worst;
}

/* Bad timing is often why a response broke off, so its figures come before that is judged. */
static void record_breach(struct test *t, const char *subject, const struct measurement *breach,
			  uint64_t requirements)
{
	struct uicc_error broken = t->last.broken;

	t->last.broken.text[0] = '\0';
	expect_measured(t, subject, breach, requirements);
	t->last.broken = broken;
}

bool expect_worst(struct test *t, const char *name, const struct frame_worst *worst,
		  uint64_t requirements)
{
	char subject[SUBJECT_SIZE];

	snprintf(subject, sizeof(subject), "%s, %s", name, t->last.subject);
	if (frame_worst_verdict(worst) == VERDICT_FAIL)
		record_breach(t, subject, &worst->measurement, requirements);
	else if (!test_has_response(t, "an answer", requirements))
		return false;
	else if (worst->unmeasured || !worst->measured)
		undecided(t, requirements, "%s: this port did not measure it", subject);
	else
		return expect_measured(t, subject, &worst->measurement, requirements);
	return false;
}

bool expect_timing(struct test *t, const struct frame_rule *rule, uint64_t requirements)
{
	struct frame_worst worst = measure(t, rule);

	return expect_worst(t, rule->name, &worst, requirements);
}

/* The frames that have all flags of @with and none of @without. */
static size_t count_frames(const struct test *t, unsigned int with, unsigned int without)
{
	size_t count = 0;

	for (size_t i = 0; i < count_exchanges(t); i++)
		for (size_t j = 0; j < exchange_at(t, i)->num_chars; j++)
			count += (exchange_at(t, i)->chars[j].flags & (with | without)) == with;
	return count;
}

static bool record_count(struct test *t, const char *expected, size_t bad, size_t all,
			 const char *what, uint64_t requirements)
{
	char observed[80];

	for (size_t i = 0; i < count_exchanges(t) && !bad; i++) {
		if (exchange_at(t, i)->lost_chars) {
			undecided(t, requirements, "%s: too many frames to keep", t->last.subject);
			return false;
		}
	}
	snprintf(observed, sizeof(observed), "%zu of %zu %s", bad, all, what);
	return test_record(t, &(struct finding){ bad ? VERDICT_FAIL : VERDICT_PASS, requirements,
						 .expected = expected, .observed = observed });
}

bool expect_sound_frames(struct test *t, uint64_t requirements)
{
	static const char expected[] = "frames of 10 bits with even parity";
	size_t all = count_frames(t, 0, UICC_CHAR_SENT);
	size_t good = count_frames(t, 0, UICC_CHAR_SENT | UICC_CHAR_PARITY | UICC_CHAR_FRAMING);

	return test_has_response(t, expected, requirements) &&
	       record_count(t, expected, all - good, all, "frames wrong", requirements);
}

bool expect_idle_high(struct test *t, uint64_t requirements)
{
	static const char expected[] = "I/O high between frames";
	size_t low = count_frames(t, UICC_CHAR_FRAMING, 0) +
		     count_frames(t, UICC_CHAR_STRAY, UICC_CHAR_FRAMING) +
		     count_frames(t, UICC_CHAR_SENT | UICC_CHAR_SIGNALLED, UICC_CHAR_PARITY);

	return test_has_response(t, expected, requirements) &&
	       record_count(t, expected, low, count_frames(t, 0, 0), "guard times disturbed",
			    requirements);
}

bool expect_understood(struct test *t, uint64_t requirements)
{
	const struct uicc_tally *tally = &uicc_session_get_reply(t->session)->tally;
	size_t refused = count_frames(t, UICC_CHAR_SENT | UICC_CHAR_SIGNALLED, 0);

	return expect_of(t, NULL, !refused && !tally->retransmissions, requirements,
			 "no repetition", "%zu characters and %u blocks sent again", refused,
			 tally->retransmissions);
}

/* A fault that the port has left out would make any card pass. */
static bool was_injected(struct test *t, size_t all, size_t hit, uint64_t requirements)
{
	if (!all && !test_has_response(t, "an answer", requirements))
		return false;
	if (!all || hit < all)
		undecided(t, requirements, "%s: the port spoilt only %zu of %zu characters",
			  t->last.subject, hit, all);
	return all && hit >= all;
}

bool expect_each_signalled(struct test *t, uint64_t requirements)
{
	const unsigned int spoilt = UICC_CHAR_SENT | UICC_CHAR_PARITY;
	size_t all = count_frames(t, UICC_CHAR_SENT, UICC_CHAR_REPEAT);

	if (was_injected(t, all, count_frames(t, spoilt, UICC_CHAR_REPEAT), requirements) &&
	    record_count(t, "an error signal on each wrong parity",
			 count_frames(t, spoilt, UICC_CHAR_SIGNALLED), all, "not signalled",
			 requirements))
		return true;
	stop(t);
	return false;
}

static size_t count_unrepeated(const struct uicc_exchange *exchange)
{
	const unsigned int kind = UICC_CHAR_SENT | UICC_CHAR_SIGNALLED | UICC_CHAR_PARITY;
	const struct uicc_char *end = exchange->chars + exchange->num_chars;
	size_t count = 0;

	for (const struct uicc_char *ch = exchange->chars; ch < end; ch++)
		if ((ch->flags & kind) == UICC_CHAR_SIGNALLED)
			count += ch + 1 == end || ch[1].flags & UICC_CHAR_SENT ||
				 ch[1].value != ch->value;
	return count;
}

bool expect_each_repeated(struct test *t, uint64_t requirements)
{
	static const char expected[] = "a repetition of each refused character";
	const unsigned int others = UICC_CHAR_SENT | UICC_CHAR_REPEAT;
	size_t all = count_frames(t, 0, others), missing = 0;

	for (size_t i = 0; i < count_exchanges(t); i++)
		missing += count_unrepeated(exchange_at(t, i));
	if (!missing && !test_has_response(t, expected, requirements))
		return false;
	return was_injected(t, all, count_frames(t, UICC_CHAR_SIGNALLED, others), requirements) &&
	       record_count(t, expected, missing, all, "not repeated", requirements);
}
