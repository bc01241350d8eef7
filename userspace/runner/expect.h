/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Checks. Each cites requirements, as CR(4) | CR(6) or NO_CR, and returns whether
 * it held. A failed check stops the test if the card's state is no longer known.
 */
#ifndef UICC_RUNNER_EXPECT_H
#define UICC_RUNNER_EXPECT_H

#include "codec/sw.h"
#include "runner/test.h"

/* Status words that leave a digit open, as "63 CX" and "6F XX" do. */
#define SW_ANY_X(sw) ((sw) | 0x0FU << 16)
#define SW_ANY_XX(sw) ((sw) | 0xFFU << 16)

/*
 * The status is one of a list. Wherever 90 00 is expected, 91 XX is a normal ending too.
 * An error comes without data.
 */
bool expect_sw_in(struct test *t, const uint32_t *allowed, uint64_t requirements);
#define ONE_OF(...) ((const uint32_t[]){ __VA_ARGS__, 0 })

bool expect_sw(struct test *t, uint32_t sw, uint64_t requirements);
bool expect_ok(struct test *t, uint64_t requirements);
/* 6B 00 or 6A 86. */
bool expect_wrong_parameters(struct test *t, uint64_t requirements);
/* "An error code appropriate to the command": neither success nor a warning, and no data. */
bool expect_error(struct test *t, uint64_t requirements);

/* The status is @sw. This judges nothing, but lets a procedure branch. */
bool got_sw(const struct test *t, uint32_t sw);
/* After got_sw(): the status is neither right nor wrong, as when an optional file is absent. */
void excuse(struct test *t);

/*
 * The checks below need 90 00 too, unless the status has been judged already.
 */

/* The response data is exactly @data: hex text or a struct bytes. */
#define expect_data(t, data, requirements) expect_bytes(t, BYTES(data), requirements)
bool expect_bytes(struct test *t, struct bytes data, uint64_t requirements);
bool expect_no_data(struct test *t, uint64_t requirements);
/* The response is an FCP that can be decoded; it is then in t->last.fcp. */
bool expect_fcp(struct test *t, uint64_t requirements);
/* The response is an FCP whose identifier, or for ADF_USIM its AID, is that of @file. */
bool expect_fcp_of(struct test *t, const struct file *file, uint64_t requirements);

/* Something about the last response: @expected in words, and printf's words for what came. */
bool expect_that(struct test *t, bool holds, uint64_t requirements, const char *expected,
		 const char *observed_fmt, ...) __printf(5, 6);

/*
 * The checks below do not look at a status.
 */

/* As expect_that(), but about @subject. */
bool expect_of(struct test *t, const char *subject, bool holds, uint64_t requirements,
	       const char *expected, const char *observed_fmt, ...) __printf(6, 7);

/* A quantity is within its limits. Where the resolution cannot decide, it is inconclusive. */
bool expect_measured(struct test *t, const char *subject, const struct measurement *measurement,
		     uint64_t requirements);

/* The last reset gave an ATR that ISO/IEC 7816-3 allows; see session_atr(). */
bool expect_atr(struct test *t, uint64_t requirements);

/* The last TPDU was acknowledged with procedure bytes. Inconclusive if the reader hides them. */
bool expect_acknowledged(struct test *t, uint64_t requirements);

#endif
