// SPDX-License-Identifier: GPL-2.0-or-later
/* libuicc and the engine under T=1, against any card. calls.h and peer.h give the format. */
#include "../calls.h"
#include "../peer.h"

#define PLAIN "01{3B80811FC7} "
#define CRC "01{3B8081F10845011FC7} "
#define FAST "01{3B979680B180451FC78031E073FE211B} 04{00} "
#define STATUS "00{80F2000C} "

static void run(const uint8_t *data, size_t len)
{
	struct input in = { data, len };

	session_calls(peer_open(&in, false), &in, UICC_T1, false);
}

static void seed(void)
{
	static const char *const calls[] = {
		STATUS "02{00 9000} " STATUS "02{40 9000}",
		"00{00B0000004} 02{20 1122} 02{60 3344} 02{00 9000}",
		"0F{00D6000030} 02{90} 02{00 9000}",
		STATUS "02{C3 02} 02{C1 10} 02{81} 00{000002900000} 02{00 9000}",
		STATUS "00{} 00{} 00{} 02{E0} 02{00 9000}",
		"0F{00D6000050} 02{90} 02{C2} 02{80} 05{} 02{00 63C2}",
		"00{00B0000004} 02{20 1122} 02{C2} 02{40 6F00}",
		"0B{FE} 02{E1 FE} 0C{} 02{E0} 05{} 02{00 9000}",
		"01{20 00B0} 02{90} 01{40 000002} 02{20 11} 0A{} 02{40 22 9000}",
		"04{{00 80F2000C}{40 80F2000C}} 02{00 9000} 02{40 9000}",
		"C0{0111}{80F2000C} 12 01020000{81} 02{00 9000} 02{0000 00} 02{81}",
		"06{01} " PLAIN STATUS "00{} 00{} 00{} 02{E0} 02{00 9000}",
		STATUS "E2{C3 01}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		seed_hex(PLAIN "%s", calls[i]);
		seed_word_hex(calls[i]);
	}
	seed_hex(CRC "%s", calls[1]);
	seed_hex(FAST "%s", calls[0]);
	seed_hex("01{3B909691811FC7} %s", calls[0]);
}

FUZZ_TARGET("terminal-t1", 1024, run, seed)
