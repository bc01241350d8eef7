// SPDX-License-Identifier: GPL-2.0-or-later
/* Resets the card, and finds the end of its ATR (ISO/IEC 7816-3 clauses 6.2 and 8). */
#include "internal.h"

/* The standard asks for 400. */
#define RESET_CYCLES 500
#define ATR_FIRST_CYCLES 40000
#define ATR_CHAR_METU (9600 * METU_PER_ETU)
#define ATR_LINGER_METU (32 * METU_PER_ETU)

#define TD_FOLLOWS 0x80

static int pulse_rst(struct uicc_job *job)
{
	const struct uicc_op_io *io = &job->op->io;
	struct uicc_engine *engine = job->engine;
	struct uicc_char rise = {};
	u64 hold_ns = uicc_cycles_ns(engine, io->reset_cycles ?: RESET_CYCLES);
	int ret;

	ret = uicc_drain(job) ?: uicc_set_rst(engine, false);
	if (ret)
		return ret;
	uicc_set_params(engine, &uicc_default_params);
	ret = uicc_wait_until(engine, engine->changed_ns + hold_ns);
	if (ret)
		return ret;

	/* Arming the receiver last discards whatever I/O did while RST was low. */
	ret = uicc_set_line(engine, UICC_LINE_AWAIT_TS, &io->faults);
	if (!ret)
		ret = uicc_set_rst(engine, true);
	if (ret)
		return ret;
	rise.time_ns = engine->changed_ns;
	uicc_set_last(engine, &rise);
	job->op->result.start_ns = rise.time_ns;
	return 0;
}

static int read_ts(struct uicc_job *job)
{
	struct uicc_engine *engine = job->engine;
	struct uicc_params params = engine->params;
	int ret = uicc_receive(job, 1);

	if (ret)
		return ret;
	if (!(engine->last.flags & UICC_CHAR_INVERSE))
		return job->rx[0] == TS_DIRECT ? 0 : UICC_STATUS_BAD_TS;
	params.flags |= UICC_PARAM_INVERSE;
	uicc_set_params(engine, &params);
	return job->rx[0] == TS_INVERSE ? 0 : UICC_STATUS_BAD_TS;
}

static int read_more(struct uicc_job *job, unsigned int count)
{
	if (job->op->result.rx_len + count > UICC_ATR_MAX)
		return UICC_STATUS_TOO_LONG;
	return uicc_receive(job, count);
}

static int read_atr(struct uicc_job *job)
{
	unsigned int historical;
	bool has_tck = false;
	u8 indicator;
	int ret;

	ret = read_ts(job) ?: read_more(job, 1);
	if (ret)
		return ret;
	indicator = job->rx[1];
	historical = indicator & 0x0f;

	while (indicator & TD_FOLLOWS) {
		ret = read_more(job, hweight8(indicator >> 4));
		if (ret)
			return ret;
		indicator = job->rx[job->op->result.rx_len - 1];
		if (indicator & 0x0f)
			has_tck = true;
	}
	return read_more(job, hweight8(indicator >> 4) + historical + has_tck);
}

int uicc_op_reset(struct uicc_job *job)
{
	const struct uicc_op_io *io = &job->op->io;
	struct uicc_op_result *result = &job->op->result;
	struct uicc_engine *engine = job->engine;
	u32 error_ns = engine->port->caps.time_resolution_ns;
	int ret, after;

	ret = pulse_rst(job);
	if (ret)
		return ret;
	/* What the session before left unread is no part of this ATR. */
	result->stray = 0;
	job->first_timeout_ns = io->first_timeout_ns ?:
					uicc_cycles_ns(engine, ATR_FIRST_CYCLES) + error_ns;
	job->char_timeout_ns = io->char_timeout_ns ?:
						     uicc_metu_ns(engine, ATR_CHAR_METU) + error_ns;

	ret = read_atr(job);
	if (!ret || ret == UICC_STATUS_BAD_TS || ret == UICC_STATUS_TOO_LONG) {
		after = uicc_linger(job, io->linger_metu ?: ATR_LINGER_METU, 0);
		if (!ret || after < 0)
			ret = after;
	}
	if (result->rx_len)
		uicc_emit(engine, UICC_EVENT_ATR, engine->last.time_ns, job->rx,
			  min_t(size_t, result->rx_len, UICC_ATR_MAX));
	return uicc_apply_params(engine, NULL) ?: ret;
}
