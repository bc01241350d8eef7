/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The protection schemes of a SUCI: 3GPP TS 33.501 annex C. */
#ifndef UICC_CODEC_ECIES_H
#define UICC_CODEC_ECIES_H

#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

#define ECIES_PRIVATE_LEN 32
#define ECIES_MAX_PUBLIC 65
#define ECIES_TAG_LEN 8

enum ecies_scheme {
	ECIES_NULL,
	ECIES_PROFILE_A,
	ECIES_PROFILE_B,
};

/* Bytes of the ephemeral key that starts the output: 32, 33, or 0 for other schemes. */
size_t ecies_public_len(unsigned int scheme);

/* The public key of @private_key, compressed for profile B. Returns its length or -EINVAL. */
int ecies_public_key(unsigned int scheme, const uint8_t private_key[ECIES_PRIVATE_LEN],
		     uint8_t out[ECIES_MAX_PUBLIC]);

/**
 * struct ecies_recipient - for whom to conceal
 * @scheme: an &enum ecies_scheme
 * @public_key: the home network's, compressed or not; unused by the null scheme
 * @public_len: its length
 * @ephemeral_key: ECIES_PRIVATE_LEN bytes for a repeatable result; NULL for a fresh key
 */
struct ecies_recipient {
	unsigned int scheme;
	const uint8_t *public_key;
	size_t public_len;
	const uint8_t *ephemeral_key;
};

/* Make the scheme output. Returns its length, -EINVAL, -EMSGSIZE, -ENOTSUP or -EIO. */
int ecies_conceal(const struct ecies_recipient *to, const uint8_t *input, size_t len, uint8_t *out,
		  size_t size, struct uicc_error *err);

/*
 * Recover the scheme input with the home network's @private_key. Returns its
 * length, -EBADMSG if @output is at fault, -EINVAL, -EMSGSIZE, -ENOTSUP or -EIO.
 */
int ecies_reveal(unsigned int scheme, const uint8_t *private_key, const uint8_t *output, size_t len,
		 uint8_t *out, size_t size, struct uicc_error *err);

#endif
