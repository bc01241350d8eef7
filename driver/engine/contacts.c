// SPDX-License-Identifier: GPL-2.0-or-later
/* The order and timing of the contacts (ISO/IEC 7816-3 clause 6). Only this file moves them. */
#include "internal.h"

#define REST_NS (10 * NSEC_PER_MSEC)
#define CLOCK_STOP_CYCLES 1860
#define CLOCK_START_CYCLES 744

u32 uicc_power_uv(const struct uicc_op_power *power)
{
	switch (power->vcc_class) {
	case UICC_CLASS_A:
		return 5000000;
	case UICC_CLASS_B:
		return 3000000;
	case UICC_CLASS_C:
		return 1800000;
	default:
		return power->vcc_uv;
	}
}

/* A failed change counts as made, so that deactivation follows even a failed Vcc. */
static int change(struct uicc_engine *engine, enum uicc_contact contact, struct uicc_contacts to)
{
	struct uicc_contacts from = engine->contacts;
	struct uicc_contacts real = to;
	int ret;

	ret = engine->port->ops->set_contact(engine->port, contact, &real);
	if (!ret && contact == UICC_CONTACT_CLK && to.clock_hz) {
		if (real.clock_hz)
			to.clock_hz = real.clock_hz;
		else
			ret = -EIO;
	}
	if (!ret && contact == UICC_CONTACT_VCC && to.vcc_uv)
		to.vcc_uv = real.vcc_uv ?: to.vcc_uv;
	engine->contacts = to;
	engine->changed_ns = uicc_now_ns(engine);
	if (!ret && memcmp(&from, &to, sizeof(to)))
		uicc_emit(engine, UICC_EVENT_CONTACTS, engine->changed_ns, &to, sizeof(to));
	return ret;
}

static int set_vcc(struct uicc_engine *engine, u32 vcc_uv)
{
	struct uicc_contacts to = engine->contacts;

	to.vcc_uv = vcc_uv;
	return change(engine, UICC_CONTACT_VCC, to);
}

static int set_io(struct uicc_engine *engine, bool released)
{
	struct uicc_contacts to = engine->contacts;

	to.io = released;
	return change(engine, UICC_CONTACT_IO, to);
}

static int set_clock(struct uicc_engine *engine, enum uicc_clock_mode mode, u32 clock_hz)
{
	struct uicc_contacts to = engine->contacts;

	to.clock = mode;
	to.clock_hz = clock_hz;
	return change(engine, UICC_CONTACT_CLK, to);
}

int uicc_set_rst(struct uicc_engine *engine, bool high)
{
	struct uicc_contacts to = engine->contacts;

	to.rst = high;
	return change(engine, UICC_CONTACT_RST, to);
}

/* Every step is tried, whatever became of the one before. After a failure, all are due again. */
int uicc_deactivate(struct uicc_engine *engine)
{
	int rst, clock, io, vcc;

	if ((!engine->contacts.vcc_uv && !engine->stuck) || uicc_plays_card(engine))
		return 0;
	rst = uicc_set_rst(engine, false);
	clock = set_clock(engine, UICC_CLOCK_LOW, 0);
	io = set_io(engine, false);
	vcc = set_vcc(engine, 0);
	engine->ready_ns = engine->changed_ns + REST_NS;
	engine->stuck = rst || clock || io || vcc;
	return rst ?: clock ?: io ?: vcc;
}

int uicc_op_deactivate(struct uicc_job *job)
{
	int drained = uicc_drain(job);
	int ret = uicc_deactivate(job->engine);

	return ret ?: drained;
}

int uicc_op_activate(struct uicc_job *job)
{
	const struct uicc_op_power *power = &job->op->power;
	struct uicc_engine *engine = job->engine;
	struct uicc_char start = {};
	int ret;

	ret = uicc_op_deactivate(job) ?: uicc_wait_until(engine, engine->ready_ns);
	if (ret)
		return ret;
	if (!engine->port->ops->card_present(engine->port))
		return -ENOMEDIUM;

	ret = set_vcc(engine, uicc_power_uv(power));
	if (!ret)
		ret = set_io(engine, true);
	if (!ret)
		ret = set_clock(engine, UICC_CLOCK_RUNNING, power->clock_hz);
	if (ret) {
		uicc_deactivate(engine);
		return ret;
	}
	start.time_ns = engine->changed_ns;
	uicc_set_last(engine, &start);
	return 0;
}

/* On its way to another class, a supply with select lines may pass through 5 V. */
int uicc_check_classes(const struct uicc_engine *engine, const struct uicc_op *ops, u32 count)
{
	u32 vcc_uv = engine->contacts.vcc_uv;
	const struct uicc_op *op;

	for (op = ops; op < ops + count; op++) {
		if (op->type == UICC_OP_ACTIVATE)
			vcc_uv = uicc_power_uv(&op->power);
		else if (op->type == UICC_OP_DEACTIVATE)
			vcc_uv = 0;
		else if (op->type == UICC_OP_SET_VCC && vcc_uv &&
			 uicc_nominal_uv(uicc_power_uv(&op->power)) != uicc_nominal_uv(vcc_uv))
			return -EINVAL;
	}
	return 0;
}

int uicc_op_set_vcc(struct uicc_job *job)
{
	return set_vcc(job->engine, uicc_power_uv(&job->op->power));
}

int uicc_op_set_clock(struct uicc_job *job)
{
	struct uicc_engine *engine = job->engine;
	u64 idle_ns = max(uicc_after_last_ns(engine, CHAR_METU), engine->ready_ns);
	int ret = uicc_wait_until(engine, idle_ns);

	return ret ?: set_clock(engine, engine->contacts.clock, job->op->clock.hz);
}

int uicc_op_stop_clock(struct uicc_job *job)
{
	const struct uicc_op_clock *clock = &job->op->clock;
	struct uicc_engine *engine = job->engine;
	u64 idle_ns = uicc_cycles_ns(engine, clock->cycles ?: CLOCK_STOP_CYCLES);
	int ret = uicc_linger(job, CHAR_METU, idle_ns);

	return ret ?: set_clock(engine, clock->level, engine->contacts.clock_hz);
}

int uicc_op_start_clock(struct uicc_job *job)
{
	struct uicc_engine *engine = job->engine;
	u32 cycles = job->op->clock.cycles ?: CLOCK_START_CYCLES;
	int ret;

	if (engine->contacts.clock == UICC_CLOCK_RUNNING)
		return 0;
	ret = set_clock(engine, UICC_CLOCK_RUNNING, engine->contacts.clock_hz);
	if (ret)
		return ret;
	/* Kept, so that the rule holds even if a signal cuts this wait short. */
	engine->ready_ns = engine->changed_ns + uicc_cycles_ns(engine, cycles);
	return uicc_wait_until(engine, engine->ready_ns);
}
