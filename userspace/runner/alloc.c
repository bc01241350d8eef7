// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runner/alloc.h"

static void *checked(void *memory)
{
	if (!memory) {
		fputs("uicc-ctt: out of memory\n", stderr);
		exit(3);
	}
	return memory;
}

void *xmalloc(size_t size)
{
	return checked(malloc(size ?: 1));
}

void *xzalloc(size_t size)
{
	return checked(calloc(1, size ?: 1));
}

char *xstrdup(const char *text)
{
	return text ? checked(strdup(text)) : NULL;
}

char *xvasprintf(const char *fmt, va_list args)
{
	char *text;

	return checked(vasprintf(&text, fmt, args) < 0 ? NULL : text);
}

char *xasprintf(const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = xvasprintf(fmt, args);
	va_end(args);
	return text;
}

void *xgrow(void *array, size_t count, size_t item_size)
{
	/* The capacity is the next power of two, so it need not be stored. */
	if (!(count & (count - 1)))
		array = checked(reallocarray(array, count ? 2 * count : 1, item_size));
	memset((char *)array + count * item_size, 0, item_size);
	return array;
}

void list_append(char **list, const char *separator, const char *item)
{
	char *old = *list;

	*list = old && *old ? xasprintf("%s%s%s", old, separator, item) : xstrdup(item);
	free(old);
}
