// SPDX-License-Identifier: GPL-2.0-or-later
/* Opening a reader by its spec, and what all readers have in common. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "codec/timing.h"
#include "codec/util.h"
#include "libuicc/reader.h"
#include "libuicc/slots.h"

#define SPECS "/dev/uiccN, sim[:CARD], pcsc[:NAME] or vpcd:[HOST:]PORT"

static const struct {
	const char *prefix;
	reader_open_fn *open;
} kinds[] = {
	{ "sim", reader_sim_open },
	{ "pcsc", reader_pcsc_open },
	{ "vpcd", reader_vpcd_open },
};

uint32_t reader_wire_abilities(const struct uicc_caps *caps)
{
	uint32_t abilities = UICC_CAN_COLD_RESET | UICC_CAN_WARM_RESET | UICC_CAN_T0 | UICC_CAN_T1 |
			     UICC_CAN_TPDUS | UICC_CAN_PROCEDURE_BYTES | UICC_CAN_BLOCKS |
			     UICC_CAN_CHARS | UICC_CAN_PPS | UICC_CAN_CLASS;

	if (caps->clock_min_hz < caps->clock_max_hz)
		abilities |= UICC_CAN_CLOCK_RATE;
	if (caps->flags & (UICC_CAP_STOP_LOW | UICC_CAP_STOP_HIGH))
		abilities |= UICC_CAN_CLOCK_STOP;
	return abilities;
}

int reader_check_role(const struct uicc_reader *reader, bool card_role, struct uicc_error *err)
{
	uint32_t roles = reader->caps.flags & (UICC_CAP_CARD_ROLE | UICC_CAP_TERMINAL_ROLE);
	bool plays_card = roles == UICC_CAP_CARD_ROLE;

	if (card_role == plays_card)
		return 0;
	if (card_role)
		return uicc_error_set(err, -EOPNOTSUPP, "%s is a terminal, and cannot %s",
				      TEXT_SAFE(reader->name),
				      "play the card: name a slot in the card role");
	return uicc_error_set(err, -EOPNOTSUPP, "%s plays the card, and cannot %s",
			      TEXT_SAFE(reader->name),
			      "read one: name a slot in the terminal role");
}

static reader_open_fn *find_kind(const char *spec, const char **arg)
{
	size_t len = strcspn(spec, ":");

	*arg = spec;
	if (spec[0] == '/')
		return reader_dev_open;

	*arg = spec[len] && spec[len + 1] ? spec + len + 1 : NULL;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strlen(kinds[i].prefix) == len && !strncasecmp(spec, kinds[i].prefix, len))
			return kinds[i].open;
	return NULL;
}

static int open_spec(const char *spec, const struct uicc_reader_options *options,
		     struct uicc_reader **out, struct uicc_error *err)
{
	struct uicc_reader *reader;
	const char *arg;
	reader_open_fn *open = find_kind(spec, &arg);
	int ret;

	if (!open)
		return uicc_error_set(err, -EINVAL, "unknown reader '%s'; use " SPECS,
				      TEXT_SAFE(spec));
	if (options->fault && open != reader_sim_open)
		return uicc_error_set(err, -EINVAL,
				      "only a simulated card takes a fault; use the reader sim");

	ret = open(arg, options, &reader, err);
	if (ret)
		return ret;
	if (reader->ops->transfer)
		reader->abilities |= reader_wire_abilities(&reader->caps);

	reader->name = strdup(spec);
	if (!reader->name) {
		reader->ops->close(reader);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}
	ret = reader_check_role(reader, options->card_role, err);
	if (ret)
		uicc_reader_close(reader);
	else
		*out = reader;
	return ret;
}

static int open_only_device(const struct uicc_reader_options *options, struct uicc_reader **reader,
			    struct uicc_error *err)
{
	glob_t found;
	int ret = slots_find(&found, err);

	if (found.gl_pathc > 1)
		ret = uicc_error_set(err, -EINVAL, "there are %zu slots; name one, such as %s",
				     found.gl_pathc, found.gl_pathv[0]);
	else if (!ret)
		ret = open_spec(found.gl_pathv[0], options, reader, err);
	globfree(&found);
	return ret;
}

int uicc_reader_open(const char *spec, const struct uicc_reader_options *options,
		     struct uicc_reader **reader, struct uicc_error *err)
{
	static const struct uicc_reader_options defaults;

	if (!options)
		options = &defaults;
	if (options->card_role > 1 || options->reserved ||
	    memcmp(options->padding, defaults.padding, sizeof(defaults.padding)))
		return uicc_error_set(err, -EINVAL, "reader options unknown to this libuicc");
	if (!spec)
		return open_only_device(options, reader, err);
	return open_spec(spec, options, reader, err);
}

void uicc_reader_close(struct uicc_reader *reader)
{
	if (!reader)
		return;
	free(reader->name);
	reader->name = NULL;
	reader->ops->close(reader);
}

const char *uicc_reader_get_name(const struct uicc_reader *reader)
{
	return reader->name;
}

uint32_t uicc_reader_get_abilities(const struct uicc_reader *reader)
{
	return reader->abilities;
}

const struct uicc_caps *uicc_reader_get_caps(const struct uicc_reader *reader)
{
	return &reader->caps;
}

bool uicc_reader_is_simulated(const struct uicc_reader *reader)
{
	return reader->caps.flags & UICC_CAP_SIMULATED;
}

bool uicc_reader_has_rate(const struct uicc_reader *reader, unsigned int f, unsigned int d)
{
	int ta1 = timing_ta1(f, d);

	return ta1 >= 0 && (reader->caps.rates[ta1 >> 4] & BIT(ta1 & 0x0F));
}

const char *uicc_reader_get_profile(const struct uicc_reader *reader)
{
	return reader->profile;
}
