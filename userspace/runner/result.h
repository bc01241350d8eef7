/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a run found. This is all that a report sees. Every string is owned by
 * its structure, may be NULL unless said otherwise, and holds no secret; it may
 * hold any bytes that a card or a user gave, so a report must escape it.
 */
#ifndef UICC_RUNNER_RESULT_H
#define UICC_RUNNER_RESULT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct run_info;

enum verdict {
	VERDICT_PASS,
	VERDICT_FAIL,
	VERDICT_INCONCLUSIVE,
	VERDICT_NOT_APPLICABLE,
	VERDICT_NOT_RUN,
	VERDICT_ERROR,
	VERDICT_COUNT,
};

/* A set of a clause's requirements, numbered from 1 to 63. */
#define CR(n) (1ULL << (n))
#define CR_RANGE(first, last) ((CR(last) - CR(first)) | CR(last))
/* A check that the text makes without citing a requirement. */
#define NO_CR 0ULL

#define PLAN_MAX_SHARDS 1000

/**
 * struct measurement - a quantity held against its limits
 * @unit: such as "etu" or "mA"; NULL if the check measured nothing
 * @value: what was measured
 * @min: the lower limit, or -INFINITY
 * @max: the upper limit, or INFINITY
 * @resolution: how far the true value can be from @value
 * @source: who measured: "simulated", "port", "hwmon", "instrument", "operator"...
 * @at_least: @value is only a lower bound
 */
struct measurement {
	const char *unit;
	double value;
	double min;
	double max;
	double resolution;
	const char *source;
	bool at_least;
};

/**
 * struct check - one comparison
 * @verdict: pass, fail, inconclusive or error
 * @requirements: the CR() that it cites
 * @subject: what was judged, such as "READ BINARY of EF_LOCI"
 * @sent: the command in hex, if a command is judged
 * @expected: short, such as "69 82"
 * @expected_note: its meaning in words
 * @observed: short, such as "90 00"
 * @observed_note: its meaning in words
 * @measurement: the figures, if it measured
 */
struct check {
	enum verdict verdict;
	uint64_t requirements;
	char *subject;
	char *sent;
	char *expected;
	char *expected_note;
	char *observed;
	char *observed_note;
	struct measurement measurement;
};

/**
 * struct exchange - a line of a step's log
 * @time_us: wire time since the procedure began
 * @what: such as "cold reset", "PPS" or "SELECT EF_LOCI"
 * @sent: by the terminal, in hex
 * @received: from the card, in hex
 * @note: the meaning of the answer
 * @source: as in &struct result, for an exchange that belongs to no result
 */
struct exchange {
	uint64_t time_us;
	char *what;
	char *sent;
	char *received;
	char *note;
	const struct run_info *source;
};

/**
 * struct step - a lettered step; one that is repeated in a loop appears once
 * @name: the specification's letter; never NULL
 * @verdict: the worst of its checks
 * @checks: in order
 * @nr_checks: how many
 * @exchanges: in order
 * @nr_exchanges: how many
 */
struct step {
	char *name;
	enum verdict verdict;
	struct check *checks;
	size_t nr_checks;
	struct exchange *exchanges;
	size_t nr_exchanges;
};

/**
 * struct result - one procedure under one protocol
 * @id: such as "31.122/6.8.1.3/1"; never NULL
 * @title: never NULL
 * @edition: the text that was followed, such as "TS 31.122 v3.9.0"
 * @protocol: 0 or 1, or -1 if the procedure does not depend on one
 * @verdict: the outcome
 * @reason: one line; NULL only for a pass
 * @wire_us: wire time of the prescribed steps
 * @setup_us: wire time of our own set-up and restoring
 * @steps: in the order in which they began
 * @nr_steps: how many
 * @notes: remarks that do not change the verdict, such as a replaced file
 * @nr_notes: how many
 * @missing: the work was not done, or not finished
 * @source: in a merged run, the one of its sources that gave this; else NULL. Not owned.
 * @change: how it differs from the baseline; NULL if it does not, or there is none
 * @known: it is a failure that the baseline has too
 * @repeat: in a report, how many results before it have its id, protocol and device
 */
struct result {
	char *id;
	char *title;
	char *edition;
	int protocol;
	enum verdict verdict;
	char *reason;
	uint64_t wire_us;
	uint64_t setup_us;
	struct step *steps;
	size_t nr_steps;
	char **notes;
	size_t nr_notes;
	bool missing;
	const struct run_info *source;
	char *change;
	bool known;
	size_t repeat;
};

/**
 * struct planned - a procedure that was asked for
 * @id: never NULL
 * @title: never NULL
 * @destructive: it comes after all that are not
 * @shard: the one that is to run it, from 1; 0 without shards
 */
struct planned {
	char *id;
	char *title;
	bool destructive;
	unsigned int shard;
};

/**
 * struct plan - the work that was asked for, over all shards; all zero for a capture
 * @ids: the arguments that selected it
 * @nr_ids: how many
 * @protocol: "T=0" or "T=1" if that alone was asked for
 * @destructive: --destructive was given
 * @long_running: --long was given
 * @shards: among how many it is shared; 0 without --shard
 * @shard: which of them this run is, from 1; 0 without shards, or for all merged
 * @procedures: in the order of a single run
 * @nr_procedures: how many
 */
struct plan {
	char **ids;
	size_t nr_ids;
	char *protocol;
	bool destructive;
	bool long_running;
	unsigned int shards;
	unsigned int shard;
	struct planned *procedures;
	size_t nr_procedures;
};

/**
 * struct run_info - the bench and the device that the results are about
 * @version: of this program
 * @started: UTC, as RFC 3339
 * @reader: as the user named it; never NULL
 * @bench: the reader or port in words
 * @simulated: the device under test is a simulation
 * @fault: the fault that was put into a simulated device
 * @atr: the cold ATR, in hex without spaces
 * @iccid: in digits
 * @label: of the USIM in EF_DIR
 * @release: "R99", "4", "5"...
 * @options: the mnemonics of TS 31.122 table A.1 that were taken to hold
 * @notes: remarks on the whole run, such as a profile that contradicts the card;
 *	more may be added until the reports are closed
 * @nr_notes: how many
 * @host: the name of the machine
 * @setup_us: wire time outside any procedure: the first look at the card, and its
 *	last restoring; known when the run ends
 * @unrestored: the card could not be put back as it went in
 * @plan: what was asked for. That of a source lists no procedures.
 * @sources: the runs that a merged run was made of. Its own strings are then those on
 *	which they agree, and it is @simulated or @unrestored if any of them is.
 * @nr_sources: how many; 0 if it is not merged
 * @number: of a source: its index in @sources
 * @device: of a source: a name for its device, if the merged run has results for several.
 *	Shards count as one device.
 */
struct run_info {
	char *version;
	char *started;
	char *reader;
	char *bench;
	bool simulated;
	char *fault;
	char *atr;
	char *iccid;
	char *label;
	char *release;
	char *options;
	char **notes;
	size_t nr_notes;
	char *host;
	uint64_t setup_us;
	bool unrestored;
	struct plan plan;
	struct run_info **sources;
	size_t nr_sources;
	size_t number;
	char *device;
};

/* "pass", "not-run"... */
const char *verdict_name(enum verdict verdict);
/* Returns an enum verdict, or -1. */
int verdict_parse(const char *name);
/* Of two outcomes within one procedure, the one that stands: error, fail, then the rest. */
enum verdict verdict_worse(enum verdict a, enum verdict b);

/* "CR" for a card's conformance requirements, "AC" for a terminal's acceptance criteria. */
const char *requirement_prefix(const char *id);
/* The same for the id of @result. */
const char *result_requirement_prefix(const struct result *result);
/* The device of its source: NULL unless a merged run has several. */
const char *result_device(const struct result *result);
/* Finds the step of that name, or adds it. Pointers to other steps may move. */
struct step *result_step(struct result *result, const char *name);
/* Frees what the exchange owns. */
void exchange_clear(struct exchange *exchange);
/* Drops the step's checks and its log. */
void step_empty(struct step *step);
/* Frees what the result owns, and zeroes it. */
void result_clear(struct result *result);

/* The check that speaks for a step: the first with its verdict; of passes, the last. Or NULL. */
const struct check *step_main_check(const struct step *step);
/* The requirements of all the checks that have the step's verdict. */
uint64_t step_requirements(const struct step *step);

/* Pass, fail, or inconclusive if a limit is within the resolution of the value. */
enum verdict measurement_verdict(const struct measurement *measurement);

/* Takes the allocated @text into a list of notes, unless the list has it already. */
void notes_add(char ***notes, size_t *count, char *text);

/* Such as "shard 2/3, /dev/uicc0 on board2, ICCID 89...". Free it. */
char *run_info_describe(const struct run_info *info);

void plan_clear(struct plan *plan);
void run_info_clear(struct run_info *info);

#endif
