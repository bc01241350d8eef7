/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Allocation that ends the program, with status 3, when memory runs out. The
 * journal covers the card in that case, as it does after a kill.
 */
#ifndef UICC_RUNNER_ALLOC_H
#define UICC_RUNNER_ALLOC_H

#include <stdarg.h>
#include <stddef.h>

#include "codec/util.h"

void *xmalloc(size_t size);
void *xzalloc(size_t size);
/* NULL stays NULL. */
char *xstrdup(const char *text);
char *xasprintf(const char *fmt, ...) __printf(1, 2);
char *xvasprintf(const char *fmt, va_list args) __printf(1, 0);
void *xgrow(void *array, size_t count, size_t item_size);
/* Adds @item to the allocated text at @list, after @separator unless that text is empty. */
void list_append(char **list, const char *separator, const char *item);

/* Adds a zeroed item to a growing array and points to it. Earlier items may move. */
#define APPEND(array, count) ((array) = xgrow(array, count, sizeof(*(array))), &(array)[(count)++])

#endif
