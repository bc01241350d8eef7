// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The USART of the STM32MP15 in smartcard mode, as a terminal.
 *
 * It would give the error signal only for frames that it then hides, so it gives
 * none: a frame with wrong parity is handed on as it is.
 */

#include <linux/bitfield.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "usart.h"

#define STM32_CR1 0x00
#define STM32_CR1_UE BIT(0)
#define STM32_CR1_RE BIT(2)
#define STM32_CR1_TE BIT(3)
#define STM32_CR1_RXNEIE BIT(5)
#define STM32_CR1_PS BIT(9)
#define STM32_CR1_PCE BIT(10)
#define STM32_CR1_M0 BIT(12)
#define STM32_CR2 0x04
#define STM32_CR2_CLKEN BIT(11)
#define STM32_CR2_STOP_1_5 GENMASK(13, 12)
#define STM32_CR3 0x08
#define STM32_CR3_SCEN BIT(5)
#define STM32_BRR 0x0c
#define STM32_GTPR 0x10
#define STM32_GTPR_PSC GENMASK(4, 0)
#define STM32_GTPR_GT GENMASK(15, 8)
#define STM32_RQR 0x18
#define STM32_RQR_TXFRQ BIT(4)
#define STM32_ISR 0x1c
#define STM32_ISR_RXNE BIT(5)
#define STM32_ISR_TC BIT(6)
#define STM32_ISR_BUSY BIT(16)
#define STM32_ICR 0x20
#define STM32_RDR 0x24
#define STM32_TDR 0x28
#define STM32_PRESC 0x2c

/* These have one place in ISR and ICR. */
#define STM32_PE BIT(0)
#define STM32_FE BIT(1)
#define STM32_NE BIT(2)
#define STM32_ORE BIT(3)
#define STM32_ERRORS (STM32_PE | STM32_FE | STM32_NE | STM32_ORE)

/* The card's clock is the kernel clock over twice PSC. */
#define STM32_DIVISOR_STEP 2

static bool stm32_has_rate(u32 divisor, u32 f, u32 d)
{
	/* Then rounding BRR up stays within the error, and BRR is above its least value of 16. */
	return divisor * f / d * UICC_USART_RATE_ERROR_PERMILLE >= 1000;
}

static u32 stm32_framing(const struct uicc_usart_format *format)
{
	return STM32_CR1_M0 | STM32_CR1_PCE | (format->odd ? STM32_CR1_PS : 0);
}

/* Most fields are locked until UE is clear, so this write leaves them as they are. */
static void stm32_reset(struct uicc_usart *usart)
{
	u32 cr1 = 0;

	if (usart->format.f)
		cr1 = stm32_framing(&usart->format);
	else if (!regmap_read(usart->regmap, STM32_CR1, &cr1))
		cr1 &= ~(STM32_CR1_UE | STM32_CR1_RXNEIE);
	regmap_write(usart->regmap, STM32_CR1, cr1);
}

/* With 1.5 stop bits a card's characters could not come 11 etu apart, as they may in T=1. */
static void stm32_configure(struct uicc_usart *usart, const struct uicc_usart_format *format)
{
	u32 frame_etu = format->signal ? 12 : 11;
	u32 extra_etu = max_t(u32, format->guard_etu, frame_etu) - frame_etu;
	struct regmap *map = usart->regmap;

	if (usart->state != UICC_USART_OFF)
		stm32_reset(usart);
	regmap_write(map, STM32_CR1, stm32_framing(format));
	regmap_write(map, STM32_CR3, STM32_CR3_SCEN);
	if (!usart->format.f)
		regmap_write(map, STM32_PRESC, 0);
	regmap_write(map, STM32_GTPR,
		     FIELD_PREP(STM32_GTPR_PSC, format->divisor / STM32_DIVISOR_STEP) |
			     FIELD_PREP(STM32_GTPR_GT, extra_etu));
	regmap_write(map, STM32_BRR, DIV_ROUND_UP(format->divisor * format->f, format->d));
	regmap_write(map, STM32_CR2, STM32_CR2_CLKEN | (format->signal ? STM32_CR2_STOP_1_5 : 0));
}

/* The receiver stays on while we send: its echo carries the card's error signal. */
static void stm32_listen(struct uicc_usart *usart)
{
	regmap_write(usart->regmap, STM32_CR1,
		     stm32_framing(&usart->format) | STM32_CR1_UE | STM32_CR1_RE | STM32_CR1_TE |
			     STM32_CR1_RXNEIE);
}

static bool stm32_hearing(struct uicc_usart *usart)
{
	u32 isr;

	return !regmap_read(usart->regmap, STM32_ISR, &isr) &&
	       (isr & (STM32_ISR_BUSY | STM32_ISR_RXNE));
}

static void stm32_transmit(struct uicc_usart *usart, u8 levels, bool last)
{
	regmap_write(usart->regmap, STM32_TDR, levels);
}

static bool stm32_unheard(struct uicc_usart *usart)
{
	u32 isr;

	return !regmap_read(usart->regmap, STM32_ISR, &isr) &&
	       (isr & (STM32_ISR_TC | STM32_ISR_RXNE)) == STM32_ISR_TC;
}

static u16 stm32_flags(u32 isr)
{
	return (isr & STM32_PE ? UICC_CHAR_PARITY : 0) | (isr & STM32_FE ? UICC_CHAR_FRAMING : 0) |
	       (isr & STM32_ORE ? UICC_CHAR_OVERRUN : 0);
}

/* An echo that is not what we sent holds a frame of the card's. */
static void stm32_echo(struct uicc_usart *usart, u32 isr, u8 levels, u32 age_metu)
{
	bool ours = levels == usart->burst.levels && !(isr & STM32_PE);

	if (isr & STM32_FE)
		regmap_write(usart->regmap, STM32_RQR, STM32_RQR_TXFRQ);
	if (isr & STM32_ORE)
		usart->overrun = true;
	if (!ours)
		uicc_usart_received(usart, levels, stm32_flags(isr) | UICC_CHAR_FRAMING, age_metu);
	uicc_usart_sent(usart, ours && (isr & STM32_FE), age_metu);
}

static bool stm32_interrupt(struct uicc_usart *usart)
{
	u32 age_metu = usart->format.signal ? 11500 : 10500;
	u32 isr, rdr;

	if (regmap_read(usart->regmap, STM32_ISR, &isr) || !(isr & (STM32_ISR_RXNE | STM32_ORE)))
		return false;
	if (isr & STM32_ERRORS)
		regmap_write(usart->regmap, STM32_ICR, isr & STM32_ERRORS);

	if (!(isr & STM32_ISR_RXNE) || regmap_read(usart->regmap, STM32_RDR, &rdr))
		usart->overrun = true;
	else if (usart->state == UICC_USART_SENDING)
		stm32_echo(usart, isr, rdr, age_metu);
	else
		uicc_usart_received(usart, rdr, stm32_flags(isr), age_metu);
	return true;
}

static const struct regmap_config stm32_regmap_config = {
	.reg_bits = 32,
	.val_bits = 32,
	.reg_stride = 4,
	.max_register = STM32_PRESC,
	/* The slot's lock covers it. This also keeps debugfs from reading RDR. */
	.disable_locking = true,
};

static const struct uicc_usart_part stm32_part = {
	.name = "stm32",
	.regmap_config = &stm32_regmap_config,
	.divisor_step = STM32_DIVISOR_STEP,
	.divisor_max = STM32_DIVISOR_STEP * STM32_GTPR_PSC,
	.reaction_etu = 10,
	.has_rate = stm32_has_rate,
	.reset = stm32_reset,
	.configure = stm32_configure,
	.listen = stm32_listen,
	.hearing = stm32_hearing,
	.transmit = stm32_transmit,
	.unheard = stm32_unheard,
	.interrupt = stm32_interrupt,
};

static int stm32_probe(struct platform_device *pdev)
{
	return uicc_usart_probe(pdev, &stm32_part);
}

static const struct of_device_id stm32_of_match[] = { { .compatible = "st,stm32mp15-uicc" }, {} };

static struct platform_driver stm32_driver = {
	.probe = stm32_probe,
	.driver = {
		.name = "uicc-stm32",
		.of_match_table = stm32_of_match,
	},
};
module_platform_driver(stm32_driver);

UICC_USART_ALIAS("st,stm32mp15-uicc");
MODULE_DESCRIPTION("Smart card slot on an STM32MP15 USART");
MODULE_LICENSE("GPL");
