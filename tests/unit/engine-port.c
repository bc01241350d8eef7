// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine on a port that is less than ideal. */
#include <errno.h>

#include "engine-rig.h"

static const struct uicc_port_ops *ideal;
static struct uicc_port_ops ops;
static unsigned int calls;
static bool supply_sticks;

static struct uicc_port_ops *replace_ops(void)
{
	ideal = rig.engine.port->ops;
	ops = *ideal;
	rig.engine.port->ops = &ops;
	calls = 0;
	return &ops;
}

static int set_contact_or_stick(struct uicc_port *port, enum uicc_contact contact,
				struct uicc_contacts *contacts)
{
	if (contact == UICC_CONTACT_VCC && !contacts->vcc_uv && supply_sticks)
		return -EIO;
	return ideal->set_contact(port, contact, contacts);
}

START_TEST(a_supply_that_stayed_on_is_turned_off_later)
{
	struct uicc_op op = rig_activate();

	rig_start("3B 00");
	replace_ops()->set_contact = set_contact_or_stick;
	supply_sticks = true;
	uicc_engine_shutdown(&rig.engine);
	op.power.vcc_class = UICC_CLASS_A;
	ck_assert_int_eq(rig_transfer(&op, 1, ""), -EIO);
	ck_assert_uint_eq(rig.card.contacts.vcc_uv, 3000000);

	supply_sticks = false;
	uicc_engine_shutdown(&rig.engine);
	ck_assert_uint_eq(rig.card.contacts.vcc_uv, 0);
}

static int count_sends(struct uicc_port *port, const struct uicc_port_tx *tx,
		       struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	calls++;
	return ideal->send(port, tx, chars, count, done);
}

START_TEST(the_longest_block_is_one_run)
{
	static const uint8_t block[UICC_T1_BLOCK_MAX];
	struct uicc_op op = { .type = UICC_OP_RAW, .io.tx_len = sizeof(block) };
	struct uicc_transfer transfer = { .num_ops = 1, .tx_len = sizeof(block) };

	rig_start("3B 00 <260");
	replace_ops()->send = count_sends;
	ck_assert(!uicc_engine_transfer(&rig.engine, &transfer,
					&(struct uicc_buffers){ &op, block }));
	ck_assert_uint_eq(rig.card.num_heard, sizeof(block));
	ck_assert_uint_eq(calls, 1);
}

static int miss_frames(struct uicc_port *port, const struct uicc_port_rx *rx,
		       struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	return -EOVERFLOW;
}

START_TEST(missed_frames_are_a_status)
{
	rig_start("3B 00");
	replace_ops()->receive = miss_frames;
	ck_assert_uint_eq(rig_run(rig_io(UICC_OP_RAW, 1), ""), UICC_STATUS_OVERRUN);
	ck_assert_uint_eq(rig.card.contacts.vcc_uv, 3000000);
}

START_TEST(the_atr_gets_the_ports_error_as_a_margin)
{
	static const char *const scripts[] = { "@40100 3B @3571300 00", "@40101 3B 00" };

	rig_insert(scripts[_i]);
	rig.engine.port->caps.time_resolution_ns = 100 * RIG_CYCLE_NS;
	rig_run(rig_activate(), "");
	ck_assert_uint_eq(rig_run(rig_reset(), ""), _i ? UICC_STATUS_MUTE : UICC_STATUS_OK);
}

UNIT_SUITE(engine_port)
{
	tcase_add_checked_fixture(tc, NULL, rig_free);
	tcase_add_test(tc, a_supply_that_stayed_on_is_turned_off_later);
	tcase_add_test(tc, the_longest_block_is_one_run);
	tcase_add_test(tc, missed_frames_are_a_status);
	tcase_add_loop_test(tc, the_atr_gets_the_ports_error_as_a_margin, 0, 2);
}
