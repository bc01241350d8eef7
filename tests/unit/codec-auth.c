// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "codec-bytes.h"
#include "codec/auth.h"

#define SUBSCRIBERS 12

/* The six test sets of 3GPP TS 35.207, then the six of TS 35.233. */
static const struct vector {
	enum auth_algorithm algorithm;
	unsigned int iterations;
	uint64_t sqn;
	uint16_t amf;
	const char *k, *rand, *op, *opc, *f1, *f1_star, *f2, *f3, *f4, *f5, *f5_star;
} vectors[] = {
	{
		.algorithm = AUTH_MILENAGE,
		.k = "465b5ce8b199b49faa5f0a2ee238a6bc",
		.rand = "23553cbe9637a89d218ae64dae47bf35",
		.sqn = 0xff9bb4d0b607,
		.amf = 0xb9b9,
		.op = "cdc202d5123e20f62b6d676ac72cb318",
		.opc = "cd63cb71954a9f4e48a5994e37a02baf",
		.f1 = "4a9ffac354dfafb3",
		.f1_star = "01cfaf9ec4e871e9",
		.f2 = "a54211d5e3ba50bf",
		.f3 = "b40ba9a3c58b2a05bbf0d987b21bf8cb",
		.f4 = "f769bcd751044604127672711c6d3441",
		.f5 = "aa689c648370",
		.f5_star = "451e8beca43b",
	},
	{
		.algorithm = AUTH_MILENAGE,
		.k = "0396eb317b6d1c36f19c1c84cd6ffd16",
		.rand = "c00d603103dcee52c4478119494202e8",
		.sqn = 0xfd8eef40df7d,
		.amf = 0xaf17,
		.op = "ff53bade17df5d4e793073ce9d7579fa",
		.opc = "53c15671c60a4b731c55b4a441c0bde2",
		.f1 = "5df5b31807e258b0",
		.f1_star = "a8c016e51ef4a343",
		.f2 = "d3a628ed988620f0",
		.f3 = "58c433ff7a7082acd424220f2b67c556",
		.f4 = "21a8c1f929702adb3e738488b9f5c5da",
		.f5 = "c47783995f72",
		.f5_star = "30f1197061c1",
	},
	{
		.algorithm = AUTH_MILENAGE,
		.k = "fec86ba6eb707ed08905757b1bb44b8f",
		.rand = "9f7c8d021accf4db213ccff0c7f71a6a",
		.sqn = 0x9d0277595ffc,
		.amf = 0x725c,
		.op = "dbc59adcb6f9a0ef735477b7fadf8374",
		.opc = "1006020f0a478bf6b699f15c062e42b3",
		.f1 = "9cabc3e99baf7281",
		.f1_star = "95814ba2b3044324",
		.f2 = "8011c48c0c214ed2",
		.f3 = "5dbdbb2954e8f3cde665b046179a5098",
		.f4 = "59a92d3b476a0443487055cf88b2307b",
		.f5 = "33484dc2136b",
		.f5_star = "deacdd848cc6",
	},
	{
		.algorithm = AUTH_MILENAGE,
		.k = "9e5944aea94b81165c82fbf9f32db751",
		.rand = "ce83dbc54ac0274a157c17f80d017bd6",
		.sqn = 0x0b604a81eca8,
		.amf = 0x9e09,
		.op = "223014c5806694c007ca1eeef57f004f",
		.opc = "a64a507ae1a2a98bb88eb4210135dc87",
		.f1 = "74a58220cba84c49",
		.f1_star = "ac2cc74a96871837",
		.f2 = "f365cd683cd92e96",
		.f3 = "e203edb3971574f5a94b0d61b816345d",
		.f4 = "0c4524adeac041c4dd830d20854fc46b",
		.f5 = "f0b9c08ad02e",
		.f5_star = "6085a86c6f63",
	},
	{
		.algorithm = AUTH_MILENAGE,
		.k = "4ab1deb05ca6ceb051fc98e77d026a84",
		.rand = "74b0cd6031a1c8339b2b6ce2b8c4a186",
		.sqn = 0xe880a1b580b6,
		.amf = 0x9f07,
		.op = "2d16c5cd1fdf6b22383584e3bef2a8d8",
		.opc = "dcf07cbd51855290b92a07a9891e523e",
		.f1 = "49e785dd12626ef2",
		.f1_star = "9e85790336bb3fa2",
		.f2 = "5860fc1bce351e7e",
		.f3 = "7657766b373d1c2138f307e3de9242f9",
		.f4 = "1c42e960d89b8fa99f2744e0708ccb53",
		.f5 = "31e11a609118",
		.f5_star = "fe2555e54aa9",
	},
	{
		.algorithm = AUTH_MILENAGE,
		.k = "6c38a116ac280c454f59332ee35c8c4f",
		.rand = "ee6466bc96202c5a557abbeff8babf63",
		.sqn = 0x414b98222181,
		.amf = 0x4464,
		.op = "1ba00a1a7c6700ac8c3ff3e96ad08725",
		.opc = "3803ef5363b947c6aaa225e58fae3934",
		.f1 = "078adfb488241a57",
		.f1_star = "80246b8d0186bcf1",
		.f2 = "16c8233f05a0ac28",
		.f3 = "3f8c7587fe8e4b233af676aede30ba3b",
		.f4 = "a7466cc1e6b2a1337d49d3b66e95d7b4",
		.f5 = "45b0f69ab06c",
		.f5_star = "1f53cd2b1113",
	},
	{
		.algorithm = AUTH_TUAK,
		.iterations = 1,
		.k = "abababababababababababababababab",
		.rand = "42424242424242424242424242424242",
		.sqn = 0x111111111111,
		.amf = 0xffff,
		.op = "5555555555555555555555555555555555555555555555555555555555555555",
		.opc = "bd04d9530e87513c5d837ac2ad954623a8e2330c115305a73eb45d1f40cccbff",
		.f1 = "f9a54e6aeaa8618d",
		.f1_star = "e94b4dc6c7297df3",
		.f2 = "657acd64",
		.f3 = "d71a1e5c6caffe986a26f783e5c78be1",
		.f4 = "be849fa2564f869aecee6f62d4337e72",
		.f5 = "719f1e9b9054",
		.f5_star = "e7af6b3d0e38",
	},
	{
		.algorithm = AUTH_TUAK,
		.iterations = 1,
		.k = "fffefdfcfbfaf9f8f7f6f5f4f3f2f1f0efeeedecebeae9e8e7e6e5e4e3e2e1e0",
		.rand = "0123456789abcdef0123456789abcdef",
		.sqn = 0x0123456789ab,
		.amf = 0xabcd,
		.op = "808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f",
		.opc = "305425427e18c503c8a4b294ea72c95d0c36c6c6b29d0c65de5974d5977f8524",
		.f1 = "c0b8c2d4148ec7aa5f1d78a97e4d1d58",
		.f1_star = "ef81af7290f7842c6ceafa537fa0745b",
		.f2 = "e9d749dc4eea0035",
		.f3 = "a4cb6f6529ab17f8337f27baa8234d47",
		.f4 = "2274155ccf4199d5e2abcbf621907f90",
		.f5 = "480a9345cc1e",
		.f5_star = "f84eb338848c",
	},
	{
		.algorithm = AUTH_TUAK,
		.iterations = 1,
		.k = "fffefdfcfbfaf9f8f7f6f5f4f3f2f1f0efeeedecebeae9e8e7e6e5e4e3e2e1e0",
		.rand = "0123456789abcdef0123456789abcdef",
		.sqn = 0x0123456789ab,
		.amf = 0xabcd,
		.op = "808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f",
		.opc = "305425427e18c503c8a4b294ea72c95d0c36c6c6b29d0c65de5974d5977f8524",
		.f1 = "d97b75a1776065271b1e212bc3b1bf173f438b21e6c64a55a96c372e085e5cc5",
		.f1_star = "427bbf07c6e3a86c54f8c5216499f3909a6fd4a164c9fe235b1550258111b821",
		.f2 = "07021c73e7635c7d",
		.f3 = "4d59ac796834eb85d11fa148a5058c3c",
		.f4 = "126d47500136fdc5ddfd14f19ebf16749ce4b6435323fbb5715a3a796a6082bd",
		.f5 = "1d6622c4e59a",
		.f5_star = "f84eb338848c",
	},
	{
		.algorithm = AUTH_TUAK,
		.iterations = 1,
		.k = "b8da837a50652d6ac7c97da14f6acc61",
		.rand = "6887e55425a966bd86c9661a5fa72be8",
		.sqn = 0x0dea2ee2c5af,
		.amf = 0xdf1e,
		.op = "0952be13556c32ebc58195d9dd930493e12a9003669988ffde5fa1f0fe35cc01",
		.opc = "2bc16eb657a68e1f446f08f57c0efb1d493527a2e652ce281eb6ca0e4487760a",
		.f1 = "749214087958dd8f58bfcdf869d8ae3f",
		.f1_star = "619e865afe80e382aee13063f9dfb56d",
		.f2 = "4041ce438e3e38e8aa96562eed83ac43",
		.f3 = "3e3bc01bea0cd914c4c2c83ce2d92757",
		.f4 = "666a8e6f577b1aa77b7fd53cebb8a3d6",
		.f5 = "1f880d005119",
		.f5_star = "45e617d77fe5",
	},
	{
		.algorithm = AUTH_TUAK,
		.iterations = 1,
		.k = "1574ca56881d05c189c82880f789c9cd4244955f4426aa2b69c29f15770e5aa5",
		.rand = "c570aac68cde651fb1e3088322498bef",
		.sqn = 0xc89bb71f3a41,
		.amf = 0x297d,
		.op = "e59f6eb10ea406813f4991b0b9e02f181edf4c7e17b480f66d34da35ee88c95e",
		.opc = "3c6052e41532a28a47aa3cbb89f223e8f3aaa976aecd48bc3e7d6165a55eff62",
		.f1 = "d7340dad02b4cb01",
		.f1_star = "c6021e2e66accb15",
		.f2 = "84d89b41db1867ffd4c7ba1d82163f4d526a20fbae5418fbb526940b1eeb905c",
		.f3 = "d419676afe5ab58c1d8bee0d43523a4d2f52ef0b31a4676a0c334427a988fe65",
		.f4 = "205533e505661b61d05cc0eac87818f4",
		.f5 = "d7b3d2d4980a",
		.f5_star = "ca9655264986",
	},
	{
		.algorithm = AUTH_TUAK,
		.iterations = 2,
		.k = "1574ca56881d05c189c82880f789c9cd4244955f4426aa2b69c29f15770e5aa5",
		.rand = "c570aac68cde651fb1e3088322498bef",
		.sqn = 0xc89bb71f3a41,
		.amf = 0x297d,
		.op = "e59f6eb10ea406813f4991b0b9e02f181edf4c7e17b480f66d34da35ee88c95e",
		.opc = "b04a66f26c62fcd6c82de22a179ab65506ecf47f56245cd149966cfa9cec7a51",
		.f1 = "90d2289ed1ca1c3dbc2247bb480d431ac71d2e4a7677f6e997cfddb0cbad88b7",
		.f1_star = "427355dbac30e825063aba61b556e87583abac638e3ab01c4c884ad9d458dc2f",
		.f2 = "d67e6e64590d22eecba7324afa4af4460c93f01b24506d6e12047d789a94c867",
		.f3 = "ede57edfc57cdffe1aae75066a1b7479bbc3837438e88d37a801cccc9f972b89",
		.f4 = "48ed9299126e5057402fe01f9201cf25249f9c5c0ed2afcf084755daff1d3999",
		.f5 = "6aae8d18c448",
		.f5_star = "8c5f33b61f4e",
	},
};

static size_t load(uint8_t *to, const char *hex)
{
	struct bytes bytes = hex_bytes(hex);

	memcpy(to, bytes.data, bytes.len);
	return bytes.len;
}

static struct auth_params params_of(const struct vector *vector, bool derived)
{
	struct auth_params params;

	auth_init(&params, vector->algorithm);
	params.k_len = load(params.k, vector->k);
	params.op_len = load(params.op, derived ? vector->opc : vector->op);
	params.op_is_derived = derived;
	params.mac_len = strlen(vector->f1) / 2;
	params.res_len = strlen(vector->f2) / 2;
	params.ck_len = strlen(vector->f3) / 2;
	params.ik_len = strlen(vector->f4) / 2;
	params.iterations = vector->iterations;
	return params;
}

START_TEST(published_vectors)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(vectors); i++) {
		const struct vector *vector = &vectors[i / 2];
		struct auth_params params = params_of(vector, i % 2);
		uint8_t rand[AUTH_RAND_LEN], out[AUTH_MAX_LEN], autn[AUTH_MAX_AUTN];
		struct auth_keys keys;
		int len;

		load(rand, vector->rand);
		ck_assert_int_eq(auth_opc(&params, out), 0);
		assert_bytes(out, params.op_len, vector->opc);
		len = auth_autn_build(&params, rand, vector->sqn, vector->amf, autn);
		ck_assert_int_gt(len, params.mac_len);
		assert_bytes(autn + len - params.mac_len, params.mac_len, vector->f1);
		ck_assert_int_eq(auth_f1_star(&params, rand, vector->sqn, vector->amf, out), 0);
		assert_bytes(out, params.mac_len, vector->f1_star);
		ck_assert_int_eq(auth_f2345(&params, rand, &keys), 0);
		assert_bytes(keys.res, keys.res_len, vector->f2);
		assert_bytes(keys.ck, keys.ck_len, vector->f3);
		assert_bytes(keys.ik, keys.ik_len, vector->f4);
		assert_bytes(keys.ak, AUTH_SQN_LEN, vector->f5);
		assert_bytes(keys.ak_resync, AUTH_SQN_LEN, vector->f5_star);
	}
}
END_TEST

START_TEST(tokens_verify_until_a_bit_flips)
{
	for (size_t i = 0; i < 10 * ARRAY_SIZE(vectors); i++) {
		struct auth_params params = params_of(&vectors[i / 10], false);
		uint8_t *rand = bytes_random(AUTH_RAND_LEN, AUTH_RAND_LEN).data;
		uint64_t sqn = (uint64_t)rand_u32() << 16 | i, got;
		uint8_t token[AUTH_MAX_AUTN];
		uint16_t amf;
		int len = auth_autn_build(&params, rand, sqn, 0x8001, token);

		ck_assert(!auth_autn_verify(&params, rand, token, len, &got, &amf));
		ck_assert(got == sqn && amf == 0x8001);
		token[rand_range(0, len - 1)] ^= BIT(rand_range(0, 7));
		ck_assert_int_eq(auth_autn_verify(&params, rand, token, len, &got, &amf), -EBADMSG);

		len = auth_auts_build(&params, rand, sqn, token);
		ck_assert(!auth_auts_verify(&params, rand, token, len, &got) && got == sqn);
		ck_assert_int_eq(auth_auts_verify(&params, rand, token, len - 1, &got), -EMSGSIZE);
		token[rand_range(0, len - 1)] ^= BIT(rand_range(0, 7));
		ck_assert_int_eq(auth_auts_verify(&params, rand, token, len, &got), -EBADMSG);
	}
}
END_TEST

/*
 * No vectors with other constants are published. With OPc zero and RAND = OP,
 * TEMP is E(OP), which a test set gives as OP ^ OPc. So for every r3, the
 * constant c3 = rot(TEMP, r3) ^ RAND must make CK equal to TEMP.
 */
START_TEST(milenage_rotates_by_any_number_of_bits)
{
	struct auth_params params = params_of(&vectors[0], true);
	uint8_t rand[AUTH_RAND_LEN], temp[AUTH_MAX_LEN];
	struct auth_keys keys;

	load(rand, vectors[0].op);
	load(temp, vectors[0].opc);
	for (size_t i = 0; i < sizeof(rand); i++)
		temp[i] ^= rand[i];
	memset(params.op, 0, sizeof(params.op));

	for (unsigned int r = 0; r < 128; r++) {
		params.r[2] = r;
		memcpy(params.c[2], rand, sizeof(rand));
		for (unsigned int to = 0, from = r; to < 128; to++, from = (from + 1) % 128)
			params.c[2][to / 8] ^= (temp[from / 8] << from % 8 & 0x80) >> to % 8;
		ck_assert_int_eq(auth_f2345(&params, rand, &keys), 0);
		ck_assert_mem_eq(keys.ck, temp, keys.ck_len);
	}
}
END_TEST

START_TEST(wrong_lengths_are_refused)
{
	uint8_t rand[AUTH_RAND_LEN] = { 0 };
	struct auth_keys keys;

	for (size_t i = 0; i < ARRAY_SIZE(vectors); i++) {
		struct auth_params params = params_of(&vectors[i], false);
		size_t *lengths[] = { &params.k_len,   &params.op_len, &params.mac_len,
				      &params.res_len, &params.ck_len, &params.ik_len };

		*lengths[i % ARRAY_SIZE(lengths)] = 24;
		ck_assert_int_eq(auth_f2345(&params, rand, &keys), -EINVAL);
	}
	ck_assert_int_eq(auth_algorithm_from_name("TUAK"), AUTH_TUAK);
	ck_assert_int_eq(auth_algorithm_from_name("comp128"), -EINVAL);
}
END_TEST

#define PACKED(data, len) \
	hex_format_packed(data, len, (&(struct hex_text){ "" })->text, HEX_SIZE(32))

static const char *osmo_auc_gen(const struct auth_params *params, const uint8_t *rand,
				const char *option, const char *value)
{
	static char output[2048];
	char command[512];
	FILE *pipe;

	snprintf(command, sizeof(command), "osmo-auc-gen -3 -a %s -k %s %s %s -r %s -f 8000 %s %s",
		 auth_algorithm_name(params->algorithm), PACKED(params->k, 16),
		 params->op_is_derived ? "-o" : "-O", PACKED(params->op, 16), PACKED(rand, 16),
		 option, value);
	pipe = popen(command, "r"); /* NOLINT(cert-env33-c): all of it is our own hex */
	ck_assert_ptr_nonnull(pipe);
	output[fread(output, 1, sizeof(output) - 1, pipe)] = '\0';
	ck_assert_msg(!pclose(pipe), "failed (is libosmocore-utils installed?): %s", command);
	return output;
}

static void assert_line(const char *output, const char *name, const uint8_t *data, size_t len)
{
	char line[128];

	snprintf(line, sizeof(line), "\n%s:\t%s\n", name, PACKED(data, len));
	ck_assert_msg(strcasestr(output, line), "no line %s in %s", line, output);
}

START_TEST(osmo_auc_gen_agrees)
{
	for (int i = 0; i < SUBSCRIBERS; i++) {
		uint8_t *rand = bytes_random(AUTH_RAND_LEN, AUTH_RAND_LEN).data;
		uint8_t out[AUTH_MAX_AUTN];
		struct auth_params params;
		struct auth_keys keys;
		const char *output;
		uint64_t sqn;

		auth_init(&params, i % 3 ? AUTH_MILENAGE : AUTH_XOR);
		params.k_len = 16;
		params.op_len = 16;
		params.op_is_derived = i % 2;
		rand_bytes(params.k, params.k_len);
		rand_bytes(params.op, params.op_len);

		/* With XOR, some versions use an earlier SQN than was asked for, and say so. */
		output = osmo_auc_gen(&params, rand, "-s", "4096");
		assert_contains(output, "\nSQN:");
		sqn = strtoull(strstr(output, "\nSQN:") + strlen("\nSQN:"), NULL, 10);
		ck_assert_int_eq(auth_autn_build(&params, rand, sqn, 0x8000, out), 16);
		assert_line(output, "AUTN", out, 16);
		ck_assert_int_eq(auth_f2345(&params, rand, &keys), 0);
		assert_line(output, "RES", keys.res, keys.res_len);
		assert_line(output, "CK", keys.ck, keys.ck_len);
		assert_line(output, "IK", keys.ik, keys.ik_len);
		auth_c2(&keys, out);
		assert_line(output, "SRES", out, AUTH_SRES_LEN);
		auth_c3(&keys, out);
		assert_line(output, "Kc", out, AUTH_KC_LEN);

		ck_assert_int_eq(auth_auts_build(&params, rand, 123456, out), 14);
		output = osmo_auc_gen(&params, rand, "-A", PACKED(out, 14));
		assert_contains(output, "SQN.MS:\t123456\n");
	}
}
END_TEST

UNIT_SUITE(codec_auth)
{
	tcase_add_test(tc, published_vectors);
	tcase_add_test(tc, tokens_verify_until_a_bit_flips);
	tcase_add_test(tc, milenage_rotates_by_any_number_of_bits);
	tcase_add_test(tc, wrong_lengths_are_refused);
	tcase_add_test(tc, osmo_auc_gen_agrees);
}
