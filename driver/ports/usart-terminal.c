// SPDX-License-Identifier: GPL-2.0-or-later
/* A USART as the terminal: the supply, RST, the pins of CLK and I/O, detection and faults. */

#include <linux/clk.h>
#include <linux/gpio/consumer.h>
#include <linux/pinctrl/consumer.h>
#include <linux/regulator/consumer.h>

#include "usart-priv.h"

/* How far the supply may be from the voltage that we report */
#define VCC_TOLERANCE_UV 25000

/**
 * struct uicc_terminal - a slot in the terminal role
 * @usart: the shared part
 * @vcc: the card's supply
 * @supplying: we have enabled it
 * @rst: high while the card is out of reset
 * @detect: active while a card is in the slot; may be NULL
 * @fault: active while the supply has tripped; may be NULL
 * @pinctrl: the pins of CLK and I/O
 * @rest: both are low
 * @by_clock: I/O is the USART's, and CLK is in each enum uicc_clock_mode; high may be NULL
 */
struct uicc_terminal {
	struct uicc_usart usart;
	struct regulator *vcc;
	bool supplying;
	struct gpio_desc *rst;
	struct gpio_desc *detect;
	struct gpio_desc *fault;
	struct pinctrl *pinctrl;
	struct pinctrl_state *rest;
	struct pinctrl_state *by_clock[UICC_CLOCK_RUNNING + 1];
};

static struct uicc_terminal *to_terminal(struct uicc_usart *usart)
{
	return container_of(usart, struct uicc_terminal, usart);
}

static bool card_present(struct uicc_port *port)
{
	struct uicc_usart *usart = to_uicc_usart(port);
	struct gpio_desc *detect = to_terminal(usart)->detect;

	return !READ_ONCE(usart->lost) && (!detect || gpiod_get_value_cansleep(detect) > 0);
}

/* Any edge under power is a removal, even if the switch has bounced back by now. */
static irqreturn_t detect_interrupt(int irq, void *data)
{
	struct uicc_usart *usart = data;
	unsigned long flags;

	spin_lock_irqsave(&usart->lock, flags);
	WRITE_ONCE(usart->lost, usart->powered);
	spin_unlock_irqrestore(&usart->lock, flags);
	uicc_slot_detect(usart->slot);
	return IRQ_HANDLED;
}

static irqreturn_t fault_interrupt(int irq, void *data)
{
	struct uicc_usart *usart = data;

	if (READ_ONCE(usart->powered))
		uicc_slot_fault(usart->slot);
	return IRQ_HANDLED;
}

static void set_powered(struct uicc_usart *usart, bool powered)
{
	spin_lock_irq(&usart->lock);
	WRITE_ONCE(usart->powered, powered);
	WRITE_ONCE(usart->lost, false);
	/* The part may lose its registers before the next activation. */
	usart->format = (struct uicc_usart_format){};
	spin_unlock_irq(&usart->lock);
}

/* Either line may have changed just before its interrupt began to count. */
static void check_lines(struct uicc_terminal *terminal)
{
	struct uicc_usart *usart = &terminal->usart;

	if (!card_present(&usart->port))
		WRITE_ONCE(usart->lost, true);
	if (terminal->fault && gpiod_get_value_cansleep(terminal->fault))
		uicc_slot_fault(usart->slot);
}

static int power_up(struct uicc_terminal *terminal)
{
	struct uicc_usart *usart = &terminal->usart;
	int ret = clk_prepare_enable(usart->clk);

	if (ret)
		return ret;
	set_powered(usart, true);
	ret = regulator_enable(terminal->vcc);
	if (ret)
		return ret;
	terminal->supplying = true;
	check_lines(terminal);
	return 0;
}

static int power_down(struct uicc_terminal *terminal)
{
	struct uicc_usart *usart = &terminal->usart;
	int ret = terminal->supplying ? regulator_disable(terminal->vcc) : 0;

	terminal->supplying = ret;
	if (usart->powered)
		clk_disable_unprepare(usart->clk);
	set_powered(usart, false);
	return ret;
}

/* It rounds towards the nominal voltage, so that a limit of a class is never passed. */
static int set_exact_voltage(struct regulator *vcc, u32 *vcc_uv)
{
	int spare_uv = regulator_get_linear_step(vcc) - 1;
	int min_uv = *vcc_uv > uicc_nominal_uv(*vcc_uv) ? *vcc_uv - spare_uv : *vcc_uv;
	int ret = regulator_set_voltage(vcc, min_uv, min_uv + spare_uv);

	ret = ret ?: regulator_get_voltage(vcc);
	if (ret < 0)
		return ret;
	*vcc_uv = ret;
	return 0;
}

static int set_vcc(struct uicc_terminal *terminal, u32 *vcc_uv)
{
	int ret;

	if (!*vcc_uv)
		return power_down(terminal);
	if ((terminal->usart.port.caps.flags & UICC_CAP_EXACT_VCC) &&
	    *vcc_uv != uicc_nominal_uv(*vcc_uv))
		ret = set_exact_voltage(terminal->vcc, vcc_uv);
	else
		ret = regulator_set_voltage_tol(terminal->vcc, *vcc_uv, VCC_TOLERANCE_UV);
	if (ret || terminal->usart.powered)
		return ret;
	return power_up(terminal);
}

static int set_pins(struct uicc_terminal *terminal, const struct uicc_contacts *contacts)
{
	return pinctrl_select_state(terminal->pinctrl, contacts->io ?
							       terminal->by_clock[contacts->clock] :
							       terminal->rest);
}

/* The USART holds I/O high whenever it has the pin. */
static int set_io(struct uicc_terminal *terminal, const struct uicc_contacts *contacts)
{
	struct uicc_usart *usart = &terminal->usart;
	int ret = contacts->io ? 0 : set_pins(terminal, contacts);

	spin_lock_irq(&usart->lock);
	if (usart->powered)
		uicc_usart_halt(usart);
	uicc_usart_forget(usart);
	if (contacts->io)
		uicc_usart_listen(usart);
	spin_unlock_irq(&usart->lock);
	return contacts->io ? set_pins(terminal, contacts) : ret;
}

/* The least divisor that gives no more than @clock_hz */
static u32 divisor_for(const struct uicc_usart *usart, unsigned long source_hz, u32 clock_hz)
{
	return roundup(DIV_ROUND_UP(source_hz, clock_hz), usart->part->divisor_step);
}

static int set_rate(struct uicc_usart *usart, u32 *clock_hz)
{
	unsigned long source_hz = clk_get_rate(usart->clk);
	u32 divisor = divisor_for(usart, source_hz, *clock_hz);

	if (!divisor || divisor > usart->part->divisor_max)
		return -EIO;
	/* Rounded up, so that asking for this rate again gives the same divisor. */
	*clock_hz = DIV_ROUND_UP(source_hz, divisor);

	spin_lock_irq(&usart->lock);
	usart->divisor = divisor;
	usart->clock_hz = *clock_hz;
	if (usart->state != UICC_USART_OFF)
		uicc_usart_listen(usart);
	spin_unlock_irq(&usart->lock);
	return 0;
}

static int move_contact(struct uicc_usart *usart, enum uicc_contact contact,
			struct uicc_contacts *contacts)
{
	struct uicc_terminal *terminal = to_terminal(usart);
	int ret;

	switch (contact) {
	case UICC_CONTACT_VCC:
		return set_vcc(terminal, &contacts->vcc_uv);
	case UICC_CONTACT_IO:
		return set_io(terminal, contacts);
	case UICC_CONTACT_CLK:
		ret = contacts->clock_hz ? set_rate(usart, &contacts->clock_hz) : 0;
		return ret ?: set_pins(terminal, contacts);
	case UICC_CONTACT_RST:
		gpiod_set_value_cansleep(terminal->rst, !contacts->rst);
		return 0;
	default:
		return -EINVAL;
	}
}

/* The frameworks' own codes would mislead: EINVAL tells a user that nothing ran. */
static int set_contact(struct uicc_port *port, enum uicc_contact contact,
		       struct uicc_contacts *contacts)
{
	static const char *const names[] = {
		[UICC_CONTACT_VCC] = "Vcc",
		[UICC_CONTACT_IO] = "I/O",
		[UICC_CONTACT_CLK] = "CLK",
		[UICC_CONTACT_RST] = "RST",
	};
	struct uicc_usart *usart = to_uicc_usart(port);
	int ret = move_contact(usart, contact, contacts);

	if (!ret)
		return 0;
	dev_err_ratelimited(usart->dev, "cannot switch %s: %pe\n", names[contact], ERR_PTR(ret));
	return -EIO;
}

static bool supply_has(void *vcc, u32 vcc_uv)
{
	return regulator_is_supported_voltage(vcc, vcc_uv - VCC_TOLERANCE_UV,
					      vcc_uv + VCC_TOLERANCE_UV) > 0;
}

static void describe_supply(struct regulator *vcc, struct uicc_caps *caps)
{
	unsigned int step_uv = regulator_get_linear_step(vcc);
	int count = regulator_count_voltages(vcc), uv;

	caps->classes = uicc_usart_classes(supply_has, vcc);
	while (count-- > 0) {
		uv = regulator_list_voltage(vcc, count);
		if (uv < UICC_USART_VCC_MIN_UV || uv > UICC_USART_VCC_MAX_UV)
			continue;
		caps->vcc_min_uv = min_not_zero(caps->vcc_min_uv, (u32)uv);
		caps->vcc_max_uv = max_t(u32, caps->vcc_max_uv, uv);
	}
	if (step_uv && step_uv <= VCC_TOLERANCE_UV)
		caps->flags |= UICC_CAP_EXACT_VCC;
}

static int find_supply(struct uicc_terminal *terminal)
{
	struct uicc_caps *caps = &terminal->usart.port.caps;
	struct device *dev = terminal->usart.dev;
	struct regulator *vcc;

	/* Another consumer would keep the card powered, or change its voltage. */
	vcc = devm_regulator_get_exclusive(dev, "vcc");
	if (IS_ERR(vcc))
		return dev_err_probe(dev, PTR_ERR(vcc), "no vcc-supply of its own\n");
	terminal->vcc = vcc;
	if (regulator_is_enabled(vcc) > 0 && (regulator_disable(vcc) || regulator_is_enabled(vcc)))
		return dev_err_probe(dev, -EINVAL, "vcc-supply cannot be turned off\n");

	describe_supply(vcc, caps);
	if (!caps->classes || !caps->vcc_max_uv)
		return dev_err_probe(dev, -EINVAL, "vcc-supply lists none of 1.8, 3 and 5 V\n");
	return 0;
}

static struct pinctrl_state *find_state(struct uicc_terminal *terminal, const char *name)
{
	struct pinctrl_state *state = pinctrl_lookup_state(terminal->pinctrl, name);

	return IS_ERR(state) ? NULL : state;
}

static int find_pins(struct uicc_terminal *terminal)
{
	struct pinctrl_state **by_clock = terminal->by_clock;
	struct device *dev = terminal->usart.dev;

	terminal->pinctrl = devm_pinctrl_get(dev);
	if (IS_ERR(terminal->pinctrl))
		return dev_err_probe(dev, PTR_ERR(terminal->pinctrl), "no pin states\n");
	terminal->rest = find_state(terminal, PINCTRL_STATE_DEFAULT);
	by_clock[UICC_CLOCK_RUNNING] = find_state(terminal, "active");
	by_clock[UICC_CLOCK_LOW] = find_state(terminal, "clock-low");
	by_clock[UICC_CLOCK_HIGH] = find_state(terminal, "clock-high");
	if (!terminal->rest || !by_clock[UICC_CLOCK_RUNNING] || !by_clock[UICC_CLOCK_LOW])
		return dev_err_probe(dev, -EINVAL, "needs pin states default, active, clock-low\n");

	terminal->usart.port.caps.flags |= UICC_CAP_STOP_LOW;
	if (by_clock[UICC_CLOCK_HIGH])
		terminal->usart.port.caps.flags |= UICC_CAP_STOP_HIGH;
	return 0;
}

static int find_lines(struct uicc_terminal *terminal)
{
	struct device *dev = terminal->usart.dev;

	terminal->rst = devm_gpiod_get(dev, "reset", GPIOD_OUT_HIGH);
	if (IS_ERR(terminal->rst))
		return dev_err_probe(dev, PTR_ERR(terminal->rst), "no reset-gpios\n");
	terminal->detect = devm_gpiod_get_optional(dev, "cd", GPIOD_IN);
	if (IS_ERR(terminal->detect))
		return dev_err_probe(dev, PTR_ERR(terminal->detect), "cannot get cd-gpios\n");
	terminal->fault = devm_gpiod_get_optional(dev, "fault", GPIOD_IN);
	if (IS_ERR(terminal->fault))
		return dev_err_probe(dev, PTR_ERR(terminal->fault), "cannot get fault-gpios\n");

	if (terminal->detect)
		terminal->usart.port.caps.flags |= UICC_CAP_CARD_DETECT;
	return 0;
}

static int find_clock_range(struct uicc_usart *usart)
{
	const struct uicc_usart_part *part = usart->part;
	unsigned long source_hz = clk_get_rate(usart->clk);
	u32 slowest = min_t(u32, source_hz / UICC_USART_CLOCK_MIN_HZ, part->divisor_max);

	slowest = rounddown(slowest, part->divisor_step);
	usart->divisor = divisor_for(usart, source_hz, UICC_USART_CLOCK_MAX_HZ);
	if (!slowest || usart->divisor > slowest)
		return dev_err_probe(usart->dev, -EINVAL, "cannot divide %lu Hz to 1-5 MHz\n",
				     source_hz);
	usart->clock_hz = DIV_ROUND_UP(source_hz, usart->divisor);
	usart->port.caps.clock_max_hz = usart->clock_hz;
	usart->port.caps.clock_min_hz = DIV_ROUND_UP(source_hz, slowest);
	return 0;
}

/* In the order of deactivation, in case firmware left a card active */
static int terminal_find(struct uicc_usart *usart)
{
	struct uicc_terminal *terminal = to_terminal(usart);
	int ret;

	usart->port.caps.flags = UICC_CAP_TERMINAL_ROLE;
	ret = find_lines(terminal) ?: find_pins(terminal) ?: find_supply(terminal);
	return ret ?: find_clock_range(usart);
}

static int watch_line(struct uicc_usart *usart, struct gpio_desc *line, irq_handler_t handler,
		      unsigned long edges, const char *name)
{
	int ret = gpiod_to_irq(line);

	if (ret >= 0)
		ret = devm_request_any_context_irq(usart->dev, ret, handler, edges, name, usart);
	return ret < 0 ? dev_err_probe(usart->dev, ret, "no interrupt for %s\n", name) : 0;
}

static int terminal_start(struct uicc_usart *usart)
{
	struct uicc_terminal *terminal = to_terminal(usart);
	unsigned long edge;
	int ret = 0;

	if (terminal->detect)
		ret = watch_line(usart, terminal->detect, detect_interrupt,
				 IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING, "uicc-cd");
	if (ret || !terminal->fault)
		return ret;
	edge = gpiod_is_active_low(terminal->fault) ? IRQF_TRIGGER_FALLING : IRQF_TRIGGER_RISING;
	return watch_line(usart, terminal->fault, fault_interrupt, edge, "uicc-fault");
}

const struct uicc_usart_role uicc_usart_terminal = {
	.size = sizeof(struct uicc_terminal),
	.ops = {
		.now_ns = uicc_usart_now_ns,
		.card_present = card_present,
		.set_contact = set_contact,
		.set_line = uicc_usart_set_line,
		.wait_until = uicc_usart_wait_until,
		.send = uicc_usart_send,
		.receive = uicc_usart_receive,
	},
	.find = terminal_find,
	.start = terminal_start,
};
