// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "codec/fields.h"
#include "codec/hex.h"
#include "codec/tlv.h"
#include "codec/util.h"

#define DECIMAL "0123456789"
#define SPACERS " \t-"
#define IMSI_MIN_DIGITS 6
#define IMSI_TYPE 0x01
#define IMSI_ODD 0x08
#define PIN_MIN_DIGITS 4

#define CODE_USIM 0x02
#define CODE_USIM_WITHOUT_IMSI 0x0B

#define TAG_APPLICATION 0x61
#define TAG_AID 0x4F
#define TAG_LABEL 0x50

static bool is_decimal(const char *text)
{
	return !text[strspn(text, DECIMAL)];
}

int bcd_encode(const char *digits, uint8_t *out, size_t size)
{
	size_t count = strlen(digits);

	if (!is_decimal(digits))
		return -EINVAL;
	if (count > 2 * size)
		return -EMSGSIZE;

	memset(out, 0xFF, size);
	for (size_t i = 0; i < count; i += 2)
		out[i / 2] = (digits[i + 1] ? digits[i + 1] - '0' : 0x0F) << 4 | (digits[i] - '0');
	return (int)DIV_ROUND_UP(count, 2);
}

static unsigned int nibble_at(const uint8_t *data, size_t i)
{
	return data[i / 2] >> (i % 2 * 4) & 0x0F;
}

int bcd_decode(const uint8_t *data, size_t len, char *out, size_t size)
{
	size_t count = 2 * len;

	while (count && nibble_at(data, count - 1) == 0x0F)
		count--;
	if (count >= size)
		return -EMSGSIZE;

	for (size_t i = 0; i < count; i++)
		out[i] = "0123456789ABCDEF"[nibble_at(data, i)];
	out[count] = '\0';
	return is_decimal(out) ? (int)count : -EBADMSG;
}

char *iccid_decode(const uint8_t data[ICCID_LEN], char out[ICCID_TEXT_SIZE])
{
	bcd_decode(data, ICCID_LEN, out, ICCID_TEXT_SIZE);
	return out;
}

int iccid_encode(const char *text, uint8_t out[ICCID_LEN], struct uicc_error *err)
{
	char digits[ICCID_TEXT_SIZE] = { 0 };
	size_t count = 0;

	memset(digits, 'F', sizeof(digits) - 1);
	for (; *text && count < 2 * ICCID_LEN; text++) {
		if (!isxdigit((uint8_t)*text) && !strchr(SPACERS, *text))
			break;
		if (!strchr(SPACERS, *text))
			digits[count++ ^ 1] = *text;
	}
	if (!count || text[strspn(text, SPACERS)])
		return uicc_error_set(err, -EINVAL, "an ICCID is a number of up to 20 digits");
	hex_parse(digits, out, ICCID_LEN, NULL);
	return 0;
}

int imsi_decode(const uint8_t *data, size_t len, char out[IMSI_TEXT_SIZE], struct uicc_error *err)
{
	char digits[IMSI_TEXT_SIZE + 1];

	if (!len || !data[0] || data[0] >= MIN(len, IMSI_LEN))
		return uicc_error_set(err, -EBADMSG, "the IMSI is absent or has a wrong length");
	if ((data[1] & 0x07) != IMSI_TYPE)
		return uicc_error_set(err, -EBADMSG, "the identity type is %u, not 1 (IMSI)",
				      data[1] & 0x07);

	if (bcd_decode(data + 1, data[0], digits, sizeof(digits)) <= IMSI_MIN_DIGITS)
		return uicc_error_set(err, -EBADMSG, "the IMSI is not 6 to 15 decimal digits");
	memcpy(out, digits + 1, strlen(digits + 1) + 1);
	return 0;
}

int imsi_encode(const char *digits, uint8_t out[IMSI_LEN], struct uicc_error *err)
{
	size_t count = strlen(digits);
	char nibbles[IMSI_TEXT_SIZE + 1];

	if (count < IMSI_MIN_DIGITS || count >= IMSI_TEXT_SIZE || !is_decimal(digits))
		return uicc_error_set(err, -EINVAL, "an IMSI has 6 to 15 decimal digits");

	nibbles[0] = DECIMAL[IMSI_TYPE | (count % 2 ? IMSI_ODD : 0)];
	memcpy(nibbles + 1, digits, count + 1);
	out[0] = bcd_encode(nibbles, out + 1, IMSI_LEN - 1);
	return 0;
}

int pin_encode(const char *digits, uint8_t out[PIN_LEN], struct uicc_error *err)
{
	size_t count = strlen(digits);

	if (count < PIN_MIN_DIGITS || count > PIN_LEN || !is_decimal(digits))
		return uicc_error_set(err, -EINVAL, "a PIN has 4 to 8 decimal digits");

	for (size_t i = 0; i < PIN_LEN; i++)
		out[i] = i < count ? digits[i] : 0xFF;
	return 0;
}

/*
 * Letters and digits, and not three bytes that someone wrote in hex. Punctuation may be a
 * comment, a quote, a mask or a spreadsheet's "1.23E+07", and a wrong key costs a try.
 */
static bool is_plain_key(const char *text)
{
	uint8_t bytes[PIN_LEN];
	int len = hex_parse(text, bytes, sizeof(bytes), NULL);

	for (const char *p = text; *p; p++)
		if (!isalnum((uint8_t)*p))
			return false;
	return strlen(text) == PIN_LEN && (len < 0 || len == PIN_LEN / 2);
}

int adm_encode(const char *text, uint8_t out[PIN_LEN], struct uicc_error *err)
{
	if (is_plain_key(text))
		memcpy(out, text, PIN_LEN);
	else if (hex_parse(text, out, PIN_LEN, NULL) != PIN_LEN)
		return uicc_error_set(err, -EINVAL, "%s; %s",
				      "an ADM key is 8 letters and digits, or 16 hex digits",
				      "write any other in hex, with its padding");
	return 0;
}

static int copy_value(const struct tlv *tlv, uint8_t *out, size_t min, size_t max, size_t *len,
		      struct uicc_error *err)
{
	if (tlv->len < min || tlv->len > max)
		return uicc_error_set(err, -EBADMSG,
				      "offset %zu: tag %02X has %zu bytes, not %zu to %zu",
				      tlv->offset, tlv->tag, tlv->len, min, max);
	memcpy(out, tlv->value, tlv->len);
	*len = tlv->len;
	return 0;
}

int dir_record_parse(const uint8_t *data, size_t len, struct dir_record *record,
		     struct uicc_error *err)
{
	struct tlv_reader reader = tlv_read(data, len);
	struct tlv application, tlv;
	int ret = tlv_next(&reader, &application, err);

	memset(record, 0, sizeof(*record));
	if (ret <= 0)
		return ret ? ret : uicc_error_set(err, -ENOENT, "the record is unused");
	if (application.tag != TAG_APPLICATION)
		return uicc_error_set(err, -EBADMSG, "the record starts with tag %02X, not 61",
				      application.tag);

	if (tlv_find(tlv_enter(&application), TAG_AID, &tlv, err) ||
	    copy_value(&tlv, record->aid, 1, DIR_MAX_AID, &record->aid_len, err))
		return -EBADMSG;

	ret = tlv_find(tlv_enter(&application), TAG_LABEL, &tlv, err);
	if (ret)
		return ret == -ENOENT ? 0 : ret;
	record->has_label = true;
	return copy_value(&tlv, record->label, 0, DIR_MAX_LABEL, &record->label_len, err);
}

int dir_record_build(const struct dir_record *record, uint8_t *out, size_t size)
{
	struct tlv_writer writer = { .data = out, .size = size };
	size_t mark;

	memset(out, 0xFF, size);
	mark = tlv_open(&writer, TAG_APPLICATION);
	tlv_put(&writer, TAG_AID, record->aid, record->aid_len);
	if (record->has_label)
		tlv_put(&writer, TAG_LABEL, record->label, record->label_len);
	tlv_close(&writer, mark);
	return tlv_finish(&writer);
}

bool aid_is_usim(const uint8_t *aid, size_t len)
{
	static const uint8_t prefix[] = { 0xA0, 0x00, 0x00, 0x00, 0x87, 0x10 };

	return len > sizeof(prefix) && !memcmp(aid, prefix, sizeof(prefix)) &&
	       (aid[sizeof(prefix)] == CODE_USIM || aid[sizeof(prefix)] == CODE_USIM_WITHOUT_IMSI);
}
