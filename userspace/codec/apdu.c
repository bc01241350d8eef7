// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "codec/apdu.h"
#include "codec/hex.h"
#include "codec/util.h"

#define DATA_OFFSET (APDU_HEADER_LEN + 1)
#define FIRST_EXTENDED_CHANNEL 4
#define AUTHENTICATE_SUCCESS 0xDB
#define AUTHENTICATE_SYNC_FAILURE 0xDC

static const char *const names[256] = {
	[INS_DEACTIVATE_FILE] = "DEACTIVATE FILE",
	[INS_TERMINAL_PROFILE] = "TERMINAL PROFILE",
	[INS_FETCH] = "FETCH",
	[INS_TERMINAL_RESPONSE] = "TERMINAL RESPONSE",
	[INS_VERIFY_PIN] = "VERIFY PIN",
	[INS_CHANGE_PIN] = "CHANGE PIN",
	[INS_DISABLE_PIN] = "DISABLE PIN",
	[INS_ENABLE_PIN] = "ENABLE PIN",
	[INS_UNBLOCK_PIN] = "UNBLOCK PIN",
	[INS_INCREASE] = "INCREASE",
	[INS_ACTIVATE_FILE] = "ACTIVATE FILE",
	[INS_MANAGE_CHANNEL] = "MANAGE CHANNEL",
	[INS_MANAGE_SECURE_CHANNEL] = "MANAGE SECURE CHANNEL",
	[INS_TRANSACT_DATA] = "TRANSACT DATA",
	[INS_SUSPEND_UICC] = "SUSPEND UICC",
	[INS_GET_IDENTITY] = "GET IDENTITY",
	[INS_GET_CHALLENGE] = "GET CHALLENGE",
	[INS_AUTHENTICATE] = "AUTHENTICATE",
	[INS_AUTHENTICATE_ODD] = "AUTHENTICATE",
	[INS_SEARCH_RECORD] = "SEARCH RECORD",
	[INS_SELECT] = "SELECT",
	[INS_TERMINAL_CAPABILITY] = "TERMINAL CAPABILITY",
	[INS_READ_BINARY] = "READ BINARY",
	[INS_READ_RECORD] = "READ RECORD",
	[INS_GET_RESPONSE] = "GET RESPONSE",
	[INS_ENVELOPE] = "ENVELOPE",
	[INS_RETRIEVE_DATA] = "RETRIEVE DATA",
	[INS_UPDATE_BINARY] = "UPDATE BINARY",
	[INS_SET_DATA] = "SET DATA",
	[INS_UPDATE_RECORD] = "UPDATE RECORD",
	[INS_STATUS] = "STATUS",
};

int apdu_parse(const uint8_t *data, size_t len, struct apdu *apdu, struct uicc_error *err)
{
	if (len < APDU_HEADER_LEN)
		return uicc_error_set(err, -EBADMSG,
				      "a command takes at least 4 bytes (CLA INS P1 P2), not %zu",
				      len);

	*apdu = (struct apdu){ .cla = data[0], .ins = data[1], .p1 = data[2], .p2 = data[3] };
	if (len > DATA_OFFSET) {
		size_t lc = data[APDU_HEADER_LEN], rest = len - DATA_OFFSET;

		if (!lc)
			return uicc_error_set(err, -EBADMSG,
					      "Lc is 00, and a UICC takes no extended lengths");
		if (rest != lc && rest != lc + 1)
			return uicc_error_set(err, -EBADMSG,
					      "Lc announces %zu data bytes, but %zu follow it", lc,
					      rest);
		apdu->data = data + DATA_OFFSET;
		apdu->lc = lc;
		if (rest == lc)
			return 0;
	}
	if (len > APDU_HEADER_LEN)
		apdu->le = data[len - 1] ? data[len - 1] : APDU_MAX_LE;
	return 0;
}

int apdu_build(const struct apdu *apdu, uint8_t out[APDU_MAX_LEN])
{
	size_t len = APDU_HEADER_LEN;

	if (apdu->lc > APDU_MAX_LC || apdu->le > APDU_MAX_LE)
		return -EMSGSIZE;

	if (apdu->lc) {
		memmove(out + DATA_OFFSET, apdu->data, apdu->lc);
		out[len] = apdu->lc;
		len += 1 + apdu->lc;
	}
	if (apdu->le)
		out[len++] = (uint8_t)apdu->le;
	out[0] = apdu->cla;
	out[1] = apdu->ins;
	out[2] = apdu->p1;
	out[3] = apdu->p2;
	return (int)len;
}

int apdu_case(const struct apdu *apdu)
{
	return 1 + (apdu->lc ? 2 : 0) + (apdu->le ? 1 : 0);
}

unsigned int apdu_channel(uint8_t cla)
{
	return cla & 0x40 ? FIRST_EXTENDED_CHANNEL + (cla & 0x0F) : cla & 0x03;
}

uint8_t apdu_cla_on_channel(uint8_t cla, unsigned int channel)
{
	if (channel < FIRST_EXTENDED_CHANNEL)
		return (cla & 0xBC) | channel;
	return (cla & 0x80) | 0x40 | ((channel - FIRST_EXTENDED_CHANNEL) & 0x0F);
}

const char *apdu_name(uint8_t ins)
{
	return names[ins] ? names[ins] : "unknown command";
}

bool apdu_is_known(uint8_t ins)
{
	return names[ins];
}

bool apdu_p3_is_le(uint8_t ins, uint8_t p1, uint8_t p2)
{
	switch (ins) {
	case INS_FETCH:
	case INS_GET_CHALLENGE:
	case INS_GET_IDENTITY:
	case INS_GET_RESPONSE:
	case INS_READ_BINARY:
	case INS_READ_RECORD:
	case INS_STATUS:
		return true;
	case INS_MANAGE_CHANNEL:
		return !p1 && !p2;
	case INS_RETRIEVE_DATA:
		return !(p2 & 0x80);
	case INS_AUTHENTICATE_ODD:
		return p1 & 0x20;
	case INS_MANAGE_SECURE_CHANNEL:
		return p2 & 0x20;
	case INS_TRANSACT_DATA:
		return !(p1 & 0x04);
	default:
		return false;
	}
}

bool apdu_command_is_secret(uint8_t ins)
{
	/* The odd twins of ISO/IEC 7816-4 carry the same secrets in BER-TLV. */
	switch (ins & 0xFE) {
	case INS_VERIFY_PIN:
	case INS_CHANGE_PIN:
	case INS_DISABLE_PIN:
	case INS_ENABLE_PIN:
	case INS_UNBLOCK_PIN:
		return true;
	default:
		return false;
	}
}

bool apdu_response_is_secret(uint8_t ins)
{
	return ins == INS_AUTHENTICATE || ins == INS_AUTHENTICATE_ODD;
}

struct uicc_range apdu_command_secret(const uint8_t *command, size_t len)
{
	if (len <= DATA_OFFSET || !apdu_command_is_secret(command[1]))
		return (struct uicc_range){ 0 };
	return (struct uicc_range){ DATA_OFFSET, len - DATA_OFFSET };
}

static bool is_auts(const uint8_t *data, size_t len)
{
	return (len == 16 || len == 24 || len == 40) && data[0] == AUTHENTICATE_SYNC_FAILURE &&
	       data[1] == len - 2;
}

struct uicc_range apdu_response_secret(uint8_t ins, const uint8_t *data, size_t len)
{
	if (!len || !apdu_response_is_secret(ins) || is_auts(data, len))
		return (struct uicc_range){ 0 };
	if (data[0] == AUTHENTICATE_SUCCESS)
		return (struct uicc_range){ 1, len - 1 };
	return (struct uicc_range){ 0, len };
}

char *apdu_format_masked(const uint8_t *data, size_t len, struct uicc_range secret, char *out,
			 size_t size)
{
	size_t end = strcspn(hex_format(data, len, out, size), ".");

	for (size_t i = secret.offset; i - secret.offset < secret.len && 3 * i < end; i++)
		memset(out + 3 * i, '*', 2);
	return out;
}
