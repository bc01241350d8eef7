// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>

#include "runner/profile.h"
#include "sim/os/os.h"
#include "unit.h"

#define K "5A5A5A5A5A5A5A5A5A5A5A5A5A5A5A5A"

static const char sample[] = "[card]\n"
			     "iccid = 8988 2110 0000 0000 017\n"
			     "Test_Card = YES\n"
			     "release = Rel-16\n"
			     "options = o_t0, O_LOG_CHANS_34 O_NON_IMSI_SUPI\n"
			     "[secrets]\n"
			     "pin = 0012 ; as typed\n"
			     "puk = 73917391\n"
			     "pin2 =\n"
			     "adm = 73917391\n"
			     "adm7 = 0x37:0x33:0x39:0x31:0x37:0x33:0x39:0x31\n"
			     "[auth]\n"
			     "res_bits = 256\n"
			     "topc = " K K "\n"
			     "k = " K "\n"
			     "algorithm = TUAK\n"
			     "[suci]\n"
			     "private_key_27 = " K K "\n"
			     "[files]\n"
			     "EF_SMS = 3f00/7f10/6f3c\n"
			     "EF_ICI = 3F00/7FFF/6F81\n";

static struct profile *parse(const char *text)
{
	struct profile *profile;
	struct uicc_error err;

	ck_assert_msg(!profile_parse("p.ini", text, strlen(text), &profile, &err), "%s", err.text);
	return profile;
}

START_TEST(every_section_is_read)
{
	struct profile *profile = parse(sample);

	ck_assert_str_eq(profile->iccid, "8988211000000000017");
	ck_assert(profile->test_card && profile->release == 16);
	ck_assert_uint_eq(profile->options, O_T0 | O_LOG_CHANS | O_LOG_CHANS_34 | O_NON_IMSI_SUPI);
	ck_assert_mem_eq(profile->secrets[SECRET_PIN], "0012\xFF\xFF\xFF\xFF", PIN_LEN);
	ck_assert(!profile->has_secret[SECRET_PIN2]);
	ck_assert_mem_eq(profile->secrets[SECRET_ADM1], "73917391", PIN_LEN);
	ck_assert_mem_eq(profile->secrets[SECRET_ADM1 + 6], "73917391", PIN_LEN);
	ck_assert(profile->has_auth && profile->auth.algorithm == AUTH_TUAK);
	ck_assert(profile->auth.op_is_derived && profile->auth.res_len == 32);
	ck_assert(profile_suci_key(profile, 27) && !profile_suci_key(profile, 28));
	ck_assert_str_eq(PATH_TEXT(profile->replacements[REPLACE_SMS]), "3F00/7F10/6F3C");
	ck_assert_str_eq(PATH_TEXT(profile->replacements[REPLACE_ICI]), "7FFF/6F81");
	profile_free(profile);
}
END_TEST

START_TEST(defaults_allow_nothing)
{
	struct profile *profile = parse("[auth]\nalgorithm = xor\nk = " K);

	ck_assert(!profile->test_card && profile->release == RELEASE_LATEST);
	ck_assert_uint_eq(profile->auth.res_len, 16);
	profile_free(profile);
}
END_TEST

static const char *const mistakes[][2] = {
	{ "[profile]\nformat = 2", "p.ini:2: format: this version" },
	{ "[secret]", "p.ini:1: unknown section 'secret'; did you mean [secrets]?" },
	{ "[card]\n\ntestcard = yes", "p.ini:3: unknown key 'testcard' in [card]; did you mean" },
	{ "[card]\npin = 7391", "'pin' belongs in [secrets]" },
	{ "[card]\ntest_card = maybe", "write yes or no" },
	{ "[card]\nrelease = 3", "write R99, or 4 to 18" },
	{ "[card]\noptions = O_MULTI_VER O_SINGLE_VER", "O_SINGLE_VER contradicts O_MULTI_VER" },
	{ "[card]\noptions = O_NON_IMSI_SUP", "did you mean 'O_NON_IMSI_SUPI'?" },
	{ "[card]\noptions = t1", "did you mean 'O_T1'?" },
	{ "[card]\noptions = O_T0 \\\n 73917391", "options: unknown option; use" },
	{ "[auth]\nalgorithm = milenge", "did you mean 'milenage'?" },
	{ "[secrets]\npin = 7391#old", "a comment starts with a blank" },
	{ "[secrets]\npin = 7391 // old", "a comment starts with a blank" },
	{ "[secrets]\npin = 7391\u00A07391", "4 to 8 decimal digits" },
	{ "[secrets]\npin = \u202E7391", "4 to 8 decimal digits" },
	{ "[secrets]\npin = 7391 \\\n 7391", "4 to 8 decimal digits" },
	{ "[secrets]\npin = 7391\n  7391", "p.ini:3: expected 'key = value'" },
	{ "[secrets]\nadm = 7391#old", "8 letters and digits" },
	{ "[secrets]\nadm = 7391;old", "8 letters and digits" },
	{ "[secrets]\nadm = `739173`", "8 letters and digits" },
	{ "[secrets]\nadm ==7391739", "8 letters and digits" },
	{ "[secrets]\nadm = 7.39E+07", "8 letters and digits" },
	{ "[secrets]\nadm = ********", "8 letters and digits" },
	{ "[card]\noptions = O_MINI_UICC\nrelease = R99",
	  "p.ini:2: options: release R99 does not" },
	{ "[secrets]\npin = 739173917", "p.ini:2: pin: " },
	{ "[secrets]\npuk = 7391", "exactly 8 digits" },
	{ "[secrets]\nadm = 0x739173", "p.ini:2: adm: " },
	{ "[secrets]\nadm = 739173917391", "p.ini:2: adm: " },
	{ "[secrets]\nadm = 73917391\nadm1 = 73917391", "p.ini:3: adm1: 'adm' and 'adm1'" },
	{ "[secrets]\n7391 = pin", "p.ini:2: unknown key in [secrets]" },
	{ "[secrets]\npin7391 = ", "p.ini:2: unknown key in [secrets]" },
	{ "[secrets]\nuniversal_pin 7391 =", "p.ini:2: unknown key in [secrets]" },
	{ "[auth]\nk = " K, "p.ini:2: [auth] needs 'algorithm'" },
	{ "[auth]\nalgorithm = xor\nk = 7391", "p.ini:3: k: write 16 bytes" },
	{ "[auth]\nalgorithm = xor\nk = " K "\nop = " K, "p.ini:4: 'op' is for milenage" },
	{ "[auth]\nalgorithm = milenage\nk = " K, "exactly one of 'op' and 'opc'" },
	{ "[auth]\nalgorithm = milenage\nk = " K "\nop = " K "\nopc = " K, "exactly one of" },
	{ "[auth]\nalgorithm = milenage\nk = " K K "\nop = " K, "p.ini:2: " },
	{ "[suci]\nprivate_key_256 = " K K, "private_key_0 to private_key_255" },
	{ "[files]\nef_sms = 6F3C", "a path is 3F00 or 7FFF" },
	{ "[files]\nef_sms = 7FFF", "must end in an EF" },
};

START_TEST(mistake_is_explained_without_the_secret)
{
	const char *text = mistakes[_i][0];
	struct profile *profile = NULL;
	struct uicc_error err;

	ck_assert_int_eq(profile_parse("p.ini", text, strlen(text), &profile, &err), -EINVAL);
	ck_assert_msg(strstr(err.text, mistakes[_i][1]), "%s", err.text);
	ck_assert_msg(!strstr(err.text, "7391") && !strstr(err.text, "5A5A"), "%s", err.text);
	ck_assert_ptr_null(profile);
}
END_TEST

START_TEST(mutations_never_leak_or_crash)
{
	for (int round = 0; round < 2000; round++) {
		char text[sizeof(sample)];
		struct profile *profile;
		struct uicc_error err;

		memcpy(text, sample, sizeof(text));
		for (unsigned int n = rand_range(1, 3); n; n--)
			text[rand_range(0, sizeof(text) - 2)] =
				rand_one_in(2) ? "\n =[]#\\\""[rand_range(0, 7)] : (char)rand_u32();
		if (profile_parse("p.ini", text, sizeof(text) - 1, &profile, &err)) {
			ck_assert_msg(!strncmp(err.text, "p.ini", 5), "%s", err.text);
			ck_assert_msg(!strstr(err.text, "7391"), "%s", err.text);
			ck_assert_msg(!strcasestr(err.text, "5A5A"), "%s", err.text);
			continue;
		}
		ck_assert(!profile->has_auth || !auth_check(&profile->auth, NULL));
		ck_assert(!(profile->options & options_excluded(profile->options)));
		profile_free(profile);
	}
}
END_TEST

START_TEST(options_read_back)
{
	for (int round = 0; round < 500; round++) {
		uint32_t options = (rand_u32() | O_LOG_CHANS) & (2 * O_NON_IMSI_SUPI - 1), read;
		bool contradictory = options & options_excluded(options);

		ck_assert_int_eq(options_parse(OPTIONS_TEXT(options), &read, NULL),
				 contradictory ? -EINVAL : 0);
		ck_assert(contradictory || read == options);
	}
	ck_assert_uint_lt(strlen(OPTIONS_TEXT(UINT32_MAX)), OPTIONS_TEXT_SIZE - 1);
}
END_TEST

START_TEST(built_in_cards_have_valid_profiles)
{
	for (size_t i = 0; card_os_builtin(i); i++) {
		struct profile *profile;
		struct card_os *card;
		char *text;

		ck_assert_int_eq(card_os_load(card_os_builtin(i), FAULT_NONE, &card, NULL), 0);
		text = card_os_profile(card);
		profile = parse(text);
		ck_assert(profile->test_card && profile->has_secret[SECRET_PIN]);
		profile_free(profile);
		free(text);
		card_os_free(card);
	}
}
END_TEST

UNIT_SUITE(guard_profile)
{
	tcase_add_test(tc, every_section_is_read);
	tcase_add_test(tc, defaults_allow_nothing);
	tcase_add_loop_test(tc, mistake_is_explained_without_the_secret, 0, ARRAY_SIZE(mistakes));
	tcase_add_test(tc, mutations_never_leak_or_crash);
	tcase_add_test(tc, options_read_back);
	tcase_add_test(tc, built_in_cards_have_valid_profiles);
}
