/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Access rules: ETSI TS 102 221 clause 9.2. */
#ifndef UICC_CODEC_RULES_H
#define UICC_CODEC_RULES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"
#include "codec/fcp.h"

enum key_reference {
	KEY_PIN1 = 0x01, /* to 0x08 */
	KEY_ADM1 = 0x0A, /* to 0x0E */
	KEY_UNIVERSAL_PIN = 0x11,
	KEY_PIN2 = 0x81, /* to 0x88 */
	KEY_ADM6 = 0x8A, /* to 0x8E */
};

/* A set of key references: rule_key(a) | rule_key(b). 0 for a byte that is none. */
static inline uint64_t rule_key(uint8_t reference)
{
	if (reference & 0x60 || !(reference & 0x1F))
		return 0;
	return 1ULL << ((reference & 0x1F) | (reference & 0x80) >> 2);
}

/* The lowest reference in a set that is not empty. */
uint8_t rule_first_key(uint64_t keys);

#define RULE_KEYS_PIN 0x00000000000001FEULL
#define RULE_KEYS_PIN2 0x000001FE00000000ULL
#define RULE_KEYS_ADM 0x00007C0000007C00ULL

#define RULE_KEY_NAME_SIZE 24

/* "PIN", "PIN2", "Universal PIN", "ADM1", "PIN (key 02)", "key 12". Returns @out. */
char *rule_key_name(uint8_t reference, char *out, size_t size);

/* In the order of the access mode bits. For a DF the first three have other names. */
enum rule_operation {
	RULE_READ, /* and search */
	RULE_UPDATE,
	RULE_WRITE,
	RULE_DEACTIVATE,
	RULE_ACTIVATE,
	RULE_TERMINATE,
	RULE_DELETE,
	RULE_INCREASE, /* has no bit: a rule names its instruction */
	RULE_DELETE_CHILD = RULE_READ,
	RULE_CREATE_EF = RULE_UPDATE,
	RULE_CREATE_DF = RULE_WRITE,
};

/* Such as "UPDATE". */
const char *rule_operation_name(enum rule_operation operation);

#define RULE_MAX_WAYS 16

/**
 * struct rule - the condition for one operation; all zeroes is NEV
 * @ways: alternatives, each a set of keys that must all be verified. They are
 *        sorted and none contains another. ALW is one empty set.
 * @way_count: entries in @ways
 * @undetermined: there may be another way, which key references cannot express:
 *                secure messaging, a NOT template, the SC byte of a compact rule
 */
struct rule {
	uint64_t ways[RULE_MAX_WAYS];
	size_t way_count;
	bool undetermined;
};

#define RULE_NEVER ((struct rule){ .way_count = 0 })
#define RULE_ALWAYS ((struct rule){ .way_count = 1 })
#define RULE_UNDETERMINED ((struct rule){ .undetermined = true })

/* The condition that @reference is verified; and combinations of conditions. */
struct rule rule_of_key(uint8_t reference);
struct rule rule_or(const struct rule *a, const struct rule *b);
struct rule rule_and(const struct rule *a, const struct rule *b);

bool rule_is_always(const struct rule *rule);
bool rule_is_never(const struct rule *rule);

/* Whether the set of @keys, those verified or disabled, is known to satisfy @rule. */
bool rule_allows(const struct rule *rule, uint64_t keys);

#define RULE_DESCRIPTION_SIZE 160

/* "ALW", "NEV", "PIN or ADM1", "(PIN and PIN2) or ADM1", "undeterminable". Returns @out. */
char *rule_describe(const struct rule *rule, char *out, size_t size);

/**
 * rule_from_expanded() - find an operation's condition in expanded rules
 * @data: the value of tag AB, or an EF_ARR record with its padding
 * @len: its length
 * @operation: what is to be done
 * @rule: NEV if no rule covers @operation; undetermined after an error
 * @err: the fault and its offset
 *
 * Return: 0 or -EBADMSG.
 */
int rule_from_expanded(const uint8_t *data, size_t len, enum rule_operation operation,
		       struct rule *rule, struct uicc_error *err);

/* The same for the value of tag 8C. Its SC bytes name no key: ALW, NEV or undetermined. */
int rule_from_compact(const uint8_t *data, size_t len, enum rule_operation operation,
		      struct rule *rule, struct uicc_error *err);

/**
 * struct rule_reference - where a referenced rule is
 * @arr_fid: the EF_ARR
 * @record: its record
 * @per_se: the file has a record for each security environment
 */
struct rule_reference {
	uint16_t arr_fid;
	uint8_t record;
	bool per_se;
};

/*
 * Decode the value of tag 8B for security environment @se_id, normally 1.
 * Returns 0, -ENOENT if it has no record for @se_id, or -EBADMSG.
 */
int rule_reference_parse(const uint8_t *data, size_t len, uint8_t se_id,
			 struct rule_reference *reference, struct uicc_error *err);

/* As rule_reference_parse(), or -ENOMSG if @fcp has no referenced rule. */
int rule_reference_from_fcp(const struct fcp *fcp, uint8_t se_id, struct rule_reference *reference,
			    struct uicc_error *err);

/**
 * rule_from_fcp() - find an operation's condition in whichever format a file uses
 * @fcp: the file
 * @arr_record: the record that rule_reference_from_fcp() names, else NULL
 * @arr_len: its length
 * @operation: what is to be done
 * @rule: undetermined after an error
 * @err: the cause
 *
 * Return: 0, -EBADMSG, or -ENODATA without security attributes or a needed record.
 */
int rule_from_fcp(const struct fcp *fcp, const uint8_t *arr_record, size_t arr_len,
		  enum rule_operation operation, struct rule *rule, struct uicc_error *err);

#endif
