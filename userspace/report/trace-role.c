// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/trace-role.h"

#include <string.h>

#include "codec/apdu.h"
#include "codec/t1block.h"
#include "codec/util.h"

#define HEADER_LEN 5
#define HEADER_INS 1
#define HEADER_P3 4
#define SW_LEN 2
#define NULL_BYTE 0x60

struct follower {
	struct role_commands *state;
	const struct uicc_exchange *x;
	role_command_fn *take;
	void *context;
};

/* @secret is a span of @bytes, and reaches to their end. */
static void append(struct joined *joined, const uint8_t *bytes, size_t len,
		   struct uicc_range secret)
{
	len = MIN(len, sizeof(joined->bytes) - joined->len);
	memcpy(joined->bytes + joined->len, bytes, len);
	if (secret.len && !joined->secret.len)
		joined->secret = (struct uicc_range){ joined->len + secret.offset,
						      UICC_COMMAND_MAX };
	joined->len += len;
}

static void clear(struct joined *joined)
{
	explicit_bzero(joined->bytes, joined->len);
	joined->len = 0;
	joined->secret = (struct uicc_range){};
}

static void end_command(const struct follower *f, enum uicc_layer layer, bool answered)
{
	struct role_commands *s = f->state;
	struct uicc_command command = {
		.layer = layer,
		.bytes = s->command.bytes,
		.len = s->command.len,
		.answered = answered && s->response.len >= SW_LEN,
		.data = s->response.bytes,
		.start_ns = s->start_ns,
		.end_ns = f->x->end_ns,
		.secret = s->command.secret,
	};

	if (!command.secret.len)
		command.secret = apdu_command_secret(command.bytes, command.len);
	if (command.len > HEADER_INS && command.bytes[HEADER_INS] != INS_GET_RESPONSE)
		s->last_ins = command.bytes[HEADER_INS];
	if (command.answered) {
		command.data_len = s->response.len - SW_LEN;
		command.sw = get_be16(command.data + command.data_len);
		if (apdu_response_is_secret(s->last_ins))
			command.data_secret.len = command.data_len;
	}
	if (command.len)
		f->take(f->context, &command);
	clear(&s->command);
	clear(&s->response);
	s->data_due = 0;
	s->in_status = false;
}

static void follow_card_byte(const struct follower *f, uint8_t byte)
{
	struct role_commands *s = f->state;
	uint8_t difference = byte ^ s->command.bytes[HEADER_INS];

	if (s->in_status) {
		append(&s->response, &byte, 1, (struct uicc_range){});
		end_command(f, UICC_LAYER_TPDU, true);
	} else if (s->data_due) {
		append(&s->response, &byte, 1, (struct uicc_range){});
		s->data_due--;
	} else if (!difference || difference == 0xFF) {
		s->data_due = difference ? MIN(s->data_left, 1) : s->data_left;
		s->data_left -= s->data_due;
	} else if (byte != NULL_BYTE) {
		append(&s->response, &byte, 1, (struct uicc_range){});
		s->in_status = true;
	}
}

static void follow_t0(const struct follower *f)
{
	const struct uicc_exchange *x = f->x;
	struct role_commands *s = f->state;

	for (size_t i = 0; i < x->tx_len && s->command.len; i++)
		follow_card_byte(f, x->tx[i]);
	if (x->layer == UICC_LAYER_TPDU && x->rx_len == HEADER_LEN) {
		end_command(f, UICC_LAYER_TPDU, false);
		append(&s->command, x->rx, x->rx_len, x->rx_secret);
		s->start_ns = x->end_ns;
		s->data_left = x->rx[HEADER_P3] ?: APDU_MAX_LE;
	} else if (x->layer == UICC_LAYER_CHARS && s->command.len) {
		append(&s->command, x->rx, x->rx_len, x->rx_secret);
		s->data_due -= MIN(s->data_due, x->rx_len);
	}
}

/* Returns whether @bytes are a new and valid I-block that ends its chain. */
static bool follow_block(const struct follower *f, struct joined *joined, const uint8_t *bytes,
			 size_t len, struct uicc_range secret, bool crc)
{
	struct role_commands *s = f->state;
	struct t1_block block;

	if (t1_block_parse(bytes, len, crc, &block) != T1_BLOCK_OK || block.type == T1_R_BLOCK)
		return false;
	if (block.type == T1_S_BLOCK) {
		if (block.response && (block.code == T1_S_RESYNCH || block.code == T1_S_ABORT))
			end_command(f, UICC_LAYER_BLOCK, false);
		if (block.response && block.code == T1_S_RESYNCH) {
			s->command.has_block = false;
			s->response.has_block = false;
		}
		return false;
	}
	if (joined->has_block && joined->last_pcb == block.pcb)
		return false;
	if (!s->command.len)
		s->start_ns = f->x->end_ns;
	secret.offset -= MIN(secret.offset, T1_PROLOGUE_LEN);
	append(joined, block.inf, block.len, secret);
	joined->has_block = true;
	joined->last_pcb = block.pcb;
	return !block.more;
}

void role_commands_follow(struct role_commands *s, const struct uicc_exchange *x, bool crc,
			  role_command_fn *take, void *context)
{
	const struct follower f = { s, x, take, context };

	if (x->layer == UICC_LAYER_ATR) {
		end_command(&f, s->command.has_block ? UICC_LAYER_BLOCK : UICC_LAYER_TPDU, false);
		memset(s, 0, sizeof(*s));
	} else if (x->layer == UICC_LAYER_BLOCK || s->command.has_block) {
		if (follow_block(&f, &s->response, x->tx, x->tx_len, x->tx_secret, crc))
			end_command(&f, UICC_LAYER_BLOCK, true);
		follow_block(&f, &s->command, x->rx, x->rx_len, x->rx_secret, crc);
	} else if (x->layer != UICC_LAYER_PPS) {
		follow_t0(&f);
	}
}
