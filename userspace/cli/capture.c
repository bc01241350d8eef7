// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt capture */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "capture/recording.h"
#include "cli/cli.h"
#include "cli/outcome.h"
#include "codec/hex.h"
#include "codec/sw.h"
#include "codec/text.h"
#include "report/output.h"
#include "report/pcap.h"
#include "report/report.h"
#include "report/trace-text.h"

static struct {
	struct capture_request capture;
	struct report_request reports;
	const char *clock_rate;
	const char *sample_rate;
	bool show_secrets;
	bool strict;
} args;

static const struct cli_option options[] = {
	{ "io", "CH", "the channel of I/O: its name, or its number from 0",
	  .value = &args.capture.channels[PIN_IO] },
	{ "clk", "CH", "that of CLK, or none", .value = &args.capture.channels[PIN_CLK] },
	{ "rst", "CH", "that of RST, or none", .value = &args.capture.channels[PIN_RST] },
	{ "vcc", "CH", "that of Vcc, or none", .value = &args.capture.channels[PIN_VCC] },
	{ "clock-rate", "HZ", "the rate of a clock that was not recorded, such as 3.25MHz",
	  .value = &args.clock_rate },
	{ "sample-rate", "HZ", "the analyser's rate, for a VCD that does not state it",
	  .value = &args.sample_rate },
	CLI_OPTION_JSON(&args.reports.json),
	CLI_OPTION_JUNIT(&args.reports.junit),
	CLI_OPTION_HTML(&args.reports.html),
	{ "pcap", "FILE", "write ATRs and commands for Wireshark", .value = &args.reports.other },
	{ "show-secrets", NULL, "do not mask PINs and keys", .flag = &args.show_secrets },
	CLI_OPTION_STRICT(&args.strict),
	{ "verbose", NULL, "also show blocks, clock stops and the figures that pass",
	  .flag = &args.reports.verbose },
	{},
};

/**
 * struct job - all that the command holds
 * @capture: the recording
 * @info: for the reports
 * @reports: where exchanges and results go
 * @pcap: its file is NULL if it was not asked for
 * @has_terminal: standard error is one
 * @percent: on the progress line, or -1 if there is none
 */
struct job {
	struct capture *capture;
	struct run_info info;
	struct reports *reports;
	struct output pcap;
	bool has_terminal;
	int percent;
};

static bool show_progress(void *context, double fraction)
{
	struct job *job = context;
	int percent = (int)(100 * MIN(fraction, 1));

	if (job->has_terminal && percent != job->percent) {
		fprintf(stderr, "\rReading: %3d %%", percent);
		job->percent = percent;
	}
	return !cli_signal;
}

static FILE *begin_lines(struct job *job)
{
	if (job->percent >= 0)
		fputs("\r              \r", stderr);
	job->percent = -1;
	return reports_lines(job->reports);
}

static void take_remark(void *context, uint64_t time_ns, const char *topic, const char *text,
			bool routine)
{
	struct job *job = context;
	struct exchange exchange = { time_ns / 1000, (char *)topic, .note = (char *)text };
	FILE *out;

	reports_add_exchange(job->reports, &exchange);
	if (job->pcap.file && !routine)
		pcap_remark(job->pcap.file, time_ns, topic, text);
	if (routine && !args.reports.verbose)
		return;
	out = begin_lines(job);
	trace_text_start(out, time_ns, topic);
	fprintf(out, "%s\n", text);
}

static void take_atr(void *context, uint64_t time_ns, const uint8_t *bytes, size_t len)
{
	struct job *job = context;
	FILE *out = begin_lines(job);
	char text[HEX_SIZE(ATR_MAX_LEN)];

	hex_format(bytes, len, text, sizeof(text));
	reports_add_exchange(job->reports,
			     &(struct exchange){ time_ns / 1000, "ATR", .received = text });
	if (job->pcap.file)
		pcap_atr(job->pcap.file, time_ns, bytes, len);
	trace_text_start(out, time_ns, "ATR");
	fprintf(out, "< %s\n", text);
}

/* Reports are passed around, so they stay masked whatever was asked. */
static void report_command(struct job *job, const struct uicc_command *command)
{
	char sent[HEX_SIZE(UICC_COMMAND_MAX)], received[HEX_SIZE(UICC_COMMAND_MAX + 2)];
	char meaning[SW_DESCRIPTION_SIZE];
	struct exchange exchange = {
		.time_us = command->start_ns / 1000,
		.what = command->len > 1 ? (char *)apdu_name(command->bytes[1]) : "command",
		.sent = apdu_format_masked(command->bytes, command->len, command->secret, sent,
					   sizeof(sent)),
		.note = "no response",
	};

	if (command->answered) {
		apdu_format_masked(command->data, command->data_len, command->data_secret, received,
				   sizeof(received));
		exchange.received = text_append(received, sizeof(received), "%s%02X %02X",
						command->data_len ? " " : "", command->sw >> 8,
						command->sw & 0xFF);
		exchange.note = (char *)sw_describe(command->sw, meaning, sizeof(meaning));
	}
	reports_add_exchange(job->reports, &exchange);
}

static void take_command(void *context, const struct uicc_command *masked)
{
	struct uicc_command command = *masked;
	struct job *job = context;

	report_command(job, masked);
	if (args.show_secrets) {
		command.secret.len = 0;
		command.data_secret.len = 0;
	}
	if (job->pcap.file)
		pcap_command(job->pcap.file, &command);
	trace_text_command(begin_lines(job), &command,
			   command.layer == UICC_LAYER_TPDU ? "TPDU" : "APDU");
}

static void take_result(void *context, const struct result *result)
{
	struct job *job = context;

	reports_add(job->reports, result);
}

static int parse_rate(const char *option, const char *text, double *hz, struct uicc_error *err)
{
	*hz = text ? recording_parse_hz(text) : 0;
	if (text && *hz <= 0)
		return uicc_error_set(err, -EINVAL, "%s takes a rate such as 3.25MHz, not '%s'",
				      option, text);
	return 0;
}

static int spare_recording(const char *path, struct uicc_error *err)
{
	const char *const outputs[] = { args.reports.json, args.reports.junit, args.reports.html,
					args.reports.other };

	for (size_t i = 0; strcmp(path, "-") != 0 && i < ARRAY_SIZE(outputs); i++)
		if (outputs[i] && output_same(outputs[i], path))
			return uicc_error_set(err, -EINVAL, "'%s' is the recording; %s", outputs[i],
					      "write to another file");
	return 0;
}

static int open_pcap(struct output *pcap, const char *path, struct uicc_error *err)
{
	int ret = output_open(pcap, path, err);

	if (ret)
		return ret;
	if (args.show_secrets && pcap->temporary && fchmod(fileno(pcap->file), 0600))
		return output_fail(path, -errno, err);
	pcap_begin(pcap->file);
	return 0;
}

static int open_job(struct job *job, const char *path, struct uicc_error *err)
{
	int ret;

	args.capture.path = path;
	ret = parse_rate("--clock-rate", args.clock_rate, &args.capture.clock_hz, err);
	ret = ret ?: parse_rate("--sample-rate", args.sample_rate, &args.capture.sample_hz, err);
	ret = ret ?: spare_recording(path, err);
	ret = ret ?: capture_open(&job->capture, &args.capture, err);
	ret = ret ?: reports_open(&job->reports, &args.reports, &job->info, err);
	return ret || !args.reports.other ? ret : open_pcap(&job->pcap, args.reports.other, err);
}

static int write_reports(struct job *job)
{
	struct uicc_error err;
	int status;

	fputc('\n', reports_lines(job->reports));
	cli_describe_run(&job->info);
	capture_describe(job->capture, &job->info);
	capture_report(job->capture, take_result, job);
	status = cli_outcome(job->reports, args.strict);
	if (job->pcap.file && output_commit(&job->pcap, &err))
		status = cli_fail(STATUS_ERROR, "%s", err.text);
	if (reports_close(job->reports, &err))
		status = cli_fail(STATUS_ERROR, "%s", err.text);
	job->reports = NULL;
	return status;
}

/* What came before the damage in a file is still reported. */
static int run_job(struct job *job)
{
	const struct capture_sink sink = { job, take_atr, take_command, take_remark,
					   show_progress };
	int status = STATUS_USAGE, ret;
	struct uicc_error err;

	cli_catch_signals();
	ret = capture_decode(job->capture, &sink, &err);
	cli_hold_signals();
	begin_lines(job);
	if (capture_has_results(job->capture))
		status = write_reports(job);
	return ret ? cli_fail(STATUS_USAGE, "%s", err.text) : status;
}

static int capture_main(int argc, char **argv)
{
	struct job job = { .has_terminal = isatty(STDERR_FILENO), .percent = -1 };
	struct uicc_error err;
	int status;

	if (!argc)
		return cli_fail(STATUS_USAGE, "capture needs a recording: a .sr or a .vcd file");
	status = open_job(&job, argv[0], &err) ? cli_fail(STATUS_USAGE, "%s", err.text) :
						 run_job(&job);
	output_discard(&job.pcap);
	reports_discard(job.reports);
	capture_close(job.capture);
	run_info_clear(&job.info);
	return status;
}

static struct cli_command capture_command = {
	.name = "capture",
	.operands = "FILE",
	.summary = "Decode and judge a logic analyser's recording",
	.options = options,
	.max_operands = 1,
	.run = capture_main,
};

CLI_REGISTER(capture_command)
