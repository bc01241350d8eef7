// SPDX-License-Identifier: GPL-2.0-or-later
/* The sim reader: opening it, and its queue of events. */
#include <string.h>

#include "libuicc/reader-sim.h"
#include "libuicc/reader.h"
#include "sim/card.h"
#include "sim/link/link.h"
#include "sim/wire.h"
#include "unit.h"

static struct uicc_reader *reader;
static struct uicc_error err;
static struct uicc_transfer transfer;
static uint64_t heard, lost;
static struct uicc_event last;

static void open_default(void)
{
	ck_assert_int_eq(uicc_reader_open("sim", NULL, &reader, &err), 0);
	heard = 0;
	lost = 0;
}

static void on_event(void *context __maybe_unused, const struct uicc_event *event)
{
	heard++;
	last = *event;
}

static void drain(void)
{
	ck_assert_int_eq(reader->ops->drain(reader, on_event, NULL, &lost, &err), 0);
}

static void cold_reset(void)
{
	static uint8_t atr[UICC_ATR_MAX];
	static struct uicc_op ops[] = {
		{ .type = UICC_OP_ACTIVATE, .power = { UICC_CLASS_B, 0, 4000000 } },
		{ .type = UICC_OP_RESET, .io.rx_max = sizeof(atr) },
	};

	transfer = (struct uicc_transfer){
		.ops = (uintptr_t)ops,
		.rx = (uintptr_t)atr,
		.num_ops = ARRAY_SIZE(ops),
		.rx_max = sizeof(atr),
	};
	ck_assert_int_eq(reader->ops->transfer(reader, &transfer, &err), 0);
	ck_assert_uint_eq(ops[1].result.status, UICC_STATUS_OK);
}

START_TEST(every_event_is_delivered_or_counted_as_lost)
{
	open_default();
	for (int i = _i ? 300 : 1; i > 0; i--)
		cold_reset();
	drain();
	ck_assert_uint_eq(heard + lost, transfer.state.sequence);
	ck_assert_uint_eq(lost > 0, _i);

	cold_reset();
	drain();
	ck_assert_uint_eq(heard + lost, transfer.state.sequence);
	ck_assert_uint_eq(last.sequence + 1, transfer.state.sequence);
	uicc_reader_close(reader);
}

START_TEST(a_removal_between_transfers_cuts_the_power)
{
	struct transport *transport;

	open_default();
	cold_reset();
	transport = sim_card_transport(reader_sim_card(reader));
	sim_wire_remove(container_of(transport, struct link, transport)->wire);
	drain();
	ck_assert_uint_eq(last.type, UICC_EVENT_CONTACTS);
	ck_assert_uint_eq(last.contacts.vcc_uv, 0);
	uicc_reader_close(reader);
}

START_TEST(an_unknown_card_or_fault_is_named)
{
	struct uicc_reader_options options = { .fault = _i ? "nonesuch" : NULL };

	ck_assert_int_lt(uicc_reader_open(_i ? "sim" : "sim:nonesuch", &options, &reader, &err), 0);
	ck_assert_ptr_nonnull(strstr(err.text, "nonesuch"));
}

UNIT_SUITE(wire_reader)
{
	tcase_add_loop_test(tc, every_event_is_delivered_or_counted_as_lost, 0, 2);
	tcase_add_test(tc, a_removal_between_transfers_cuts_the_power);
	tcase_add_loop_test(tc, an_unknown_card_or_fault_is_named, 0, 2);
}
