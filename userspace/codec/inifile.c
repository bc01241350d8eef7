// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Not inih: its limits on lines (200 bytes) and headings (50) are fixed when it is
 * built, it cuts silently at them, and it reports neither headings nor line numbers.
 */
#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "codec/inifile.h"
#include "codec/text.h"
#include "codec/util.h"

struct parser {
	struct inifile_entry entry;
	inifile_handler handler;
	void *context;
	char *cursor;
	unsigned int lines_read;
	void *seen;
	struct uicc_error *err;
};

/* The strings point into the text. */
struct seen_key {
	const char *section;
	const char *key;
	unsigned int line;
};

static const struct quotes {
	const char *open;
	const char *close;
} quotes[] = {
	{ "\"", "\"" },		{ "'", "'" },		{ "\u201C", "\u201D" },
	{ "\u2018", "\u2019" }, { "\u201E", "\u201C" },
};

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static bool starts_comment(char c)
{
	return c == ';' || c == '#';
}

static bool only_comment_follows(const char *text)
{
	text += strspn(text, " \t");
	return !*text || starts_comment(*text);
}

static char *normalize_name(char *name)
{
	char *start = text_trim(name), *out = start;

	for (const char *in = start; *in; in++) {
		if (!is_blank(*in))
			*out++ = (char)(*in >= 'A' && *in <= 'Z' ? *in | 0x20 : *in);
		else if (!is_blank(in[1]))
			*out++ = ' ';
	}
	*out = '\0';
	return start;
}

static char *next_line(struct parser *parser)
{
	parser->lines_read++;
	return text_next_line(&parser->cursor);
}

static char *strip_comment(char *text)
{
	for (char *p = text; *p; p++) {
		if (is_blank(p[0]) && starts_comment(p[1])) {
			*p = '\0';
			break;
		}
	}
	return text_trim(text);
}

static int read_quoted(struct parser *parser, char *text, const char *close)
{
	char *end = strstr(text, close);

	if (!end)
		return uicc_error_set(parser->err, -EINVAL, "the value lacks its closing quote");
	if (!only_comment_follows(end + strlen(close)))
		return uicc_error_set(parser->err, -EINVAL,
				      "text after the closing quote; quote the whole value");
	*end = '\0';
	parser->entry.value = text;
	return 0;
}

/* Continued lines are moved up to the first, each with a space before it. */
static int read_plain(struct parser *parser, char *text)
{
	char *value = strip_comment(text);
	size_t len = strlen(value);

	while (len && value[len - 1] == '\\') {
		char *more = next_line(parser);

		if (!more || only_comment_follows(more))
			return uicc_error_set(parser->err, -EINVAL,
					      "a line ends in '\\', but the value does not go on");
		more = strip_comment(more);
		len--;
		while (len && is_blank(value[len - 1]))
			len--;
		if (len)
			value[len++] = ' ';
		memmove(value + len, more, strlen(more) + 1);
		len += strlen(value + len);
	}
	parser->entry.value = value;
	return 0;
}

static int read_value(struct parser *parser, char *text)
{
	char *start = text + strspn(text, " \t");

	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		size_t len = strlen(quotes[i].open);

		if (!strncmp(start, quotes[i].open, len))
			return read_quoted(parser, start + len, quotes[i].close);
	}
	return read_plain(parser, text);
}

static int compare_keys(const void *left, const void *right)
{
	const struct seen_key *a = left, *b = right;
	int order = strcmp(a->section, b->section);

	return order ? order : strcmp(a->key, b->key);
}

static int remember_key(struct parser *parser)
{
	const struct inifile_entry *entry = &parser->entry;
	struct seen_key key = { entry->section, entry->key, entry->line };
	struct seen_key **first = tfind(&key, &parser->seen, compare_keys);
	struct text_suggestion name = { .word = entry->key };
	struct seen_key *copy;

	if (first)
		return uicc_error_set(parser->err, -EINVAL,
				      "the key%s is already set on line %u; keep one of the two",
				      TEXT_QUOTE(&name), (*first)->line);

	copy = malloc(sizeof(*copy));
	if (copy) {
		*copy = key;
		if (tsearch(copy, &parser->seen, compare_keys))
			return 0;
	}
	free(copy);
	return uicc_error_set(parser->err, -ENOMEM, "out of memory");
}

static int refuse_line(const struct parser *parser)
{
	return uicc_error_set(parser->err, -EINVAL,
			      "expected 'key = value', a [section] or a comment%s",
			      parser->entry.key ? "; only a closing '\\' continues a value" : "");
}

static int read_pair(struct parser *parser, char *line)
{
	char *sign = strpbrk(line, "=:");
	int ret;

	if (!sign)
		return refuse_line(parser);
	*sign = '\0';
	line = normalize_name(line);
	/* A sign within a comment makes no pair. */
	if (!*line || strstr(line, " ;") || strstr(line, " #"))
		return refuse_line(parser);
	if (strlen(line) > INIFILE_MAX_NAME)
		return uicc_error_set(parser->err, -EINVAL, "a key takes 1 to %u characters",
				      INIFILE_MAX_NAME);
	if (!parser->entry.section)
		return uicc_error_set(parser->err, -EINVAL,
				      "a key before any heading; put a [section] line above it");

	parser->entry.key = line;
	ret = remember_key(parser);
	return ret ? ret : read_value(parser, sign + 1);
}

static int read_heading(struct parser *parser, char *line)
{
	char *end = strchr(line, ']');

	if (!end)
		return uicc_error_set(parser->err, -EINVAL, "the heading lacks its ']'");
	if (!only_comment_follows(end + 1))
		return uicc_error_set(parser->err, -EINVAL,
				      "text after the heading; put it on a line of its own");
	*end = '\0';
	parser->entry.section = normalize_name(line + 1);
	parser->entry.key = NULL;
	parser->entry.value = NULL;
	if (!*parser->entry.section || strlen(parser->entry.section) > INIFILE_MAX_NAME)
		return uicc_error_set(parser->err, -EINVAL, "a heading takes 1 to %u characters",
				      INIFILE_MAX_NAME);
	return 0;
}

static int read_entries(struct parser *parser)
{
	unsigned int count = 0;
	char *line;

	while ((line = next_line(parser))) {
		int ret;

		if (only_comment_follows(line))
			continue;
		parser->entry.line = parser->lines_read;
		if (++count > INIFILE_MAX_ENTRIES)
			return uicc_error_set(parser->err, -EFBIG,
					      "more than the limit of %u keys and headings",
					      INIFILE_MAX_ENTRIES);
		ret = *line == '[' ? read_heading(parser, line) : read_pair(parser, line);
		if (!ret)
			ret = parser->handler(parser->context, &parser->entry, parser->err);
		if (ret)
			return ret;
	}
	return 0;
}

/* Frees @text. */
static int parse_text(const char *name, char *text, inifile_handler handler, void *context,
		      struct uicc_error *err)
{
	struct uicc_error cause = { "not accepted" };
	struct parser parser = {
		.entry.file = name,
		.handler = handler,
		.context = context,
		.cursor = text,
		.err = &cause,
	};
	int ret = read_entries(&parser);

	tdestroy(parser.seen, free);
	text_free(text);
	if (ret)
		uicc_error_set(err, ret, "%s:%u: %s", TEXT_SAFE(name), parser.entry.line,
			       TEXT_SAFE(cause.text));
	return ret;
}

const char *inifile_value_hint(const char *value)
{
	if (strpbrk(value, "#;") || strstr(value, "//"))
		return " (a comment starts with a blank, then '#' or ';')";
	return "";
}

int inifile_parse(const char *name, const void *data, size_t len, inifile_handler handler,
		  void *context, struct uicc_error *err)
{
	char *text;
	int ret;

	if (len > INIFILE_MAX_BYTES)
		return uicc_error_set(err, -EFBIG, "%s: larger than the limit of %u bytes",
				      TEXT_SAFE(name), INIFILE_MAX_BYTES);
	ret = text_decode(name, data, len, &text, err);
	return ret ? ret : parse_text(name, text, handler, context, err);
}

int inifile_read(const char *path, inifile_handler handler, void *context, struct uicc_error *err)
{
	char *text;
	int ret = text_read(path, INIFILE_MAX_BYTES, &text, err);

	return ret ? ret : parse_text(text_source_name(path), text, handler, context, err);
}
