// SPDX-License-Identifier: GPL-2.0-or-later
#include "ops.h"

#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/hex.h"
#include "codec/util.h"

/* Longer than either part's own counter can wait at 512/8 */
#define TIMEOUT_NS 400000000000ULL
#define CLOCK_HZ 4000000

static const char *const types[] = {
	[UICC_OP_ACTIVATE] = "on",     [UICC_OP_DEACTIVATE] = "off",
	[UICC_OP_RESET] = "reset",     [UICC_OP_SET_PARAMS] = "params",
	[UICC_OP_SET_VCC] = "vcc",     [UICC_OP_SET_CLOCK] = "clock",
	[UICC_OP_STOP_CLOCK] = "stop", [UICC_OP_START_CLOCK] = "start",
	[UICC_OP_WAIT] = "wait",       [UICC_OP_T0] = "t0",
	[UICC_OP_T1] = "t1",	       [UICC_OP_RAW] = "raw",
	[UICC_OP_WATCH] = "watch",     [UICC_OP_ANSWER] = "answer",
	[UICC_OP_HEADER] = "header",
};

static const char *const statuses[] = {
	[UICC_STATUS_OK] = "ok",
	[UICC_STATUS_MUTE] = "mute",
	[UICC_STATUS_TIMEOUT] = "timeout",
	[UICC_STATUS_PARITY] = "parity",
	[UICC_STATUS_IO_LOW] = "io-low",
	[UICC_STATUS_OVERRUN] = "overrun",
	[UICC_STATUS_NO_CARD] = "no-card",
	[UICC_STATUS_INACTIVE] = "inactive",
	[UICC_STATUS_ABORTED] = "aborted",
	[UICC_STATUS_CONTACTS] = "contacts",
	[UICC_STATUS_SUPPLY_FAULT] = "supply-fault",
};

static uint32_t next_number(char **list)
{
	return (uint32_t)strtoul(strsep(list, ",") ?: "0", NULL, 0);
}

static void set_io(struct ops *ops, struct uicc_op *op, char *value)
{
	struct uicc_transfer *transfer = &ops->transfer;
	struct uicc_error error;
	int len = hex_parse(strsep(&value, ",") ?: "", ops->tx + transfer->tx_len,
			    sizeof(ops->tx) - transfer->tx_len, &error);

	if (len < 0)
		errx(2, "%s", error.text);
	op->io.tx_len = (uint16_t)len;
	if (op->type == UICC_OP_RAW)
		op->io.rx_max = (uint16_t)next_number(&value);
	else if (op->type != UICC_OP_ANSWER)
		op->io.rx_max = UICC_T1_BLOCK_MAX;
	if (op->type != UICC_OP_RESET && op->io.rx_max)
		op->io.first_timeout_ns = TIMEOUT_NS;
	transfer->tx_len += op->io.tx_len;
}

static void set_params(struct uicc_params *params, char *value)
{
	params->f = (uint16_t)next_number(&value);
	params->d = (uint8_t)next_number(&value);
	params->guard_metu = 1000 * next_number(&value);
	params->flags = next_number(&value);
	params->turnaround_metu = 22000;
	params->max_repeats = 4;
}

/* A class's letter, or microvolts */
static struct uicc_op_power power_of(char *value, uint32_t clock_hz)
{
	if (*value >= 'A')
		return (struct uicc_op_power){ 1U << ((*value - 'A') & 3), 0, clock_hz };
	return (struct uicc_op_power){ 0, next_number(&value), clock_hz };
}

static void set_argument(struct ops *ops, struct uicc_op *op, char *value)
{
	if (op->type == UICC_OP_ACTIVATE && value)
		op->power = power_of(value, CLOCK_HZ);
	else if (op->type == UICC_OP_SET_VCC && value)
		op->power = power_of(value, 0);
	else if (op->type == UICC_OP_STOP_CLOCK && value)
		op->clock.level = !strcmp(value, "high");
	else if (op->type == UICC_OP_SET_CLOCK)
		op->clock.hz = next_number(&value);
	else if (op->type == UICC_OP_WAIT)
		op->wait.duration_ns = next_number(&value) * 1000000ULL;
	else if (op->type == UICC_OP_WATCH)
		op->watch = (struct uicc_op_watch){ TIMEOUT_NS, next_number(&value) };
	else if (op->type == UICC_OP_SET_PARAMS)
		set_params(&op->params, value);
	else if (op->type != UICC_OP_DEACTIVATE && op->type != UICC_OP_START_CLOCK)
		set_io(ops, op, value);
}

void ops_add(struct ops *ops, char *word)
{
	struct uicc_transfer *transfer = &ops->transfer;
	struct uicc_op *op = &ops->ops[transfer->num_ops];
	const char *name = strsep(&word, "=");
	bool parity = !strcmp(name, "parity");

	if (transfer->num_ops && (parity || !strcmp(name, "reject"))) {
		struct uicc_faults *faults = &op[-1].io.faults;

		*(parity ? &faults->parity : &faults->reject) =
			(struct uicc_span){ (uint16_t)next_number(&word), 1, 1 };
		return;
	}
	if (transfer->num_ops == UICC_MAX_OPS)
		errx(2, "too many operations");
	for (uint32_t type = 0; type < ARRAY_SIZE(types); type++)
		if (types[type] && !strcmp(name, types[type]))
			op->type = type;
	if (!op->type)
		errx(2, "no such operation: %s", name);
	set_argument(ops, op, word);
	transfer->num_ops++;
	transfer->ops = (uintptr_t)ops->ops;
	transfer->tx = (uintptr_t)ops->tx;
	transfer->rx = (uintptr_t)ops->rx;
	transfer->chars = (uintptr_t)ops->chars;
	transfer->rx_max = sizeof(ops->rx);
	transfer->max_chars = ARRAY_SIZE(ops->chars);
}

static void print_flaws(const struct uicc_char *chars, unsigned int count)
{
	for (const struct uicc_char *ch = chars; ch < chars + count; ch++) {
		if (ch->flags & (UICC_CHAR_PARITY | UICC_CHAR_SIGNALLED | UICC_CHAR_FRAMING |
				 UICC_CHAR_OVERRUN))
			printf(" [%s%s%s%s%s]", ch->flags & UICC_CHAR_SENT ? "sent" : "heard",
			       ch->flags & UICC_CHAR_PARITY ? " parity" : "",
			       ch->flags & UICC_CHAR_SIGNALLED ? " signalled" : "",
			       ch->flags & UICC_CHAR_FRAMING ? " framing" : "",
			       ch->flags & UICC_CHAR_OVERRUN ? " overrun" : "");
	}
}

void ops_print(const struct ops *ops)
{
	for (const struct uicc_op *op = ops->ops; op < ops->ops + ops->transfer.num_ops; op++) {
		const struct uicc_op_result *result = &op->result;

		if (result->status == UICC_STATUS_NOT_RUN)
			return;
		if (result->status < ARRAY_SIZE(statuses) && statuses[result->status])
			printf("%s %s", types[op->type], statuses[result->status]);
		else
			printf("%s status-%u", types[op->type], result->status);
		if (op->type == UICC_OP_SET_VCC)
			printf(" %u", ops->transfer.state.contacts.vcc_uv);
		if (result->rx_len)
			printf(" %s", HEX(ops->rx + result->rx_offset, result->rx_len));
		print_flaws(ops->chars + result->first_char, result->num_chars);
		putchar('\n');
	}
}
