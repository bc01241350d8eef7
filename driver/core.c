// SPDX-License-Identifier: GPL-2.0-or-later
/* Smart card slots: their lifetime, and who may use the engine when. */

#include <linux/ctype.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/pid.h>
#include <linux/pm.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core-priv.h"

#define UICC_MINORS (MINORMASK + 1)

#define UICC_CLASSES (UICC_CLASS_A | UICC_CLASS_B | UICC_CLASS_C)
/* Wide of any card, and narrow enough for the engine's arithmetic */
#define UICC_CLOCK_MIN_HZ 1000
#define UICC_CLOCK_MAX_HZ 100000000

enum uicc_slot_flag {
	UICC_SLOT_GONE,
	UICC_SLOT_ASLEEP,
	UICC_SLOT_FAULT,
};

static dev_t uicc_devt;
static DEFINE_IDA(uicc_ida);

static struct uicc_slot *to_uicc_slot(struct device *dev)
{
	return container_of(dev, struct uicc_slot, dev);
}

int uicc_slot_error(const struct uicc_slot *slot)
{
	if (test_bit(UICC_SLOT_GONE, &slot->flags))
		return -ENODEV;
	if (test_bit(UICC_SLOT_ASLEEP, &slot->flags))
		return -ESHUTDOWN;
	if (test_bit(UICC_SLOT_FAULT, &slot->flags))
		return -ERANGE;
	return 0;
}
EXPORT_SYMBOL_GPL(uicc_slot_error);

static void uicc_slot_interrupt(struct uicc_slot *slot, enum uicc_slot_flag why)
{
	set_bit(why, &slot->flags);
	wake_up_all(&slot->wait);
}

static void uicc_slot_deactivate(struct uicc_slot *slot)
{
	mutex_lock(&slot->lock);
	if (slot->live)
		uicc_engine_shutdown(&slot->engine);
	mutex_unlock(&slot->lock);
}

static bool uicc_slot_usable(const struct uicc_slot *slot)
{
	return slot->live && !test_bit(UICC_SLOT_ASLEEP, &slot->flags);
}

static void uicc_slot_work(struct work_struct *work)
{
	struct uicc_slot *slot = container_of(work, struct uicc_slot, work);

	mutex_lock(&slot->lock);
	if (uicc_slot_usable(slot)) {
		if (test_bit(UICC_SLOT_FAULT, &slot->flags))
			uicc_engine_fault(&slot->engine);
		uicc_engine_detect(&slot->engine);
	}
	mutex_unlock(&slot->lock);
}

void uicc_slot_detect(struct uicc_slot *slot)
{
	wake_up_all(&slot->wait);
	queue_work(system_long_wq, &slot->work);
}
EXPORT_SYMBOL_GPL(uicc_slot_detect);

void uicc_slot_fault(struct uicc_slot *slot)
{
	uicc_slot_interrupt(slot, UICC_SLOT_FAULT);
	queue_work(system_long_wq, &slot->work);
}
EXPORT_SYMBOL_GPL(uicc_slot_fault);

int uicc_slot_claim(struct uicc_slot *slot)
{
	int ret = 0;

	spin_lock(&slot->holder_lock);
	if (test_bit(UICC_SLOT_GONE, &slot->flags))
		ret = -ENODEV;
	else if (slot->holder)
		ret = -EBUSY;
	else
		slot->holder = get_pid(task_tgid(current));
	spin_unlock(&slot->holder_lock);

	/* The card is at rest, so an earlier fault is none of this holder's. */
	if (!ret)
		clear_bit(UICC_SLOT_FAULT, &slot->flags);
	return ret;
}

void uicc_slot_release(struct uicc_slot *slot)
{
	struct pid *holder;

	uicc_slot_deactivate(slot);

	spin_lock(&slot->holder_lock);
	holder = slot->holder;
	slot->holder = NULL;
	spin_unlock(&slot->holder_lock);
	put_pid(holder);
}

static int uicc_slot_enter(struct uicc_slot *slot)
{
	int ret;

	if (mutex_lock_interruptible(&slot->lock))
		return -EINTR;
	if (uicc_slot_usable(slot))
		return 0;
	ret = slot->live ? -ESHUTDOWN : -ENODEV;
	mutex_unlock(&slot->lock);
	return ret;
}

int uicc_slot_get_caps(struct uicc_slot *slot, struct uicc_caps *caps)
{
	int ret = uicc_slot_enter(slot);

	if (ret)
		return ret;
	*caps = slot->port->caps;
	mutex_unlock(&slot->lock);
	return 0;
}

int uicc_slot_get_state(struct uicc_slot *slot, struct uicc_state *state)
{
	int ret = uicc_slot_enter(slot);

	if (ret)
		return ret;
	uicc_engine_get_state(&slot->engine, state);
	mutex_unlock(&slot->lock);
	return 0;
}

/* In an empty slot, the fault line has only told of the removal. */
static bool uicc_slot_take_fault(struct uicc_slot *slot, struct uicc_state *state)
{
	if (!test_and_clear_bit(UICC_SLOT_FAULT, &slot->flags))
		return false;
	uicc_engine_fault(&slot->engine);
	uicc_engine_get_state(&slot->engine, state);
	return state->flags & UICC_STATE_PRESENT;
}

int uicc_slot_transfer(struct uicc_slot *slot, struct uicc_transfer *transfer,
		       const struct uicc_buffers *buffers)
{
	int ret = uicc_slot_enter(slot);

	if (ret)
		return ret;
	if (uicc_slot_take_fault(slot, &transfer->state)) {
		ret = -EIO;
	} else {
		ret = uicc_engine_transfer(&slot->engine, transfer, buffers);
		if (uicc_slot_take_fault(slot, &transfer->state))
			ret = -EIO;
	}
	mutex_unlock(&slot->lock);
	return ret;
}

static ssize_t name_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	/* The attribute goes before the port does. */
	return sysfs_emit(buf, "%s\n", to_uicc_slot(dev)->port->caps.name);
}
static DEVICE_ATTR_RO(name);

static ssize_t holder_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct uicc_slot *slot = to_uicc_slot(dev);
	pid_t pid;

	spin_lock(&slot->holder_lock);
	pid = pid_vnr(slot->holder);
	spin_unlock(&slot->holder_lock);
	return sysfs_emit(buf, "%d\n", pid);
}
static DEVICE_ATTR_RO(holder);

static ssize_t sequence_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%lld\n", atomic64_read(&to_uicc_slot(dev)->sequence));
}
static DEVICE_ATTR_RO(sequence);

static ssize_t present_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	/* Not under the lock, which a transfer may hold for long. */
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_uicc_slot(dev)->engine.present));
}
static DEVICE_ATTR_RO(present);

static struct attribute *uicc_slot_attrs[] = { &dev_attr_name.attr, &dev_attr_holder.attr,
					       &dev_attr_sequence.attr, &dev_attr_present.attr,
					       NULL };
ATTRIBUTE_GROUPS(uicc_slot);

static int uicc_slot_suspend(struct device *dev)
{
	struct uicc_slot *slot = to_uicc_slot(dev);

	/* A port on no bus is a process, which is frozen or dead by now. */
	if (!dev->parent->bus)
		return 0;

	uicc_slot_interrupt(slot, UICC_SLOT_ASLEEP);
	uicc_slot_deactivate(slot);
	return 0;
}

static int uicc_slot_resume(struct device *dev)
{
	struct uicc_slot *slot = to_uicc_slot(dev);

	clear_bit(UICC_SLOT_ASLEEP, &slot->flags);
	uicc_slot_detect(slot);
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(uicc_slot_pm, uicc_slot_suspend, uicc_slot_resume);

static void uicc_slot_dev_release(struct device *dev)
{
	struct uicc_slot *slot = to_uicc_slot(dev);

	ida_free(&uicc_ida, slot->number);
	mutex_destroy(&slot->lock);
	kfree_sensitive(slot);
}

static struct class uicc_class = {
	.name = "uicc",
	.dev_groups = uicc_slot_groups,
	.dev_release = uicc_slot_dev_release,
	.shutdown_pre = uicc_slot_suspend,
	.pm = pm_sleep_ptr(&uicc_slot_pm),
};

struct uicc_slot *uicc_slot_alloc(struct device *parent, struct uicc_port *port)
{
	struct uicc_slot *slot;
	int ret;

	slot = kzalloc(sizeof(*slot), GFP_KERNEL);
	if (!slot)
		return ERR_PTR(-ENOMEM);

	ret = ida_alloc_max(&uicc_ida, UICC_MINORS - 1, GFP_KERNEL);
	if (ret < 0) {
		kfree(slot);
		return ERR_PTR(ret);
	}
	slot->number = ret;
	slot->port = port;
	init_waitqueue_head(&slot->wait);
	mutex_init(&slot->lock);
	spin_lock_init(&slot->holder_lock);
	INIT_WORK(&slot->work, uicc_slot_work);
	cdev_init(&slot->cdev, &uicc_fops);
	slot->cdev.owner = THIS_MODULE;

	device_initialize(&slot->dev);
	slot->dev.class = &uicc_class;
	slot->dev.parent = parent;
	slot->dev.devt = MKDEV(MAJOR(uicc_devt), slot->number);
	ret = dev_set_name(&slot->dev, "uicc%u", slot->number);
	if (ret) {
		put_device(&slot->dev);
		return ERR_PTR(ret);
	}
	return slot;
}
EXPORT_SYMBOL_GPL(uicc_slot_alloc);

static bool uicc_name_valid(const char *name)
{
	size_t len = strnlen(name, UICC_NAME_SIZE);

	if (!len || len == UICC_NAME_SIZE)
		return false;
	while (len--) {
		if (!isascii(name[len]) || !isprint(name[len]))
			return false;
	}
	return true;
}

static bool uicc_caps_valid(const struct uicc_caps *caps)
{
	return uicc_name_valid(caps->name) && !(caps->flags & ~UICC_CAP_ALL) && caps->classes &&
	       !(caps->classes & ~UICC_CLASSES) && caps->vcc_min_uv &&
	       caps->vcc_min_uv <= caps->vcc_max_uv && caps->clock_min_hz >= UICC_CLOCK_MIN_HZ &&
	       caps->clock_min_hz <= caps->clock_max_hz &&
	       caps->clock_max_hz <= UICC_CLOCK_MAX_HZ &&
	       !memchr_inv(caps->padding, 0, sizeof(caps->padding));
}

static void uicc_slot_emit(struct uicc_engine *engine, const struct uicc_event *event)
{
	struct uicc_slot *slot = container_of(engine, struct uicc_slot, engine);

	uicc_netlink_event(event);
	atomic64_set(&slot->sequence, event->sequence + 1);
}

int uicc_slot_register(struct uicc_slot *slot)
{
	int ret;

	if (!uicc_caps_valid(&slot->port->caps))
		return -EINVAL;

	/* Whoever opens the device at once waits here for the engine. */
	mutex_lock(&slot->lock);
	ret = cdev_device_add(&slot->cdev, &slot->dev);
	if (!ret) {
		uicc_netlink_slot(UICC_CMD_SLOT_ADD, slot->number, 0);
		uicc_engine_init(&slot->engine, slot->port, slot->number, uicc_slot_emit);
		slot->live = true;
	}
	mutex_unlock(&slot->lock);
	return ret;
}
EXPORT_SYMBOL_GPL(uicc_slot_register);

void uicc_slot_unregister(struct uicc_slot *slot)
{
	uicc_slot_interrupt(slot, UICC_SLOT_GONE);

	mutex_lock(&slot->lock);
	uicc_engine_shutdown(&slot->engine);
	slot->live = false;
	mutex_unlock(&slot->lock);

	cdev_device_del(&slot->cdev, &slot->dev);
	uicc_netlink_slot(UICC_CMD_SLOT_DEL, slot->number, atomic64_read(&slot->sequence));
}
EXPORT_SYMBOL_GPL(uicc_slot_unregister);

void uicc_slot_free(struct uicc_slot *slot)
{
	cancel_work_sync(&slot->work);
	put_device(&slot->dev);
}
EXPORT_SYMBOL_GPL(uicc_slot_free);

static int __init uicc_init(void)
{
	int ret;

	ret = alloc_chrdev_region(&uicc_devt, 0, UICC_MINORS, "uicc");
	if (ret)
		return ret;
	ret = class_register(&uicc_class);
	if (ret)
		goto err_region;
	ret = uicc_netlink_init();
	if (ret)
		goto err_class;
	return 0;

err_class:
	class_unregister(&uicc_class);
err_region:
	unregister_chrdev_region(uicc_devt, UICC_MINORS);
	return ret;
}
module_init(uicc_init);

static void __exit uicc_exit(void)
{
	uicc_netlink_exit();
	class_unregister(&uicc_class);
	unregister_chrdev_region(uicc_devt, UICC_MINORS);
	ida_destroy(&uicc_ida);
}
module_exit(uicc_exit);

MODULE_DESCRIPTION("ISO/IEC 7816-3 smart card slots");
MODULE_LICENSE("GPL");
