// SPDX-License-Identifier: GPL-2.0-or-later
/* Properties, over random operations, random cards and a port that fails at any call. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine-rig.h"

static char script[2048];

static void __printf(1, 2) say(const char *fmt, ...)
{
	size_t len = strlen(script);
	va_list args;

	va_start(args, fmt);
	vsnprintf(script + len, sizeof(script) - len, fmt, args);
	va_end(args);
}

static void random_word(void)
{
	static const char *const words[] = { "60", "B0", "4F", "90", "00", "<1", "<5", "<5", "!1" };
	static const char *const rare[] = {
		"remove", "stuck", "inverse", "=512/32", "=2048/1", "!9"
	};

	if (rand_one_in(25))
		say("%s ", rare[rand_range(0, ARRAY_SIZE(rare) - 1)]);
	else if (rand_one_in(15))
		say("~%d ", (int)rand_range(0, 1400) - 700);
	else if (rand_one_in(10))
		say("@%u ", rand_range(0, 9000));
	else if (rand_one_in(4))
		say("%02X ", rand_range(0, 255));
	else
		say("%s ", words[rand_range(0, ARRAY_SIZE(words) - 1)]);
}

static void insert_random_card(void)
{
	script[0] = '\0';
	if (!rand_one_in(5))
		say("3B 00 <5 ");
	for (int i = (int)rand_range(0, 30); i > 0; i--)
		random_word();
	if (rand_one_in(3))
		say(rand_one_in(4) ? "loop 60" : "loop <5 90 00");
	rig_insert(script);
	rig.card.glitches = rand_one_in(8);
	rig.card.ignores_errors = rand_one_in(4);
	rig.card.signals_always = rand_one_in(12);
	rig.card.signal_start_metu = rand_range(9500, 12000);
	rig.card.signal_length_metu = rand_range(0, 3000);
}

static struct uicc_span random_span(void)
{
	if (!rand_one_in(4))
		return (struct uicc_span){};
	return (struct uicc_span){ rand_range(0, 4), rand_range(1, 9), rand_range(1, 6), { 0 } };
}

static struct uicc_op random_exchange(void)
{
	struct uicc_op op = rig_io(rand_range(UICC_OP_T0, UICC_OP_RAW), UICC_T1_BLOCK_MAX);

	op.io.tx_len = rand_range(5, 8);
	op.io.max_nulls = op.type == UICC_OP_T0 ? 20 : 0;
	op.io.linger_metu = rand_one_in(4) ? 30000 : 0;
	op.io.faults.parity = random_span();
	op.io.faults.reject = random_span();
	op.io.faults.skew_metu = (int16_t)(rand_one_in(4) ? (int)rand_range(0, 900) - 450 : 0);
	return op;
}

static struct uicc_op random_op(void)
{
	struct uicc_op op = { .type = rand_range(UICC_OP_ACTIVATE, UICC_OP_RAW + 4) };

	switch (op.type) {
	case UICC_OP_ACTIVATE:
		return rig_activate();
	case UICC_OP_RESET:
		return rig_reset();
	case UICC_OP_SET_PARAMS:
		return rig_params(rand_range(0, 3), 372, 1 << rand_range(0, 2), rand_range(11, 13),
				  11);
	case UICC_OP_SET_VCC:
		op.power.vcc_uv = rand_range(2700000, 3300000);
		return op;
	case UICC_OP_SET_CLOCK:
		op.clock.hz = rand_range(1000000, 10000000);
		return op;
	case UICC_OP_STOP_CLOCK:
		op.clock.level = rand_range(0, 1);
		return op;
	case UICC_OP_WAIT:
		op.wait.duration_ns = rand_range(0, 20000000);
		return op;
	case UICC_OP_DEACTIVATE:
	case UICC_OP_START_CLOCK:
		return op;
	default:
		return random_exchange();
	}
}

static bool fully_on_or_off(const struct uicc_contacts *contacts)
{
	static const struct uicc_contacts off;

	return (contacts->vcc_uv && contacts->io && contacts->clock_hz) ||
	       !memcmp(contacts, &off, sizeof(off));
}

/* The buffers have their exact sizes, so that the sanitizer sees any overrun. */
static bool transfer_is_sound(struct uicc_op *ops, unsigned int count)
{
	struct uicc_transfer transfer = { .num_ops = count, .max_chars = rand_range(1, 40) };
	unsigned int frames = rig.event_chars, rx_len = 0;
	struct uicc_buffers buffers = { .ops = ops };
	uint8_t *tx;
	bool sound;

	for (unsigned int i = 0; i < count; i++) {
		if (ops[i].type >= UICC_OP_T0 || ops[i].type == UICC_OP_RESET) {
			transfer.tx_len += ops[i].io.tx_len;
			transfer.rx_max += ops[i].io.rx_max;
		}
	}
	tx = malloc(MAX(transfer.tx_len, 1));
	memset(tx, rand_one_in(2) ? 0xb0 : 0x02, transfer.tx_len);
	buffers.tx = tx;
	buffers.rx = malloc(MAX(transfer.rx_max, 1));
	buffers.chars = calloc(transfer.max_chars, sizeof(*buffers.chars));

	sound = !uicc_engine_transfer(&rig.engine, &transfer, &buffers) &&
		fully_on_or_off(sim_wire_contacts(rig.wire)) &&
		!memcmp(&transfer.state.contacts, sim_wire_contacts(rig.wire),
			sizeof(rig.contacts));
	for (unsigned int i = 0; i < count; i++) {
		frames += ops[i].result.num_chars + ops[i].result.lost_chars;
		rx_len += ops[i].result.rx_len;
		sound &= ops[i].result.start_ns <= ops[i].result.end_ns;
	}
	for (unsigned int i = 1; i < transfer.num_chars; i++)
		sound &= buffers.chars[i - 1].time_ns < buffers.chars[i].time_ns;

	free(tx);
	free(buffers.rx);
	free(buffers.chars);
	return sound && frames == rig.event_chars && rx_len == transfer.rx_len;
}

START_TEST(any_operations_on_any_card)
{
	for (int round = 0; round < 1500; round++) {
		struct uicc_op ops[12] = { rig_activate(), rig_reset() };

		insert_random_card();
		for (unsigned int i = 0; i < ARRAY_SIZE(ops); i++) {
			if (i >= 2 || rand_one_in(20))
				ops[i] = random_op();
			ops[i].flags = rand_one_in(10) ? 0 : UICC_OP_FLAG_CONTINUE;
		}
		ck_assert_msg(transfer_is_sound(ops, ARRAY_SIZE(ops)), "round %d: %s", round,
			      script);
		uicc_engine_shutdown(&rig.engine);
		ck_assert_uint_eq(sim_wire_contacts(rig.wire)->vcc_uv, 0);
	}
}

START_TEST(bytes_cross_at_any_rate)
{
	for (int round = 0; round < 300; round++) {
		uint16_t f = uicc_f_by_fi[rand_range(0, 15)] ?: 512;
		uint8_t d = uicc_d_by_di[rand_range(1, 9)];
		bool inverse = rand_one_in(2);
		struct uicc_op op = rig_io(UICC_OP_RAW, 2);
		struct uicc_op clock = { .type = UICC_OP_SET_CLOCK };
		uint8_t bytes[3];
		char tx[4];

		rand_bytes(bytes, sizeof(bytes));
		script[0] = '\0';
		say("%s 00 =%u/%u <1 ~%d %02X %02X", inverse ? "inverse 3F" : "3B", f, d,
		    (int)rand_range(0, 800) - 400, bytes[0], bytes[1]);
		snprintf(tx, sizeof(tx), "%02X", bytes[2]);
		rig_start(script);
		clock.clock.hz = rand_range(1000000, 5000000);
		rig_run(clock, "");
		rig_run(rig_params(UICC_PARAM_REPEAT | inverse, f, d, 12, 16), "");
		op.io.faults.skew_metu = (int16_t)((int)rand_range(0, 800) - 400);
		ck_assert_uint_eq(rig_run(op, tx), UICC_STATUS_OK);
		ck_assert_mem_eq(rig.rx, bytes, 2);
		ck_assert_uint_eq(rig.card.heard[0].value, bytes[2]);
		ck_assert_int_eq(rig.chars[1].edge_metu, rig.card.frame.skew_metu);
	}
}

/* A port whose call number @calls_left fails with @failure */
static const struct uicc_port_ops *real;
static int calls_left;
static int failure;

static bool fails(bool interruptible)
{
	return (interruptible || failure != -EINTR) && !calls_left--;
}

static int flaky_set_contact(struct uicc_port *port, enum uicc_contact contact,
			     struct uicc_contacts *contacts)
{
	int ret = real->set_contact(port, contact, contacts);

	return fails(false) ? failure : ret;
}

static int flaky_set_line(struct uicc_port *port, const struct uicc_port_line *line)
{
	return fails(false) ? failure : real->set_line(port, line);
}

static int flaky_wait_until(struct uicc_port *port, u64 time_ns)
{
	return fails(true) ? failure : real->wait_until(port, time_ns);
}

static int flaky_send(struct uicc_port *port, const struct uicc_port_tx *tx,
		      struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	return fails(true) ? failure : real->send(port, tx, chars, count, done);
}

static int flaky_receive(struct uicc_port *port, const struct uicc_port_rx *rx,
			 struct uicc_char *chars, unsigned int count, unsigned int *done)
{
	return fails(true) ? failure : real->receive(port, rx, chars, count, done);
}

START_TEST(a_signal_or_a_failure_at_any_call)
{
	struct uicc_op ops[] = {
		rig_activate(),
		rig_reset(),
		rig_io(UICC_OP_T0, 4),
		{ .type = UICC_OP_STOP_CLOCK },
		{ .type = UICC_OP_START_CLOCK },
		rig_reset(),
		rig_activate(),
	};
	const struct uicc_contacts *contacts;
	struct uicc_port_ops flaky;
	int call, ret;

	failure = _i ? -EIO : -EINTR;
	ops[2].io.tx_len = 5;
	for (call = 0;; call++) {
		rig_insert("3B 00 <5 B0 11 22 90 00");
		contacts = sim_wire_contacts(rig.wire);
		real = rig.engine.port->ops;
		flaky = (struct uicc_port_ops){ real->now_ns,	   real->card_present,
						flaky_set_contact, flaky_set_line,
						flaky_wait_until,  flaky_send,
						flaky_receive };
		rig.engine.port->ops = &flaky;
		calls_left = call;
		ret = rig_transfer(ops, ARRAY_SIZE(ops), "00 B0 00 00 02");
		if (calls_left >= 0)
			break;
		ck_assert_int_eq(ret, failure);
		ck_assert(fully_on_or_off(contacts));
		ck_assert(failure == -EINTR || !contacts->vcc_uv);
	}
	ck_assert_int_eq(ret, 0);
	ck_assert_int_gt(call, 15);
}

UNIT_SUITE(engine_random)
{
	tcase_add_checked_fixture(tc, NULL, rig_free);
	tcase_add_test(tc, any_operations_on_any_card);
	tcase_add_test(tc, bytes_cross_at_any_rate);
	tcase_add_loop_test(tc, a_signal_or_a_failure_at_any_call, 0, 2);
}
