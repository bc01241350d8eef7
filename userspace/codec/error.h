/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An explanation that travels beside an errno. */
#ifndef UICC_CODEC_ERROR_H
#define UICC_CODEC_ERROR_H

#include "codec/types.h"

/**
 * uicc_error_set() - explain a failure
 * @err: receives the text; may be NULL, and its old text may be an argument
 * @code: a negative errno
 * @fmt: printf format
 *
 * Return: @code, so that a caller can explain and return in one statement.
 */
int uicc_error_set(struct uicc_error *err, int code, const char *fmt, ...)
	__attribute__((format(printf, 3, 4)));

#endif
