// SPDX-License-Identifier: GPL-2.0-or-later
#include <jansson.h>
#include <stdlib.h>

#include "report/table.h"
#include "runner/alloc.h"

/* The key's entry, which is 0 if it is new. */
static json_t *__printf(2, 0) enter(struct table *table, const char *fmt, va_list args)
{
	char *key = xvasprintf(fmt, args);
	json_t *entry;

	if (!table->object) {
		json_set_alloc_funcs(xmalloc, free);
		table->object = json_object();
	}
	entry = json_object_get(table->object, key);
	if (!entry) {
		entry = json_integer(0);
		json_object_set_new_nocheck(table->object, key, entry);
	}
	free(key);
	return entry;
}

size_t table_get(const struct table *table, const char *fmt, ...)
{
	va_list args;
	size_t number;
	char *key;

	va_start(args, fmt);
	key = xvasprintf(fmt, args);
	va_end(args);
	number = (size_t)json_integer_value(json_object_get(table->object, key));
	free(key);
	return number;
}

size_t table_add(struct table *table, size_t number, const char *fmt, ...)
{
	json_t *entry;
	va_list args;

	va_start(args, fmt);
	entry = enter(table, fmt, args);
	va_end(args);
	if (!json_integer_value(entry))
		json_integer_set(entry, (json_int_t)number);
	return (size_t)json_integer_value(entry);
}

size_t table_count(struct table *table, const char *fmt, ...)
{
	json_t *entry;
	va_list args;

	va_start(args, fmt);
	entry = enter(table, fmt, args);
	va_end(args);
	json_integer_set(entry, json_integer_value(entry) + 1);
	return (size_t)json_integer_value(entry);
}

void table_clear(struct table *table)
{
	json_decref(table->object);
	table->object = NULL;
}
