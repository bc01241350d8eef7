// SPDX-License-Identifier: GPL-2.0-or-later
#include "libuicc/event-mask.h"

#include "codec/apdu.h"
#include "codec/util.h"

#define HEADER_LEN 5
#define SW_LEN 2
#define PPSS 0xFF
#define PPS_MAX 6

#define PROLOGUE_LEN 3
#define PCB_NOT_I 0x80
#define PCB_SEQUENCE 0x40
#define PCB_MORE 0x20
/* An S-block's one byte is the only information field outside I-blocks. */
#define CONTROL_BLOCK_MAX (PROLOGUE_LEN + 2)

/* The bytes that went one way, without repeated frames, strays and procedure bytes */
struct side {
	struct uicc_char *at[UICC_FRAME_MAX];
	size_t len;
};

static void gather(struct side *side, struct uicc_char *chars, size_t count, uint16_t direction)
{
	const uint16_t ignored = UICC_CHAR_STRAY | UICC_CHAR_PROCEDURE | UICC_CHAR_SIGNALLED;

	side->len = 0;
	for (size_t i = 0; i < count && side->len < ARRAY_SIZE(side->at); i++) {
		if ((chars[i].flags & (ignored | UICC_CHAR_SENT)) == direction)
			side->at[side->len++] = &chars[i];
	}
}

static void reveal(const struct side *side, size_t from, size_t to)
{
	for (size_t i = from; i < MIN(to, side->len); i++)
		side->at[i]->flags &= ~UICC_CHAR_SECRET;
}

/* Reveals a command that starts at @from, as far as it may be seen. */
static void reveal_command(struct event_mask *mask, const struct side *sent, size_t from)
{
	uint8_t ins = sent->at[from + 1]->value;

	reveal(sent, from, apdu_command_is_secret(ins) ? from + HEADER_LEN : sent->len);
	if (ins != INS_GET_RESPONSE)
		mask->open_response = !apdu_response_is_secret(ins);
}

static void mask_tpdu(struct event_mask *mask, const struct side *sent, const struct side *got,
		      bool ok)
{
	if (sent->len < HEADER_LEN) {
		mask->open_response = false;
		return;
	}
	reveal_command(mask, sent, 0);
	if (mask->open_response)
		reveal(got, 0, got->len);
	else if (ok && got->len >= SW_LEN)
		reveal(got, got->len - SW_LEN, got->len);
	/* The card may still owe an earlier response, which a GET RESPONSE would fetch. */
	mask->open_response &= ok;
}

static bool block_is_whole(const struct side *block)
{
	uint8_t lrc = 0;

	for (size_t i = 0; i < block->len; i++)
		lrc ^= block->at[i]->value;
	return block->len > PROLOGUE_LEN && !lrc &&
	       block->len == PROLOGUE_LEN + block->at[2]->value + 1U;
}

/* Reveals what is never secret. Returns the PCB of an I-block, or else -1. */
static int open_block(struct event_mask *mask, const struct side *block)
{
	if (!block->len)
		return -1;
	if (!block_is_whole(block)) {
		*mask = (struct event_mask){ .in_step = true };
		return -1;
	}
	reveal(block, 0, PROLOGUE_LEN);
	if (!(block->at[1]->value & PCB_NOT_I))
		return block->at[1]->value;
	if (block->len <= CONTROL_BLOCK_MAX)
		reveal(block, 0, block->len);
	return -1;
}

static void mask_sent_block(struct event_mask *mask, const struct side *block)
{
	int pcb = open_block(mask, block);

	if (pcb < 0)
		return;
	if (mask->command_due && (pcb & PCB_SEQUENCE) == mask->next_pcb &&
	    block->len > PROLOGUE_LEN + APDU_HEADER_LEN)
		reveal_command(mask, block, PROLOGUE_LEN);
	else
		mask->open_response = false;
	mask->command_due = false;
	mask->command_sent = !(pcb & PCB_MORE);
	mask->next_pcb = ~pcb & PCB_SEQUENCE;
}

static void mask_received_block(struct event_mask *mask, const struct side *block)
{
	int pcb = open_block(mask, block);

	if (pcb < 0)
		return;
	if (mask->open_response)
		reveal(block, 0, block->len);
	if (pcb & PCB_MORE)
		return;
	if (block->len > PROLOGUE_LEN + SW_LEN)
		reveal(block, block->len - 1 - SW_LEN, block->len - 1);
	mask->command_due = mask->command_sent;
}

static void mask_raw(struct event_mask *mask, const struct side *sent, const struct side *got)
{
	bool is_pps = mask->after_reset && got->len <= PPS_MAX && sent->len <= PPS_MAX &&
		      (!sent->len || sent->at[0]->value == PPSS);

	if (is_pps) {
		reveal(sent, 0, sent->len);
		reveal(got, 0, got->len);
	} else {
		*mask = (struct event_mask){ .in_step = true };
	}
}

static void reveal_procedure_bytes(struct uicc_char *chars, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (chars[i].flags & UICC_CHAR_PROCEDURE)
			chars[i].flags &= ~UICC_CHAR_SECRET;
	}
}

void event_mask_op(struct event_mask *mask, const struct uicc_event_op *op, struct uicc_char *chars,
		   size_t count)
{
	struct side sent, got;

	for (size_t i = 0; i < count; i++)
		chars[i].flags |= UICC_CHAR_SECRET;
	if (!mask->in_step) {
		mask->in_step = true;
		return;
	}
	gather(&sent, chars, count, UICC_CHAR_SENT);
	gather(&got, chars, count, 0);

	switch (op->type) {
	case UICC_OP_RESET:
		reveal(&got, 0, UICC_ATR_MAX);
		*mask = (struct event_mask){
			.in_step = true,
			.after_reset = op->status == UICC_STATUS_OK,
			.command_due = op->status == UICC_STATUS_OK,
		};
		break;
	case UICC_OP_T0:
		mask->after_reset = false;
		reveal_procedure_bytes(chars, count);
		mask_tpdu(mask, &sent, &got, op->status == UICC_STATUS_OK);
		break;
	case UICC_OP_T1:
		mask->after_reset = false;
		mask_sent_block(mask, &sent);
		mask_received_block(mask, &got);
		break;
	case UICC_OP_RAW:
		mask_raw(mask, &sent, &got);
		break;
	default:
		break;
	}
}
