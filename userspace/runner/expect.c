// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/hex.h"
#include "runner/alloc.h"
#include "runner/commands.h"
#include "runner/expect.h"

#define SW_TEXT_SIZE 6
#define T0_NULL 0x60

static enum verdict verdict_of(bool holds)
{
	return holds ? VERDICT_PASS : VERDICT_FAIL;
}

static char *sw_format(uint32_t pattern, char out[SW_TEXT_SIZE])
{
	snprintf(out, SW_TEXT_SIZE, "%02X %02X", pattern >> 8 & 0xFF, pattern & 0xFF);
	if (pattern & 0xF0U << 16)
		out[3] = 'X';
	if (pattern & 0x0FU << 16)
		out[4] = 'X';
	return out;
}

static bool sw_matches(uint16_t sw, uint32_t pattern)
{
	if (pattern == SW_OK && (sw & 0xFF00) == SW_OK_PROACTIVE)
		return true;
	return (sw & ~(pattern >> 16)) == (pattern & 0xFFFF);
}

/* ISO/IEC 7816-4's execution and checking errors, and TS 102 221's application errors. */
static bool sw_is_error(uint16_t sw)
{
	unsigned int sw1 = sw >> 8;

	return (sw1 >= 0x64 && sw1 <= 0x6F && sw1 != 0x6C) || sw1 == 0x98;
}

bool got_sw(const struct test *t, uint32_t sw)
{
	return t->last.sw && sw_matches(t->last.sw, sw);
}

void excuse(struct test *t)
{
	if (!t->last.broken.text[0])
		t->last.unjudged = false;
}

/* Whether the steps that follow still make sense after the wrong status. */
static bool state_is_known(const struct response *last, bool refusal_expected)
{
	uint8_t ins = last->command[1], p1 = last->command[2], p2 = last->command[3];

	/* A retry counter may not be where the procedure thinks it is. */
	if (apdu_command_is_secret(ins) && last->command[4])
		return false;
	if (refusal_expected && sw_is_error(last->sw))
		return true;
	return ins == INS_STATUS || ins == INS_VERIFY_PIN || ins == INS_UNBLOCK_PIN ||
	       (ins == INS_READ_BINARY && !(p1 & 0x80)) ||
	       (ins == INS_READ_RECORD && p2 == MODE_ABSOLUTE);
}

static bool judge_status(struct test *t, bool holds, bool refusal_expected, struct finding finding)
{
	char observed[SW_TEXT_SIZE], meaning[SW_DESCRIPTION_SIZE];

	if (!test_has_response(t, finding.expected, finding.requirements))
		return false;

	finding.verdict = verdict_of(holds);
	finding.observed = sw_format(t->last.sw, observed);
	finding.observed_note = sw_describe(t->last.sw, meaning, sizeof(meaning));
	t->last.unjudged = false;
	test_record(t, &finding);
	if (!holds && !state_is_known(&t->last, refusal_expected))
		stop(t);
	/* A card that gives the data away has not refused. */
	if (holds && sw_is_error(t->last.sw) && t->last.data.len)
		return expect_no_data(t, finding.requirements);
	return holds;
}

bool expect_sw_in(struct test *t, const uint32_t *allowed, uint64_t requirements)
{
	char text[SW_TEXT_SIZE], meaning[SW_DESCRIPTION_SIZE], *expected = NULL;
	struct finding finding = { .requirements = requirements };
	bool holds = false, refusal = true;

	for (const uint32_t *sw = allowed; *sw; sw++) {
		holds |= got_sw(t, *sw);
		refusal &= sw_is_error((uint16_t)*sw);
		list_append(&expected, " or ", sw_format(*sw, text));
	}
	finding.expected = expected;
	if (!(allowed[0] >> 16))
		finding.expected_note = sw_describe((uint16_t)allowed[0], meaning, sizeof(meaning));

	holds = judge_status(t, holds, refusal, finding);
	free(expected);
	return holds;
}

bool expect_sw(struct test *t, uint32_t sw, uint64_t requirements)
{
	return expect_sw_in(t, ONE_OF(sw), requirements);
}

bool expect_ok(struct test *t, uint64_t requirements)
{
	return expect_sw(t, SW_OK, requirements);
}

bool expect_wrong_parameters(struct test *t, uint64_t requirements)
{
	return expect_sw_in(t, ONE_OF(SW_WRONG_P1_P2, SW_INCORRECT_P1_P2), requirements);
}

bool expect_error(struct test *t, uint64_t requirements)
{
	struct finding finding = { .requirements = requirements, .expected = "an error" };

	return judge_status(t, sw_is_error(t->last.sw), true, finding);
}

/* Data that comes with the wrong status is not judged as well. */
static bool status_is_good(struct test *t, const char *expected, uint64_t requirements)
{
	if (!test_has_response(t, expected, requirements))
		return false;
	return !t->last.unjudged || !t->last.command[1] || expect_ok(t, requirements);
}

bool expect_bytes(struct test *t, struct bytes data, uint64_t requirements)
{
	struct uicc_range secret = t->last.secret;
	char expected[HEX_SIZE(BYTES_MAX)] = "no data";

	if (apdu_response_is_secret(t->last.command[1]))
		secret = apdu_response_secret(t->last.command[1], data.data, data.len);
	if (data.len)
		apdu_format_masked(data.data, data.len, secret, expected, sizeof(expected));
	return expect_that(t, bytes_equal(t->last.data, data), requirements, expected, "%s",
			   t->last.data.len ? RESPONSE_TEXT(t) : "no data");
}

bool expect_no_data(struct test *t, uint64_t requirements)
{
	return expect_bytes(t, (struct bytes){}, requirements);
}

bool expect_fcp(struct test *t, uint64_t requirements)
{
	const struct response *last = &t->last;
	struct uicc_error why = { "an FCP" };
	struct fcp fcp;

	if (!last->data.len)
		uicc_error_set(&why, 0, "no data");
	else if (!last->has_fcp && !fcp_parse(last->data.data, last->data.len, &fcp, &why))
		uicc_error_set(&why, 0, "data that does not begin with tag 62");
	else if (last->fcp.extra_len)
		uicc_error_set(&why, 0, "%zu bytes after the FCP", last->fcp.extra_len);
	return expect_that(t, last->has_fcp && !last->fcp.extra_len, requirements, "an FCP", "%s",
			   why.text);
}

bool expect_fcp_of(struct test *t, const struct file *file, uint64_t requirements)
{
	const struct fcp *fcp = &t->last.fcp;
	uint16_t fid = path_fid(path_of(t, file));
	struct bytes wanted = fid == FID_ADF ? usim_aid(t) : hex("%04X", fid);
	uint32_t tag = fid == FID_ADF ? FCP_TAG_AID : FCP_TAG_FID;
	char expected[TEST_SUBJECT_SIZE];
	const uint8_t *value;
	size_t len = 0;

	if (!expect_fcp(t, requirements))
		return false;

	value = fcp_value(fcp, tag, &len);
	snprintf(expected, sizeof(expected), "tag %02X = %.48s (%.64s)", tag,
		 HEX(wanted.data, wanted.len), file->name);
	if (!value)
		return expect_that(t, false, requirements, expected, "no tag %02X", tag);
	return expect_that(t,
			   fid == FID_ADF ? is_usim_aid(t, value, len) :
					    bytes_equal(bytes_of(value, len), wanted),
			   requirements, expected, "tag %02X = %s", tag, HEX(value, len));
}

static bool __printf(3, 0)
	record_words(struct test *t, struct finding finding, const char *fmt, va_list args)
{
	char *observed = xvasprintf(fmt, args);
	bool holds;

	finding.observed = observed;
	holds = test_record(t, &finding);
	free(observed);
	return holds;
}

bool expect_that(struct test *t, bool holds, uint64_t requirements, const char *expected,
		 const char *observed_fmt, ...)
{
	va_list args;

	if (!status_is_good(t, expected, requirements))
		return false;

	t->last.unjudged = false;
	va_start(args, observed_fmt);
	holds = record_words(t, (struct finding){ verdict_of(holds), requirements, NULL, expected },
			     observed_fmt, args);
	va_end(args);
	return holds;
}

bool expect_of(struct test *t, const char *subject, bool holds, uint64_t requirements,
	       const char *expected, const char *observed_fmt, ...)
{
	va_list args;

	if (!test_has_response(t, expected, requirements))
		return false;

	va_start(args, observed_fmt);
	holds = record_words(t,
			     (struct finding){ verdict_of(holds), requirements, subject, expected },
			     observed_fmt, args);
	va_end(args);
	return holds;
}

bool expect_measured(struct test *t, const char *subject, const struct measurement *measurement,
		     uint64_t requirements)
{
	const struct measurement *m = measurement;
	char expected[80], observed[80];

	if (isinf(m->min))
		snprintf(expected, sizeof(expected), "at most %.8g %s", m->max, m->unit);
	else if (isinf(m->max))
		snprintf(expected, sizeof(expected), "at least %.8g %s", m->min, m->unit);
	else
		snprintf(expected, sizeof(expected), "%.8g to %.8g %s", m->min, m->max, m->unit);
	snprintf(observed, sizeof(observed), "%.8g +- %.2g %s", m->value, m->resolution, m->unit);

	return test_has_response(t, expected, requirements) &&
	       test_record(t,
			   &(struct finding){ measurement_verdict(m), requirements, subject,
					      expected, .observed = observed, .measurement = m });
}

bool expect_atr(struct test *t, uint64_t requirements)
{
	char problems[ATR_PROBLEM_COUNT * ATR_PROBLEM_SIZE];
	const struct atr *atr = session_atr(t->session);

	if (!test_has_response(t, "a valid ATR", requirements))
		return false;

	atr_problems_text(atr, problems, sizeof(problems));
	return expect_that(t, !atr->problems, requirements, "a valid ATR", "%s%s%s",
			   HEX(atr->bytes, atr->len), atr->problems ? ": " : "", problems);
}

/* The last TPDU, if it was acknowledged. The engine takes only INS, its complement and NULL. */
static const struct uicc_exchange *acknowledged_tpdu(const struct test *t)
{
	const struct uicc_reply *reply = uicc_session_get_reply(t->session);
	const struct uicc_exchange *tpdu;

	if (!reply->num_exchanges)
		return NULL;
	tpdu = reply->exchanges[reply->num_exchanges - 1];
	for (size_t i = 0; i < tpdu->procedure_len; i++)
		if (tpdu->procedure[i] != T0_NULL)
			return tpdu;
	return NULL;
}

bool expect_acknowledged(struct test *t, uint64_t requirements)
{
	const struct uicc_exchange *tpdu = acknowledged_tpdu(t);
	char expected[40];

	/* Silence after the procedure byte is left for the check of the status. */
	snprintf(expected, sizeof(expected), "procedure byte %02X", t->last.command[1]);
	if (tpdu) {
		const char *seen = HEX(tpdu->procedure, MIN(tpdu->procedure_len, (size_t)16));

		return test_record(t, &(struct finding){ VERDICT_PASS, requirements, NULL, expected,
							 .observed = seen });
	}
	if (!test_has_response(t, expected, requirements))
		return false;
	if (reader_can(t, UICC_CAN_PROCEDURE_BYTES))
		return expect_of(t, NULL, false, requirements, expected, "only %02X %02X",
				 t->last.sw >> 8, t->last.sw & 0xFF);
	undecided(t, requirements, "this reader does not show procedure bytes");
	return false;
}
