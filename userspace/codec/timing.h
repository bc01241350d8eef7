/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The arithmetic of ISO/IEC 7816-3 clauses 7, 8.3, 10.2 and 11.4.3. */
#ifndef UICC_CODEC_TIMING_H
#define UICC_CODEC_TIMING_H

#include <stdint.h>

/*
 * @f and @d are the factors in force, and @fi is the one that TA1 indicates.
 * Results are rounded up. A divisor of 0 gives 0.
 */

#define TIMING_DEFAULT_F 372
#define TIMING_DEFAULT_D 1
#define TIMING_DEFAULT_TA1 0x11
#define TIMING_DEFAULT_WI 10
#define TIMING_INITIAL_WT_ETU 9600
/* Least time between start bits in opposite directions. */
#define TIMING_T0_TURNAROUND_ETU 16
#define TIMING_T1_BGT_ETU 22
/* From the end of a character's guard time to a clock stop, and from a start to a character. */
#define TIMING_BEFORE_STOP_CYCLES 1860
#define TIMING_AFTER_START_CYCLES 744

/* F, D and the highest clock rate that a TA1 or PPS1 byte codes; 0 if reserved. */
unsigned int timing_f(uint8_t ta1);
unsigned int timing_d(uint8_t ta1);
uint32_t timing_fmax_hz(uint8_t ta1);

/* The TA1 or PPS1 byte for @f and @d (372 is coded as 1), or -EINVAL. */
int timing_ta1(unsigned int f, unsigned int d);

uint64_t timing_cycles_to_ns(uint64_t cycles, uint32_t clock_hz);
uint64_t timing_etu_to_ns(uint64_t etu, unsigned int f, unsigned int d, uint32_t clock_hz);

/* The T=0 waiting time: WI x 960 x Fi clock cycles. */
uint64_t timing_wt_cycles(unsigned int wi, unsigned int fi);

/* The T=1 character waiting time: 11 + 2^CWI etu. */
uint32_t timing_cwt_etu(unsigned int cwi);

/* The T=1 block waiting time: 11 etu + 2^BWI x 960 x 372 clock cycles. */
uint32_t timing_bwt_etu(unsigned int bwi, unsigned int f, unsigned int d);

/*
 * Least time between start bits that the terminal sends under T=@protocol, for
 * TC1 = @n: 12 + N etu, and for 255, 12 etu under T=0 and 11 under T=1.
 */
uint32_t timing_guard_etu(uint8_t n, unsigned int protocol);

/* The same for an ATR with T=15, where N counts in units of Fi/Di cycles. */
uint32_t timing_guard_t15_etu(uint8_t n, unsigned int protocol, uint8_t ta1, unsigned int f,
			      unsigned int d);

#endif
