// SPDX-License-Identifier: GPL-2.0-or-later
/* A value change dump: IEEE 1364 clause 18. Its channels are its variables of one bit. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "capture/recording.h"
#include "capture/signals.h"
#include "codec/text.h"
#include "runner/alloc.h"

#define WORD_SIZE 256
#define CODE_SIZE 16
#define WORDS_PER_PROGRESS 65536
#define TRACE_VERSION "uicc-ctt trace, format "
#define TRACE_FORMAT "1"

/**
 * struct dump - the reader's state
 * @word: the last one read, cut to fit
 * @line: its number
 * @next_line: that of the next character
 * @cut: the file ends within @word
 * @wide: the text is in UTF-16 or UTF-32
 * @previous: the last character read
 * @tick_ns: the unit of time
 * @codes: the identifier of each channel
 * @rate_code: in our own trace, that of the clock's rate
 * @ticks: the last time stamp
 * @levels: a bit for each line
 */
struct dump {
	char word[WORD_SIZE];
	size_t line;
	size_t next_line;
	bool cut;
	bool wide;
	int previous;
	double tick_ns;
	char codes[RECORDING_MAX_CHANNELS][CODE_SIZE];
	char rate_code[CODE_SIZE];
	uint64_t ticks;
	unsigned int levels;
};

static int next_char(struct recording *recording)
{
	struct dump *dump = recording->state;
	int c = getc_unlocked(recording->file);

	for (int zeroes = 0; dump->wide && !c && zeroes < 3; zeroes++)
		c = getc_unlocked(recording->file);
	dump->next_line += c == '\r' || (c == '\n' && dump->previous != '\r');
	dump->previous = c;
	return c;
}

static bool next_word(struct recording *recording)
{
	struct dump *dump = recording->state;
	size_t len = 0;
	int c;

	do {
		dump->line = dump->next_line;
		c = next_char(recording);
	} while (c > 0 && c <= ' ');
	for (; c > ' ' || !c; c = next_char(recording)) {
		dump->word[len++] = (char)(c ?: '?');
		if (len == WORD_SIZE - 1)
			break;
	}
	dump->word[len] = '\0';
	dump->cut = c == EOF;
	return len;
}

/* Join the words up to $end, with @gap between them. False if the file ends first. */
static bool read_section(struct recording *recording, const char *gap, char text[WORD_SIZE])
{
	struct dump *dump = recording->state;

	*text = '\0';
	while (next_word(recording)) {
		if (!strcmp(dump->word, "$end"))
			return true;
		text_append(text, WORD_SIZE, "%s%s", *text ? gap : "", dump->word);
	}
	return false;
}

static int bad_line(const struct recording *recording, const char *cause, struct uicc_error *err)
{
	const struct dump *dump = recording->state;

	if (ferror(recording->file))
		return uicc_error_set(err, -EIO, "cannot read %s: %s", recording->name,
				      strerror(errno));
	return uicc_error_set(err, -EBADMSG, "%s:%zu: %s; copy or export the recording again",
			      recording->name, dump->line,
			      dump->cut ? "the file is truncated" : cause);
}

static double parse_timescale_ns(const char *text)
{
	static const char *const units[] = { "fs", "ps", "ns", "us", "ms", "s" };
	char *unit;
	double ns = strtod(text, &unit) / 1e6;

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (!strcasecmp(unit, units[i]))
			return ns >= 0.000001 && ns <= 1e9 ? ns : 0;
		ns *= 1000;
	}
	return 0;
}

/* @text is the type, the width, the identifier and the name, which may have blanks. */
static int take_variable(struct recording *recording, char *text, struct uicc_error *err)
{
	struct dump *dump = recording->state;
	const char *type = strsep(&text, " "), *width = strsep(&text, " ");
	const char *code = strsep(&text, " ");

	if (!text || strlen(code) >= CODE_SIZE)
		return bad_line(recording, "$var needs a type, a width, a short code and a name",
				err);
	if (!strcmp(type, "real")) {
		if (recording->is_trace && !strcmp(text, "clock_hz"))
			snprintf(dump->rate_code, CODE_SIZE, "%s", code);
		return 0;
	}
	if (strcmp(width, "1") != 0)
		return 0;
	if (recording->nr_channels == RECORDING_MAX_CHANNELS)
		return uicc_error_set(err, -EFBIG, "%s has over %d channels; export fewer",
				      recording->name, RECORDING_MAX_CHANNELS);
	snprintf(dump->codes[recording->nr_channels], CODE_SIZE, "%s", code);
	snprintf(recording->names[recording->nr_channels++], RECORDING_NAME_SIZE, "%s", text);
	return 0;
}

/* sigrok writes "Acquisition with 2/8 channels at 24 MHz". */
static void take_comment(struct recording *recording, const char *text)
{
	static const char before[] = "channels at ";
	const char *at = strstr(text, before);
	double hz = at ? recording_parse_hz(at + strlen(before)) : 0;

	if (hz > 0)
		recording->sample_ns = 1e9 / hz;
}

static int read_declaration(struct recording *recording, struct uicc_error *err)
{
	struct dump *dump = recording->state;
	char keyword[WORD_SIZE], text[WORD_SIZE];

	memcpy(keyword, dump->word, sizeof(keyword));
	if (!read_section(recording, strcmp(keyword, "$timescale") ? " " : "", text))
		return bad_line(recording, "$end is missing", err);
	if (!strcmp(keyword, "$var"))
		return take_variable(recording, text, err);
	if (!strcmp(keyword, "$timescale"))
		dump->tick_ns = parse_timescale_ns(text);
	if (!strcmp(keyword, "$comment"))
		take_comment(recording, text);
	if (!strcmp(keyword, "$version") && !strncmp(text, TRACE_VERSION, strlen(TRACE_VERSION))) {
		recording->is_trace = true;
		if (strcmp(text, TRACE_VERSION TRACE_FORMAT) != 0)
			return uicc_error_set(err, -EBADMSG, "%s is a trace in a later format; %s",
					      recording->name, "use a later uicc-ctt");
	}
	return !strcmp(keyword, "$enddefinitions");
}

/* Passes over a byte-order mark, and the line that sigrok-cli may put first. */
static bool read_first_keyword(struct recording *recording)
{
	struct dump *dump = recording->state;
	int c = getc(recording->file), second = getc(recording->file);

	dump->wide = c == 0xFE || c == 0xFF || !c || !second;
	ungetc(second, recording->file);
	for (int i = 0; i < 7 && (c >= 0x80 || !c); i++)
		c = getc(recording->file);
	ungetc(c, recording->file);
	next_word(recording);
	if (!strcmp(dump->word, "META") && next_word(recording) && next_word(recording))
		next_word(recording);
	return dump->word[0] == '$';
}

static int vcd_open(struct recording *recording, struct uicc_error *err)
{
	struct dump *dump = xzalloc(sizeof(*dump));
	int ret;

	recording->state = dump;
	dump->next_line = 1;
	if (!read_first_keyword(recording))
		return uicc_error_set(err, -EBADMSG, "%s is neither a sigrok session nor a VCD; %s",
				      recording->name, "export the recording as one of those");
	while (!(ret = read_declaration(recording, err)))
		if (!next_word(recording) || dump->word[0] != '$')
			return bad_line(recording, "a declaration must begin with $", err);
	if (ret < 0)
		return ret;
	if (dump->tick_ns <= 0)
		return bad_line(recording, "no $timescale such as 10 ns came before", err);

	recording->sample_assumed = recording->sample_ns <= 0 && !recording->is_trace;
	/* Samples that fall between two ticks were rounded. */
	if (recording->sample_ns <= 0 ||
	    fabs(remainder(recording->sample_ns, dump->tick_ns)) > dump->tick_ns / 1e6)
		recording->sample_ns += dump->tick_ns;
	return 0;
}

static void set_level(struct recording *recording, const char *code, char value)
{
	struct dump *dump = recording->state;

	for (int line = 0; line < RECORDING_LINES; line++) {
		int channel = recording->channel[line];

		if (channel < 0 || strcmp(dump->codes[channel], code) != 0)
			continue;
		dump->levels &= ~BIT(line);
		/* I/O has a pull-up. */
		if (value == '1' || (line == PIN_IO && (value == 'z' || value == 'Z')))
			dump->levels |= BIT(line);
	}
}

/* All the changes at one time are given together, when the next time comes. */
static int take_time(struct recording *recording, struct signals *signals, bool has_values,
		     struct uicc_error *err)
{
	struct dump *dump = recording->state;
	char *end;
	uint64_t ticks = strtoull(dump->word + 1, &end, 10);

	if (dump->cut && ticks < dump->ticks)
		return bad_line(recording, "", err);
	if (*end || end == dump->word + 1 || ticks < dump->ticks)
		return bad_line(recording, "a time must be a number, and not go back", err);
	if ((double)ticks * dump->tick_ns > RECORDING_MAX_S * 1e9)
		return bad_line(recording, "a recording may last a million seconds at most", err);
	if (has_values && ticks > dump->ticks)
		signals_set(signals, (double)dump->ticks * dump->tick_ns, dump->levels);
	dump->ticks = ticks;
	return 0;
}

static int take_value(struct recording *recording, struct signals *signals, struct uicc_error *err)
{
	struct dump *dump = recording->state;
	char kind = dump->word[0], last;
	double real;

	if (strchr("01xXzZ", kind) && dump->word[1]) {
		set_level(recording, dump->word + 1, kind);
		return 0;
	}
	last = dump->word[strlen(dump->word) - 1];
	real = strtod(dump->word + 1, NULL);
	if (!strchr("bBrRsS", kind) || !next_word(recording))
		return bad_line(recording, "this is no time and no change of a value", err);
	if (kind == 'b' || kind == 'B')
		set_level(recording, dump->word, last);
	else if (!strcmp(dump->word, dump->rate_code) && real >= 1 && real <= 1e9)
		signals_set_rate(signals, (double)dump->ticks * dump->tick_ns, real);
	return 0;
}

static double fraction_read(FILE *file)
{
	struct stat stat;

	if (fstat(fileno(file), &stat) || stat.st_size <= 0)
		return 0;
	return (double)ftello(file) / (double)stat.st_size;
}

static int vcd_read(struct recording *recording, struct signals *signals,
		    const struct capture_sink *sink, struct uicc_error *err)
{
	struct dump *dump = recording->state;
	bool has_values = false;
	char comment[WORD_SIZE];
	int ret = 0;

	for (size_t words = 1; !ret && next_word(recording); words++) {
		if (dump->word[0] == '#') {
			ret = take_time(recording, signals, has_values, err);
		} else if (dump->word[0] != '$') {
			ret = take_value(recording, signals, err);
			has_values = true;
		} else if (!strcmp(dump->word, "$comment") &&
			   !read_section(recording, "", comment)) {
			ret = bad_line(recording, "$end is missing", err);
		}
		if (!(words % WORDS_PER_PROGRESS) &&
		    !sink->progress(sink->context, fraction_read(recording->file)))
			ret = uicc_error_set(err, -EINTR, "interrupted");
	}
	signals_set(signals, (double)dump->ticks * dump->tick_ns, dump->levels);
	signals_reach(signals, (double)dump->ticks * dump->tick_ns);
	return ret ?: ferror(recording->file) ? bad_line(recording, "", err) : 0;
}

static void vcd_close(struct recording *recording)
{
	free(recording->state);
}

const struct recording_format recording_vcd = { vcd_open, vcd_read, vcd_close };
