// SPDX-License-Identifier: GPL-2.0-or-later
#include "codec-bytes.h"
#include "codec/rules.h"
#include "codec/tlv.h"

#define KEY(reference) "A406 8301" reference " 950108 "
#define RECORD "800101 9000 800102 A010" KEY("01") KEY("0A") "840132" KEY("81") "FFFF"

static struct uicc_error err;
static char text[RULE_DESCRIPTION_SIZE];

START_TEST(expanded_rules)
{
	static const struct {
		const char *rules;
		enum rule_operation operation;
		const char *condition;
	} cases[] = {
		{ RECORD, RULE_READ, "ALW" },
		{ RECORD, RULE_UPDATE, "PIN or ADM1" },
		{ RECORD, RULE_INCREASE, "PIN2" },
		{ RECORD, RULE_ACTIVATE, "NEV" },
		{ "FFFF", RULE_READ, "NEV" },
		{ "80017F 9000", RULE_INCREASE, "NEV" },
		{ "800198 9000", RULE_ACTIVATE, "undeterminable" },
		{ "800101 9700", RULE_READ, "NEV" },
		{ "800101" KEY("02") KEY("8A"), RULE_READ, "PIN (key 02) and ADM6" },
		{ "800101 AF10" KEY("01") KEY("81") "800103" KEY("11"), RULE_READ,
		  "Universal PIN or (PIN and PIN2)" },
		{ "8C04 00B0 8032" KEY("01"), RULE_INCREASE, "PIN" },
		{ "8602 3200" KEY("01"), RULE_INCREASE, "undeterminable" },
		{ "800101 A00A B400" KEY("01"), RULE_READ, "PIN or undeterminable" },
		{ "800101 A406 830101 950180", RULE_READ, "undeterminable" },
		{ "800101 AF00", RULE_READ, "undeterminable" },
	};
	struct rule rule;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ck_assert(!rule_from_expanded(BYTES(cases[i].rules), cases[i].operation, &rule,
					      NULL));
		ck_assert_str_eq(rule_describe(&rule, text, sizeof(text)), cases[i].condition);
	}
	ck_assert_int_eq(rule_from_expanded(BYTES("800101 9000 800102"), RULE_READ, &rule, &err),
			 -EBADMSG);
	ck_assert_str_eq(err.text, "offset 5: an access mode with no condition");
	ck_assert(rule.undetermined && !rule_allows(&rule, ~0ULL));
}
END_TEST

static const char *condition_in(const char *hex, const char *record, enum rule_operation operation)
{
	struct bytes arr = record ? hex_bytes(record) : (struct bytes){ 0 };
	struct rule rule;
	struct fcp fcp;

	ck_assert_int_eq(fcp_parse(BYTES(hex), &fcp, NULL), 0);
	if (rule_from_fcp(&fcp, arr.data, arr.len, operation, &rule, &err))
		return err.text;
	return rule_describe(&rule, text, sizeof(text));
}

START_TEST(the_three_formats)
{
	ck_assert_str_eq(condition_in("6206 8C04 0BFF1000", NULL, RULE_READ), "ALW");
	ck_assert_str_eq(condition_in("6206 8C04 0BFF1000", NULL, RULE_UPDATE), "undeterminable");
	ck_assert_str_eq(condition_in("6206 8C04 0BFF1000", NULL, RULE_DEACTIVATE), "NEV");
	ck_assert_str_eq(condition_in("6206 8C04 0110 0100", NULL, RULE_READ), "ALW");
	ck_assert_str_eq(condition_in("6206 8C04 83FF00FF", NULL, RULE_UPDATE), "ALW");
	ck_assert_str_eq(condition_in("6205 8C03 8300FF", NULL, RULE_UPDATE), "ALW");
	assert_contains(condition_in("6204 8C02 0300", NULL, RULE_READ), "needs 2 SC bytes");
	ck_assert_str_eq(condition_in("6207 AB05 8001029000", NULL, RULE_UPDATE), "ALW");
	ck_assert_str_eq(condition_in("6205 8B03 6F0601", RECORD, RULE_INCREASE), "PIN2");
	assert_contains(condition_in("6205 8B03 6F0601", NULL, RULE_READ), "was not read");
	assert_contains(condition_in("6200", NULL, RULE_READ), "no security attributes");
}
END_TEST

START_TEST(references_by_security_environment)
{
	struct rule_reference to;

	ck_assert_int_eq(rule_reference_parse(BYTES("6F06 03"), 0, &to, NULL), 0);
	ck_assert(to.arr_fid == 0x6F06 && to.record == 3 && !to.per_se);
	ck_assert_int_eq(rule_reference_parse(BYTES("6F06 0105 0009"), 0, &to, NULL), 0);
	ck_assert(to.record == 9 && to.per_se);
	ck_assert_int_eq(rule_reference_parse(BYTES("6F06 0105"), 0, &to, NULL), -ENOENT);
	ck_assert_int_eq(rule_reference_parse(BYTES("6F06 010500"), 1, &to, NULL), -EBADMSG);
}
END_TEST

static const uint8_t keys[] = { KEY_PIN1, KEY_ADM1, KEY_UNIVERSAL_PIN, KEY_PIN2 };

/* Writes a random condition. Returns its truth table: a bit for each subset of the keys. */
static uint16_t write_condition(struct tlv_writer *writer, int depth)
{
	static const uint16_t key_tables[] = { 0xAAAA, 0xCCCC, 0xF0F0, 0xFF00 };
	bool leaf = !depth || rand_one_in(3), all = rand_one_in(2);
	size_t mark = tlv_open(writer, leaf ? 0xA4 : (all ? 0xAF : 0xA0));
	uint32_t key = rand_range(0, 3);
	uint16_t table = all ? 0xFFFF : 0;

	if (leaf) {
		tlv_put(writer, 0x83, &keys[key], 1);
		table = key_tables[key];
	}
	for (uint32_t count = leaf ? 0 : rand_range(1, 3); count; count--) {
		uint16_t part = write_condition(writer, depth - 1);

		table = all ? table & part : table | part;
	}
	tlv_close(writer, mark);
	return table;
}

static bool same_ways(const struct rule *a, const struct rule *b)
{
	return !a->undetermined && !b->undetermined && a->way_count == b->way_count &&
	       !memcmp(a->ways, b->ways, a->way_count * sizeof(a->ways[0]));
}

START_TEST(conditions_match_their_truth_table)
{
	struct rule previous = RULE_NEVER, rule;
	uint16_t previous_table = 0;

	for (int round = 0; round < PROPERTY_ROUNDS; round++) {
		uint8_t data[512];
		struct tlv_writer writer = { .data = data, .size = sizeof(data) };
		uint16_t table;

		tlv_put(&writer, 0x80, &(uint8_t){ 0x01 }, 1);
		table = write_condition(&writer, 3);
		assert_property(!rule_from_expanded(data, writer.len, RULE_READ, &rule, NULL));
		for (unsigned int subset = 0; subset < 16; subset++) {
			uint64_t verified = 0;

			for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
				verified |= subset >> i & 1 ? rule_key(keys[i]) : 0;
			assert_property(rule_allows(&rule, verified) == (table >> subset & 1));
		}
		assert_property(same_ways(&rule, &previous) == (table == previous_table));
		previous = rule;
		previous_table = table;
	}
}
END_TEST

START_TEST(unreadable_rules_allow_nothing)
{
	for (int round = 0; round < 5 * PROPERTY_ROUNDS; round++) {
		struct bytes in = bytes_mutate(hex_bytes(RECORD));
		enum rule_operation operation = rand_range(RULE_READ, RULE_INCREASE);
		struct rule rule;

		if ((round % 4 ? rule_from_expanded : rule_from_compact)(in.data, in.len, operation,
									 &rule, NULL))
			assert_property(rule.undetermined && !rule_allows(&rule, ~0ULL));
		assert_property(*rule_describe(&rule, text, sizeof(text)));
	}
}
END_TEST

UNIT_SUITE(codec_rules)
{
	tcase_add_test(tc, expanded_rules);
	tcase_add_test(tc, the_three_formats);
	tcase_add_test(tc, references_by_security_environment);
	tcase_add_test(tc, conditions_match_their_truth_table);
	tcase_add_test(tc, unreadable_rules_allow_nothing);
}
