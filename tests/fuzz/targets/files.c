// SPDX-License-Identifier: GPL-2.0-or-later
/* Each input as what a card's files hold: TLV, an FCP, access rules, a SUCI and plain fields. */
#include "../cards.h"
#include "codec/fcp.h"
#include "codec/fields.h"
#include "codec/rules.h"
#include "codec/suci.h"
#include "codec/tlv.h"
#include "procedures/card/security-rules.h"

#define KEY(reference) "A4{83{" reference "}95{08}}"
#define ZEROES_32 "0000000000000000000000000000000000000000000000000000000000000000"

static void check_rebuilt(const struct tlv *tlv)
{
	uint8_t bytes[2 * FCP_MAX_LEN];
	struct tlv_writer writer = { .data = bytes, .size = sizeof(bytes) };
	struct tlv again;

	tlv_put(&writer, tlv->tag, tlv->value, tlv->len);
	require(tlv_finish(&writer) > 0 && writer.len <= tlv->header_len + tlv->len);
	require(!tlv_header(bytes, writer.len, &again));
	require(again.tag == tlv->tag && again.len == tlv->len);
}

static void walk(struct tlv_reader reader, const uint8_t *start)
{
	struct uicc_error err = { "" };
	struct tlv tlv;
	uint32_t number;
	int ret;

	while ((ret = tlv_next(&reader, &tlv, &err)) > 0) {
		require(tlv.value == start + tlv.offset + tlv.header_len);
		require(tlv.value + tlv.len <= reader.data + reader.len);
		require(tlv.depth <= TLV_MAX_DEPTH);
		require(!tlv_to_u32(&tlv, &number) || !tlv.len || tlv.len > 4);
		check_rebuilt(&tlv);
		walk(tlv_enter(&tlv), start);
	}
	if (ret)
		require_explained(&err);
}

static void check_rule(const struct rule *rule, bool decoded)
{
	char text[RULE_DESCRIPTION_SIZE];

	require(decoded || rule->undetermined);
	require(rule->way_count <= RULE_MAX_WAYS);
	for (size_t i = 0; i < rule->way_count; i++) {
		require(rule_allows(rule, rule->ways[i]));
		for (size_t j = 0; j < i; j++)
			require(rule->ways[j] & ~rule->ways[i] && rule->ways[i] & ~rule->ways[j]);
	}
	require(*rule_describe(rule, text, sizeof(text)));
}

static void check_rules(const uint8_t *data, size_t len)
{
	struct rule_syntax syntax = expanded_syntax(data, len);
	enum rule_operation operation = len % (RULE_INCREASE + 1);
	struct rule_reference reference;
	struct rule rule;
	bool decoded;

	check_rule(&rule, succeeds(rule_from_compact(data, len, operation, &rule, &err)));
	decoded = succeeds(rule_from_expanded(data, len, operation, &rule, &err));
	check_rule(&rule, decoded);
	/* The procedures judge a rule's syntax by a parser of their own. */
	for (size_t i = 0; decoded && !syntax.malformed && i < rule.way_count; i++)
		require(!(rule.ways[i] & ~syntax.keys));
	require(compact_syntax(data, len).modes <= len);
	if (succeeds(rule_reference_parse(data, len, 1, &reference, &err)))
		require(reference.arr_fid == get_be16(data));
}

static void check_objects(const struct fcp *fcp, const struct fcp_objects *objects)
{
	require(objects->count <= FCP_MAX_OBJECTS);
	for (size_t i = 0; i < objects->count; i++)
		require((size_t)objects->at[i].offset + objects->at[i].len <= fcp->len);
}

/* What follows the template serves as the record of EF_ARR. */
static void check_fcp(const uint8_t *data, size_t len)
{
	struct rule rule;
	struct fcp fcp;

	if (!succeeds(fcp_parse(data, len, &fcp, &err)))
		return;
	require(fcp.len + fcp.extra_len == len && !memcmp(fcp.bytes, data, fcp.len));
	require(fcp.aid_len <= FCP_MAX_AID && fcp.key_count <= FCP_MAX_KEYS && fcp.sfi <= 31);
	require(fcp.has_fid == !!fcp_value(&fcp, FCP_TAG_FID, NULL));
	require(*fcp_type_name(fcp.type) && *fcp_life_cycle_name(fcp.life_cycle));
	check_objects(&fcp, &fcp.objects);
	check_objects(&fcp, &fcp.proprietary);
	for (size_t i = 0; i < fcp.key_count; i++)
		require(fcp_find_key(&fcp, fcp.keys[i].reference));
	check_rule(&rule, succeeds(rule_from_fcp(&fcp, fcp.extra_len ? data + fcp.len : NULL,
						 fcp.extra_len, RULE_READ, &rule, &err)));
}

static void check_suci(const uint8_t *data, size_t len)
{
	static const uint8_t key[ECIES_PRIVATE_LEN] = { 1 };
	uint8_t built[SUCI_MAX_LEN];
	char supi[SUCI_SUPI_SIZE];
	struct suci suci, again;
	int built_len;

	if (!succeeds(suci_parse(data, len, &suci, &err)))
		return;
	built_len = suci_build(&suci, built, sizeof(built));
	require(built_len > 0 && !suci_parse(built, built_len, &again, NULL));
	require(suci.type == again.type && suci.scheme == again.scheme);
	require(suci.key_id == again.key_id && !strcmp(suci.realm, again.realm));
	require(!strcmp(suci.mcc, again.mcc) && !strcmp(suci.mnc, again.mnc));
	require(!strcmp(suci.routing_indicator, again.routing_indicator));
	require(suci.output_len == again.output_len);
	require(!memcmp(suci.output, again.output, suci.output_len));
	if (succeeds(suci_reveal(&suci, key, supi, &err)))
		require(*supi);
}

static void check_dir_record(const uint8_t *data, size_t len)
{
	struct dir_record record, again;
	uint8_t built[UINT8_MAX];

	if (!succeeds(dir_record_parse(data, len, &record, &err)))
		return;
	require(dir_record_build(&record, built, sizeof(built)) > 0);
	require(!dir_record_parse(built, sizeof(built), &again, NULL));
	require(!memcmp(&record, &again, sizeof(record)));
	require(!aid_is_usim(record.aid, record.aid_len) || record.aid_len >= 7);
}

static void check_digits(const uint8_t *data, size_t len)
{
	char text[ICCID_TEXT_SIZE], again[IMSI_TEXT_SIZE];
	uint8_t built[ICCID_LEN];

	if (len >= ICCID_LEN && *iccid_decode(data, text))
		require(!iccid_encode(text, built, NULL) && !memcmp(built, data, ICCID_LEN));
	if (bcd_decode(data, len, text, sizeof(text)) > 0)
		require(bcd_encode(text, built, sizeof(built)) > 0 && *built == *data);
	if (succeeds(imsi_decode(data, len, text, &err))) {
		require(!imsi_encode(text, built, NULL));
		require(!imsi_decode(built, IMSI_LEN, again, NULL) && !strcmp(text, again));
	}
}

static void check_all(const uint8_t *data, size_t len)
{
	walk(tlv_read(data, len), data);
	check_fcp(data, len);
	check_rules(data, len);
	check_suci(data, len);
	check_dir_record(data, len);
	check_digits(data, len);
}

/* Also as the contents of an FCP, whose length then needs no luck. */
static void run(const uint8_t *data, size_t len)
{
	uint8_t bytes[2 * FCP_MAX_LEN], *wrapped;
	struct tlv_writer writer = { .data = bytes, .size = sizeof(bytes) };

	if (len > FCP_MAX_LEN + 64)
		return;
	check_all(data, len);
	tlv_put(&writer, FCP_TAG_TEMPLATE, data, len);
	wrapped = copy_bytes(bytes, writer.len);
	check_fcp(wrapped, writer.len);
	free(wrapped);
}

static void seed(void)
{
	static const char *const pieces[] = {
		"80{7F} 90{}",
		"80{7F} A0{" KEY("01") KEY("0A") "}",
		"80{7F} AF{A0{" KEY("01") KEY("11") "}A0{" KEY("81") KEY("0A") "}}",
		"84{32} A7{97{}} 9E{00}",
		KEY("02"),
		"8C{03 00 FF}",
		"8B{2F06 0001 0102}",
		"C6{90{40} 95{08} 83{11} 83{01}}",
		"01 00F110 F0FF 00 00 1032547698",
		"01 00F110 71FF 01 1E" ZEROES_32 "1032547698 0000000000000000",
		"01 00F110 71FF 02 1B 02" ZEROES_32 "1032547698 0000000000000000",
		"11 'type1.rid17.schid0.useridname@example.org'",
		"11 'type1.rid17.schid1.hnkey30.ecckey" ZEROES_32 ".cip00.mac0000000000000000@a'",
		"01 'type0.rid0.schid0.userid123@5gc-nswo.mnc001.mcc001.3gppnetwork.org'",
	};

	card_seed_files(0);
	card_seed_files(1);
	for (size_t i = 0; i < ARRAY_SIZE(pieces); i++) {
		seed_hex("%s", pieces[i]);
		seed_word_hex(pieces[i]);
	}
	seed_words("type .rid .schid .userid .hnkey .ecckey .cip .mac .out .mnc .mcc");
}

FUZZ_TARGET("files", FCP_MAX_LEN + 64, run, seed)
