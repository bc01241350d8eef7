// SPDX-License-Identifier: GPL-2.0-or-later
/* Exchanges in the HTML report. They are decoded from their text, in which secrets are masked. */
#include <string.h>

#include "codec/apdu.h"
#include "codec/atr.h"
#include "codec/fcp.h"
#include "codec/hex.h"
#include "report/html.h"

#define SW_LEN 2

void html_atr_field(FILE *out, const char *term, const char *hex)
{
	uint8_t bytes[ATR_MAX_LEN];
	int len = hex ? hex_parse(hex, bytes, sizeof(bytes), NULL) : 0;
	struct atr atr;

	if (len <= 0 || atr_parse(bytes, len, &atr) || !atr.valid)
		return;
	fprintf(out, "<dt>%s</dt><dd>%s convention", term, atr.inverse ? "inverse" : "direct");
	for (unsigned int protocol = 0; protocol <= 1; protocol++)
		if (atr_offers(&atr, protocol))
			fprintf(out, ", T=%u", protocol);
	if (atr.specific)
		fputs(", specific mode", out);
	if (atr.f && atr.d)
		fprintf(out, ", F/D %u/%u", atr.f, atr.d);
	if (atr.has_classes && atr.classes)
		fprintf(out, ", class %s", atr_classes_name(atr.classes));
	fprintf(out, ", clock stop: %s</dd>", atr_clock_stop_name(atr.clock_stop));
}

/* A file's contents may look like an FCP, so the command decides. */
static bool asks_for_fcp(const char *sent)
{
	uint8_t bytes[sizeof(struct hex_text) / 3];

	return hex_parse(sent, bytes, sizeof(bytes), NULL) >= 4 &&
	       (bytes[1] == INS_SELECT || bytes[1] == INS_STATUS);
}

static void fcp_field(FILE *out, const char *received)
{
	uint8_t bytes[FCP_MAX_LEN + SW_LEN];
	int len = hex_parse(received, bytes, sizeof(bytes), NULL);
	struct fcp fcp;

	if (len <= SW_LEN || fcp_parse(bytes, len - SW_LEN, &fcp, NULL))
		return;
	fprintf(out, "<dt>file</dt><dd>%s", fcp_type_name(fcp.type));
	if (fcp.has_fid)
		fprintf(out, " %04X", fcp.fid);
	if (fcp.record_count) {
		fputs(", ", out);
		html_count(out, fcp.record_count, "record");
	}
	if (fcp.record_count || fcp.size) {
		fputs(fcp.record_count ? " of " : ", ", out);
		html_count(out, fcp.record_count ? fcp.record_len : fcp.size, "byte");
	}
	if (fcp.sfi)
		fprintf(out, ", SFI %02X", fcp.sfi);
	if (fcp.life_cycle != FCP_LIFE_UNKNOWN)
		fprintf(out, ", %s", fcp_life_cycle_name(fcp.life_cycle));
	fputs("</dd>", out);
}

static bool is_reset(const char *what)
{
	return what && (strstr(what, "reset") || strstr(what, "ATR"));
}

void html_exchange(FILE *out, const struct exchange *exchange)
{
	fprintf(out, "<div role=\"listitem\"><p><small>%.3f ms</small> ",
		(double)exchange->time_us / 1e3);
	html_text(out, "<span>", exchange->what, "</span>");
	if (exchange->source)
		fprintf(out, " <b class=\"tag\">run %zu</b>", exchange->source->number + 1);
	fputs("</p><dl>", out);
	html_code_field(out, "sent", exchange->sent, NULL);
	html_code_field(out, exchange->received ? "received" : "note", exchange->received,
			exchange->note);
	if (!exchange->sent && is_reset(exchange->what))
		html_atr_field(out, "ATR", exchange->received);
	if (exchange->sent && exchange->received && asks_for_fcp(exchange->sent))
		fcp_field(out, exchange->received);
	fputs("</dl></div>\n", out);
}
