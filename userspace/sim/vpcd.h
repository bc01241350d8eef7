/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reference card as a virtual card of vsmartcard's vpcd, one T=0 TPDU at a time. */
#ifndef UICC_SIM_VPCD_H
#define UICC_SIM_VPCD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"
#include "sim/card.h"

/* The payloads of one byte that are no TPDU */
enum {
	VPCD_OFF = 0,
	VPCD_ON = 1,
	VPCD_RESET = 2,
	VPCD_GET_ATR = 4
};

struct addrinfo;

/* Look up an @address as below, for either end. Returns 0, -EINVAL or -EHOSTUNREACH. */
int sim_vpcd_resolve(const char *address, struct addrinfo **list, struct uicc_error *err);

/**
 * sim_vpcd_connect() - connect to a reader that listens
 * @address: [HOST:]PORT; the host is loopback unless given, and in [] if it has colons
 * @err: explains a failure
 *
 * A reader that is not there yet gets a few seconds to start.
 *
 * Return: a socket, -EINVAL for a bad @address, -EINTR on a signal, or another -errno.
 */
int sim_vpcd_connect(const char *address, struct uicc_error *err);

/**
 * sim_vpcd_serve() - be the card on a connection
 * @card: the card; its ATR is cut down to T=0
 * @fd: a stream socket, which stays open
 * @err: explains a failure
 *
 * Return: 0 when the reader has closed or the card's fault has removed it, -EINTR
 * on a signal, or another -errno.
 */
int sim_vpcd_serve(struct sim_card *card, int fd, struct uicc_error *err);

/* One frame, for those who serve by themselves; we send 258 bytes at most. 0 or -errno. */
int sim_vpcd_receive(int fd, uint8_t payload[UINT16_MAX], size_t *len);
int sim_vpcd_send(int fd, const uint8_t *payload, size_t len);

/* PC/SC applications also send data with Le after it, or a header without P3, which gets one. */
bool sim_vpcd_is_tpdu(const struct transport *transport, uint8_t *payload, size_t len);

#endif
