// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/electrical.h"

#include "sim/link/link.h"

#define HOT_C 70
#define HOUR_NS 3.6e12
/* The currents of a card file hold at this supply, and grow in proportion to it. */
#define REFERENCE_V 3.0

const struct surroundings surroundings_default = {
	.temperature_c = 25,
	.c6 = C6_OPEN,
	.duty_percent = 50,
	.pins = { { NAN, 0, 10 }, { NAN, 0, 10 }, { NAN, 0, 10 } },
};

static double vcc_v(const struct electrical *card)
{
	return card->contacts.vcc_uv / 1e6;
}

/* 0 while it stands. */
static double clock_mhz(const struct electrical *card)
{
	return card->contacts.clock == UICC_CLOCK_RUNNING ? card->contacts.clock_hz / 1e6 : 0;
}

static double hot_hours(const struct electrical *card)
{
	return (double)card->hot_ns / HOUR_NS;
}

static bool within(double value, double least, double most)
{
	return value >= least && value <= most;
}

static bool supply_suits(const struct electrical *card)
{
	double vcc = vcc_v(card), nominal = vcc > 4 ? 5 : vcc > 2.4 ? 3 : 1.8;

	if (card->config.c6_grounded && card->surroundings.c6 == C6_VCC)
		return false;
	return within(100 * vcc / nominal, card->config.vcc_min_percent,
		      card->config.vcc_max_percent);
}

static bool drive_suits(const struct electrical *card, enum card_pin which)
{
	const struct drive *drive = &card->surroundings.pins[which];
	const struct pin_config *pin = &card->config.pins[which];
	double vcc = vcc_v(card), overshoot = card->config.overshoot_v;

	return within(isnan(drive->high_v) ? vcc : drive->high_v, vcc * pin->high_percent / 100,
		      vcc + overshoot) &&
	       within(drive->low_v, -overshoot, vcc * pin->low_percent / 100) &&
	       drive->edge_ns <= pin->edge_ns;
}

static bool clock_suits(const struct electrical *card)
{
	const struct electrical_config *config = &card->config;

	return card->contacts.clock != UICC_CLOCK_RUNNING ||
	       (within(clock_mhz(card), config->clock_min_mhz, config->clock_max_mhz) &&
		within(card->surroundings.duty_percent, config->duty_min_percent,
		       config->duty_max_percent) &&
		drive_suits(card, PIN_CLK));
}

static bool chip_works(const struct electrical *card)
{
	const struct electrical_config *config = &card->config;

	return supply_suits(card) && clock_suits(card) && drive_suits(card, PIN_RST) &&
	       within(card->surroundings.temperature_c, config->temperature_min_c,
		      config->temperature_max_c) &&
	       hot_hours(card) <= config->hot_hours;
}

static double supply_ma(const struct electrical *card)
{
	const struct electrical_config *config = &card->config;
	double mhz = clock_mhz(card);
	double ma = (config->stop_ua + config->idle_ua_per_mhz * mhz) / 1000;

	if (card->working && mhz > 0) {
		ma += config->work_ma + config->work_ma_per_mhz * mhz;
		if (card_os_in_application(card->link->transport.os))
			ma += config->application_ma;
	}
	ma *= vcc_v(card) / REFERENCE_V;
	if (config->c6_to_vcc_ohm >= 1 && card->surroundings.c6 == C6_GROUND)
		ma += 1000 * vcc_v(card) / config->c6_to_vcc_ohm;
	return ma;
}

/* Due before every change: count the time for which the present state has lasted. */
static void count_time(struct electrical *card)
{
	uint64_t ns = sim_wire_now_ns(card->wire) - card->counted_ns;
	struct window *window = &card->window;
	double ma;

	if (!ns)
		return;
	ma = supply_ma(card);
	card->counted_ns += ns;
	if (card->surroundings.temperature_c > HOT_C)
		card->hot_ns += ns;
	window->ns += ns;
	window->charge_ma_ns += ma * (double)ns;
	window->peak_ma = fmax(window->peak_ma, ma);
	window->powered |= card->contacts.vcc_uv > 0;
}

/* Returns whether the chip is alive. */
static bool check_ranges(struct electrical *card)
{
	static const struct uicc_contacts unpowered;

	if (!card->failed && card->contacts.vcc_uv && !chip_works(card)) {
		card->failed = true;
		card->working = false;
		link_far_ops.contacts(card->link, &unpowered);
	}
	return !card->failed;
}

static void contacts_changed(void *far, const struct uicc_contacts *now)
{
	struct electrical *card = far;

	count_time(card);
	if (now->rst != card->contacts.rst)
		card->working = now->rst && !card->failed;
	if (!now->vcc_uv)
		card->failed = false;
	card->contacts = *now;
	if (check_ranges(card))
		link_far_ops.contacts(card->link, now);
}

static void received(void *far, const struct uicc_char *ch, uint64_t cycle)
{
	struct electrical *card = far;

	count_time(card);
	/* Any change has been checked when it came; only heat works with time. */
	if (card->hot_ns)
		check_ranges(card);
	if (card->failed || !drive_suits(card, PIN_IO))
		return;
	card->working = true;
	link_far_ops.received(card->link, ch, cycle);
}

static void sent(void *far, const struct uicc_char *ch, uint64_t cycle)
{
	struct electrical *card = far;
	const struct surroundings *around = &card->surroundings;
	struct window *window = &card->window;
	double sag_v = fmin(0, around->load_high_ua * card->config.output_high_ohm / 1e6);

	count_time(card);
	window->output_high_v = fmin(window->output_high_v, vcc_v(card) + sag_v);
	window->output_low_v = fmax(window->output_low_v,
				    around->load_low_ua * card->config.output_low_ohm / 1e6);
	link_far_ops.sent(card->link, ch, cycle);
	card->working = card->link->line.out_len > 0;
}

static void timer_ran_out(void *far)
{
	struct electrical *card = far;

	count_time(card);
	link_far_ops.timer(card->link);
}

void electrical_init(struct electrical *card, struct link *link)
{
	card->link = link;
	card->surroundings = surroundings_default;
}

void electrical_insert(struct electrical *card, struct sim_wire *wire)
{
	static const struct sim_far_ops ops = {
		.contacts = contacts_changed,
		.received = received,
		.sent = sent,
		.timer = timer_ran_out,
	};

	card->wire = wire;
	card->contacts = (struct uicc_contacts){};
	card->failed = false;
	card->working = false;
	card->counted_ns = sim_wire_now_ns(wire);
	electrical_start_window(card);
	link_attach(card->link, wire);
	sim_wire_insert(wire, &ops, card);
}

void electrical_surround(struct electrical *card, const struct surroundings *surroundings)
{
	count_time(card);
	card->surroundings = *surroundings;
	check_ranges(card);
}

void electrical_start_window(struct electrical *card)
{
	count_time(card);
	card->window = (struct window){ .output_high_v = NAN, .output_low_v = NAN };
}

void electrical_observe(struct electrical *card, struct observables *seen)
{
	const struct electrical_config *config = &card->config;
	const struct window *window = &card->window;
	double shrunk_mm;

	count_time(card);
	shrunk_mm = config->shrink_mm_per_hot_hour * hot_hours(card);
	*seen = (struct observables){
		.temperature_c = card->surroundings.temperature_c,
		.vcc_v = vcc_v(card),
		.width_mm = config->width_mm - shrunk_mm,
		.height_mm = config->height_mm - shrunk_mm,
		.contacts_on_back = config->contacts_on_back,
		.lacks_mark = config->lacks_mark,
		.mean_ma = window->powered ? window->charge_ma_ns / (double)window->ns : NAN,
		.peak_ma = window->powered ? window->peak_ma : NAN,
		.output_high_v = window->output_high_v,
		.output_low_v = window->output_low_v,
		.output_edge_ns = isnan(window->output_low_v) ? NAN : config->output_edge_ns,
	};
	for (enum card_pin pin = 0; pin < PIN_COUNT; pin++) {
		seen->pins[pin].pf = config->pins[pin].pf;
		seen->pins[pin].high_ua = window->powered ? config->pins[pin].high_ua : NAN;
		seen->pins[pin].low_ua = window->powered ? -config->pins[pin].low_ua : NAN;
	}
}
