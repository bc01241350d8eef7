// SPDX-License-Identifier: GPL-2.0-or-later
#include "capture/contacts.h"

#include <stdio.h>

#include "codec/timing.h"

#define ALL_PINS (BIT(CAPTURE_PINS) - 1)
#define RESET_CYCLES 400
#define LEAST_MHZ 1
/* A change of rate that is worth a line */
#define RATE_STEP 0.02

static void remark(const struct contacts *c, const struct signal *signal, bool routine,
		   const char *text)
{
	link_remark(c->link, (uint64_t)signal->time_ns, "contacts", routine, "%s", text);
}

static bool has(const struct contacts *c, enum capture_pin pin)
{
	return c->link->findings->has & BIT(pin);
}

static void forget_stop(struct contacts *c)
{
	c->stop.type = SIGNAL_END;
	c->stop_levels = 0;
	c->restart.high = false;
}

static void await_activation(struct contacts *c)
{
	c->activating = true;
	for (int pin = 0; pin < CAPTURE_PINS; pin++)
		c->rose_ns[pin] = NAN;
}

void contacts_begin(struct contacts *c, unsigned int levels)
{
	*c = (struct contacts){ c->link, c->sample_ns, c->drawn, .up = levels & ALL_PINS };
	c->running = levels & BIT(LINE_CLK_RUNNING);
	c->up |= c->running ? BIT(PIN_CLK) : 0;
	c->powered = !(levels & BIT(PIN_RST));
	c->rst_low = c->up ? NAN : 0;
	forget_stop(c);
	if (!c->up)
		await_activation(c);
}

void contacts_lose(struct contacts *c)
{
	c->lost = true;
	c->reset.high = false;
	c->rst_low = NAN;
	forget_stop(c);
}

/* A counted cycle's edge is sampled too. */
double contacts_resolution(const struct contacts *c, const struct signal *signal)
{
	return (c->drawn ? 1 : 2) * c->sample_ns * signal->hz / 1e9;
}

/* Where a clock starts or stops is known only to within its cycle. */
static void measure_cycles(const struct contacts *c, enum side side, enum topic topic,
			   const struct signal *at, double cycles, double least, double most)
{
	double resolution = contacts_resolution(c, at) + (c->drawn ? 0 : 1);

	if (!isnan(cycles))
		findings_measure(c->link->findings, side, topic, at->time_ns,
				 (struct measurement){ "cycles", cycles, least, most, resolution });
}

/* The figure is the time from one contact to the next: negative if they are out of order. */
static void judge_order(const struct contacts *c, enum topic topic,
			const struct contact_order *order, const double *moved_ns)
{
	for (size_t i = 0; i < CONTACT_PAIRS && !c->lost; i++) {
		struct contact_pair pair = contact_order_pair(order, i);
		double first_ns = moved_ns[pair.first], second_ns = moved_ns[pair.second];

		findings_measure(c->link->findings, SIDE_TERMINAL, topic, MAX(first_ns, second_ns),
				 (struct measurement){ "us", (second_ns - first_ns) / 1000, 0,
						       INFINITY, c->sample_ns / 1000 });
	}
}

static void judge_activation(struct contacts *c)
{
	judge_order(c, TOPIC_ACTIVATION, &contact_activation, c->rose_ns);
	c->activating = false;
}

static void judge_deactivation(struct contacts *c, double now_ns)
{
	double fell_ns[CAPTURE_PINS];
	bool clocked;

	for (int pin = 0; pin < CAPTURE_PINS; pin++)
		fell_ns[pin] = c->up & BIT(pin) ? now_ns : c->fell_ns[pin];
	clocked = c->running || c->stopped_ns > MIN(fell_ns[PIN_RST], fell_ns[PIN_IO]);
	judge_order(c, TOPIC_DEACTIVATION, contact_deactivation(clocked), fell_ns);
	c->deactivating = false;
}

static void move(struct contacts *c, enum capture_pin pin, const struct signal *signal)
{
	bool was_up = c->up & BIT(pin), seen = true;

	if (c->deactivating && pin == PIN_VCC)
		judge_deactivation(c, signal->time_ns);
	c->up = signal->high ? c->up | BIT(pin) : c->up & ~BIT(pin);
	if (was_up && !signal->high)
		c->fell_ns[pin] = signal->time_ns;
	if (signal->high && isnan(c->rose_ns[pin]))
		c->rose_ns[pin] = signal->time_ns;
	c->deactivating |= pin == PIN_VCC && !signal->high;

	for (int each = 0; each < CAPTURE_PINS; each++)
		seen &= !isnan(c->rose_ns[each]);
	if (c->activating && seen)
		judge_activation(c);
	if (c->deactivating && !c->up)
		judge_deactivation(c, signal->time_ns);
	if (!c->up)
		await_activation(c);
}

static void judge_rate(const struct contacts *c)
{
	const struct link *link = c->link;

	if (c->has_rate && link->phase != LINK_DOWN)
		findings_measure(link->findings, SIDE_TERMINAL, TOPIC_CLOCK_RATE, c->rate.time_ns,
				 (struct measurement){ "MHz", c->rate.hz / 1e6, LEAST_MHZ,
						       timing_fmax_hz(link->ta1) / 1e6,
						       c->rate.hz_error / 1e6 });
}

static void judge_stop_level(const struct contacts *c)
{
	const struct atr *atr = &c->link->atr;
	enum verdict verdict = c->stop_levels & ~atr->clock_stop ? VERDICT_FAIL : VERDICT_PASS;
	char text[FINDING_TEXT_SIZE];

	snprintf(text, sizeof(text), "the ATR says \"%s\", and the clock stopped %s",
		 atr->has_classes ? atr_clock_stop_name(atr->clock_stop) : "",
		 atr_clock_stop_name(c->stop_levels));
	findings_observe(c->link->findings, SIDE_TERMINAL, TOPIC_STOP_LEVEL, c->stop.time_ns,
			 atr->has_classes ? verdict : VERDICT_INCONCLUSIVE,
			 atr->has_classes ? text : "the ATR says nothing of the clock stop");
}

/* Until the session goes on, a stop may be the start of a deactivation. */
static void judge_stop(struct contacts *c)
{
	if (c->stop.type != PIN_CLK)
		return;
	judge_stop_level(c);
	measure_cycles(c, SIDE_TERMINAL, TOPIC_BEFORE_STOP, &c->stop,
		       c->stop.cycles - c->quiet_cycles, TIMING_BEFORE_STOP_CYCLES, INFINITY);
	forget_stop(c);
}

static void take_stop(struct contacts *c, const struct signal *signal)
{
	if (c->running)
		c->stopped_ns = signal->time_ns;
	if (c->link->phase != LINK_DOWN) {
		if (c->stop.type != PIN_CLK)
			c->stop = *signal;
		c->stop_levels |= signal->high ? ATR_CLOCK_STOP_HIGH : ATR_CLOCK_STOP_LOW;
	}
	remark(c, signal, true, signal->high ? "CLK stops high" : "CLK stops low");
	c->running = false;
	move(c, PIN_CLK, signal);
}

static void take_start(struct contacts *c, const struct signal *signal)
{
	bool resumes = c->stop.type == PIN_CLK;

	if (has(c, PIN_RST) && c->link->phase != LINK_DOWN)
		judge_stop(c);
	if (resumes)
		c->restart = *signal;
	remark(c, signal, true, "CLK runs");
	c->running = true;
	move(c, PIN_CLK, signal);
}

static void take_rst(struct contacts *c, const struct signal *signal)
{
	if (signal->high) {
		measure_cycles(c, SIDE_TERMINAL, TOPIC_RESET, signal, signal->cycles - c->rst_low,
			       RESET_CYCLES, INFINITY);
		remark(c, signal, false,
		       !has(c, PIN_VCC) ? "reset" :
		       c->powered	? "cold reset" :
					  "warm reset");
		c->powered = false;
		c->reset = *signal;
	} else {
		c->rst_low = signal->cycles;
		remark(c, signal, true, "RST low");
	}
	move(c, PIN_RST, signal);
}

static void take_vcc(struct contacts *c, const struct signal *signal)
{
	c->powered = signal->high;
	if (signal->high && !c->running)
		c->rst_low = signal->cycles;
	remark(c, signal, false, signal->high ? "Vcc on" : "Vcc off");
	move(c, PIN_VCC, signal);
}

/* A card may rightly be mute at a voltage that is not its own. */
static void end_reset(struct contacts *c, const struct signal *signal)
{
	if (c->reset.high && signal->cycles - c->reset.cycles >= LATEST_ATR_CYCLES - 1)
		findings_observe(c->link->findings, SIDE_CARD, TOPIC_ATR_DELAY, c->reset.time_ns,
				 VERDICT_INCONCLUSIVE,
				 "no ATR, perhaps for the class of the supply,");
	c->reset.high = false;
	forget_stop(c);
}

void contacts_take(struct contacts *c, const struct signal *signal)
{
	if (!signal->high &&
	    (signal->type == PIN_RST || signal->type == PIN_VCC || signal->type == SIGNAL_END))
		end_reset(c, signal);

	switch (signal->type) {
	case PIN_IO:
		move(c, PIN_IO, signal);
		break;
	case PIN_CLK:
		take_stop(c, signal);
		break;
	case PIN_RST:
		take_rst(c, signal);
		break;
	case PIN_VCC:
		take_vcc(c, signal);
		break;
	case SIGNAL_CLOCK_RUNS:
		take_start(c, signal);
		break;
	case SIGNAL_CLOCK_RATE:
		c->has_rate = true;
		c->rate = *signal;
		judge_rate(c);
		break;
	case SIGNAL_END:
		if (c->deactivating)
			judge_deactivation(c, signal->time_ns);
		break;
	default:
		break;
	}
}

void contacts_atr(struct contacts *c, const struct signal *start)
{
	if (c->reset.high)
		measure_cycles(c, SIDE_CARD, TOPIC_ATR_DELAY, start,
			       start->cycles - c->reset.cycles, RESET_CYCLES, LATEST_ATR_CYCLES);
	c->reset.high = false;
	forget_stop(c);
}

void contacts_frame(struct contacts *c, const struct signal *start)
{
	if (c->restart.high)
		measure_cycles(c, SIDE_TERMINAL, TOPIC_AFTER_STOP, start,
			       start->cycles - c->restart.cycles, TIMING_AFTER_START_CYCLES,
			       INFINITY);
	judge_stop(c);
	forget_stop(c);
	c->quiet_cycles = start->cycles + CHARACTER_ETU * link_etu_cycles(c->link);
	if (!c->has_rate)
		return;
	/* The limit changes with the ATR and the PPS. */
	if (c->link->phase != LINK_T0 && c->link->phase != LINK_T1)
		judge_rate(c);
	if (fabs(c->rate.hz - c->shown_hz) > RATE_STEP * c->rate.hz) {
		link_remark(c->link, (uint64_t)start->time_ns, "contacts", false, "CLK at %.3f MHz",
			    c->rate.hz / 1e6);
		c->shown_hz = c->rate.hz;
	}
}
