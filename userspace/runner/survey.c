// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/survey.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "runner/alloc.h"

#define PATH_DIR PATH(FID_MF, 0x2F00)
#define ADMS_PER_RANGE 5

static const uint8_t usim_aid_prefix[] = { 0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02 };

static void __printf(2, 3) survey_note(struct survey *survey, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	*APPEND(survey->notes, survey->nr_notes) = xvasprintf(fmt, args);
	va_end(args);
}

enum access_status survey_read_iccid(struct access *access, char iccid[ICCID_TEXT_SIZE],
				     struct uicc_error *err)
{
	/* The size is fixed, so a card with faulty FCPs can still say who it is. */
	static const struct fcp fcp = { .type = FCP_TRANSPARENT, .size = ICCID_LEN };
	uint8_t data[ICCID_LEN];
	enum access_status status = access_read(access, PATH_ICCID, &fcp, data, err);

	if (!status)
		iccid_decode(data, iccid);
	return status;
}

static enum access_status look_at_iccid(struct access *access, struct survey *survey,
					struct uicc_error *err)
{
	return survey_read_iccid(access, survey->iccid, err);
}

static enum access_status read_fcp(struct access *access, struct path path, struct fcp *fcp,
				   struct uicc_error *err)
{
	enum access_status status = access_select(access, path, fcp, err);

	if (status)
		memset(fcp, 0, sizeof(*fcp));
	return status;
}

static enum access_status look_at_mf(struct access *access, struct survey *survey,
				     struct uicc_error *err)
{
	return read_fcp(access, PATH(FID_MF), &survey->mf, err);
}

static void add_application(struct survey *survey, const uint8_t *data, size_t len, size_t number)
{
	struct dir_record app;
	struct uicc_error cause;
	int ret = dir_record_parse(data, len, &app, &cause);

	if (ret == -EBADMSG) {
		survey_note(survey, "record %zu of EF_DIR is broken: %s", number, cause.text);
		survey->all_apps = false;
	}
	if (ret)
		return;
	if (survey->nr_apps < SURVEY_MAX_APPS)
		survey->apps[survey->nr_apps++] = app;
	if (!survey->usim.aid_len && aid_is_usim(app.aid, app.aid_len))
		survey->usim = app;
}

static enum access_status look_at_dir(struct access *access, struct survey *survey,
				      struct uicc_error *err)
{
	struct fcp fcp;
	enum access_status status = access_select(access, PATH_DIR, &fcp, err);
	uint8_t *data;

	if (status)
		return status;
	if (!fcp_has_records(&fcp) || !access_file_len(&fcp))
		return access_fail(err, ACCESS_MISBEHAVED, "its FCP shows no records");
	data = xzalloc(access_file_len(&fcp));
	status = access_read(access, PATH_DIR, &fcp, data, err);
	survey->all_apps = !status;
	for (size_t i = 0; i < fcp.record_count; i++)
		add_application(survey, data + i * fcp.record_len, fcp.record_len, i + 1);
	free(data);
	return status;
}

static void use_aid(struct access *access, const uint8_t *aid, size_t len)
{
	memcpy(access->aid, aid, len);
	access->aid_len = len;
}

/* A USIM that EF_DIR does not list may still answer to the start of its name. */
static enum access_status look_at_unlisted_usim(struct access *access, struct survey *survey,
						struct uicc_error *err)
{
	const struct fcp *adf = &survey->adf;
	enum access_status status;

	use_aid(access, usim_aid_prefix, sizeof(usim_aid_prefix));
	status = read_fcp(access, PATH(FID_ADF), &survey->adf, err);
	if (status) {
		access->aid_len = 0;
		return status;
	}
	if (aid_is_usim(adf->aid, adf->aid_len))
		use_aid(access, adf->aid, adf->aid_len);
	memcpy(survey->usim.aid, access->aid, access->aid_len);
	survey->usim.aid_len = access->aid_len;
	survey_note(survey, "EF_DIR shows no USIM, but one answers to a partial AID");
	return ACCESS_OK;
}

static enum access_status look_at_usim(struct access *access, struct survey *survey,
				       struct uicc_error *err)
{
	if (!survey->usim.aid_len)
		return look_at_unlisted_usim(access, survey, err);
	use_aid(access, survey->usim.aid, survey->usim.aid_len);
	return read_fcp(access, PATH(FID_ADF), &survey->adf, err);
}

static uint64_t listed_keys(const struct fcp *fcp)
{
	uint64_t keys = 0;

	for (size_t i = 0; i < fcp->key_count; i++)
		keys |= rule_key(fcp->keys[i].reference);
	return keys;
}

/*
 * A second PIN 8n belongs with the PIN 0n. A template that lists no PIN is the
 * procedures' to judge; here the references of a single verification card stand in.
 */
static void find_key_references(struct survey *survey)
{
	uint64_t own = listed_keys(&survey->adf);
	uint64_t all = own | listed_keys(&survey->mf);
	uint64_t pins = own & RULE_KEYS_PIN ? own & RULE_KEYS_PIN : all & RULE_KEYS_PIN;
	uint8_t pin = pins ? rule_first_key(pins) : KEY_PIN1;
	uint8_t *reference = survey->key_reference;

	reference[SECRET_PIN] = pin;
	reference[SECRET_PIN2] = pin | 0x80;
	if (own & RULE_KEYS_PIN2 && !(own & rule_key(pin | 0x80)))
		reference[SECRET_PIN2] = rule_first_key(own & RULE_KEYS_PIN2);
	if (all & rule_key(KEY_UNIVERSAL_PIN))
		reference[SECRET_UNIVERSAL_PIN] = KEY_UNIVERSAL_PIN;
	for (enum secret secret = SECRET_PIN; secret_is_pin(secret); secret++)
		reference[secret_puk_of(secret)] = reference[secret];
	for (uint8_t i = 0; i < ADMS_PER_RANGE; i++) {
		reference[SECRET_ADM1 + i] = KEY_ADM1 + i;
		reference[SECRET_ADM1 + ADMS_PER_RANGE + i] = KEY_ADM6 + i;
	}
}

static void show(struct survey *survey, uint32_t option, bool present)
{
	if (present)
		survey->shown |= option;
	else
		survey->denied |= option;
}

/*
 * A missing Universal PIN only suggests single verification: on a card that its
 * supplier calls multi-verification, that is the very fault which procedures look for.
 * Neither it nor a second application is missing unless all places for it were read.
 */
static void find_options(struct survey *survey)
{
	const struct atr *atr = &survey->atr;
	int global_tb = atr_protocol_byte(atr, ATR_TB, 15);

	if (atr->valid) {
		show(survey, O_T0, atr_offers(atr, 0));
		show(survey, O_T1, atr_offers(atr, 1));
		show(survey, O_F_D_512_64, atr->f == 512 && atr->d == 64);
		/* TS 102 221 table 6.7 */
		show(survey, O_LOW_IMPEDANCE, global_tb >= 0 && (global_tb & 0x90) == 0x90);
	}
	if (survey->nr_apps > 1)
		survey->presumed |= O_MULTI_APP;
	else if (survey->all_apps)
		survey->presumed |= O_MONO_APP;
	if (survey->key_reference[SECRET_UNIVERSAL_PIN])
		survey->presumed |= O_MULTI_VER;
	else if (survey->mf.len && survey->adf.len)
		survey->presumed |= O_SINGLE_VER;
}

enum access_status survey_card(struct access *access, struct survey *survey, struct uicc_error *err)
{
	static const struct {
		const char *name;
		enum access_status (*look)(struct access *access, struct survey *survey,
					   struct uicc_error *err);
	} parts[] = {
		{ "the MF", look_at_mf },
		{ "EF_ICCID", look_at_iccid },
		{ "EF_DIR", look_at_dir },
		{ "the USIM", look_at_usim },
	};
	enum access_status status;

	memset(survey, 0, sizeof(*survey));
	access->awake = false;
	status = access_wake(access, err);
	survey->atr = *session_atr(access->session);
	for (size_t i = 0; !status && i < ARRAY_SIZE(parts); i++) {
		struct uicc_error cause;
		enum access_status part = parts[i].look(access, survey, &cause);

		if (part == ACCESS_ERROR)
			status = access_fail(err, part, "%s", cause.text);
		else if (part)
			survey_note(survey, "cannot read %s: %s", parts[i].name, cause.text);
		if (part == ACCESS_MISBEHAVED && !survey->misbehaviour)
			survey->misbehaviour = survey->notes[survey->nr_notes - 1];
	}
	find_key_references(survey);
	find_options(survey);
	return status;
}

void survey_clear(struct survey *survey)
{
	for (size_t i = 0; i < survey->nr_notes; i++)
		free(survey->notes[i]);
	free(survey->notes);
	memset(survey, 0, sizeof(*survey));
}

const struct fcp_key *survey_key(const struct survey *survey, enum secret secret)
{
	uint8_t reference = survey->key_reference[secret];
	const struct fcp_key *key = fcp_find_key(&survey->adf, reference);

	if (!reference)
		return NULL;
	return key ? key : fcp_find_key(&survey->mf, reference);
}

enum secret survey_secret(const struct survey *survey, uint8_t reference)
{
	for (enum secret secret = 0; reference && secret < SECRET_COUNT; secret++)
		if (survey->key_reference[secret] == reference)
			return secret;
	return SECRET_COUNT;
}

uint32_t survey_options(struct survey *survey, const struct profile *profile)
{
	uint32_t lacking = profile->options & survey->denied;
	uint32_t options = (profile->options & ~lacking) | survey->shown;
	uint32_t overruled = survey->presumed & options_excluded(options);

	if (lacking)
		survey_note(survey, "the profile states %s, but the ATR does not; going by the ATR",
			    OPTIONS_TEXT(lacking));
	if (overruled)
		survey_note(survey,
			    "the profile states %s, but the card shows %s; going by the profile",
			    OPTIONS_TEXT(options_excluded(overruled)), OPTIONS_TEXT(overruled));
	return options | (survey->presumed & ~overruled);
}

uint32_t survey_known_options(const struct survey *survey)
{
	return survey->shown | survey->denied | survey->presumed |
	       options_excluded(survey->presumed);
}
