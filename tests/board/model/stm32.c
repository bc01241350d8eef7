// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The STM32's USART in smartcard mode, without FIFO, after RM0453 chapter 35 and the
 * register descriptions of its family. Repetition, timeouts and DMA are refused.
 */
#include <string.h>

#include "model.h"

#define SOURCE_HZ 64000000

enum word {
	CR1,
	CR2,
	CR3,
	BRR,
	GTPR,
	RTOR,
	RQR,
	ISR,
	ICR,
	RDR,
	TDR,
	PRESC,
	REGISTERS
};

enum cr1 {
	UE = 1 << 0,
	RE = 1 << 2,
	TE = 1 << 3,
	RXNEIE = 1 << 5,
	TCIE = 1 << 6,
	PS = 1 << 9,
	PCE = 1 << 10,
	M0 = 1 << 12,
};

enum cr2 {
	CLKEN = 1 << 11,
	STOP = 3 << 12,
};

enum cr3 {
	SCEN = 1 << 5,
};

enum rqr {
	TXFRQ = 1 << 4,
};

enum isr {
	PE = 1 << 0,
	FE = 1 << 1,
	NE = 1 << 2,
	ORE = 1 << 3,
	RXNE = 1 << 5,
	TC = 1 << 6,
	TXE = 1 << 7,
	BUSY = 1 << 16,
};

/* The bits that are modelled, and those of them that are locked while UE is set */
static const struct {
	const char *name;
	uint32_t known;
	uint32_t locked;
} fields[REGISTERS] = {
	[CR1] = { "CR1", UE | RE | TE | RXNEIE | TCIE | PS | PCE | M0, PS | PCE | M0 },
	[CR2] = { "CR2", CLKEN | STOP, CLKEN | STOP },
	[CR3] = { "CR3", SCEN, SCEN },
	[BRR] = { "BRR", 0xffff, 0xffff },
	[GTPR] = { "GTPR", 0xff1f, 0xff1f },
	[RTOR] = { "RTOR" },
	[RQR] = { "RQR", TXFRQ },
	[ISR] = { "ISR" },
	[ICR] = { "ICR", PE | FE | NE | ORE | TC },
	[RDR] = { "RDR" },
	[TDR] = { "TDR", 0x1ff },
	[PRESC] = { "PRESC" },
};

static struct {
	uint32_t regs[REGISTERS];
	bool shifting;
	bool refused;
	bool echoing;
	uint8_t levels;
	uint32_t rx_data;
	uint32_t rx_errors;
} usart;

#define REG(name) usart.regs[name]

static void power_on_reset(void)
{
	memset(&usart, 0, sizeof(usart));
	REG(ISR) = TXE | TC;
}

static uint32_t peek(uint32_t offset)
{
	return usart.regs[offset / 4] | (offset / 4 == ISR && line_is_busy() ? BUSY : 0);
}

static void read_register(uint32_t offset)
{
	if (offset / 4 != RDR)
		return;
	if (!(REG(ISR) & RXNE))
		violation("RDR was read while it was empty");
	REG(ISR) &= ~RXNE;
}

static bool interrupt(void)
{
	return ((REG(CR1) & RXNEIE) && (REG(ISR) & (RXNE | ORE))) ||
	       ((REG(CR1) & TCIE) && (REG(ISR) & TC));
}

static uint32_t prescaler(void)
{
	return 2 * (REG(GTPR) & 0x1f);
}

/* CK goes on while UE is clear. */
static uint32_t clock_hz(void)
{
	return (REG(CR3) & SCEN) && (REG(CR2) & CLKEN) && prescaler() ? SOURCE_HZ / prescaler() : 0;
}

static bool long_stop(void)
{
	return (REG(CR2) & STOP) == STOP;
}

static void enable(void)
{
	if ((REG(CR1) & (M0 | PCE)) != (M0 | PCE) || !clock_hz() || REG(BRR) < 16)
		violation("UE was set without 8 bits and parity, smartcard mode, a clock or BRR");
	if ((REG(CR2) & STOP) && !long_stop())
		violation("0.5 and 2 stop bits are not for smartcard mode");
	line_set_rate_of_part(REG(BRR), prescaler());
}

static void disable(void)
{
	line_abort();
	REG(ISR) = TXE | TC;
	usart.shifting = false;
	usart.refused = false;
}

static void load(void)
{
	if (!(REG(CR1) & UE) || !(REG(CR1) & TE) || !(REG(CR1) & RE))
		violation("TDR was written without UE, TE and RE");
	if (!(REG(ISR) & TXE) || usart.refused)
		violation("TDR was written while it was full");
	REG(ISR) &= ~(TXE | TC);
	if (!usart.shifting)
		line_schedule(MODEL_TX_START, line_bit_edge(ETU / 2));
}

static void check_write(uint32_t index, uint32_t value)
{
	if (index >= REGISTERS || index == ISR || index == RDR)
		violation("there is nothing to write at %#x", index * 4);
	if (value & ~fields[index].known)
		violation("%s: bits %#x are reserved or not modelled", fields[index].name,
			  value & ~fields[index].known);
	if ((REG(CR1) & UE) && ((value ^ usart.regs[index]) & fields[index].locked))
		violation("%s: a locked field was written while UE was set", fields[index].name);
	if (index == CR2 && (value & CLKEN) && (!(REG(CR3) & SCEN) || !prescaler()))
		violation("CLKEN was set before SCEN and PSC");
}

static void write_register(uint32_t offset, uint32_t value)
{
	uint32_t index = offset / 4, was_enabled = REG(CR1) & UE;

	check_write(index, value);
	if (index == ICR)
		REG(ISR) &= ~value;
	else if (index == RQR)
		usart.refused &= !value;
	else
		usart.regs[index] = value;

	if (index == TDR)
		load();
	if (!was_enabled && (REG(CR1) & UE))
		enable();
	if (was_enabled && !(REG(CR1) & UE))
		disable();
	line_listen((REG(CR1) & UE) && (REG(CR1) & RE));
}

static void deliver(uint32_t data, uint32_t errors)
{
	if (REG(ISR) & RXNE) {
		line_lose("overrun: RDR still held a frame or an echo");
		REG(ISR) |= ORE;
		return;
	}
	REG(RDR) = data;
	REG(ISR) |= RXNE | errors;
}

static uint32_t with_parity_bit(uint8_t levels, bool odd)
{
	return levels | (uint32_t)(__builtin_parity(levels) ^ odd) << 8;
}

/* RXNE comes at the end of 1.5 stop bits, or in the middle of one. */
static uint32_t rxne_metu(void)
{
	return long_stop() ? 11500 : 10500;
}

static void heard(uint8_t levels, bool odd, bool stop_low)
{
	usart.rx_data = with_parity_bit(levels, odd);
	usart.rx_errors = (odd != !!(REG(CR1) & PS) ? PE : 0) | (stop_low ? FE : 0);
	line_schedule(MODEL_RX_END, line_after_heard(rxne_metu()));
}

static void start_frame(void)
{
	usart.shifting = true;
	usart.echoing = line_is_high();
	usart.levels = (uint8_t)REG(TDR);
	REG(ISR) |= TXE;
	line_transmit(usart.levels, REG(CR1) & PS);
	line_schedule(MODEL_TX_SAMPLE, line_after_sent(long_stop() ? 11000 : 10500));
	line_schedule(MODEL_TX_STOP, line_after_sent(rxne_metu()));
	line_schedule(MODEL_TX_END,
		      line_after_sent(((long_stop() ? 12 : 11) + (REG(GTPR) >> 8)) * ETU));
}

static void end_guard_time(void)
{
	usart.shifting = false;
	if (REG(ISR) & TXE)
		REG(ISR) |= TC;
	else
		line_schedule(MODEL_TX_START, line_bit_edge(0));
}

static void event(enum model_event what)
{
	if (what == MODEL_RX_END)
		deliver(usart.rx_data, usart.rx_errors);
	else if (what == MODEL_TX_START)
		start_frame();
	else if (what == MODEL_TX_SAMPLE)
		usart.refused = usart.echoing && !line_is_high();
	else if (what == MODEL_TX_STOP && usart.echoing)
		deliver(with_parity_bit(usart.levels, REG(CR1) & PS), usart.refused ? FE : 0);
	else if (what == MODEL_TX_END)
		end_guard_time();
}

const struct part stm32_part = {
	.name = "stm32",
	.peek = peek,
	.read = read_register,
	.write = write_register,
	.interrupt = interrupt,
	.clock_hz = clock_hz,
	.heard = heard,
	.event = event,
	.power_on_reset = power_on_reset,
};
