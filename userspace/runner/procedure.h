/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A procedure's table row, and the catalogue of them all. */
#ifndef UICC_RUNNER_PROCEDURE_H
#define UICC_RUNNER_PROCEDURE_H

#include "instrument/quantity.h"
#include "runner/files.h"
#include "runner/guard.h"

struct test;

enum edition {
	TS_31_122_V3,
	TS_31_122_V18,
	TS_31_122_WITHDRAWN,
	TS_31_120_V1,
};

enum procedure_protocols {
	EACH_PROTOCOL,
	T0_ONLY,
	T1_ONLY,
	NO_PROTOCOL,
};

#define DESTRUCTIVE BIT(0) /* ruins the card: only with --destructive, once, and last */
#define LONG_RUNNING BIT(1) /* only with --long */
#define AUTHENTICATES BIT(2) /* sends AUTHENTICATE, and needs the profile's [auth] */

/**
 * struct caught - a fault of a built-in device that a procedure must catch
 * @fault: its name
 * @step: the step that it fails
 * @device: the built-in card to put it in, NULL for "default"; or "terminal"
 */
struct caught {
	const char *fault;
	const char *step;
	const char *device;
};

/**
 * struct procedure - all that the runner must know before the first step
 * @id: SPEC/CLAUSE/N
 * @title: short
 * @edition: the text that it follows
 * @from_release: the first release that it applies to; 0 for any
 * @to_release: the last; 0 for any
 * @options: it applies to cards that have all these O_* options
 * @without: and none of these
 * @technologies: TECHNOLOGY_* of the terminals that it applies to; 0 if that need not be known
 * @protocols: those that it runs under
 * @needs: UICC_CAN_* bits that the reader must have
 * @port_needs: UICC_CAP_* bits that the port must have
 * @flags: DESTRUCTIVE and the like
 * @secrets: what it does with each. They are proved first, and PINs are enabled.
 * @files: those whose size or contents it relies on, and all that it sends writes to
 * @quantities: those that instruments must set or measure; see runner/measure.h
 * @prepare: further initial conditions, or NULL. It runs after @secrets and @files,
 *	has no steps, and reaches the card only through the guard: see prepared().
 * @run: the steps
 * @caught: for each requirement that it checks, a fault that breaks it
 * @untested: the CR() that its clause defines, but leaves to other clauses or untested
 */
struct procedure {
	const char *id;
	const char *title;
	enum edition edition;
	unsigned int from_release;
	unsigned int to_release;
	uint32_t options;
	uint32_t without;
	unsigned int technologies;
	enum procedure_protocols protocols;
	uint32_t needs;
	uint32_t port_needs;
	unsigned int flags;
	enum guard_use secrets[SECRET_COUNT];
	const struct file_use *files;
	const enum quantity *quantities;
	void (*prepare)(struct test *t);
	void (*run)(struct test *t);
	const struct caught *caught;
	uint64_t untested;
};

/* Lists for a row. Their items may leave out their last fields. */
#define FILES(...) ((const struct file_use[]){ __VA_ARGS__, {} })
#define QUANTITIES(...) ((const enum quantity[]){ __VA_ARGS__, Q_NONE })
#define CAUGHT(...) ((const struct caught[]){ __VA_ARGS__, {} })

void procedure_register(const struct procedure *procedure);

/* Begins a row. @name is unique in its file, and by custom that of the steps' function. */
#define PROCEDURE(name)                                                \
	static const struct procedure name##_row;                      \
	static void __attribute__((constructor)) register_##name(void) \
	{                                                              \
		procedure_register(&name##_row);                       \
	}                                                              \
	static const struct procedure name##_row

struct procedure_list {
	const struct procedure **items;
	size_t count;
};

/* Every procedure, in the order of the specifications. */
const struct procedure_list *procedures_all(void);

/* Whether @pattern is @id, or its first whole components. */
bool procedure_id_matches(const char *id, const char *pattern);

/**
 * procedures_select() - find the procedures that the user named
 * @patterns: ids, or their first whole components
 * @count: how many
 * @list: receives each once, in the order named, but destructive ones last.
 *	Free its items.
 * @err: names a pattern that selects nothing
 *
 * Return: 0 or -ENOENT.
 */
int procedures_select(const char *const *patterns, size_t count, struct procedure_list *list,
		      struct uicc_error *err);

/* Such as "TS 31.122 v3.9.0". */
const char *edition_name(enum edition edition);

#endif
