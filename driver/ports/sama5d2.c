// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The FLEXCOM USART of the SAMA5D2 in ISO 7816 mode, as a terminal or as a card.
 *
 * The data sheet forbids the receiver and the transmitter to be on together, so the
 * interrupt that ends our last frame turns the line round.
 */

#include <linux/bitfield.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "usart.h"

#define SAMA5D2_CR 0x00
#define SAMA5D2_CR_RSTRX BIT(2)
#define SAMA5D2_CR_RSTTX BIT(3)
#define SAMA5D2_CR_RXEN BIT(4)
#define SAMA5D2_CR_RXDIS BIT(5)
#define SAMA5D2_CR_TXEN BIT(6)
#define SAMA5D2_CR_TXDIS BIT(7)
#define SAMA5D2_CR_RSTSTA BIT(8)
#define SAMA5D2_CR_RSTIT BIT(13)
#define SAMA5D2_CR_RSTNACK BIT(14)
#define SAMA5D2_CR_FIFODIS BIT(31)
#define SAMA5D2_MR 0x04
#define SAMA5D2_MR_T0 0x4
#define SAMA5D2_MR_T1 0x6
#define SAMA5D2_MR_USCLKS_SCK GENMASK(5, 4)
#define SAMA5D2_MR_CHRL_8 GENMASK(7, 6)
#define SAMA5D2_MR_PAR_ODD BIT(9)
#define SAMA5D2_MR_CLKO BIT(18)
#define SAMA5D2_MR_INACK BIT(20)
#define SAMA5D2_IER 0x08
#define SAMA5D2_IDR 0x0c
#define SAMA5D2_CSR 0x14
#define SAMA5D2_RHR 0x18
#define SAMA5D2_THR 0x1c
#define SAMA5D2_BRGR 0x20
#define SAMA5D2_BRGR_CD GENMASK(15, 0)
#define SAMA5D2_TTGR 0x28
#define SAMA5D2_FIDI 0x40
#define SAMA5D2_WPMR 0xe4
#define SAMA5D2_WPMR_KEY 0x55534100

/* In IER, IDR and CSR */
#define SAMA5D2_RXRDY BIT(0)
#define SAMA5D2_OVRE BIT(5)
#define SAMA5D2_FRAME BIT(6)
#define SAMA5D2_PARE BIT(7)
#define SAMA5D2_TXEMPTY BIT(9)
#define SAMA5D2_NACK BIT(13)
#define SAMA5D2_RECEIVED (SAMA5D2_RXRDY | SAMA5D2_PARE)

#define SAMA5D2_RECEIVED_METU 10500
/* From our last character to the card's first, in T=0 and in T=1 */
#define SAMA5D2_T0_TURNAROUND_METU 16000
#define SAMA5D2_T1_TURNAROUND_METU 22000

/* An etu is a whole number of the card's cycles. */
static bool sama5d2_has_rate(u32 divisor, u32 f, u32 d)
{
	return (roundup(f, d) - f) * 1000 <= f * UICC_USART_RATE_ERROR_PERMILLE;
}

static void sama5d2_reset(struct uicc_usart *usart)
{
	regmap_write(usart->regmap, SAMA5D2_IDR, ~0U);
	regmap_write(usart->regmap, SAMA5D2_CR,
		     SAMA5D2_CR_RSTRX | SAMA5D2_CR_RSTTX | SAMA5D2_CR_RXDIS | SAMA5D2_CR_TXDIS |
			     SAMA5D2_CR_RSTSTA | SAMA5D2_CR_RSTIT | SAMA5D2_CR_RSTNACK |
			     SAMA5D2_CR_FIFODIS);
}

/* With MAX_ITERATION and DSNACK at 0, it repeats nothing and tells of each refused frame. */
static u32 sama5d2_mode(const struct uicc_usart_format *format)
{
	return SAMA5D2_MR_CHRL_8 | (format->odd ? SAMA5D2_MR_PAR_ODD : 0) |
	       (format->signal ? SAMA5D2_MR_T0 : SAMA5D2_MR_T1 | SAMA5D2_MR_INACK) |
	       (format->divisor ? SAMA5D2_MR_CLKO : SAMA5D2_MR_USCLKS_SCK);
}

static void sama5d2_configure(struct uicc_usart *usart, const struct uicc_usart_format *format)
{
	const struct uicc_usart_format *old = &usart->format;

	if (!old->f)
		regmap_write(usart->regmap, SAMA5D2_WPMR, SAMA5D2_WPMR_KEY);
	regmap_write(usart->regmap, SAMA5D2_MR, sama5d2_mode(format));
	regmap_write(usart->regmap, SAMA5D2_FIDI, DIV_ROUND_UP(format->f, format->d));
	/* A needless write might disturb the card's clock. */
	if (!old->f || old->divisor != format->divisor)
		regmap_write(usart->regmap, SAMA5D2_BRGR, format->divisor ?: 1);
}

static void sama5d2_listen(struct uicc_usart *usart)
{
	regmap_write(usart->regmap, SAMA5D2_CR, SAMA5D2_CR_TXDIS | SAMA5D2_CR_RXEN);
	regmap_write(usart->regmap, SAMA5D2_IDR, SAMA5D2_TXEMPTY);
	regmap_write(usart->regmap, SAMA5D2_IER, SAMA5D2_RECEIVED);
}

static u32 sama5d2_frame_etu(const struct uicc_usart *usart)
{
	return usart->format.signal ? 12 : 11;
}

/* The timeguard delays TXEMPTY, and so would keep us from hearing the answer to the last frame. */
static void sama5d2_transmit(struct uicc_usart *usart, u8 levels, bool last)
{
	u32 frame_etu = sama5d2_frame_etu(usart);
	bool first = usart->state != UICC_USART_SENDING;

	usart->burst.length_etu = last ? frame_etu : max_t(u32, usart->format.guard_etu, frame_etu);
	if (first) {
		regmap_write(usart->regmap, SAMA5D2_IDR, SAMA5D2_RECEIVED);
		regmap_write(usart->regmap, SAMA5D2_CR, SAMA5D2_CR_RXDIS | SAMA5D2_CR_TXEN);
	}
	if (first || last)
		regmap_write(usart->regmap, SAMA5D2_TTGR, usart->burst.length_etu - frame_etu);
	regmap_write(usart->regmap, SAMA5D2_THR, levels);
	if (first)
		regmap_write(usart->regmap, SAMA5D2_IER, SAMA5D2_TXEMPTY);
}

/* An error signal makes the frame one etu longer. */
static void sama5d2_sent(struct uicc_usart *usart, u32 csr)
{
	const struct uicc_usart_burst *burst = &usart->burst;
	bool signalled = csr & SAMA5D2_NACK;

	if (signalled)
		regmap_write(usart->regmap, SAMA5D2_CR, SAMA5D2_CR_RSTNACK | SAMA5D2_CR_RSTIT);
	else if (burst->done + 1 == burst->count && burst->length_etu == sama5d2_frame_etu(usart))
		uicc_usart_check_turnaround(usart, usart->format.signal ?
							   SAMA5D2_T0_TURNAROUND_METU :
							   SAMA5D2_T1_TURNAROUND_METU);
	uicc_usart_sent(usart, signalled, (burst->length_etu + signalled) * UICC_USART_ETU);
}

static void sama5d2_received(struct uicc_usart *usart, u32 csr)
{
	bool refused = usart->format.signal && (csr & SAMA5D2_PARE);
	u16 flags = csr & SAMA5D2_PARE ? UICC_CHAR_PARITY : 0;
	u32 rhr = 0;

	if (csr & (SAMA5D2_OVRE | SAMA5D2_FRAME | SAMA5D2_PARE))
		regmap_write(usart->regmap, SAMA5D2_CR, SAMA5D2_CR_RSTSTA);
	if (csr & SAMA5D2_RXRDY)
		regmap_read(usart->regmap, SAMA5D2_RHR, &rhr);

	/* A refused frame does not reach RHR, so with RXRDY there were two. */
	if ((csr & SAMA5D2_OVRE) || (refused && (csr & SAMA5D2_RXRDY)))
		flags |= UICC_CHAR_OVERRUN;
	if (refused)
		flags |= UICC_CHAR_SIGNALLED;
	else if (csr & SAMA5D2_FRAME)
		flags |= UICC_CHAR_FRAMING;
	uicc_usart_received(usart, rhr, flags, SAMA5D2_RECEIVED_METU);
}

static bool sama5d2_interrupt(struct uicc_usart *usart)
{
	bool sending = usart->state == UICC_USART_SENDING;
	u32 csr;

	if (regmap_read(usart->regmap, SAMA5D2_CSR, &csr) ||
	    !(csr & (sending ? SAMA5D2_TXEMPTY : SAMA5D2_RECEIVED)))
		return false;
	if (sending)
		sama5d2_sent(usart, csr);
	else
		sama5d2_received(usart, csr);
	return true;
}

static const struct regmap_config sama5d2_regmap_config = {
	.reg_bits = 32,
	.val_bits = 32,
	.reg_stride = 4,
	.max_register = SAMA5D2_WPMR,
	/* The slot's lock covers it. This also keeps debugfs from reading RHR. */
	.disable_locking = true,
};

static const struct uicc_usart_part sama5d2_part = {
	.name = "sama5d2",
	.regmap_config = &sama5d2_regmap_config,
	.divisor_step = 1,
	.divisor_max = SAMA5D2_BRGR_CD,
	/* The turnaround, less the frame and its wait for the bit clock */
	.reaction_etu = 3,
	.caps = UICC_CAP_ERROR_SIGNAL,
	.card_role = true,
	.has_rate = sama5d2_has_rate,
	.reset = sama5d2_reset,
	.configure = sama5d2_configure,
	.listen = sama5d2_listen,
	.transmit = sama5d2_transmit,
	.interrupt = sama5d2_interrupt,
};

static int sama5d2_probe(struct platform_device *pdev)
{
	return uicc_usart_probe(pdev, &sama5d2_part);
}

static const struct of_device_id sama5d2_of_match[] = { { .compatible = "atmel,sama5d2-uicc" },
							{} };

static struct platform_driver sama5d2_driver = {
	.probe = sama5d2_probe,
	.shutdown = uicc_usart_shutdown,
	.driver = {
		.name = "uicc-sama5d2",
		.of_match_table = sama5d2_of_match,
		.pm = pm_sleep_ptr(&uicc_usart_pm),
	},
};
module_platform_driver(sama5d2_driver);

UICC_USART_ALIAS("atmel,sama5d2-uicc");
MODULE_DESCRIPTION("Smart card slot on a SAMA5D2 FLEXCOM USART");
MODULE_LICENSE("GPL");
