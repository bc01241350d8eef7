// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report/escape.h"
#include "report/explain.h"
#include "report/terminal.h"

/* Parameters of the SGR sequence, ECMA-48 8.3.117. */
static const char *const colours[VERDICT_COUNT] = {
	[VERDICT_PASS] = "32",		[VERDICT_FAIL] = "1;31",  [VERDICT_INCONCLUSIVE] = "33",
	[VERDICT_NOT_APPLICABLE] = "2", [VERDICT_NOT_RUN] = "36", [VERDICT_ERROR] = "1;35",
};

bool terminal_is_capable(int fd)
{
	return isatty(fd) && strcmp(getenv("TERM") ?: "dumb", "dumb") != 0;
}

bool terminal_has_colour(int fd)
{
	return terminal_is_capable(fd) && !*(getenv("NO_COLOR") ?: "");
}

void terminal_init(struct terminal *terminal, FILE *out, const struct run_info *info, bool verbose)
{
	*terminal = (struct terminal){
		.out = out,
		.info = info,
		.verbose = verbose,
		.colour = terminal_has_colour(fileno(out)),
	};
}

static void put_verdict(const struct terminal *terminal, enum verdict verdict, bool capitals)
{
	if (terminal->colour)
		fprintf(terminal->out, "\033[%sm", colours[verdict]);
	for (const char *p = verdict_name(verdict); *p; p++)
		fputc(capitals ? toupper(*p) : *p, terminal->out);
	if (terminal->colour)
		fputs("\033[0m", terminal->out);
}

static void heading_line(FILE *out, const char *label, const char *value, const char *remark)
{
	if (!value)
		return;
	fprintf(out, "%-10s", label);
	put_text(out, value);
	if (remark && *remark) {
		fputs("  (", out);
		put_text(out, remark);
		fputc(')', out);
	}
	fputc('\n', out);
}

static void new_notes(struct terminal *terminal)
{
	const struct run_info *info = terminal->info;

	while (terminal->notes_shown < info->nr_notes)
		heading_line(terminal->out, "note", info->notes[terminal->notes_shown++], NULL);
}

static void heading(struct terminal *terminal)
{
	const struct run_info *info = terminal->info;

	if (terminal->begun)
		return;
	terminal->begun = true;
	heading_line(terminal->out, "reader", info->reader, info->bench);
	heading_line(terminal->out, "fault", info->fault, NULL);
	heading_line(terminal->out, "ATR", info->atr, NULL);
	heading_line(terminal->out, "ICCID", info->iccid, info->label);
	heading_line(terminal->out, "release", info->release, NULL);
	if (info->plan.shard)
		fprintf(terminal->out, "%-10s%u/%u\n", "shard", info->plan.shard,
			info->plan.shards);
	new_notes(terminal);
	fputc('\n', terminal->out);
}

void terminal_result(struct terminal *terminal, const struct result *result)
{
	const struct prose prose = { terminal->out, "      ", put_text };

	heading(terminal);
	put_verdict(terminal, result->verdict, true);
	fputs("  ", terminal->out);
	explain_name(&prose, result, "  ");
	if (result->known)
		fputs("  (known failure)", terminal->out);
	fputc('\n', terminal->out);
	if (terminal->verbose)
		explain_steps(&prose, result);
	explain_verdict(&prose, result);
	explain_notes(&prose, result->notes, result->nr_notes);
	fflush(terminal->out);
}

static void wire_time(FILE *out, double steps_s, double setup_s)
{
	fprintf(out, "Wire time: %.1f s in the steps, %.1f s", steps_s, setup_s);
	if (steps_s + setup_s > 0)
		fprintf(out, " (%.1f%%)", 100 * setup_s / (steps_s + setup_s));
	fputs(" to set up and restore.\n", out);
}

void terminal_counts(const struct terminal *terminal, const struct totals *totals)
{
	const char *separator = ": ";
	FILE *out = terminal->out;

	fprintf(out, "%zu result%s", totals->results, totals->results == 1 ? "" : "s");
	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
		if (!totals->verdicts[verdict])
			continue;
		fprintf(out, "%s%zu ", separator, totals->verdicts[verdict]);
		put_verdict(terminal, verdict, false);
		separator = ", ";
	}
	if (totals->missing)
		fprintf(out, " (%zu missing)", totals->missing);
	fputc('\n', out);
}

void terminal_summary(struct terminal *terminal, const struct totals *totals)
{
	FILE *out = terminal->out;

	heading(terminal);
	if (totals->results)
		fputc('\n', out);
	new_notes(terminal);
	terminal_counts(terminal, totals);
	wire_time(out, (double)totals->wire_us / 1e6, (double)totals->setup_us / 1e6);
	if (terminal->info->simulated)
		fputs("The device was simulated: these verdicts are not about real hardware.\n",
		      out);
}
