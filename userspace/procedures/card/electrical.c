// SPDX-License-Identifier: GPL-2.0-or-later
#include "procedures/card/electrical.h"

#include <errno.h>

/* Of the supply, TS 31.122 4.1.2.1; the clock is given the same. */
#define ACCURACY 0.01

static const struct {
	unsigned int bit;
	uint32_t uv[VCC_MAX + 1];
} classes[CLASS_COUNT] = {
	[CLASS_A] = { UICC_CLASS_A, { 4500000, 5000000, 5500000 } },
	[CLASS_B] = { UICC_CLASS_B, { 2700000, 3000000, 3300000 } },
	[CLASS_C] = { UICC_CLASS_C, { 1620000, 1800000, 1980000 } },
};

bool card_has_class(const struct test *t, enum class_index vclass)
{
	const struct atr *atr = &t->survey->atr;

	return (atr->has_classes ? atr->classes : t->link->card_classes) & classes[vclass].bit;
}

void each_class(struct test *t, uint64_t requirements,
		void (*round)(struct test *t, enum class_index vclass))
{
	const struct uicc_caps *caps = uicc_reader_get_caps(uicc_session_get_reader(t->session));
	bool any = false;

	for (enum class_index vclass = CLASS_A; vclass < CLASS_COUNT; vclass++) {
		if (!card_has_class(t, vclass))
			continue;
		any = true;
		context(t, NULL);
		step(t, "a");
		if (caps->classes & classes[vclass].bit)
			round(t, vclass);
		else
			undecided(t, requirements, "this port cannot supply class %c",
				  class_letter(vclass));
	}
	context(t, NULL);
	if (!any)
		give_up(t, VERDICT_INCONCLUSIVE, "the card has stated no voltage class");
}

uint32_t card_fmax_hz(const struct test *t)
{
	return MIN(t->survey->atr.fmax_hz ?: FMAX_HZ, FMAX_HZ);
}

double vcc_of(const struct conditions *at)
{
	return classes[at->vclass].uv[at->corner] / 1e6;
}

static void port_obeys(struct test *t, int ret)
{
	const char *why = uicc_session_get_reply(t->session)->why.text;

	if (ret == -EOPNOTSUPP || ret == -EPERM || ret == -EINTR)
		give_up(t, VERDICT_INCONCLUSIVE, "%s", why);
	else if (ret)
		give_up(t, VERDICT_ERROR, "%s", why);
}

static void set_clock(struct test *t, const struct conditions *at)
{
	if (!at->clock_hz) {
		context(t, "class %c at %g V", class_letter(at->vclass), vcc_of(at));
		return;
	}
	context(t, "class %c at %g V and %g MHz", class_letter(at->vclass), vcc_of(at),
		at->clock_hz / 1e6);
	if (running(t))
		port_obeys(t, uicc_session_deactivate(t->session) ?:
				      uicc_session_set_clock(t->session, at->clock_hz));
}

void apply(struct test *t, const struct conditions *at)
{
	uint32_t vcc_uv = at->corner == VCC_NOMINAL ? 0 : classes[at->vclass].uv[at->corner];

	reset_quantities(t);
	set_clock(t, at);
	if (running(t))
		port_obeys(t, uicc_session_set_supply(t->session, classes[at->vclass].bit, vcc_uv));
}

void apply_clock(struct test *t, struct conditions *at, uint32_t clock_hz)
{
	at->clock_hz = clock_hz;
	set_clock(t, at);
}

/* A port may round what it is asked for, and a regulator may not keep its word. */
static void confirm(struct test *t, const struct conditions *at)
{
	double tolerance_v = ACCURACY * classes[at->vclass].uv[VCC_NOMINAL] / 1e6;
	double vcc = t->link->contacts.vcc_uv / 1e6, hz = t->link->contacts.clock_hz;
	struct reading meter;

	if (at->clock_hz && fabs(hz - at->clock_hz) > ACCURACY * at->clock_hz)
		give_up(t, VERDICT_INCONCLUSIVE, "this port gives %g MHz, not %g", hz / 1e6,
			at->clock_hz / 1e6);
	if (at->corner != VCC_NOMINAL && fabs(vcc - vcc_of(at)) > tolerance_v)
		give_up(t, VERDICT_INCONCLUSIVE, "this port gives %g V, not %g", vcc, vcc_of(at));
	if (has_quantity(t, Q_VCC) && read_quantity(t, Q_VCC, &meter) &&
	    fabs(meter.value - vcc) > tolerance_v + meter.resolution)
		give_up(t, VERDICT_INCONCLUSIVE, "Vcc should be %g V, but measures %g V (%s)", vcc,
			meter.value, meter.source);
}

void reset_at(struct test *t, const struct conditions *at, uint64_t requirements)
{
	cold_reset(t, NULL);
	if (expect_atr(t, requirements))
		confirm(t, at);
	else
		stop(t);
}

double find_vcc(struct test *t, const struct conditions *at)
{
	uint64_t start_ns = t->link->time_ns;
	double vcc;

	apply(t, at);
	reset_at(t, at, NO_CR);
	/* The text has no such reset. */
	t->result->setup_us += (t->link->time_ns - start_ns) / 1000;
	vcc = t->link->contacts.vcc_uv / 1e6;
	reset_quantities(t);
	return vcc;
}
