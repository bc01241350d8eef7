/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text that comes from users and cards. */
#ifndef UICC_CODEC_TEXT_H
#define UICC_CODEC_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

/**
 * text_decode() - turn a file's bytes into clean text
 * @name: the file's name, for errors
 * @data: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark
 * @len: bytes in @data
 * @text: receives a string to release with text_free()
 * @err: the cause
 *
 * Every line end becomes "\n", no-break spaces become spaces and zero-width
 * characters go. Bytes of a legacy code page become U+FFFD, so they can stand in
 * a comment but never pass for something else. Binary data is refused.
 *
 * Return: 0, -EILSEQ or -ENOMEM.
 */
int text_decode(const char *name, const void *data, size_t len, char **text,
		struct uicc_error *err);

/**
 * text_read() - read a file and text_decode() it
 * @path: the file, or "-" for standard input
 * @max_bytes: the size limit; a larger regular file is refused unread
 * @text: receives a string to release with text_free()
 * @err: the cause, with the file's name
 *
 * A named pipe that nobody opens for writing is refused after a short wait.
 *
 * Return: 0, -EFBIG, or another negative errno.
 */
int text_read(const char *path, size_t max_bytes, char **text, struct uicc_error *err);

/* Wipe, since it may hold secrets, and free what text_read() or text_decode() gave. */
void text_free(char *text);

/* What to call @path in a message: "standard input" for "-". */
const char *text_source_name(const char *path);

/* Cut the next line off *@cursor, in place and trimmed. NULL after the last. */
char *text_next_line(char **cursor);

/* Remove blanks from both ends of @text, in place. Returns the new start. */
char *text_trim(char *text);

/* Trim @line, and cut off the comment that '#', ';' or "//" starts anywhere in it. */
char *text_cut_comment(char *line);

/* Add to the string in @out as much as fits in @size. Returns @out. */
char *text_append(char *out, size_t size, const char *fmt, ...)
	__attribute__((format(printf, 3, 4)));

/* Read yes/no, true/false, on/off or 1/0 in any case. Returns 0 or -EINVAL. */
int text_to_bool(const char *text, bool *value);

/* Read a decimal or "0x" number of at most @max. Returns 0, -EINVAL or -ERANGE. */
int text_to_u64(const char *text, uint64_t max, uint64_t *value);

/**
 * struct text_suggestion - the search for what a misspelt word meant
 * @word: what the user wrote; start with "{ .word = word }"
 * @best: the closest candidate so far, or NULL if none is close enough
 * @distance: private
 */
struct text_suggestion {
	const char *word;
	const char *best;
	size_t distance;
};

/* Offer @candidate, which must outlive @suggestion. Letter case is ignored. */
void text_consider(struct text_suggestion *suggestion, const char *candidate);

/* The one of @count @candidates that @word probably meant, or NULL. */
const char *text_suggest(const char *word, const char *const *candidates, size_t count);

/*
 * Whether a message may repeat the unknown word. A slip of the keyboard can put
 * a PIN or a key where a name belongs, so nothing that looks like one may be shown.
 */
bool text_may_show(const struct text_suggestion *suggestion);

struct text_phrase {
	char chars[160];
};

/* " 'word'" if text_may_show(), or else "". */
const char *text_quote(const struct text_suggestion *suggestion, struct text_phrase *out);

/* "did you mean 'best'?", or @otherwise if no candidate was close. */
const char *text_hint(const struct text_suggestion *suggestion, const char *otherwise,
		      struct text_phrase *out);

/* For printf arguments, valid to the end of the enclosing block. */
#define TEXT_QUOTE(suggestion) text_quote(suggestion, &(struct text_phrase){ "" })
#define TEXT_HINT(suggestion, otherwise) \
	text_hint(suggestion, otherwise, &(struct text_phrase){ "" })

/* Room for text_sanitize() of @len bytes, with the terminator. */
#define TEXT_SAFE_SIZE(len) (4 * (len) + 1)

/**
 * text_sanitize() - make untrusted bytes valid UTF-8 that is safe on a terminal
 * @data: the bytes
 * @len: their number
 * @out: receives the text, cut between characters if it does not fit
 * @size: room in @out, at least 1
 *
 * Control characters (line ends too), direction overrides and invalid bytes
 * become "\xNN". Sanitizing twice changes nothing. Markup is the report's job.
 *
 * Return: @out.
 */
char *text_sanitize(const void *data, size_t len, char *out, size_t size);

/* As text_sanitize(), for a string. */
char *text_sanitize_string(const char *text, char *out, size_t size);

struct text_safe {
	char chars[1024];
};

/* For printf arguments: up to 1023 bytes, valid to the end of the enclosing block. */
#define TEXT_SAFE(text) \
	text_sanitize_string(text, (&(struct text_safe){ "" })->chars, sizeof(struct text_safe))

#endif
