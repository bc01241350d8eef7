// SPDX-License-Identifier: GPL-2.0-or-later
/* The wire passes an undisturbed frame in one step. That must not show. */
#include <string.h>

#include "sim/wire-internal.h"
#include "unit.h"

#define ROUNDS 3000
#define MAX_SEEN 64
#define WATCHED_METU 40000

/* All that either end learns */
struct seen {
	struct sim_wire *wire;
	struct uicc_char chars[MAX_SEEN];
	unsigned int count;
	unsigned int steps;
};

static void note_char(void *far, const struct uicc_char *ch, uint64_t cycle)
{
	struct seen *seen = far;

	ck_assert_uint_lt(seen->count, MAX_SEEN);
	seen->chars[seen->count++] = *ch;
}

static void toggle_io(void *far)
{
	struct sim_wire *wire = ((struct seen *)far)->wire;
	bool low = !(wire->far.low & UART_LOW_PULL);

	sim_wire_pull_io(wire, low);
	if (low)
		sim_wire_set_timer(wire, sim_wire_cycles(wire) + rand_range(1, 600));
}

static struct sim_format random_format(void)
{
	return (struct sim_format){
		.f = (uint16_t)rand_range(64, 600),
		.d = (uint16_t)rand_range(1, 64),
		.inverse = rand_one_in(2),
		.measure = rand_one_in(2),
	};
}

static void send_random(struct uart *uart, uint64_t tick)
{
	const struct sim_frame frame = {
		.value = (uint8_t)rand_u32(),
		.bad_parity = rand_one_in(4),
		.skew_metu = (int16_t)(rand_one_in(8) ? (int)rand_range(0, 600) - 300 : 0),
	};

	uart_send(uart, &frame, tick);
}

/* One end sends. Now and then the other has another rate, sends too, or pulls the line. */
static void set_scene(struct seen *seen)
{
	static const struct uicc_contacts active = {
		.vcc_uv = 3000000,
		.clock_hz = 4000000,
		.clock = UICC_CLOCK_RUNNING,
		.rst = 1,
		.io = 1,
	};
	static const struct sim_far_ops ops = { NULL, note_char, note_char, toggle_io };
	struct sim_wire *wire = sim_wire_new();
	bool near = rand_one_in(2);
	uint32_t frame_ticks;

	seen->wire = wire;
	sim_wire_insert(wire, &ops, seen);
	wire_set_contacts(wire, &active);
	wire->near.format = random_format();
	wire->far.format = rand_one_in(8) ? random_format() : wire->near.format;
	frame_ticks = (uint32_t)uart_ticks(&wire->near.format, 10000);

	send_random(near ? &wire->near : &wire->far, rand_range(0, 5000));
	if (rand_one_in(8))
		send_random(near ? &wire->far : &wire->near, rand_range(0, frame_ticks));
	if (rand_one_in(8))
		sim_wire_set_timer(wire, rand_range(0, frame_ticks / TICKS_PER_CYCLE));
}

static void play(struct seen *seen, uint64_t round, uint32_t stride_metu)
{
	struct wire_port *end;
	uint64_t stride;

	rand_start(round);
	set_scene(seen);
	end = &seen->wire->ends[SIM_TERMINAL];
	stride = MIN(uart_ticks(&seen->wire->near.format, stride_metu),
		     uart_ticks(&seen->wire->far.format, stride_metu));
	for (uint64_t tick = 0; tick < uart_ticks(&seen->wire->near.format, WATCHED_METU);)
		for (tick += stride; wire_step(seen->wire, tick);)
			seen->steps++;
	while (wire_step(seen->wire, SIM_WIRE_NEVER))
		seen->steps++;

	note_char(seen, &end->uart->tx.ch, 0);
	for (unsigned int i = 0; i < end->count; i++)
		note_char(seen, &end->queue[i], 0);
	sim_wire_free(seen->wire);
}

/* A deadline after every half etu leaves the wire no two edges to take together. */
START_TEST(a_frame_in_one_step_is_the_frame_edge_by_edge)
{
	unsigned int shortened = 0;

	for (unsigned int round = 0; round < ROUNDS; round++) {
		struct seen whole = {}, by_edges = {};

		play(&whole, round, WATCHED_METU);
		play(&by_edges, round, 500);
		ck_assert_uint_eq(whole.count, by_edges.count);
		ck_assert_mem_eq(whole.chars, by_edges.chars, sizeof(whole.chars));
		shortened += whole.steps < by_edges.steps;
	}
	ck_assert_uint_gt(shortened, ROUNDS / 2);
}
END_TEST

UNIT_SUITE(wire_frames)
{
	tcase_add_test(tc, a_frame_in_one_step_is_the_frame_edge_by_edge);
}
