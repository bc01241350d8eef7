// SPDX-License-Identifier: GPL-2.0-or-later
/* The reference card, and the engine in the card role, under T=1 against any terminal. */
#include "../cards.h"
#include "libuicc/uicc.h"

#define ROLE_START "01 02{3B800181} 06{78 05 3A 07} "

static void run(const uint8_t *data, size_t len)
{
	card_end_run(data, len, UICC_T1);
}

static void seed_dialogue(const char *calls)
{
	seed_hex("00 %s", calls);
}

static void seed(void)
{
	static const char *const blocks[] = {
		"01{20 00A4} 01{40 0004023F0000} 01{80} 01{90} 0A{}",
		"0B{08} 01{00 80F2000000} 01{90} 01{C2} 01{C0} 0C{}",
		"01{C1 20} 01{E3 01} 01{E1 20} 01{82} 02{00000480F2000C00} 02{12C000D2}",
		"C1{0111}{00 80F2000C} C1{0000 0000 00 03 0400}{00 80F2000C} 03{04 0000}",
		"0F{00D60000FF} 04{{C1 FE}{C0}} 08{} 09{FF1194} 05{}",
	};

	card_dialogues(seed_dialogue);
	card_words();
	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		seed_hex("00 %s", blocks[i]);
		seed_hex("02 %s", blocks[i]);
	}

	seed_hex(ROLE_START "00{} 02{00 80F2000C} 00{00 9000} 02{60 00200001} 00{80} 02{00 0800}");
	seed_hex(ROLE_START "00{} 03{FF1195} 04{95} 00{} 02{C1 FE} 00{E1 FE} 06{03 02 01 00}");
	seed_hex(ROLE_START "00{} 02{00 0088008000} 00{20 DB08} 02{90} 00{40 9000} 02{C0} 00{E0}");
}

FUZZ_TARGET("card-t1", 512, run, seed)
