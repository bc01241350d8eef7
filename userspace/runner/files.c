// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/files.h"

static struct bytes fplmn_contents(unsigned int number, unsigned int count, size_t len)
{
	return hex("55 AA 0F 00 F0 FF 00 F0 FF 00 F0 FF");
}

static struct bytes loci_contents(unsigned int number, unsigned int count, size_t len)
{
	return hex("A1 A2 A3 A4 A5 A6 A7 A8 A9 00 00");
}

static struct bytes sms_contents(unsigned int number, unsigned int count, size_t len)
{
	static const char *const records[] = {
		"A0 A1 A2 B0 B1 B2 A0 A1 A2 A0 A1 A2 FF A0 A1 A2 A3 A4 A5 A6",
		"B0 B1 B2 A0 A1 A2 A0 A1 A2 B0 B1 B2 FF B0 B1 B2 B3 B4 B5 B6",
		"B0 B1 B2 A0 A1 A2 B0 B1 B2 A0 A1 A2 FF C0 C1 C2 C3 C4 C5 C6",
		"A0 A1 A2 B0 B1 B2 B0 B1 B2 B0 B1 B2 FF D0 D1 D2 D3 D4 D5 D6",
	};

	return hex("%s", number <= ARRAY_SIZE(records) ? records[number - 1] : "FF");
}

/* The first ten bytes of EF_SMS's records. */
static struct bytes fdn_contents(unsigned int number, unsigned int count, size_t len)
{
	return fitted(sms_contents(number, count, len), 10);
}

static struct bytes ccp2_contents(unsigned int number, unsigned int count, size_t len)
{
	struct bytes record = filled(0xFF, 15);
	unsigned int first;

	if (number <= 2)
		first = 0x10 * number;
	else if (number + 1 >= count)
		first = number == count ? 0xF0 : 0xE0;
	else
		return record;

	for (size_t i = 0; i < record.len; i++)
		record.data[i] = (uint8_t)(first + i);
	return record;
}

static struct bytes acm_contents(unsigned int number, unsigned int count, size_t len)
{
	return joined(filled(0x00, len - 1), filled((uint8_t)number, 1));
}

static struct bytes ici_contents(unsigned int number, unsigned int count, size_t len)
{
	return filled((uint8_t)number, len);
}

/* The last byte is the service category, however long the label before it is. */
static struct bytes ecc_contents(unsigned int number, unsigned int count, size_t len)
{
	return joined(fitted(hex("%s", number == 1 ? "21 F2 FF 54 45 53 54" : "FF"), len - 1),
		      hex("00"));
}

/* clang-format off */
const struct file MF[] = { { "MF", PATH_INIT(FID_MF) } };
const struct file EF_DIR[] = { { "EF_DIR", IN_MF(0x2F00), FCP_LINEAR_FIXED } };
const struct file EF_PL[] = { { "EF_PL", IN_MF(0x2F05), FCP_TRANSPARENT } };
const struct file EF_ARR_MF[] = { { "EF_ARR of the MF", IN_MF(0x2F06), FCP_LINEAR_FIXED } };
const struct file EF_ICCID[] = { { "EF_ICCID", IN_MF(0x2FE2), FCP_TRANSPARENT } };

const struct file DF_TELECOM[] = { { "DF_TELECOM", IN_MF(0x7F10), FCP_DF } };
const struct file EF_ARR_TELECOM[] = {
	{ "EF_ARR of DF_TELECOM", IN_TELECOM(0x6F06), FCP_LINEAR_FIXED }
};

const struct file ADF_USIM[] = { { "ADF_USIM", PATH_INIT(FID_ADF) } };
const struct file DF_PHONEBOOK[] = { { "DF_PHONEBOOK", IN_USIM(0x5F3A), FCP_DF } };
const struct file EF_PBR[] = { { "EF_PBR", IN_USIM(0x5F3A, 0x4F30), FCP_LINEAR_FIXED } };
const struct file EF_ADN[] = { { "EF_ADN", IN_USIM(0x5F3A, 0x4F3A), FCP_LINEAR_FIXED } };
const struct file EF_ARR[] = { { "EF_ARR", IN_USIM(0x6F06), FCP_LINEAR_FIXED } };
const struct file EF_KEYS[] = { { "EF_Keys", IN_USIM(0x6F08), FCP_TRANSPARENT } };
const struct file EF_HPPLMN[] = { { "EF_HPPLMN", IN_USIM(0x6F31), FCP_TRANSPARENT } };
const struct file EF_UST[] = { { "EF_UST", IN_USIM(0x6F38), FCP_TRANSPARENT } };
const struct file EF_PUCT[] = { { "EF_PUCT", IN_USIM(0x6F41), FCP_TRANSPARENT } };
const struct file EF_START_HFN[] = { { "EF_START-HFN", IN_USIM(0x6F5B), FCP_TRANSPARENT } };
const struct file EF_THRESHOLD[] = { { "EF_THRESHOLD", IN_USIM(0x6F5C), FCP_TRANSPARENT } };
const struct file EF_PSLOCI[] = { { "EF_PSLOCI", IN_USIM(0x6F73), FCP_TRANSPARENT } };
const struct file EF_ACC[] = { { "EF_ACC", IN_USIM(0x6F78), FCP_TRANSPARENT } };
const struct file EF_AD[] = { { "EF_AD", IN_USIM(0x6FAD), FCP_TRANSPARENT } };
const struct file EF_SMSS[] = { { "EF_SMSS", IN_USIM(0x6F43), FCP_TRANSPARENT } };

const struct file EF_FPLMN[] = {
	{ "EF_FPLMN", IN_USIM(0x6F7B), FCP_TRANSPARENT, 12, 0, fplmn_contents }
};

const struct file EF_LOCI[] = {
	{ "EF_LOCI", IN_USIM(0x6F7E), FCP_TRANSPARENT, 11, 0, loci_contents }
};

const struct file EF_ECC[] = {
	{ "EF_ECC", IN_USIM(0x6FB7), FCP_LINEAR_FIXED, 4, 1, ecc_contents }
};

/* EF_ACC, since a card whose SUPI is no IMSI has no EF_IMSI */
const struct file EF_IMSI[] = {
	{ "EF_IMSI", IN_USIM(0x6F07), FCP_TRANSPARENT, 0, 0, NULL,
	  STAND_INS(IN_USIM(0x6F78)), REPLACE_COUNT }
};

/* DF_TELECOM's EF_FDN; EF_BDN; EF_EXT2 */
const struct file EF_FDN[] = {
	{ "EF_FDN", IN_USIM(0x6F3B), FCP_LINEAR_FIXED, 10, 4, fdn_contents,
	  STAND_INS(IN_TELECOM(0x6F3B), IN_USIM(0x6F4D), IN_USIM(0x6F4B)), REPLACE_FDN }
};

/* EF_OCI; DF_TELECOM's EF_LND */
const struct file EF_ICI[] = {
	{ "EF_ICI", IN_USIM(0x6F80), FCP_CYCLIC, 1, 3, ici_contents,
	  STAND_INS(IN_USIM(0x6F81), IN_TELECOM(0x6F44)), REPLACE_ICI }
};

/* EF_EXT5; EF_SMSR; EF_SMSP; DF_TELECOM's EF_ADN */
const struct file EF_CCP2[] = {
	{ "EF_CCP2", IN_USIM(0x6F4F), FCP_LINEAR_FIXED, 1, 4, ccp2_contents,
	  STAND_INS(IN_USIM(0x6F4E), IN_USIM(0x6F47), IN_USIM(0x6F42), IN_TELECOM(0x6F3A)),
	  REPLACE_CCP2 }
};

/* EF_SMSR; EF_SMSP; DF_TELECOM's EF_SMS and EF_ADN */
const struct file EF_SMS[] = {
	{ "EF_SMS", IN_USIM(0x6F3C), FCP_LINEAR_FIXED, 20, 4, sms_contents,
	  STAND_INS(IN_USIM(0x6F47), IN_USIM(0x6F42), IN_TELECOM(0x6F3C), IN_TELECOM(0x6F3A)),
	  REPLACE_SMS }
};

/* EF_ICT; EF_OCT */
const struct file EF_ACM[] = {
	{ "EF_ACM", IN_USIM(0x6F39), FCP_CYCLIC, 3, 1, acm_contents,
	  STAND_INS(IN_USIM(0x6F82), IN_USIM(0x6F83)), REPLACE_ACM }
};

/* clang-format on */
