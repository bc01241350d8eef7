/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The strings of each structure, by their names in JSON: one list for writing and reading. */
#ifndef UICC_REPORT_JSON_FIELDS_H
#define UICC_REPORT_JSON_FIELDS_H

#include "runner/result.h"

/* The head, and each result and exchange, has a line: a cut file is whole up to its last. */
#define JSON_RESULTS_START ",\n \"results\": ["
#define JSON_ITEM_START "\n  "

/**
 * struct text_field - a member of type char *
 * @name: its key; NULL ends a table
 * @offset: its place in the structure
 * @required: it is never NULL
 */
struct text_field {
	const char *name;
	size_t offset;
	bool required;
};

#define TEXT_FIELD(type, member, required)                       \
	{                                                        \
#member, offsetof(struct type, member), required \
	}

static const struct text_field run_fields[] = {
	TEXT_FIELD(run_info, version, false),
	TEXT_FIELD(run_info, started, false),
	TEXT_FIELD(run_info, reader, true),
	TEXT_FIELD(run_info, bench, false),
	TEXT_FIELD(run_info, fault, false),
	TEXT_FIELD(run_info, host, false),
	{ NULL },
};

static const struct text_field planned_fields[] = {
	TEXT_FIELD(planned, id, true),
	TEXT_FIELD(planned, title, true),
	{ NULL },
};

static const struct text_field card_fields[] = {
	TEXT_FIELD(run_info, atr, false),     TEXT_FIELD(run_info, iccid, false),
	TEXT_FIELD(run_info, label, false),   TEXT_FIELD(run_info, release, false),
	TEXT_FIELD(run_info, options, false), { NULL },
};

static const struct text_field result_fields[] = {
	TEXT_FIELD(result, id, true),
	TEXT_FIELD(result, title, true),
	TEXT_FIELD(result, edition, false),
	TEXT_FIELD(result, reason, false),
	{ NULL },
};

static const struct text_field step_fields[] = {
	{ "step", offsetof(struct step, name), true },
	{ NULL },
};

static const struct text_field check_fields[] = {
	TEXT_FIELD(check, subject, false),
	TEXT_FIELD(check, sent, false),
	TEXT_FIELD(check, expected, false),
	TEXT_FIELD(check, expected_note, false),
	TEXT_FIELD(check, observed, false),
	TEXT_FIELD(check, observed_note, false),
	{ NULL },
};

static const struct text_field measurement_fields[] = {
	TEXT_FIELD(measurement, unit, true),
	TEXT_FIELD(measurement, source, false),
	{ NULL },
};

static const struct text_field exchange_fields[] = {
	TEXT_FIELD(exchange, what, false),
	TEXT_FIELD(exchange, sent, false),
	TEXT_FIELD(exchange, received, false),
	TEXT_FIELD(exchange, note, false),
	{ NULL },
};

#endif
