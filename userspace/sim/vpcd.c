// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "codec/sw.h"
#include "codec/text.h"
#include "codec/util.h"
#include "sim/link/answer.h"
#include "sim/link/transport.h"
#include "sim/vpcd.h"

#define CONNECT_TRIES 100
#define CONNECT_PAUSE_US 50000

struct server {
	struct transport *transport;
	int fd;
	bool warm;
	enum transport_fate fate;
};

int sim_vpcd_resolve(const char *address, struct addrinfo **list, struct uicc_error *err)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM };
	const char *colon = strrchr(address, ':');
	char host[NI_MAXHOST] = "127.0.0.1", service[NI_MAXSERV];
	uint64_t port;
	int ret;

	if (text_to_u64(colon ? colon + 1 : address, UINT16_MAX, &port) || !port)
		return uicc_error_set(err, -EINVAL,
				      "'%s' is not [HOST:]PORT, with a port from 1 to 65535",
				      TEXT_SAFE(address));
	if (colon && colon > address) {
		int brackets = address[0] == '[' && colon[-1] == ']';

		snprintf(host, sizeof(host), "%.*s", (int)(colon - address) - 2 * brackets,
			 address + brackets);
	}
	snprintf(service, sizeof(service), "%u", (unsigned int)port);
	ret = getaddrinfo(host, service, &hints, list);
	if (ret)
		return uicc_error_set(err, -EHOSTUNREACH, "cannot find the host '%s': %s",
				      TEXT_SAFE(host), gai_strerror(ret));
	return 0;
}

/* Calling a free port on loopback again and again can connect a socket to itself. */
static bool is_own_peer(int fd)
{
	struct sockaddr_storage near = { 0 }, far = { 0 };
	socklen_t near_len = sizeof(near), far_len = sizeof(far);

	return !getsockname(fd, (struct sockaddr *)&near, &near_len) &&
	       !getpeername(fd, (struct sockaddr *)&far, &far_len) &&
	       !memcmp(&near, &far, near_len);
}

static int connect_to(const struct addrinfo *to)
{
	int fd = socket(to->ai_family, to->ai_socktype | SOCK_CLOEXEC, to->ai_protocol);
	int ret = 0;

	if (fd < 0)
		return -errno;
	if (connect(fd, to->ai_addr, to->ai_addrlen))
		ret = -errno;
	else if (is_own_peer(fd))
		ret = -ECONNREFUSED;
	if (ret)
		close(fd);
	return ret ?: fd;
}

static int connect_to_any(const struct addrinfo *list)
{
	int cause = 0;

	for (; list; list = list->ai_next) {
		int fd = connect_to(list);

		if (fd >= 0 || fd == -EINTR)
			return fd;
		if (cause != -ECONNREFUSED)
			cause = fd;
	}
	return cause;
}

int sim_vpcd_connect(const char *address, struct uicc_error *err)
{
	struct addrinfo *list = NULL;
	int fd = sim_vpcd_resolve(address, &list, err);

	if (fd)
		return fd;
	fd = connect_to_any(list);
	for (int i = 0; fd == -ECONNREFUSED && i < CONNECT_TRIES; i++)
		fd = usleep(CONNECT_PAUSE_US) ? -EINTR : connect_to_any(list);
	freeaddrinfo(list);
	if (fd < 0)
		return uicc_error_set(err, fd, "no vpcd reader at %s: %s; start one first",
				      TEXT_SAFE(address), strerror(-fd));
	return fd;
}

/* A failure is no harm: the option is for speed, and only TCP has it. */
static void enable(int fd, int option)
{
	const int on = 1;

	setsockopt(fd, IPPROTO_TCP, option, &on, sizeof(on));
}

static int receive(int fd, uint8_t *bytes, size_t len)
{
	while (len) {
		ssize_t got;

		/* vpcd writes a length and its payload apart; a delayed ACK costs 40 ms. */
		enable(fd, TCP_QUICKACK);
		got = recv(fd, bytes, len, 0);
		if (got <= 0)
			return got ? -errno : -ECONNRESET;
		bytes += got;
		len -= (size_t)got;
	}
	return 0;
}

int sim_vpcd_receive(int fd, uint8_t payload[UINT16_MAX], size_t *len)
{
	int ret = receive(fd, payload, 2);

	if (ret)
		return ret;
	*len = get_be16(payload);
	return receive(fd, payload, *len);
}

int sim_vpcd_send(int fd, const uint8_t *payload, size_t len)
{
	uint8_t buffer[2 + CARD_OS_DATA_MAX + 2], *frame = buffer;

	put_be16((uint16_t)len, frame);
	memcpy(frame + 2, payload, len);
	for (len += 2; len;) {
		ssize_t sent = send(fd, frame, len, MSG_NOSIGNAL);

		if (sent < 0)
			return -errno;
		frame += sent;
		len -= (size_t)sent;
	}
	return 0;
}

static int send_atr(const struct server *server)
{
	const struct link_config *config = server->transport->config;
	struct link_atr atr = server->warm && config->warm_atr.len ? config->warm_atr : config->atr;

	answer_keep_t0(&atr);
	answer_apply_fault(&atr, server->transport->fault);
	return sim_vpcd_send(server->fd, atr.bytes, atr.len);
}

static int control(struct server *server, uint8_t code)
{
	if (code == VPCD_GET_ATR)
		return send_atr(server);
	server->warm = code == VPCD_RESET;
	server->fate = TRANSPORT_ANSWERS;
	transport_reset(server->transport, server->warm);
	return 0;
}

bool sim_vpcd_is_tpdu(const struct transport *transport, uint8_t *payload, size_t len)
{
	size_t data_len;

	if (len < HEADER_P3)
		return false;
	if (len == HEADER_P3) {
		payload[HEADER_P3] = 0;
		return true;
	}
	data_len = len - HEADER_LEN;
	if (!data_len)
		return !transport_incoming(transport, payload);
	return data_len == payload[HEADER_P3] || data_len == payload[HEADER_P3] + 1U;
}

static int command(struct server *server, uint8_t *payload, size_t len)
{
	struct card_response response = { .sw = SW_WRONG_LENGTH };
	uint8_t bytes[CARD_OS_DATA_MAX + 2];

	if (server->fate == TRANSPORT_ANSWERS && sim_vpcd_is_tpdu(server->transport, payload, len))
		server->fate = transport_tpdu(server->transport, payload, payload + HEADER_LEN,
					      &response);
	if (server->fate != TRANSPORT_ANSWERS)
		return 0;
	memcpy(bytes, response.data, response.len);
	put_be16(response.sw, bytes + response.len);
	return sim_vpcd_send(server->fd, bytes, response.len + 2);
}

static int serve_frame(struct server *server)
{
	uint8_t payload[UINT16_MAX];
	size_t len;
	int ret;

	ret = sim_vpcd_receive(server->fd, payload, &len);
	if (ret)
		return ret;
	if (len == 1 && (payload[0] <= VPCD_RESET || payload[0] == VPCD_GET_ATR))
		return control(server, payload[0]);
	return command(server, payload, len);
}

int sim_vpcd_serve(struct sim_card *card, int fd, struct uicc_error *err)
{
	struct server server = { .transport = sim_card_transport(card), .fd = fd };
	int ret = 0;

	enable(fd, TCP_NODELAY);
	while (!ret && server.fate != TRANSPORT_IS_REMOVED)
		ret = serve_frame(&server);
	if (!ret || ret == -ECONNRESET || ret == -EPIPE)
		return 0;
	return uicc_error_set(err, ret, "the vpcd connection failed: %s", strerror(-ret));
}
