// SPDX-License-Identifier: GPL-2.0-or-later
/* The limits of Documentation/input.md, each from both sides. */
#include <stdio.h>
#include <stdlib.h>

#include "card_fixture.h"
#include "codec-bytes.h"
#include "codec/fcp.h"
#include "codec/inifile.h"
#include "codec/tlv.h"

#define DF "fid = 7F70\nsecurity = 8C0100\n"

static struct uicc_error err;

static int take_any(void *context, const struct inifile_entry *entry, struct uicc_error *cause)
{
	return 0;
}

static const char *as_ini(const char *text)
{
	return inifile_parse("f", text, strlen(text), take_any, NULL, &err) ? err.text : "";
}

static void one_line(FILE *out, int bytes)
{
	fprintf(out, "[a]\nk=%0*d", bytes - (int)strlen("[a]\nk="), 0);
}

static void entries(FILE *out, int count)
{
	fputs("[a]\n", out);
	while (--count)
		fprintf(out, "k%d=\n", count);
}

static void key(FILE *out, int len)
{
	fprintf(out, "[a]\n%0*d%200s= 1", len, 0, "");
}

static void heading(FILE *out, int len)
{
	fprintf(out, "[ %0*d ]", len, 0);
}

static void bare_card(FILE *out)
{
	fputs("[MF]\nsecurity = 8C0100\n", out);
}

static void sections(FILE *out, int count)
{
	bare_card(out);
	while (--count)
		fprintf(out, "[MF/DF_%d]\nfid = %04X\nsecurity = 8C0100\n", count, count);
}

static void keys_in_a_section(FILE *out, int count)
{
	bare_card(out);
	fputs("[rules]\n", out);
	while (count--)
		fprintf(out, "rule%d = read:pin\n", count);
}

static void depth(FILE *out, int names)
{
	bare_card(out);
	for (int below = 1; below < names; below++)
		fprintf(out, "[MF%.*s]\n" DF, 2 * below, "/A/A/A/A/A/A/A/A/A");
}

static void contents(FILE *out, int bytes)
{
	bare_card(out);
	for (int fid = 1; bytes; fid++, bytes -= MIN(bytes, UINT16_MAX))
		fprintf(out, "[MF/EF_%d]\nfid = %04X\nsecurity = 8C0100\n%s\nsize = %d\n", fid, fid,
			"structure = transparent", MIN(bytes, UINT16_MAX));
}

static void rule(FILE *out, int len)
{
	fprintf(out, ON_DEFAULT "[MF/EF_PL]\naccess = read:pin%*s", len - 8, "update:pin");
}

static void label(FILE *out, int len)
{
	bare_card(out);
	fprintf(out, "[ADF_A]\naid = A000000001\nlabel = %0*d\n" DF, len, 0);
}

static const struct {
	void (*write)(FILE *out, int amount);
	const char *(*read)(const char *text);
	int limit;
	const char *refusal;
} limits[] = {
	{ one_line, as_ini, 4 << 20, "the limit of 4194304 bytes" },
	{ entries, as_ini, 65536, "the limit of 65536 keys" },
	{ key, as_ini, 128, "a key takes 1 to 128" },
	{ heading, as_ini, 128, "a heading takes 1 to 128" },
	{ sections, card_insert_text, 1000, "at most 1000 sections" },
	{ keys_in_a_section, card_insert_text, 600, "at most 600 keys" },
	{ depth, card_insert_text, 8, "at most 8 names" },
	{ contents, card_insert_text, 1 << 20, "at most 1048576 bytes" },
	{ rule, card_insert_text, 1024, "at most 1024 characters" },
	{ label, card_insert_text, 127, "at most 127 bytes" },
};

START_TEST(text_is_read_up_to_its_limit)
{
	for (int beyond = 0; beyond < 2; beyond++) {
		const char *message;
		size_t len;
		char *text;
		FILE *out = open_memstream(&text, &len);

		limits[_i].write(out, limits[_i].limit + beyond);
		fclose(out);
		message = limits[_i].read(text);
		free(text);
		card_eject();
		if (beyond)
			assert_contains(message, limits[_i].refusal);
		else
			ck_assert_str_eq(message, "");
	}
}
END_TEST

START_TEST(a_tag_has_three_bytes)
{
	struct tlv_reader three = tlv_read(BYTES("5F8101 00")),
			  four = tlv_read(BYTES("5F818101 00"));
	struct tlv tlv;

	ck_assert_int_eq(tlv_next(&three, &tlv, NULL), 1);
	ck_assert_int_eq(tlv_next(&four, &tlv, NULL), -EBADMSG);
}
END_TEST

/* An FCP with @count objects @tag of @len bytes, inside the object @outer unless that is 0. */
static int parse_fcp(unsigned int outer, unsigned int tag, size_t len, int count)
{
	static const uint8_t zeroes[FCP_MAX_LEN], all_enabled[] = { 0xFF, 0xFF, 0xFF, 0xFF, 0xFF };
	uint8_t data[2 * FCP_MAX_LEN];
	struct tlv_writer writer = { .data = data, .size = sizeof(data) };
	size_t template = tlv_open(&writer, 0x62), inner = outer ? tlv_open(&writer, outer) : 0;
	struct fcp fcp;

	if (outer == 0xC6)
		tlv_put(&writer, 0x90, all_enabled, sizeof(all_enabled));
	while (count--)
		tlv_put(&writer, tag, zeroes, len);
	if (outer)
		tlv_close(&writer, inner);
	tlv_close(&writer, template);
	return fcp_parse(data, tlv_finish(&writer), &fcp, NULL);
}

START_TEST(an_fcp_is_read_up_to_its_limits)
{
	for (int beyond = 0; beyond < 2; beyond++) {
		/* Two headers of four bytes */
		ck_assert_int_eq(parse_fcp(0, 0xC1, 512 - 8 + beyond, 1) < 0, beyond);
		ck_assert_int_eq(parse_fcp(0, 0xC1, 1, 32 + beyond) < 0, beyond);
		ck_assert_int_eq(parse_fcp(0xA5, 0xC1, 1, 32 + beyond) < 0, beyond);
		ck_assert_int_eq(parse_fcp(0xC6, 0x83, 1, 32 + beyond) < 0, beyond);
	}
}
END_TEST

UNIT_SUITE(input_limits)
{
	tcase_add_loop_test(tc, text_is_read_up_to_its_limit, 0, ARRAY_SIZE(limits));
	tcase_add_test(tc, a_tag_has_three_bytes);
	tcase_add_test(tc, an_fcp_is_read_up_to_its_limits);
}
