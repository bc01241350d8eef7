// SPDX-License-Identifier: GPL-2.0-or-later
#include "libuicc/card-role-mask.h"

#include "codec/apdu.h"
#include "codec/t1block.h"
#include "codec/util.h"

#define HEADER_LEN 5
#define HEADER_INS 1
#define HEADER_P3 4
/* A status word, or procedure bytes */
#define SHORT_ANSWER_LEN 2

#define PCB_NOT_I 0x80
#define PCB_S 0xC0
#define PCB_SEQUENCE 0x40
#define PCB_MORE 0x20

static struct uicc_range all_from(size_t offset, size_t len)
{
	return len > offset ? (struct uicc_range){ offset, len - offset } : (struct uicc_range){};
}

static void begin_command(struct role_mask *mask, uint8_t ins)
{
	mask->open_command = !apdu_command_is_secret(ins);
	if (ins != INS_GET_RESPONSE)
		mask->open_response = !apdu_response_is_secret(ins);
}

static bool is_i_block(const uint8_t *block, size_t len)
{
	return len > T1_PROLOGUE_LEN && !(block[1] & PCB_NOT_I);
}

static void mask_sent(struct role_mask *mask, struct uicc_exchange *x)
{
	if (!mask->open_response && x->tx_len > SHORT_ANSWER_LEN)
		x->tx_secret = all_from(x->layer == UICC_LAYER_BLOCK ? T1_PROLOGUE_LEN : 0,
					x->tx_len);
	if (is_i_block(x->tx, x->tx_len) && x->tx_len > T1_PROLOGUE_LEN + (size_t)x->tx[2])
		mask->command_due = true;
}

static void mask_header(struct role_mask *mask, struct uicc_exchange *x)
{
	bool whole = x->status == UICC_STATUS_OK;

	/* After a secret command, this may be data that was not asked for. */
	if (!whole || (mask->data_left && !mask->open_command))
		x->rx_secret = all_from(0, x->rx_len);
	mask->data_left = whole ? x->rx[HEADER_P3] : 0;
	if (whole)
		begin_command(mask, x->rx[HEADER_INS]);
}

static void mask_data(struct role_mask *mask, struct uicc_exchange *x)
{
	if (!mask->open_command || x->rx_len > mask->data_left)
		x->rx_secret = all_from(0, x->rx_len);
	mask->data_left -= MIN(mask->data_left, x->rx_len);
}

static void mask_block(struct role_mask *mask, struct uicc_exchange *x)
{
	size_t open = T1_PROLOGUE_LEN;

	mask->data_left = 0;
	/* After an abort or a resynchronisation, a command starts unannounced. */
	if (x->rx_len > 1 && (x->rx[1] & PCB_S) == PCB_S)
		mask->open_command = false;
	if (x->status == UICC_STATUS_OK && !is_i_block(x->rx, x->rx_len) && x->rx[2] <= 1)
		return;
	if (x->status != UICC_STATUS_OK || !is_i_block(x->rx, x->rx_len)) {
		x->rx_secret = all_from(open, x->rx_len);
		return;
	}
	if (mask->command_due) {
		mask->open_command = false;
		mask->open_response = false;
		if ((x->rx[1] & PCB_SEQUENCE) == mask->next_pcb && x->rx[2] > HEADER_INS) {
			begin_command(mask, x->rx[T1_PROLOGUE_LEN + HEADER_INS]);
			open += HEADER_LEN;
		}
	}
	mask->command_due = false;
	mask->next_pcb = ~x->rx[1] & PCB_SEQUENCE;
	if (!mask->open_command)
		x->rx_secret = all_from(open, x->rx_len);
	if (!(x->rx[1] & PCB_MORE))
		mask->open_command = false;
}

static void mask_received(struct role_mask *mask, struct uicc_exchange *x)
{
	if (x->layer == UICC_LAYER_TPDU)
		mask_header(mask, x);
	else if (x->layer == UICC_LAYER_BLOCK)
		mask_block(mask, x);
	else if (x->layer == UICC_LAYER_CHARS)
		mask_data(mask, x);
}

static void mark_chars(const struct uicc_exchange *x, struct uicc_char *chars)
{
	size_t sent = 0, received = 0;

	for (struct uicc_char *ch = chars; ch < chars + x->num_chars; ch++) {
		bool ours = ch->flags & UICC_CHAR_SENT;
		struct uicc_range span = ours ? x->tx_secret : x->rx_secret;
		size_t *count = ours ? &sent : &received;

		if (!(ch->flags & (UICC_CHAR_STRAY | UICC_CHAR_REPEAT)))
			++*count;
		/* Every span runs to the end, and so covers a frame that was never mended. */
		if (ch->flags & UICC_CHAR_STRAY || (span.len && *count > span.offset) ||
		    *count > (ours ? x->tx_len : x->rx_len))
			ch->flags |= UICC_CHAR_SECRET;
	}
}

void role_mask_exchange(struct role_mask *mask, struct uicc_exchange *exchange,
			struct uicc_char *chars)
{
	if (exchange->layer == UICC_LAYER_ATR)
		*mask = (struct role_mask){ .open_response = true, .command_due = true };
	else
		mask_sent(mask, exchange);
	if (exchange->rx_len)
		mask_received(mask, exchange);
	mark_chars(exchange, chars);
}
