// SPDX-License-Identifier: GPL-2.0-or-later
/* The reader's end of the vpcd protocol: a card connects over TCP and takes T=0 TPDUs. */
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "codec/text.h"
#include "codec/util.h"
#include "libuicc/reader.h"
#include "sim/vpcd.h"

#define DEFAULT_CONNECT_MS 30000
#define DEFAULT_ANSWER_MS 5000
#define LENGTH_SIZE 2

/**
 * struct vpcd - a listening socket and its card
 * @reader: the base
 * @listener: the socket
 * @card: the connection, or -1
 * @connect_ms: how long the next wait for a card may last
 * @answer_ms: how long an answer may take
 * @overdue: an answer did not come in time, and still may
 * @have: bytes in @input
 * @input: what has come of the next frames
 *
 * Internally, -ETIMEDOUT is a mute card and -ENOTCONN an absent one.
 */
struct vpcd {
	struct uicc_reader reader;
	int listener;
	int card;
	uint32_t connect_ms;
	uint32_t answer_ms;
	bool overdue;
	size_t have;
	uint8_t input[LENGTH_SIZE + UINT16_MAX];
};

static struct vpcd *to_vpcd(struct uicc_reader *reader)
{
	return container_of(reader, struct vpcd, reader);
}

static int await_input(int fd, uint64_t deadline_ms)
{
	struct pollfd poller = { .fd = fd, .events = POLLIN };
	int64_t left_ms = (int64_t)(deadline_ms - monotonic_ms());
	int ready = poll(&poller, 1, (int)MIN(MAX(left_ms, 0), INT32_MAX));

	if (ready < 0)
		return -errno;
	return ready ? 0 : -ETIMEDOUT;
}

static void enable(int fd, int level, int option)
{
	setsockopt(fd, level, option, &(int){ 1 }, sizeof(int));
}

/* A card that restarts gets as long to come back as it had to answer. */
static int hang_up(struct vpcd *vpcd)
{
	if (vpcd->card >= 0) {
		close(vpcd->card);
		vpcd->connect_ms = vpcd->answer_ms;
	}
	vpcd->card = -1;
	vpcd->have = 0;
	vpcd->overdue = false;
	return -ENOTCONN;
}

static int accept_card(struct vpcd *vpcd)
{
	int ret = await_input(vpcd->listener, monotonic_ms() + vpcd->connect_ms);

	/* A wait is not repeated, or each procedure of a run would sit it out. */
	if (ret != -EINTR)
		vpcd->connect_ms = 0;
	if (ret)
		return ret == -ETIMEDOUT ? -ENOTCONN : ret;

	vpcd->card = accept4(vpcd->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (vpcd->card < 0)
		return errno == EAGAIN || errno == ECONNABORTED ? -ENOTCONN : -errno;
	enable(vpcd->card, IPPROTO_TCP, TCP_NODELAY);
	return 0;
}

/* A frame is far smaller than the socket's buffer, unless the card has long stopped reading. */
static int send_frame(struct vpcd *vpcd, const uint8_t *payload, size_t len)
{
	uint8_t length[LENGTH_SIZE];
	struct iovec parts[] = { { length, sizeof(length) }, { (void *)payload, len } };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = ARRAY_SIZE(parts) };

	put_be16((uint16_t)len, length);
	if (vpcd->card < 0 ||
	    sendmsg(vpcd->card, &message, MSG_NOSIGNAL) != (ssize_t)(LENGTH_SIZE + len))
		return hang_up(vpcd);
	return 0;
}

static int send_control(struct vpcd *vpcd, uint8_t control)
{
	return send_frame(vpcd, &(uint8_t){ control }, 1);
}

static int receive_more(struct vpcd *vpcd, uint64_t deadline_ms)
{
	ssize_t got;
	int ret;

	/* A card that writes length and payload apart would wait for our delayed ACK. */
	enable(vpcd->card, IPPROTO_TCP, TCP_QUICKACK);
	ret = await_input(vpcd->card, deadline_ms);
	if (ret)
		return ret;
	got = recv(vpcd->card, vpcd->input + vpcd->have, sizeof(vpcd->input) - vpcd->have, 0);
	if (got < 0 && errno == EAGAIN)
		return 0;
	if (got <= 0)
		return hang_up(vpcd);
	vpcd->have += (size_t)got;
	return 0;
}

static int receive_frame(struct vpcd *vpcd, uint64_t deadline_ms, struct reader_answer *answer)
{
	size_t size;

	while (vpcd->have < LENGTH_SIZE || vpcd->have - LENGTH_SIZE < get_be16(vpcd->input)) {
		int ret = receive_more(vpcd, deadline_ms);

		if (ret) {
			vpcd->overdue = ret != -ENOTCONN;
			return ret;
		}
	}

	size = LENGTH_SIZE + get_be16(vpcd->input);
	answer->len = MIN(size - LENGTH_SIZE, sizeof(answer->data));
	memcpy(answer->data, vpcd->input + LENGTH_SIZE, answer->len);
	vpcd->have -= size;
	memmove(vpcd->input, vpcd->input + size, vpcd->have);
	explicit_bzero(vpcd->input + vpcd->have, size);
	return size - LENGTH_SIZE > answer->len ? -EMSGSIZE : 0;
}

static int conclude(int ret, struct reader_answer *answer, struct uicc_error *err)
{
	answer->protocol = UICC_T0;
	if (ret)
		answer->len = 0;
	if (ret == -ENOTCONN)
		answer->status = UICC_STATUS_NO_CARD;
	else if (ret == -EMSGSIZE)
		answer->status = UICC_STATUS_BABBLE;
	else if (!ret || ret == -ETIMEDOUT)
		answer->status = answer->len ? UICC_STATUS_OK : UICC_STATUS_MUTE;
	else
		return uicc_error_set(err, ret, "vpcd: %s", strerror(-ret));
	return 0;
}

/* What came unasked or too late must not be taken for the ATR. */
static int receive_atr(struct vpcd *vpcd, struct reader_answer *answer)
{
	uint64_t deadline_ms = monotonic_ms() + vpcd->answer_ms;
	bool stale = vpcd->overdue || vpcd->have;
	struct atr atr;
	int ret;

	vpcd->overdue = false;
	do {
		ret = receive_frame(vpcd, deadline_ms, answer);
	} while (!ret && stale && atr_parse(answer->data, answer->len, &atr) &&
		 monotonic_ms() < deadline_ms);
	return ret;
}

static int reset_card(struct vpcd *vpcd, bool warm, struct reader_answer *answer)
{
	int ret = vpcd->card < 0 ? accept_card(vpcd) : 0;

	if (!ret && !warm)
		ret = send_control(vpcd, VPCD_OFF);
	ret = ret ?: send_control(vpcd, warm ? VPCD_RESET : VPCD_ON);
	ret = ret ?: send_control(vpcd, VPCD_GET_ATR);
	return ret ?: receive_atr(vpcd, answer);
}

/* A card that hangs up and then connects again was not removed: it crashed, and gave no answer. */
static int await_restart(struct vpcd *vpcd)
{
	int ret = accept_card(vpcd);

	vpcd->overdue = !ret;
	return ret ?: -ETIMEDOUT;
}

static int vpcd_reset(struct uicc_reader *reader, bool warm, int protocol,
		      struct reader_answer *answer, struct uicc_error *err)
{
	struct vpcd *vpcd = to_vpcd(reader);
	int ret = reset_card(vpcd, warm, answer);

	/* It may have been started again since we last spoke, as good as a cold reset. */
	if (ret == -ENOTCONN && !warm)
		ret = reset_card(vpcd, warm, answer);
	return conclude(ret == -ENOTCONN ? await_restart(vpcd) : ret, answer, err);
}

/* A card that has gone is as good as off. */
static int vpcd_power_off(struct uicc_reader *reader, struct uicc_error *err)
{
	send_control(to_vpcd(reader), VPCD_OFF);
	return 0;
}

static int vpcd_transmit(struct uicc_reader *reader, const uint8_t *command, size_t len,
			 struct reader_answer *answer, struct uicc_error *err)
{
	struct vpcd *vpcd = to_vpcd(reader);
	int ret;

	/* Whatever came next would be the answer to an earlier command. */
	if (vpcd->have || vpcd->overdue)
		return conclude(vpcd->overdue ? -ETIMEDOUT : -EMSGSIZE, answer, err);
	ret = send_frame(vpcd, command, len);
	ret = ret ?: receive_frame(vpcd, monotonic_ms() + vpcd->answer_ms, answer);
	return conclude(ret == -ENOTCONN ? await_restart(vpcd) : ret, answer, err);
}

static void vpcd_close(struct uicc_reader *reader)
{
	struct vpcd *vpcd = to_vpcd(reader);

	hang_up(vpcd);
	close(vpcd->listener);
	free(vpcd);
}

static const struct reader_ops vpcd_ops = {
	.close = vpcd_close,
	.reset = vpcd_reset,
	.power_off = vpcd_power_off,
	.transmit = vpcd_transmit,
};

static int resolve(const char *arg, struct addrinfo **address, struct uicc_error *err)
{
	int ret = sim_vpcd_resolve(arg, address, err);

	if (ret == -EINVAL)
		return uicc_error_set(err, ret, "write vpcd:[HOST:]PORT, with 1 to 65535");
	return ret ? -EINVAL : 0;
}

static int listen_at(const struct addrinfo *address)
{
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	int ret;

	if (fd < 0)
		return -errno;
	enable(fd, SOL_SOCKET, SO_REUSEADDR);
	if (!bind(fd, address->ai_addr, address->ai_addrlen) && !listen(fd, 1))
		return fd;
	ret = -errno;
	close(fd);
	return ret;
}

int reader_vpcd_open(const char *arg, const struct uicc_reader_options *options,
		     struct uicc_reader **reader, struct uicc_error *err)
{
	struct addrinfo *address = NULL;
	struct vpcd *vpcd;
	int fd = resolve(arg ?: "", &address, err);

	if (!address)
		return fd;
	fd = listen_at(address);
	freeaddrinfo(address);
	if (fd < 0)
		return uicc_error_set(err, fd, "cannot listen on %s: %s%s", TEXT_SAFE(arg),
				      strerror(-fd),
				      fd == -EADDRINUSE ? "; if pcscd has that port, take another" :
							  "");

	vpcd = calloc(1, sizeof(*vpcd));
	if (!vpcd) {
		close(fd);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}
	vpcd->listener = fd;
	vpcd->card = -1;
	vpcd->connect_ms = options->connect_ms ?: DEFAULT_CONNECT_MS;
	vpcd->answer_ms = options->answer_ms ?: DEFAULT_ANSWER_MS;
	vpcd->reader.ops = &vpcd_ops;
	vpcd->reader.abilities = UICC_CAN_COLD_RESET | UICC_CAN_WARM_RESET | UICC_CAN_T0 |
				 UICC_CAN_TPDUS;
	*reader = &vpcd->reader;
	return 0;
}
