// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "codec/text.h"
#include "codec/utf8.h"
#include "codec/util.h"

#define BLANKS " \t\r\n"
#define MAX_SUGGESTED_LEN 64
#define ADM_KEY_LEN 8

char *text_trim(char *text)
{
	char *start = text + strspn(text, BLANKS);
	size_t len = strlen(start);

	while (len && strchr(BLANKS, start[len - 1]))
		len--;
	start[len] = '\0';
	return start;
}

char *text_next_line(char **cursor)
{
	if (!*cursor || !**cursor)
		return NULL;
	return text_trim(strsep(cursor, "\n"));
}

char *text_cut_comment(char *line)
{
	char *slashes = strstr(line, "//");

	if (slashes)
		*slashes = '\0';
	line[strcspn(line, "#;")] = '\0';
	return text_trim(line);
}

char *text_append(char *out, size_t size, const char *fmt, ...)
{
	size_t len = strlen(out);
	va_list args;

	va_start(args, fmt);
	vsnprintf(out + len, size - len, fmt, args);
	va_end(args);
	return out;
}

int text_to_bool(const char *text, bool *value)
{
	static const char *const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(text, words[i])) {
			*value = i % 2;
			return 0;
		}
	}
	return -EINVAL;
}

int text_to_u64(const char *text, uint64_t max, uint64_t *value)
{
	bool hex = !strncasecmp(text, "0x", 2);
	const char *digits = hex ? text + 2 : text;
	unsigned long long number;

	if (!*digits || digits[strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789")])
		return -EINVAL;

	errno = 0;
	number = strtoull(digits, NULL, hex ? 16 : 10);
	if (errno || number > max)
		return -ERANGE;
	*value = number;
	return 0;
}

static bool alike(char a, char b)
{
	return !strncasecmp(&a, &b, 1) || (strchr(" -_", a) && strchr(" -_", b));
}

/* Edit distance, in which swapping two neighbours is one edit. */
static size_t distance(const char *a, size_t a_len, const char *b, size_t b_len)
{
	uint8_t d[MAX_SUGGESTED_LEN + 1][MAX_SUGGESTED_LEN + 1] = { 0 };

	for (size_t i = 0; i <= MAX_SUGGESTED_LEN; i++) {
		d[i][0] = i;
		d[0][i] = i;
	}
	for (size_t i = 1; i <= a_len; i++) {
		for (size_t j = 1; j <= b_len; j++) {
			int best = d[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]);

			best = MIN(best, MIN(d[i - 1][j], d[i][j - 1]) + 1);
			if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) &&
			    alike(a[i - 2], b[j - 1]))
				best = MIN(best, d[i - 2][j - 2] + 1);
			d[i][j] = best;
		}
	}
	return d[a_len][b_len];
}

void text_consider(struct text_suggestion *suggestion, const char *candidate)
{
	size_t word_len = strlen(suggestion->word), len = strlen(candidate);
	size_t edits;

	if (word_len > MAX_SUGGESTED_LEN || len > MAX_SUGGESTED_LEN)
		return;

	edits = distance(suggestion->word, word_len, candidate, len);
	if (edits > (MAX(word_len, len) + 1) / 3 &&
	    (word_len < 3 || strncasecmp(suggestion->word, candidate, word_len)))
		return;
	if (!suggestion->best || edits < suggestion->distance) {
		suggestion->best = candidate;
		suggestion->distance = edits;
	}
}

const char *text_suggest(const char *word, const char *const *candidates, size_t count)
{
	struct text_suggestion suggestion = { .word = word };

	for (size_t i = 0; i < count; i++)
		text_consider(&suggestion, candidates[i]);
	return suggestion.best;
}

bool text_may_show(const struct text_suggestion *suggestion)
{
	const char *word = suggestion->word;
	size_t len = strlen(word), digits = 0, hex_digits = 0, marks = 0;

	if (len > MAX_SUGGESTED_LEN || !isalpha((uint8_t)*word))
		return false;
	for (const char *p = word; *p; p++) {
		if (!isalnum((uint8_t)*p) && !strchr("_-.", *p))
			return false;
		digits += !!isdigit((uint8_t)*p);
		hex_digits += !!isxdigit((uint8_t)*p);
		marks += !isalnum((uint8_t)*p);
	}
	if (digits > 2 || hex_digits + marks == len)
		return false;
	return suggestion->best || marks || len < ADM_KEY_LEN;
}

const char *text_quote(const struct text_suggestion *suggestion, struct text_phrase *out)
{
	if (!text_may_show(suggestion))
		return "";
	snprintf(out->chars, sizeof(out->chars), " '%s'", suggestion->word);
	return out->chars;
}

const char *text_hint(const struct text_suggestion *suggestion, const char *otherwise,
		      struct text_phrase *out)
{
	if (!suggestion->best)
		return otherwise;
	snprintf(out->chars, sizeof(out->chars), "did you mean '%s'?", suggestion->best);
	return out->chars;
}

/* Not a control or direction mark, nor one of the two characters that XML excludes. */
static bool is_safe(uint32_t code)
{
	return code >= 0x20 && (code < 0x7F || code > 0x9F) && code != 0x061C && code != 0x200E &&
	       code != 0x200F && (code < 0x2028 || code > 0x202E) &&
	       (code < 0x2066 || code > 0x2069) && code != 0xFFFE && code != 0xFFFF;
}

char *text_sanitize(const void *data, size_t len, char *out, size_t size)
{
	const uint8_t *in = data;
	size_t pos = 0;

	for (size_t i = 0; i < len;) {
		uint32_t code;
		size_t count;
		bool safe;

		if (in[i] >= ' ' && in[i] <= '~' && pos + 1 < size) {
			out[pos++] = (char)in[i++];
			continue;
		}
		count = utf8_get(in + i, len - i, &code);
		safe = count && is_safe(code);
		if (pos + (safe ? count : 4) >= size)
			break;
		if (safe) {
			memcpy(out + pos, in + i, count);
			pos += count;
			i += count;
		} else {
			pos += snprintf(out + pos, size - pos, "\\x%02X", in[i++]);
		}
	}
	out[pos] = '\0';
	return out;
}

char *text_sanitize_string(const char *text, char *out, size_t size)
{
	return text_sanitize(text, strlen(text), out, size);
}
