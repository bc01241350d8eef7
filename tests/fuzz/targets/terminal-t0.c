// SPDX-License-Identifier: GPL-2.0-or-later
/* libuicc and the engine under T=0, against any card. calls.h and peer.h give the format. */
#include "../calls.h"
#include "../peer.h"

#define PLAIN "01{3B80801FC7} "
#define FAST "01{3B979680B180451FC78031E073FE211B} 04{00} "

static void run(const uint8_t *data, size_t len)
{
	struct input in = { data, len };

	session_calls(peer_open(&in, false), &in, UICC_T0, false);
}

static void seed(void)
{
	static const char *const calls[] = {
		"00{80F2000C} 00{9000}",
		"00{00B0000000} 00{6C04} 07{AA 9000}",
		"00{00A40004{3F00}00} 05{00} 00{6110} 07{62 6102} 07{00 9000}",
		"00{00A40004{3F00}00} 00{60 5B} 00{5B} 00{60 6283} 00{6C02} 07{00 9000}",
		"00{00B0000002} 10 01020002{B0 1122 9000} 05{} 05{00} 00{63C2}",
		"01{00D60000{1122}} 05{00} 00{9000} 03{02 80F2000C00} 00{9000}",
		"04{{80F2000C}{00B0000001}} 00{9000} 07{00 9000}",
		"C0{0111 0011}{00B0000002} 07{00 9000}",
		"0F{00D60000FF} 05{00} 00{9000} 0D{00} 0D{02} 0D{40} 0E{02}",
		("08{} " PLAIN "09{FF1095} 04{00} 06{01} " FAST),
		"00{00B0000001} E8{60}",
		"00{00B0000001} E0{6100}",
		"00{00B0000001} 06{01} 07{} 01{3F80801FC3} 01{3F80801FC3}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		seed_hex(PLAIN "%s", calls[i]);
		seed_word_hex(calls[i]);
	}
	seed_hex(FAST "%s", calls[2]);
	seed_hex("01{3BD096FF90801FC7} %s", calls[0]);
	seed_hex("00{} 00{3B00} 00{3B00} %s", calls[0]);
}

FUZZ_TARGET("terminal-t0", 1024, run, seed)
