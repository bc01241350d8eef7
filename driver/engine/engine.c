// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs the operations of a transfer, and keeps the card safe when one goes wrong. */
#include "internal.h"

#define NEEDS_CARD BIT(0)
#define NEEDS_VCC BIT(1)
#define NEEDS_CLOCK BIT(2)
#define NEEDS_RST BIT(3)

static int op_set_params(struct uicc_job *job)
{
	uicc_set_params(job->engine, &job->op->params);
	return uicc_apply_params(job->engine, NULL);
}

static int op_wait(struct uicc_job *job)
{
	return uicc_wait_until(job->engine, job->op->result.start_ns + job->op->wait.duration_ns);
}

static int exchange(struct uicc_job *job, int (*protocol)(struct uicc_job *job))
{
	const struct uicc_op_io *io = &job->op->io;
	int ret;

	job->first_timeout_ns = io->first_timeout_ns;
	job->char_timeout_ns = io->char_timeout_ns ?: io->first_timeout_ns;
	if (job->op->flags & UICC_OP_FLAG_FROM_NOW)
		job->origin_ns = job->op->result.start_ns;

	ret = uicc_apply_params(job->engine, &io->faults) ?: protocol(job);
	if (!ret && io->linger_metu)
		ret = uicc_linger(job, io->linger_metu, 0);
	return uicc_apply_params(job->engine, NULL) ?: ret;
}

static const struct {
	unsigned int needs;
	int (*run)(struct uicc_job *job);
	bool is_exchange;
} op_types[] = {
	[UICC_OP_ACTIVATE] = { NEEDS_CARD, uicc_op_activate, false },
	[UICC_OP_DEACTIVATE] = { 0, uicc_op_deactivate, false },
	[UICC_OP_RESET] = { NEEDS_CLOCK, uicc_op_reset, false },
	[UICC_OP_SET_PARAMS] = { NEEDS_RST, op_set_params, false },
	[UICC_OP_SET_VCC] = { NEEDS_VCC, uicc_op_set_vcc, false },
	[UICC_OP_SET_CLOCK] = { NEEDS_VCC, uicc_op_set_clock, false },
	[UICC_OP_STOP_CLOCK] = { NEEDS_CLOCK, uicc_op_stop_clock, false },
	[UICC_OP_START_CLOCK] = { NEEDS_VCC, uicc_op_start_clock, false },
	[UICC_OP_WAIT] = { 0, op_wait, false },
	[UICC_OP_T0] = { NEEDS_CLOCK | NEEDS_RST, uicc_exchange_t0, true },
	[UICC_OP_T1] = { NEEDS_CLOCK | NEEDS_RST, uicc_exchange_t1, true },
	[UICC_OP_RAW] = { NEEDS_RST, uicc_exchange_raw, true },
	[UICC_OP_WATCH] = { 0, uicc_op_watch, false },
	[UICC_OP_ANSWER] = { NEEDS_CLOCK | NEEDS_RST, uicc_exchange_answer, true },
	[UICC_OP_HEADER] = { NEEDS_RST, uicc_exchange_header, true },
	[UICC_OP_BLOCK] = { NEEDS_RST, uicc_exchange_block, true },
};

/* To need the clock or RST is to need Vcc, and so a card. */
static int check_state(const struct uicc_engine *engine, unsigned int needs)
{
	const struct uicc_contacts *contacts = &engine->contacts;

	if (needs && !engine->present)
		return UICC_STATUS_NO_CARD;
	if (((needs & ~NEEDS_CARD) && !contacts->vcc_uv) || ((needs & NEEDS_RST) && !contacts->rst))
		return UICC_STATUS_INACTIVE;
	if ((needs & NEEDS_CLOCK) && contacts->clock != UICC_CLOCK_RUNNING)
		return UICC_STATUS_CLOCK_STOPPED;
	return 0;
}

/* A card may wait for characters while the clock stands; a terminal would wait in vain. */
static unsigned int needs_of(const struct uicc_engine *engine, enum uicc_op_type type)
{
	if (type == UICC_OP_RAW && !uicc_plays_card(engine))
		return op_types[type].needs | NEEDS_CLOCK;
	return op_types[type].needs;
}

static bool card_present(struct uicc_engine *engine)
{
	return uicc_plays_card(engine) || engine->port->ops->card_present(engine->port);
}

static void set_present(struct uicc_engine *engine, bool present)
{
	if (engine->present != present)
		uicc_emit(engine, present ? UICC_EVENT_CARD_IN : UICC_EVENT_CARD_OUT,
			  uicc_now_ns(engine), NULL, 0);
	engine->present = present;
	if (!present)
		uicc_deactivate(engine);
}

void uicc_engine_detect(struct uicc_engine *engine)
{
	bool was_active = engine->contacts.vcc_uv;

	set_present(engine, card_present(engine));
	/* Deactivation has let the port forget the removal; a card may be back by now. */
	if (was_active && !engine->present)
		set_present(engine, card_present(engine));
}

void uicc_engine_fault(struct uicc_engine *engine)
{
	uicc_engine_detect(engine);
	if (!engine->contacts.vcc_uv || uicc_plays_card(engine))
		return;
	uicc_emit(engine, UICC_EVENT_SUPPLY_FAULT, uicc_now_ns(engine), NULL, 0);
	uicc_deactivate(engine);
}

/* Turn what an operation returned into its status. Return the transfer's errno. */
static int conclude(struct uicc_job *job, int ret)
{
	struct uicc_op_result *result = &job->op->result;
	u32 happened;

	if (ret == -EAGAIN && uicc_plays_card(job->engine))
		ret = uicc_follow(job, &happened) ?: UICC_STATUS_CONTACTS;
	if (ret == -ERANGE && !card_present(job->engine))
		ret = -ENOMEDIUM;
	if (ret == -ERANGE) {
		uicc_engine_fault(job->engine);
		result->status = UICC_STATUS_SUPPLY_FAULT;
		return -EIO;
	}
	if (ret == -ENOMEDIUM) {
		set_present(job->engine, false);
		ret = UICC_STATUS_NO_CARD;
	}
	if (ret >= 0) {
		result->status = ret ?: job->damaged ? UICC_STATUS_PARITY : UICC_STATUS_OK;
		return 0;
	}
	/* On a mere signal the power stays: the card may be writing to its memory. */
	if (ret != -EINTR)
		uicc_deactivate(job->engine);
	result->status = UICC_STATUS_ABORTED;
	return ret;
}

static int run_job(struct uicc_job *job)
{
	struct uicc_op_result *result = &job->op->result;
	struct uicc_event_op ended = { .type = job->op->type };
	struct uicc_engine *engine = job->engine;
	int ret;

	uicc_engine_detect(engine);
	result->start_ns = uicc_now_ns(engine);
	result->rx_offset = job->transfer->rx_len;
	result->first_char = job->transfer->num_chars;

	ret = check_state(engine, needs_of(engine, ended.type));
	if (!ret && op_types[ended.type].is_exchange)
		ret = exchange(job, op_types[ended.type].run);
	else if (!ret)
		ret = op_types[ended.type].run(job);
	ret = conclude(job, ret);

	job->transfer->rx_len += result->rx_len;
	result->end_ns = uicc_now_ns(engine);
	ended.start_ns = result->start_ns;
	ended.status = result->status;
	uicc_emit(engine, UICC_EVENT_OP, result->end_ns, &ended, sizeof(ended));
	return ret;
}

static int run_ops(struct uicc_engine *engine, struct uicc_transfer *transfer,
		   const struct uicc_buffers *buffers)
{
	u32 tx_offset = 0, i;

	for (i = 0; i < transfer->num_ops; i++) {
		struct uicc_op *op = &buffers->ops[i];
		struct uicc_job job = {
			.engine = engine,
			.transfer = transfer,
			.chars = buffers->chars,
			.op = op,
			.tx = transfer->tx_len ? buffers->tx + tx_offset : NULL,
			.rx = transfer->rx_max ? buffers->rx + transfer->rx_len : NULL,
		};
		int ret = run_job(&job);

		if (ret)
			return ret;
		if (op->result.status != UICC_STATUS_OK && !(op->flags & UICC_OP_FLAG_CONTINUE))
			break;
		if (uicc_op_moves_chars(op))
			tx_offset += op->io.tx_len;
	}
	return 0;
}

int uicc_engine_transfer(struct uicc_engine *engine, struct uicc_transfer *transfer,
			 const struct uicc_buffers *buffers)
{
	int ret = uicc_transfer_check(transfer);
	u32 i;

	transfer->rx_len = 0;
	transfer->num_chars = 0;
	if (!ret) {
		for (i = 0; i < transfer->num_ops; i++)
			buffers->ops[i].result = (struct uicc_op_result){};
		ret = uicc_check_ops(&engine->port->caps, transfer, buffers);
	}
	if (!ret)
		ret = uicc_check_classes(engine, buffers->ops, transfer->num_ops);
	if (!ret)
		ret = run_ops(engine, transfer, buffers);
	uicc_engine_get_state(engine, &transfer->state);
	return ret;
}

void uicc_engine_get_state(struct uicc_engine *engine, struct uicc_state *state)
{
	uicc_engine_detect(engine);
	*state = (struct uicc_state){
		.time_ns = uicc_now_ns(engine),
		.sequence = engine->sequence,
		.flags = engine->present ? UICC_STATE_PRESENT : 0,
		.changed_ns = engine->changed_ns,
		.contacts = engine->contacts,
		.params = engine->params,
	};
}

void uicc_engine_init(struct uicc_engine *engine, struct uicc_port *port, u32 slot,
		      uicc_event_fn emit)
{
	memset(engine, 0, sizeof(*engine));
	engine->port = port;
	engine->emit = emit;
	engine->params = uicc_default_params;
	engine->present = card_present(engine);
	port->caps.version = UICC_API_VERSION;
	port->caps.slot = slot;
}

void uicc_engine_shutdown(struct uicc_engine *engine)
{
	uicc_deactivate(engine);
	memzero_explicit(&engine->last, sizeof(engine->last));
	memzero_explicit(&engine->event, sizeof(engine->event));
	memzero_explicit(engine->run, sizeof(engine->run));
}
