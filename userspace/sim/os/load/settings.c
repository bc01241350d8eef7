// SPDX-License-Identifier: GPL-2.0-or-later
/* The sections of a card file that are not files. */
#include <string.h>
#include <strings.h>

#include "codec/ecies.h"
#include "codec/fields.h"
#include "sim/os/load/load.h"

#define RELEASE_R99 3
#define RELEASE_MAX 18

static void load_card(struct card_os *os, struct card_reader *in)
{
	const char *release = card_get(in, "release");

	if (release && !strcasecmp(release, "R99"))
		os->release = RELEASE_R99;
	else
		os->release = card_get_number(in, "release", 4, RELEASE_MAX, RELEASE_MAX);
	os->channel_count = card_get_number(in, "channels", 1, CARD_CHANNELS_MAX, 1);
	os->form = card_get_word(in, "form", "plug-in|id-1|mini", CARD_PLUG_IN);
}

static void load_choices(struct card_os *os, struct card_reader *in)
{
	struct card_choices *choices = &os->choices;

	choices->wrong_parameters = card_get_code(in, "wrong_parameters", 2, 0x6b00);
	choices->wrong_path_length = card_get_code(in, "wrong_path_length", 2, 0x6a87);
	choices->closed_channel = card_get_code(in, "closed_channel", 2, 0x6881);
	choices->secure_messaging = card_get_code(in, "secure_messaging", 2, 0x6882);
	choices->no_match = card_get_code(in, "no_match", 2, 0x9000);
	choices->blocked_counter = card_get_code(in, "blocked_counter", 2, 0x63c0);
	choices->wrong_pin_state = card_get_code(in, "wrong_pin_state", 2, 0x6984);
	choices->deactivated_file = card_get_code(in, "deactivated_file", 2, 0x6984);
	choices->outside_application = card_get_code(in, "outside_application", 2, 0x6985);
	choices->own_df_in_path = card_get_bool(in, "own_df_in_path", true);
	choices->early_refusal = card_get_bool(in, "early_refusal", true);
	choices->total_size = card_get_bool(in, "total_size", false);
	choices->implicit_sfi = card_get_bool(in, "implicit_sfi", false);
	choices->long_sizes = card_get_bool(in, "long_sizes", false);
	choices->blocking_enables = card_get_bool(in, "blocking_enables", false);
	choices->reactivation_keeps_pins = card_get_bool(in, "reactivation_keeps_pins", false);
}

int card_key_by_name(const char *name)
{
	for (int i = 0; i < CARD_KEYS_MAX; i++) {
		if (!strcasecmp(card_key_names[i].name, name))
			return i;
	}
	return -1;
}

void card_consider_keys(struct text_suggestion *suggestion, int count)
{
	for (int i = 0; i < count; i++)
		text_consider(suggestion, card_key_names[i].name);
}

static bool load_secret(struct card_reader *in, const char *name, bool is_pin,
			struct card_secret *secret)
{
	const char *value = card_get(in, name);
	struct uicc_error cause;

	if (value && (is_pin ? pin_encode : adm_encode)(value, secret->value, &cause))
		card_refuse(in, name, "%s", cause.text);
	return value;
}

static void load_disabled(struct card_os *os, struct card_reader *in)
{
	const char *cursor = card_get(in, "disabled") ?: "";
	char name[32];

	while (!in->ret && card_next_word(&cursor, " \t,", name, sizeof(name))) {
		struct text_suggestion suggestion = { .word = name };
		int index = card_key_by_name(name);

		if (index >= 0 && index < CARD_ADM1) {
			os->keys[index].enabled = false;
			continue;
		}
		card_consider_keys(&suggestion, CARD_ADM1);
		card_refuse(in, "disabled", "unknown PIN; %s",
			    TEXT_HINT(&suggestion, "list pin, pin2 or universal_pin"));
	}
}

static void load_secrets(struct card_os *os, struct card_reader *in)
{
	for (int i = 0; i < CARD_KEYS_MAX; i++) {
		const struct card_key_name *names = &card_key_names[i];
		struct card_key *key = &os->keys[i];

		key->enabled = true;
		key->present = load_secret(in, names->name, i < CARD_ADM1, &key->code);
		if (names->unblock_name &&
		    load_secret(in, names->unblock_name, true, &key->unblock))
			key->has_unblock = key->present;
	}
	load_disabled(os, in);
}

static void load_tries(struct card_os *os, struct card_reader *in)
{
	for (int i = 0; i < CARD_KEYS_MAX; i++) {
		const struct card_key_name *names = &card_key_names[i];
		struct card_key *key = &os->keys[i];

		key->code.tries = card_get_number(in, names->name, 0, 15, CARD_PIN_TRIES);
		if (names->unblock_name)
			key->unblock.tries = card_get_number(in, names->unblock_name, 0, 15,
							     CARD_UNBLOCK_TRIES);
	}
}

static void load_operator_key(struct auth_params *auth, struct card_reader *in, const char *plain,
			      const char *derived)
{
	bool has_plain = card_get(in, plain);

	auth->op_is_derived = card_get(in, derived);
	if (has_plain && auth->op_is_derived)
		card_refuse(in, derived, "excludes '%s'; take one back with an empty value", plain);
	auth->op_len = card_get_hex(in, has_plain ? plain : derived, auth->op, sizeof(auth->op));
}

static void load_length(struct card_reader *in, const char *key, size_t *len)
{
	size_t bits = card_get_number(in, key, 32, 256, *len * 8);

	if (bits % 8)
		card_refuse(in, key, "must be a multiple of 8");
	*len = bits / 8;
}

static void load_milenage(struct auth_params *auth, struct card_reader *in)
{
	static const char *const constants[] = { "c1", "c2", "c3", "c4", "c5" };
	static const char *const rotations[] = { "r1", "r2", "r3", "r4", "r5" };

	load_operator_key(auth, in, "op", "opc");
	for (size_t i = 0; i < ARRAY_SIZE(constants); i++) {
		size_t len = card_get_hex(in, constants[i], auth->c[i], sizeof(auth->c[i]));

		if (len && len != sizeof(auth->c[i]))
			card_refuse(in, constants[i], "must have %zu bytes", sizeof(auth->c[i]));
		auth->r[i] = card_get_number(in, rotations[i], 0, 127, auth->r[i]);
	}
}

static void load_tuak(struct auth_params *auth, struct card_reader *in)
{
	load_operator_key(auth, in, "top", "topc");
	load_length(in, "mac_bits", &auth->mac_len);
	load_length(in, "ck_bits", &auth->ck_len);
	load_length(in, "ik_bits", &auth->ik_len);
	auth->iterations = card_get_number(in, "keccak_iterations", 1, 255, 1);
}

static void load_auth(struct card_os *os, struct card_reader *in)
{
	struct auth_params *auth = &os->auth;
	struct uicc_error cause;

	auth_init(auth, card_get_word(in, "algorithm", "milenage|tuak|xor", AUTH_MILENAGE));
	auth->k_len = card_get_hex(in, "k", auth->k, sizeof(auth->k));
	load_length(in, "res_bits", &auth->res_len);
	if (auth->algorithm == AUTH_MILENAGE)
		load_milenage(auth, in);
	if (auth->algorithm == AUTH_TUAK)
		load_tuak(auth, in);

	card_leave(in);
	if (in->section && auth_check(auth, &cause))
		card_refuse(in, NULL, "%s", cause.text);
}

static void load_sequence(struct card_os *os, struct card_reader *in)
{
	struct card_sequence *sequence = &os->sequence;

	sequence->by_amf = card_get_word(in, "check", "array|amf", 0);
	sequence->ind_bits = card_get_number(in, "ind_bits", 0, CARD_IND_BITS_MAX, 5);
	sequence->delta = card_get_number(in, "delta", 1, AUTH_MAX_SQN, BIT(28));
	sequence->highest_sqn = card_get_code(in, "sqn", AUTH_SQN_LEN, 0);
	for (size_t i = 0; i < ARRAY_SIZE(sequence->seq); i++)
		sequence->seq[i] = sequence->highest_sqn >> sequence->ind_bits;
}

static void load_suci(struct card_os *os, struct card_reader *in)
{
	uint8_t private_key[ECIES_PRIVATE_LEN];
	struct card_suci *suci = &os->suci;
	size_t len;

	suci->scheme = card_get_word(in, "scheme", "null|a|b", ECIES_NULL);
	suci->key_id = card_get_number(in, "key_id", 0, UINT8_MAX, 0);
	card_get_bytes(in, "public_key", &suci->public_key);
	len = suci->public_key.len;
	if (len && suci->scheme != ECIES_NULL && len != ecies_public_len(suci->scheme) &&
	    !(suci->scheme == ECIES_PROFILE_B && len == ECIES_MAX_PUBLIC))
		card_refuse(in, "public_key", "must have 32 bytes for scheme A, 33 or 65 for B");

	/* The card has no use for it, but its profile has. */
	len = card_get_hex(in, "private_key", private_key, sizeof(private_key));
	if (len && len != sizeof(private_key))
		card_refuse(in, "private_key", "must have %zu bytes", sizeof(private_key));
}

/* A section without a function is read by whoever needs it. */
static const struct {
	const char *name;
	void (*load)(struct card_os *os, struct card_reader *in);
} sections[] = {
	{ "card", load_card },
	{ "choices", load_choices },
	{ "secrets", load_secrets },
	{ "tries", load_tries },
	{ "auth", load_auth },
	{ "sequence", load_sequence },
	{ "suci", load_suci },
	{ "rules", NULL },
	{ "link", NULL },
	{ "electrical", NULL },
	{ "port", NULL },
};

bool card_is_settings_section(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
		if (!strcmp(sections[i].name, name))
			return true;
	}
	return false;
}

const char *card_suggest_section(const char *name)
{
	struct text_suggestion suggestion = { .word = name };

	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		text_consider(&suggestion, sections[i].name);
	return suggestion.best;
}

void card_load_settings(struct card_os *os, struct card_reader *in)
{
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
		if (!sections[i].load)
			continue;
		card_enter(in, card_text_section(in->text, sections[i].name));
		sections[i].load(os, in);
		card_leave(in);
	}
}
