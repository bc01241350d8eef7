/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One procedure as it runs: its steps, and the recording of checks.
 *
 * Once a test has stopped, every call on it does nothing and every query gives
 * zeroes, so procedures need no error handling. Only a loop whose end depends on
 * the card must ask running().
 */
#ifndef UICC_RUNNER_TEST_H
#define UICC_RUNNER_TEST_H

#include "runner/procedure.h"
#include "runner/result.h"

struct rack;
struct stage;

#define TEST_MAX_FILES 16
#define TEST_SUBJECT_SIZE 160

/**
 * struct response - how the card answered the last reset, command or block
 * @subject: what it was, in words
 * @sent: its bytes, with secrets masked
 * @command: its first five bytes, if it was a command; else zeroes
 * @sw: the status word; 0 if it has none
 * @data: the response data, the ATR or the block
 * @secret: the part of @data that a report must mask
 * @has_fcp: the data is an FCP that can be decoded
 * @fcp: that FCP, or zeroes
 * @broken: why no expectation can hold, such as silence; empty if the card answered
 * @unjudged: no check has looked at the status yet
 */
struct response {
	char subject[TEST_SUBJECT_SIZE];
	char sent[3 * BYTES_MAX + 1];
	uint8_t command[5];
	uint16_t sw;
	struct bytes data;
	struct uicc_range secret;
	bool has_fcp;
	struct fcp fcp;
	struct uicc_error broken;
	bool unjudged;
};

/**
 * struct test_file - a file of the procedure's row, as this card has it
 * @file: the file
 * @path: where it or its stand-in is; no file if it is IF_PRESENT and absent
 * @fcp: its parameters
 * @contents: what it held at the first step, if INITIAL or KNOWN
 * @secrets: for each &enum rule_operation in the row, the BIT() of each secret that it needs
 */
struct test_file {
	const struct file *file;
	struct path path;
	struct fcp fcp;
	uint8_t *contents;
	unsigned int secrets[RULE_INCREASE + 1];
};

/**
 * struct test - procedures may read the fields up to @last
 * @session: the way to the card
 * @link: the session's ATR, rate and the like
 * @guard: the card's protection
 * @access: the card, for set-up
 * @survey: what the card showed when the run began
 * @profile: what the user stated
 * @options: the card's O_* options
 * @protocol: UICC_T0, UICC_T1 or UICC_ANY_PROTOCOL
 * @stage: the card that faces a terminal; such a test has no session, guard or survey
 * @last: the last response
 * @state: one allocation of the procedure's own, from prepare() to its steps; we free it
 * @procedure: the row
 * @rack: the instruments, or NULL
 * @result: what is found
 * @interrupt: set when a signal has come
 * @step: the current step's name; NULL during set-up
 * @context: put before each subject
 * @stopped: no further call does anything
 * @start_ns: wire time at the first step
 * @usim_active: the USIM has been activated since the last reset
 * @df: the current directory, or no file if unknown
 * @ef: the current EF's name, or empty
 * @record_len: the current EF's; 0 if it has none, or if it is unknown
 * @files: those of the row
 * @nr_files: how many
 */
struct test {
	struct uicc_session *session;
	const struct uicc_link *link;
	struct guard *guard;
	struct access *access;
	const struct survey *survey;
	const struct profile *profile;
	uint32_t options;
	int protocol;
	struct stage *stage;
	struct response last;
	void *state;

	const struct procedure *procedure;
	struct rack *rack;
	struct result *result;
	const volatile sig_atomic_t *interrupt;
	const char *step;
	char context[TEST_SUBJECT_SIZE];
	bool stopped;
	uint64_t start_ns;
	bool usim_active;
	struct path df;
	char ef[TEST_SUBJECT_SIZE];
	unsigned int record_len;
	struct test_file files[TEST_MAX_FILES];
	size_t nr_files;
};

/* Begin a step. A command that no check has judged must have ended in 90 00 (TS 31.122 4.7). */
void step(struct test *t, const char *name);

/* Begin a step that goes on judging the last response, as when the text splits a TPDU. */
void step_within(struct test *t, const char *name);

/* Say which round of a loop the next checks belong to, such as "at 512/8"; NULL for none. */
void context(struct test *t, const char *fmt, ...) __printf(2, 3);

bool running(const struct test *t);

/* Whether the reader has all these UICC_CAN_* bits. */
bool reader_can(const struct test *t, uint32_t abilities);

/* The text itself rules the current step out for this card or protocol. */
void skip_step(struct test *t, const char *fmt, ...) __printf(2, 3);

/* A check of the current step cannot be made. The procedure goes on, but cannot pass. */
void undecided(struct test *t, uint64_t requirements, const char *fmt, ...) __printf(3, 4);

/* Stop with a verdict other than pass and fail; only an error overrides an earlier failure. */
void give_up(struct test *t, enum verdict verdict, const char *fmt, ...) __printf(3, 4);

/* Stop after a failed check, since the card's state is no longer known. */
void stop(struct test *t);

/* A remark for the report, made once however often it is called. */
void note(struct test *t, const char *fmt, ...) __printf(2, 3);

/*
 * The rest is for those who write new kinds of actions and checks.
 */

/**
 * struct finding - a check to record; see &struct check
 * @verdict: its outcome
 * @requirements: those that it cites
 * @subject: NULL for the last response, whose command is then shown too
 * @expected: may be NULL, as may the rest
 * @expected_note: in words
 * @observed: what came instead
 * @observed_note: in words
 * @measurement: the figures
 */
struct finding {
	enum verdict verdict;
	uint64_t requirements;
	const char *subject;
	const char *expected;
	const char *expected_note;
	const char *observed;
	const char *observed_note;
	const struct measurement *measurement;
};

/* Add a check to the current step. Returns whether it passed. */
bool test_record(struct test *t, const struct finding *finding);

/* Add a line to the current step's log. All but @what may be NULL. */
void test_log(struct test *t, const char *what, const char *sent, const char *received,
	      const char *remark);

/* After the last step: a pass needs a passed check that cites a requirement. */
void test_conclude(struct test *t);

/* Judge the last response, if no check has. Returns whether the test is still running. */
bool test_settle(struct test *t);

/* Before an action: settle, and start a response with that subject. Returns running(). */
bool test_act(struct test *t, const char *fmt, ...) __printf(2, 3);

/*
 * After the action's call on the session, which returned @ret: take the reply into
 * the response and the log. The bench's trouble stops the test; the card's is kept
 * for the next check, whose requirements it then fails. Returns whether it answered.
 */
bool test_take_reply(struct test *t, int ret);

/*
 * Before a check on the last response. If that is broken, fail @requirements, having
 * expected @expected, and stop. Returns whether there is a response to judge.
 */
bool test_has_response(struct test *t, const char *expected, uint64_t requirements);

struct response_text {
	char text[3 * BYTES_MAX + 1];
};

/* The last response's data in hex, with secrets masked; valid until the block ends. */
#define RESPONSE_TEXT(t) response_format(&(t)->last, (&(struct response_text){ "" })->text)
char *response_format(const struct response *response, char out[3 * BYTES_MAX + 1]);

#endif
