// SPDX-License-Identifier: GPL-2.0-or-later
/* The small elements that all parts of the HTML report use. */
#include "report/escape.h"
#include "report/html.h"

void html_text(FILE *out, const char *before, const char *text, const char *after)
{
	if (!text || !*text)
		return;
	fputs(before, out);
	put_markup(out, text);
	fputs(after, out);
}

void html_field(FILE *out, const char *term, const char *value)
{
	if (!value || !*value)
		return;
	fprintf(out, "<dt>%s</dt>", term);
	html_text(out, "<dd>", value, "</dd>");
}

void html_code_field(FILE *out, const char *term, const char *code, const char *meaning)
{
	if (!code && !meaning)
		return;
	fprintf(out, "<dt>%s</dt><dd>", term);
	html_text(out, "<code>", code, "</code> ");
	html_text(out, "<i>", meaning, "</i>");
	fputs("</dd>", out);
}

void html_notes(FILE *out, char *const *notes, size_t count)
{
	if (!count)
		return;
	fputs("<ul class=\"notes\">", out);
	for (size_t i = 0; i < count; i++)
		html_text(out, "<li>", notes[i], "</li>");
	fputs("</ul>\n", out);
}

void html_verdict(FILE *out, enum verdict verdict)
{
	fprintf(out, "<b class=\"verdict %s\">%s</b> ", verdict_name(verdict),
		verdict_name(verdict));
}

void html_count(FILE *out, size_t count, const char *noun)
{
	fprintf(out, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static void put_duration(FILE *out, uint64_t time_us)
{
	double time_s = (double)time_us / 1e6;

	if (time_s < 1)
		fprintf(out, "%.1f ms", time_s * 1e3);
	else if (time_s < 600)
		fprintf(out, "%.1f s", time_s);
	else if (time_s < 7200)
		fprintf(out, "%.1f min", time_s / 60);
	else
		fprintf(out, "%.1f h", time_s / 3600);
}

void html_wire_time(FILE *out, uint64_t steps_us, uint64_t setup_us)
{
	put_duration(out, steps_us);
	fputs(" in the steps, ", out);
	put_duration(out, setup_us);
	fputs(" to set up and restore", out);
}
