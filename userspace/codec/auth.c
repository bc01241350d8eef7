// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <openssl/crypto.h>
#include <string.h>
#include <strings.h>

#include "codec/auth-algorithm.h"
#include "codec/util.h"

#define AMF_OF_AUTS 0x0000

static const struct auth_ops *const algorithms[] = {
	[AUTH_MILENAGE] = &auth_milenage_ops,
	[AUTH_TUAK] = &auth_tuak_ops,
	[AUTH_XOR] = &auth_xor_ops,
};

void auth_init(struct auth_params *params, enum auth_algorithm algorithm)
{
	*params = (struct auth_params){
		.algorithm = algorithm,
		.mac_len = 8,
		.res_len = algorithm == AUTH_XOR ? 16 : 8,
		.ck_len = 16,
		.ik_len = 16,
		.c = { [1][15] = 1, [2][15] = 2, [3][15] = 4, [4][15] = 8 },
		.r = { 64, 0, 32, 64, 96 },
		.iterations = 1,
	};
}

const char *auth_algorithm_name(enum auth_algorithm algorithm)
{
	return algorithms[algorithm]->name;
}

int auth_algorithm_from_name(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(algorithms); i++)
		if (!strcasecmp(name, algorithms[i]->name))
			return (int)i;
	return -EINVAL;
}

int auth_check(const struct auth_params *params, struct uicc_error *err)
{
	if (params->algorithm >= ARRAY_SIZE(algorithms))
		return uicc_error_set(err, -EINVAL, "unknown algorithm");
	return algorithms[params->algorithm]->check(params, err);
}

int auth_opc(const struct auth_params *params, uint8_t opc[AUTH_MAX_LEN])
{
	if (auth_check(params, NULL))
		return -EINVAL;
	if (!params->op_is_derived && algorithms[params->algorithm]->opc)
		return algorithms[params->algorithm]->opc(params, opc);
	memcpy(opc, params->op, AUTH_MAX_LEN);
	return 0;
}

static void put_sqn(uint64_t sqn, uint8_t *out)
{
	for (int i = AUTH_SQN_LEN - 1; i >= 0; i--, sqn >>= 8)
		out[i] = (uint8_t)sqn;
}

static uint64_t get_sqn(const uint8_t *data)
{
	uint64_t sqn = 0;

	for (int i = 0; i < AUTH_SQN_LEN; i++)
		sqn = sqn << 8 | data[i];
	return sqn;
}

static int compute_mac(const struct auth_params *params, const uint8_t *rand, uint64_t sqn,
		       uint16_t amf, bool star, uint8_t *mac)
{
	struct auth_params derived = *params;
	uint8_t sqn_amf[AUTH_SQN_AMF_LEN];
	int ret = auth_opc(params, derived.op);

	put_sqn(sqn, sqn_amf);
	put_be16(amf, sqn_amf + AUTH_SQN_LEN);
	if (!ret)
		ret = algorithms[params->algorithm]->f1(&derived, rand, sqn_amf, star, mac);
	explicit_bzero(&derived, sizeof(derived));
	return ret;
}

int auth_f1_star(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN], uint64_t sqn,
		 uint16_t amf, uint8_t *mac)
{
	return compute_mac(params, rand, sqn, amf, true, mac);
}

int auth_f2345(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
	       struct auth_keys *keys)
{
	struct auth_params derived = *params;
	int ret = auth_opc(params, derived.op);

	memset(keys, 0, sizeof(*keys));
	if (!ret) {
		keys->res_len = params->res_len;
		keys->ck_len = params->ck_len;
		keys->ik_len = params->ik_len;
		ret = algorithms[params->algorithm]->f2345(&derived, rand, keys);
	}
	explicit_bzero(&derived, sizeof(derived));
	return ret;
}

static int anonymity_key(const struct auth_params *params, const uint8_t *rand, bool resync,
			 uint64_t *ak)
{
	struct auth_keys keys;
	int ret = auth_f2345(params, rand, &keys);

	*ak = get_sqn(resync ? keys.ak_resync : keys.ak);
	explicit_bzero(&keys, sizeof(keys));
	return ret;
}

/* An AUTS is an AUTN with the starred functions and without the AMF. */
static size_t mac_offset(bool resync)
{
	return resync ? AUTH_SQN_LEN : AUTH_SQN_AMF_LEN;
}

static int build_token(const struct auth_params *params, const uint8_t *rand, uint64_t sqn,
		       uint16_t amf, bool resync, uint8_t *token)
{
	uint64_t ak;
	int ret = anonymity_key(params, rand, resync, &ak);

	if (ret)
		return ret;
	put_sqn(sqn ^ ak, token);
	if (!resync)
		put_be16(amf, token + AUTH_SQN_LEN);
	ret = compute_mac(params, rand, sqn, amf, resync, token + mac_offset(resync));
	return ret ? ret : (int)(mac_offset(resync) + params->mac_len);
}

static int verify_token(const struct auth_params *params, const uint8_t *rand, const uint8_t *token,
			size_t len, bool resync, uint64_t *sqn)
{
	uint8_t mac[AUTH_MAX_LEN];
	uint64_t ak;
	int ret = anonymity_key(params, rand, resync, &ak);

	if (ret)
		return ret;
	if (len != mac_offset(resync) + params->mac_len)
		return -EMSGSIZE;

	*sqn = get_sqn(token) ^ ak;
	ret = compute_mac(params, rand, *sqn, resync ? AMF_OF_AUTS : get_be16(token + AUTH_SQN_LEN),
			  resync, mac);
	if (ret)
		return ret;
	return CRYPTO_memcmp(mac, token + mac_offset(resync), params->mac_len) ? -EBADMSG : 0;
}

int auth_autn_build(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		    uint64_t sqn, uint16_t amf, uint8_t autn[AUTH_MAX_AUTN])
{
	return build_token(params, rand, sqn, amf, false, autn);
}

int auth_autn_verify(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		     const uint8_t *autn, size_t len, uint64_t *sqn, uint16_t *amf)
{
	if (len >= AUTH_SQN_AMF_LEN)
		*amf = get_be16(autn + AUTH_SQN_LEN);
	return verify_token(params, rand, autn, len, false, sqn);
}

int auth_auts_build(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		    uint64_t sqn_ms, uint8_t auts[AUTH_MAX_AUTS])
{
	return build_token(params, rand, sqn_ms, AMF_OF_AUTS, true, auts);
}

int auth_auts_verify(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		     const uint8_t *auts, size_t len, uint64_t *sqn_ms)
{
	return verify_token(params, rand, auts, len, true, sqn_ms);
}

static void fold(const uint8_t *data, size_t len, uint8_t *out, size_t out_len)
{
	for (size_t i = 0; i < len; i++)
		out[i % out_len] ^= data[i];
}

void auth_c2(const struct auth_keys *keys, uint8_t sres[AUTH_SRES_LEN])
{
	memset(sres, 0, AUTH_SRES_LEN);
	fold(keys->res, keys->res_len, sres, AUTH_SRES_LEN);
}

void auth_c3(const struct auth_keys *keys, uint8_t kc[AUTH_KC_LEN])
{
	memset(kc, 0, AUTH_KC_LEN);
	fold(keys->ck, keys->ck_len, kc, AUTH_KC_LEN);
	fold(keys->ik, keys->ik_len, kc, AUTH_KC_LEN);
}
