// SPDX-License-Identifier: GPL-2.0-or-later
#include "codec-bytes.h"
#include "codec/fcp.h"
#include "codec/fields.h"
#include "codec/tlv.h"

#define DF_FCP                                                               \
	"6230 82027821 83023F00 A508800171C00100FF00 8A0105 8B032F0601 C60F" \
	"9001A0 830101 950108830111 830181 8103010000"

static struct uicc_error err;
static struct fcp fcp;

START_TEST(tlv_lengths_tags_and_padding)
{
	struct tlv_reader reader = tlv_read(BYTES("00 9F1F8101AA 7F810200 FFFF"));
	struct tlv tlv;

	ck_assert_int_eq(tlv_next(&reader, &tlv, NULL), 1);
	ck_assert(tlv.tag == 0x9F1F && tlv.len == 1 && tlv.offset == 1 && tlv.value[0] == 0xAA);
	ck_assert_int_eq(tlv_next(&reader, &tlv, NULL), 1);
	ck_assert(tlv.tag == 0x7F8102 && !tlv.len);
	ck_assert_int_eq(tlv_next(&reader, &tlv, NULL), 0);
	ck_assert_int_eq(tlv_header(BYTES("80 82 01"), &tlv), -ENODATA);
	ck_assert_int_eq(tlv_header(BYTES("80 80"), &tlv), -EBADMSG);
	ck_assert_int_eq(tlv_find(tlv_read(BYTES("8084FFFFFFFF00")), 0x81, &tlv, NULL), -EBADMSG);
}
END_TEST

START_TEST(nested_tlv_round_trips_up_to_the_limit)
{
	for (int round = 0; round < PROPERTY_ROUNDS; round++) {
		struct bytes value = bytes_random(0, 300), room = bytes_random(0, 600);
		struct tlv_writer writer = { .data = room.data, .size = room.len };
		size_t marks[TLV_MAX_DEPTH], depth = rand_range(0, TLV_MAX_DEPTH);
		struct tlv_reader reader;
		struct tlv tlv;

		for (size_t i = 0; i < depth; i++)
			marks[i] = tlv_open(&writer, 0xBF20 + i);
		tlv_put(&writer, 0x80, value.data, value.len);
		for (size_t i = depth; i; i--)
			tlv_close(&writer, marks[i - 1]);
		if (tlv_finish(&writer) < 0) {
			assert_property(room.len < value.len + 5 * (depth + 1));
			continue;
		}

		reader = tlv_read(room.data, writer.len);
		for (size_t i = 0; i < depth; i++) {
			assert_property(!tlv_find(reader, 0xBF20 + i, &tlv, NULL));
			reader = tlv_enter(&tlv);
		}
		if (depth == TLV_MAX_DEPTH)
			assert_property(tlv_next(&reader, &tlv, NULL) == -EBADMSG);
		else
			assert_property(tlv_next(&reader, &tlv, NULL) == 1 &&
					tlv.len == value.len &&
					!memcmp(tlv.value, value.data, value.len));
	}
}
END_TEST

START_TEST(fcp_of_a_directory)
{
	size_t len;

	ck_assert_msg(!fcp_parse(BYTES(DF_FCP), &fcp, &err), "%s", err.text);
	ck_assert(fcp.type == FCP_DF && fcp.shareable && fcp.fid == 0x3F00 && !fcp.sfi);
	ck_assert(fcp.life_cycle == FCP_LIFE_ACTIVATED && fcp.security_tag == 0x8B);
	ck_assert_uint_eq(fcp.total_size, 0x10000);
	ck_assert(fcp.objects.count == 7 && fcp.objects.at[2].tag == 0xA5);
	ck_assert(*fcp_proprietary_value(&fcp, FCP_A5_CHARACTERISTICS, &len) == 0x71 && len == 1);
	ck_assert_uint_eq(fcp.key_count, 3);
	ck_assert(fcp_find_key(&fcp, 0x01)->enabled && !fcp_find_key(&fcp, 0x01)->has_usage);
	ck_assert(!fcp_find_key(&fcp, 0x11)->enabled && fcp_find_key(&fcp, 0x11)->usage == 0x08);
	ck_assert(fcp_find_key(&fcp, 0x81)->enabled && !fcp_find_key(&fcp, 0x81)->has_usage);
	ck_assert_ptr_null(fcp_find_key(&fcp, 0x0A));
}
END_TEST

START_TEST(fcp_of_elementary_files)
{
	ck_assert(!fcp_parse(BYTES("6213 82054621000305 83026F39 8A0104 800300000F"), &fcp, NULL));
	ck_assert(fcp.type == FCP_CYCLIC && fcp.record_len == 3 && fcp.record_count == 5);
	ck_assert(fcp.size == 15 && fcp.life_cycle == FCP_LIFE_DEACTIVATED);
	ck_assert_uint_eq(fcp.sfi, 0x19);
	ck_assert(!fcp_parse(BYTES("620A 82020921 83026F39 8800"), &fcp, NULL));
	ck_assert(fcp.type == FCP_TRANSPARENT && !fcp.shareable && !fcp.sfi);
	ck_assert(!fcp_parse(BYTES("620B 82027921 83026F39 880138 AA"), &fcp, NULL));
	ck_assert(fcp.type == FCP_BER_TLV && fcp.sfi == 7 && fcp.extra_len == 1);
}
END_TEST

START_TEST(private_tags_are_skipped)
{
	for (unsigned int tag = 0xC0; tag <= 0xFF; tag++) {
		struct bytes in = hex_bytes("6208 A506 C00155 800171");

		in.data[4] = tag;
		ck_assert_msg(!fcp_parse(in.data, in.len, &fcp, &err), "%02X: %s", tag, err.text);
		ck_assert_ptr_nonnull(fcp_proprietary_value(&fcp, FCP_A5_CHARACTERISTICS, NULL));
	}
	ck_assert(!fcp_parse(BYTES("6209 A507 DF200155 800171"), &fcp, NULL));
	ck_assert_uint_eq(fcp.proprietary.at[0].tag, 0xDF20);
}
END_TEST

START_TEST(fcp_errors_give_the_offset)
{
	static const char *const cases[][2] = {
		{ "6209 82024121 A503 800271", "offset 8: tag 80 has length 2, with only 1 left" },
		{ "6205 82024121", "offset 0: tag 62 has length 5, with only 4 left" },
		{ "6F00", "offset 0: tag 6F instead of 62" },
		{ "6203 83013F", "offset 2: tag 83 cannot have length 1" },
		{ "6205 C603 830101", "offset 4: key 01 has no bit in tag 90" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ck_assert_int_eq(fcp_parse(BYTES(cases[i][0]), &fcp, &err), -EBADMSG);
		ck_assert_str_eq(err.text, cases[i][1]);
	}
}
END_TEST

START_TEST(a_damaged_fcp_stays_within_its_bytes)
{
	for (int round = 0; round < 5 * PROPERTY_ROUNDS; round++) {
		struct bytes in = bytes_mutate(hex_bytes(DF_FCP));

		if (fcp_parse(in.data, in.len, &fcp, &err)) {
			assert_property(!in.len || strstr(err.text, "offset"));
			continue;
		}
		assert_property(fcp.len + fcp.extra_len == in.len && fcp.sfi <= 30);
		for (size_t i = 0; i < fcp.objects.count; i++)
			assert_property(fcp.objects.at[i].offset + fcp.objects.at[i].len <=
					fcp.len);
	}
}
END_TEST

START_TEST(identities)
{
	char text[ICCID_TEXT_SIZE];
	uint8_t out[ICCID_LEN];

	ck_assert_int_eq(iccid_encode("8901 2345-6789 0123 456", out, NULL), 0);
	assert_bytes(out, ICCID_LEN, "98 10 32 54 76 98 10 32 54 F6");
	ck_assert_str_eq(iccid_decode(out, text), "8901234567890123456");
	ck_assert_int_eq(iccid_encode("890123456789012345678", out, NULL), -EINVAL);
	ck_assert_int_eq(iccid_encode("8.9E+18", out, NULL), -EINVAL);
	ck_assert_int_eq(imsi_encode("001010123456789", out, NULL), 0);
	assert_bytes(out, IMSI_LEN, "08 09 10 10 10 32 54 76 98");
	ck_assert_int_eq(imsi_decode(BYTES("08 01 10 10 10 32 54 76 F8"), text, NULL), 0);
	ck_assert_str_eq(text, "00101012345678");
	ck_assert_int_eq(imsi_decode(BYTES("FFFFFFFFFFFFFFFFFF"), text, NULL), -EBADMSG);
}
END_TEST

START_TEST(pins_and_keys)
{
	uint8_t out[PIN_LEN];

	ck_assert_int_eq(pin_encode("0012", out, NULL), 0);
	assert_bytes(out, PIN_LEN, "30303132FFFFFFFF");
	ck_assert_int_eq(pin_encode("123", out, NULL), -EINVAL);
	ck_assert_int_eq(pin_encode("12a4", out, NULL), -EINVAL);
	ck_assert_int_eq(pin_encode("123456789", out, NULL), -EINVAL);
	ck_assert_int_eq(adm_encode("12345678", out, NULL), 0);
	assert_bytes(out, PIN_LEN, "3132333435363738");
	ck_assert_int_eq(adm_encode("0x0102030405060708", out, NULL), 0);
	assert_bytes(out, PIN_LEN, "0102030405060708");
	ck_assert_int_eq(adm_encode("1234", out, NULL), -EINVAL);
	ck_assert_int_eq(adm_encode("31:32:33", out, NULL), -EINVAL);
}
END_TEST

START_TEST(directory_records)
{
	static const char sample[] = "610F 4F07A0000000871002 50045553494D FFFF";
	struct dir_record record, again;
	char imsi[IMSI_TEXT_SIZE];
	uint8_t out[256];

	ck_assert_int_eq(dir_record_parse(BYTES("FFFFFF"), &record, NULL), -ENOENT);
	ck_assert_int_eq(dir_record_parse(BYTES("6103500141"), &record, NULL), -EBADMSG);
	ck_assert_int_eq(dir_record_parse(BYTES(sample), &record, NULL), 0);
	ck_assert(aid_is_usim(record.aid, record.aid_len) && record.label_len == 4);
	ck_assert(aid_is_usim(BYTES("A000000087100B")) && !aid_is_usim(BYTES("A0000000871004")));
	ck_assert_int_eq(dir_record_build(&record, out, 16), -EMSGSIZE);
	ck_assert_int_eq(dir_record_build(&record, out, 19), 17);
	assert_bytes(out, 19, sample);

	for (int round = 0; round < PROPERTY_ROUNDS; round++) {
		struct bytes in = bytes_mutate(hex_bytes("080910101032547698"));

		if (!imsi_decode(in.data, in.len, imsi, NULL))
			assert_property(!imsi_encode(imsi, out, NULL));
		in = bytes_mutate(hex_bytes(sample));
		if (dir_record_parse(in.data, in.len, &record, NULL))
			continue;
		assert_property(dir_record_build(&record, out, sizeof(out)) > 0);
		assert_property(!dir_record_parse(out, sizeof(out), &again, NULL));
		assert_property(!memcmp(record.aid, again.aid, sizeof(record.aid)));
		assert_property(!memcmp(record.label, again.label, sizeof(record.label)));
	}
}
END_TEST

UNIT_SUITE(codec_files)
{
	tcase_add_test(tc, tlv_lengths_tags_and_padding);
	tcase_add_test(tc, nested_tlv_round_trips_up_to_the_limit);
	tcase_add_test(tc, fcp_of_a_directory);
	tcase_add_test(tc, fcp_of_elementary_files);
	tcase_add_test(tc, private_tags_are_skipped);
	tcase_add_test(tc, fcp_errors_give_the_offset);
	tcase_add_test(tc, a_damaged_fcp_stays_within_its_bytes);
	tcase_add_test(tc, identities);
	tcase_add_test(tc, pins_and_keys);
	tcase_add_test(tc, directory_records);
}
