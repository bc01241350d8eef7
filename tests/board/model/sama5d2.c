// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microchip's USART in ISO 7816 mode, without FIFO, after the SAM4S data sheet 36.7.4
 * and the SAMA5D2's register layout. Repetition, timeouts and DMA are refused.
 */
#include <string.h>

#include "model.h"

#define SOURCE_HZ 83000000

enum offset {
	CR = 0x00,
	MR = 0x04,
	IER = 0x08,
	IDR = 0x0c,
	IMR = 0x10,
	CSR = 0x14,
	RHR = 0x18,
	THR = 0x1c,
	BRGR = 0x20,
	TTGR = 0x28,
	FIDI = 0x40,
	WPMR = 0xe4,
};

enum cr {
	RSTRX = 1 << 2,
	RSTTX = 1 << 3,
	RXEN = 1 << 4,
	RXDIS = 1 << 5,
	TXEN = 1 << 6,
	TXDIS = 1 << 7,
	RSTSTA = 1 << 8,
	RSTIT = 1 << 13,
	RSTNACK = 1 << 14,
};

#define FIFODIS (1U << 31)

enum mr {
	MODE = 0xf,
	MODE_T0 = 4,
	MODE_T1 = 6,
	USCLKS = 3 << 4,
	CHRL = 3 << 6,
	ODD = 1 << 9,
	CLKO = 1 << 18,
	INACK = 1 << 20,
};

enum csr {
	RXRDY = 1 << 0,
	TXRDY = 1 << 1,
	OVRE = 1 << 5,
	FRAME = 1 << 6,
	PARE = 1 << 7,
	TXEMPTY = 1 << 9,
	ITER = 1 << 10,
	NACK = 1 << 13,
};

enum wpmr {
	WPKEY = 0x555341,
	WPEN = 1 << 0,
};

static struct {
	uint32_t mr, imr, flags, rhr, thr, brgr, ttgr, fidi;
	bool protected, receiver, transmitter, holding, shifting;
	uint8_t rx_levels;
	uint32_t rx_flags;
} usart;

/* Firmware may leave the registers protected, so the model does. */
static void power_on_reset(void)
{
	memset(&usart, 0, sizeof(usart));
	usart.fidi = 372;
	usart.protected = true;
}

static uint32_t status(void)
{
	uint32_t csr = usart.receiver ? usart.flags : usart.flags & ~RXRDY;

	if (usart.transmitter && !usart.holding)
		csr |= usart.shifting ? TXRDY : TXRDY | TXEMPTY;
	return csr;
}

static uint32_t peek(uint32_t offset)
{
	switch (offset) {
	case MR:
		return usart.mr;
	case IMR:
		return usart.imr;
	case CSR:
		return status();
	case RHR:
		return usart.rhr;
	default:
		return 0;
	}
}

static void read_register(uint32_t offset)
{
	if (offset != MR && offset != IMR && offset != CSR && offset != RHR)
		violation("reading %#x is not possible, or not modelled", offset);
	if (offset == RHR && !(status() & RXRDY))
		violation("RHR was read while it was empty");
	if (offset == RHR)
		usart.flags &= ~RXRDY;
}

static bool interrupt(void)
{
	return status() & usart.imr;
}

static uint32_t clock_hz(void)
{
	return (usart.mr & (USCLKS | CLKO)) == CLKO && usart.brgr ? SOURCE_HZ / usart.brgr : 0;
}

static bool is_t0(void)
{
	return (usart.mr & MODE) == MODE_T0;
}

static void check_setup(void)
{
	bool external = (usart.mr & (USCLKS | CLKO)) == USCLKS && usart.brgr == 1;

	if ((!is_t0() && (usart.mr & MODE) != MODE_T1) || (usart.mr & CHRL) != CHRL ||
	    usart.fidi < 3 || !(external || clock_hz()))
		violation("it was enabled without ISO 7816 mode, 8 bits, a clock or FIDI");
	if (usart.receiver && usart.transmitter)
		violation("the receiver and the transmitter are both enabled");
}

static void only(const char *name, uint32_t value, uint32_t known)
{
	if (value & ~known)
		violation("%s: bits %#x are reserved or not modelled", name, value & ~known);
}

static void command(uint32_t cr)
{
	only("CR", cr, 0x1fc | RSTIT | RSTNACK | FIFODIS);
	if (!(cr & RSTRX) != !(cr & RSTTX))
		violation("resetting one half alone is not modelled");
	if (cr & RSTRX) {
		line_abort();
		usart.holding = false;
		usart.shifting = false;
		usart.flags &= ~RXRDY;
	}
	usart.flags &= ~((cr & RSTSTA ? OVRE | FRAME | PARE : 0) | (cr & RSTIT ? ITER : 0) |
			 (cr & RSTNACK ? NACK : 0));
	usart.receiver = (usart.receiver || (cr & RXEN)) && !(cr & (RXDIS | RSTRX));
	usart.transmitter = (usart.transmitter || (cr & TXEN)) && !(cr & (TXDIS | RSTTX));
	if (!usart.transmitter && (usart.holding || usart.shifting))
		violation("the transmitter was disabled while it was busy");
	if (usart.receiver || usart.transmitter)
		check_setup();
	line_listen(usart.receiver);
}

/* What a change does to a frame under way is not documented, so that frame counts as missed. */
static void set_up(const char *name, uint32_t *field, uint32_t value, uint32_t known)
{
	if (usart.protected)
		violation("%s: a locked field was written while WPEN was set", name);
	only(name, value, known);
	if (*field == value)
		return;
	if (usart.holding || usart.shifting)
		violation("%s changed while a frame was being sent", name);
	*field = value;
	line_set_rate_of_part(usart.fidi, 1);
	line_listen(false);
	line_listen(usart.receiver);
}

static void load(uint32_t value)
{
	only("THR", value, 0xff);
	if (!(status() & TXRDY))
		violation("THR was written without TXRDY");
	usart.thr = value;
	usart.holding = true;
	if (!usart.shifting)
		line_schedule(MODEL_TX_START, line_bit_edge(0));
}

static void write_register(uint32_t offset, uint32_t value)
{
	if (offset == CR)
		command(value);
	else if (offset == MR)
		set_up("MR", &usart.mr, value, MODE | USCLKS | CHRL | ODD | CLKO | INACK);
	else if (offset == IER)
		usart.imr |= value;
	else if (offset == IDR)
		usart.imr &= ~value;
	else if (offset == THR)
		load(value);
	else if (offset == BRGR)
		set_up("BRGR", &usart.brgr, value, 0xffff);
	else if (offset == TTGR)
		set_up("TTGR", &usart.ttgr, value, 0xff);
	else if (offset == FIDI)
		set_up("FIDI", &usart.fidi, value, 0xffff);
	else if (offset == WPMR && value >> 8 == WPKEY)
		usart.protected = value & WPEN;
	else
		violation("writing %#x to %#x is not possible, or not modelled", value, offset);
}

/* In T=0, a frame with wrong parity is refused and dropped unless INACK is set. */
static void heard(uint8_t levels, bool odd, bool stop_low)
{
	bool bad = odd != !!(usart.mr & ODD);
	bool refused = bad && is_t0() && !(usart.mr & INACK);

	if (refused)
		line_refuse();
	usart.rx_levels = levels;
	usart.rx_flags = (bad ? PARE : 0) | (refused ? 0 : RXRDY) | (stop_low ? FRAME : 0);
	line_schedule(MODEL_RX_END, line_after_heard(10500));
}

static void deliver(void)
{
	if (usart.flags & (RXRDY | PARE))
		line_lose("overrun: the frame before had not been taken");
	if (usart.flags & usart.rx_flags & RXRDY)
		usart.flags |= OVRE;
	usart.flags |= usart.rx_flags;
	if (usart.rx_flags & RXRDY)
		usart.rhr = usart.rx_levels;
}

static void start_frame(void)
{
	usart.holding = false;
	usart.shifting = true;
	line_transmit((uint8_t)usart.thr, usart.mr & ODD);
	line_schedule(MODEL_TX_SAMPLE, line_after_sent(11 * ETU));
}

/* T=0 has two stop bits, and one more with an error signal; T=1 has one. */
static void sample(void)
{
	bool refused = is_t0() && !line_is_high();

	if (refused)
		usart.flags |= NACK | ITER;
	line_schedule(MODEL_TX_END,
		      line_after_sent(((is_t0() ? 12U : 11U) + refused + usart.ttgr) * ETU));
}

static void event(enum model_event what)
{
	if (what == MODEL_RX_END) {
		deliver();
	} else if (what == MODEL_TX_START) {
		start_frame();
	} else if (what == MODEL_TX_SAMPLE) {
		sample();
	} else if (what == MODEL_TX_END) {
		usart.shifting = false;
		if (usart.holding)
			start_frame();
	}
}

const struct part sama5d2_part = {
	.name = "sama5d2",
	.peek = peek,
	.read = read_register,
	.write = write_register,
	.interrupt = interrupt,
	.clock_hz = clock_hz,
	.heard = heard,
	.event = event,
	.power_on_reset = power_on_reset,
};
