// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/weak-port.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "codec/timing.h"
#include "codec/util.h"
#include "port.h"
#include "sim/wire.h"

/* Beyond this, a pause between two runs of our characters could exceed a card's CWT. */
#define COARSEST_NS 20000
#define MAX_ETU_CYCLES 372
#define CLASS_B_MAX_UV 3300000

enum limit {
	TIME_RESOLUTION_NS,
	EDGE_RESOLUTION_NS,
	MIN_ETU_CYCLES,
	CLOCK_MAX_HZ,
	EVENT_QUEUE,
	LIMIT_COUNT,
};

static const struct {
	const char *key;
	unsigned int min;
	unsigned int max;
	unsigned int ideal;
} limits[LIMIT_COUNT] = {
	[TIME_RESOLUTION_NS] = { "time_resolution_ns", 1, COARSEST_NS, 1 },
	[EDGE_RESOLUTION_NS] = { "edge_resolution_ns", 0, COARSEST_NS, 1 },
	[MIN_ETU_CYCLES] = { "min_etu_cycles", 1, MAX_ETU_CYCLES, 1 },
	[CLOCK_MAX_HZ] = { "clock_max_hz", 1000000, 10000000, 10000000 },
	[EVENT_QUEUE] = { "event_queue", 1, INT32_MAX, INT32_MAX },
};

static const struct {
	const char *key;
	uint32_t flags;
	uint32_t classes;
} abilities[] = {
	{ "bad_parity", UICC_CAP_BAD_PARITY },
	{ "reject", UICC_CAP_REJECT_ALL | UICC_CAP_REJECT_SOME },
	{ "skew", UICC_CAP_SKEW },
	{ "stop_low", UICC_CAP_STOP_LOW },
	{ "stop_high", UICC_CAP_STOP_HIGH },
	{ "exact_vcc", UICC_CAP_EXACT_VCC },
	{ "class_a", .classes = UICC_CLASS_A },
};

/**
 * struct weak_port - stands between the engine and the wire's own port
 * @ops: the port's, once it is weakened
 * @ideal: those that it had
 * @wire: the wire
 * @f: the F that the engine has set
 * @d: the D
 * @lacks: the UICC_CAP_* that it has not
 * @lacks_classes: the UICC_CLASS_* that it has not
 * @limit: by &enum limit
 */
struct weak_port {
	struct uicc_port_ops ops;
	const struct uicc_port_ops *ideal;
	struct sim_wire *wire;
	unsigned int f;
	unsigned int d;
	uint32_t lacks;
	uint32_t lacks_classes;
	unsigned int limit[LIMIT_COUNT];
};

struct weak_port *weak_port_new(void)
{
	struct weak_port *weak = calloc(1, sizeof(*weak));

	for (size_t i = 0; weak && i < LIMIT_COUNT; i++)
		weak->limit[i] = limits[i].ideal;
	return weak;
}

static int set_limit(struct weak_port *weak, size_t i, const char *text, struct uicc_error *err)
{
	uint64_t value;

	if (text_to_u64(text, limits[i].max, &value) || value < limits[i].min)
		return uicc_error_set(err, -EINVAL, "must be a whole number from %u to %u",
				      limits[i].min, limits[i].max);
	weak->limit[i] = (unsigned int)value;
	return 0;
}

static int set_ability(struct weak_port *weak, size_t i, const char *text, struct uicc_error *err)
{
	bool has;

	if (text_to_bool(text, &has))
		return uicc_error_set(err, -EINVAL, "must be yes or no");
	if (!has) {
		weak->lacks |= abilities[i].flags;
		weak->lacks_classes |= abilities[i].classes;
	}
	return 0;
}

int weak_port_set(void *weak, const char *key, const char *value, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = key };

	for (size_t i = 0; i < LIMIT_COUNT; i++) {
		if (!strcmp(key, limits[i].key))
			return set_limit(weak, i, value, err);
		text_consider(&suggestion, limits[i].key);
	}
	for (size_t i = 0; i < ARRAY_SIZE(abilities); i++) {
		if (!strcmp(key, abilities[i].key))
			return set_ability(weak, i, value, err);
		text_consider(&suggestion, abilities[i].key);
	}
	return uicc_error_set(err, -ENOENT, "unknown key; %s",
			      TEXT_HINT(&suggestion, "see card-files.md"));
}

static struct weak_port *to_weak(struct uicc_port *port)
{
	return container_of((struct uicc_port_ops *)port->ops, struct weak_port, ops);
}

/* To the nearest multiple of the resolution, which is an error of half of it at most. */
static int blur_metu(const struct weak_port *weak, int metu)
{
	uint64_t clock_hz = sim_wire_contacts(weak->wire)->clock_hz;
	int grain = (int)(weak->limit[EDGE_RESOLUTION_NS] * clock_hz * weak->d /
			  (weak->f * 1000000ULL));

	return grain ? (metu + (metu < 0 ? -grain : grain) / 2) / grain * grain : metu;
}

/* Times are late, as an interrupt handler's are, so that nothing timed from them is early. */
static void withhold(const struct weak_port *weak, struct uicc_char *ch)
{
	uint64_t grain_ns = weak->limit[TIME_RESOLUTION_NS];

	ch->time_ns = DIV_ROUND_UP(ch->time_ns, grain_ns) * grain_ns;
	if (!weak->limit[EDGE_RESOLUTION_NS]) {
		*ch = (struct uicc_char){
			.time_ns = ch->time_ns,
			.flags = ch->flags & ~(UICC_CHAR_EDGES | UICC_CHAR_SIGNAL_TIMES),
			.value = ch->value,
		};
		return;
	}
	ch->edge_metu = (int16_t)blur_metu(weak, ch->edge_metu);
	ch->signal_start_metu = (uint16_t)blur_metu(weak, ch->signal_start_metu);
	ch->signal_length_metu = (uint16_t)blur_metu(weak, ch->signal_length_metu);
}

static int weak_set_line(struct uicc_port *port, const struct uicc_port_line *line)
{
	struct weak_port *weak = to_weak(port);
	int ret = weak->ideal->set_line(port, line);

	if (!ret) {
		weak->f = line->f;
		weak->d = line->d;
	}
	return ret;
}

static int weak_send(struct uicc_port *port, const struct uicc_port_tx *tx, struct uicc_char *chars,
		     unsigned int count, unsigned int *done)
{
	struct weak_port *weak = to_weak(port);
	int ret = weak->ideal->send(port, tx, chars, count, done);

	for (unsigned int i = 0; i < *done; i++)
		withhold(weak, &chars[i]);
	return ret;
}

static int weak_receive(struct uicc_port *port, const struct uicc_port_rx *rx,
			struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	struct weak_port *weak = to_weak(port);
	int ret = weak->ideal->receive(port, rx, chars, count, done);

	for (unsigned int i = 0; i < *done; i++)
		withhold(weak, &chars[i]);
	return ret;
}

static void narrow(const struct weak_port *weak, struct uicc_caps *caps)
{
	caps->flags &= ~weak->lacks;
	caps->classes &= ~weak->lacks_classes;
	if (!(caps->classes & UICC_CLASS_A))
		caps->vcc_max_uv = CLASS_B_MAX_UV;
	caps->clock_max_hz = weak->limit[CLOCK_MAX_HZ];
	caps->time_resolution_ns = weak->limit[TIME_RESOLUTION_NS];
	caps->edge_resolution_ns = weak->limit[EDGE_RESOLUTION_NS];
	for (unsigned int ta1 = 0; ta1 <= UINT8_MAX; ta1++)
		if (timing_f((uint8_t)ta1) < timing_d((uint8_t)ta1) * weak->limit[MIN_ETU_CYCLES])
			caps->rates[ta1 >> 4] &= (uint16_t)~BIT(ta1 & 0x0f);
}

void weak_port_apply(struct weak_port *weak, struct sim_wire *wire)
{
	struct uicc_port *port = sim_wire_port(wire);

	narrow(weak, &port->caps);
	if (port->ops == &weak->ops ||
	    (weak->limit[TIME_RESOLUTION_NS] == 1 && weak->limit[EDGE_RESOLUTION_NS] == 1))
		return;

	weak->wire = wire;
	weak->f = TIMING_DEFAULT_F;
	weak->d = TIMING_DEFAULT_D;
	weak->ideal = port->ops;
	weak->ops = *port->ops;
	weak->ops.set_line = weak_set_line;
	weak->ops.send = weak_send;
	weak->ops.receive = weak_receive;
	port->ops = &weak->ops;
}

size_t weak_port_event_queue(const struct weak_port *weak)
{
	return weak->limit[EVENT_QUEUE];
}
