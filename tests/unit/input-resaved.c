// SPDX-License-Identifier: GPL-2.0-or-later
/* However a profile or a card file is typed and saved, it means the same. */
#include <ctype.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

#include "card_fixture.h"
#include "codec-bytes.h"
#include "codec/text.h"
#include "runner/profile.h"

#define PICK(...) pick((const char *const[]){ __VA_ARGS__, NULL })
#define KEY "00112233 44556677 8899aabb ccddeeff"

static const char profile_text[] =
	"[card]\niccid = 8988211000000000017\ntest_card = yes\n"
	"release = r99\noptions = O_T0 O_SINGLE_VER\n"
	"[secrets]\npin = 0012\npuk = 00000123\npin2 =\n"
	"adm = 00001234\nadm2 = 23:3b:22:27:5c:20:00:ff\n"
	"[auth]\nalgorithm = milenage\nk = " KEY "\nopc = " KEY "\n"
	"r2 = 010\n[suci]\nprivate_key_7 = " KEY " " KEY "\n"
	"[files]\nef_sms = 3f00/7f10/6f3c\n"
	"[limits]\natr_4mhz_b_ma = 5.5\n[terminal]\ntechnology = 1.8 v\n";

static const char *pick(const char *const *choices)
{
	size_t count = 0;

	while (choices[count])
		count++;
	return choices[rand_range(0, count - 1)];
}

static void put_blanks(FILE *out)
{
	while (rand_one_in(2))
		fputs(PICK(" ", "\t", "    ", "\u00A0", "\u3000", "\u200B", "\u202A"), out);
}

static void put_comment(FILE *out)
{
	fputs(PICK("#", ";", "# ", ";; "), out);
	fputs(PICK("", "pin = 9999", "[secrets]", "it's \"open", "C:\\", "\u00E9 \U0001F4F1"), out);
}

static void end_line(FILE *out, const char *line_end)
{
	put_blanks(out);
	if (rand_one_in(3)) {
		fputs(PICK(" ", "\t", "\u00A0"), out);
		put_comment(out);
	}
	fputs(line_end, out);
}

static void put_any_case(FILE *out, const char *text)
{
	for (; *text; text++)
		fputc(rand_one_in(2) ? toupper((uint8_t)*text) : tolower((uint8_t)*text), out);
}

static void put_value(FILE *out, char *value, bool keep_case, const char *line_end)
{
	static const char *const quotes[][2] = { { "", "" },
						 { "\"", "\"" },
						 { "'", "'" },
						 { "\u201C", "\u201D" } };
	size_t quote = rand_one_in(2) ? 0 : rand_range(0, ARRAY_SIZE(quotes) - 1);

	fputs(quotes[quote][0], out);
	while (value && !keep_case) {
		put_any_case(out, strsep(&value, " "));
		if (value && !quote && rand_one_in(4)) {
			fputs(" \\", out);
			end_line(out, line_end);
			put_blanks(out);
		} else if (value) {
			fputs(PICK(" ", "\u00A0"), out);
		}
	}
	fprintf(out, "%s%s", value ?: "", quotes[quote][1]);
}

static void put_line(FILE *out, char *line, const char *line_end)
{
	char *key = text_trim(strsep(&line, "="));

	put_blanks(out);
	put_any_case(out, key);
	if (line) {
		put_blanks(out);
		fputs(PICK("=", ":"), out);
		put_blanks(out);
		put_value(out, text_trim(line), !strcmp(key, "label"), line_end);
	}
	end_line(out, line_end);
	while (rand_one_in(4)) {
		put_blanks(out);
		if (rand_one_in(2))
			put_comment(out);
		fputs(line_end, out);
	}
}

static struct bytes save(char *text, size_t len)
{
	iconv_t converter =
		iconv_open(PICK("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"), "UTF-8");
	size_t left = 4 * len;
	char *buffer = malloc(left), *out = buffer;
	struct bytes saved;

	assert_property(!iconv(converter, &text, &len, &out, &left));
	iconv_close(converter);
	saved = bytes_copy(buffer, out - buffer);
	free(buffer);
	return saved;
}

static struct bytes resave(const char *clean)
{
	const char *line_end = PICK("\n", "\r\n", "\r");
	char *copy = strdup(clean), *cursor = copy, *line, *text;
	struct bytes saved;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	while ((line = strstr(copy, "\\\n")))
		memset(line, ' ', 2);
	fputs(PICK("", "\uFEFF"), out);
	while ((line = text_next_line(&cursor))) {
		line[strcspn(line, "#;")] = '\0';
		put_line(out, line, line_end);
	}
	fclose(out);
	saved = save(text, len - (rand_one_in(2) ? strlen(line_end) : 0));
	free(text);
	free(copy);
	return saved;
}

static struct profile *nameless_profile(struct bytes file)
{
	struct profile *profile;
	struct uicc_error err;

	if (profile_parse("p.ini", file.data, file.len, &profile, &err))
		ck_abort_msg("%s", err.text);
	free(profile->name);
	profile->name = NULL;
	return profile;
}

START_TEST(a_resaved_profile_is_the_same)
{
	struct profile *clean = nameless_profile(bytes_copy(profile_text, strlen(profile_text)));

	ck_assert_mem_eq(clean->secrets[SECRET_PIN], "0012\xFF\xFF\xFF\xFF", PIN_LEN);
	ck_assert_mem_eq(clean->secrets[SECRET_PUK], "00000123", PIN_LEN);
	ck_assert_mem_eq(clean->secrets[SECRET_ADM1], "00001234", PIN_LEN);
	ck_assert_mem_eq(clean->secrets[SECRET_ADM1 + 1], "#;\"'\\ \0\xFF", PIN_LEN);
	ck_assert_uint_eq(clean->auth.r[1], 10);
	for (int round = 0; round < 500; round++) {
		struct profile *resaved = nameless_profile(resave(profile_text));

		/* Both were allocated as zeroes, padding and all. */
		assert_property(!memcmp((char *)resaved, (char *)clean, sizeof(*clean)));
		profile_free(resaved);
	}
	profile_free(clean);
}
END_TEST

static char *describe_card(void)
{
	char *dump = card_os_dump(the_card), *profile = card_os_profile(the_card), *both;

	ck_assert_int_gt(asprintf(&both, "%s%s", dump, profile), 0);
	free(dump);
	free(profile);
	return both;
}

START_TEST(a_resaved_card_is_the_same)
{
	for (size_t i = 0; card_os_builtin(i); i++) {
		char *clean, *source;

		card_insert(card_os_builtin(i), FAULT_NONE);
		clean = describe_card();
		source = strdup(card_os_source(the_card));
		for (int round = 0; round < 5; round++) {
			struct bytes file = resave(source);
			char *resaved;

			ck_assert_str_eq(card_insert_bytes(file.data, file.len), "");
			resaved = describe_card();
			/* The card's profile repeats keys as they were typed. */
			ck_assert(!strcasecmp(resaved, clean));
			free(resaved);
		}
		free(source);
		free(clean);
	}
	card_eject();
}
END_TEST

UNIT_SUITE(input_resaved)
{
	tcase_add_test(tc, a_resaved_profile_is_the_same);
	tcase_add_test(tc, a_resaved_card_is_the_same);
}
