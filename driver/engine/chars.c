// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves characters: spacing, deadlines, repetition, and the record of every frame. */
#include "internal.h"

/* An error signal is seen at 11 etu, and the repetition is due 2 etu later or more. */
#define REPEAT_METU 13500
#define AFTER_SIGNAL_METU 500

static void record(struct uicc_job *job, struct uicc_char *ch)
{
	struct uicc_op_result *result = &job->op->result;
	struct uicc_transfer *transfer = job->transfer;
	struct uicc_engine *engine = job->engine;

	if (engine->line.flags & UICC_LINE_INVERSE)
		ch->flags |= UICC_CHAR_INVERSE;
	uicc_set_last(engine, ch);
	uicc_emit_char(engine, ch);
	if (transfer->num_chars < transfer->max_chars) {
		job->chars[transfer->num_chars++] = *ch;
		result->num_chars++;
	} else {
		result->lost_chars++;
	}
}

static int fetch(struct uicc_engine *engine, const struct uicc_port_rx *rx, unsigned int count,
		 unsigned int *done)
{
	int ret;

	count = min_t(unsigned int, count, UICC_PORT_MAX_RUN);
	memset(engine->run, 0, count * sizeof(*engine->run));
	*done = 0;
	ret = engine->port->ops->receive(engine->port, rx, engine->run, count, done);
	*done = min(*done, count);
	return ret == -EOVERFLOW ? UICC_STATUS_OVERRUN : ret;
}

static void keep(struct uicc_job *job, u8 byte)
{
	struct uicc_op_result *result = &job->op->result;

	if (result->rx_len < job->op->io.rx_max)
		job->rx[result->rx_len++] = byte;
}

/* Record one stray frame that began by @deadline_ns. Return UICC_STATUS_MUTE if none did. */
static int take_stray(struct uicc_job *job, u64 deadline_ns)
{
	struct uicc_port_rx rx = { .deadline_ns = deadline_ns };
	struct uicc_op_result *result = &job->op->result;
	struct uicc_char *ch = job->engine->run;
	unsigned int done;
	int ret;

	if (result->stray >= UICC_MAX_STRAY)
		return UICC_STATUS_BABBLE;
	ret = fetch(job->engine, &rx, 1, &done);
	if (!done)
		return ret ?: UICC_STATUS_MUTE;
	ch->flags |= UICC_CHAR_STRAY;
	record(job, ch);
	result->stray++;
	if (job->op->type == UICC_OP_RESET && job->heard && !(ch->flags & UICC_CHAR_SIGNALLED))
		keep(job, ch->value);
	return ret;
}

/* Listen until @quiet_metu and @extra_ns have passed since the last frame. */
int uicc_linger(struct uicc_job *job, u32 quiet_metu, u64 extra_ns)
{
	struct uicc_engine *engine = job->engine;
	int ret;

	do {
		u64 quiet_ns = uicc_after_last_ns(engine, quiet_metu) + extra_ns;

		ret = take_stray(job, max(quiet_ns, uicc_now_ns(engine)));
	} while (!ret);
	return ret == UICC_STATUS_MUTE ? 0 : ret;
}

/* Record the frames that begin by @deadline_ns as stray. */
int uicc_listen(struct uicc_job *job, u64 deadline_ns)
{
	int ret;

	do {
		ret = take_stray(job, deadline_ns);
	} while (!ret);
	return ret == UICC_STATUS_MUTE ? 0 : ret;
}

/* Before a session ends, record what nobody has read. No card can hold this up. */
int uicc_drain(struct uicc_job *job)
{
	int ret;

	if (!job->engine->contacts.rst)
		return 0;
	ret = uicc_listen(job, uicc_now_ns(job->engine));
	return min(ret, 0);
}

/* Record a frame that was due. @repeats counts the signalled frames just before it. */
static int take(struct uicc_job *job, struct uicc_char *ch, unsigned int *repeats)
{
	if (*repeats)
		ch->flags |= UICC_CHAR_REPEAT;
	record(job, ch);
	job->heard = true;

	if (ch->flags & UICC_CHAR_OVERRUN)
		return UICC_STATUS_OVERRUN;
	if (ch->flags & UICC_CHAR_SIGNALLED)
		return ++*repeats > job->engine->params.max_repeats ? UICC_STATUS_PARITY : 0;
	if (ch->flags & (UICC_CHAR_PARITY | UICC_CHAR_FRAMING))
		job->damaged = true;
	*repeats = 0;
	return 0;
}

static int await(struct uicc_job *job, unsigned int count, unsigned int *done)
{
	u64 last_ns = job->engine->last.time_ns;
	struct uicc_port_rx rx = { .gap_ns = job->char_timeout_ns };
	int ret;

	if (job->heard)
		rx.deadline_ns = last_ns + job->char_timeout_ns;
	else
		rx.deadline_ns = max(last_ns, job->origin_ns) + job->first_timeout_ns;
	ret = fetch(job->engine, &rx, count, done);
	while (ret == -EAGAIN && !*done && (job->op->flags & UICC_OP_FLAG_ANY_CLOCK))
		ret = uicc_follow_clock(job) ?: fetch(job->engine, &rx, count, done);
	if (ret || *done)
		return ret;
	return job->heard ? UICC_STATUS_TIMEOUT : UICC_STATUS_MUTE;
}

/* Add @count bytes to the operation's rx. */
int uicc_receive(struct uicc_job *job, unsigned int count)
{
	struct uicc_char *run = job->engine->run;
	unsigned int repeats = 0, done, i;
	int ret = 0;

	while (count && !ret) {
		ret = await(job, count, &done);
		for (i = 0; i < done; i++) {
			int status = take(job, &run[i], &repeats);

			ret = ret ?: status;
			if (!repeats) {
				keep(job, run[i].value);
				count--;
			}
		}
	}
	return ret;
}

/* Read a T=0 procedure byte. It is added to rx only if it is SW1. */
int uicc_receive_procedure(struct uicc_job *job, u8 *byte)
{
	struct uicc_char *ch = job->engine->run;
	unsigned int repeats = 0, done;
	int ret, status;

	do {
		ret = await(job, 1, &done);
		if (!done)
			return ret;
		if (!uicc_is_sw1(ch->value))
			ch->flags |= UICC_CHAR_PROCEDURE;
		status = take(job, ch, &repeats);
		if (ret || status)
			return ret ?: status;
	} while (repeats);

	*byte = ch->value;
	if (uicc_is_sw1(*byte))
		keep(job, *byte);
	return 0;
}

static u32 guard_metu(const struct uicc_job *job)
{
	return job->op->io.guard_metu ?: job->engine->params.guard_metu;
}

static u32 turnaround_metu(const struct uicc_job *job)
{
	return job->op->io.turnaround_metu ?: job->engine->params.turnaround_metu;
}

/* From the last frame to our next one */
static u32 spacing_metu(const struct uicc_job *job, unsigned int repeats)
{
	const struct uicc_faults *faults = &job->op->io.faults;
	const struct uicc_char *last = &job->engine->last;
	u32 metu = last->flags & UICC_CHAR_SENT ? guard_metu(job) : turnaround_metu(job);
	u32 signal_end = last->signal_start_metu + last->signal_length_metu;

	if (faults->delay_metu && faults->delay_index == job->op->result.tx_len && !repeats)
		metu = faults->delay_metu;
	/* Only the reset decides when TS starts. */
	if (job->op->type == UICC_OP_ANSWER && !job->spoke)
		return 0;
	if (last->flags & UICC_CHAR_SIGNALLED) {
		metu = max_t(u32, metu, REPEAT_METU);
		metu = max_t(u32, metu, signal_end + AFTER_SIGNAL_METU);
	}
	return metu;
}

/* Fill engine->run with up to @count characters that share one spacing. */
static unsigned int fill_run(struct uicc_job *job, unsigned int count, unsigned int repeats)
{
	const struct uicc_faults *faults = &job->op->io.faults;
	unsigned int first = job->op->result.tx_len, i;

	count = min_t(unsigned int, count, UICC_PORT_MAX_RUN);
	if (faults->delay_metu && faults->delay_index > first)
		count = min(count, faults->delay_index - first);
	for (i = 0; i < count; i++) {
		bool bad = uicc_span_hits(&faults->parity, first + i, i ? 0 : repeats);

		job->engine->run[i] = (struct uicc_char){
			.value = job->tx[first + i],
			.flags = bad ? UICC_CHAR_PARITY : 0,
		};
	}
	return count;
}

/* Record a frame that has gone. @repeats is as for take(). */
static int sent(struct uicc_job *job, struct uicc_char *ch, unsigned int *repeats)
{
	const struct uicc_params *params = &job->engine->params;

	ch->flags |= UICC_CHAR_SENT | (*repeats ? UICC_CHAR_REPEAT : 0);
	record(job, ch);
	job->spoke = true;

	if ((ch->flags & UICC_CHAR_SIGNALLED) && (params->flags & UICC_PARAM_REPEAT))
		return ++*repeats > params->max_repeats ? UICC_STATUS_REJECTED : 0;
	job->op->result.tx_len++;
	*repeats = 0;
	return 0;
}

static int send_run(struct uicc_job *job, unsigned int count, unsigned int *repeats,
		    unsigned int *done)
{
	struct uicc_engine *engine = job->engine;
	struct uicc_port_tx tx = {
		.start_ns = max(uicc_after_last_ns(engine, spacing_metu(job, *repeats)),
				engine->ready_ns),
		.guard_metu = guard_metu(job),
		.skew_metu = job->op->io.faults.skew_metu,
	};
	unsigned int i;
	int ret;

	count = fill_run(job, count, *repeats);
	*done = 0;
	ret = engine->port->ops->send(engine->port, &tx, engine->run, count, done);
	*done = min(*done, count);
	for (i = 0; i < *done; i++) {
		int status = sent(job, &engine->run[i], repeats);

		ret = ret ?: status;
	}
	return ret == -EBUSY ? UICC_STATUS_IO_LOW : ret;
}

/* The card has the line. Hear it out; that is an error only once we have begun. */
static int give_way(struct uicc_job *job)
{
	unsigned int stray = job->op->result.stray;
	int ret;

	/* What a terminal says out of turn is for the caller to read and judge. */
	if (uicc_plays_card(job->engine))
		return UICC_STATUS_COLLISION;
	ret = uicc_linger(job, turnaround_metu(job), 0);
	if (!ret && job->spoke && job->op->result.stray != stray)
		return UICC_STATUS_COLLISION;
	return ret;
}

/* Send the next @count bytes of the operation's tx. */
int uicc_send(struct uicc_job *job, unsigned int count)
{
	const struct uicc_op_result *result = &job->op->result;
	unsigned int end = result->tx_len + count;
	unsigned int repeats = 0, refusals = 0, done;
	int ret = 0;

	if (count && job->engine->contacts.clock != UICC_CLOCK_RUNNING)
		return UICC_STATUS_CLOCK_STOPPED;
	while (result->tx_len < end && !ret) {
		ret = send_run(job, end - result->tx_len, &repeats, &done);
		/* Glitches keep the port from sending, yet leave no character to count. */
		if (!ret && !done)
			ret = ++refusals > UICC_MAX_STRAY ? UICC_STATUS_BABBLE : give_way(job);
	}
	return ret;
}
