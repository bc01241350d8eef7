// SPDX-License-Identifier: GPL-2.0-or-later
/* Selecting, terminating and resetting applications: TS 31.122 6.5.5.1, 6.5.5.3 and 6.5.5.4. */
#include <errno.h>
#include <string.h>

#include "codec/tlv.h"
#include "procedures/card/fcp.h"

#define LAST_OCCURRENCE 0x01
#define TERMINATION 0x40
#define RID_LEN 5
#define PARTIAL_NAME_LEN 7 /* the RID and the application code */
#define TAG_SERVICE_DATA 0x3
#define TAG_CAPABILITIES 0x7
#define BY_PARTIAL_NAME 0x40 /* in the first byte of either */

struct names {
	struct dir_record at[UINT8_MAX];
	size_t count;
};

static struct bytes name_of(const struct dir_record *application)
{
	return bytes_of(application->aid, application->aid_len);
}

/* As for the USIM, EF_DIR may leave out an AID's last bytes. */
static void expect_name(struct test *t, const struct dir_record *application, struct bytes name,
			uint64_t requirements)
{
	bool holds = name.len >= application->aid_len &&
		     !memcmp(name.data, application->aid, application->aid_len);

	expect_that(t, holds, requirements, "tag 84 with that application's AID", "%s",
		    name.len ? HEX(name.data, name.len) : "no tag 84");
}

static void select_application(struct test *t, const struct dir_record *application)
{
	select_by(t, BY_AID, WITH_FCP, name_of(application), NULL);
	describe(t, "application %s", HEX(application->aid, application->aid_len));
}

static bool is_listed(const struct names *names, const struct dir_record *application)
{
	for (size_t i = 0; i < names->count; i++)
		if (bytes_equal(name_of(&names->at[i]), name_of(application)))
			return true;
	return false;
}

static void read_name(struct test *t, unsigned int number, struct names *names)
{
	struct dir_record entry = {};
	struct uicc_error err;
	const char *shown;
	int ret;

	read_record(t, MODE_NEXT, 0);
	describe(t, "record %u", number);
	ret = dir_record_parse(t->last.data.data, t->last.data.len, &entry, &err);
	if (!expect_ok(t, NO_CR) || ret == -ENOENT)
		return;

	shown = ret ? err.text : HEX(entry.aid, entry.aid_len);
	if (expect_that(t, !ret, CR(1), "an AID of 1 to 16 bytes", "%s", shown) &&
	    expect_that(t, !is_listed(names, &entry), CR(2), "an AID that no other record has",
			"%s", shown))
		names->at[names->count++] = entry;
}

static void activate_by_name(struct test *t, const struct dir_record *application)
{
	const struct fcp *fcp = &t->last.fcp;

	step(t, "f");
	reset(t);
	step(t, "g");
	select_application(t, application);
	if (!expect_fcp(t, CR(3)))
		return;
	expect_that(t, fcp->descriptor == 0x38 || fcp->descriptor == 0x78, CR(3),
		    "descriptor 38 or 78", "%02X", fcp->descriptor);
	expect_name(t, application, bytes_of(fcp->aid, fcp->aid_len), CR(3));
}

static void by_name(struct test *t)
{
	struct names names = {};
	unsigned int records;

	step(t, "a");
	reset(t);
	step(t, "b");
	select_file(t, EF_DIR);
	expect_fcp(t, NO_CR);
	records = t->last.fcp.record_count;

	step(t, "c");
	for (unsigned int number = 1; number <= records; number++)
		read_name(t, number, &names);
	if (!names.count)
		undecided(t, CR_RANGE(1, 3), "EF_DIR lists no application");

	for (size_t i = 0; i < names.count; i++)
		activate_by_name(t, &names.at[i]);
}

PROCEDURE(by_name) = {
	.id = "31.122/6.5.5.1.1/1",
	.title = "SELECT by DF Name",
	.run = by_name,
	.caught = CAUGHT({ "dir-aid-too-long", "c" }, { "dir-aid-twice", "c" },
			 { "adf-fcp-no-name", "g" }),
};

static bool announces_partial_names(const struct atr *atr)
{
	struct atr_object objects[ATR_MAX_HISTORICAL];
	int count = atr_historical_objects(atr, objects);

	for (int i = 0; i < count; i++)
		if ((objects[i].tag == TAG_SERVICE_DATA || objects[i].tag == TAG_CAPABILITIES) &&
		    objects[i].len && objects[i].value[0] & BY_PARTIAL_NAME)
			return true;
	return false;
}

/* CR4 to CR6 */
static void need_partial_names(struct test *t)
{
	if (t->options & O_MULTI_APP || announces_partial_names(&t->survey->atr))
		return;
	if (t->options & O_MONO_APP && t->survey->atr.valid)
		give_up(t, VERDICT_NOT_APPLICABLE,
			"the card has one application, and its ATR offers no partial DF names");
	else
		give_up(t, VERDICT_INCONCLUSIVE, "depends on whether the card has %s",
			"O_MULTI_APP or partial DF names, which it did not show");
}

static void by_partial_name(struct test *t)
{
	struct bytes name = usim_aid(t);

	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim(t);
	step(t, "c");
	reset(t);

	step(t, "d");
	name.len = MIN(name.len, (size_t)PARTIAL_NAME_LEN);
	select_by(t, BY_AID, WITH_FCP | LAST_OCCURRENCE, name, ADF_USIM);
	describe(t, "last occurrence of a partial name");
	expect_fcp_of(t, ADF_USIM, CR(3));
}

PROCEDURE(by_partial_name) = {
	.id = "31.122/6.5.5.1.2/1",
	.title = "SELECT by partial DF Name",
	.prepare = need_partial_names,
	.run = by_partial_name,
	.caught = CAUGHT({ "last-application-forgotten", "d" }),
	.untested = CR(1) | CR(2) | CR_RANGE(4, 6),
};

/* One of 3GPP's if there is one: an applet from elsewhere need not know STATUS. */
static const struct dir_record *other_application(const struct test *t)
{
	const struct dir_record *other = NULL;

	for (size_t i = 0; i < t->survey->nr_apps; i++) {
		const struct dir_record *application = &t->survey->apps[i];

		if (is_usim_aid(t, application->aid, application->aid_len))
			continue;
		if (!memcmp(application->aid, t->survey->usim.aid, RID_LEN))
			return application;
		other = other ?: application;
	}
	return other;
}

static void terminate_implicitly(struct test *t, const struct dir_record *other)
{
	struct bytes name = {};
	struct tlv object;

	step(t, "c");
	select_usim(t);
	step(t, "d");
	select_application(t, other);

	step(t, "e");
	status(t, STATUS_DF_NAME);
	if (!tlv_find(tlv_read(t->last.data.data, t->last.data.len), FCP_TAG_AID, &object, NULL))
		name = bytes_of(object.value, object.len);
	expect_name(t, other, name, CR(1));
}

static void expect_usim_left(struct test *t, struct bytes usim_fcp)
{
	const struct fcp *fcp = &t->last.fcp;

	status(t, STATUS_FCP);
	if (expect_fcp(t, CR(1)))
		expect_that(t,
			    !is_usim_aid(t, fcp->aid, fcp->aid_len) &&
				    !bytes_equal(t->last.data, usim_fcp),
			    CR(1), "an FCP that is not the USIM's", "%s", RESPONSE_TEXT(t));
}

static void session_termination(struct test *t)
{
	const struct dir_record *other = other_application(t);
	struct bytes usim_fcp;

	step(t, "a");
	reset(t);
	if (other)
		terminate_implicitly(t, other);
	for (const char *letter = "cde"; !other && *letter; letter++) {
		step(t, (char[]){ *letter, '\0' });
		skip_step(t, "the USIM is the only application");
	}

	step(t, "f");
	select_usim(t);
	usim_fcp = t->last.data;
	step(t, "g");
	select_by(t, BY_AID, WITH_NO_DATA | TERMINATION, usim_aid(t), ADF_USIM);
	describe(t, "termination");
	expect_ok(t, CR(1));
	step(t, "h");
	expect_usim_left(t, usim_fcp);

	step(t, "i");
	select_usim(t);
	step(t, "j");
	status(t, STATUS_DF_NAME);
	expect_usim_name(t, NO_CR);
	step(t, "k");
	reset(t);
	step(t, "l");
	expect_usim_left(t, usim_fcp);
}

PROCEDURE(session_termination) = {
	.id = "31.122/6.5.5.3/1",
	.title = "Application session termination",
	.run = session_termination,
	.caught = CAUGHT({ "first-application-stays", "e", "multi-app" },
			 { "termination-ignored", "h" }, { "reset-keeps-application", "l" }),
};

static void session_reset(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim(t);
	step(t, "c");
	select_file(t, EF_LOCI);
	step(t, "d");
	verify(t, PIN);
	step(t, "e");
	read_binary(t, 0, EF_LOCI->min_len);
	step(t, "f");
	status(t, STATUS_DF_NAME);
	expect_usim_name(t, NO_CR);

	step(t, "g");
	select_usim(t);
	describe(t, "while it is active");
	expect_ok(t, CR(1));
}

PROCEDURE(session_reset) = {
	.id = "31.122/6.5.5.4/1",
	.title = "Application session reset",
	.secrets = { [PIN] = GUARD_VERIFY },
	.files = FILES({ EF_LOCI }),
	.run = session_reset,
	.caught = CAUGHT({ "application-reset-refused", "g" }),
};
