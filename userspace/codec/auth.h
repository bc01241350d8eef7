/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Authentication and key agreement: 3GPP TS 33.102 clause 6.3 and its algorithms. */
#ifndef UICC_CODEC_AUTH_H
#define UICC_CODEC_AUTH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

#define AUTH_RAND_LEN 16
#define AUTH_SQN_LEN 6
#define AUTH_AMF_LEN 2
#define AUTH_SRES_LEN 4
#define AUTH_KC_LEN 8
/* The longest K, OP, MAC, RES, CK or IK. */
#define AUTH_MAX_LEN 32
#define AUTH_MAX_AUTN (AUTH_SQN_LEN + AUTH_AMF_LEN + AUTH_MAX_LEN)
#define AUTH_MAX_AUTS (AUTH_SQN_LEN + AUTH_MAX_LEN)
#define AUTH_MAX_SQN 0xFFFFFFFFFFFFULL

enum auth_algorithm {
	AUTH_MILENAGE, /* TS 35.206 */
	AUTH_TUAK, /* TS 35.231 */
	AUTH_XOR, /* TS 34.108 clause 8.1.2 */
};

/**
 * struct auth_params - a subscriber's algorithm and keys; start with auth_init()
 * @algorithm: which one
 * @k: the subscriber key
 * @k_len: 16, or for TUAK also 32
 * @op: OP or OPc (16 bytes), TOP or TOPc (32); XOR has none
 * @op_len: bytes in @op
 * @op_is_derived: @op is OPc or TOPc
 * @mac_len: 8; for TUAK also 16 or 32
 * @res_len: MILENAGE 4 to 8, TUAK 4, 8, 16 or 32, XOR 4 to 16
 * @ck_len: 16; for TUAK also 32
 * @ik_len: likewise
 * @c: MILENAGE's c1 to c5
 * @r: MILENAGE's r1 to r5, in bits
 * @iterations: how often TUAK applies Keccak, 1 to 255
 */
struct auth_params {
	enum auth_algorithm algorithm;
	uint8_t k[AUTH_MAX_LEN];
	size_t k_len;
	uint8_t op[AUTH_MAX_LEN];
	size_t op_len;
	bool op_is_derived;
	size_t mac_len;
	size_t res_len;
	size_t ck_len;
	size_t ik_len;
	uint8_t c[5][16];
	uint8_t r[5];
	unsigned int iterations;
};

/* What f2, f3, f4, f5 and f5* make of one RAND. The lengths are those of the parameters. */
struct auth_keys {
	uint8_t res[AUTH_MAX_LEN];
	size_t res_len;
	uint8_t ck[AUTH_MAX_LEN];
	size_t ck_len;
	uint8_t ik[AUTH_MAX_LEN];
	size_t ik_len;
	uint8_t ak[AUTH_SQN_LEN];
	uint8_t ak_resync[AUTH_SQN_LEN];
};

/* The usual lengths and constants of @algorithm, with no keys yet. */
void auth_init(struct auth_params *params, enum auth_algorithm algorithm);

/* "milenage", "tuak" or "xor"; and the reverse, in any case, or -EINVAL. */
const char *auth_algorithm_name(enum auth_algorithm algorithm);
int auth_algorithm_from_name(const char *name);

/* Whether the algorithm allows these lengths and constants. Returns 0 or -EINVAL. */
int auth_check(const struct auth_params *params, struct uicc_error *err);

/* Every int below is -EINVAL if auth_check() fails, or -EIO if libcrypto does. */

/* OPc or TOPc, of &auth_params.op_len bytes. Returns 0. */
int auth_opc(const struct auth_params *params, uint8_t opc[AUTH_MAX_LEN]);

/*
 * MAC-S (f1*), of &auth_params.mac_len bytes. Returns 0. The published test data
 * need it: their AMF is not the zero of an AUTS.
 */
int auth_f1_star(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN], uint64_t sqn,
		 uint16_t amf, uint8_t *mac);

/* f2 to f5 and f5*. Returns 0. */
int auth_f2345(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
	       struct auth_keys *keys);

/* The network's AUTN. Returns its length. */
int auth_autn_build(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		    uint64_t sqn, uint16_t amf, uint8_t autn[AUTH_MAX_AUTN]);

/* The card's check of it. Returns 0, -EMSGSIZE, or -EBADMSG for a wrong MAC. */
int auth_autn_verify(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		     const uint8_t *autn, size_t len, uint64_t *sqn, uint16_t *amf);

/* The card's AUTS. Returns its length. */
int auth_auts_build(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		    uint64_t sqn_ms, uint8_t auts[AUTH_MAX_AUTS]);

/* The network's check of it. Returns 0, -EMSGSIZE, or -EBADMSG for a wrong MAC. */
int auth_auts_verify(const struct auth_params *params, const uint8_t rand[AUTH_RAND_LEN],
		     const uint8_t *auts, size_t len, uint64_t *sqn_ms);

/* The conversions to GSM of TS 33.102 clause 6.8.1.2; longer values fold likewise. */
void auth_c2(const struct auth_keys *keys, uint8_t sres[AUTH_SRES_LEN]);
void auth_c3(const struct auth_keys *keys, uint8_t kc[AUTH_KC_LEN]);

#endif
