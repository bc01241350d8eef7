// SPDX-License-Identifier: GPL-2.0-or-later
/* A bad transfer gets its errno, and none of it runs. */
#include <errno.h>

#include "engine-rig.h"

#define RAW(...)                                                       \
	{                                                              \
		.type = UICC_OP_RAW, .io = {.tx_len = 5, __VA_ARGS__ } \
	}
#define READ(op, ...)                                                                  \
	{                                                                              \
		.type = (op), .io = {.tx_len = 5, .first_timeout_ns = 1, __VA_ARGS__ } \
	}
#define PARAMS(...)                                                   \
	{                                                             \
		.type = UICC_OP_SET_PARAMS, .params = { __VA_ARGS__ } \
	}

/* clang-format off */
static const struct uicc_op invalid[] = {
	{ .type = 0 },
	{ .type = UICC_OP_BLOCK + 1 },
	{ .type = UICC_OP_DEACTIVATE, .flags = 1U << 31 },
	{ .type = UICC_OP_DEACTIVATE, .flags = UICC_OP_FLAG_CRC },
	{ .type = UICC_OP_DEACTIVATE, .padding[0] = 1 },
	{ .type = UICC_OP_RAW, .padding[25] = 1 },
	{ .type = UICC_OP_ACTIVATE, .power = { 0, 0, RIG_HZ } },
	{ .type = UICC_OP_ACTIVATE, .power = { UICC_CLASS_B, 3000000, RIG_HZ } },
	{ .type = UICC_OP_ACTIVATE, .power = { UICC_CLASS_B | UICC_CLASS_C, 0, RIG_HZ } },
	{ .type = UICC_OP_ACTIVATE, .power = { UICC_CLASS_B, 0, 0 } },
	{ .type = UICC_OP_SET_VCC },
	{ .type = UICC_OP_SET_CLOCK },
	{ .type = UICC_OP_STOP_CLOCK, .clock.level = UICC_CLOCK_RUNNING },
	{ .type = UICC_OP_START_CLOCK, .clock.hz = RIG_HZ },
	{ .type = UICC_OP_WAIT, .wait.duration_ns = UICC_MAX_TIMEOUT_NS + 1 },
	{ .type = UICC_OP_RESET, .io.rx_max = UICC_ATR_MAX - 1 },
	{ .type = UICC_OP_RAW, .io.tx_len = 6 },
	{ .type = UICC_OP_T0, .io = { .first_timeout_ns = 1, .rx_max = 2 } },
	PARAMS(0, 372, 0, 0, 12000, 16000),
	PARAMS(0, 0, 1, 0, 12000, 16000),
	PARAMS(0, 373, 1, 0, 12000, 16000),
	PARAMS(0, 372, 1, 0, 10999, 16000),
	PARAMS(0, 372, 1, 0, 12000, 10999),
	PARAMS(4, 372, 1, 0, 12000, 16000),
	READ(UICC_OP_T0, .rx_max = 3),
	READ(UICC_OP_T1, .rx_max = UICC_T1_BLOCK_MAX - 1),
	READ(UICC_OP_RAW, .rx_max = UICC_MAX_DATA + 1),
	RAW(.rx_max = 1),
	RAW(.guard_metu = 10999),
	RAW(.max_nulls = 1),
	RAW(.faults.skew_metu = 451),
	RAW(.faults.parity = { .count = 1 }),
	RAW(.faults.parity = { .first = 5, .count = 1, .times = 1 }),
	RAW(.faults.reject = { .count = 1, .times = 1 }),
	RAW(.faults.delay_metu = 12000, .faults.delay_index = 5),
	RAW(.faults.padding = 1),
};

static const struct uicc_op beyond_a_plain_port[] = {
	{ .type = UICC_OP_ACTIVATE, .power = { UICC_CLASS_A, 0, RIG_HZ } },
	{ .type = UICC_OP_ACTIVATE, .power = { 0, 3000000, RIG_HZ } },
	{ .type = UICC_OP_SET_CLOCK, .clock.hz = 999999 },
	{ .type = UICC_OP_SET_CLOCK, .clock.hz = 10000001 },
	{ .type = UICC_OP_STOP_CLOCK, .clock.level = UICC_CLOCK_LOW },
	{ .type = UICC_OP_STOP_CLOCK, .clock.level = UICC_CLOCK_HIGH },
	PARAMS(0, 512, 64, 0, 12000, 16000),
	RAW(.faults.skew_metu = 200),
	RAW(.faults.parity = { .count = 1, .times = 1 }),
	READ(UICC_OP_RAW, .rx_max = 1, .faults.reject = { .count = 1, .times = 1 }),
};

/* clang-format on */

static int run_after_activation(const struct uicc_op *op)
{
	struct uicc_op ops[] = { rig_activate(), *op };

	return rig_transfer(ops, 2,
			    op->type >= UICC_OP_T0 && op->io.tx_len ? "00 B0 00 00 02" : "");
}

START_TEST(bad_arguments)
{
	rig_insert("3B 00");
	ck_assert_int_eq(run_after_activation(&invalid[_i]), -EINVAL);
	ck_assert_uint_eq(rig.num_events, 0);
	ck_assert_uint_eq(rig.ops[0].result.status, UICC_STATUS_NOT_RUN);
}

START_TEST(missing_capabilities)
{
	struct uicc_caps *caps;

	rig_insert("3B 00");
	caps = &rig.engine.port->caps;
	caps->flags = UICC_CAP_TERMINAL_ROLE | UICC_CAP_REJECT_ALL;
	caps->classes = UICC_CLASS_B;
	caps->rates[9] &= ~BIT(7);
	ck_assert_int_eq(run_after_activation(&beyond_a_plain_port[_i]), -EOPNOTSUPP);
	ck_assert_uint_eq(rig.num_events, 0);
}

START_TEST(no_voltage_beyond_the_range)
{
	struct uicc_op op = { .type = UICC_OP_ACTIVATE, .power = { 0, 5500000, RIG_HZ } };

	rig_insert("3B 00");
	ck_assert_int_eq(run_after_activation(&op), 0);
	op.power.vcc_uv++;
	ck_assert_int_eq(run_after_activation(&op), -EOPNOTSUPP);
}

START_TEST(no_other_class_under_power)
{
	struct uicc_op op = { .type = UICC_OP_SET_VCC, .power.vcc_class = UICC_CLASS_C };

	rig_insert("3B 00");
	ck_assert_int_eq(run_after_activation(&op), -EINVAL);
	ck_assert_uint_eq(rig.num_events, 0);
	op.power = (struct uicc_op_power){ .vcc_uv = 3300000 };
	ck_assert_int_eq(run_after_activation(&op), 0);
	op.power.vcc_uv = 4500000;
	ck_assert_int_eq(rig_transfer(&op, 1, ""), -EINVAL);
	ck_assert_uint_eq(rig.card.contacts.vcc_uv, 3300000);
}

static const struct uicc_transfer bad_transfers[] = {
	{ .num_ops = 0 },
	{ .num_ops = UICC_MAX_OPS + 1 },
	{ .num_ops = 1, .tx_len = UICC_MAX_DATA + 1 },
	{ .num_ops = 1, .rx_max = UICC_MAX_DATA + 1 },
	{ .num_ops = 1, .max_chars = UICC_MAX_CHARS + 1 },
	{ .num_ops = 1, .flags = 1 },
	{ .num_ops = 1, .padding[4] = 1 },
};

START_TEST(bad_sizes)
{
	ck_assert_int_eq(uicc_transfer_check(&bad_transfers[_i]), -EINVAL);
}

UNIT_SUITE(engine_check)
{
	tcase_add_checked_fixture(tc, NULL, rig_free);
	tcase_add_loop_test(tc, bad_arguments, 0, ARRAY_SIZE(invalid));
	tcase_add_loop_test(tc, missing_capabilities, 0, ARRAY_SIZE(beyond_a_plain_port));
	tcase_add_test(tc, no_voltage_beyond_the_range);
	tcase_add_test(tc, no_other_class_under_power);
	tcase_add_loop_test(tc, bad_sizes, 0, ARRAY_SIZE(bad_transfers));
}
