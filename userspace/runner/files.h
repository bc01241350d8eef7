/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The files that procedures use, and their initial conditions: TS 31.122 4.5. */
#ifndef UICC_RUNNER_FILES_H
#define UICC_RUNNER_FILES_H

#include "codec/fcp.h"
#include "runner/bytes.h"
#include "runner/guard.h"
#include "runner/path.h"

/*
 * What record @number of @count holds, each of @len bytes; a transparent EF is
 * record 1 of 1. The runner cuts the answer to size, or pads it with FF.
 */
typedef struct bytes contents_fn(unsigned int number, unsigned int count, size_t len);

/**
 * struct file - a file as the specification names it; a procedure may define its own
 * @name: such as "EF_LOCI"
 * @path: where it is
 * @type: its structure; FCP_UNKNOWN for any
 * @min_len: the least size or record length that will do
 * @min_records: the least number of records that will do
 * @contents: what TS 31.122 4.5 has in it, or NULL
 * @stand_ins: EFs of the same structure and access conditions, to try if the card
 *	has none that will do; an empty path ends them. NULL if none may stand in.
 * @profile_key: with @stand_ins, the profile's own choice, or REPLACE_COUNT
 * @needs_sfi: only an EF that the USIM's ADF can reach by SFI will do
 */
struct file {
	const char *name;
	struct path path;
	enum fcp_type type;
	unsigned int min_len;
	unsigned int min_records;
	contents_fn *contents;
	const struct path *stand_ins;
	enum replaceable_ef profile_key;
	bool needs_sfi;
};

/* For the paths in a &struct file. */
#define IN_MF(...) PATH_INIT(FID_MF, __VA_ARGS__)
#define IN_TELECOM(fid) PATH_INIT(FID_MF, 0x7F10, fid)
#define IN_USIM(...) PATH_INIT(FID_ADF, __VA_ARGS__)
#define STAND_INS(...) ((const struct path[]){ __VA_ARGS__, {} })

/* Each is an array of one, so that its name is a pointer that tables can hold. */
extern const struct file MF[1], EF_DIR[1], EF_PL[1], EF_ARR_MF[1], EF_ICCID[1];
extern const struct file DF_TELECOM[1], EF_ARR_TELECOM[1];
extern const struct file ADF_USIM[1], DF_PHONEBOOK[1], EF_PBR[1], EF_ADN[1];
extern const struct file EF_ARR[1], EF_IMSI[1], EF_KEYS[1], EF_HPPLMN[1], EF_UST[1];
extern const struct file EF_PUCT[1], EF_START_HFN[1], EF_THRESHOLD[1], EF_PSLOCI[1], EF_ACC[1];
extern const struct file EF_FPLMN[1], EF_LOCI[1], EF_AD[1], EF_ECC[1], EF_SMSS[1];
extern const struct file EF_FDN[1], EF_ICI[1], EF_CCP2[1], EF_SMS[1], EF_ACM[1];

/* Operations that are meant to succeed. The secrets that they need are declared with them. */
#define READS GUARD_READ
#define UPDATES GUARD_UPDATE
#define INCREASES GUARD_INCREASE
#define DEACTIVATES GUARD_LIFE_CYCLE
/* Writing commands are sent, but the card should refuse them all. */
#define REFUSES BIT(16)
/* It is given its initial contents; see contents_of(). */
#define INITIAL BIT(17)
/* Whatever it holds is read beforehand; see contents_of(). */
#define KNOWN BIT(18)
/* The procedure runs without it; see has_file(). */
#define IF_PRESENT BIT(19)
/* With INITIAL: if the EF belies its FCP, the steps run to show that; see has_contents(). */
#define SIZE_IN_DOUBT BIT(20)

/**
 * struct file_use - a file in a procedure's row; a card without it is inconclusive
 * @file: the file
 * @how: READS, INITIAL and the like; 0 if it need only be there
 * @contents: with INITIAL, the procedure's own instead of those of TS 31.122 4.5
 */
struct file_use {
	const struct file *file;
	unsigned int how;
	contents_fn *contents;
};

#endif
