// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/t1block.h"
#include "stack-bench.h"

#define CHAR_NS 1000000

struct bench bench;
static struct uicc_state state;

size_t bench_bytes(const char *text, uint8_t *out, size_t size)
{
	char hex[HEX_SIZE(UICC_FRAME_MAX)];
	size_t end = strcspn(text, "L>!");
	int len;

	snprintf(hex, sizeof(hex), "%.*s", (int)end, text);
	len = hex_parse(hex, out, size - 1, NULL);
	ck_assert_msg(len >= 0, "bad hex in the test: %s", text);
	if (text[end] != 'L')
		return (size_t)len;
	out[len] = t1_lrc(out, (size_t)len);
	return (size_t)len + 1;
}

static enum uicc_status status_of(const char *line)
{
	static const char *const names[] = {
		[UICC_STATUS_MUTE] = "!mute",	    [UICC_STATUS_TIMEOUT] = "!timeout",
		[UICC_STATUS_PARITY] = "!parity",   [UICC_STATUS_STALLED] = "!stalled",
		[UICC_STATUS_OVERRUN] = "!overrun", [UICC_STATUS_NO_CARD] = "!removed",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i] && strstr(line, names[i]))
			return (enum uicc_status)i;
	return UICC_STATUS_OK;
}

static enum uicc_status play_script(const struct uicc_op *op, const uint8_t *tx, uint8_t *rx,
				    size_t *rx_len)
{
	uint8_t expected[UICC_FRAME_MAX];
	const char *line = bench.script ? *bench.script++ : NULL;
	size_t len;

	ck_assert_msg(line, "after the script's end, '%s' was sent", HEX(tx, op->io.tx_len));
	len = bench_bytes(line, expected, sizeof(expected));
	ck_assert_msg(len == op->io.tx_len && !memcmp(expected, tx, len),
		      "'%s' was sent where the script has '%s'", HEX(tx, op->io.tx_len), line);
	*rx_len = bench_bytes(strchr(line, '>') + 1, rx, UICC_FRAME_MAX);
	return status_of(line);
}

static void log_contacts(const char *letter)
{
	size_t len = strlen(bench.contacts);

	snprintf(bench.contacts + len, sizeof(bench.contacts) - len, "%s", letter);
}

static void add_chars(struct uicc_transfer *transfer, const uint8_t *bytes, size_t len,
		      uint16_t flags)
{
	struct uicc_char *chars = (struct uicc_char *)(uintptr_t)transfer->chars;

	for (size_t i = 0; i < len; i++) {
		state.time_ns += bench.char_ns;
		chars[transfer->num_chars++] = (struct uicc_char){
			.time_ns = state.time_ns,
			.flags = flags,
			.value = bytes[i],
		};
	}
}

static void move_chars(struct uicc_transfer *transfer, struct uicc_op *op, const uint8_t *tx)
{
	uint8_t *rx = (uint8_t *)(uintptr_t)transfer->rx + transfer->rx_len;
	uint8_t answer[UICC_FRAME_MAX];
	size_t len = 0;

	bench.io = op->io;
	op->result.status = bench.card(op, tx, answer, &len);
	ck_assert_uint_le(len, op->io.rx_max);
	memcpy(rx, answer, len);
	op->result.rx_offset = (uint16_t)transfer->rx_len;
	op->result.rx_len = (uint16_t)len;
	transfer->rx_len += len;

	op->result.first_char = (uint16_t)transfer->num_chars;
	op->result.num_chars = (uint16_t)(op->io.tx_len + len);
	add_chars(transfer, tx, op->io.tx_len, UICC_CHAR_SENT);
	add_chars(transfer, rx, len, 0);
	if (op->result.status == UICC_STATUS_NO_CARD)
		state.contacts = (struct uicc_contacts){};
}

/* Returns false if @op moves characters. */
static bool move_contacts(const struct uicc_op *op)
{
	switch (op->type) {
	case UICC_OP_ACTIVATE:
		log_contacts(op->power.vcc_uv ? "V" : atr_classes_name(op->power.vcc_class));
		state.contacts.vcc_uv = 1;
		state.contacts.clock_hz = op->power.clock_hz;
		fallthrough;
	case UICC_OP_START_CLOCK:
		state.contacts.clock = UICC_CLOCK_RUNNING;
		return true;
	case UICC_OP_STOP_CLOCK:
		state.contacts.clock = (uint8_t)op->clock.level;
		return true;
	case UICC_OP_DEACTIVATE:
		log_contacts("-");
		state.contacts = (struct uicc_contacts){};
		return true;
	case UICC_OP_SET_PARAMS:
		bench.params = op->params;
		return true;
	case UICC_OP_SET_CLOCK:
		state.contacts.clock_hz = op->clock.hz;
		return true;
	case UICC_OP_SET_VCC:
	case UICC_OP_WAIT:
		return true;
	default:
		ck_assert_int_eq(state.contacts.clock, UICC_CLOCK_RUNNING);
		log_contacts(op->type == UICC_OP_RESET ? "r" : "");
		return false;
	}
}

static int bench_transfer(struct uicc_reader *reader, struct uicc_transfer *transfer,
			  struct uicc_error *err)
{
	struct uicc_op *ops = (struct uicc_op *)(uintptr_t)transfer->ops;
	const uint8_t *tx = (const uint8_t *)(uintptr_t)transfer->tx;

	bench.transfers++;
	for (size_t i = 0; i < transfer->num_ops; i++) {
		ops[i].result.status = UICC_STATUS_OK;
		ops[i].result.start_ns = state.time_ns;
		if (!move_contacts(&ops[i])) {
			move_chars(transfer, &ops[i], tx);
			tx += ops[i].io.tx_len;
		}
		ops[i].result.end_ns = state.time_ns;
		if (ops[i].result.status != UICC_STATUS_OK)
			break;
	}
	transfer->state = state;
	return 0;
}

static void bench_open(void)
{
	static const struct reader_ops ops = { .transfer = bench_transfer };
	struct uicc_caps *caps = &bench.reader.caps;

	state = (struct uicc_state){};
	bench = (struct bench){ .reader.ops = &ops, .card = play_script, .char_ns = CHAR_NS };
	caps->flags = UICC_CAP_STOP_LOW | UICC_CAP_EXACT_VCC | UICC_CAP_ERROR_SIGNAL;
	caps->classes = UICC_CLASS_A | UICC_CLASS_B | UICC_CLASS_C;
	caps->vcc_max_uv = 6000000;
	caps->clock_min_hz = 1000000;
	caps->clock_max_hz = 5000000;
	/* 372/1, and 512/1 to 512/32: never under 16 clocks an etu */
	caps->rates[1] = 0x02;
	caps->rates[9] = 0x7E;
	bench.reader.abilities = reader_wire_abilities(caps);

	bench.session = uicc_session_new(&bench.reader);
	bench.reply = uicc_session_get_reply(bench.session);
	bench.link = uicc_session_get_link(bench.session);
}

static void check_played_out(void)
{
	if (bench.script && *bench.script)
		ck_abort_msg("'%s' was never sent", *bench.script);
}

static void bench_close(void)
{
	check_played_out();
	uicc_session_free(bench.session);
	ck_assert_uint_eq(state.contacts.vcc_uv, 0);
}

void bench_add_fixture(TCase *tc)
{
	tcase_add_checked_fixture(tc, bench_open, bench_close);
}

void bench_script(const char *const *lines)
{
	check_played_out();
	bench.script = lines;
	bench.card = play_script;
}

void bench_reset(const char *atr)
{
	char line[2 + HEX_SIZE(UICC_FRAME_MAX)];

	snprintf(line, sizeof(line), "> %s", atr);
	bench_script((const char *const[]){ line, NULL });
	ck_assert_int_eq(uicc_session_cold_reset(bench.session, NULL), 0);
	bench_expect(UICC_OK);
	bench.script = NULL;
}

void bench_apdu(const char *hex)
{
	uint8_t bytes[UICC_FRAME_MAX];
	size_t len = bench_bytes(hex, bytes, sizeof(bytes));

	ck_assert_msg(!uicc_session_send_apdu(bench.session, bytes, len, NULL), "%s",
		      bench.reply->why.text);
}

void bench_block(const char *hex)
{
	uint8_t bytes[UICC_FRAME_MAX];
	size_t len = bench_bytes(hex, bytes, sizeof(bytes));

	ck_assert_msg(!uicc_session_send_block(bench.session, bytes, len, NULL), "%s",
		      bench.reply->why.text);
}

void bench_expect(enum uicc_outcome outcome)
{
	ck_assert_msg(bench.reply->outcome == outcome, "outcome %d, not %d: %s",
		      bench.reply->outcome, outcome, bench.reply->why.text);
	ck_assert(outcome == UICC_OK || bench.reply->why.text[0]);
}

void bench_expect_response(const char *data, uint16_t sw)
{
	char text[HEX_SIZE(UICC_FRAME_MAX)];

	bench_expect(UICC_OK);
	ck_assert_str_eq(hex_format(bench.reply->data, bench.reply->len, text, sizeof(text)), data);
	ck_assert_uint_eq(bench.reply->sw, sw);
}
