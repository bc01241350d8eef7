// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A port that hands its operations to a server in user space, one at a time.
 * The server is not trusted to answer sensibly, or at all.
 */

#include <linux/build_bug.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../core.h"
#include "sim.h"

/* An interrupted request gets this long to finish, so that its characters are not lost. */
#define UICC_SIM_GRACE_MS 200

#define UICC_SIM_SENT_FLAGS (UICC_CHAR_SIGNALLED | UICC_CHAR_SIGNAL_TIMES)
#define UICC_SIM_RECEIVED_FLAGS                                                           \
	(UICC_SIM_SENT_FLAGS | UICC_CHAR_PARITY | UICC_CHAR_FRAMING | UICC_CHAR_OVERRUN | \
	 UICC_CHAR_EDGES | UICC_CHAR_INVERSE)

static_assert(UICC_SIM_LINE_INVERSE == UICC_LINE_INVERSE);
static_assert(UICC_SIM_LINE_SIGNAL == UICC_LINE_SIGNAL);
static_assert(UICC_SIM_LINE_AWAIT_TS == UICC_LINE_AWAIT_TS);

enum uicc_sim_phase {
	UICC_SIM_IDLE,
	UICC_SIM_POSTED,
	UICC_SIM_FETCHED,
	UICC_SIM_ANSWERED,
};

/**
 * struct uicc_sim - a simulated port
 * @port: what the engine calls
 * @slot: its slot
 * @server: where the server sleeps
 * @timeout: in jiffies, for requests that no signal may interrupt
 * @unbind: unregisters the slot while the server still serves
 * @lock: protects the rest
 * @phase: of the current request. While idle, the engine's caller owns @request
 *	and @reply.
 * @abandoned: the server still works on a request that has been given up
 * @dead: the server has closed, or was too late
 * @unbinding: @unbind has been queued
 * @unbound: the slot is unregistered
 * @present: a card is in the slot
 * @powered: Vcc is applied
 * @lost: the slot has been empty since then
 * @now_ns: the time of the last reply
 * @line_due: @line is to go with the next request, which saves a round trip
 * @line: see @line_due
 * @last_id: that of the last request
 * @request: the current request
 * @reply: its reply
 */
struct uicc_sim {
	struct uicc_port port;
	struct uicc_slot *slot;
	wait_queue_head_t *server;
	unsigned long timeout;
	struct work_struct unbind;
	spinlock_t lock; /* all below */
	enum uicc_sim_phase phase;
	bool abandoned;
	bool dead;
	bool unbinding;
	bool unbound;
	bool present;
	bool powered;
	bool lost;
	u64 now_ns;
	bool line_due;
	struct uicc_port_line line;
	u64 last_id;
	struct uicc_sim_request request;
	struct uicc_sim_reply reply;
};

static struct uicc_sim *to_uicc_sim(struct uicc_port *port)
{
	return container_of(port, struct uicc_sim, port);
}

static void uicc_sim_unbind_work(struct work_struct *work)
{
	struct uicc_sim *sim = container_of(work, struct uicc_sim, unbind);

	uicc_slot_unregister(sim->slot);

	spin_lock(&sim->lock);
	sim->unbound = true;
	spin_unlock(&sim->lock);
	wake_up_interruptible(sim->server);
}

static void uicc_sim_unbind(struct uicc_sim *sim, bool dead)
{
	spin_lock(&sim->lock);
	sim->dead |= dead;
	if (!sim->unbinding)
		queue_work(system_long_wq, &sim->unbind);
	sim->unbinding = true;
	spin_unlock(&sim->lock);
	wake_up_all(&sim->slot->wait);
}

static struct uicc_sim_request *uicc_sim_prepare(struct uicc_sim *sim, enum uicc_sim_op op)
{
	memset(&sim->request, 0, offsetof(struct uicc_sim_request, chars));
	sim->request.op = op;
	sim->reply.count = 0;
	return &sim->request;
}

static void uicc_sim_put_line(struct uicc_sim_request *request, const struct uicc_port_line *line)
{
	request->flags = UICC_SIM_REQUEST_LINE;
	request->line.flags = line->flags;
	request->line.f = line->f;
	request->line.d = line->d;
	request->line.reject = line->reject;
	request->signal_start_metu = line->signal_start_metu;
	request->signal_length_metu = line->signal_length_metu;
}

static void uicc_sim_post(struct uicc_sim *sim)
{
	spin_lock(&sim->lock);
	sim->request.id = ++sim->last_id;
	if (sim->line_due)
		uicc_sim_put_line(&sim->request, &sim->line);
	sim->phase = UICC_SIM_POSTED;
	spin_unlock(&sim->lock);
	wake_up_interruptible_sync(sim->server);
}

static bool uicc_sim_settled(struct uicc_sim *sim)
{
	bool settled;

	spin_lock(&sim->lock);
	settled = sim->phase == UICC_SIM_ANSWERED || sim->dead;
	spin_unlock(&sim->lock);
	return settled;
}

/* Ends the request. Returns its outcome, or @unanswered if the server still owes it. */
static int uicc_sim_finish(struct uicc_sim *sim, int unanswered)
{
	static const int errors[] = {
		[UICC_SIM_OK] = 0,
		[UICC_SIM_FAILED] = -EIO,
		[UICC_SIM_NO_CARD] = -ENOMEDIUM,
		[UICC_SIM_IO_LOW] = -EBUSY,
		[UICC_SIM_CHANGED] = -EAGAIN,
	};
	int ret;

	spin_lock(&sim->lock);
	if (sim->phase == UICC_SIM_ANSWERED)
		ret = errors[sim->reply.status];
	else
		ret = sim->dead ? -ENODEV : unanswered;
	if (ret == -ENOMEDIUM && sim->powered)
		sim->lost = true;
	if (sim->phase == UICC_SIM_FETCHED) {
		sim->abandoned = true;
		wake_up_interruptible(sim->server);
	}
	sim->phase = UICC_SIM_IDLE;
	spin_unlock(&sim->lock);
	return ret;
}

static int uicc_sim_call(struct uicc_sim *sim)
{
	int ret;

	uicc_sim_post(sim);
	wait_event_timeout(sim->slot->wait, uicc_sim_settled(sim), sim->timeout);
	ret = uicc_sim_finish(sim, -ETIMEDOUT);
	if (ret == -ETIMEDOUT) {
		dev_warn_ratelimited(&sim->slot->dev, "the server does not answer\n");
		uicc_sim_unbind(sim, true);
	}
	return ret;
}

/* Returns why an interruptible request must end, or 0. */
static int uicc_sim_obstacle(struct uicc_sim *sim)
{
	int ret = uicc_slot_error(sim->slot);

	spin_lock(&sim->lock);
	if (!ret && sim->lost)
		ret = -ENOMEDIUM;
	spin_unlock(&sim->lock);
	return ret;
}

static int uicc_sim_call_interruptible(struct uicc_sim *sim)
{
	wait_queue_head_t *wait = &sim->slot->wait;
	int ret = uicc_sim_obstacle(sim);

	if (ret)
		return ret;
	if (signal_pending(current))
		return -EINTR;

	uicc_sim_post(sim);
	wait_event_interruptible(*wait, uicc_sim_settled(sim) || uicc_sim_obstacle(sim));
	wait_event_timeout(*wait, uicc_sim_settled(sim), msecs_to_jiffies(UICC_SIM_GRACE_MS));
	return uicc_sim_finish(sim, uicc_sim_obstacle(sim) ?: -EINTR);
}

static u64 uicc_sim_now_ns(struct uicc_port *port)
{
	struct uicc_sim *sim = to_uicc_sim(port);
	u64 now_ns;

	spin_lock(&sim->lock);
	now_ns = sim->now_ns;
	spin_unlock(&sim->lock);
	return now_ns;
}

static bool uicc_sim_card_present(struct uicc_port *port)
{
	struct uicc_sim *sim = to_uicc_sim(port);
	bool present;

	spin_lock(&sim->lock);
	present = sim->present && !sim->lost;
	spin_unlock(&sim->lock);
	return present;
}

static int uicc_sim_set_contact(struct uicc_port *port, enum uicc_contact contact,
				struct uicc_contacts *contacts)
{
	static const enum uicc_sim_op ops[] = {
		[UICC_CONTACT_VCC] = UICC_SIM_OP_SET_VCC,
		[UICC_CONTACT_IO] = UICC_SIM_OP_SET_IO,
		[UICC_CONTACT_CLK] = UICC_SIM_OP_SET_CLK,
		[UICC_CONTACT_RST] = UICC_SIM_OP_SET_RST,
	};
	struct uicc_sim *sim = to_uicc_sim(port);
	int ret;

	if (contact == UICC_CONTACT_VCC) {
		spin_lock(&sim->lock);
		sim->powered = contacts->vcc_uv;
		sim->lost = sim->powered && (sim->lost || !sim->present);
		spin_unlock(&sim->lock);
	}

	uicc_sim_prepare(sim, ops[contact])->contacts = *contacts;
	ret = uicc_sim_call(sim);
	if (!ret && contact == UICC_CONTACT_CLK)
		contacts->clock_hz = sim->reply.clock_hz;
	return ret;
}

static int uicc_sim_set_line(struct uicc_port *port, const struct uicc_port_line *line)
{
	struct uicc_sim *sim = to_uicc_sim(port);
	int ret;

	/* Any other line that is still due is simply replaced. */
	if (sim->line_due && (sim->line.flags & UICC_SIM_LINE_AWAIT_TS)) {
		uicc_sim_prepare(sim, UICC_SIM_OP_NONE);
		ret = uicc_sim_call(sim);
		if (ret)
			return ret;
	}

	spin_lock(&sim->lock);
	sim->line = *line;
	sim->line_due = true;
	spin_unlock(&sim->lock);
	return 0;
}

static int uicc_sim_wait_until(struct uicc_port *port, u64 time_ns)
{
	struct uicc_sim *sim = to_uicc_sim(port);

	uicc_sim_prepare(sim, UICC_SIM_OP_WAIT)->time_ns = time_ns;
	return uicc_sim_call_interruptible(sim);
}

static int uicc_sim_send(struct uicc_port *port, const struct uicc_port_tx *tx,
			 struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	struct uicc_sim *sim = to_uicc_sim(port);
	struct uicc_sim_request *request = uicc_sim_prepare(sim, UICC_SIM_OP_SEND);
	struct uicc_char *seen = sim->reply.chars;
	unsigned int i;
	int ret;

	count = min_t(unsigned int, count, UICC_SIM_MAX_CHARS);
	request->time_ns = tx->start_ns;
	request->guard_metu = tx->guard_metu;
	request->skew_metu = tx->skew_metu;
	request->count = count;
	memcpy(request->chars, chars, count * sizeof(*chars));

	ret = uicc_sim_call_interruptible(sim);

	*done = sim->reply.count;
	for (i = 0; i < *done; i++) {
		chars[i].time_ns = seen[i].time_ns;
		chars[i].flags |= seen[i].flags & UICC_SIM_SENT_FLAGS;
		chars[i].signal_start_metu = seen[i].signal_start_metu;
		chars[i].signal_length_metu = seen[i].signal_length_metu;
	}
	memzero_explicit(request->chars, count * sizeof(*chars));
	memzero_explicit(seen, *done * sizeof(*seen));
	return ret;
}

static int uicc_sim_receive(struct uicc_port *port, const struct uicc_port_rx *rx,
			    struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	struct uicc_sim *sim = to_uicc_sim(port);
	struct uicc_sim_request *request = uicc_sim_prepare(sim, UICC_SIM_OP_RECEIVE);
	struct uicc_char *seen = sim->reply.chars;
	unsigned int i;
	int ret;

	request->time_ns = rx->deadline_ns;
	request->gap_ns = rx->gap_ns;
	request->count = min_t(unsigned int, count, UICC_SIM_MAX_CHARS);

	ret = uicc_sim_call_interruptible(sim);

	*done = sim->reply.count;
	for (i = 0; i < *done; i++) {
		chars[i] = seen[i];
		chars[i].flags &= UICC_SIM_RECEIVED_FLAGS;
	}
	memzero_explicit(seen, *done * sizeof(*seen));
	return ret;
}

static int uicc_sim_take_change(struct uicc_port *port, struct uicc_port_change *change)
{
	struct uicc_sim *sim = to_uicc_sim(port);
	int ret;

	uicc_sim_prepare(sim, UICC_SIM_OP_TAKE_CHANGE);
	ret = uicc_sim_call(sim);
	if (ret)
		return ret;
	change->time_ns = sim->reply.change.time_ns;
	change->contacts = sim->reply.change.contacts;
	change->lost = sim->reply.change.flags & UICC_SIM_CHANGE_LOST;
	return 0;
}

static const struct uicc_port_ops uicc_sim_ops = {
	.now_ns = uicc_sim_now_ns,
	.card_present = uicc_sim_card_present,
	.set_contact = uicc_sim_set_contact,
	.set_line = uicc_sim_set_line,
	.wait_until = uicc_sim_wait_until,
	.send = uicc_sim_send,
	.receive = uicc_sim_receive,
	.take_change = uicc_sim_take_change,
};

__poll_t uicc_sim_poll(struct uicc_sim *sim)
{
	__poll_t events = 0;

	spin_lock(&sim->lock);
	if (sim->unbound)
		events = EPOLLHUP;
	else if (sim->phase == UICC_SIM_POSTED && !sim->dead)
		events = EPOLLIN | EPOLLRDNORM;
	if (sim->abandoned)
		events |= EPOLLPRI;
	spin_unlock(&sim->lock);
	return events;
}

ssize_t uicc_sim_fetch(struct uicc_sim *sim, struct uicc_sim_request *request)
{
	ssize_t size = -EAGAIN;

	spin_lock(&sim->lock);
	sim->abandoned = false;
	if (sim->unbound) {
		size = 0;
	} else if (sim->phase == UICC_SIM_POSTED && !sim->dead) {
		size = offsetof(struct uicc_sim_request, chars);
		if (sim->request.op == UICC_SIM_OP_SEND)
			size += sim->request.count * sizeof(*request->chars);
		memcpy(request, &sim->request, size);
		sim->line_due = false;
		sim->phase = UICC_SIM_FETCHED;
	}
	spin_unlock(&sim->lock);
	return size;
}

int uicc_sim_answer(struct uicc_sim *sim, const struct uicc_sim_reply *reply, size_t size)
{
	int ret = 0;

	spin_lock(&sim->lock);
	if (sim->phase != UICC_SIM_FETCHED || reply->id != sim->request.id) {
		sim->abandoned = false;
		ret = -ESTALE;
	} else if (reply->time_ns < sim->now_ns ||
		   !uicc_sim_reply_valid(&sim->port.caps, &sim->request, reply, size)) {
		ret = -EINVAL;
	} else {
		memcpy(&sim->reply, reply, size);
		sim->now_ns = reply->time_ns;
		sim->phase = UICC_SIM_ANSWERED;
	}
	spin_unlock(&sim->lock);

	if (!ret)
		wake_up(&sim->slot->wait);
	return ret;
}

int uicc_sim_notify(struct uicc_sim *sim, u32 notice)
{
	switch (notice) {
	case UICC_SIM_CARD_IN:
	case UICC_SIM_CARD_OUT:
		spin_lock(&sim->lock);
		sim->present = notice == UICC_SIM_CARD_IN;
		sim->lost |= sim->powered && !sim->present;
		spin_unlock(&sim->lock);
		uicc_slot_detect(sim->slot);
		return 0;
	case UICC_SIM_FAULT:
		uicc_slot_fault(sim->slot);
		return 0;
	case UICC_SIM_UNBIND:
		uicc_sim_unbind(sim, false);
		return 0;
	default:
		return -EINVAL;
	}
}

static void uicc_sim_init(struct uicc_sim *sim, const struct uicc_sim_setup *setup)
{
	sim->port.ops = &uicc_sim_ops;
	sim->port.caps = setup->caps;
	sim->port.caps.flags |= UICC_CAP_SIMULATED;
	sim->timeout = msecs_to_jiffies(setup->timeout_ms ?: UICC_SIM_DEFAULT_TIMEOUT_MS);
	sim->present = !(setup->flags & UICC_SIM_SETUP_EMPTY);
	INIT_WORK(&sim->unbind, uicc_sim_unbind_work);
	spin_lock_init(&sim->lock);
}

struct uicc_sim *uicc_sim_create(struct device *parent, struct uicc_sim_setup *setup,
				 wait_queue_head_t *server)
{
	struct uicc_sim *sim;
	int ret;

	if ((setup->flags & ~UICC_SIM_SETUP_EMPTY) || setup->timeout_ms > UICC_SIM_MAX_TIMEOUT_MS ||
	    memchr_inv(setup->padding, 0, sizeof(setup->padding)))
		return ERR_PTR(-EINVAL);

	sim = kzalloc(sizeof(*sim), GFP_KERNEL_ACCOUNT);
	if (!sim)
		return ERR_PTR(-ENOMEM);
	uicc_sim_init(sim, setup);
	sim->server = server;

	sim->slot = uicc_slot_alloc(parent, &sim->port);
	if (IS_ERR(sim->slot)) {
		ret = PTR_ERR(sim->slot);
		goto err_sim;
	}
	ret = uicc_slot_register(sim->slot);
	if (ret)
		goto err_slot;
	setup->caps = sim->port.caps;
	return sim;

err_slot:
	uicc_slot_free(sim->slot);
err_sim:
	kfree(sim);
	return ERR_PTR(ret);
}

void uicc_sim_destroy(struct uicc_sim *sim)
{
	uicc_sim_unbind(sim, true);
	flush_work(&sim->unbind);
	uicc_slot_free(sim->slot);
	kfree_sensitive(sim);
}
