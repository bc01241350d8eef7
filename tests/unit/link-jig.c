// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "codec/hex.h"
#include "link-jig.h"
#include "port.h"

#define CYCLE_NS (1000000000 / JIG_HZ)
#define PATIENCE_NS 10000000000ULL

struct jig jig;

static struct uicc_port *port;
static struct uicc_contacts contacts;
static struct uicc_port_line line;
static uint64_t next_ns;

static void set_options(const char *options)
{
	char text[512], *rest = text, *word;
	struct uicc_error err;

	snprintf(text, sizeof(text), "%s", options);
	while ((word = strsep(&rest, " ")) && *word) {
		const char *key = strsep(&word, "=");

		ck_assert_msg(!link_config_set(&jig.config, key, word, &err), "%s", err.text);
	}
}

void jig_open(enum fault_id fault, const char *options)
{
	struct uicc_error err;
	struct card_os *os;

	jig_close();
	link_config_init(&jig.config);
	set_options(options);
	ck_assert_msg(!card_os_load(NULL, FAULT_NONE, &os, &err), "%s", err.text);
	jig.wire = sim_wire_new();
	port = sim_wire_port(jig.wire);
	contacts = (struct uicc_contacts){ .clock_hz = JIG_HZ };
	link_init(&jig.link, os, &jig.config, fault);
	link_attach(&jig.link, jig.wire);
	sim_wire_insert(jig.wire, &link_far_ops, &jig.link);
}

void jig_close(void)
{
	if (jig.wire) {
		sim_wire_free(jig.wire);
		card_os_free(jig.link.transport.os);
	}
	memset(&jig, 0, sizeof(jig));
}

void jig_set(int contact, uint32_t value)
{
	if (contact == UICC_CONTACT_VCC)
		contacts.vcc_uv = value;
	else if (contact == UICC_CONTACT_IO)
		contacts.io = value;
	else if (contact == UICC_CONTACT_CLK)
		contacts.clock = value;
	else
		contacts.rst = value;
	ck_assert_int_eq(port->ops->set_contact(port, contact, &contacts), 0);
}

void jig_wait_cycles(uint64_t cycles)
{
	port->ops->wait_until(port, port->ops->now_ns(port) + cycles * CYCLE_NS);
}

void jig_power(uint32_t vcc_uv)
{
	jig_set(UICC_CONTACT_RST, 0);
	jig_set(UICC_CONTACT_CLK, UICC_CLOCK_LOW);
	jig_set(UICC_CONTACT_IO, 0);
	jig_set(UICC_CONTACT_VCC, 0);
	jig_set(UICC_CONTACT_VCC, vcc_uv);
	jig_set(UICC_CONTACT_IO, 1);
	jig_set(UICC_CONTACT_CLK, UICC_CLOCK_RUNNING);
}

const char *jig_reset(uint64_t low_cycles)
{
	const char *atr;

	jig_set(UICC_CONTACT_RST, 0);
	jig_wait_cycles(low_cycles);
	line = (struct uicc_port_line){ .flags = UICC_LINE_AWAIT_TS, .f = 372, .d = 1 };
	port->ops->set_line(port, &line);
	jig.turnaround_metu = 16 * METU;
	jig.guard_metu = 12 * METU;
	jig_set(UICC_CONTACT_RST, 1);
	atr = jig_hear();
	line.flags = strncmp(atr, "3F", 2) ? 0 : UICC_LINE_INVERSE;
	return atr;
}

const char *jig_cold_reset(void)
{
	jig_power(3000000);
	return jig_reset(400);
}

void jig_set_rate(uint16_t f, uint16_t d)
{
	next_ns += jig_ns(12 * METU);
	line.f = f;
	line.d = d;
	port->ops->set_line(port, &line);
}

void jig_reject_all(void)
{
	line.reject = (struct uicc_span){ .count = UICC_SPAN_ALL, .times = 1 };
	port->ops->set_line(port, &line);
}

uint64_t jig_ns(uint64_t metu)
{
	return metu * line.f * CYCLE_NS / line.d / METU;
}

void jig_send(const uint8_t *bytes, size_t len)
{
	uint64_t start_ns = next_ns + jig_ns(jig.turnaround_metu);

	if (jig.said.time_ns > next_ns)
		start_ns = jig.said.time_ns + jig_ns(jig.guard_metu);
	for (size_t i = 0; i < len; i++) {
		const struct uicc_port_tx tx = { .start_ns = start_ns, .guard_metu = 12 * METU };
		struct uicc_char ch = { .value = bytes[i] };
		unsigned int done;

		ch.flags = jig.bad_parity & 1 ? UICC_CHAR_PARITY : 0;
		jig.bad_parity >>= 1;
		if (port->ops->send(port, &tx, &ch, 1, &done) || !done)
			return;
		jig.said = ch;
		start_ns = ch.time_ns + jig_ns(jig.guard_metu);
	}
}

void jig_say(const char *hex)
{
	uint8_t bytes[300];
	int len = hex_parse(hex, bytes, sizeof(bytes), NULL);

	ck_assert_int_ge(len, 0);
	jig_send(bytes, (size_t)len);
}

/*
 * To answer in time without knowing the protocol, this peeks at whether the card
 * has more to send, 11.5 etu after each start bit.
 */
const char *jig_hear(void)
{
	static char text[HEX_SIZE(JIG_HEARD_MAX)];
	uint8_t bytes[JIG_HEARD_MAX];
	size_t len = 0;

	for (jig.heard_count = 0; jig.heard_count < JIG_HEARD_MAX;) {
		const struct uicc_port_rx rx = { port->ops->now_ns(port) + PATIENCE_NS,
						 PATIENCE_NS };
		struct uicc_char *ch = &jig.heard[jig.heard_count];
		unsigned int done;

		if (port->ops->receive(port, &rx, ch, 1, &done) || !done)
			break;
		jig.heard_count++;
		next_ns = ch->time_ns;
		if (ch->flags & UICC_CHAR_SIGNALLED)
			continue;
		bytes[len++] = ch->value;
		port->ops->wait_until(port, ch->time_ns + jig_ns(11500));
		if (!jig.link.line.out_len)
			break;
	}
	return hex_format(bytes, len, text, sizeof(text));
}

const char *jig_ask(const char *hex)
{
	jig_say(hex);
	return jig_hear();
}
