// SPDX-License-Identifier: GPL-2.0-or-later
/* The sections [auth] and [suci]. */
#include <errno.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/text.h"
#include "codec/util.h"
#include "runner/profile-keys.h"

enum auth_key {
	AUTH_KEY_ALGORITHM,
	AUTH_KEY_K,
	AUTH_KEY_RES_BITS,
	/* MILENAGE */
	AUTH_KEY_OP,
	AUTH_KEY_OPC,
	AUTH_KEY_C1,
	AUTH_KEY_R1 = AUTH_KEY_C1 + 5,
	/* TUAK */
	AUTH_KEY_TOP = AUTH_KEY_R1 + 5,
	AUTH_KEY_TOPC,
	AUTH_KEY_MAC_BITS,
	AUTH_KEY_CK_BITS,
	AUTH_KEY_IK_BITS,
	AUTH_KEY_ITERATIONS,
	AUTH_KEY_COUNT,
};

static int read_bytes(const char *value, uint8_t *out, size_t len, struct uicc_error *err)
{
	int ret = hex_parse(value, out, len, err);

	if (ret == -EINVAL)
		return ret;
	if (ret != (int)len)
		return uicc_error_set(err, -EINVAL, "write exactly %zu bytes, as %zu hex digits",
				      len, 2 * len);
	return 0;
}

static int set_algorithm(struct profile *profile, unsigned int index, const char *value,
			 struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = value };
	int algorithm = auth_algorithm_from_name(value);

	if (algorithm >= 0) {
		profile->auth.algorithm = algorithm;
		return 0;
	}
	for (algorithm = AUTH_MILENAGE; algorithm <= AUTH_XOR; algorithm++)
		text_consider(&suggestion, auth_algorithm_name(algorithm));
	return uicc_error_set(err, -EINVAL, "unknown algorithm; %s",
			      TEXT_HINT(&suggestion, "write milenage, tuak or xor"));
}

static int set_k(struct profile *profile, unsigned int index, const char *value,
		 struct uicc_error *err)
{
	int len = hex_parse(value, profile->auth.k, sizeof(profile->auth.k), err);

	if (len == -EINVAL)
		return len;
	if (len != 16 && len != 32)
		return uicc_error_set(err, -EINVAL, "write 16 bytes in hex; for TUAK, 16 or 32");
	profile->auth.k_len = (size_t)len;
	return 0;
}

static int set_op(struct profile *profile, unsigned int index, const char *value,
		  struct uicc_error *err)
{
	struct auth_params *auth = &profile->auth;

	auth->op_len = index >= AUTH_KEY_TOP ? 32 : 16;
	auth->op_is_derived = index == AUTH_KEY_OPC || index == AUTH_KEY_TOPC;
	return read_bytes(value, auth->op, auth->op_len, err);
}

static int set_constant(struct profile *profile, unsigned int index, const char *value,
			struct uicc_error *err)
{
	return read_bytes(value, profile->auth.c[index - AUTH_KEY_C1], 16, err);
}

static int set_rotation(struct profile *profile, unsigned int index, const char *value,
			struct uicc_error *err)
{
	uint64_t bits;

	if (text_to_u64(value, 127, &bits))
		return uicc_error_set(err, -EINVAL, "write a number of bits from 0 to 127");
	profile->auth.r[index - AUTH_KEY_R1] = (uint8_t)bits;
	return 0;
}

static int set_length(struct profile *profile, unsigned int index, const char *value,
		      struct uicc_error *err)
{
	size_t *const lengths[AUTH_KEY_COUNT] = {
		[AUTH_KEY_RES_BITS] = &profile->auth.res_len,
		[AUTH_KEY_MAC_BITS] = &profile->auth.mac_len,
		[AUTH_KEY_CK_BITS] = &profile->auth.ck_len,
		[AUTH_KEY_IK_BITS] = &profile->auth.ik_len,
	};
	uint64_t bits;

	if (text_to_u64(value, 256, &bits) || bits < 32 || bits % 8)
		return uicc_error_set(err, -EINVAL, "write a multiple of 8 from 32 to 256");
	*lengths[index] = (size_t)bits / 8;
	return 0;
}

static int set_iterations(struct profile *profile, unsigned int index, const char *value,
			  struct uicc_error *err)
{
	uint64_t iterations;

	if (text_to_u64(value, UINT8_MAX, &iterations) || !iterations)
		return uicc_error_set(err, -EINVAL, "write a number from 1 to 255");
	profile->auth.iterations = (unsigned int)iterations;
	return 0;
}

/* In the order of &enum auth_key. */
#define AUTH_KEY(key, setter, row)                             \
	{                                                      \
		.name = (key), .set = (setter), .index = (row) \
	}

static const struct profile_key auth_keys[AUTH_KEY_COUNT + 1] = {
	AUTH_KEY("algorithm", set_algorithm, AUTH_KEY_ALGORITHM),
	AUTH_KEY("k", set_k, AUTH_KEY_K),
	AUTH_KEY("res_bits", set_length, AUTH_KEY_RES_BITS),
	AUTH_KEY("op", set_op, AUTH_KEY_OP),
	AUTH_KEY("opc", set_op, AUTH_KEY_OPC),
	AUTH_KEY("c1", set_constant, AUTH_KEY_C1),
	AUTH_KEY("c2", set_constant, AUTH_KEY_C1 + 1),
	AUTH_KEY("c3", set_constant, AUTH_KEY_C1 + 2),
	AUTH_KEY("c4", set_constant, AUTH_KEY_C1 + 3),
	AUTH_KEY("c5", set_constant, AUTH_KEY_C1 + 4),
	AUTH_KEY("r1", set_rotation, AUTH_KEY_R1),
	AUTH_KEY("r2", set_rotation, AUTH_KEY_R1 + 1),
	AUTH_KEY("r3", set_rotation, AUTH_KEY_R1 + 2),
	AUTH_KEY("r4", set_rotation, AUTH_KEY_R1 + 3),
	AUTH_KEY("r5", set_rotation, AUTH_KEY_R1 + 4),
	AUTH_KEY("top", set_op, AUTH_KEY_TOP),
	AUTH_KEY("topc", set_op, AUTH_KEY_TOPC),
	AUTH_KEY("mac_bits", set_length, AUTH_KEY_MAC_BITS),
	AUTH_KEY("ck_bits", set_length, AUTH_KEY_CK_BITS),
	AUTH_KEY("ik_bits", set_length, AUTH_KEY_IK_BITS),
	AUTH_KEY("keccak_iterations", set_iterations, AUTH_KEY_ITERATIONS),
};

static int check_keys_fit(enum auth_algorithm algorithm, const unsigned int *lines,
			  unsigned int *line, struct uicc_error *err)
{
	enum auth_key op = algorithm == AUTH_TUAK ? AUTH_KEY_TOP : AUTH_KEY_OP;

	for (enum auth_key key = AUTH_KEY_OP; key < AUTH_KEY_COUNT; key++) {
		enum auth_algorithm owner = key < AUTH_KEY_TOP ? AUTH_MILENAGE : AUTH_TUAK;

		if (lines[key] && owner != algorithm) {
			*line = lines[key];
			return uicc_error_set(err, -EINVAL,
					      "'%s' is for %s, but the algorithm is %s",
					      auth_keys[key].name, auth_algorithm_name(owner),
					      auth_algorithm_name(algorithm));
		}
	}
	if (!lines[AUTH_KEY_K])
		return uicc_error_set(err, -EINVAL, "[auth] needs the key 'k'");
	if (algorithm != AUTH_XOR && !lines[op] == !lines[op + 1])
		return uicc_error_set(err, -EINVAL, "%s needs exactly one of '%s' and '%s'",
				      auth_algorithm_name(algorithm), auth_keys[op].name,
				      auth_keys[op + 1].name);
	return 0;
}

static int finish_auth(struct profile *profile, const unsigned int *lines, unsigned int *line,
		       struct uicc_error *err)
{
	struct auth_params *auth = &profile->auth;
	struct auth_params usual;
	int ret;

	for (size_t key = 0; key < AUTH_KEY_COUNT && !*line; key++)
		*line = lines[key];
	if (!*line)
		return 0;
	if (!lines[AUTH_KEY_ALGORITHM])
		return uicc_error_set(err, -EINVAL,
				      "[auth] needs 'algorithm': milenage, tuak or xor");
	ret = check_keys_fit(auth->algorithm, lines, line, err);
	if (ret)
		return ret;

	/* The keys come in any order, so these defaults had to wait for the algorithm. */
	auth_init(&usual, auth->algorithm);
	if (!lines[AUTH_KEY_RES_BITS])
		auth->res_len = usual.res_len;
	if (!lines[AUTH_KEY_ITERATIONS])
		auth->iterations = usual.iterations;
	profile->has_auth = true;
	return auth_check(auth, err);
}

const struct profile_section profile_auth_section = {
	.name = "auth",
	.keys = auth_keys,
	.finish = finish_auth,
};

const uint8_t *profile_suci_key(const struct profile *profile, uint8_t id)
{
	for (size_t i = 0; i < profile->nr_suci_keys; i++)
		if (profile->suci_keys[i].id == id)
			return profile->suci_keys[i].key;
	return NULL;
}

static int set_suci_key(struct profile *profile, unsigned int index, const char *value,
			struct uicc_error *err)
{
	struct suci_key *key = &profile->suci_keys[profile->nr_suci_keys];

	if (profile_suci_key(profile, (uint8_t)index))
		return uicc_error_set(err, -EINVAL, "key %u is given twice; keep one", index);
	if (profile->nr_suci_keys == PROFILE_MAX_SUCI_KEYS)
		return uicc_error_set(err, -EINVAL, "at most %d keys fit", PROFILE_MAX_SUCI_KEYS);
	profile->nr_suci_keys++;
	key->id = (uint8_t)index;
	return read_bytes(value, key->key, sizeof(key->key), err);
}

static const struct profile_key suci_keys[] = {
	{ .name = "private_key_", .set = set_suci_key, .numbered = true },
	{},
};

const struct profile_section profile_suci_section = {
	.name = "suci",
	.keys = suci_keys,
};
