// SPDX-License-Identifier: GPL-2.0-or-later
/* Each input as a card file. A card that loads must then work, whatever the file made of it. */
#include "../fuzz.h"
#include "codec/hex.h"
#include "codec/text.h"
#include "runner/profile.h"
#include "sim/card.h"
#include "sim/fault.h"
#include "sim/os/os.h"

#define CARD_MAX 4096

DECLARE_EMBEDDED(sim_cards);

static void use_card(struct card_os *os)
{
	static const char *const commands[] = {
		"80F2000000",
		"00A40004022F0000",
		"00B2010400",
		"00A40004022FE200",
		"00B0000000",
		"00A4040407A000000087100200",
		"00200001083030303030303030",
		"00A40004026F3900",
		"803200000300000100",
		"00A20104010000",
		"00B0870000",
		"008800801110000102030405060708090A0B0C0D0E0F00",
		"0070000001",
	};
	struct card_response response;
	uint8_t apdu[32];

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		card_os_apdu(os, apdu, hex_parse(commands[i], apdu, sizeof(apdu), NULL), &response);
		require(response.len <= CARD_OS_DATA_MAX && response.sw);
	}
}

static void run(const uint8_t *data, size_t len)
{
	struct profile *profile;
	struct sim_card *card;
	char *text;

	if (!succeeds(sim_card_open(&card, fuzz_file(0, data, len), NULL, &err)))
		return;
	use_card(sim_card_os(card));
	text = card_os_profile(sim_card_os(card));
	if (succeeds(profile_parse("a", text, strlen(text), &profile, &err)))
		profile_free(profile);
	free(text);
	sim_card_close(card);
}

static bool is_essential(const char *heading)
{
	static const char *const files[] = { "/EF_DIR]", "/EF_ICCID]", "/EF_ARR]", "/EF_IMSI]",
					     "/EF_ACM]", "/EF_UST]",   "/EF_AD]" };
	const char *slash = strchr(heading, '/');

	for (size_t i = 0; slash && i < ARRAY_SIZE(files); i++)
		if (!strcmp(slash, files[i]))
			return true;
	return !slash;
}

/* The default card takes too long to load for most inputs to build on it. */
static void make_small_card(char small[CARD_MAX])
{
	char *text = strdup(embedded_find(embedded_sim_cards, "default.card")->data);
	char *cursor = text, *line;
	struct sim_card *card;
	bool keep = false;

	while ((line = text_next_line(&cursor))) {
		if (*line == '[')
			keep = is_essential(line);
		if (keep && *line && *line != '#')
			text_append(small, CARD_MAX, "%s\n", line);
	}
	free(text);
	require(!sim_card_open(&card, fuzz_file(0, small, strlen(small)), NULL, NULL));
	sim_card_close(card);
}

static void seed(void)
{
	static const char *const endings[] = {
		"",
		"[link]\nwarm_atr = 3B 00\nclasses = AB\nt0_work_etu = 1.5\nt1_wtx = 2\n",
		"[port]\ntime_resolution_ns = 1000\nevent_queue = 8\nskew = no\n",
		"[choices]\nno_match = 6282\nlong_sizes = yes\n",
		"[electrical]\nclock_min_mhz = 1.5\nrst_high_percent = 70\nc6_grounded = yes\n",
		("[MF/DF_A]\nfid = 7F11\naccess = directory\n[MF/DF_A/EF_B]\nfid = 6F01\n"
		 "structure = cyclic\nrecords = 2\nrecord_length = 3\naccess = counter\n"),
	};
	char small[CARD_MAX] = "", whole[2 * CARD_MAX];

	make_small_card(small);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		snprintf(whole, sizeof(whole), "%s%s", small, endings[i]);
		seed_text(whole);
		seed_lines(endings[i]);
	}
	for (const struct embedded_file *file = embedded_sim_cards; file->name; file++) {
		seed_lines(file->data);
		if (file->size < CARD_MAX)
			seed_text(file->data);
	}
	for (enum fault_id id = FAULT_NONE + 1; id < FAULT_COUNT; id++) {
		const char *overlay = fault_get(id)->overlay;

		if (!overlay)
			continue;
		seed_lines(overlay);
		snprintf(whole, sizeof(whole), "%s%s", small, overlay);
		seed_text(whole);
	}
}

FUZZ_TARGET("card-file", CARD_MAX, run, seed)
