// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether the reply of a simulated port's server fits its request. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "../port.h"
#include "sim.h"

#define UICC_SIM_CHAR_FLAGS (UICC_CHAR_INVERSE | (UICC_CHAR_INVERSE - 1))

static bool uicc_sim_status_valid(const struct uicc_caps *caps, u32 op, u32 status)
{
	bool waits = op == UICC_SIM_OP_WAIT || op == UICC_SIM_OP_SEND || op == UICC_SIM_OP_RECEIVE;

	switch (status) {
	case UICC_SIM_OK:
	case UICC_SIM_FAILED:
		return true;
	case UICC_SIM_NO_CARD:
		return waits && !uicc_is_card_role(caps);
	case UICC_SIM_CHANGED:
		return waits && uicc_is_card_role(caps);
	case UICC_SIM_IO_LOW:
		return op == UICC_SIM_OP_SEND;
	default:
		return false;
	}
}

/* The engine divides by the rate, which stays in force while the clock is stopped. */
static bool uicc_sim_clock_valid(const struct uicc_caps *caps,
				 const struct uicc_sim_request *request,
				 const struct uicc_sim_reply *reply)
{
	u32 asked_hz = request->contacts.clock_hz;

	if (request->op != UICC_SIM_OP_SET_CLK || reply->status != UICC_SIM_OK)
		return !reply->clock_hz;
	return reply->clock_hz <= asked_hz && reply->clock_hz >= min(asked_hz, caps->clock_min_hz);
}

static bool uicc_sim_chars_valid(u32 op, const struct uicc_sim_reply *reply)
{
	u16 final = UICC_CHAR_SIGNALLED | (op == UICC_SIM_OP_RECEIVE ? UICC_CHAR_PARITY : 0);
	const struct uicc_char *ch;
	u32 i;

	for (i = 0; i < reply->count; i++) {
		ch = &reply->chars[i];
		if (ch->time_ns > reply->time_ns || (ch->flags & ~UICC_SIM_CHAR_FLAGS) ||
		    memchr_inv(ch->padding, 0, sizeof(ch->padding)))
			return false;
		if (i && (ch[-1].time_ns > ch->time_ns || (ch[-1].flags & final)))
			return false;
	}
	return true;
}

/* The engine checks the contacts of a change. */
static bool uicc_sim_body_valid(u32 op, const struct uicc_sim_reply *reply, size_t size)
{
	const struct uicc_sim_change *change = &reply->change;

	if (op != UICC_SIM_OP_TAKE_CHANGE || reply->status != UICC_SIM_OK)
		return size == reply->count * sizeof(*reply->chars);
	return size == sizeof(*change) && change->time_ns <= reply->time_ns &&
	       !(change->flags & ~UICC_SIM_CHANGE_LOST) && !change->padding;
}

bool uicc_sim_reply_valid(const struct uicc_caps *caps, const struct uicc_sim_request *request,
			  const struct uicc_sim_reply *reply, size_t size)
{
	return reply->count <= request->count &&
	       uicc_sim_body_valid(request->op, reply, size - UICC_SIM_REPLY_HEADER) &&
	       reply->time_ns <= UICC_SIM_MAX_TIME_NS &&
	       !memchr_inv(reply->padding, 0, sizeof(reply->padding)) &&
	       uicc_sim_status_valid(caps, request->op, reply->status) &&
	       uicc_sim_clock_valid(caps, request, reply) &&
	       uicc_sim_chars_valid(request->op, reply);
}
