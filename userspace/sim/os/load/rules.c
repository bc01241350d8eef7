// SPDX-License-Identifier: GPL-2.0-or-later
/* Encoding an access rule such as "read:pin update:pin2|adm1" (TS 102 221 9.2). */
#include <string.h>
#include <strings.h>

#include "sim/os/load/load.h"

#define WORD_SIZE (CARD_RULE_MAX_LEN + 1)
#define MODE_INCREASE 0x100 /* it has no bit in the access mode byte */
#define MODE_BITS 7

static const struct {
	const char *name;
	unsigned int mode;
} operations[] = {
	{ "read", MODE_READ },
	{ "update", MODE_UPDATE },
	{ "increase", MODE_INCREASE },
	{ "deactivate", MODE_DEACTIVATE },
	{ "activate", MODE_ACTIVATE },
	{ "terminate", 0x20 },
	{ "delete", 0x40 },
	{ "delete_child", 0x01 },
	{ "create", 0x06 },
};

/* "operation,operation:condition" */
struct clause {
	unsigned int modes;
	char condition[WORD_SIZE];
};

static const char *named_rule(struct card_reader *in, const char *name)
{
	const struct card_section *rules = card_text_section(in->text, "rules");
	struct text_suggestion suggestion = { .word = name };

	for_each_card_setting(rules, rule) {
		if (!strcasecmp(rule->key, name) && *rule->value)
			return rule->value;
	}
	for_each_card_setting(rules, rule) {
		if (*rule->value)
			text_consider(&suggestion, rule->key);
	}
	card_refuse(in, "access", "[rules] has no '%s'; %s", name,
		    TEXT_HINT(&suggestion, "add it, or write OPERATION:CONDITION"));
	return "";
}

/* The file's rule, or the one in [rules] that it names. */
static const char *rule_text(struct card_reader *in)
{
	const char *text = card_get(in, "access");

	if (!text) {
		card_refuse(in, NULL, "needs an 'access' rule");
		return "";
	}
	if (!strchr(text, ':'))
		text = named_rule(in, text);
	if (strlen(text) <= CARD_RULE_MAX_LEN)
		return text;
	card_refuse(in, "access", "a rule has at most %d characters", CARD_RULE_MAX_LEN);
	return "";
}

static unsigned int parse_operation(struct card_reader *in, const char *name)
{
	struct text_suggestion suggestion = { .word = name };

	for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
		if (!strcasecmp(operations[i].name, name))
			return operations[i].mode;
	}
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++)
		text_consider(&suggestion, operations[i].name);
	card_refuse(in, "access", "'%s' is not an operation; %s", name,
		    TEXT_HINT(&suggestion, "write one such as read or update"));
	return 0;
}

static bool next_clause(struct card_reader *in, const char **cursor, struct clause *clause)
{
	char word[WORD_SIZE], name[WORD_SIZE], *colon;
	const char *names = word;

	if (!card_next_word(cursor, " \t", word, sizeof(word)))
		return false;

	colon = strchr(word, ':');
	if (!colon || colon == word || !colon[1]) {
		card_refuse(in, "access", "'%s' is not OPERATION:CONDITION, without blanks", word);
		return false;
	}
	*colon = '\0';
	snprintf(clause->condition, sizeof(clause->condition), "%s", colon + 1);
	clause->modes = 0;
	while (card_next_word(&names, ",", name, sizeof(name)))
		clause->modes |= parse_operation(in, name);
	return true;
}

static void refuse_condition(struct card_reader *in, const char *name)
{
	struct text_suggestion suggestion = { .word = name };

	text_consider(&suggestion, "always");
	text_consider(&suggestion, "never");
	card_consider_keys(&suggestion, CARD_KEYS_MAX);
	card_refuse(in, "access", "'%s' is not a condition; %s", name,
		    TEXT_HINT(&suggestion, "write always, never or a key such as pin"));
}

static void put_single(struct card_reader *in, const char *name, uint8_t environment,
		       struct card_bytes *out)
{
	int index = card_key_by_name(name);
	struct card_bytes key = {};

	if (!strcasecmp(name, "always")) {
		card_put_tlv(out, TAG_ALWAYS, NULL, 0);
	} else if (!strcasecmp(name, "never")) {
		card_put_tlv(out, TAG_NEVER, NULL, 0);
	} else if (index < 0) {
		refuse_condition(in, name);
	} else {
		if (index == CARD_PIN && !environment)
			index = CARD_UNIVERSAL_PIN;
		card_put_tlv_byte(&key, TAG_KEY_REFERENCE, card_key_names[index].reference);
		card_put_tlv_byte(&key, TAG_USAGE, USAGE_VERIFY);
		card_put_tlv(out, TAG_KEY, key.data, key.len);
	}
}

static void put_condition(struct card_reader *in, const char *condition, uint8_t environment,
			  struct card_bytes *out)
{
	bool any = strchr(condition, '|'), all = strchr(condition, '&');
	struct card_bytes members = {};
	char name[WORD_SIZE];

	if (any && all)
		card_refuse(in, "access", "a condition has '|' or '&', not both");
	while (card_next_word(&condition, "|&", name, sizeof(name)))
		put_single(in, name, environment, &members);

	if (any || all)
		card_put_tlv(out, any ? TAG_ANY_OF : TAG_ALL_OF, members.data, members.len);
	else
		card_put(out, members.data, members.len);
}

void card_encode_expanded(struct card_reader *in, uint8_t environment, struct card_bytes *out)
{
	const char *cursor = rule_text(in);
	struct clause clause;

	while (next_clause(in, &cursor, &clause)) {
		if (clause.modes & ~MODE_INCREASE) {
			card_put_tlv_byte(out, TAG_ACCESS_MODE, (uint8_t)clause.modes);
			put_condition(in, clause.condition, environment, out);
		}
		if (clause.modes & MODE_INCREASE) {
			card_put_tlv_byte(out, TAG_INSTRUCTION, INS_INCREASE);
			put_condition(in, clause.condition, environment, out);
		}
	}
}

static uint8_t compact_condition(struct card_reader *in, const char *condition)
{
	if (!strcasecmp(condition, "always"))
		return COMPACT_ALWAYS;
	if (!strcasecmp(condition, "pin"))
		return COMPACT_PIN;
	if (!strcasecmp(condition, "adm1"))
		return COMPACT_ADM;
	if (strcasecmp(condition, "never") != 0)
		card_refuse(in, "access", "a compact rule knows only always, never, pin and adm1");
	return COMPACT_NEVER;
}

void card_encode_compact(struct card_reader *in, struct card_bytes *out)
{
	const char *cursor = rule_text(in);
	uint8_t conditions[MODE_BITS] = {};
	unsigned int modes = 0;
	struct clause clause;

	while (next_clause(in, &cursor, &clause)) {
		if (clause.modes & (modes | MODE_INCREASE))
			card_refuse(in, "access",
				    "a compact rule has no increase, and no operation twice");
		modes |= clause.modes;
		for (int bit = 0; bit < MODE_BITS; bit++) {
			if (clause.modes & BIT(bit))
				conditions[bit] = compact_condition(in, clause.condition);
		}
	}

	card_put_byte(out, (uint8_t)modes);
	for (int bit = MODE_BITS - 1; bit >= 0; bit--) {
		if (modes & BIT(bit))
			card_put_byte(out, conditions[bit]);
	}
}
