// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "runner/blocks.h"
#include "runner/commands.h"
#include "runner/expect.h"

#define BLOCK_TEXT_SIZE (3 * BYTES_MAX + 1)

struct description {
	char text[T1_DESCRIPTION_SIZE];
};

/* Valid to the end of the enclosing block. */
#define DESCRIPTION(t, data, len) describe_block(t, data, len, &(struct description){})

static char *describe_block(const struct test *t, const uint8_t *data, size_t len,
			    struct description *out)
{
	return t1_block_describe(data, len, session_atr(t->session)->crc, out->text,
				 sizeof(out->text));
}

static const struct uicc_reply *reply_of(const struct test *t)
{
	return uicc_session_get_reply(t->session);
}

/* An empty one if there is none. */
static const struct uicc_exchange *last_exchange(const struct test *t)
{
	static const struct uicc_exchange none;
	const struct uicc_reply *reply = reply_of(t);

	return running(t) && reply->num_exchanges ? reply->exchanges[reply->num_exchanges - 1] :
						    &none;
}

static bool parse(const struct test *t, const uint8_t *data, size_t len, struct t1_block *block)
{
	return t1_block_parse(data, len, session_atr(t->session)->crc, block) == T1_BLOCK_OK;
}

size_t test_log_blocks(struct test *t)
{
	char sent[BLOCK_TEXT_SIZE], received[BLOCK_TEXT_SIZE];
	const struct uicc_reply *reply = reply_of(t);
	size_t count = 0;

	if (!(t->procedure->needs & UICC_CAN_BLOCKS))
		return 0;
	for (size_t i = 0; i < reply->num_exchanges; i++) {
		const struct uicc_exchange *x = reply->exchanges[i];

		if (x->layer != UICC_LAYER_BLOCK)
			continue;
		apdu_format_masked(x->tx, x->tx_len, x->tx_secret, sent, sizeof(sent));
		apdu_format_masked(x->rx, x->rx_len, x->rx_secret, received, sizeof(received));
		test_log(t, DESCRIPTION(t, x->tx, x->tx_len), sent, received,
			 x->rx_len ? DESCRIPTION(t, x->rx, x->rx_len) : "no answer");
		count++;
	}
	return count;
}

struct bytes block_of(const struct test *t, uint8_t nad, uint8_t pcb, struct bytes inf)
{
	const struct t1_block block = { nad, pcb, (uint8_t)inf.len, inf.data };
	struct bytes bytes = {};

	bytes.len = t1_block_build(&block, session_atr(t->session)->crc, bytes.data);
	return bytes;
}

struct bytes i_block(const struct test *t, uint8_t nad, struct bytes apdu, size_t most)
{
	return block_of(t, nad, T1_PCB_I(t->link->send_seq, apdu.len > most),
			bytes_of(apdu.data, MIN(apdu.len, most)));
}

struct bytes with_wrong_edc(struct bytes block)
{
	block.data[block.len - 1] ^= 0xFF;
	return block;
}

void send_block(struct test *t, struct bytes block, const char *what)
{
	const struct uicc_reply *reply = reply_of(t);
	int ret;

	if (!test_act(t, "%s", what))
		return;
	ret = uicc_session_send_block(t->session, block.data, block.len, NULL);
	explicit_bzero(&block, sizeof(block));
	if (reply->num_exchanges) {
		const struct uicc_exchange *first = reply->exchanges[0];

		apdu_format_masked(first->tx, first->tx_len, first->tx_secret, t->last.sent,
				   sizeof(t->last.sent));
		t->last.secret = last_exchange(t)->rx_secret;
	}
	test_take_reply(t, ret);
}

void send_s_request(struct test *t, enum t1_s_code code, struct bytes inf)
{
	static const char *const names[] = { "RESYNCH request", "IFS request", "ABORT request",
					     "WTX request" };

	send_block(t, block_of(t, 0, T1_PCB_S_REQUEST(code), inf), names[code]);
	if (inf.len)
		describe(t, "%u", inf.data[0]);
}

struct bytes last_block(const struct test *t)
{
	return bytes_of(last_exchange(t)->rx, last_exchange(t)->rx_len);
}

void ask_again(struct test *t, struct bytes block)
{
	struct t1_block wanted;

	parse(t, block.data, block.len, &wanted);
	send_block(t, block_of(t, 0, T1_PCB_R(wanted.seq, T1_R_EDC_ERROR), (struct bytes){}),
		   "request for the last block");
}

static bool judge_answer(struct test *t, bool holds, const char *expected, uint64_t requirements)
{
	const struct bytes *answer = &t->last.data;

	if (expect_that(t, holds, requirements, expected, "%s: %s",
			DESCRIPTION(t, answer->data, answer->len), RESPONSE_TEXT(t)))
		return true;
	stop(t);
	return false;
}

static bool answer_is(const struct test *t, enum t1_type type, struct t1_block *block)
{
	return parse(t, t->last.data.data, t->last.data.len, block) && block->type == type;
}

bool expect_block(struct test *t, struct bytes block, uint64_t requirements)
{
	char expected[T1_DESCRIPTION_SIZE + BLOCK_TEXT_SIZE + 2], text[BLOCK_TEXT_SIZE];

	snprintf(expected, sizeof(expected), "%s: %s", DESCRIPTION(t, block.data, block.len),
		 apdu_format_masked(block.data, block.len, t->last.secret, text, sizeof(text)));
	return judge_answer(t, bytes_equal(t->last.data, block), expected, requirements);
}

bool expect_s_response(struct test *t, uint64_t requirements)
{
	const struct uicc_reply *reply = reply_of(t);
	struct t1_block request = {};

	if (running(t) && reply->num_exchanges)
		parse(t, reply->exchanges[0]->tx, reply->exchanges[0]->tx_len, &request);
	return expect_block(t,
			    block_of(t, 0, T1_PCB_S_RESPONSE(request.code),
				     bytes_of(request.inf, request.len)),
			    requirements);
}

/* The link's number may have followed a card that took the block, so ask the block itself. */
static unsigned int seq_due(const struct test *t)
{
	const struct uicc_reply *reply = reply_of(t);
	struct t1_block sent = { .type = T1_S_BLOCK };

	if (running(t) && reply->num_exchanges)
		parse(t, reply->exchanges[0]->tx, reply->exchanges[0]->tx_len, &sent);
	return sent.type == T1_I_BLOCK ? sent.seq : t->link->send_seq;
}

bool expect_rejection(struct test *t, enum t1_r_code code, uint64_t requirements)
{
	return expect_block(t, block_of(t, 0, T1_PCB_R(seq_due(t), code), (struct bytes){}),
			    requirements);
}

bool expect_ignored(struct test *t, uint64_t requirements)
{
	struct t1_block block;
	char expected[24];

	snprintf(expected, sizeof(expected), "R(%u) or silence", seq_due(t));
	if (last_exchange(t)->status == UICC_STATUS_MUTE && reply_of(t)->num_exchanges == 1) {
		t->last.broken.text[0] = '\0';
		return expect_that(t, true, requirements, expected, "silence");
	}
	return judge_answer(t, answer_is(t, T1_R_BLOCK, &block) && block.seq == seq_due(t),
			    expected, requirements);
}

bool expect_chained_block(struct test *t, uint64_t requirements)
{
	struct t1_block block;
	bool holds = answer_is(t, T1_I_BLOCK, &block) && block.more && block.len <= t->link->ifsd;

	return judge_answer(t, holds, "a chained I-block within IFSD", requirements);
}

static bool expect_acknowledgement(struct test *t, uint64_t requirements)
{
	unsigned int next = !seq_due(t);
	struct t1_block block;
	char expected[16];

	snprintf(expected, sizeof(expected), "R(%u)", next);
	return judge_answer(t, answer_is(t, T1_R_BLOCK, &block) && !block.nad && block.seq == next,
			    expected, requirements);
}

void send_chain(struct test *t, struct bytes apdu, const char *what, uint64_t requirements)
{
	while (running(t)) {
		size_t ifsc = t->link->ifsc;

		send_block(t, i_block(t, 0, apdu, ifsc), what);
		if (apdu.len <= ifsc || !expect_acknowledgement(t, requirements))
			break;
		apdu = bytes_of(apdu.data + ifsc, apdu.len - ifsc);
	}
}

void finish_command(struct test *t, struct bytes apdu)
{
	struct t1_block block;

	/* The stack would mend a wrong answer, and so hide it. */
	if (!answer_is(t, T1_I_BLOCK, &block) && !t->last.broken.text[0])
		uicc_error_set(&t->last.broken, 0, "%s",
			       DESCRIPTION(t, t->last.data.data, t->last.data.len));
	if (!running(t) || t->last.broken.text[0])
		return;

	memcpy(t->last.command, apdu.data, MIN(apdu.len, sizeof(t->last.command)));
	test_take_reply(t, uicc_session_finish_command(t->session));
}

bool expect_sound_blocks(struct test *t, uint64_t requirements)
{
	static const char expected[] = "valid blocks with NAD 00 and an LRC";
	const struct uicc_reply *reply = reply_of(t);

	for (size_t i = 0; running(t) && i < reply->num_exchanges; i++) {
		const struct uicc_exchange *x = reply->exchanges[i];
		struct t1_block block;
		enum t1_defect defect = t1_block_parse(x->rx, x->rx_len, false, &block);

		if (defect || block.nad)
			return expect_of(t, NULL, false, requirements, expected, "block %zu: %s",
					 i + 1, defect ? t1_defect_name(defect) : "NAD is not 00");
	}
	return expect_of(t, NULL, !reply->tally.retransmissions && !reply->tally.stray,
			 requirements, expected,
			 "%zu blocks, %u of them sent again, and %u characters besides",
			 reply->num_exchanges, reply->tally.retransmissions, reply->tally.stray);
}

static bool is_request(const struct t1_block *block)
{
	return block->type == T1_S_BLOCK && !block->response;
}

bool expect_first_i_block(struct test *t, unsigned int seq, uint64_t requirements)
{
	const struct uicc_reply *reply = reply_of(t);
	bool all_sent = false;
	char expected[32];

	snprintf(expected, sizeof(expected), "an I-block with N(S) = %u", seq);
	for (size_t i = 0; running(t) && i < reply->num_exchanges; i++) {
		const struct uicc_exchange *x = reply->exchanges[i];
		struct t1_block sent, got;
		bool valid = parse(t, x->rx, x->rx_len, &got);

		parse(t, x->tx, x->tx_len, &sent);
		all_sent |= sent.type == T1_I_BLOCK && !sent.more;
		if (all_sent && !(valid && is_request(&got)))
			return expect_of(t, NULL, valid && got.type == T1_I_BLOCK && got.seq == seq,
					 requirements, expected, "%s",
					 DESCRIPTION(t, x->rx, x->rx_len));
	}
	return expect_of(t, NULL, false, requirements, expected, "none");
}

bool expect_blocks_within(struct test *t, size_t ifsd, uint64_t requirements)
{
	const struct uicc_reply *reply = reply_of(t);
	size_t count = 0, longest = 0;
	char expected[48];

	for (size_t i = 0; running(t) && i < reply->num_exchanges; i++) {
		const struct uicc_exchange *x = reply->exchanges[i];
		struct t1_block block;

		if (parse(t, x->rx, x->rx_len, &block) && block.type == T1_I_BLOCK) {
			longest = MAX(longest, block.len);
			count++;
		}
	}
	snprintf(expected, sizeof(expected), "I-blocks of at most %zu bytes", ifsd);
	return expect_of(t, NULL, count && longest <= ifsd, requirements, expected,
			 "%zu, of up to %zu bytes", count, longest);
}
