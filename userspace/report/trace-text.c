// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/trace-text.h"

#include <inttypes.h>

#include "codec/apdu.h"
#include "codec/hex.h"
#include "codec/sw.h"
#include "codec/t1block.h"
#include "codec/util.h"

#define NS_PER_S 1000000000
#define CHARS_PER_LINE 16

void trace_text_start(FILE *out, uint64_t time_ns, const char *layer)
{
	fprintf(out, "%4" PRIu64 ".%06" PRIu64 "  %-9s ", time_ns / NS_PER_S,
		time_ns % NS_PER_S / 1000, layer);
}

void trace_text_contacts(FILE *out, const struct uicc_contacts *contacts)
{
	fprintf(out, "Vcc %.2f V, RST %s, I/O %s, CLK ", contacts->vcc_uv / 1e6,
		contacts->rst ? "high" : "low", contacts->io ? "released" : "low");
	if (contacts->clock == UICC_CLOCK_RUNNING)
		fprintf(out, "%" PRIu32 " Hz\n", contacts->clock_hz);
	else
		fputs(contacts->clock == UICC_CLOCK_HIGH ? "high\n" : "low\n", out);
}

void trace_text_params(FILE *out, const struct uicc_params *params)
{
	fprintf(out, "F %u, D %u, %s convention, guard %g etu, turnaround %g etu, %s\n", params->f,
		params->d, params->flags & UICC_PARAM_INVERSE ? "inverse" : "direct",
		params->guard_metu / 1e3, params->turnaround_metu / 1e3,
		params->flags & UICC_PARAM_REPEAT ? "repetition" : "no repetition");
}

static void put_char(FILE *out, const struct uicc_char *ch)
{
	static const struct {
		uint16_t flag;
		const char *name;
	} marks[] = {
		{ UICC_CHAR_PARITY, "parity" },	  { UICC_CHAR_SIGNALLED, "signalled" },
		{ UICC_CHAR_FRAMING, "framing" }, { UICC_CHAR_OVERRUN, "overrun" },
		{ UICC_CHAR_STRAY, "stray" },
	};

	if (ch->flags & UICC_CHAR_SECRET)
		fputs(" **", out);
	else
		fprintf(out, " %02X", ch->value);
	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (ch->flags & marks[i].flag)
			fprintf(out, "(%s)", marks[i].name);
}

size_t trace_text_chars(FILE *out, const struct uicc_char *chars, size_t count, bool card_role)
{
	bool sent = chars->flags & UICC_CHAR_SENT;
	size_t n = 0;

	fputc(sent != card_role ? '>' : '<', out);
	while (n < MIN(count, CHARS_PER_LINE) && !!(chars[n].flags & UICC_CHAR_SENT) == sent)
		put_char(out, &chars[n++]);
	fputc('\n', out);
	return n;
}

static void put_bytes(FILE *out, const uint8_t *bytes, size_t len, struct uicc_range secret)
{
	char text[HEX_SIZE(UICC_RESPONSE_MAX + 2)];

	if (len)
		fprintf(out, " %s", apdu_format_masked(bytes, len, secret, text, sizeof(text)));
}

/* One direction of an exchange */
struct half {
	uint64_t time_ns;
	char arrow;
	const uint8_t *bytes;
	size_t len;
	struct uicc_range secret;
};

static void put_half(FILE *out, enum uicc_layer layer, const struct half *half, bool crc)
{
	static const char *const layers[] = {
		[UICC_LAYER_ATR] = "ATR",     [UICC_LAYER_PPS] = "PPS",
		[UICC_LAYER_CHARS] = "raw",   [UICC_LAYER_TPDU] = "TPDU",
		[UICC_LAYER_BLOCK] = "block", [UICC_LAYER_APDU] = "APDU",
	};
	char block[T1_DESCRIPTION_SIZE];

	if (!half->len)
		return;
	trace_text_start(out, half->time_ns, layers[layer]);
	fputc(half->arrow, out);
	put_bytes(out, half->bytes, half->len, half->secret);
	if (layer == UICC_LAYER_BLOCK)
		fprintf(out, "  %s",
			t1_block_describe(half->bytes, half->len, crc, block, sizeof(block)));
	fputc('\n', out);
}

void trace_text_exchange(FILE *out, const struct uicc_exchange *x, bool card_role, bool crc)
{
	const struct half sent = { x->start_ns, card_role ? '<' : '>', x->tx, x->tx_len,
				   x->tx_secret };
	const struct half received = { x->end_ns, card_role ? '>' : '<', x->rx, x->rx_len,
				       x->rx_secret };

	put_half(out, x->layer, &sent, crc);
	put_half(out, x->layer, &received, crc);
}

void trace_text_command(FILE *out, const struct uicc_command *command, const char *layer)
{
	char meaning[SW_DESCRIPTION_SIZE];

	trace_text_start(out, command->start_ns, layer);
	fputc('>', out);
	put_bytes(out, command->bytes, command->len, command->secret);
	if (command->len > 1 && (!command->secret.len || command->secret.offset > 1))
		fprintf(out, "  %s", apdu_name(command->bytes[1]));
	fputc('\n', out);

	trace_text_start(out, command->end_ns, layer);
	if (!command->answered) {
		fputs("< no response\n", out);
		return;
	}
	fputc('<', out);
	put_bytes(out, command->data, command->data_len, command->data_secret);
	fprintf(out, " %02X %02X  %s\n", command->sw >> 8, command->sw & 0xFF,
		sw_describe(command->sw, meaning, sizeof(meaning)));
}
