/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The [electrical] section of a card file: see Documentation/card-files.md. */
#ifndef UICC_SIM_ELECTRICAL_CONFIG_H
#define UICC_SIM_ELECTRICAL_CONFIG_H

#include "codec/error.h"

enum card_pin {
	PIN_RST,
	PIN_CLK,
	PIN_IO,
	PIN_COUNT,
};

/**
 * struct pin_config - one input of the chip
 * @high_percent: the share of Vcc from which it reads high
 * @low_percent: the share up to which it reads low
 * @edge_ns: the slowest edge that it follows
 * @high_ua: what it draws while high
 * @low_ua: what it gives while low
 * @pf: its capacitance
 */
struct pin_config {
	double high_percent;
	double low_percent;
	double edge_ns;
	double high_ua;
	double low_ua;
	double pf;
};

/* Each field is the key of that name; a choice is 0 or 1. */
struct electrical_config {
	double vcc_min_percent;
	double vcc_max_percent;
	double clock_min_mhz;
	double clock_max_mhz;
	double duty_min_percent;
	double duty_max_percent;
	double temperature_min_c;
	double temperature_max_c;
	double hot_hours;
	double overshoot_v;
	struct pin_config pins[PIN_COUNT];

	double output_low_ohm;
	double output_high_ohm;
	double output_edge_ns;
	double c6_to_vcc_ohm;
	double c6_grounded;

	double stop_ua;
	double idle_ua_per_mhz;
	double work_ma;
	double work_ma_per_mhz;
	double application_ma;

	double width_mm;
	double height_mm;
	double shrink_mm_per_hot_hour;
	double contacts_on_back;
	double lacks_mark;
};

/* The defaults: a card of that size, well within every limit. */
void electrical_config_init(struct electrical_config *config, double width_mm, double height_mm);

/* Take one line; a card_setting_fn. */
int electrical_config_set(void *config, const char *key, const char *value, struct uicc_error *err);

#endif
