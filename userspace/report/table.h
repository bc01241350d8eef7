/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A hash table from text to a number. Keys are given as to printf(). */
#ifndef UICC_REPORT_TABLE_H
#define UICC_REPORT_TABLE_H

#include <stdbool.h>

#include "codec/util.h"

/**
 * struct table - the table; empty when zeroed
 * @object: private
 */
struct table {
	struct json_t *object;
};

/* The key's number, or 0 if it has none. */
size_t table_get(const struct table *table, const char *fmt, ...) __printf(2, 3);

/* Gives the key @number, which is not 0, unless it has one. Returns the one that it has now. */
size_t table_add(struct table *table, size_t number, const char *fmt, ...) __printf(3, 4);

/* Adds 1 to the key's number, and returns the sum. */
size_t table_count(struct table *table, const char *fmt, ...) __printf(2, 3);

void table_clear(struct table *table);

#endif
