// SPDX-License-Identifier: GPL-2.0-or-later
/* The reference card, and the engine in the card role, under T=0 against any terminal. */
#include "../cards.h"
#include "libuicc/uicc.h"

#define ROLE_START "01 02{3B00} 06{78 05 3A 07} "

static void run(const uint8_t *data, size_t len)
{
	card_end_run(data, len, UICC_T0);
}

static void seed_dialogue(const char *calls)
{
	seed_hex("00 %s", calls);
}

static void seed(void)
{
	card_dialogues(seed_dialogue);
	card_words();
	for (int card = 0; card < 6; card++)
		seed_hex("%02X 01{00A40004{3F00}} 01{00C0000005} 01{00C0000000} 08{} 05{}",
			 2 * card);
	seed_hex("00 07{} 09{FF1095} 03{01 00A4000C02} 03{02 3F00} 0D{00} 0D{02} 0D{40} 0E{02}");
	seed_hex("00 C0{0111 0011}{80F2000000} 04{{80F2000C}{80F2000C}}");

	seed_hex(ROLE_START "00{} 00{00A4000C02} 01{02 A4} 00{3F00} 00{9000} 06{03 02 01 00}");
	seed_hex(ROLE_START "00{} 03{FF1095} 04{95} 00{} 00{0020000108} 01{08 20} 00{'00000000'}");
	seed_hex(ROLE_START "C0{0000 0011}{} 10 02020000{80F2000C00} 03{04} 06{02 3A 03 07}");
}

FUZZ_TARGET("card-t0", 512, run, seed)
