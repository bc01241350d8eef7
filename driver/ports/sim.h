/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the simulated port (sim.c), its server's device and the check of replies share. */
#ifndef UICC_DRIVER_PORTS_SIM_H
#define UICC_DRIVER_PORTS_SIM_H

#include <linux/poll.h>
#include <linux/uicc_sim.h>

struct device;
struct uicc_sim;

#define UICC_SIM_REPLY_HEADER offsetof(struct uicc_sim_reply, chars)

/* Returns the port or an ERR_PTR(), and fills in @setup. Wakes @server when it can read. */
struct uicc_sim *uicc_sim_create(struct device *parent, struct uicc_sim_setup *setup,
				 wait_queue_head_t *server);
void uicc_sim_destroy(struct uicc_sim *sim);

__poll_t uicc_sim_poll(struct uicc_sim *sim);
/* Returns the size of the request, -EAGAIN if there is none, or 0 if the slot has gone. */
ssize_t uicc_sim_fetch(struct uicc_sim *sim, struct uicc_sim_request *request);
/* @size covers at least the header. */
int uicc_sim_answer(struct uicc_sim *sim, const struct uicc_sim_reply *reply, size_t size);
int uicc_sim_notify(struct uicc_sim *sim, u32 notice);

bool uicc_sim_reply_valid(const struct uicc_caps *caps, const struct uicc_sim_request *request,
			  const struct uicc_sim_reply *reply, size_t size);

#endif
