// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What comes over a connection, by the first byte: vpcd frames at either end, the driver's
 * netlink events, and the instruments' line protocol at either end.
 */
#include <linux/genetlink.h>
#include <linux/uicc_netlink.h>

#include "../calls.h"
#include "../cards.h"
#include "../mocks.h"
#include "instrument/kinds.h"
#include "instrument/server.h"
#include "libuicc/event-mask.h"
#include "libuicc/events.h"
#include "report/trace-text.h"
#include "sim/os/os.h"
#include "sim/vpcd.h"
#include "sim/wire.h"

/* The mocks take any descriptor that could be open. */
#define UNUSED_FD INT_MAX

enum end {
	VPCD_CARD,
	VPCD_READER,
	NETLINK,
	INSTRUMENT_CLIENT,
	INSTRUMENT_SERVER,
	ENDS,
};

static void check_vpcd_frame(const uint8_t *data, size_t len)
{
	require(len >= 4 && get_be16(data) == len - 2 && len <= 2 + CARD_OS_DATA_MAX + 2);
}

static void run_vpcd_card(void)
{
	uint8_t number = take_u8(&mocks.stream);

	mocks.sent = check_vpcd_frame;
	require(!sim_vpcd_serve(card_as_new(number), UNUSED_FD, NULL));
	card_check(number);
}

/* The calls and the card's frames take turns in the stream. */
static void run_vpcd_reader(void)
{
	struct uicc_reader *reader;

	mocks.resolves = true;
	require(!uicc_reader_open("vpcd:1", NULL, &reader, NULL));
	session_calls(reader, &mocks.stream, UICC_T0, false);
	uicc_reader_close(reader);
}

static void run_netlink(void)
{
	struct uicc_char chars[4 * UICC_EVENT_MAX_CHARS];
	struct event_mask mask = {};
	struct uicc_event event;
	struct events *events;
	size_t count = 0;
	int kind;

	require(!events_open(0, &events, NULL));
	while ((kind = events_next(events, &event, NULL)) != EVENTS_NONE) {
		require(kind > 0 && event.len <= sizeof(event.chars));
		if (event.type == UICC_EVENT_CONTACTS)
			trace_text_contacts(fuzz_sink(), &event.contacts);
		if (event.type == UICC_EVENT_PARAMS)
			trace_text_params(fuzz_sink(), &event.params);
		if (event.type == UICC_EVENT_CHARS && count <= 3 * UICC_EVENT_MAX_CHARS) {
			memcpy(chars + count, event.chars, event.len);
			count += event.len / sizeof(*chars);
		}
		if (event.type == UICC_EVENT_OP) {
			event_mask_op(&mask, &event.op, chars, count);
			require(!count || trace_text_chars(fuzz_sink(), chars, count, false));
			count = 0;
		}
	}
	events_close(events);
}

static void use_quantity(struct instrument *instrument, enum quantity quantity)
{
	const struct quantity_info *info = quantity_info(quantity);
	const struct instrument_ops *ops = instrument->ops;
	struct reading reading = {};

	if (info->kind == SETTING) {
		succeeds(ops->set(instrument, quantity, info->least, &err));
		return;
	}
	if (info->kind == WINDOW && !succeeds(ops->start(instrument, quantity, &err)))
		return;
	if (succeeds(ops->read(instrument, quantity, &reading, &err))) {
		require(reading.value >= info->least && reading.value <= info->most);
		require(!info->unit || reading.resolution > 0);
	}
}

static void run_instrument_client(void)
{
	struct instrument *instrument;

	require(!remote_open("mock", &(struct rack_config){}, &instrument, NULL));
	require(*instrument->source);
	if (instrument->fault.text[0]) {
		require_explained(&instrument->fault);
	} else {
		for (enum quantity quantity = Q_NONE + 1; quantity < Q_COUNT; quantity++)
			if (instrument->offers[quantity])
				use_quantity(instrument, quantity);
		succeeds(instrument->ops->reset(instrument, &err));
	}
	instrument->ops->close(instrument);
}

static void check_line(const uint8_t *data, size_t len)
{
	require(len && memchr(data, '\n', len) == data + len - 1);
}

static void run_instrument_server(void)
{
	struct instrument_server server = { .listener = -1 };
	static struct sim_card *card;

	if (!card) {
		require(!sim_card_open(&card, NULL, NULL, NULL));
		sim_card_insert(card, sim_wire_new());
	}
	server.instrument = sim_bench_new(card);
	require(server.instrument);
	mocks.sent = check_line;
	server.client.fd = mock_stream_fd();
	require(instrument_server_step(&server) == server.listener);
	server.instrument->ops->close(server.instrument);
}

static void run(const uint8_t *data, size_t len)
{
	static void (*const ends[ENDS])(void) = {
		run_vpcd_card,	       run_vpcd_reader,	      run_netlink,
		run_instrument_client, run_instrument_server,
	};

	mocks.stream = (struct input){ data, len };
	ends[take_u8(&mocks.stream) % ENDS]();
	mocks = (struct mocks){};
}

/* An APDU in "00{}" is a frame already. Each gets a segment of its own. */
static void seed_dialogue(const char *calls)
{
	char frames[2048];
	size_t len = 0;
	int depth = 0;

	for (; *calls; calls++) {
		if (*calls == '{' && !depth++)
			len += sprintf(frames + len, "{00");
		if (depth)
			frames[len++] = *calls;
		if (*calls == '}' && !--depth)
			frames[len++] = '}';
	}
	seed_hex("%02X 00 {00{01} 00{04}} %.*s {00{00C0000004}}", VPCD_CARD, (int)len, frames);
}

static size_t put_attribute(uint8_t *out, uint16_t type, const void *value, size_t len)
{
	const struct nlattr attribute = { NLA_HDRLEN + len, type };

	memcpy(out, &attribute, sizeof(attribute));
	memcpy(out + NLA_HDRLEN, value, len);
	return NLA_ALIGN(attribute.nla_len);
}

static size_t put_event(uint8_t *out, uint16_t type, const void *payload, size_t payload_len)
{
	struct nlmsghdr header = { NLMSG_HDRLEN + GENL_HDRLEN, MOCK_FAMILY };
	const uint64_t zero = 0;
	uint32_t *len = &header.nlmsg_len;

	out[NLMSG_HDRLEN] = UICC_CMD_EVENT;
	*len += put_attribute(out + *len, UICC_ATTR_SLOT, &zero, sizeof(uint32_t));
	*len += put_attribute(out + *len, UICC_ATTR_SEQUENCE, &zero, sizeof(zero));
	*len += put_attribute(out + *len, UICC_ATTR_TIME_NS, &zero, sizeof(zero));
	*len += put_attribute(out + *len, UICC_ATTR_TYPE, &type, sizeof(type));
	*len += put_attribute(out + *len, UICC_ATTR_PAYLOAD, payload, payload_len);
	memcpy(out, &header, sizeof(header));
	return *len;
}

static void seed_netlink(void)
{
	const struct uicc_contacts contacts = { 3000000, 4000000, UICC_CLOCK_RUNNING, 1, 1 };
	const struct uicc_params params = { UICC_PARAM_REPEAT, 372, 1, 4, 12000, 16000 };
	const struct uicc_event_op op = { 0, UICC_OP_T0, UICC_STATUS_OK };
	struct uicc_char chars[7] = {};
	uint8_t bytes[1024] = { NETLINK };
	size_t len = 1;

	for (size_t i = 0; i < 5; i++)
		chars[i].flags = UICC_CHAR_SENT;
	len += put_event(bytes + len, UICC_EVENT_CONTACTS, &contacts, sizeof(contacts));
	len += put_event(bytes + len, UICC_EVENT_PARAMS, &params, sizeof(params));
	len += put_event(bytes + len, UICC_EVENT_OP, &op, sizeof(op));
	len += put_event(bytes + len, UICC_EVENT_CHARS, chars, sizeof(chars));
	len += put_event(bytes + len, UICC_EVENT_OP, &op, sizeof(op));
	seed_bytes(bytes, len);
}

static void seed_quantity(enum quantity quantity)
{
	const struct quantity_info *info = quantity_info(quantity);
	const struct reading reading = { info->unit ? info->most : 1, 0.5 };
	char text[QUANTITY_TEXT_SIZE];

	seed_words(info->name);
	seed_hex("%02X '1 hello 1\n2 set %s %s\n3 start %s\n4 read %s\n5 reset\n'",
		 INSTRUMENT_SERVER, info->name, quantity_format(quantity, reading.value, text),
		 info->name, info->name);
	seed_hex("%02X '1 ok 1 real meter %s\n2 ok\n%s ok %s\n'", INSTRUMENT_CLIENT, info->name,
		 info->kind == WINDOW ? "3 ok\n4" : "3 busy\n3",
		 info->kind == SETTING ? "" : reading_format(quantity, &reading, text));
}

static void seed(void)
{
	card_dialogues(seed_dialogue);
	card_words();
	seed_hex("%02X {00{3B00}} 00{00A40004{3F00}00} {00{6102}} {00{62}}", VPCD_READER);
	seed_hex("%02X {00{3B00}} 00{00B0000000} {00{6C01}} {0003} {119000} 08{} {00{3B00}} 05{}",
		 VPCD_READER);
	seed_netlink();
	for (enum quantity quantity = Q_NONE + 1; quantity < Q_COUNT; quantity++)
		seed_quantity(quantity);
	seed_words("cannot error busy simulated +/- \u00b1 1e308 -0");
}

FUZZ_TARGET("messages", 3000, run, seed)
