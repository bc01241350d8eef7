// SPDX-License-Identifier: GPL-2.0-or-later
/* The one place where text files are read and their encoding is undone. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "codec/text.h"
#include "codec/utf8.h"
#include "codec/util.h"

#define REPLACEMENT 0xFFFD
#define DOS_END_OF_FILE 0x1A
#define SAMPLE_BYTES 4096U
#define WRITER_WAIT_MS 2000

struct source {
	const uint8_t *data;
	size_t len;
	size_t unit_len;
	bool big_endian;
};

static uint32_t peek_unit(const struct source *in, size_t offset)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < in->unit_len; i++)
		unit = unit << 8 | in->data[offset + (in->big_endian ? i : in->unit_len - 1 - i)];
	return unit;
}

/* How many of the first @len bytes would belong to ASCII characters. */
static size_t ascii_bytes(const struct source *in, size_t len)
{
	size_t count = 0;

	for (size_t at = 0; at + in->unit_len <= len; at += in->unit_len) {
		uint32_t unit = peek_unit(in, at);

		count += unit >= '\t' && unit < 0x80 ? in->unit_len : 0;
	}
	return count;
}

/*
 * Without a byte-order mark, the zeroes beside ASCII characters tell. The first
 * character alone cannot: it may be a no-break space.
 */
static struct source detect_encoding(const uint8_t *data, size_t len)
{
	struct source best = { data, len, 1, false };
	size_t sample = MIN(len, SAMPLE_BYTES), most = sample / 4;
	bool has_zero = len && memchr(data, 0, sample);

	for (size_t unit_len = 4; unit_len > 1; unit_len /= 2) {
		for (int big_endian = 0; big_endian < 2 && len >= unit_len; big_endian++) {
			struct source in = { data, len, unit_len, big_endian };
			size_t count = has_zero && !(len % unit_len) ? ascii_bytes(&in, sample) : 0;

			if (peek_unit(&in, 0) == 0xFEFF)
				return in;
			if (count > most) {
				best = in;
				most = count;
			}
		}
	}
	return best;
}

/* Returns the character's length, or 0 if it is invalid. */
static size_t peek_wide(const struct source *in, uint32_t *code)
{
	if (in->len < in->unit_len)
		return 0;

	*code = peek_unit(in, 0);
	if (in->unit_len == 2 && in->len >= 4 && (*code & 0xFC00) == 0xD800) {
		uint32_t low = peek_unit(in, 2);

		*code = 0x10000 + ((*code & 0x3FF) << 10 | (low & 0x3FF));
		return (low & 0xFC00) == 0xDC00 ? 4 : 0;
	}
	return unicode_is_valid(*code) ? in->unit_len : 0;
}

static bool next_character(struct source *in, uint32_t *code)
{
	size_t len = in->unit_len > 1 ? peek_wide(in, code) : utf8_get(in->data, in->len, code);

	if (!len && in->unit_len > 1)
		return false;
	if (!len) {
		/* A0 is the no-break space of every Windows and ISO code page. */
		*code = in->data[0] == 0xA0 ? ' ' : REPLACEMENT;
		len = 1;
	}
	in->data += len;
	in->len -= len;
	return true;
}

static bool is_space(uint32_t code)
{
	return code == '\f' || code == '\v' || code == 0xA0 || (code >= 0x2000 && code <= 0x200A) ||
	       code == 0x202F || code == 0x205F || code == 0x3000;
}

/* Not those that reverse the text: what the user saw would not be what is read. */
static bool is_invisible(uint32_t code)
{
	return code == 0xAD || (code >= 0x200B && code <= 0x200F) || code == 0x202A ||
	       code == 0x202C || code == 0x202D || code == 0x2060 || code == 0x2066 ||
	       code == 0x2069 || code == 0xFEFF;
}

static bool is_line_end(uint32_t code)
{
	return code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
}

static int convert(const char *name, struct source in, char *out, struct uicc_error *err)
{
	uint32_t previous = 0, code = 0;
	size_t line = 1;

	for (; in.len; previous = code) {
		code = *in.data;
		if (in.unit_len == 1 && code >= ' ' && code <= '~') {
			*out++ = (char)*in.data++;
			in.len--;
			continue;
		}
		if (!next_character(&in, &code))
			return uicc_error_set(err, -EILSEQ,
					      "%s:%zu: broken UTF-%zu; save the file as UTF-8",
					      TEXT_SAFE(name), line, 8 * in.unit_len);
		if (!code)
			return uicc_error_set(err, -EILSEQ,
					      "%s:%zu: a NUL byte, so this is not a text file",
					      TEXT_SAFE(name), line);
		if (is_invisible(code) || (code == '\n' && previous == '\r') ||
		    (code == DOS_END_OF_FILE && !in.len))
			continue;
		if (is_line_end(code)) {
			*out++ = '\n';
			line++;
		} else {
			out += utf8_put(is_space(code) ? ' ' : code, out);
		}
	}
	return 0;
}

int text_decode(const char *name, const void *data, size_t len, char **text, struct uicc_error *err)
{
	/* At worst each byte becomes the three of U+FFFD. */
	char *out = calloc(len + 1, 3);
	int ret;

	*text = NULL;
	if (!out)
		return uicc_error_set(err, -ENOMEM, "%s: out of memory", TEXT_SAFE(name));

	ret = convert(name, detect_encoding(data, len), out, err);
	if (ret)
		text_free(out);
	else
		*text = out;
	return ret;
}

struct buffer {
	uint8_t *data;
	size_t len;
	size_t size;
};

static void buffer_free(struct buffer *buffer)
{
	if (buffer->data)
		explicit_bzero(buffer->data, buffer->len);
	free(buffer->data);
}

/* Not realloc(), which would leave copies of secrets behind. */
static int buffer_grow(struct buffer *buffer, size_t size)
{
	uint8_t *data = malloc(size);

	if (!data)
		return -ENOMEM;
	if (buffer->len)
		memcpy(data, buffer->data, buffer->len);
	buffer_free(buffer);
	buffer->data = data;
	buffer->size = size;
	return 0;
}

static int await_input(int fd, int timeout_ms)
{
	struct pollfd input = { .fd = fd, .events = POLLIN };
	int ret = poll(&input, 1, timeout_ms);

	return ret < 0 ? -errno : ret;
}

/* -ENXIO for a named pipe without a writer, which is read as if it had ended. */
static int read_all(int fd, size_t max_bytes, struct buffer *buffer)
{
	bool writer = true;
	struct stat st;

	if (fstat(fd, &st))
		return -errno;
	if (S_ISREG(st.st_mode) && (uint64_t)st.st_size > max_bytes)
		return -EFBIG;
	if (S_ISFIFO(st.st_mode)) {
		int ret = await_input(fd, WRITER_WAIT_MS);

		if (ret < 0)
			return ret;
		writer = ret;
	}

	while (buffer->len <= max_bytes) {
		ssize_t count;

		if (buffer->len == buffer->size &&
		    buffer_grow(buffer, MIN(2 * buffer->size + 4096, max_bytes) + 1))
			return -ENOMEM;
		count = read(fd, buffer->data + buffer->len, buffer->size - buffer->len);
		if (!count)
			return writer ? 0 : -ENXIO;
		if (count < 0 && (errno != EAGAIN || await_input(fd, -1) < 0))
			return -errno;
		buffer->len += MAX(count, 0);
		writer = true;
	}
	return -EFBIG;
}

int text_read(const char *path, size_t max_bytes, char **text, struct uicc_error *err)
{
	bool is_stdin = !strcmp(path, "-");
	/* Without O_NONBLOCK, opening a named pipe could wait for ever. */
	int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	struct buffer buffer = { 0 };
	int ret = fd < 0 ? -errno : read_all(fd, max_bytes, &buffer);
	const char *name = text_source_name(path);

	*text = NULL;
	if (fd >= 0 && !is_stdin)
		close(fd);
	if (ret == -EFBIG)
		uicc_error_set(err, ret, "%s: larger than the limit of %zu bytes", TEXT_SAFE(name),
			       max_bytes);
	else if (ret == -ENXIO && fd >= 0)
		uicc_error_set(err, ret, "%s: nothing writes to this pipe; start its writer first",
			       TEXT_SAFE(name));
	else if (ret)
		uicc_error_set(err, ret, "%s: %s", TEXT_SAFE(name), strerror(-ret));
	else
		ret = text_decode(name, buffer.data, buffer.len, text, err);
	buffer_free(&buffer);
	return ret;
}

void text_free(char *text)
{
	/* Its users cut the text into strings, so strlen() no longer finds its end. */
	if (text)
		explicit_bzero(text, malloc_usable_size(text));
	free(text);
}

const char *text_source_name(const char *path)
{
	return strcmp(path, "-") ? path : "standard input";
}
