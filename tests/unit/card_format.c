// SPDX-License-Identifier: GPL-2.0-or-later
/* Card files, the built-in cards, faults, and the card under random commands. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "card_fixture.h"
#include "codec/atr.h"
#include "codec/hex.h"

static const struct {
	const char *text, *message;
} bad_files[] = {
	{ "", "has no [MF]" },
	{ "[card]\nformat = 2", ":2: this version reads card files of format 1" },
	{ "[card]\nrelease = 17\nbase = default", ":3: 'base' must come before" },
	{ ON_DEFAULT "chanels = 2", ":3: [card] chanels: unknown key; did you mean 'channels'?" },
	{ ON_DEFAULT "[secret]", ":3: [secret]: unknown section; did you mean [secrets]?" },
	{ ON_DEFAULT "[secrets]\npin = 12", ":4: [secrets] pin: " },
	{ ON_DEFAULT "[auth]\nk = 0011", "[auth]" },
	{ ON_DEFAULT "[MF/EF_PL]\ndata = 0102030405", ":4: [mf/ef_pl] data: is longer than the 4" },
	{ ON_DEFAULT "[MF/EF_PL]\nfid = 2FE2", "is already that of [mf/ef_iccid]" },
	{ ON_DEFAULT "[MF/EF_PL]\naccess = read:pim", ":4: [mf/ef_pl] access: 'pim' is not" },
	{ ON_DEFAULT "[MF/EF_PL]\naccess = nothing", "[rules] has no 'nothing'" },
	{ ON_DEFAULT "[MF/EF_PL/EF_X]", "its parent is an EF" },
	{ ON_DEFAULT "[MF/DF_X/EF_X]", "a section [mf/df_x] must come first" },
	{ ON_DEFAULT "[MF/EF_DIR]\nrecord.3 = 00", "numbers from 1 to 2" },
	{ ON_DEFAULT "[MF/EF_DIR]\nrecord_length = 4", "of [adf_usim] need " },
	{ ON_DEFAULT "[ADF_USIM]\nlabel = Acme Telecom Test USIM",
	  "[adf_usim] need 44 bytes; raise 'record_length' in [mf/ef_dir]" },
	{ ON_DEFAULT "[ADF_A]\naid = A1\n[ADF_B]\naid = A2",
	  "[adf_b] needs record 3; raise 'records' in [mf/ef_dir]" },
	{ ON_DEFAULT "[MF/EF_X]\nfid = 2F77\nsize = 1",
	  ":5: [mf/ef_x] size: is for an EF; this is a DF unless 'structure' is" },
	{ ON_DEFAULT "[MF/EF_ARR]\nrecords = 1", "needs more records in [mf/ef_arr]" },
	{ ON_DEFAULT "[ADF_USIM/EF_FDN]\nrule_format = compact", "a compact rule knows only" },
	{ "[card]\nbase = dfeault", "did you mean 'default'?" },
	{ "[card]\nbase =", ":2: '' is neither a built-in card nor a file" },
	{ ON_DEFAULT "form = plugin", "did you mean 'plug-in'?" },
	{ ON_DEFAULT "channels = 2#two", "a comment starts with a blank" },
	{ ON_DEFAULT "[secrets]\nuniversal_pn =", ":4: [secrets] universal_pn: unknown key; did" },
	{ ON_DEFAULT "[secrets]\ndisabled = pni", "did you mean 'pin'?" },
	{ ON_DEFAULT "[secrets]\n7391 = pin", ":4: [secrets]: unknown key" },
	{ ON_DEFAULT "[auth]\nk 5A:5A:5A", ":4: [auth]: unknown key" },
	{ ON_DEFAULT "[MF]\nkeys = pin amd1", "did you mean 'adm1'?" },
	{ ON_DEFAULT "[MF/EF_PL]\naccess = raed:pin", "did you mean 'read'?" },
	{ ON_DEFAULT "[MF/EF_PL]\naccess = read:allways", "did you mean 'always'?" },
	{ ON_DEFAULT "[rules]\nmine = read:pin\n[MF]\naccess = mien", "did you mean 'mine'?" },
	{ ON_DEFAULT "[ADF_USIM/EF_IMSl]\npresent = no", "did you mean 'ef_imsi'?" },
	{ ON_DEFAULT "[ADF_UISM/EF_IMSI]", "did you mean 'adf_usim'?" },
	{ ON_DEFAULT "[MF/EF_DIR]\nrecord.1 = 00\nrecord.01 = 01", ":5: [mf/ef_dir] record.01: " },
	{ ON_DEFAULT "[ADF_USIM/EF_UST]\nservices = 00000000000000000000000000000012", "numbers" },
};

START_TEST(errors_name_the_line_and_the_cause)
{
	CONTAINS(card_insert_text(bad_files[_i].text), bad_files[_i].message);
}

START_TEST(errors_keep_secrets)
{
	const char *message = card_insert_text(ON_DEFAULT "[secrets]\nadm1 = hunter2");

	CONTAINS(message, "adm1");
	ck_assert_ptr_null(strstr(message, "hunter2"));
}

START_TEST(a_card_cannot_be_its_own_base)
{
	char path[] = "/tmp/uicc-card-XXXXXX";
	int fd = mkstemp(path);
	struct uicc_error err;
	struct card_os *os;
	int ret;

	ck_assert_int_ge(fd, 0);
	dprintf(fd, "[card]\nbase = %s\n", strrchr(path, '/') + 1);
	close(fd);
	ret = card_os_load(path, FAULT_NONE, &os, &err);
	unlink(path);
	ck_assert_int_eq(ret, -ELOOP);
	CONTAINS(err.text, "its own base");
}

static void expect_dump(const char *before, bool same)
{
	char *now = card_os_dump(the_card);

	ck_assert_int_eq(!strcmp(now, before), same);
	free(now);
}

START_TEST(a_copy_saved_on_windows_is_the_same_card)
{
	const char *source = card_os_source(the_card);
	uint8_t *copy = calloc(4, strlen(source) + 1);
	char *before = card_os_dump(the_card);
	size_t len = 0;

	copy[len++] = 0xff;
	copy[len++] = 0xfe;
	for (; *source; source++) {
		if (*source == '\n') {
			copy[len] = '\r';
			len += 2;
		}
		copy[len] = *source >= 'a' && *source <= 'z' ? *source - 'a' + 'A' : *source;
		len += 2;
	}
	ck_assert_str_eq(card_insert_bytes(copy, len), "");
	expect_dump(before, true);
	free(before);
	free(copy);
}

static const char *const changes[] = {
	"00D68B00 01 00",
	"00DC00E3 03 000005",
	"00040000 02 6F7E",
	"00240001 10" PIN_VALUE WRONG_VALUE,
	"00260001 08" PIN_VALUE,
	"00200081 08" WRONG_VALUE,
	"002C0011 10" WRONG_VALUE WRONG_VALUE,
};

START_TEST(the_dump_shows_every_lasting_change)
{
	char *before = card_os_dump(the_card);

	OK(SELECT_USIM);
	OK(VERIFY_PIN);
	OK(VERIFY_ADM);
	expect_dump(before, true);
	card_answer(changes[_i]);
	card_os_reset(the_card, false);
	expect_dump(before, false);
	free(before);
}

static int read_atr(void *context, const char *key, const char *value, struct uicc_error *err)
{
	uint8_t bytes[ATR_MAX_LEN];

	if (strcmp(key, "atr") != 0)
		return 0;
	return atr_parse(bytes, MAX(hex_parse(value, bytes, sizeof(bytes), err), 0), context);
}

START_TEST(builtin_cards_agree_with_their_atr)
{
	static const uint8_t clock_stops[] = { 0x00, 0x08, 0x04, 0x01 };

	for (size_t i = 0; card_os_builtin(i); i++) {
		char characteristics[16];
		struct atr atr = {};

		card_insert(card_os_builtin(i), FAULT_NONE);
		ck_assert_int_eq(card_os_settings(the_card, "link", read_atr, &atr, NULL), 0);
		ck_assert(atr.valid && !atr.problems);
		snprintf(characteristics, sizeof(characteristics), "8001%02X",
			 atr.classes << 4 | clock_stops[atr.clock_stop]);
		CONTAINS(card_answer("80F20000 00"), characteristics);
	}
}

START_TEST(the_profile_describes_the_card)
{
	char *profile;

	card_insert("r99", FAULT_NONE);
	profile = card_os_profile(the_card);
	CONTAINS(profile, "release = R99\n");
	CONTAINS(profile, "options = O_ID1_UICC O_T0 O_TYPE_1 O_MONO_APP O_SINGLE_VER\n");
	CONTAINS(profile, "pin = 00000000\npuk = 12345678\n");
	ck_assert_ptr_null(strstr(profile, "universal"));
	free(profile);
}

START_TEST(a_fault_is_a_hook_or_an_overlay)
{
	card_insert("default", FAULT_READ_BINARY_NO_ACCESS_CHECK);
	OK(SELECT_USIM);
	ANSWERS("00B08B00 01", "A19000");
	card_insert("default", FAULT_ICCID_UPDATABLE);
	OK(VERIFY_ADM);
	OK("00D68200 01 00");
}

START_TEST(faults_have_unique_names)
{
	enum fault_id found;

	for (int id = FAULT_NONE + 1; id < FAULT_COUNT; id++) {
		ck_assert_int_eq(fault_find(fault_get(id)->name, &found, NULL), 0);
		ck_assert_int_eq(found, id);
	}
	ck_assert_int_eq(fault_find("ICCID-Updatable", &found, NULL), 0);
	ck_assert_int_eq(found, FAULT_ICCID_UPDATABLE);
	ck_assert_int_eq(fault_find("no-such-fault", &found, NULL), -ENOENT);
}

START_TEST(damaged_card_files_load_or_are_refused)
{
	char *source = strdup(card_os_source(the_card));
	size_t len = strlen(source);

	for (int round = 0; round < 100; round++) {
		size_t pos = rand_range(0, len - 1);
		char original = source[pos];

		source[pos] = "019F:=[]/#,|\n x"[rand_range(0, 14)];
		if (!*card_insert_text(source))
			CONTAINS(card_answer("80F20000 00"), "83023F00");
		source[pos] = original;
	}
	free(source);
}

/* Mutations of valid commands get much further into the card than noise does. */
static size_t random_command(uint8_t *apdu, size_t size)
{
	static const char *const seeds[] = {
		SELECT_USIM,	      "00A40004 02 3F00",   "00A40804 04 7FFF6F39",
		"00A40904 02 6F3C",   "00A40304 00",	    "80F20000 00",
		"00B08B00 04",	      "00D68B00 02 1122",   "00B2000A 08",
		"00DC00E3 03 000001", "80329C00 03 000001", "00A2010E 04 0C21F2FF",
		"00040000 02 6F7E",   "00440000 00",	    "00700000 01",
		"00708001 00",	      "01A4000C 02 7F10",   "00880081 02 1000",
		"80780001 00",	      "A0A40000 02 7F20",   "00840000 08",
	};
	size_t len = hex_parse(seeds[rand_range(0, ARRAY_SIZE(seeds) - 1)], apdu, size, NULL);

	rand_bytes(apdu + len, size - len);
	while (rand_one_in(3))
		apdu[rand_range(0, len - 1)] ^= rand_one_in(2) ? BIT(rand_range(0, 7)) : rand_u32();
	/* No secret may be tried, right or wrong. */
	if ((apdu[1] & 0xf0) == 0x20)
		apdu[4] = 0;
	return rand_one_in(8) ? rand_range(0, size) : len + rand_one_in(2);
}

static void send_random_commands(int count)
{
	struct card_response response;
	uint8_t apdu[5 + 256];

	while (count--) {
		size_t len = random_command(apdu, sizeof(apdu));
		unsigned int sw1;

		if (rand_one_in(2))
			card_os_apdu(the_card, apdu, len, &response);
		else
			card_os_tpdu(the_card, apdu, apdu + 5, &response);

		sw1 = response.sw >> 8;
		if ((sw1 & 0xf0) != 0x90 && (sw1 < 0x62 || sw1 > 0x6f))
			ck_abort_msg("%s gives %04X", HEX(apdu, len), response.sw);
		if (response.len && response.sw != 0x9000 && sw1 != 0x62)
			ck_abort_msg("%s gives data with %04X", HEX(apdu, len), response.sw);
	}
}

START_TEST(nothing_changes_without_a_secret)
{
	for (size_t i = 0; card_os_builtin(i); i++) {
		char *before;

		card_insert(card_os_builtin(i), FAULT_NONE);
		before = card_os_dump(the_card);
		send_random_commands(5000);
		expect_dump(before, true);
		free(before);
	}
}

START_TEST(an_open_card_survives_random_commands)
{
	static const char text[] = ON_DEFAULT
		"[secrets]\ndisabled = pin pin2\n[suci]\nscheme = null";

	ck_assert_str_eq(card_insert_text(text), "");
	OK(VERIFY_ADM);
	send_random_commands(30000);
	card_os_reset(the_card, false);
	OK(SELECT_USIM);
}

UNIT_SUITE(card_format)
{
	tcase_add_checked_fixture(tc, card_insert_default, card_eject);
	tcase_add_loop_test(tc, errors_name_the_line_and_the_cause, 0, ARRAY_SIZE(bad_files));
	tcase_add_test(tc, errors_keep_secrets);
	tcase_add_test(tc, a_card_cannot_be_its_own_base);
	tcase_add_test(tc, a_copy_saved_on_windows_is_the_same_card);
	tcase_add_loop_test(tc, the_dump_shows_every_lasting_change, 0, ARRAY_SIZE(changes));
	tcase_add_test(tc, builtin_cards_agree_with_their_atr);
	tcase_add_test(tc, the_profile_describes_the_card);
	tcase_add_test(tc, a_fault_is_a_hook_or_an_overlay);
	tcase_add_test(tc, faults_have_unique_names);
	tcase_add_test(tc, damaged_card_files_load_or_are_refused);
	tcase_add_test(tc, nothing_changes_without_a_secret);
	tcase_add_test(tc, an_open_card_survives_random_commands);
}
