// SPDX-License-Identifier: GPL-2.0-or-later
/* The driver's engine, a simulated wire and the reference card, all in this process. */
#include "libuicc/reader-sim.h"

#include <errno.h>
#include <stdlib.h>

#include "codec/util.h"
#include "libuicc/reader-sim-engine.h"
#include "sim/card.h"
#include "sim/os/os.h"
#include "sim/wire.h"

struct sim_reader {
	struct engine_reader base;
	struct sim_wire *wire;
	struct sim_card *card;
	char *profile;
};

static struct sim_reader *to_sim(struct uicc_reader *reader)
{
	return container_of(reader, struct sim_reader, base.reader);
}

static void sim_free(struct sim_reader *sim)
{
	sim_wire_free(sim->wire);
	sim_card_close(sim->card);
	free(sim->profile);
	free(sim);
}

static void sim_close(struct uicc_reader *reader)
{
	engine_reader_shutdown(&to_sim(reader)->base);
	sim_free(to_sim(reader));
}

static const struct reader_ops sim_ops = {
	.close = sim_close,
	.transfer = engine_reader_transfer,
	.drain = engine_reader_drain,
};

static int assemble(struct sim_reader *sim, const char *name, const char *fault,
		    struct uicc_error *err)
{
	int ret = sim_card_open(&sim->card, name, fault, err);

	if (ret)
		return ret == -ENOMEM ? ret : -EINVAL;
	sim->profile = card_os_profile(sim_card_os(sim->card));
	sim->wire = sim_wire_new();
	if (!sim->profile || !sim->wire)
		return uicc_error_set(err, -ENOMEM, "out of memory");

	sim_card_insert(sim->card, sim->wire);
	engine_reader_init(&sim->base, &sim_ops, sim_wire_port(sim->wire), 0);
	sim->base.queue_limit = MIN(sim->base.queue_limit, sim_card_event_queue(sim->card));
	return 0;
}

int reader_sim_open(const char *arg, const struct uicc_reader_options *options,
		    struct uicc_reader **reader, struct uicc_error *err)
{
	struct sim_reader *sim = calloc(1, sizeof(*sim));
	int ret;

	if (!sim)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	ret = assemble(sim, arg, options->fault, err);
	if (ret) {
		sim_free(sim);
		return ret;
	}
	sim->base.reader.profile = sim->profile;
	*reader = &sim->base.reader;
	return 0;
}

struct sim_card *reader_sim_card(struct uicc_reader *reader)
{
	return reader->ops == &sim_ops ? to_sim(reader)->card : NULL;
}
