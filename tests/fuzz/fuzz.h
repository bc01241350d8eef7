/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What every fuzz target includes: registration, reading an input, invariants and seeds. */
#ifndef UICC_TESTS_FUZZ_H
#define UICC_TESTS_FUZZ_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "codec/embed.h"
#include "codec/error.h"
#include "codec/util.h"

/**
 * struct fuzz_target - a file of targets/
 * @name: the file's name, without .c
 * @max_len: the longest input that is worth its time
 * @run: takes one input, and keeps nothing of it
 * @seed: calls seed_*() for each first input, and for each word of the dictionary
 */
struct fuzz_target {
	const char *name;
	size_t max_len;
	void (*run)(const uint8_t *data, size_t len);
	void (*seed)(void);
};

#define FUZZ_TARGET(...)                                                  \
	static void __attribute__((constructor)) register_target(void)    \
	{                                                                 \
		static const struct fuzz_target target = { __VA_ARGS__ }; \
		fuzz_register(&target);                                   \
	}

/* What libFuzzer calls */
int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len);

/* These three are the driver's: libfuzzer.c or replay.c. */
void fuzz_register(const struct fuzz_target *target);
void seed_bytes(const void *data, size_t len);
void seed_word_bytes(const void *data, size_t len);

/* In hex, "{" stands for the length of what follows up to its "}", and 'text' for itself. */
void seed_hex(const char *fmt, ...) __printf(1, 2);
void seed_word_hex(const char *hex);
void seed_text(const char *text);
/* Each line of @text that is no comment, as a word. */
void seed_lines(const char *text);
/* Each of the words between blanks. */
void seed_words(const char *words);

void fuzz_broken(const char *file, int line, const char *what) __attribute__((noreturn));
#define require(condition) ((condition) ? (void)0 : fuzz_broken(__FILE__, __LINE__, #condition))

/* Every error has a text. */
void require_explained(const struct uicc_error *err);

/* Whether @call, which takes &err, succeeds. If not, it must say why. */
#define succeeds(call)                           \
	({                                       \
		struct uicc_error err;           \
		bool ok_;                        \
		err.text[0] = '\0';              \
		ok_ = (call) >= 0;               \
		if (!ok_)                        \
			require_explained(&err); \
		ok_;                             \
	})

/* What is left of an input. Beyond its end, it reads as zeroes. */
struct input {
	const uint8_t *data;
	size_t len;
};

uint8_t take_u8(struct input *in);
uint16_t take_u16(struct input *in);
/* Up to @len bytes; and a length byte with up to so many after it. */
struct input take_bytes(struct input *in, size_t len);
struct input take_field(struct input *in);

/* For the caller to free. They have no slack, so that the sanitiser sees a read beyond them. */
void *copy_bytes(const void *data, size_t len);
char *copy_string(const void *data, size_t len);

#define FUZZ_FILES 4
/* The path of a file in memory that holds these bytes, until the next call with that @index. */
const char *fuzz_file(size_t index, const void *data, size_t len);
bool is_fuzz_file(const char *path);
/* A stream that discards what is written. */
FILE *fuzz_sink(void);

#endif
