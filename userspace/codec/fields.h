/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Digits, PINs and the records that name a card and its applications. */
#ifndef UICC_CODEC_FIELDS_H
#define UICC_CODEC_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

#define ICCID_LEN 10
#define ICCID_TEXT_SIZE (2 * ICCID_LEN + 1)
#define IMSI_LEN 9
#define IMSI_TEXT_SIZE 16
#define PIN_LEN 8

/*
 * Pack decimal @digits, low nibble first, padding all @size bytes with F.
 * Returns the number of bytes that hold digits, -EINVAL or -EMSGSIZE.
 */
int bcd_encode(const char *digits, uint8_t *out, size_t size);

/*
 * Unpack @len bytes without the closing F nibbles. Returns the number of digits,
 * -EMSGSIZE, or -EBADMSG if one is not decimal; @out then shows it as a letter.
 */
int bcd_decode(const uint8_t *data, size_t len, char *out, size_t size);

/* EF_ICCID as text. Letters, which some issuers use, are kept. Returns @out. */
char *iccid_decode(const uint8_t data[ICCID_LEN], char out[ICCID_TEXT_SIZE]);

/* The reverse; blanks and '-' in @text are ignored. Returns 0 or -EINVAL. */
int iccid_encode(const char *text, uint8_t out[ICCID_LEN], struct uicc_error *err);

/* EF_IMSI (TS 31.102 clause 4.2.2). Return 0, or -EBADMSG and -EINVAL. */
int imsi_decode(const uint8_t *data, size_t len, char out[IMSI_TEXT_SIZE], struct uicc_error *err);
int imsi_encode(const char *digits, uint8_t out[IMSI_LEN], struct uicc_error *err);

/* Code 4 to 8 digits, padded with FF. Returns 0 or -EINVAL; @err never quotes them. */
int pin_encode(const char *digits, uint8_t out[PIN_LEN], struct uicc_error *err);

/*
 * Code an administrative key given as 8 letters and digits, or as 8 bytes in hex.
 * Anything else could be read in several ways. Returns 0 or -EINVAL, as above.
 */
int adm_encode(const char *text, uint8_t out[PIN_LEN], struct uicc_error *err);

#define DIR_MAX_AID 16
#define DIR_MAX_LABEL 127

/**
 * struct dir_record - an application in EF_DIR (TS 102 221 clause 13.1)
 * @aid: its identifier
 * @aid_len: 1 to 16
 * @has_label: tag 50 is present
 * @label: its value, untrusted and in the card's alphabet
 * @label_len: bytes in @label
 */
struct dir_record {
	uint8_t aid[DIR_MAX_AID];
	size_t aid_len;
	bool has_label;
	uint8_t label[DIR_MAX_LABEL];
	size_t label_len;
};

/* Decode a record. Returns 0, -ENOENT if it is unused, or -EBADMSG. */
int dir_record_parse(const uint8_t *data, size_t len, struct dir_record *record,
		     struct uicc_error *err);

/* Code a record, padding all @size bytes with FF. Returns the bytes used or -EMSGSIZE. */
int dir_record_build(const struct dir_record *record, uint8_t *out, size_t size);

/* Whether @aid starts with the 3GPP RID and a USIM's application code, 1002 or 100B. */
bool aid_is_usim(const uint8_t *aid, size_t len);

#endif
