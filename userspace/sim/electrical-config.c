// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/electrical-config.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "codec/util.h"

#define MOST 1e6

/* clang-format off */
#define AT(field) offsetof(struct electrical_config, field)
#define KEY(field, usual, least, most) { #field, AT(field), usual, least, most }
#define FLAG(field) { #field, AT(field), .is_flag = true }
#define PIN_KEY(prefix, pin, field, usual, most) \
	{ "" prefix #field, AT(pins[pin].field), usual, 0, most }
/* clang-format on */

static const struct key {
	const char *name;
	size_t offset;
	double usual;
	double least;
	double most;
	bool is_flag;
} keys[] = {
	KEY(vcc_min_percent, 85, 0, 200),
	KEY(vcc_max_percent, 115, 0, 200),
	KEY(clock_min_mhz, 0.9, 0, 20),
	KEY(clock_max_mhz, 20, 0, 20),
	KEY(duty_min_percent, 35, 0, 100),
	KEY(duty_max_percent, 65, 0, 100),
	KEY(temperature_min_c, -40, -100, 200),
	KEY(temperature_max_c, 105, -100, 200),
	KEY(hot_hours, 1000, 0, MOST),
	KEY(overshoot_v, 0.5, 0, 10),
	PIN_KEY("rst_", PIN_RST, high_percent, 60, 100),
	PIN_KEY("rst_", PIN_RST, low_percent, 30, 100),
	PIN_KEY("rst_", PIN_RST, edge_ns, 1e6, MOST),
	PIN_KEY("rst_", PIN_RST, high_ua, 2, MOST),
	PIN_KEY("rst_", PIN_RST, low_ua, 50, MOST),
	PIN_KEY("rst_", PIN_RST, pf, 10, MOST),
	PIN_KEY("clk_", PIN_CLK, high_percent, 60, 100),
	PIN_KEY("clk_", PIN_CLK, low_percent, 30, 100),
	PIN_KEY("clk_", PIN_CLK, edge_ns, 200, MOST),
	PIN_KEY("clk_", PIN_CLK, high_ua, 2, MOST),
	PIN_KEY("clk_", PIN_CLK, low_ua, 2, MOST),
	PIN_KEY("clk_", PIN_CLK, pf, 10, MOST),
	PIN_KEY("io_", PIN_IO, high_percent, 60, 100),
	PIN_KEY("io_", PIN_IO, low_percent, 30, 100),
	PIN_KEY("io_", PIN_IO, edge_ns, 2000, MOST),
	PIN_KEY("io_", PIN_IO, high_ua, 2, MOST),
	PIN_KEY("io_", PIN_IO, low_ua, 100, MOST),
	PIN_KEY("io_", PIN_IO, pf, 10, MOST),
	KEY(output_low_ohm, 150, 0, 5000),
	KEY(output_high_ohm, 10000, 0, 100000),
	KEY(output_edge_ns, 300, 0, MOST),
	KEY(c6_to_vcc_ohm, 0, 0, MOST),
	FLAG(c6_grounded),
	KEY(stop_ua, 30, 0, 10000),
	KEY(idle_ua_per_mhz, 40, 0, 10000),
	KEY(work_ma, 0, 0, 100),
	KEY(work_ma_per_mhz, 0.8, 0, 100),
	KEY(application_ma, 1, 0, 100),
	KEY(width_mm, 0, 1, 200),
	KEY(height_mm, 0, 1, 200),
	KEY(shrink_mm_per_hot_hour, 0, 0, 0.01),
	FLAG(contacts_on_back),
	FLAG(lacks_mark),
};

static double *field_of(void *config, const struct key *key)
{
	return (double *)((char *)config + key->offset);
}

void electrical_config_init(struct electrical_config *config, double width_mm, double height_mm)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		*field_of(config, &keys[i]) = keys[i].usual;
	config->width_mm = width_mm;
	config->height_mm = height_mm;
}

static int set_flag(double *field, const char *text, struct uicc_error *err)
{
	bool flag;

	if (text_to_bool(text, &flag))
		return uicc_error_set(err, -EINVAL, "must be yes or no");
	*field = flag;
	return 0;
}

static int set_number(double *field, const struct key *key, const char *text,
		      struct uicc_error *err)
{
	char *end;

	*field = strtod(text, &end);
	if (end > text && !*end && *field >= key->least && *field <= key->most)
		return 0;
	return uicc_error_set(err, -EINVAL, "must be a number from %.10g to %.10g", key->least,
			      key->most);
}

int electrical_config_set(void *config, const char *name, const char *value, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = name };

	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys); key++) {
		text_consider(&suggestion, key->name);
		if (!strcmp(name, key->name))
			return key->is_flag ? set_flag(field_of(config, key), value, err) :
					      set_number(field_of(config, key), key, value, err);
	}
	return uicc_error_set(err, -ENOENT, "unknown key; %s",
			      TEXT_HINT(&suggestion, "see card-files.md"));
}
