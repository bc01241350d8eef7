// SPDX-License-Identifier: GPL-2.0-or-later
/* A slot on a USART: probing, the interrupt, and the capabilities that both roles share. */

#include <linux/clk.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/string.h>

#include "usart-priv.h"

#define MAX_LATENCY_US 10000
/* A receiver sees a start bit to within this fraction of an etu. */
#define SAMPLES_PER_ETU 16
/* Slower rates are for faster clocks, and would coarsen all times. */
#define MAX_ETU_CYCLES 512

static unsigned int latency_us = 30;
module_param(latency_us, uint, 0444);
MODULE_PARM_DESC(latency_us, "Worst interrupt latency; limits the rates and the time resolution");

u32 uicc_usart_classes(bool (*has_uv)(void *context, u32 vcc_uv), void *context)
{
	return (has_uv(context, 5000000) ? UICC_CLASS_A : 0) |
	       (has_uv(context, 3000000) ? UICC_CLASS_B : 0) |
	       (has_uv(context, 1800000) ? UICC_CLASS_C : 0);
}

static bool has_rate(const struct uicc_usart *usart, u32 f, u32 d)
{
	const struct uicc_usart_part *part = usart->part;

	if (!f || !d || f > d * MAX_ETU_CYCLES || !part->has_rate(usart->divisor, f, d))
		return false;
	return (u64)part->reaction_etu * f * NSEC_PER_SEC >=
	       (u64)usart->latency_ns * d * usart->port.caps.clock_max_hz;
}

/* The role has set the range of the clock, and the divisor of its highest rate. */
static int fill_caps(struct uicc_usart *usart)
{
	struct uicc_caps *caps = &usart->port.caps;
	unsigned int fi, di;

	strscpy(caps->name, usart->part->name, sizeof(caps->name));
	caps->flags |= usart->part->caps | UICC_CAP_BAD_PARITY;
	if (usart->parent)
		caps->flags |= UICC_CAP_SIMULATED;
	caps->time_resolution_ns = usart->latency_ns +
				   div_u64((u64)NSEC_PER_SEC * MAX_ETU_CYCLES / SAMPLES_PER_ETU,
					   caps->clock_min_hz);
	for (fi = 0; fi < ARRAY_SIZE(uicc_f_by_fi); fi++) {
		for (di = 0; di < ARRAY_SIZE(uicc_d_by_di); di++) {
			if (has_rate(usart, uicc_f_by_fi[fi], uicc_d_by_di[di]))
				caps->rates[fi] |= BIT(di);
		}
	}
	if (!has_rate(usart, usart->line.f, usart->line.d))
		return dev_err_probe(usart->dev, -EINVAL, "latency_us is too long for any card\n");
	return 0;
}

static irqreturn_t uicc_usart_interrupt(int irq, void *data)
{
	struct uicc_usart *usart = data;
	bool handled;

	spin_lock(&usart->lock);
	handled = usart->state != UICC_USART_OFF && usart->part->interrupt(usart);
	spin_unlock(&usart->lock);
	return IRQ_RETVAL(handled);
}

static struct regmap *find_registers(struct uicc_usart *usart)
{
	void __iomem *base;

	if (usart->parent)
		return usart->parent->regmap;
	base = devm_platform_ioremap_resource(to_platform_device(usart->dev), 0);
	if (IS_ERR(base))
		return ERR_CAST(base);
	return devm_regmap_init_mmio(usart->dev, base, usart->part->regmap_config);
}

/* Firmware may have left the part running. */
static int find_part(struct uicc_usart *usart)
{
	int ret;

	usart->regmap = find_registers(usart);
	if (IS_ERR(usart->regmap))
		return dev_err_probe(usart->dev, PTR_ERR(usart->regmap), "no registers\n");
	usart->clk = devm_clk_get(usart->dev, NULL);
	if (IS_ERR(usart->clk))
		return dev_err_probe(usart->dev, PTR_ERR(usart->clk), "no clock\n");

	ret = clk_prepare_enable(usart->clk);
	if (ret)
		return dev_err_probe(usart->dev, ret, "cannot enable the clock\n");
	spin_lock_irq(&usart->lock);
	uicc_usart_halt(usart);
	spin_unlock_irq(&usart->lock);
	clk_disable_unprepare(usart->clk);
	return 0;
}

static void free_slot(void *slot)
{
	uicc_slot_free(slot);
}

static void unregister_slot(void *slot)
{
	uicc_slot_unregister(slot);
}

/* Unbinding deactivates the card, then frees the interrupts, the slot and the resources. */
static int add_slot(struct uicc_usart *usart, const struct uicc_usart_role *role)
{
	struct device *dev = usart->dev;
	int irq, ret;

	irq = platform_get_irq(to_platform_device(dev), 0);
	if (irq < 0)
		return irq;
	usart->slot = uicc_slot_alloc(dev, &usart->port);
	if (IS_ERR(usart->slot))
		return PTR_ERR(usart->slot);
	ret = devm_add_action_or_reset(dev, free_slot, usart->slot);
	if (ret)
		return ret;

	ret = devm_request_irq(dev, irq, uicc_usart_interrupt, 0, dev_name(dev), usart);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get the interrupt\n");
	ret = role->start(usart) ?: uicc_slot_register(usart->slot);
	if (ret)
		return ret;
	return devm_add_action_or_reset(dev, unregister_slot, usart->slot);
}

int uicc_usart_probe(struct platform_device *pdev, const struct uicc_usart_part *part)
{
	const struct uicc_usart_role *role = &uicc_usart_terminal;
	struct device *dev = &pdev->dev;
	struct uicc_usart *usart;

	if (device_property_present(dev, "vcc-sense-gpios")) {
		if (!part->card_role)
			return dev_err_probe(dev, -EINVAL, "this USART cannot play the card\n");
		role = &uicc_usart_card;
	}
	usart = devm_kzalloc(dev, role->size, GFP_KERNEL);
	if (!usart)
		return -ENOMEM;
	usart->port.ops = &role->ops;
	usart->dev = dev;
	usart->part = part;
	usart->parent = dev_get_platdata(dev);
	usart->latency_ns = min_t(u32, latency_us, MAX_LATENCY_US) * NSEC_PER_USEC;
	usart->line = (struct uicc_port_line){ .flags = UICC_LINE_SIGNAL, .f = 372, .d = 1 };
	spin_lock_init(&usart->lock);
	INIT_KFIFO(usart->frames);
	platform_set_drvdata(pdev, usart);

	return find_part(usart) ?: role->find(usart) ?: fill_caps(usart) ?: add_slot(usart, role);
}
EXPORT_SYMBOL_GPL(uicc_usart_probe);

MODULE_DESCRIPTION("Smart card slots on USARTs with an ISO 7816 mode");
MODULE_LICENSE("GPL");
