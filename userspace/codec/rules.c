// SPDX-License-Identifier: GPL-2.0-or-later
/* Conditions as sets of keys. rules-decode.c reads them from a card's bytes. */
#include <string.h>

#include "codec/rules.h"
#include "codec/text.h"

#define LOCAL_KEY 0x80

uint8_t rule_first_key(uint64_t keys)
{
	int bit = keys ? __builtin_ctzll(keys) : 0;

	return (bit & 0x1F) | (bit & 0x20 ? LOCAL_KEY : 0);
}

char *rule_key_name(uint8_t reference, char *out, size_t size)
{
	uint64_t key = rule_key(reference);
	bool local = reference & LOCAL_KEY;

	*out = '\0';
	if (reference == KEY_UNIVERSAL_PIN)
		return text_append(out, size, "Universal PIN");
	if (key & RULE_KEYS_ADM)
		return text_append(out, size, "ADM%d",
				   local ? reference - KEY_ADM6 + 6 : reference - KEY_ADM1 + 1);
	if (!(key & (RULE_KEYS_PIN | RULE_KEYS_PIN2)))
		return text_append(out, size, "key %02X", reference);

	text_append(out, size, "%s", local ? "PIN2" : "PIN");
	if (reference != KEY_PIN1 && reference != KEY_PIN2)
		text_append(out, size, " (key %02X)", reference);
	return out;
}

const char *rule_operation_name(enum rule_operation operation)
{
	static const char *const names[] = {
		[RULE_READ] = "READ",	      [RULE_UPDATE] = "UPDATE",
		[RULE_WRITE] = "WRITE",	      [RULE_DEACTIVATE] = "DEACTIVATE",
		[RULE_ACTIVATE] = "ACTIVATE", [RULE_TERMINATE] = "TERMINATE",
		[RULE_DELETE] = "DELETE",     [RULE_INCREASE] = "INCREASE",
	};

	return names[operation];
}

bool rule_allows(const struct rule *rule, uint64_t keys)
{
	for (size_t i = 0; i < rule->way_count; i++)
		if (!(rule->ways[i] & ~keys))
			return true;
	return false;
}

static void add_way(struct rule *rule, uint64_t keys)
{
	size_t count = 0;

	if (rule_allows(rule, keys))
		return;

	for (size_t i = 0; i < rule->way_count; i++)
		if (keys & ~rule->ways[i])
			rule->ways[count++] = rule->ways[i];
	if (count == RULE_MAX_WAYS) {
		rule->undetermined = true;
		return;
	}
	rule->way_count = count + 1;
	for (; count && rule->ways[count - 1] > keys; count--)
		rule->ways[count] = rule->ways[count - 1];
	rule->ways[count] = keys;
}

struct rule rule_of_key(uint8_t reference)
{
	if (!rule_key(reference))
		return RULE_UNDETERMINED;
	return (struct rule){ .ways = { rule_key(reference) }, .way_count = 1 };
}

struct rule rule_or(const struct rule *a, const struct rule *b)
{
	struct rule rule = *a;

	for (size_t i = 0; i < b->way_count; i++)
		add_way(&rule, b->ways[i]);
	rule.undetermined = (rule.undetermined || b->undetermined) && !rule_is_always(&rule);
	return rule;
}

struct rule rule_and(const struct rule *a, const struct rule *b)
{
	struct rule rule = { .undetermined = a->undetermined || b->undetermined };

	if (rule_is_never(a) || rule_is_never(b))
		return RULE_NEVER;

	for (size_t i = 0; i < a->way_count; i++)
		for (size_t j = 0; j < b->way_count; j++)
			add_way(&rule, a->ways[i] | b->ways[j]);
	return rule;
}

bool rule_is_always(const struct rule *rule)
{
	return rule_allows(rule, 0);
}

bool rule_is_never(const struct rule *rule)
{
	return !rule->way_count && !rule->undetermined;
}

static void describe_way(uint64_t keys, bool among_others, char *out, size_t size)
{
	bool bracket = among_others && keys & (keys - 1);
	char name[RULE_KEY_NAME_SIZE];

	text_append(out, size, "%s%s", *out ? " or " : "", bracket ? "(" : "");
	for (; keys; keys &= keys - 1) {
		rule_key_name(rule_first_key(keys), name, sizeof(name));
		text_append(out, size, "%s%s", name, keys & (keys - 1) ? " and " : "");
	}
	if (bracket)
		text_append(out, size, ")");
}

char *rule_describe(const struct rule *rule, char *out, size_t size)
{
	*out = '\0';
	if (rule_is_always(rule))
		return text_append(out, size, "ALW");
	if (rule_is_never(rule))
		return text_append(out, size, "NEV");

	for (size_t i = 0; i < rule->way_count; i++)
		describe_way(rule->ways[i], rule->way_count + rule->undetermined > 1, out, size);
	if (rule->undetermined)
		text_append(out, size, "%sundeterminable", *out ? " or " : "");
	return out;
}
