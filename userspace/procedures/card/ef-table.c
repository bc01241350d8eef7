// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The facts are those of TS 102 221 V15.0.0 and TS 31.102 V18.3.0.
 * Documentation/judging.md says how older releases are told apart.
 */
#include <string.h>

#include "procedures/card/ef-table.h"

/* clang-format off */
#define BINARY FCP_TRANSPARENT
#define LINEAR FCP_LINEAR_FIXED
#define CYCLIC FCP_CYCLIC
#define TLV FCP_BER_TLV

#define EXACTLY(len) { len, len, 1 }
#define FROM(len) { len, 0, 1 }
#define ANY_SIZE FROM(0)
#define TIMES(len, least) { (len) * (least), 0, len }
#define UP_TO(len, most) { len, (len) * (most), len }

#define RW(read, update) { COND_##read, COND_##update, COND_ADM }
#define COUNTER { COND_PIN, COND_PIN_OR_PIN2, COND_ADM, COND_PIN }
#define EMERGENCY { COND_ALW, COND_PIN, COND_PIN | COND_ISSUER_PIN }
/* A phonebook file as a GSM terminal sees it; TS 51.011 rules its life cycle. */
#define MAPPED { COND_PIN, COND_PIN }

#define ALWAYS { .always = true }
#define UST(...) { .any = { __VA_ARGS__ } }
#define BOTH(first, second) { .any = { first }, .also = (second) }
#define UNLESS(first, second) { .any = { first }, .unless = (second) }
#define OWN(service) { .own = (service) }

static const struct ef_spec in_mf[] = {
	{ "EF_DIR", 0x2F00, LINEAR, 0x1E, ANY_SIZE, RW(ALW, ADM), ALWAYS },
	{ "EF_ICCID", 0x2FE2, BINARY, SFI_OPTIONAL | 0x02, EXACTLY(10), RW(ALW, NEV), ALWAYS },
	{ "EF_PL", 0x2F05, BINARY, 0x05, TIMES(2, 1), RW(ALW, PIN), ALWAYS },
	{ "EF_ARR", 0x2F06, LINEAR, SFI_OPTIONAL | 0x06, ANY_SIZE, RW(ALW, ADM) },
	{ "EF_UMPC", 0x2F08, BINARY, 0x08, EXACTLY(5), RW(ALW, ADM), .since = 12, .until = 14 },
	{ "EF_UMPC", 0x2F08, BINARY, 0x08, EXACTLY(5), RW(ALW, ADM), ALWAYS, .since = 15 },
	{}
};

static const struct ef_spec in_cd[] = {
	{ "EF_LAUNCH_PAD", 0x6F01, BINARY, SFI_OPTIONAL, ANY_SIZE, RW(ALW, ADM), .since = 13 },
	{ "EF_ICON", 0, BINARY, SFI_OPTIONAL, ANY_SIZE, RW(ALW, ADM), .since = 13 },
	{}
};

static const struct ef_spec in_usim[] = {
	{ "EF_LI", 0x6F05, BINARY, 0x02, TIMES(2, 1), RW(ALW, PIN) },
	{ "EF_IMSI", 0x6F07, BINARY, 0x07, EXACTLY(9), RW(PIN, ADM), ALWAYS, .until = 15 },
	{ "EF_IMSI", 0x6F07, BINARY, 0x07, EXACTLY(9), RW(PIN, ADM),
	  { .always = true, .unless = 130 }, .since = 16 },
	{ "EF_Keys", 0x6F08, BINARY, 0x08, EXACTLY(33), RW(PIN, PIN), ALWAYS },
	{ "EF_KeysPS", 0x6F09, BINARY, 0x09, EXACTLY(33), RW(PIN, PIN), ALWAYS },
	{ "EF_PLMNwAcT", 0x6F60, BINARY, 0x0A, TIMES(5, 8), RW(PIN, PIN), UST(20) },
	{ "EF_HPPLMN", 0x6F31, BINARY, 0x12, EXACTLY(1), RW(PIN, ADM), ALWAYS },
	{ "EF_ACMmax", 0x6F37, BINARY, SFI_NONE, EXACTLY(3), RW(PIN, PIN_OR_PIN2), UST(13) },
	{ "EF_UST", 0x6F38, BINARY, 0x04, FROM(1), RW(PIN, ADM), ALWAYS },
	{ "EF_ACM", 0x6F39, CYCLIC, SFI_OPTIONAL, EXACTLY(3), COUNTER, UST(13) },
	{ "EF_GID1", 0x6F3E, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(17) },
	{ "EF_GID2", 0x6F3F, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(18) },
	{ "EF_SPN", 0x6F46, BINARY, SFI_NONE, EXACTLY(17), RW(ALW, ADM), UST(19) },
	{ "EF_PUCT", 0x6F41, BINARY, SFI_NONE, EXACTLY(5), RW(PIN, PIN_OR_PIN2), UST(13) },
	{ "EF_CBMI", 0x6F45, BINARY, SFI_NONE, TIMES(2, 1), RW(PIN, PIN), UST(15) },
	{ "EF_ACC", 0x6F78, BINARY, 0x06, EXACTLY(2), RW(PIN, ADM), ALWAYS },
	{ "EF_FPLMN", 0x6F7B, BINARY, 0x0D, TIMES(3, 4), RW(PIN, PIN), ALWAYS },
	{ "EF_LOCI", 0x6F7E, BINARY, 0x0B, EXACTLY(11), RW(PIN, PIN), ALWAYS },
	{ "EF_AD", 0x6FAD, BINARY, 0x03, FROM(4), RW(ALW, ADM), ALWAYS },
	{ "EF_CBMID", 0x6F48, BINARY, 0x0E, TIMES(2, 1), RW(PIN, ADM), UST(29) },
	{ "EF_ECC", 0x6FB7, LINEAR, 0x01, FROM(4), RW(ALW, ADM), ALWAYS },
	{ "EF_CBMIR", 0x6F50, BINARY, SFI_NONE, TIMES(4, 1), RW(PIN, PIN), UST(16) },
	{ "EF_PSLOCI", 0x6F73, BINARY, 0x0C, EXACTLY(14), RW(PIN, PIN), ALWAYS },
	{ "EF_FDN", 0x6F3B, LINEAR, SFI_NONE, FROM(14), RW(PIN, PIN2), UST(2, 89) },
	{ "EF_SMS", 0x6F3C, LINEAR, SFI_NONE, EXACTLY(176), RW(PIN, PIN), UST(10) },
	{ "EF_MSISDN", 0x6F40, LINEAR, SFI_NONE, FROM(14), RW(PIN, PIN_OR_ADM), UST(21) },
	{ "EF_SMSP", 0x6F42, LINEAR, SFI_NONE, FROM(28), RW(PIN, PIN), UST(12) },
	{ "EF_SMSS", 0x6F43, BINARY, SFI_NONE, FROM(2), RW(PIN, PIN), UST(10) },
	{ "EF_SDN", 0x6F49, LINEAR, SFI_NONE, FROM(14), RW(PIN, ADM), UST(4, 89) },
	{ "EF_EXT2", 0x6F4B, LINEAR, SFI_NONE, EXACTLY(13), RW(PIN, PIN2), UST(3) },
	{ "EF_EXT3", 0x6F4C, LINEAR, SFI_NONE, EXACTLY(13), RW(PIN, ADM), UST(5) },
	{ "EF_SMSR", 0x6F47, LINEAR, SFI_NONE, EXACTLY(30), RW(PIN, PIN), UST(11) },
	{ "EF_ICI", 0x6F80, CYCLIC, 0x14, FROM(28), RW(PIN, PIN), UST(9) },
	{ "EF_OCI", 0x6F81, CYCLIC, 0x15, FROM(27), RW(PIN, PIN), UST(8) },
	{ "EF_ICT", 0x6F82, CYCLIC, SFI_NONE, EXACTLY(3), COUNTER, UST(9) },
	{ "EF_OCT", 0x6F83, CYCLIC, SFI_NONE, EXACTLY(3), COUNTER, UST(8) },
	{ "EF_EXT5", 0x6F4E, LINEAR, SFI_NONE, EXACTLY(13), RW(PIN, PIN), UST(44) },
	{ "EF_CCP2", 0x6F4F, LINEAR, 0x16, FROM(15), RW(PIN, PIN), UST(14) },
	{ "EF_eMLPP", 0x6FB5, BINARY, SFI_NONE, EXACTLY(2), RW(PIN, ADM), UST(24) },
	{ "EF_AaeM", 0x6FB6, BINARY, SFI_NONE, EXACTLY(1), RW(PIN, PIN), UST(25) },
	{ "EF_Hiddenkey", 0x6FC3, BINARY, SFI_NONE, EXACTLY(4), RW(PIN, PIN) },
	{ "EF_BDN", 0x6F4D, LINEAR, SFI_NONE, FROM(15), RW(PIN, PIN2), UST(6) },
	{ "EF_EXT4", 0x6F55, LINEAR, SFI_NONE, EXACTLY(13), RW(PIN, PIN2), UST(7) },
	{ "EF_CMI", 0x6F58, LINEAR, SFI_NONE, FROM(1), RW(PIN, ADM), UST(6) },
	{ "EF_EST", 0x6F56, BINARY, 0x05, FROM(1), RW(PIN, PIN2), UST(2, 6, 35), .until = 10 },
	{ "EF_EST", 0x6F56, BINARY, 0x05, FROM(1), RW(PIN, PIN2), UST(2, 6, 34, 35), .since = 11 },
	{ "EF_ACL", 0x6F57, BINARY, SFI_NONE, FROM(2), RW(PIN, PIN2), UST(35) },
	{ "EF_DCK", 0x6F2C, BINARY, SFI_NONE, EXACTLY(16), RW(PIN, PIN), UST(36) },
	{ "EF_CNL", 0x6F32, BINARY, SFI_NONE, TIMES(6, 1), RW(PIN, ADM), UST(37) },
	{ "EF_START-HFN", 0x6F5B, BINARY, 0x0F, EXACTLY(6), RW(PIN, PIN), ALWAYS },
	{ "EF_THRESHOLD", 0x6F5C, BINARY, 0x10, EXACTLY(3), RW(PIN, ADM), ALWAYS },
	{ "EF_OPLMNwACT", 0x6F61, BINARY, 0x11, TIMES(5, 8), RW(PIN, ADM), UST(42) },
	{ "EF_HPLMNwAcT", 0x6F62, BINARY, 0x13, TIMES(5, 1), RW(PIN, ADM), UST(43) },
	{ "EF_ARR", 0x6F06, LINEAR, 0x17, FROM(1), RW(ALW, ADM), ALWAYS },
	{ "EF_NETPAR", 0x6FC4, BINARY, SFI_NONE, FROM(46), RW(PIN, PIN), ALWAYS },
	{ "EF_PNN", 0x6FC5, LINEAR, 0x19, FROM(3), RW(ALW, ADM), UST(45), .since = 4 },
	{ "EF_OPL", 0x6FC6, LINEAR, 0x1A, FROM(8), RW(ALW, ADM), UST(46), .since = 4 },
	{ "EF_MBDN", 0x6FC7, LINEAR, SFI_NONE, FROM(14), RW(PIN, PIN_OR_ADM), UST(47), .since = 4 },
	{ "EF_EXT6", 0x6FC8, LINEAR, SFI_NONE, EXACTLY(13), RW(PIN, PIN_OR_ADM), .since = 4 },
	{ "EF_MBI", 0x6FC9, LINEAR, SFI_NONE, FROM(4), RW(PIN, PIN_OR_ADM), UST(47), .since = 4 },
	{ "EF_MWIS", 0x6FCA, LINEAR, SFI_NONE, FROM(5), RW(PIN, PIN), UST(48), .since = 4 },
	{ "EF_CFIS", 0x6FCB, LINEAR, SFI_NONE, EXACTLY(16), RW(PIN, PIN), UST(49), .since = 4 },
	{ "EF_EXT7", 0x6FCC, LINEAR, SFI_NONE, EXACTLY(13), RW(PIN, PIN), .since = 4 },
	{ "EF_SPDI", 0x6FCD, BINARY, 0x1B, ANY_SIZE, RW(PIN, ADM), UST(51), .since = 4 },
	{ "EF_MMSN", 0x6FCE, LINEAR, SFI_NONE, FROM(4), RW(PIN, PIN), UST(52), .since = 4 },
	{ "EF_EXT8", 0x6FCF, LINEAR, SFI_NONE, FROM(2), RW(PIN, PIN), UST(53), .since = 4 },
	{ "EF_MMSICP", 0x6FD0, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(52), .since = 4 },
	{ "EF_MMSUP", 0x6FD1, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, PIN), UST(52), .since = 4 },
	{ "EF_MMSUCP", 0x6FD2, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, PIN_OR_PIN2), BOTH(52, 55),
	  .since = 4 },
	{ "EF_NIA", 0x6FD3, LINEAR, SFI_NONE, FROM(1), RW(PIN, ADM), UST(56), .since = 6 },
	{ "EF_VGCS", 0x6FB1, BINARY, SFI_NONE, UP_TO(4, 50), RW(PIN, ADM), UST(57), .since = 6 },
	{ "EF_VGCSS", 0x6FB2, BINARY, SFI_NONE, EXACTLY(7), RW(PIN, PIN_OR_ADM), UST(57),
	  .since = 6 },
	{ "EF_VBS", 0x6FB3, BINARY, SFI_NONE, UP_TO(4, 50), RW(PIN, ADM), UST(58), .since = 6 },
	{ "EF_VBSS", 0x6FB4, BINARY, SFI_NONE, EXACTLY(7), RW(PIN, PIN_OR_ADM), UST(58),
	  .since = 6 },
	{ "EF_VGCSCA", 0x6FD4, BINARY, SFI_NONE, UP_TO(2, 50), RW(PIN, ADM), UST(64), .since = 6 },
	{ "EF_VBSCA", 0x6FD5, BINARY, SFI_NONE, UP_TO(2, 50), RW(PIN, ADM), UST(65), .since = 6 },
	{ "EF_GBABP", 0x6FD6, BINARY, SFI_NONE, FROM(3), RW(PIN, PIN), UST(68), .since = 6 },
	{ "EF_MSK", 0x6FD7, LINEAR, SFI_NONE, { 20, 0, 8 }, RW(PIN, ADM), UST(69), .since = 6 },
	{ "EF_MUK", 0x6FD8, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(69), .since = 6 },
	{ "EF_GBANL", 0x6FDA, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(68), .since = 6 },
	{ "EF_EHPLMN", 0x6FD9, BINARY, 0x1D, TIMES(3, 1), RW(PIN, ADM), UST(71), .since = 7 },
	{ "EF_EHPLMNPI", 0x6FDB, BINARY, SFI_NONE, EXACTLY(1), RW(PIN, ADM), BOTH(71, 73),
	  .since = 7 },
	{ "EF_LRPLMNSI", 0x6FDC, BINARY, SFI_NONE, EXACTLY(1), RW(PIN, ADM), UST(74), .since = 7 },
	{ "EF_NAFKCA", 0x6FDD, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), BOTH(68, 76), .since = 7 },
	{ "EF_SPNI", 0x6FDE, BINARY, SFI_NONE, ANY_SIZE, RW(ALW, ADM), UST(78), .since = 8 },
	{ "EF_PNNI", 0x6FDF, LINEAR, SFI_NONE, ANY_SIZE, RW(ALW, ADM), UST(79), .since = 8 },
	{ "EF_NCP-IP", 0x6FE2, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(80), .since = 8 },
	{ "EF_EPSLOCI", 0x6FE3, BINARY, 0x1E, EXACTLY(18), RW(PIN, PIN), UST(85), .since = 8 },
	{ "EF_EPSNSC", 0x6FE4, LINEAR, 0x18, FROM(54), RW(PIN, PIN), UST(85), .since = 8 },
	{ "EF_UFC", 0x6FE6, BINARY, SFI_NONE, FROM(1), RW(ALW, ADM), .since = 10 },
	{ "EF_NASCONFIG", 0x6FE8, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(96), .since = 10 },
	{ "EF_UICCIARI", 0x6FE7, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(95), .since = 10 },
	{ "EF_PWS", 0x6FEC, BINARY, SFI_NONE, FROM(1), RW(ALW, ADM), UST(97), .since = 11 },
	{ "EF_FDNURI", 0x6FED, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, PIN2), .since = 12 },
	{ "EF_BDNURI", 0x6FEE, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, PIN2), .since = 12 },
	{ "EF_SDNURI", 0x6FEF, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), .since = 12 },
	{ "EF_IAL", 0x6FF0, LINEAR, SFI_NONE, FROM(18), RW(ADM, ADM), .since = 12 },
	{ "EF_IPS", 0x6FF1, CYCLIC, SFI_NONE, ANY_SIZE, RW(ALW, ADM), .since = 12, .until = 12 },
	{ "EF_IPS", 0x6FF1, CYCLIC, SFI_NONE, EXACTLY(4), RW(ALW, ADM), .since = 13 },
	{ "EF_IPD", 0x6FF2, LINEAR, SFI_NONE, FROM(10), RW(ADM, ADM), .since = 12 },
	{ "EF_ePDGId", 0x6FF3, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), BOTH(106, 107),
	  .since = 13 },
	{ "EF_ePDGSelection", 0x6FF4, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), BOTH(106, 107),
	  .since = 13 },
	{ "EF_ePDGIdEm", 0x6FF5, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), BOTH(110, 111),
	  .since = 13 },
	{ "EF_ePDGSelectionEm", 0x6FF6, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), BOTH(110, 111),
	  .since = 13 },
	{ "EF_FromPreferred", 0x6FF7, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), UST(114),
	  .since = 14 },
	{ "EF_IMSConfigData", 0x6FF8, TLV, SFI_OPTIONAL, ANY_SIZE, RW(PIN, ADM), UST(115),
	  .since = 14 },
	{ "EF_TVCONFIG", 0x6FFB, LINEAR, SFI_NONE, ANY_SIZE, RW(ALW, ADM),
	  .since = 14, .until = 15 },
	{ "EF_TVCONFIG", 0x6FFB, LINEAR, SFI_NONE, ANY_SIZE, RW(ALW, ADM), UST(116),
	  .since = 16 },
	{ "EF_3GPPPSDATAOFF", 0x6FF9, BINARY, SFI_NONE, EXACTLY(4), RW(PIN, ADM), UST(117),
	  .since = 14 },
	{ "EF_3GPPPSDATAOFFservicelist", 0x6FFA, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM),
	  UST(118), .since = 14 },
	{ "EF_XCAPConfigData", 0x6FFC, TLV, SFI_OPTIONAL, ANY_SIZE, RW(PIN, ADM), UST(120),
	  .since = 14 },
	{ "EF_EARFCNList", 0x6FFD, BINARY, SFI_NONE, ANY_SIZE, RW(ALW, ADM),
	  .since = 15, .until = 15 },
	{ "EF_EARFCNList", 0x6FFD, BINARY, SFI_NONE, ANY_SIZE, RW(ALW, ADM), UST(121),
	  .since = 16 },
	{ "EF_MuDMiDConfigData", 0x6FFE, TLV, SFI_OPTIONAL, ANY_SIZE, RW(PIN, ADM), UST(134),
	  .since = 16 },
	{ "EF_eAKA", 0x6F01, BINARY, SFI_NONE, FROM(1), RW(ADM, ADM), .since = 17 },
	{ "EF_OCST", 0x6F02, BINARY, SFI_NONE, FROM(1), RW(PIN, ADM), UST(148), .since = 18 },
	{}
};

static const struct ef_spec in_solsa[] = {
	{ "EF_SAI", 0x4F30, BINARY, SFI_NONE, FROM(1), RW(PIN, ADM), UST(23) },
	{ "EF_SLL", 0x4F31, LINEAR, SFI_NONE, FROM(10), RW(PIN, PIN), UST(23) },
	{ "EF_LSA_Descriptor", 0, LINEAR, SFI_NONE, FROM(2), RW(PIN, ADM) },
	{}
};

static const struct ef_spec in_phonebook[] = {
	{ "EF_PBR", 0x4F30, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, ADM), ALWAYS },
	{ "EF_IAP", 0, LINEAR, SFI_ISSUER, FROM(1), RW(PIN, PIN) },
	{ "EF_ADN", 0, LINEAR, SFI_ISSUER, FROM(14), RW(PIN, PIN) },
	{ "EF_EXT1", 0, LINEAR, SFI_ISSUER, EXACTLY(13), RW(PIN, PIN) },
	{ "EF_PBC", 0, LINEAR, SFI_ISSUER, EXACTLY(2), RW(PIN, PIN) },
	{ "EF_GRP", 0, LINEAR, SFI_ISSUER, { 1, 10, 1 }, RW(PIN, PIN) },
	{ "EF_AAS", 0, LINEAR, SFI_OPTIONAL, ANY_SIZE, RW(PIN, PIN) },
	{ "EF_GAS", 0, LINEAR, SFI_OPTIONAL, ANY_SIZE, RW(PIN, PIN) },
	{ "EF_ANR", 0, LINEAR, SFI_ISSUER, { 15, 17, 2 }, RW(PIN, PIN) },
	{ "EF_SNE", 0, LINEAR, SFI_ISSUER, ANY_SIZE, RW(PIN, PIN) },
	{ "EF_CCP1", 0, LINEAR, SFI_ISSUER, FROM(15), RW(PIN, PIN) },
	{ "EF_UID", 0, LINEAR, SFI_ISSUER, EXACTLY(2), RW(PIN, PIN) },
	{ "EF_PSC", 0x4F22, BINARY, SFI_ISSUER, EXACTLY(4), RW(PIN, PIN) },
	{ "EF_CC", 0x4F23, BINARY, SFI_ISSUER, EXACTLY(2), RW(PIN, PIN) },
	{ "EF_PUID", 0x4F24, BINARY, SFI_ISSUER, EXACTLY(2), RW(PIN, PIN) },
	{ "EF_EMAIL", 0, LINEAR, SFI_ISSUER, ANY_SIZE, RW(PIN, PIN) },
	{ "EF_PURI", 0, LINEAR, SFI_ISSUER, ANY_SIZE, RW(PIN, PIN), .since = 12 },
	{}
};

static const struct ef_spec in_gsm_access[] = {
	{ "EF_Kc", 0x4F20, BINARY, 0x01, EXACTLY(9), RW(PIN, PIN), UST(27) },
	{ "EF_KcGPRS", 0x4F52, BINARY, 0x02, EXACTLY(9), RW(PIN, PIN), UST(27) },
	{ "EF_CPBCCH", 0x4F63, BINARY, SFI_NONE, TIMES(2, 1), RW(PIN, PIN), UST(39) },
	{ "EF_InvScan", 0x4F64, BINARY, SFI_NONE, EXACTLY(1), RW(PIN, ADM), UST(40) },
	{}
};

static const struct ef_spec in_mexe[] = {
	{ "EF_MexE-ST", 0x4F40, BINARY, SFI_NONE, FROM(1), RW(PIN, ADM), UST(41) },
	{ "EF_ORPK", 0x4F41, LINEAR, SFI_NONE, FROM(10), RW(PIN, ADM), UST(41) },
	{ "EF_ARPK", 0x4F42, LINEAR, SFI_NONE, FROM(10), RW(PIN, ADM), UST(41) },
	{ "EF_TPRPK", 0x4F43, LINEAR, SFI_NONE, FROM(11), RW(PIN, ADM), UST(41) },
	{ "EF_TKCDF", 0, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM) },
	{}
};

static const struct ef_spec in_wlan[] = {
	{ "EF_Pseudo", 0x4F41, BINARY, 0x01, FROM(2), RW(PIN, PIN), UST(59), .since = 6 },
	{ "EF_UPLMNWLAN", 0x4F42, BINARY, 0x02, TIMES(3, 10), RW(PIN, PIN), UST(60), .since = 6 },
	{ "EF_OPLMNWLAN", 0x4F43, BINARY, 0x03, TIMES(3, 10), RW(PIN, ADM), UST(61), .since = 6 },
	{ "EF_UWSIDL", 0x4F44, LINEAR, 0x04, FROM(1), RW(PIN, PIN), UST(62), .since = 6 },
	{ "EF_OWSIDL", 0x4F45, LINEAR, 0x05, FROM(1), RW(PIN, ADM), UST(63), .since = 6 },
	{ "EF_WRI", 0x4F46, BINARY, 0x06, FROM(6), RW(PIN, PIN), UST(66), .since = 6 },
	{ "EF_HWSIDL", 0x4F47, LINEAR, 0x07, FROM(1), RW(PIN, ADM), UST(81), .since = 8 },
	{ "EF_WEHPLMNPI", 0x4F48, BINARY, 0x08, EXACTLY(1), RW(PIN, ADM), UST(82), .since = 8 },
	{ "EF_WHPI", 0x4F49, BINARY, 0x09, EXACTLY(1), RW(PIN, ADM), UST(83), .since = 8 },
	{ "EF_WLRPLMN", 0x4F4A, BINARY, 0x0A, EXACTLY(3), RW(PIN, PIN), UST(84), .since = 8 },
	{ "EF_HPLMNDAI", 0x4F4B, BINARY, 0x0B, EXACTLY(1), RW(PIN, ADM), UST(88), .since = 8 },
	{}
};

static const struct ef_spec in_hnb[] = {
	{ "EF_ACSGL", 0x4F81, LINEAR, 0x01, ANY_SIZE, RW(PIN, PIN), UST(86), .since = 8 },
	{ "EF_CSGT", 0x4F82, LINEAR, 0x02, ANY_SIZE, RW(PIN, PIN), UST(86), .since = 8 },
	{ "EF_HNBN", 0x4F83, LINEAR, 0x03, FROM(3), RW(PIN, PIN), UST(86), .since = 8 },
	{ "EF_OCSGL", 0x4F84, LINEAR, 0x04, ANY_SIZE, RW(PIN, ADM), UST(90), .since = 9 },
	{ "EF_OCSGT", 0x4F85, LINEAR, 0x05, ANY_SIZE, RW(PIN, ADM), UST(90), .since = 9 },
	{ "EF_OHNBN", 0x4F86, LINEAR, 0x06, FROM(3), RW(PIN, ADM), UST(90), .since = 9 },
	{}
};

static const struct ef_spec in_prose[] = {
	{ "EF_PROSE_MON", 0x4F01, LINEAR, 0x01, ANY_SIZE, RW(PIN, ADM), OWN(1), .since = 12 },
	{ "EF_PROSE_ANN", 0x4F02, LINEAR, 0x02, ANY_SIZE, RW(PIN, ADM), OWN(1), .since = 12 },
	{ "EF_PROSEFUNC", 0x4F03, LINEAR, 0x03, ANY_SIZE, RW(PIN, ADM), OWN(2), .since = 12 },
	{ "EF_PROSE_RADIO_COM", 0x4F04, BINARY, 0x04, ANY_SIZE, RW(PIN, ADM), OWN(3), .since = 12 },
	{ "EF_PROSE_RADIO_MON", 0x4F05, BINARY, 0x05, ANY_SIZE, RW(PIN, ADM), OWN(4), .since = 12 },
	{ "EF_PROSE_RADIO_ANN", 0x4F06, BINARY, 0x06, ANY_SIZE, RW(PIN, ADM), OWN(5), .since = 13 },
	{ "EF_PROSE_POLICY", 0x4F07, LINEAR, 0x07, ANY_SIZE, RW(PIN, ADM), OWN(6), .since = 12 },
	{ "EF_PROSE_PLMN", 0x4F08, LINEAR, 0x08, ANY_SIZE, RW(PIN, ADM), OWN(3), .since = 12 },
	{ "EF_PROSE_GC", 0x4F09, BINARY, 0x09, FROM(9), RW(PIN, PIN), OWN(7), .since = 12 },
	{ "EF_PST", 0x4F10, BINARY, 0x10, FROM(1), RW(PIN, ADM), UST(101), .since = 12 },
	{ "EF_PROSE_UIRC", 0x4F11, BINARY, 0x11, ANY_SIZE, RW(PIN, ADM), OWN(8), .since = 12 },
	{ "EF_PROSE_GM_DISCOVERY", 0x4F12, LINEAR, 0x12, ANY_SIZE, RW(PIN, ADM), OWN(10),
	  .since = 13 },
	{ "EF_PROSE_RELAY", 0x4F13, LINEAR, 0x13, ANY_SIZE, RW(PIN, ADM), OWN(11), .since = 13 },
	{ "EF_PROSE_RELAY_DISCOVERY", 0x4F14, BINARY, 0x14, FROM(6), RW(PIN, ADM), OWN(11),
	  .since = 13 },
	{}
};

static const struct ef_spec in_acdc[] = {
	{ "EF_ACDC_LIST", 0x4F01, BINARY, 0x01, ANY_SIZE, RW(PIN, ADM), UST(108), .since = 13 },
	{ "EF_ACDC_OS_CONFIG", 0, BINARY, SFI_OPTIONAL, ANY_SIZE, RW(PIN, ADM), .since = 13 },
	{}
};

static const struct ef_spec in_tv[] = {
	{ "EF_TVUSD", 0, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), .since = 14 },
	{}
};

static const struct ef_spec in_5gs[] = {
	{ "EF_5GS3GPPLOCI", 0x4F01, BINARY, 0x01, EXACTLY(20), RW(PIN, PIN), UST(122),
	  .since = 15 },
	{ "EF_5GSN3GPPLOCI", 0x4F02, BINARY, 0x02, EXACTLY(20), RW(PIN, PIN), UST(122),
	  .since = 15 },
	{ "EF_5GS3GPPNSC", 0x4F03, LINEAR, 0x03, FROM(57), RW(PIN, PIN), UST(122), .since = 15 },
	{ "EF_5GSN3GPPNSC", 0x4F04, LINEAR, 0x04, FROM(57), RW(PIN, PIN), UST(122), .since = 15 },
	{ "EF_5GAUTHKEYS", 0x4F05, BINARY, 0x05, FROM(68), RW(PIN, PIN), UST(123), .since = 15 },
	{ "EF_UAC_AIC", 0x4F06, BINARY, 0x06, EXACTLY(4), RW(PIN, ADM), UST(126), .since = 15 },
	{ "EF_SUCI_Calc_Info", 0x4F07, BINARY, 0x07, FROM(2), RW(PIN, ADM), UNLESS(124, 125),
	  .since = 15 },
	{ "EF_OPL5G", 0x4F08, LINEAR, 0x08, FROM(10), RW(ALW, ADM), UST(129), .since = 15 },
	{ "EF_SUPI_NAI", 0x4F09, BINARY, 0x09, ANY_SIZE, RW(PIN, ADM), UST(130), .since = 15 },
	{ "EF_Routing_Indicator", 0x4F0A, BINARY, 0x0A, EXACTLY(4), RW(PIN, ADM), UST(124),
	  .since = 15 },
	{ "EF_URSP", 0x4F0B, TLV, SFI_OPTIONAL | 0x0B, ANY_SIZE, RW(PIN, ADM), UST(132),
	  .since = 16 },
	{ "EF_TN3GPPSNN", 0x4F0C, BINARY, 0x0C, FROM(1), RW(PIN, ADM), UST(135), .since = 16 },
	{ "EF_CAG", 0x4F0D, BINARY, 0x0D, FROM(2), RW(PIN, ADM), UST(137), .since = 17 },
	{ "EF_SOR-CMCI", 0x4F0E, BINARY, 0x0E, ANY_SIZE, RW(PIN, ADM), UST(138), .since = 17 },
	{ "EF_DRI", 0x4F0F, BINARY, 0x0F, FROM(7), RW(PIN, ADM), UST(140), .since = 17 },
	{ "EF_5GSEDRX", 0x4F10, BINARY, 0x10, FROM(2), RW(PIN, ADM), UST(141), .since = 17 },
	{ "EF_5GNSWO_CONF", 0x4F11, BINARY, 0x11, FROM(1), RW(PIN, ADM), UST(142), .since = 17 },
	{ "EF_MCHPPLMN", 0x4F15, BINARY, 0x15, FROM(1), RW(PIN, ADM), UST(144), .since = 17 },
	{ "EF_KAUSF_DERIVATION", 0x4F16, BINARY, 0x16, FROM(1), RW(PIN, ADM), UST(145),
	  .since = 17 },
	{}
};

static const struct ef_spec in_snpn[] = {
	{ "EF_PWS_SNPN", 0x4F01, BINARY, 0x01, FROM(1), RW(ALW, ADM), UST(143), .since = 17 },
	{ "EF_NID", 0x4F02, LINEAR, 0x02, EXACTLY(6), RW(ALW, ADM), UST(146), .since = 17 },
	{}
};

static const struct ef_spec in_5g_prose[] = {
	{ "EF_5G_PROSE_ST", 0x4F01, BINARY, 0x01, FROM(1), RW(PIN, ADM), UST(139), .since = 17 },
	{ "EF_5G_PROSE_DD", 0x4F02, BINARY, 0x02, FROM(26), RW(PIN, ADM), OWN(1), .since = 17 },
	{ "EF_5G_PROSE_DC", 0x4F03, BINARY, 0x03, FROM(12), RW(PIN, ADM), OWN(2), .since = 17 },
	{ "EF_5G_PROSE_U2NRU", 0x4F04, BINARY, 0x04, FROM(32), RW(PIN, ADM), OWN(3), .since = 17 },
	{ "EF_5G_PROSE_RU", 0x4F05, BINARY, 0x05, FROM(29), RW(PIN, ADM), OWN(4), .since = 17 },
	{ "EF_5G_PROSE_UIR", 0x4F06, BINARY, 0x06, FROM(32), RW(PIN, ADM), OWN(5), .since = 17 },
	{ "EF_5G_PROSE_U2URU", 0x4F07, BINARY, 0x07, FROM(46), RW(PIN, ADM), OWN(6), .since = 18 },
	{ "EF_5G_PROSE_EU", 0x4F08, BINARY, 0x08, FROM(46), RW(PIN, ADM), OWN(7), .since = 18 },
	{}
};

static const struct ef_spec in_5mbsueconfig[] = {
	{ "EF_5MBSUECONFIG", 0x4F01, BINARY, SFI_OPTIONAL, ANY_SIZE, RW(ALW, ADM), UST(147),
	  .since = 18 },
	{ "EF_5MBSUSD", 0, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM), .since = 18 },
	{}
};

static const struct ef_spec in_telecom[] = {
	{ "EF_ADN", 0x6F3A, LINEAR, SFI_OPTIONAL, FROM(14), MAPPED },
	{ "EF_EXT1", 0x6F4A, LINEAR, SFI_OPTIONAL, EXACTLY(13), MAPPED },
	{ "EF_ECCP", 0x6F4F, LINEAR, SFI_OPTIONAL, FROM(15), MAPPED },
	{ "EF_SUME", 0x6F54, BINARY, SFI_NONE, ANY_SIZE, RW(ADM, ADM) },
	{ "EF_ARR", 0x6F06, LINEAR, SFI_NONE, ANY_SIZE, RW(ALW, ADM), .until = 6 },
	{ "EF_ARR", 0x6F06, LINEAR, SFI_NONE, ANY_SIZE, RW(ALW, ADM), ALWAYS, .since = 7 },
	{ "EF_ICE_DN", 0x6FE0, LINEAR, SFI_OPTIONAL, FROM(14), EMERGENCY, .since = 8 },
	{ "EF_ICE_FF", 0x6FE1, LINEAR, SFI_OPTIONAL, ANY_SIZE, EMERGENCY, .since = 8 },
	{ "EF_RMA", 0x6F53, LINEAR, SFI_NONE, ANY_SIZE, RW(ADM, ADM), .since = 9 },
	{ "EF_PSISMSC", 0x6FE5, LINEAR, SFI_NONE, ANY_SIZE, RW(PIN, PIN), BOTH(12, 91),
	  .since = 9 },
	{}
};

static const struct ef_spec in_graphics[] = {
	{ "EF_IMG", 0x4F20, LINEAR, SFI_NONE, { 10, 0, 9, 1 }, RW(PIN, ADM) },
	{ "EF_IIDF", 0, BINARY, SFI_NONE, ANY_SIZE, RW(PIN, ADM) },
	{ "EF_ICE_graphics", 0x4F21, TLV, SFI_OPTIONAL, ANY_SIZE, EMERGENCY, .since = 9 },
	{}
};

static const struct ef_spec in_multimedia[] = {
	{ "EF_MML", 0x4F47, TLV, SFI_NONE, ANY_SIZE, RW(PIN, PIN), UST(67), .since = 6 },
	{ "EF_MMDF", 0x4F48, TLV, SFI_NONE, ANY_SIZE, RW(PIN, PIN), UST(67), .since = 6 },
	{}
};

static const struct ef_spec in_mcs[] = {
	{ "EF_MST", 0x4F01, BINARY, 0x01, FROM(2), RW(PIN, ADM), UST(109), .since = 15 },
	{ "EF_MCS_CONFIG", 0x4F02, TLV, 0x02, ANY_SIZE, RW(PIN, ADM), OWN(ANY_SERVICE),
	  .since = 15 },
	{}
};

static const struct ef_spec in_v2x[] = {
	{ "EF_VST", 0x4F01, BINARY, 0x01, FROM(2), RW(PIN, ADM), UST(119), .since = 15 },
	{ "EF_V2X_CONFIG", 0x4F02, TLV, 0x02, ANY_SIZE, RW(PIN, ADM), .since = 15 },
	{ "EF_V2XP_PC5", 0x4F03, BINARY, SFI_OPTIONAL | 0x06, FROM(3), RW(PIN, ADM), OWN(2),
	  .since = 16 },
	{ "EF_V2XP_Uu", 0x4F04, BINARY, SFI_OPTIONAL | 0x07, FROM(3), RW(PIN, ADM), OWN(3),
	  .since = 16 },
	{}
};

const struct ef_directory uicc_directories[] = {
	{ "MF", PATH_INIT(FID_MF), in_mf },
	{ "DF_CD", PATH_INIT(FID_MF, 0x7F11), in_cd },
	{}
};

const struct ef_directory usim_directories[] = {
	{ "ADF_USIM", PATH_INIT(FID_ADF), in_usim },
	{ "DF_SoLSA", PATH_INIT(FID_ADF, 0x5F70), in_solsa },
	{ "DF_PHONEBOOK", PATH_INIT(FID_ADF, 0x5F3A), in_phonebook },
	{ "DF_GSM-ACCESS", PATH_INIT(FID_ADF, 0x5F3B), in_gsm_access },
	{ "DF_MExE", PATH_INIT(FID_ADF, 0x5F3C), in_mexe },
	{ "DF_WLAN", PATH_INIT(FID_ADF, 0x5F40), in_wlan },
	{ "DF_HNB", PATH_INIT(FID_ADF, 0x5F50), in_hnb },
	{ "DF_ProSe", PATH_INIT(FID_ADF, 0x5F90), in_prose, 0x4F10 },
	{ "DF_ACDC", PATH_INIT(FID_ADF, 0x5FA0), in_acdc },
	{ "DF_TV", PATH_INIT(FID_ADF, 0x5FB0), in_tv },
	{ "DF_5GS", PATH_INIT(FID_ADF, 0x5FC0), in_5gs },
	{ "DF_SNPN", PATH_INIT(FID_ADF, 0x5FE0), in_snpn },
	{ "DF_5G_ProSe", PATH_INIT(FID_ADF, 0x5FF0), in_5g_prose, 0x4F01 },
	{ "DF_5MBSUECONFIG", PATH_INIT(FID_ADF, 0x5FF1), in_5mbsueconfig },
	{ "DF_TELECOM", PATH_INIT(FID_MF, 0x7F10), in_telecom },
	{ "DF_GRAPHICS", PATH_INIT(FID_MF, 0x7F10, 0x5F50), in_graphics },
	{ "DF_MULTIMEDIA", PATH_INIT(FID_MF, 0x7F10, 0x5F3B), in_multimedia },
	{ "DF_MCS", PATH_INIT(FID_MF, 0x7F10, 0x5F3D), in_mcs, 0x4F01, 1 },
	{ "DF_V2X", PATH_INIT(FID_MF, 0x7F10, 0x5F3E), in_v2x, 0x4F01, 1 },
	{ "DF_PHONEBOOK", PATH_INIT(FID_MF, 0x7F10, 0x5F3A), in_phonebook },
	{}
};

/* clang-format on */

static const struct ef_directory *find_directory(const struct ef_directory *list, struct path path)
{
	for (; list->name; list++)
		if (path_equal(list->path, path))
			return list;
	return NULL;
}

const struct ef_directory *ef_directory_at(struct path path)
{
	return find_directory(uicc_directories, path) ?: find_directory(usim_directories, path);
}

bool ef_spec_holds_in(const struct ef_spec *spec, unsigned int release)
{
	return release >= spec->since && (!spec->until || release <= spec->until);
}

const struct ef_spec *ef_spec_named(const struct ef_directory *directory, const char *name,
				    unsigned int release)
{
	for (const struct ef_spec *spec = directory->files; spec->name; spec++)
		if (!strcmp(spec->name, name) && ef_spec_holds_in(spec, release))
			return spec;
	return NULL;
}
