// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/slot-pair.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/time64.h>
#include <linux/uicc_sim.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "codec/monotonic.h"
#include "codec/util.h"
#include "sim/pair.h"
#include "sim/slot-internal.h"

/* While the terminal waits for the card, look this often whether that was closed. */
#define LOOK_NS (20 * NSEC_PER_MSEC)

struct side {
	struct sim_slot_pair *pair;
	struct sim_slot *slot;
	bool away;
	bool gone;
};

/**
 * struct sim_slot_pair - the server of two slots
 * @sim: their ports; a side's task is the request that it has yet to answer
 * @sides: the slots
 * @patience_ns: see sim/slot-pair.h
 * @quiet_ns: the real time at which something last happened
 * @ending: the slots have been told to go
 * @ret: the first failure
 * @err: its explanation
 */
struct sim_slot_pair {
	struct sim_pair *sim;
	struct side sides[SIM_SIDES];
	uint64_t patience_ns;
	uint64_t quiet_ns;
	bool ending;
	int ret;
	struct uicc_error err;
};

int sim_slot_pair_create(struct sim_slot_pair **out, uint32_t patience_ms, struct uicc_error *err)
{
	struct sim_slot_pair *pair = calloc(1, sizeof(*pair));
	int ret = 0;

	if (pair)
		pair->sim = sim_pair_new();
	if (!pair || !pair->sim) {
		free(pair);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}
	for (enum sim_side side = 0; side < SIM_SIDES && !ret; side++) {
		pair->sides[side].pair = pair;
		ret = sim_slot_create_on(&pair->sides[side].slot, sim_pair_port(pair->sim, side),
					 UICC_SIM_MAX_TIMEOUT_MS, err);
		/* A request may be withdrawn before it is read, and the other slot must go on. */
		if (!ret)
			fcntl(sim_slot_fd(pair->sides[side].slot), F_SETFL, O_NONBLOCK);
	}
	if (ret) {
		sim_slot_pair_destroy(pair);
		return ret;
	}
	pair->patience_ns = (uint64_t)patience_ms * NSEC_PER_MSEC;
	*out = pair;
	return 0;
}

void sim_slot_pair_destroy(struct sim_slot_pair *pair)
{
	if (!pair)
		return;
	sim_pair_free(pair->sim);
	for (enum sim_side side = 0; side < SIM_SIDES; side++)
		sim_slot_destroy(pair->sides[side].slot);
	free(pair);
}

const char *sim_slot_pair_path(const struct sim_slot_pair *pair, enum sim_side side)
{
	return sim_slot_path(pair->sides[side].slot);
}

static void answer(void *arg)
{
	struct side *side = arg;
	struct sim_slot_pair *pair = side->pair;
	int ret = sim_slot_answer(side->slot, pair->ret ? NULL : &pair->err);

	pair->ret = pair->ret ?: ret;
}

static bool is_idle(const struct sim_slot_pair *pair)
{
	return !sim_pair_busy(pair->sim, SIM_TERMINAL) && !sim_pair_busy(pair->sim, SIM_CARD);
}

static void take_request(struct sim_slot_pair *pair, enum sim_side which)
{
	struct side *side = &pair->sides[which];
	int ret;

	/* After a long rest, whoever comes is given a fresh chance to find a partner. */
	if (is_idle(pair) && monotonic_ns() - pair->quiet_ns > pair->patience_ns) {
		pair->sides[SIM_TERMINAL].away = false;
		pair->sides[SIM_CARD].away = false;
	}
	side->away = false;

	/* If one is still open, the driver has given it up after a signal. */
	sim_pair_cancel(pair->sim, which, -EINTR);
	ret = pair->ret ?: sim_slot_fetch(side->slot, &pair->err);
	side->gone = !ret;
	if (pair->ending)
		sim_wire_interrupt(sim_pair_wire(pair->sim), which, -ESHUTDOWN);
	if (ret > 0)
		sim_pair_start(pair->sim, which, answer, side);
	else if (ret ? ret != -EAGAIN : !pair->ending)
		pair->ret = ret ?: sim_slot_explain_loss(side->slot, &pair->err);
	pair->quiet_ns = monotonic_ns();
}

/* For how much longer time must stand, while only @waiter waits. */
static uint64_t hold_ns(struct sim_slot_pair *pair, enum sim_side waiter)
{
	struct side *other = &pair->sides[waiter == SIM_CARD ? SIM_TERMINAL : SIM_CARD];
	struct sim_wire *wire = sim_pair_wire(pair->sim);
	bool in_session = waiter == SIM_TERMINAL && sim_wire_contacts(wire)->vcc_uv;
	uint64_t held_ns = monotonic_ns() - pair->quiet_ns;
	uint64_t limit_ns = pair->patience_ns;

	if (pair->ending)
		return 0;
	if (held_ns >= limit_ns)
		other->away = true;
	if (other->away || (in_session && held_ns >= LOOK_NS && !sim_slot_is_open(other->slot)))
		limit_ns = MIN(limit_ns, sim_wire_remaining_ns(wire, waiter));
	limit_ns -= MIN(limit_ns, held_ns);
	return in_session ? MIN(limit_ns, LOOK_NS) : limit_ns;
}

/* How long to wait for a request before time may pass */
static uint64_t timeout_ns(struct sim_slot_pair *pair)
{
	bool terminal = sim_pair_busy(pair->sim, SIM_TERMINAL);

	if (terminal == sim_pair_busy(pair->sim, SIM_CARD))
		return terminal ? 0 : SIM_WIRE_NEVER;
	return hold_ns(pair, terminal ? SIM_TERMINAL : SIM_CARD);
}

static void serve_once(struct sim_slot_pair *pair, const sigset_t *signals)
{
	uint64_t ns = timeout_ns(pair);
	struct timespec timeout = { (time_t)(ns / NSEC_PER_SEC), (long)(ns % NSEC_PER_SEC) };
	struct pollfd fds[SIM_SIDES];
	int ready;

	for (enum sim_side side = 0; side < SIM_SIDES; side++) {
		fds[side].fd = pair->sides[side].gone ? -1 : sim_slot_fd(pair->sides[side].slot);
		fds[side].events = POLLIN | POLLPRI;
	}
	ready = ppoll(fds, SIM_SIDES, ns == SIM_WIRE_NEVER ? NULL : &timeout, signals);
	if (ready < 0 && errno != EINTR)
		pair->ret = uicc_error_set(&pair->err, -errno, "cannot wait for a request: %s",
					   strerror(errno));
	for (enum sim_side side = 0; side < SIM_SIDES && ready > 0; side++)
		if (fds[side].revents)
			take_request(pair, side);
	if (!ready && !ns) {
		sim_pair_run(pair->sim);
		pair->quiet_ns = monotonic_ns();
	}
}

/* Waits fail from now on: a time-out would blame the other side for the end of the bench. */
static void remove_slots(struct sim_slot_pair *pair)
{
	pair->ending = true;
	sim_pair_cancel(pair->sim, SIM_CARD, -ESHUTDOWN);
	sim_pair_cancel(pair->sim, SIM_TERMINAL, -ESHUTDOWN);
	for (enum sim_side side = 0; side < SIM_SIDES && !pair->ret; side++)
		pair->ret = sim_slot_unbind(pair->sides[side].slot, &pair->err);
	while (!pair->ret && !(pair->sides[SIM_TERMINAL].gone && pair->sides[SIM_CARD].gone))
		serve_once(pair, NULL);
}

/* Signals get in only during the wait, so none slips between the test and the sleep. */
int sim_slot_pair_serve(struct sim_slot_pair *pair, const volatile sig_atomic_t *stop,
			struct uicc_error *err)
{
	sigset_t all, old;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	while (!pair->ret && !*stop)
		serve_once(pair, &old);
	remove_slots(pair);
	sigprocmask(SIG_SETMASK, &old, NULL);
	if (pair->ret)
		return uicc_error_set(err, pair->ret, "%s", pair->err.text);
	return uicc_error_set(err, -EINTR, "interrupted");
}
