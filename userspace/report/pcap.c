// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/pcap.h"

#include <string.h>

#include "codec/apdu.h"
#include "codec/hex.h"
#include "codec/util.h"

#define PCAP_MAGIC 0xA1B2C3D4
#define LINKTYPE_EXPORTED_PDU 252
#define PACKET_MAX 8192

#define TAG_END 0
#define TAG_DISSECTOR 12
#define TAG_PROTOCOL_COLUMN 33

#define HEADER_LEN 5
#define HEADER_P3 4

struct packet {
	size_t len;
	uint8_t bytes[PACKET_MAX];
};

void pcap_begin(FILE *out)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t reserved[2];
		uint32_t snap_len;
		uint32_t link_type;
	} header = { PCAP_MAGIC, 2, 4, {}, PACKET_MAX, LINKTYPE_EXPORTED_PDU };

	fwrite(&header, sizeof(header), 1, out);
}

static void add_masked(struct packet *packet, const uint8_t *bytes, size_t len,
		       struct uicc_range secret)
{
	for (size_t i = 0; i < len && packet->len < sizeof(packet->bytes); i++) {
		bool hidden = i >= secret.offset && i - secret.offset < secret.len;

		packet->bytes[packet->len++] = hidden ? TRACE_MASK_BYTE : bytes[i];
	}
}

static void add(struct packet *packet, const void *bytes, size_t len)
{
	add_masked(packet, bytes, len, (struct uicc_range){});
}

static void add_be16(struct packet *packet, size_t value)
{
	uint8_t bytes[2];

	put_be16((uint16_t)value, bytes);
	add(packet, bytes, sizeof(bytes));
}

static void add_tag(struct packet *packet, uint16_t tag, const char *text)
{
	size_t len = strlen(text), padding = -len % 4;

	add_be16(packet, tag);
	add_be16(packet, len + padding);
	add(packet, text, len);
	add(packet, "\0\0\0", padding);
}

static void start(struct packet *packet, const char *dissector, const char *column)
{
	packet->len = 0;
	add_tag(packet, TAG_DISSECTOR, dissector);
	if (column)
		add_tag(packet, TAG_PROTOCOL_COLUMN, column);
	add_tag(packet, TAG_END, "");
}

static void finish(FILE *out, uint64_t time_ns, const struct packet *packet)
{
	const uint32_t header[] = {
		(uint32_t)(time_ns / 1000000000),
		(uint32_t)(time_ns % 1000000000 / 1000),
		(uint32_t)packet->len,
		(uint32_t)packet->len,
	};

	fwrite(header, sizeof(header), 1, out);
	fwrite(packet->bytes, packet->len, 1, out);
}

void pcap_atr(FILE *out, uint64_t time_ns, const uint8_t *atr, size_t len)
{
	struct packet packet;

	start(&packet, "iso7816.atr", NULL);
	add(&packet, atr, len);
	finish(out, time_ns, &packet);
}

/* Of Wireshark's dissectors, that of syslog shows plain text in the list of packets. */
void pcap_remark(FILE *out, uint64_t time_ns, const char *topic, const char *text)
{
	struct packet packet;

	start(&packet, "syslog", topic);
	add(&packet, topic, strlen(topic));
	add(&packet, ": ", 2);
	add(&packet, text, strlen(text));
	finish(out, time_ns, &packet);
}

/* In a single packet, the dissector calls anything malformed that lacks its P3 bytes. */
static bool fits_one_packet(const struct uicc_command *command)
{
	if (command->len < HEADER_LEN)
		return false;
	return command->len + command->data_len == HEADER_LEN + (size_t)command->bytes[HEADER_P3] ||
	       (command->len == HEADER_LEN && !command->bytes[HEADER_P3]);
}

void pcap_command(FILE *out, const struct uicc_command *command)
{
	bool whole = fits_one_packet(command);
	struct packet packet;
	struct hex_text sent;

	if (!command->answered) {
		pcap_remark(out, command->start_ns, "No response",
			    apdu_format_masked(command->bytes, command->len, command->secret,
					       sent.text, sizeof(sent.text)));
		return;
	}
	start(&packet, whole ? "gsm_sim" : "gsm_sim.command", NULL);
	add_masked(&packet, command->bytes, command->len, command->secret);
	if (command->len == HEADER_P3)
		add(&packet, "", 1);
	if (!whole) {
		finish(out, command->start_ns, &packet);
		start(&packet, "gsm_sim.response", NULL);
	}
	add_masked(&packet, command->data, command->data_len, command->data_secret);
	add_be16(&packet, command->sw);
	finish(out, command->start_ns, &packet);
}
