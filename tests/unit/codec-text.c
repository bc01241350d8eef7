// SPDX-License-Identifier: GPL-2.0-or-later
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "codec-bytes.h"
#include "codec/inifile.h"
#include "codec/text.h"

#define LOG_SIZE 8192

static struct uicc_error err;

START_TEST(hex_spellings_read_alike)
{
	static const char *const spellings[] = {
		"3B9F0A", "3b 9f 0a", "3B:9f:0A", "0x3B, 0X9F, 0xA", " 0x3b9f0a\r\n", "3B-9F\t0A",
	};
	uint8_t out[3];

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		ck_assert_int_eq(hex_parse(spellings[i], out, sizeof(out), NULL), 3);
		ck_assert_mem_eq(out, "\x3B\x9F\x0A", 3);
	}
	ck_assert_int_eq(hex_parse("3 B9F", out, sizeof(out), NULL), -EINVAL);
	ck_assert_int_eq(hex_parse("0x", out, sizeof(out), NULL), -EINVAL);
	ck_assert_int_eq(hex_parse("00112233", out, sizeof(out), NULL), -EMSGSIZE);
	ck_assert_int_eq(hex_parse("3B 9G", out, sizeof(out), &err), -EINVAL);
	ck_assert_str_eq(err.text, "character 5 is not a hex digit (0-9, A-F)");
}
END_TEST

START_TEST(hex_round_trips_and_marks_cuts)
{
	for (int round = 0; round < PROPERTY_ROUNDS; round++) {
		struct bytes in = bytes_random(0, 20), room = bytes_random(4, 70);
		char *text = (char *)room.data;
		uint8_t out[20];

		(round % 2 ? hex_format : hex_format_packed)(in.data, in.len, text, room.len);
		if (strstr(text, "...")) {
			assert_property(room.len < HEX_SIZE(in.len));
			continue;
		}
		assert_property(hex_parse(text, out, sizeof(out), NULL) == (int)in.len);
		assert_property(!memcmp(out, in.data, in.len));
	}
}
END_TEST

static struct bytes encode(const char *text, const char *encoding)
{
	char buffer[512], *out = buffer, *in = (char *)text;
	size_t in_left = strlen(text), out_left = sizeof(buffer);
	iconv_t converter = iconv_open(encoding, "UTF-8");

	ck_assert_uint_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
	iconv_close(converter);
	return bytes_copy(buffer, out - buffer);
}

START_TEST(encodings_read_alike)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
						 "UTF-32BE" };
	static const char sample[] = "\uFEFFa\u00A0=\u200B \u00E9\r\nb\r\U0001F4F1\n";

	for (size_t i = 0; i < 2 * ARRAY_SIZE(encodings); i++) {
		struct bytes in = encode(sample + (i % 2 ? strlen("\uFEFF") : 0), encodings[i / 2]);
		char *text;

		ck_assert_int_eq(text_decode("f", in.data, in.len, &text, NULL), 0);
		ck_assert_str_eq(text, "a = \u00E9\nb\n\U0001F4F1\n");
		text_free(text);
	}
}
END_TEST

START_TEST(binary_and_broken_text_is_refused)
{
	char *text;

	ck_assert_int_eq(text_decode("f", "ab\ncd\0e", 7, &text, &err), -EILSEQ);
	assert_contains(err.text, "f:2: a NUL byte");
	ck_assert_int_eq(text_decode("f", BYTES("FFFE 6100 00D8"), &text, &err), -EILSEQ);
	assert_contains(err.text, "UTF-16");
	ck_assert_int_eq(text_decode("f", BYTES("23 E9 A0 31"), &text, NULL), 0);
	ck_assert_str_eq(text, "#\uFFFD 1");
	text_free(text);
}
END_TEST

START_TEST(reading_stops_at_the_limit)
{
	int fd = memfd_create("text", 0);
	char path[32], *text;

	ck_assert_int_eq(dprintf(fd, "%9000d", 1), 9000);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	ck_assert_int_eq(text_read(path, 8999, &text, &err), -EFBIG);
	assert_contains(err.text, "limit of 8999 bytes");
	ck_assert_int_eq(text_read(path, 9000, &text, NULL), 0);
	ck_assert_uint_eq(strlen(text), 9000);
	text_free(text);
	close(fd);
	ck_assert_int_eq(text_read("/dev/zero", 9000, &text, NULL), -EFBIG);
	ck_assert_int_eq(text_read("/", 9000, &text, NULL), -EISDIR);
}
END_TEST

START_TEST(words_and_numbers)
{
	static const char *const keys[] = { "pin", "pin2", "test_card", "iccid", "release" };
	uint64_t number;
	bool flag;

	ck_assert_str_eq(text_suggest("Test-Crad", keys, ARRAY_SIZE(keys)), "test_card");
	ck_assert_str_eq(text_suggest("pni", keys, ARRAY_SIZE(keys)), "pin");
	ck_assert_str_eq(text_suggest("rel", keys, ARRAY_SIZE(keys)), "release");
	ck_assert_ptr_null(text_suggest("colour", keys, ARRAY_SIZE(keys)));
	ck_assert(!text_to_bool("YES", &flag) && flag);
	ck_assert(!text_to_bool("off", &flag) && !flag);
	ck_assert_int_eq(text_to_bool("y", &flag), -EINVAL);
	ck_assert(!text_to_u64("010", 10, &number) && number == 10);
	ck_assert(!text_to_u64("0xFf", 255, &number) && number == 255);
	ck_assert_int_eq(text_to_u64("-1", UINT64_MAX, &number), -EINVAL);
	ck_assert_int_eq(text_to_u64("18446744073709551616", UINT64_MAX, &number), -ERANGE);
}
END_TEST

START_TEST(a_word_that_may_be_a_secret_is_not_shown)
{
	static const char *const hidden[] = { "7391",	     "pin7391", "password", "Tr0ub4dr",
					      "k 5a",	     "5a",	"fe",	    "deadbeefcafe",
					      "de-ad-be-ef", "" };
	struct text_suggestion close = { "testcard", "test_card" }, far = { "colour" };

	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++)
		ck_assert_str_eq(TEXT_QUOTE(&(struct text_suggestion){ hidden[i] }), "");
	ck_assert_str_eq(TEXT_QUOTE(&close), " 'testcard'");
	ck_assert_str_eq(TEXT_HINT(&close, "none"), "did you mean 'test_card'?");
	ck_assert_str_eq(TEXT_QUOTE(&far), " 'colour'");
	ck_assert_str_eq(TEXT_HINT(&far, "none"), "none");
}
END_TEST

START_TEST(untrusted_text_becomes_safe)
{
	ck_assert_str_eq(TEXT_SAFE("\033[2J\u00E9\n\xC2\x9B\xC0\xAF\xED\xA0\x80"),
			 "\\x1B[2J\u00E9\\x0A\\xC2\\x9B\\xC0\\xAF\\xED\\xA0\\x80");

	for (int round = 0; round < PROPERTY_ROUNDS; round++) {
		struct bytes in = bytes_random(0, 24), room = bytes_random(1, 100);
		char *safe = text_sanitize(in.data, in.len, (char *)room.data, room.len);
		char *text;

		assert_property(!strcmp(safe, TEXT_SAFE(safe)));
		for (const char *p = safe; *p; p++)
			assert_property((uint8_t)*p >= ' ');
		if (!text_decode("f", in.data, in.len, &text, NULL))
			assert_property(!strchr(text, '\r'));
		text_free(text);
	}
}
END_TEST

static int log_entry(void *log, const struct inifile_entry *entry, struct uicc_error *cause)
{
	if (entry->key && !strcmp(entry->key, "bad"))
		return uicc_error_set(cause, -EDOM, "no such key");
	if (!entry->key)
		text_append(log, LOG_SIZE, "[%s]", entry->section);
	else
		text_append(log, LOG_SIZE, "%s=%s|", entry->key, entry->value);
	return 0;
}

static const char *ini(const char *text)
{
	static char log[LOG_SIZE];

	*log = '\0';
	return inifile_parse("f", text, strlen(text), log_entry, log, &err) ? err.text : log;
}

START_TEST(ini_spellings_read_alike)
{
	static const char *const spellings[] = {
		"[my card]\npin = 0012\nk = 00:11 22\n",
		"\uFEFF; top\r\n  [ My \t CARD ] # c\r\n\tPIN=0012 ; c\r\n    K : 00:11 22\t# c",
		"[my card]\rpin = \"0012\" ; c\rk = '00:11 22'\r",
		"[my card]\npin\u00A0=\u00A0\u201C0012\u201D\nk = \\\n 00:11 \\ ; c\n   22\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		ck_assert_str_eq(ini(spellings[i]), "[my card]pin=0012|k=00:11 22|");
	ck_assert_str_eq(ini("[a]\nx = \" ;#\"\ny = a#b\nz =\n[b]\nx=1\n[c]"),
			 "[a]x= ;#|y=a#b|z=|[b]x=1|[c]");
}
END_TEST

START_TEST(ini_keeps_long_lines_whole)
{
	char text[LOG_SIZE], expected[LOG_SIZE];

	snprintf(text, sizeof(text), "[%0100d]\nk = %05000d\n", 1, 2);
	snprintf(expected, sizeof(expected), "[%0100d]k=%05000d|", 1, 2);
	ck_assert(!strcmp(ini(text), expected));
}
END_TEST

START_TEST(ini_errors_give_line_and_cause_but_no_secret)
{
	static const char *const cases[][2] = {
		{ "pin = 7777", "f:1: a key before any heading" },
		{ "[a]\n\npin 7777", "f:3: expected 'key = value'" },
		{ "[a]\n= 7777", "f:2: expected 'key = value'" },
		{ "[a]\npin 7777 ; was: 1", "f:2: expected 'key = value'" },
		{ "[a]\npin 7777\t# was: 1", "f:2: expected 'key = value'" },
		{ "[a]\npin = 7777\n[b]\n[A]\nPIN = 7777",
		  "f:5: the key 'pin' is already set on line 2" },
		{ "[a]\n7777 = pin\n7777 = puk", "f:3: the key is already set on line 2" },
		{ "[a]\nk = 1\n  7777",
		  "f:3: expected 'key = value', a [section] or a comment; only" },
		{ "[a]\npin = \"7777", "f:2: the value lacks its closing quote" },
		{ "[a]\npin = \"1\" 7777", "f:2: text after the closing quote" },
		{ "[a]\npin = 7777 \\\n", "f:2: a line ends in" },
		{ "[a\n", "f:1: the heading lacks" },
		{ "[a] pin = 7777", "f:1: text after the heading" },
		{ "[ ]", "f:1: a heading takes" },
		{ "[a]\nk = 1 \\\n 2\nbad = 7777", "f:4: no such key" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ck_assert_ptr_eq(ini(cases[i][0]), err.text);
		assert_contains(err.text, cases[i][1]);
		ck_assert_ptr_null(strstr(err.text, "7777"));
	}
}
END_TEST

START_TEST(damaged_ini_is_read_or_located)
{
	static const char sample[] =
		"[a] ;c\nk = 'v' #c\nl: 1 \\\n 2 \\\n3\n[b c]\nk=\u201Cx\u201D\n";

	for (int round = 0; round < PROPERTY_ROUNDS; round++) {
		struct bytes in = bytes_mutate(bytes_copy(sample, strlen(sample)));
		char log[LOG_SIZE] = "";

		if (inifile_parse("f", in.data, in.len, log_entry, log, &err))
			assert_property(strtol(err.text + strlen("f:"), NULL, 10) > 0);
		else
			assert_property(!strchr(log, '\n'));
	}
}
END_TEST

UNIT_SUITE(codec_text)
{
	tcase_add_test(tc, hex_spellings_read_alike);
	tcase_add_test(tc, hex_round_trips_and_marks_cuts);
	tcase_add_test(tc, encodings_read_alike);
	tcase_add_test(tc, binary_and_broken_text_is_refused);
	tcase_add_test(tc, reading_stops_at_the_limit);
	tcase_add_test(tc, words_and_numbers);
	tcase_add_test(tc, a_word_that_may_be_a_secret_is_not_shown);
	tcase_add_test(tc, untrusted_text_becomes_safe);
	tcase_add_test(tc, ini_spellings_read_alike);
	tcase_add_test(tc, ini_keeps_long_lines_whole);
	tcase_add_test(tc, ini_errors_give_line_and_cause_but_no_secret);
	tcase_add_test(tc, damaged_ini_is_read_or_located);
}
