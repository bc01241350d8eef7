// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

#include "codec/hex.h"
#include "fuzz.h"

#define SEED_MAX 4096

static struct memory_file {
	char path[32];
	int fd;
} files[FUZZ_FILES];

void fuzz_broken(const char *file, int line, const char *what)
{
	fprintf(stderr, "%s:%d: broken: %s\n", file, line, what);
	abort();
}

void require_explained(const struct uicc_error *err)
{
	require(err->text[0]);
}

struct input take_bytes(struct input *in, size_t len)
{
	struct input taken = { in->data, MIN(len, in->len) };

	in->data += taken.len;
	in->len -= taken.len;
	return taken;
}

uint8_t take_u8(struct input *in)
{
	return in->len ? *take_bytes(in, 1).data : 0;
}

uint16_t take_u16(struct input *in)
{
	uint8_t high = take_u8(in);

	return (uint16_t)(high << 8 | take_u8(in));
}

struct input take_field(struct input *in)
{
	return take_bytes(in, take_u8(in));
}

void *copy_bytes(const void *data, size_t len)
{
	void *copy = malloc(len); /* NOLINT(clang-analyzer-optin.portability.UnixAPI) */

	require(copy);
	return memcpy(copy, data, len);
}

char *copy_string(const void *data, size_t len)
{
	char *copy = strndup(data, len);

	require(copy);
	return copy;
}

const char *fuzz_file(size_t index, const void *data, size_t len)
{
	struct memory_file *file = &files[index];

	if (!*file->path) {
		file->fd = memfd_create("input", MFD_CLOEXEC);
		snprintf(file->path, sizeof(file->path), "/proc/self/fd/%d", file->fd);
	}
	require(pwrite(file->fd, data, len, 0) == (ssize_t)len && !ftruncate(file->fd, (off_t)len));
	return file->path;
}

bool is_fuzz_file(const char *path)
{
	for (size_t i = 0; i < FUZZ_FILES; i++)
		if (*path && !strcmp(path, files[i].path))
			return true;
	return false;
}

FILE *fuzz_sink(void)
{
	static FILE *sink;

	if (!sink)
		sink = fopencookie(NULL, "w", (cookie_io_functions_t){});
	require(sink);
	return sink;
}

static size_t assemble(const char *hex, uint8_t out[SEED_MAX])
{
	size_t len = 0, marks[16], depth = 0;

	for (; *hex; hex++) {
		require(len < SEED_MAX);
		if (*hex == '{') {
			require(depth < ARRAY_SIZE(marks));
			marks[depth++] = len++;
		} else if (*hex == '}') {
			require(depth && len - marks[depth - 1] <= 256);
			depth--;
			out[marks[depth]] = (uint8_t)(len - marks[depth] - 1);
		} else if (*hex == '\'') {
			while (*++hex != '\'' && len < SEED_MAX)
				out[len++] = *hex;
		} else if (*hex != ' ' && *hex != '\n') {
			require(hex_parse((char[]){ hex[0], hex[1], 0 }, &out[len++], 1, NULL) ==
				1);
			hex++;
		}
	}
	require(!depth);
	return len;
}

void seed_hex(const char *fmt, ...)
{
	uint8_t bytes[SEED_MAX];
	char hex[3 * SEED_MAX];
	va_list args;

	va_start(args, fmt);
	vsnprintf(hex, sizeof(hex), fmt, args);
	va_end(args);
	seed_bytes(bytes, assemble(hex, bytes));
}

void seed_word_hex(const char *hex)
{
	uint8_t bytes[SEED_MAX];

	seed_word_bytes(bytes, assemble(hex, bytes));
}

void seed_text(const char *text)
{
	seed_bytes(text, strlen(text));
}

void seed_words(const char *words)
{
	while (*(words += strspn(words, "\n "))) {
		size_t len = strcspn(words, "\n ");

		seed_word_bytes(words, len);
		words += len;
	}
}

void seed_lines(const char *text)
{
	while (*(text += strspn(text, "\n"))) {
		size_t len = strcspn(text, "\n");

		if (*text != '#')
			seed_word_bytes(text, len + (text[len] == '\n'));
		text += len;
	}
}
