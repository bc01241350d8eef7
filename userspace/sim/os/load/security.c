// SPDX-License-Identifier: GPL-2.0-or-later
/* Giving each file its security attribute, and each EF_ARR the records that they refer to. */
#include <string.h>

#include "sim/os/load/load.h"

#define FORMATS "referenced|referenced-plain|expanded|compact"
#define FCP_MAX_BYTES 255

enum {
	REFERENCED,
	REFERENCED_PLAIN,
	EXPANDED,
	COMPACT
};

/* The format is that of the nearest file, upwards, that states one. */
static unsigned int rule_format(struct card_reader *in, const struct card_file *file)
{
	while (file->parent && !card_section_find(file->section, "rule_format"))
		file = file->parent;

	card_enter(in, file->section);
	return card_get_word(in, "rule_format", FORMATS, REFERENCED);
}

static struct card_file *nearest_rules(const struct card_os *os, const struct card_file *file)
{
	for (const struct card_file *df = file->parent ?: os->mf; df; df = df->parent) {
		for_each_card_file(os, ef) {
			if (ef->parent == df && ef->holds == CARD_HOLDS_RULES)
				return ef;
		}
	}
	return NULL;
}

/* The record that has the rule of the file in hand, which is the first free one if none has. */
static uint8_t store_rule(struct card_reader *in, struct card_file *rules, uint8_t environment)
{
	struct card_bytes rule = {};

	memset(rule.data, 0xff, sizeof(rule.data));
	card_encode_expanded(in, environment, &rule);
	if (rule.len > rules->record_len) {
		card_refuse(in, "access", "needs a record_length of %zu in [%s]", rule.len,
			    rules->section->name);
		return 0;
	}

	for (unsigned int number = 1; number <= rules->records; number++) {
		uint8_t *record = card_record(rules, number);

		if (record[0] == 0xff)
			memcpy(record, rule.data, rules->record_len);
		if (!memcmp(record, rule.data, rules->record_len))
			return (uint8_t)number;
	}
	card_refuse(in, "access", "needs more records in [%s]", rules->section->name);
	return 0;
}

static void encode_reference(struct card_os *os, struct card_reader *in,
			     const struct card_file *file, bool per_environment,
			     struct card_bytes *out)
{
	struct card_file *rules = nearest_rules(os, file);

	if (!rules) {
		card_refuse(in, "access", "no EF with 'holds = rules' is at or above its level");
		return;
	}

	card_put_number(out, rules->fid, 2);
	if (per_environment) {
		card_put_byte(out, 0);
		card_put_byte(out, store_rule(in, rules, 0));
		card_put_byte(out, 1);
	}
	card_put_byte(out, store_rule(in, rules, 1));
}

static void encode_attribute(struct card_os *os, struct card_reader *in, struct card_file *file)
{
	bool has_environments = os->keys[CARD_UNIVERSAL_PIN].present;
	unsigned int format = rule_format(in, file);
	struct card_bytes value = {};
	uint8_t tag = TAG_REFERENCED;

	card_enter(in, file->section);
	if (format == COMPACT) {
		tag = TAG_COMPACT;
		card_encode_compact(in, &value);
	} else if (format == EXPANDED) {
		tag = TAG_EXPANDED;
		card_encode_expanded(in, 1, &value);
	} else {
		encode_reference(os, in, file, format == REFERENCED && has_environments, &value);
	}
	card_put_tlv(&file->security, tag, value.data, value.len);
}

static void check_fcp_fits(const struct card_os *os, struct card_reader *in,
			   const struct card_file *file)
{
	struct card_bytes fcp = {};

	card_put_fcp(os, file, &fcp);
	card_enter(in, file->section);
	if (fcp.len > FCP_MAX_BYTES)
		card_refuse(in, NULL, "its FCP exceeds %d bytes; shorten the rule", FCP_MAX_BYTES);
}

/* Unused records at the end go, since a terminal takes each record for a rule. */
static void trim_rules(struct card_file *rules)
{
	while (rules->records > 1 && card_record(rules, rules->records)[0] == 0xff)
		rules->records--;
	rules->size = (size_t)rules->records * rules->record_len;
}

void card_load_security(struct card_os *os, struct card_reader *in)
{
	for_each_card_file(os, file) {
		if (in->ret)
			return;
		if (!file->security.len)
			encode_attribute(os, in, file);
		check_fcp_fits(os, in, file);
	}
	for_each_card_file(os, file) {
		if (file->holds == CARD_HOLDS_RULES)
			trim_rules(file);
	}
}
