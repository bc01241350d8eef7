/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The INI syntax that profiles and card files share. */
#ifndef UICC_CODEC_INIFILE_H
#define UICC_CODEC_INIFILE_H

#include <stddef.h>

#include "codec/error.h"

#define INIFILE_MAX_BYTES (4U << 20)
#define INIFILE_MAX_ENTRIES 65536U
/* Of a key or a heading. */
#define INIFILE_MAX_NAME 128U

/**
 * struct inifile_entry - one "key = value" line, or one section heading
 * @file: the file's name
 * @line: the line's number, from 1
 * @section: in lower case, trimmed, with each run of blanks as one space
 * @key: likewise; NULL for the heading itself, so that empty sections are seen
 * @value: as typed, without quotes and comment; NULL for a heading
 */
struct inifile_entry {
	const char *file;
	unsigned int line;
	const char *section;
	const char *key;
	const char *value;
};

/*
 * Takes one entry, whose strings last until it returns. Returns 0, or a negative
 * errno with the cause alone in @err: the caller puts "FILE:LINE: " before it.
 */
typedef int (*inifile_handler)(void *context, const struct inifile_entry *entry,
			       struct uicc_error *err);

/**
 * inifile_parse() - read INI text from memory
 * @name: the file's name, for errors
 * @data: the bytes, in any encoding that text_decode() takes
 * @len: their number
 * @handler: called for each heading and key, in order, until it fails
 * @context: passed to @handler
 * @err: "FILE:LINE: cause"; it never quotes a value or a malformed line
 *
 * Indentation means nothing. ';' or '#' starts a comment at the start of a line
 * or after a blank, outside quotes. A value may stand in double, single or
 * typographic quotes, and goes on over the next line if its line ends in '\'.
 * A key before any heading, or twice in one section, is an error; a heading may
 * repeat. Lines may be as long as the file.
 *
 * Return: 0, the handler's error, -EINVAL, -EFBIG, -EILSEQ or -ENOMEM.
 */
int inifile_parse(const char *name, const void *data, size_t len, inifile_handler handler,
		  void *context, struct uicc_error *err);

/* What to add to the refusal of @value, which may end in a failed comment; or "". */
const char *inifile_value_hint(const char *value);

/* As inifile_parse(), for the file at @path or, with "-", standard input. */
int inifile_read(const char *path, inifile_handler handler, void *context, struct uicc_error *err);

#endif
