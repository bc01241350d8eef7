// SPDX-License-Identifier: GPL-2.0-or-later
/* One HTML page that needs nothing else: its frame, and the order of its results. */
#include <openssl/evp.h>
#include <openssl/sha.h>

#include "codec/embed.h"
#include "report/html.h"

DECLARE_EMBEDDED(report);

#define BASE64_SIZE(len) (((len) + 2) / 3 * 4 + 1)
/* Each section is closed by whatever follows it, so all end alike. */
#define END_SECTION "</div></section>\n"

const struct html_group html_groups[VERDICT_COUNT] = {
	{ VERDICT_FAIL, "Failed", "The device broke a requirement, fell silent or sent garbage." },
	{ VERDICT_ERROR, "Errors",
	  "The bench or the program broke, or work is missing. The device was not judged." },
	{ VERDICT_INCONCLUSIVE, "Inconclusive",
	  "An initial condition could not be set up, or the bench could not decide a check." },
	{ VERDICT_NOT_RUN, "Not run", "The bench or the profile lacks what the reason names." },
	{ VERDICT_PASS, "Passed", "All steps ran and all checks held." },
	{ VERDICT_NOT_APPLICABLE, "Not applicable",
	  "Ruled out by the release, the options or the protocol." },
};

static void allow_only(FILE *out, const char *directive, const struct embedded_file *file)
{
	unsigned char digest[SHA256_DIGEST_LENGTH] = {}, text[BASE64_SIZE(sizeof(digest))];

	SHA256((const unsigned char *)file->data, file->size, digest);
	EVP_EncodeBlock(text, digest, sizeof(digest));
	fprintf(out, "; %s 'sha256-%s'", directive, (const char *)text);
}

static void html_head(FILE *out, const struct run_info *info, const struct totals *totals)
{
	const struct embedded_file *style = embedded_find(embedded_report, "html.css");
	const struct embedded_file *script = embedded_find(embedded_report, "html.js");

	fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"/>\n", out);
	fputs("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'", out);
	allow_only(out, "style-src", style);
	allow_only(out, "script-src", script);
	fputs("; base-uri 'none'; form-action 'none'\"/>\n", out);
	fputs("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n", out);
	fputs("<title>UICC test report", out);
	html_text(out, ": ", info->iccid ?: info->reader, "");
	fprintf(out, "%s</title>\n<style>%s</style>\n<script>%s</script></head>\n",
		info->simulated ? " (simulated)" : "", style->data, script->data);
	fprintf(out, "<body%s>\n", info->simulated ? " class=\"simulated\"" : "");
	fputs("<svg class=\"defs\" width=\"0\" height=\"0\" aria-hidden=\"true\">", out);
	fputs("<pattern id=\"hatch\" width=\"6\" height=\"6\" patternUnits=\"userSpaceOnUse\">",
	      out);
	fputs("<path d=\"M-1 1l2-2M0 6l6-6M5 7l2-2\"/></pattern></svg>\n", out);

	fputs("<header><h1>UICC–terminal interface test report</h1><p>uicc-ctt", out);
	html_text(out, " <span>", info->version, "</span>");
	html_text(out, " · <span>", info->started, "</span>");
	fputs("</p></header>\n<main>\n", out);
	html_summary(out, info, totals);
}

static size_t html_group_of(const struct result *result)
{
	size_t group = 0;

	while (html_groups[group].verdict != result->verdict)
		group++;
	return group;
}

static void html_next_result(FILE *out, const struct result *result, size_t index)
{
	const struct html_group *group = &html_groups[html_group_of(result)];

	if (!index) {
		fprintf(out, END_SECTION "<section class=\"group %s\"><h2>%s</h2>",
			verdict_name(group->verdict), group->heading);
		fprintf(out, "<p class=\"meaning\">%s</p><p class=\"left-out\">%s</p>",
			group->meaning, "These results are hidden by the filter.");
		fputs("<div class=\"results\">\n", out);
	}
	html_result(out, result);
}

static void html_next_exchange(FILE *out, const struct exchange *exchange, size_t index)
{
	html_exchange(out, exchange);
}

static const char before_exchanges[] = END_SECTION
	"<section class=\"group\"><h2>Recorded exchanges</h2>\n"
	"<p class=\"meaning\">Timed from the start of the recording.</p>\n"
	"<div class=\"log\" id=\"recorded\" role=\"list\">\n";

static const char tail[] = END_SECTION
	"</main><footer>\n"
	"<p><b>This report is not a certificate.</b> It covers only the procedures\n"
	"that it lists, on the device and the bench that it names. uicc-ctt holds no\n"
	"certification, and grants none.</p>\n"
	"<p>Steps have the specification's own letters. CR is a conformance\n"
	"requirement, and AC an acceptance criterion. Bytes are sent by the terminal\n"
	"and received from the card; ** stands for a byte of a secret. In a drawing,\n"
	"the hatched part is outside the limits, a diamond is the value, the band\n"
	"around it is the resolution, and an arrow is a lower bound.</p>\n"
	"</footer></body></html>\n";

const struct report_format report_html = {
	.head = html_head,
	.group = html_group_of,
	.result = html_next_result,
	.exchange = html_next_exchange,
	.before_exchanges = before_exchanges,
	.tail = tail,
};
