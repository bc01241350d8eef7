// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * model-board PART terminal|card [DEVICE]: the hardware behind test-board.ko.
 *
 * It prints each change of the card's contacts, and obeys lines on standard input:
 *
 *   say TEXT               print it, after all that the drivers have done
 *   insert CARD [FAULT]    put a new reference card in the slot
 *   pull N, trip N         pull the card, or trip the supply, after N more frames
 *   mend                   clear the fault line
 *   hold                   pull I/O low, as a card that has stuck
 *   forget                 lose the registers, as in a deep sleep
 *   latency US             interrupts are late by up to this, at random
 *   late N US              one is this late, after N more frames, and may lose some
 *   terminal WORD...       card role: start a transfer at the other end; see model/ops.h
 *   handset FILE           card role: put the built-in terminal there instead
 *   act ACTION [ARGUMENT]  make that act, and then write its status and text to FILE
 *   write OFFSET VALUE, line N LEVEL, pins N, idle US      stand in for a driver
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model/model.h"
#include "model/terminal.h"
#include "modules/test-board.h"
#include "sim/card.h"

static const struct part *part;
static struct sim_wire *wire;
static struct uicc_port *card_port;
static struct sim_card *card;
static int board = -1;

static uint32_t inputs = BIT(BOARD_DETECT_N) | BIT(BOARD_FAULT_N);
static uint64_t pull_frame = UINT64_MAX, trip_frame = UINT64_MAX, late_frame = UINT64_MAX;
static uint64_t interrupt_ns = SIM_WIRE_NEVER;
static uint32_t latency_ns, late_ns;

static void set_input(enum board_line line, bool high)
{
	inputs = (inputs & ~(uint32_t)BIT(line)) | (uint32_t)high << line;
}

static void publish(bool interrupt)
{
	struct board_state state = { sim_wire_now_ns(wire), inputs, interrupt };

	for (uint32_t i = 0; i < BOARD_REGISTERS; i++)
		state.registers[i] = part->peek(4 * i);
	if (board >= 0 && write(board, &state, sizeof(state)) < 0)
		err(2, "write");
}

static void replay(const struct board_access *access)
{
	if (access->action == BOARD_SET_LINE) {
		front_end_set_line(access->where, access->value);
	} else if (access->action == BOARD_SET_PINS) {
		front_end_set_pins(access->value);
	} else if (access->action == BOARD_WRITE) {
		part->write(access->where, access->value);
		front_end_accessed();
	} else {
		if (access->value != part->peek(access->where))
			violation("the module gave a stale value of %#x", access->where);
		part->read(access->where);
		front_end_accessed();
	}
}

static void update_inputs(void)
{
	struct uicc_port_change change;

	if (card_port && !card_port->ops->take_change(card_port, &change)) {
		set_input(BOARD_VCC_SENSE, change.contacts.vcc_uv);
		set_input(BOARD_RST_SENSE, change.contacts.rst);
	}
	if (line_frames() >= pull_frame) {
		pull_frame = UINT64_MAX;
		sim_wire_remove(wire);
		set_input(BOARD_DETECT_N, true);
	}
	if (line_frames() >= trip_frame) {
		trip_frame = UINT64_MAX;
		set_input(BOARD_FAULT_N, false);
	}
}

/* Half of all interrupts are as early or as late as they can be. */
static uint32_t next_latency_ns(void)
{
	static uint32_t seed = 1;

	if (line_frames() >= late_frame) {
		late_frame = UINT64_MAX;
		line_allow_losses(true);
		return late_ns;
	}
	seed = seed * 1664525 + 1013904223;
	if (seed >> 31)
		return seed >> 30 & 1 ? latency_ns : 0;
	return (seed >> 8) % (latency_ns + 1);
}

/* Let time pass until an input changes, @until_ns, or an interrupt, which gives true. */
static bool run(uint64_t until_ns)
{
	uint32_t before = inputs;

	for (;;) {
		uint64_t now_ns = sim_wire_now_ns(wire);

		if (!part->interrupt())
			interrupt_ns = SIM_WIRE_NEVER;
		else if (interrupt_ns == SIM_WIRE_NEVER)
			interrupt_ns = now_ns + next_latency_ns();
		if (now_ns >= interrupt_ns) {
			interrupt_ns = SIM_WIRE_NEVER;
			return true;
		}
		update_inputs();
		if (now_ns >= until_ns || inputs != before)
			return false;
		line_advance(MIN(until_ns, interrupt_ns));
	}
}

/* Serve the module until the port no longer sleeps. */
static void serve(void)
{
	static struct board_request request;

	do {
		ssize_t size = read(board, &request, sizeof(request));
		size_t count;

		if (size < 0)
			err(2, "read");
		count = ((size_t)size - offsetof(struct board_request, log)) / sizeof(*request.log);
		for (size_t i = 0; i < count; i++)
			replay(&request.log[i]);
		if (count || request.until_ns)
			publish(request.until_ns && run(request.until_ns));
	} while (request.until_ns);
}

static void insert(const char *name, const char *fault)
{
	struct uicc_error error;

	sim_wire_remove(wire);
	sim_card_close(card);
	if (sim_card_open(&card, name, fault, &error))
		errx(2, "%s", error.text);
	sim_card_insert(card, wire);
	line_allow_losses(false);
	set_input(BOARD_DETECT_N, false);
}

static uint32_t number(char **words)
{
	return (uint32_t)strtoul(strsep(words, " ") ?: "0", NULL, 0);
}

static void idle(uint64_t duration_ns)
{
	uint64_t until_ns = sim_wire_now_ns(wire) + duration_ns;

	while (sim_wire_now_ns(wire) < until_ns)
		line_advance(until_ns);
}

static void stand_in(const char *verb, char *words)
{
	uint32_t first = number(&words), second = number(&words);

	if (!strcmp(verb, "write"))
		replay(&(struct board_access){ BOARD_WRITE, first, second });
	else if (!strcmp(verb, "line"))
		front_end_set_line(first, second);
	else if (!strcmp(verb, "pins"))
		front_end_set_pins(first);
	else if (!strcmp(verb, "idle"))
		idle(first * 1000ULL);
	else
		errx(2, "no such command: %s", verb);
}

static void obey(char *words)
{
	const char *verb = strsep(&words, " ");

	if (!strcmp(verb, "say")) {
		puts(words ?: "");
	} else if (!strcmp(verb, "insert")) {
		const char *name = strsep(&words, " ");

		insert(name, words);
	} else if (!strcmp(verb, "pull")) {
		pull_frame = line_frames() + number(&words);
	} else if (!strcmp(verb, "trip")) {
		trip_frame = line_frames() + number(&words);
	} else if (!strcmp(verb, "mend")) {
		set_input(BOARD_FAULT_N, true);
	} else if (!strcmp(verb, "hold")) {
		sim_wire_pull_io(wire, true);
	} else if (!strcmp(verb, "forget")) {
		part->power_on_reset();
	} else if (!strcmp(verb, "latency")) {
		latency_ns = 1000 * number(&words);
	} else if (!strcmp(verb, "late")) {
		late_frame = line_frames() + number(&words);
		late_ns = 1000 * number(&words);
	} else if (!strcmp(verb, "terminal")) {
		terminal_transfer(words);
	} else if (!strcmp(verb, "handset")) {
		terminal_start_handset(words);
	} else if (!strcmp(verb, "act")) {
		terminal_act(words);
	} else {
		stand_in(verb, words);
	}
	if (!card_port)
		update_inputs();
	publish(false);
}

static void set_up(const char *name, bool plays_card)
{
	part = !strcmp(name, stm32_part.name) ? &stm32_part : &sama5d2_part;
	if (strcmp(name, part->name) != 0)
		errx(2, "no such part: %s", name);
	wire = plays_card ? terminal_wire_new() : sim_wire_new();
	if (!wire)
		errx(2, "out of memory");
	if (plays_card)
		card_port = &wire->ends[SIM_CARD].port;
	line_attach(part, card_port ?: sim_wire_port(wire));
	front_end_attach(part, wire);
}

int main(int argc, char **argv)
{
	struct pollfd fds[] = { { STDIN_FILENO, POLLIN }, { -1, POLLIN } };
	char command[1024];

	if (argc != 3 && argc != 4)
		errx(2, "usage: model-board PART terminal|card [DEVICE]");
	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	set_up(argv[1], !strcmp(argv[2], "card"));
	if (argc == 4) {
		board = open(argv[3], O_RDWR | O_CLOEXEC);
		if (board < 0)
			err(2, "%s", argv[3]);
		fds[1].fd = board;
	}

	while (poll(fds, ARRAY_SIZE(fds), -1) > 0) {
		if (board >= 0)
			serve();
		terminal_report();
		if (!fds[0].revents)
			continue;
		if (!fgets(command, sizeof(command), stdin))
			return 0;
		command[strcspn(command, "\n")] = 0;
		obey(command);
	}
	err(2, "poll");
}
