// SPDX-License-Identifier: GPL-2.0-or-later
/* Multicasts the slots' events over generic netlink. */

#include <linux/module.h>
#include <net/genetlink.h>

#include "core-priv.h"

/* The flag's name before 6.8, and in the older stable kernels */
#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN GENL_UNS_ADMIN_PERM
#endif

#define UICC_REGISTER_TRIES 3

enum uicc_group {
	UICC_GROUP_EVENTS,
	UICC_GROUP_CHARS,
};

static const struct genl_multicast_group uicc_groups[] = {
	[UICC_GROUP_EVENTS] = { .name = UICC_GENL_GROUP_EVENTS },
	[UICC_GROUP_CHARS] = { .name = UICC_GENL_GROUP_CHARS, .flags = GENL_MCAST_CAP_NET_ADMIN },
};

/*
 * The capability is checked against the owner of the listener's network
 * namespace. Only init_net gets messages, so that is the initial user namespace.
 */
static struct genl_family uicc_family __ro_after_init = {
	.name = UICC_GENL_NAME,
	.version = UICC_GENL_VERSION,
	.module = THIS_MODULE,
	.mcgrps = uicc_groups,
	.n_mcgrps = ARRAY_SIZE(uicc_groups),
};

struct uicc_message {
	enum uicc_genl_cmd cmd;
	u32 slot;
	u64 sequence;
	const struct uicc_event *event;
};

static size_t uicc_payload_len(const struct uicc_event *event, enum uicc_group group)
{
	if (!event || (event->type == UICC_EVENT_CHARS && group != UICC_GROUP_CHARS))
		return 0;
	return event->len;
}

static int uicc_put_event(struct sk_buff *skb, const struct uicc_event *event, size_t len)
{
	if (nla_put_u64_64bit(skb, UICC_ATTR_TIME_NS, event->time_ns, UICC_ATTR_PAD) ||
	    nla_put_u16(skb, UICC_ATTR_TYPE, event->type))
		return -EMSGSIZE;
	/* The characters are the largest member of the union. */
	return len ? nla_put(skb, UICC_ATTR_PAYLOAD, len, event->chars) : 0;
}

static struct sk_buff *uicc_build(const struct uicc_message *msg, enum uicc_group group)
{
	size_t len = uicc_payload_len(msg->event, group);
	struct sk_buff *skb;
	void *header;

	skb = genlmsg_new(nla_total_size(sizeof(u32)) + 2 * nla_total_size_64bit(sizeof(u64)) +
				  nla_total_size(sizeof(u16)) + nla_total_size(len),
			  GFP_KERNEL);
	if (!skb)
		return NULL;

	header = genlmsg_put(skb, 0, 0, &uicc_family, 0, msg->cmd);
	if (!header || nla_put_u32(skb, UICC_ATTR_SLOT, msg->slot) ||
	    nla_put_u64_64bit(skb, UICC_ATTR_SEQUENCE, msg->sequence, UICC_ATTR_PAD) ||
	    (msg->event && uicc_put_event(skb, msg->event, len))) {
		nlmsg_free(skb);
		return NULL;
	}
	genlmsg_end(skb, header);
	return skb;
}

static void uicc_multicast(const struct uicc_message *msg)
{
	struct sk_buff *skb;
	unsigned int group;

	for (group = 0; group < ARRAY_SIZE(uicc_groups); group++) {
		if (!genl_has_listeners(&uicc_family, &init_net, group))
			continue;

		skb = uicc_build(msg, group);
		if (!skb) {
			genl_set_err(&uicc_family, &init_net, 0, group, -ENOBUFS);
			continue;
		}
		/* A listener with a full socket is told so; nothing waits for it. */
		genlmsg_multicast(&uicc_family, skb, 0, group, GFP_KERNEL);
	}
}

void uicc_netlink_event(const struct uicc_event *event)
{
	const struct uicc_message msg = {
		.cmd = UICC_CMD_EVENT,
		.slot = event->slot,
		.sequence = event->sequence,
		.event = event,
	};

	uicc_multicast(&msg);
}

void uicc_netlink_slot(enum uicc_genl_cmd cmd, u32 slot, u64 sequence)
{
	const struct uicc_message msg = { .cmd = cmd, .slot = slot, .sequence = sequence };

	uicc_multicast(&msg);
}

/*
 * Older kernels let anyone join a group whose number no family owns, so a socket
 * may be in ours before we are. Unregistering empties the groups.
 */
int __init uicc_netlink_init(void)
{
	int tries, ret;

	for (tries = 0; tries < UICC_REGISTER_TRIES; tries++) {
		ret = genl_register_family(&uicc_family);
		if (ret)
			return ret;
		if (!genl_has_listeners(&uicc_family, &init_net, UICC_GROUP_CHARS))
			return 0;
		genl_unregister_family(&uicc_family);
	}
	return -EBUSY;
}

void uicc_netlink_exit(void)
{
	genl_unregister_family(&uicc_family);
}

MODULE_ALIAS_GENL_FAMILY(UICC_GENL_NAME);
