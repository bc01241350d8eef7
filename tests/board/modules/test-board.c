// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A board around a USART, for tests: a GPIO, pin and interrupt controller, and the
 * parent of the USART's device. A process models the hardware: see test-board.h.
 */

#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/pinctrl/pinctrl.h>
#include <linux/pinctrl/pinmux.h>
#include <linux/platform_device.h>
#include <linux/poll.h>
#include <linux/regmap.h>
#include <linux/sched.h>
#include <linux/uaccess.h>

#include "ports/usart-parent.h"
#include "test-board.h"

struct board {
	struct miscdevice misc;
	struct gpio_chip gpio;
	struct pinctrl_desc pinctrl;
	struct irq_domain *domain;
	wait_queue_head_t wait;
	wait_queue_head_t caught_up;
	struct board_request reading;
	spinlock_t lock; /* all below */
	struct board_state state;
	struct board_access log[BOARD_LOG_LEN];
	unsigned int count;
	unsigned long outputs;
	unsigned int pins;
	bool urgent;
	bool stale;
	int modelled;
	struct task_struct *sleeper;
	u64 until_ns;
};

static void record(struct board *board, enum board_action action, u32 where, u32 value)
{
	bool urgent = action == BOARD_SET_LINE || action == BOARD_SET_PINS;
	unsigned long flags;

	spin_lock_irqsave(&board->lock, flags);
	if (board->count < BOARD_LOG_LEN)
		board->log[board->count++] = (struct board_access){ action, where, value };
	else
		WARN_ON_ONCE(board->modelled);
	if (action == BOARD_SET_LINE)
		__assign_bit(where, &board->outputs, value);
	if (action == BOARD_SET_PINS)
		board->pins = value;
	board->urgent |= urgent;
	board->stale = true;
	spin_unlock_irqrestore(&board->lock, flags);
	if (urgent)
		wake_up_interruptible(&board->wait);
}

static int board_reg_read(void *context, unsigned int reg, unsigned int *value)
{
	struct board *board = context;

	if (WARN_ON_ONCE(reg / 4 >= BOARD_REGISTERS))
		return -EIO;
	*value = READ_ONCE(board->state.registers[reg / 4]);
	record(board, BOARD_READ, reg, *value);
	return 0;
}

static int board_reg_write(void *context, unsigned int reg, unsigned int value)
{
	record(context, BOARD_WRITE, reg, value);
	return 0;
}

static const struct regmap_config board_regmap_config = {
	.reg_bits = 32,
	.val_bits = 32,
	.reg_stride = 4,
	.disable_locking = true,
	.reg_read = board_reg_read,
	.reg_write = board_reg_write,
};

static u64 board_now_ns(struct device *dev)
{
	struct board *board = dev_get_drvdata(dev);
	unsigned long flags;
	u64 now_ns;

	spin_lock_irqsave(&board->lock, flags);
	now_ns = board->state.now_ns;
	spin_unlock_irqrestore(&board->lock, flags);
	return now_ns;
}

/* The port may read a register next, which must show what its interrupt has just done. */
static void await_model(struct board *board)
{
	wake_up_interruptible_sync(&board->wait);
	wait_event(board->caught_up, !READ_ONCE(board->stale) || !READ_ONCE(board->modelled));
}

/* Without a model, every wait runs out at once. */
static void board_schedule_until(struct device *dev, u64 time_ns)
{
	struct board *board = dev_get_drvdata(dev);

	spin_lock_irq(&board->lock);
	if (!board->modelled)
		board->state.now_ns = time_ns;
	if (board->state.now_ns >= time_ns)
		__set_current_state(TASK_RUNNING);
	board->sleeper = current;
	board->until_ns = time_ns;
	spin_unlock_irq(&board->lock);

	wake_up_interruptible_sync(&board->wait);
	schedule();

	spin_lock_irq(&board->lock);
	board->sleeper = NULL;
	board->urgent |= board->count;
	spin_unlock_irq(&board->lock);
	await_model(board);
}

/* Time stands still from the moment at which the port's own wake-up reaches the sleeper. */
static bool port_sleeps(const struct board *board)
{
	return board->sleeper && !task_is_running(board->sleeper);
}

static struct board *to_board(struct file *file)
{
	return container_of(file->private_data, struct board, misc);
}

static int board_open(struct inode *inode, struct file *file)
{
	return xchg(&to_board(file)->modelled, true) ? -EBUSY : 0;
}

static int board_release(struct inode *inode, struct file *file)
{
	struct board *board = to_board(file);

	spin_lock_irq(&board->lock);
	board->modelled = false;
	if (board->sleeper)
		wake_up_process(board->sleeper);
	spin_unlock_irq(&board->lock);
	wake_up(&board->caught_up);
	return 0;
}

static __poll_t board_poll(struct file *file, poll_table *table)
{
	struct board *board = to_board(file);
	bool ready;

	poll_wait(file, &board->wait, table);
	spin_lock_irq(&board->lock);
	ready = board->urgent || port_sleeps(board);
	spin_unlock_irq(&board->lock);
	return ready ? EPOLLIN : 0;
}

/* It never blocks. */
static ssize_t board_read(struct file *file, char __user *to, size_t size, loff_t *pos)
{
	struct board *board = to_board(file);
	struct board_request *request = &board->reading;

	if (size != sizeof(*request))
		return -EINVAL;
	spin_lock_irq(&board->lock);
	request->until_ns = port_sleeps(board) ? board->until_ns : 0;
	size = board->count * sizeof(*board->log);
	memcpy(request->log, board->log, size);
	board->count = 0;
	board->urgent = false;
	spin_unlock_irq(&board->lock);

	size += offsetof(struct board_request, log);
	return copy_to_user(to, request, size) ? -EFAULT : size;
}

static void raise_edges(struct board *board, unsigned long changed, u32 inputs)
{
	unsigned int line, irq, edge;

	for_each_set_bit(line, &changed, BOARD_LINES) {
		irq = irq_find_mapping(board->domain, line);
		edge = inputs & BIT(line) ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;
		if (irq && (irq_get_trigger_type(irq) & edge))
			generic_handle_irq_safe(irq);
	}
}

static ssize_t board_write(struct file *file, const char __user *from, size_t size, loff_t *pos)
{
	struct board *board = to_board(file);
	struct board_state state;
	u32 changed;

	if (size != sizeof(state) || copy_from_user(&state, from, size))
		return -EINVAL;
	spin_lock_irq(&board->lock);
	changed = board->state.inputs ^ state.inputs;
	board->state = state;
	board->stale = board->count;
	spin_unlock_irq(&board->lock);
	wake_up(&board->caught_up);

	/* As on one processor, all interrupts of a moment come before the sleeper runs. */
	preempt_disable();
	if (state.interrupt)
		generic_handle_irq_safe(irq_find_mapping(board->domain, BOARD_LINES));
	raise_edges(board, changed, state.inputs);
	spin_lock_irq(&board->lock);
	if (board->sleeper && state.now_ns >= board->until_ns)
		wake_up_process(board->sleeper);
	spin_unlock_irq(&board->lock);
	preempt_enable();
	return size;
}

static const struct file_operations board_fops = {
	.owner = THIS_MODULE,
	.open = board_open,
	.release = board_release,
	.poll = board_poll,
	.read = board_read,
	.write = board_write,
};

static int line_get(struct gpio_chip *gpio, unsigned int line)
{
	struct board *board = gpiochip_get_data(gpio);

	return !!(READ_ONCE(board->state.inputs) & BIT(line));
}

static void line_set(struct gpio_chip *gpio, unsigned int line, int value)
{
	record(gpiochip_get_data(gpio), BOARD_SET_LINE, line, value);
}

static int line_output(struct gpio_chip *gpio, unsigned int line, int value)
{
	line_set(gpio, line, value);
	return 0;
}

static int line_input(struct gpio_chip *gpio, unsigned int line)
{
	return 0;
}

static int line_to_irq(struct gpio_chip *gpio, unsigned int line)
{
	struct board *board = gpiochip_get_data(gpio);

	return irq_create_mapping(board->domain, line) ?: -ENXIO;
}

static int accept_type(struct irq_data *data, unsigned int type)
{
	return 0;
}

static const struct irq_chip board_irq_chip = { .name = "board", .irq_set_type = accept_type };

static int map_irq(struct irq_domain *domain, unsigned int irq, irq_hw_number_t line)
{
	irq_set_chip_and_handler(irq, &board_irq_chip, handle_simple_irq);
	return 0;
}

static const struct irq_domain_ops board_domain_ops = {
	.map = map_irq,
	.xlate = irq_domain_xlate_onecell,
};

static const char *const groups[] = { "slot" };
static const char *const functions[] = { "rest", "clock-low", "clock-high", "active" };

static int count_groups(struct pinctrl_dev *pins)
{
	return ARRAY_SIZE(groups);
}

static const char *group_name(struct pinctrl_dev *pins, unsigned int group)
{
	return groups[group];
}

static const struct pinctrl_pin_desc board_pins[] = { PINCTRL_PIN(0, "clk"), PINCTRL_PIN(1, "io") };

static int group_pins(struct pinctrl_dev *pins, unsigned int group, const unsigned int **numbers,
		      unsigned int *count)
{
	static const unsigned int both[] = { 0, 1 };

	*numbers = both;
	*count = ARRAY_SIZE(both);
	return 0;
}

static const struct pinctrl_ops board_pinctrl_ops = {
	.get_groups_count = count_groups,
	.get_group_name = group_name,
	.get_group_pins = group_pins,
	.dt_node_to_map = pinconf_generic_dt_node_to_map_group,
	.dt_free_map = pinconf_generic_dt_free_map,
};

static int count_functions(struct pinctrl_dev *pins)
{
	return ARRAY_SIZE(functions);
}

static const char *function_name(struct pinctrl_dev *pins, unsigned int function)
{
	return functions[function];
}

static int function_groups(struct pinctrl_dev *pins, unsigned int function,
			   const char *const **names, unsigned int *count)
{
	*names = groups;
	*count = ARRAY_SIZE(groups);
	return 0;
}

static int set_mux(struct pinctrl_dev *pins, unsigned int function, unsigned int group)
{
	record(pinctrl_dev_get_drvdata(pins), BOARD_SET_PINS, 0, function);
	return 0;
}

static const struct pinmux_ops board_pinmux_ops = {
	.get_functions_count = count_functions,
	.get_function_name = function_name,
	.get_function_groups = function_groups,
	.set_mux = set_mux,
};

static void remove_domain(void *domain)
{
	unsigned int line;

	for (line = 0; line <= BOARD_LINES; line++)
		irq_dispose_mapping(irq_find_mapping(domain, line));
	irq_domain_remove(domain);
}

static int add_controllers(struct device *dev, struct board *board)
{
	int ret;

	board->domain = irq_domain_create_linear(dev_fwnode(dev), BOARD_LINES + 1,
						 &board_domain_ops, board);
	if (!board->domain)
		return -ENOMEM;
	ret = devm_add_action_or_reset(dev, remove_domain, board->domain);
	if (ret)
		return ret;

	board->gpio = (struct gpio_chip){
		.label = dev_name(dev),
		.parent = dev,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = BOARD_LINES,
		.get = line_get,
		.set = line_set,
		.direction_input = line_input,
		.direction_output = line_output,
		.to_irq = line_to_irq,
	};
	board->pinctrl = (struct pinctrl_desc){
		.name = dev_name(dev),
		.owner = THIS_MODULE,
		.pins = board_pins,
		.npins = ARRAY_SIZE(board_pins),
		.pctlops = &board_pinctrl_ops,
		.pmxops = &board_pinmux_ops,
	};
	ret = devm_gpiochip_add_data(dev, &board->gpio, board);
	return ret ?: PTR_ERR_OR_ZERO(devm_pinctrl_register(dev, &board->pinctrl, board));
}

static void remove_usart(void *usart)
{
	platform_device_unregister(usart);
}

static int add_usart(struct device *dev, struct board *board)
{
	struct uicc_usart_parent parent = {
		.regmap = devm_regmap_init(dev, NULL, board, &board_regmap_config),
		.now_ns = board_now_ns,
		.schedule_until = board_schedule_until,
	};
	struct platform_device_info info = {
		.parent = dev,
		.name = "usart",
		.id = PLATFORM_DEVID_NONE,
		.data = &parent,
		.size_data = sizeof(parent),
	};
	struct platform_device *usart;

	if (IS_ERR(parent.regmap))
		return PTR_ERR(parent.regmap);
	info.fwnode = device_get_named_child_node(dev, "usart");
	usart = platform_device_register_full(&info);
	fwnode_handle_put(info.fwnode);
	return PTR_ERR_OR_ZERO(usart) ?: devm_add_action_or_reset(dev, remove_usart, usart);
}

static void remove_misc(void *misc)
{
	misc_deregister(misc);
}

static int board_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct board *board;
	int ret;

	board = devm_kzalloc(dev, sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;
	spin_lock_init(&board->lock);
	init_waitqueue_head(&board->wait);
	init_waitqueue_head(&board->caught_up);
	platform_set_drvdata(pdev, board);
	board->misc = (struct miscdevice){
		.minor = MISC_DYNAMIC_MINOR,
		.name = "test-board",
		.fops = &board_fops,
	};

	/* Suspend comes here before the guest's file system: see board_suspend(). */
	ret = device_move(dev, dev->parent, DPM_ORDER_DEV_LAST);
	if (ret)
		return ret;
	ret = add_controllers(dev, board) ?: add_usart(dev, board) ?: misc_register(&board->misc);
	return ret ?: devm_add_action_or_reset(dev, remove_misc, &board->misc);
}

/* No process can look by now. The devices that depend on the board have had their turn. */
static void board_report(struct device *dev, const char *moment)
{
	struct board *board = dev_get_drvdata(dev);

	dev_warn(dev, "at %s: lines %#lx, pins %s\n", moment,
		 board->outputs & ~(BIT(BOARD_VCC_SELECT0) | BIT(BOARD_VCC_SELECT1)),
		 functions[board->pins]);
}

static void board_shutdown(struct platform_device *pdev)
{
	board_report(&pdev->dev, "shutdown");
}

/* The guest's file system would not survive its turn, so the suspend is called off here. */
static int board_suspend(struct device *dev)
{
	board_report(dev, "suspend");
	return -EBUSY;
}

static DEFINE_SIMPLE_DEV_PM_OPS(board_pm, board_suspend, NULL);

static const struct of_device_id board_of_match[] = { { .compatible = "test,uicc-board" }, {} };

static struct platform_driver board_driver = {
	.probe = board_probe,
	.shutdown = board_shutdown,
	.driver = {
		.name = "test-board",
		.of_match_table = board_of_match,
		.pm = pm_sleep_ptr(&board_pm),
		.suppress_bind_attrs = true,
	},
};
module_platform_driver(board_driver);

MODULE_DESCRIPTION("A modelled board around a USART, for tests");
MODULE_LICENSE("GPL");
