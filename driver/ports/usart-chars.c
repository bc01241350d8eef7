// SPDX-License-Identifier: GPL-2.0-or-later
/* Characters on a USART: conventions, times, the queue of frames, and waiting. */

#include <linux/bitrev.h>
#include <linux/export.h>
#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/sched/signal.h>
#include <linux/string.h>

#include "usart-priv.h"

#define TS_INVERSE_READ_DIRECT 0x03
/* Any part has told of a frame by this long after its start. */
#define FRAME_METU 12000
/* A frame that takes this much longer than it should will never go. */
#define STALL_NS (100 * NSEC_PER_MSEC)

#define ENDS_RUN (UICC_CHAR_SIGNALLED | UICC_CHAR_PARITY)

u64 uicc_usart_now_ns(struct uicc_port *port)
{
	struct uicc_usart *usart = to_uicc_usart(port);

	return usart->parent ? usart->parent->now_ns(usart->dev->parent) : ktime_get_ns();
}

static void schedule_until(struct uicc_usart *usart, u64 time_ns)
{
	ktime_t expires = ns_to_ktime(time_ns);

	if (usart->parent)
		usart->parent->schedule_until(usart->dev->parent, time_ns);
	else
		schedule_hrtimeout(&expires, HRTIMER_MODE_ABS);
}

static u64 metu_ns(const struct uicc_usart *usart, u32 metu)
{
	return DIV64_U64_ROUND_UP((u64)metu * usart->line.f * (NSEC_PER_SEC / UICC_USART_ETU),
				  (u64)usart->line.d * usart->clock_hz);
}

static bool is_inverse(const struct uicc_usart *usart)
{
	return usart->line.flags & UICC_LINE_INVERSE;
}

/* From a value to its levels, or back */
static u8 convert(const struct uicc_usart *usart, u8 byte)
{
	return is_inverse(usart) ? ~bitrev8(byte) : byte;
}

/* Late by the interrupt's latency and never early, so a spacing counted from it holds. */
static u64 stamp(struct uicc_usart *usart, u32 age_metu)
{
	u64 now_ns = uicc_usart_now_ns(&usart->port);

	usart->last_ns = max(usart->last_ns, now_ns - min(now_ns, metu_ns(usart, age_metu)));
	return usart->last_ns;
}

static void apply_format(struct uicc_usart *usart, bool bad_parity, u16 guard_etu)
{
	struct uicc_usart_format format = {
		.divisor = usart->divisor,
		.f = usart->line.f,
		.d = usart->line.d,
		.guard_etu = guard_etu,
		.odd = is_inverse(usart) != bad_parity,
		.signal = usart->line.flags & UICC_LINE_SIGNAL,
	};

	if (usart->state == UICC_USART_OFF || memcmp(&format, &usart->format, sizeof(format))) {
		usart->part->configure(usart, &format);
		usart->format = format;
	} else if (usart->state == UICC_USART_LISTENING) {
		return;
	}
	usart->part->listen(usart);
	usart->state = UICC_USART_LISTENING;
}

void uicc_usart_listen(struct uicc_usart *usart)
{
	apply_format(usart, false, usart->format.guard_etu);
}

void uicc_usart_halt(struct uicc_usart *usart)
{
	struct uicc_usart_burst *burst = &usart->burst;

	if (usart->state == UICC_USART_SENDING) {
		usart->last_ns = max(usart->last_ns, burst->written_ns);
		burst->chars[burst->done++].time_ns = usart->last_ns;
		burst->cut = true;
	}
	usart->part->reset(usart);
	usart->state = UICC_USART_OFF;
}

void uicc_usart_forget(struct uicc_usart *usart)
{
	kfifo_reset(&usart->frames);
	memzero_explicit(usart->frames.buf, sizeof(usart->frames.buf));
	usart->overrun = false;
}

int uicc_usart_set_line(struct uicc_port *port, const struct uicc_port_line *line)
{
	struct uicc_usart *usart = to_uicc_usart(port);
	bool on;

	spin_lock_irq(&usart->lock);
	on = usart->state != UICC_USART_OFF;
	usart->line = *line;
	if (on && (line->flags & UICC_LINE_AWAIT_TS)) {
		uicc_usart_halt(usart);
		uicc_usart_forget(usart);
	}
	if (on)
		uicc_usart_listen(usart);
	spin_unlock_irq(&usart->lock);
	return 0;
}

/* After an inverse TS the part keeps its parity: there is no time to change it before T0. */
static struct uicc_char decode(struct uicc_usart *usart, u8 levels, u16 flags)
{
	struct uicc_char ch = { .flags = flags };

	if (usart->line.flags & UICC_LINE_AWAIT_TS) {
		usart->line.flags &= ~UICC_LINE_AWAIT_TS;
		if (levels == TS_INVERSE_READ_DIRECT && (flags & UICC_CHAR_PARITY))
			usart->line.flags |= UICC_LINE_INVERSE;
	}
	if (is_inverse(usart))
		ch.flags |= UICC_CHAR_INVERSE;
	if (is_inverse(usart) != usart->format.odd)
		ch.flags ^= UICC_CHAR_PARITY;
	if (!(flags & UICC_CHAR_SIGNALLED))
		ch.value = convert(usart, levels);
	return ch;
}

void uicc_usart_received(struct uicc_usart *usart, u8 levels, u16 flags, u32 age_metu)
{
	struct uicc_char ch = decode(usart, levels, flags);

	ch.time_ns = stamp(usart, age_metu);
	if (usart->overrun)
		ch.flags |= UICC_CHAR_OVERRUN;
	usart->overrun = !kfifo_put(&usart->frames, ch);
	if (!usart->overrun)
		usart->queued++;

	if (usart->wanted &&
	    (kfifo_len(&usart->frames) >= usart->wanted || (ch.flags & ENDS_RUN))) {
		WRITE_ONCE(usart->wanted, 0);
		wake_up(&usart->slot->wait);
	}
}
EXPORT_SYMBOL_GPL(uicc_usart_received);

static void transmit_next(struct uicc_usart *usart)
{
	struct uicc_usart_burst *burst = &usart->burst;

	burst->levels = convert(usart, burst->chars[burst->done].value);
	burst->written_ns = uicc_usart_now_ns(&usart->port);
	usart->part->transmit(usart, burst->levels, burst->done + 1 == burst->count);
	usart->state = UICC_USART_SENDING;
}

void uicc_usart_sent(struct uicc_usart *usart, bool signalled, u32 age_metu)
{
	struct uicc_usart_burst *burst = &usart->burst;
	struct uicc_char *ch = &burst->chars[burst->done++];

	ch->time_ns = stamp(usart, age_metu);
	if (signalled)
		ch->flags |= UICC_CHAR_SIGNALLED;
	if (!signalled && burst->done < burst->count && kfifo_is_empty(&usart->frames)) {
		transmit_next(usart);
	} else {
		uicc_usart_listen(usart);
		wake_up(&usart->slot->wait);
	}
}
EXPORT_SYMBOL_GPL(uicc_usart_sent);

void uicc_usart_check_turnaround(struct uicc_usart *usart, u32 limit_metu)
{
	if (uicc_usart_now_ns(&usart->port) > usart->burst.written_ns + metu_ns(usart, limit_metu))
		usart->overrun = true;
}
EXPORT_SYMBOL_GPL(uicc_usart_check_turnaround);

static int obstacle(struct uicc_usart *usart)
{
	int ret = uicc_slot_error(usart->slot);

	if (ret)
		return ret;
	if (READ_ONCE(usart->lost))
		return -ENOMEDIUM;
	if (signal_pending(current))
		return -EINTR;
	return READ_ONCE(usart->num_changes) ? -EAGAIN : 0;
}

/* Sleep until @time_ns, or until @over. In TASK_INTERRUPTIBLE, an obstacle ends it too. */
static int doze(struct uicc_usart *usart, unsigned int task_state, u64 time_ns,
		bool (*over)(struct uicc_usart *usart))
{
	DEFINE_WAIT(wait);
	int ret;

	for (;;) {
		prepare_to_wait(&usart->slot->wait, &wait, task_state);
		ret = task_state == TASK_INTERRUPTIBLE ? obstacle(usart) : 0;
		if (ret || (over && over(usart)) || uicc_usart_now_ns(&usart->port) >= time_ns)
			break;
		schedule_until(usart, time_ns);
	}
	finish_wait(&usart->slot->wait, &wait);
	return ret;
}

int uicc_usart_wait_until(struct uicc_port *port, u64 time_ns)
{
	return doze(to_uicc_usart(port), TASK_INTERRUPTIBLE, time_ns, NULL);
}

static bool has_enough(struct uicc_usart *usart)
{
	return !READ_ONCE(usart->wanted);
}

/* If the queue is empty, sleep until @time_ns or until it has @count frames. */
static int await_frames(struct uicc_usart *usart, u64 time_ns, unsigned int count)
{
	spin_lock_irq(&usart->lock);
	usart->wanted = kfifo_is_empty(&usart->frames) ? count : 0;
	spin_unlock_irq(&usart->lock);
	return doze(usart, TASK_INTERRUPTIBLE, time_ns, has_enough);
}

static bool has_sent(struct uicc_usart *usart)
{
	return READ_ONCE(usart->state) != UICC_USART_SENDING;
}

static unsigned int burst_length(const struct uicc_char *chars, unsigned int count, u32 guard_etu)
{
	unsigned int len = 1;

	while (len < count && guard_etu <= UICC_USART_MAX_GUARD_ETU &&
	       !((chars[len].flags ^ chars->flags) & UICC_CHAR_PARITY))
		len++;
	return len;
}

/* A longer guard time is the task's to keep, between bursts of one frame. */
static u32 kept_guard_etu(u32 guard_etu)
{
	return min_t(u32, guard_etu, UICC_USART_MAX_GUARD_ETU);
}

static bool may_send(struct uicc_usart *usart)
{
	if (usart->state != UICC_USART_LISTENING || usart->num_changes)
		return false;
	return kfifo_is_empty(&usart->frames) &&
	       !(usart->part->hearing && usart->part->hearing(usart));
}

static void begin_burst(struct uicc_usart *usart, struct uicc_char *chars, unsigned int count,
			u32 guard_etu)
{
	spin_lock_irq(&usart->lock);
	usart->burst = (struct uicc_usart_burst){
		.chars = chars,
		.count = burst_length(chars, count, guard_etu),
	};
	if (may_send(usart)) {
		apply_format(usart, chars->flags & UICC_CHAR_PARITY, kept_guard_etu(guard_etu));
		transmit_next(usart);
	}
	spin_unlock_irq(&usart->lock);
}

/* Give the frame under way @grace_ns to finish, whatever happens, and start no other. */
static int end_burst(struct uicc_usart *usart, u64 grace_ns)
{
	const struct uicc_usart_part *part = usart->part;
	int ret = 0;

	spin_lock_irq(&usart->lock);
	usart->burst.count = usart->burst.done + 1;
	spin_unlock_irq(&usart->lock);
	doze(usart, TASK_UNINTERRUPTIBLE, uicc_usart_now_ns(&usart->port) + grace_ns, has_sent);

	spin_lock_irq(&usart->lock);
	if (usart->state == UICC_USART_SENDING) {
		ret = part->unheard && part->unheard(usart) ? -EBUSY : -ETIMEDOUT;
		usart->state = UICC_USART_OFF;
		part->reset(usart);
		uicc_usart_listen(usart);
	}
	usart->burst.levels = 0;
	spin_unlock_irq(&usart->lock);
	return ret;
}

static int send_burst(struct uicc_usart *usart, u32 guard_metu, struct uicc_char *chars,
		      unsigned int count)
{
	u32 guard_etu = DIV_ROUND_UP_ULL(guard_metu, UICC_USART_ETU);
	u64 frame_ns = metu_ns(usart, 2 * FRAME_METU + kept_guard_etu(guard_etu) * UICC_USART_ETU);
	bool urgent;
	int ret, ended;

	begin_burst(usart, chars, count, guard_etu);
	ret = doze(usart, TASK_INTERRUPTIBLE,
		   uicc_usart_now_ns(&usart->port) + count * frame_ns + STALL_NS, has_sent);
	/* These must not keep the contacts live for an echo that will never come. */
	urgent = ret == -ENOMEDIUM || ret == -ERANGE;
	ended = end_burst(usart, urgent ? frame_ns : frame_ns + STALL_NS);
	return ret && ret != -EAGAIN ? ret : ended ?: ret;
}

int uicc_usart_send(struct uicc_port *port, const struct uicc_port_tx *tx, struct uicc_char *chars,
		    unsigned int count, unsigned int *done)
{
	struct uicc_usart *usart = to_uicc_usart(port);
	const struct uicc_usart_burst *burst = &usart->burst;
	u64 start_ns = tx->start_ns;
	int ret;

	for (*done = 0;;) {
		ret = await_frames(usart, start_ns, 1);
		if (ret)
			return ret;
		ret = send_burst(usart, tx->guard_metu, chars + *done, count - *done);
		*done += burst->done;
		if (*done == count)
			return ret == -EAGAIN && !burst->cut ? 0 : ret;
		if (ret || !burst->done || (chars[*done - 1].flags & UICC_CHAR_SIGNALLED))
			return ret;
		start_ns = chars[*done - 1].time_ns + metu_ns(usart, tx->guard_metu);
	}
}

/* Take the next frame, if it began by @deadline_ns and no change of the contacts is before it. */
static bool take_frame(struct uicc_usart *usart, u64 deadline_ns, struct uicc_char *to)
{
	u32 change_at;
	struct uicc_char ch;
	bool due;

	spin_lock_irq(&usart->lock);
	change_at = usart->changes[usart->first_change].frames;
	due = kfifo_peek(&usart->frames, &ch) && ch.time_ns <= deadline_ns &&
	      !(usart->num_changes && change_at == usart->queued - kfifo_len(&usart->frames));
	if (due) {
		kfifo_skip(&usart->frames);
		*to = ch;
	}
	spin_unlock_irq(&usart->lock);
	return due;
}

/* Silence must not be blamed on the other end if we may have missed its frames. */
static int explain_silence(struct uicc_usart *usart, u64 deadline_ns)
{
	int ret = 0;

	spin_lock_irq(&usart->lock);
	if (usart->num_changes &&
	    usart->changes[usart->first_change].change.time_ns <= deadline_ns) {
		ret = -EAGAIN;
	} else if (usart->overrun && kfifo_is_empty(&usart->frames)) {
		usart->overrun = false;
		ret = -EOVERFLOW;
	}
	spin_unlock_irq(&usart->lock);
	return ret;
}

int uicc_usart_receive(struct uicc_port *port, const struct uicc_port_rx *rx,
		       struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	struct uicc_usart *usart = to_uicc_usart(port);
	u64 slack_ns = metu_ns(usart, FRAME_METU) + usart->latency_ns;
	u64 deadline_ns = rx->deadline_ns;
	struct uicc_char *ch = chars;
	int ret = 0;

	for (*done = 0; *done < count; ch++) {
		/* The first frame wakes us, since it may bring the deadline nearer. */
		ret = await_frames(usart, deadline_ns + slack_ns, *done ? count - *done : 1);
		if (!take_frame(usart, deadline_ns, ch))
			break;
		++*done;
		if (ch->flags & ENDS_RUN)
			break;
		deadline_ns = ch->time_ns + rx->gap_ns;
	}
	if (ret && ret != -EAGAIN)
		return ret;
	return *done ? 0 : explain_silence(usart, deadline_ns);
}
