// SPDX-License-Identifier: GPL-2.0-or-later
#include "calls.h"
#include "codec/t1block.h"
#include "codec/timing.h"
#include "libuicc/card-role.h"
#include "peer.h"

#define PATIENCE_NS 1000000000ULL

enum role_call {
	ROLE_NEXT, /* send the field, or a block of it, and read a header or a block */
	ROLE_EXCHANGE, /* how many to read, then those to send */
	ROLE_ANSWER,
	ROLE_WATCH,
	ROLE_PPS, /* the rate to change to, after an echo of the request */
	ROLE_CALLS,
};

static int next_request(struct uicc_role *role, int protocol, struct input field,
			const struct uicc_tweaks *tweaks)
{
	struct t1_block block = { .len = field.len - 1, .inf = field.data + 1 };
	uint8_t bytes[T1_MAX_BLOCK];
	size_t len = 0;

	if (protocol == UICC_T0)
		return uicc_role_next_header(role, field.data, field.len, PATIENCE_NS, tweaks);
	if (field.len) {
		block.pcb = *field.data;
		len = t1_block_build(&block, false, bytes);
	}
	return uicc_role_next_block(role, bytes, len, PATIENCE_NS, tweaks);
}

static int echo_pps(struct uicc_role *role, int protocol, uint8_t pps1,
		    const struct uicc_tweaks *tweaks)
{
	const struct uicc_exchange *request = &uicc_role_get_reply(role)->exchange;
	struct uicc_params params = uicc_role_get_link(role)->params;

	params.f = timing_f(pps1);
	params.d = timing_d(pps1);
	if (protocol == UICC_T1)
		params.flags &= ~UICC_PARAM_REPEAT;
	return uicc_role_send_pps(role, request->rx, request->rx_len, &params, tweaks);
}

static int make_call(struct uicc_role *role, int protocol, struct input *in)
{
	uint8_t code = take_u8(in), count;
	bool tweaked = (code & CALL_TWEAKED) == CALL_TWEAKED;
	struct uicc_tweaks tweaks = tweaked ? take_tweaks(in) : (struct uicc_tweaks){};
	struct input field = take_field(in);

	switch ((code & 0x0F) % ROLE_CALLS) {
	case ROLE_NEXT:
		return next_request(role, protocol, field, &tweaks);
	case ROLE_EXCHANGE:
		count = take_u8(&field);
		return uicc_role_exchange(role, field.data, field.len, count,
					  count ? PATIENCE_NS : 0, &tweaks);
	case ROLE_ANSWER:
		return uicc_role_answer(role, field.data, field.len, PATIENCE_NS, &tweaks);
	case ROLE_WATCH:
		return uicc_role_watch(role, take_u8(&field) & 0x0F, PATIENCE_NS);
	default:
		return echo_pps(role, protocol, take_u8(&field), &tweaks);
	}
}

static void check_reply(const struct uicc_role_reply *reply, int ret)
{
	const struct uicc_exchange *x = &reply->exchange;

	/* No terminal can make the bench report that it broke. */
	require(!ret || ret == -EINVAL || ret == -EOPNOTSUPP);
	if (ret || x->status != UICC_STATUS_OK)
		require_explained(&reply->why);
	require(x->start_ns <= x->end_ns && x->rx_len <= UICC_FRAME_MAX);
	require(!x->rx_secret.len || x->rx_secret.offset + x->rx_secret.len <= x->rx_len);
	require(!x->tx_secret.len || x->tx_secret.offset + x->tx_secret.len <= x->tx_len);
	for (size_t i = 1; i < x->num_chars; i++)
		require(x->chars[i - 1].time_ns < x->chars[i].time_ns);
	for (size_t i = 1; i < reply->num_changes; i++)
		require(reply->changes[i - 1].time_ns <= reply->changes[i].time_ns);
}

void role_calls(struct input *in, int protocol)
{
	struct uicc_role *role;

	require(!uicc_role_new(peer_open(in, true), &role, NULL));
	for (int i = 0; in->len && i < CALLS_MAX; i++)
		check_reply(uicc_role_get_reply(role), make_call(role, protocol, in));
	uicc_role_free(role);
}
