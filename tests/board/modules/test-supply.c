// SPDX-License-Identifier: GPL-2.0-or-later
/* A supply with steps of 25 mV, for tests, which can be made to refuse to turn off. */

#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

static bool stuck;
module_param(stuck, bool, 0644);
MODULE_PARM_DESC(stuck, "Fail to turn off");

struct supply {
	struct gpio_desc *enable;
	bool on;
	unsigned int selector;
};

static int supply_switch(struct regulator_dev *rdev, bool on)
{
	struct supply *supply = rdev_get_drvdata(rdev);

	gpiod_set_value_cansleep(supply->enable, on);
	supply->on = on;
	return 0;
}

static int supply_enable(struct regulator_dev *rdev)
{
	return supply_switch(rdev, true);
}

static int supply_disable(struct regulator_dev *rdev)
{
	return READ_ONCE(stuck) ? -EINVAL : supply_switch(rdev, false);
}

static int supply_is_enabled(struct regulator_dev *rdev)
{
	struct supply *supply = rdev_get_drvdata(rdev);

	return supply->on;
}

static int supply_select(struct regulator_dev *rdev, unsigned int selector)
{
	struct supply *supply = rdev_get_drvdata(rdev);

	supply->selector = selector;
	return 0;
}

static int supply_selected(struct regulator_dev *rdev)
{
	struct supply *supply = rdev_get_drvdata(rdev);

	return supply->selector;
}

static const struct regulator_ops supply_ops = {
	.enable = supply_enable,
	.disable = supply_disable,
	.is_enabled = supply_is_enabled,
	.list_voltage = regulator_list_voltage_linear,
	.set_voltage_sel = supply_select,
	.get_voltage_sel = supply_selected,
};

static const struct regulator_desc supply_desc = {
	.name = "test-supply",
	.owner = THIS_MODULE,
	.type = REGULATOR_VOLTAGE,
	.ops = &supply_ops,
	.min_uV = 1600000,
	.uV_step = 25000,
	.n_voltages = 157,
};

static int supply_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct regulator_config config = { .dev = dev, .of_node = dev->of_node };
	struct supply *supply;

	supply = devm_kzalloc(dev, sizeof(*supply), GFP_KERNEL);
	if (!supply)
		return -ENOMEM;
	supply->enable = devm_gpiod_get(dev, "enable", GPIOD_OUT_LOW);
	if (IS_ERR(supply->enable))
		return PTR_ERR(supply->enable);
	config.driver_data = supply;
	config.init_data = of_get_regulator_init_data(dev, dev->of_node, &supply_desc);
	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, &supply_desc, &config));
}

static const struct of_device_id supply_of_match[] = { { .compatible = "test,uicc-supply" }, {} };

static struct platform_driver supply_driver = {
	.probe = supply_probe,
	.driver = {
		.name = "test-supply",
		.of_match_table = supply_of_match,
	},
};
module_platform_driver(supply_driver);

MODULE_DESCRIPTION("A finely stepped supply, for tests");
MODULE_LICENSE("GPL");
