// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "codec/timing.h"
#include "codec/util.h"

#define NS_PER_S 1000000000ULL
#define CHARACTER_ETU 12
#define N_MINIMUM_GUARD 255

/* ISO/IEC 7816-3 tables 7 and 8. */
static const uint16_t f_table[16] = { 372, 372, 558, 744,  1116, 1488, 1860, 0,
				      0,   512, 768, 1024, 1536, 2048, 0,    0 };
static const uint16_t fmax_khz_table[16] = { 4000, 5000, 6000, 8000,  12000, 16000, 20000, 0,
					     0,	   5000, 7500, 10000, 15000, 20000, 0,	   0 };
static const uint8_t d_table[16] = { 0, 1, 2, 4, 8, 16, 32, 64, 12, 20 };

unsigned int timing_f(uint8_t ta1)
{
	return f_table[ta1 >> 4];
}

unsigned int timing_d(uint8_t ta1)
{
	return d_table[ta1 & 0x0F];
}

uint32_t timing_fmax_hz(uint8_t ta1)
{
	return fmax_khz_table[ta1 >> 4] * 1000U;
}

int timing_ta1(unsigned int f, unsigned int d)
{
	for (int ta1 = TIMING_DEFAULT_TA1; f && d && ta1 <= 0xFF; ta1++)
		if (timing_f(ta1) == f && timing_d(ta1) == d)
			return ta1;
	return -EINVAL;
}

/* Dividing first keeps hours of clock cycles within 64 bits. */
static uint64_t scale(uint64_t value, uint64_t multiplier, uint64_t divisor)
{
	if (!divisor)
		return 0;
	return value / divisor * multiplier + DIV_ROUND_UP(value % divisor * multiplier, divisor);
}

uint64_t timing_cycles_to_ns(uint64_t cycles, uint32_t clock_hz)
{
	return scale(cycles, NS_PER_S, clock_hz);
}

uint64_t timing_etu_to_ns(uint64_t etu, unsigned int f, unsigned int d, uint32_t clock_hz)
{
	return scale(etu * f, NS_PER_S, (uint64_t)d * clock_hz);
}

uint64_t timing_wt_cycles(unsigned int wi, unsigned int fi)
{
	return 960ULL * wi * fi;
}

uint32_t timing_cwt_etu(unsigned int cwi)
{
	return 11 + (1U << (cwi & 0x0F));
}

uint32_t timing_bwt_etu(unsigned int bwi, unsigned int f, unsigned int d)
{
	return f ? 11 + scale((960ULL * TIMING_DEFAULT_F) << (bwi & 0x0F), d, f) : 0;
}

uint32_t timing_guard_etu(uint8_t n, unsigned int protocol)
{
	if (n == N_MINIMUM_GUARD)
		return protocol == 1 ? CHARACTER_ETU - 1 : CHARACTER_ETU;
	return CHARACTER_ETU + n;
}

uint32_t timing_guard_t15_etu(uint8_t n, unsigned int protocol, uint8_t ta1, unsigned int f,
			      unsigned int d)
{
	uint64_t fi = timing_f(ta1), di = timing_d(ta1);

	if (n == N_MINIMUM_GUARD || !fi || !di)
		return timing_guard_etu(n, protocol);
	return CHARACTER_ETU + scale(n, fi * d, di * f);
}
