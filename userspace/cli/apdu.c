// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt apdu: sends commands that are typed, or that a script holds. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/bench.h"
#include "cli/cli.h"
#include "cli/inputs.h"
#include "cli/script.h"
#include "cli/trace.h"
#include "codec/hex.h"
#include "codec/sw.h"
#include "codec/text.h"
#include "libuicc/uicc.h"
#include "report/output.h"
#include "runner/alloc.h"

#define MAX_SCRIPT_BYTES (16 << 20)
#define MAX_TYPED_LINE 4096

static struct {
	const char *reader;
	const char *protocol;
	const char *fault;
	bool tpdu;
	bool line_by_line;
	bool verbose;
	struct trace_request trace;
} args;

/* A command, or a reset if @len is 0. */
struct step {
	unsigned int line;
	size_t len;
	uint8_t *command;
};

struct plan {
	struct step *steps;
	size_t count;
};

struct talk {
	const char *source;
	int protocol;
	struct uicc_reader *reader;
	struct uicc_session *session;
	struct trace *trace;
	bool traced;
};

static int fail_at(const struct talk *talk, unsigned int line, int status, const char *why)
{
	fflush(stdout);
	if (!line)
		return cli_fail(status, "%s", why);
	return cli_fail(status, "%s:%u: %s", TEXT_SAFE(talk->source), line, why);
}

static int conclude(const struct talk *talk, unsigned int line, int ret)
{
	const struct uicc_reply *reply = uicc_session_get_reply(talk->session);

	if (!ret && reply->outcome == UICC_OK)
		return STATUS_OK;
	return fail_at(talk, line,
		       !ret && uicc_outcome_blames_card(reply->outcome) ? STATUS_FAILED :
									  STATUS_ERROR,
		       reply->why.text);
}

static void print_bytes(const uint8_t *bytes, size_t len, struct uicc_range secret)
{
	char text[HEX_SIZE(UICC_RESPONSE_MAX)];

	if (args.trace.show_secrets)
		secret.len = 0;
	if (len)
		printf(" %s", apdu_format_masked(bytes, len, secret, text, sizeof(text)));
}

static void print_response(void *context, const struct uicc_note *note)
{
	const struct uicc_command *command = note->command;
	char meaning[SW_DESCRIPTION_SIZE];

	if (note->type != UICC_NOTE_COMMAND || !command->answered)
		return;
	putchar('<');
	print_bytes(command->data, command->data_len, command->data_secret);
	printf(" %02X %02X : %s\n", command->sw >> 8, command->sw & 0xFF,
	       sw_describe(command->sw, meaning, sizeof(meaning)));
}

static void print_tally(const struct uicc_tally *tally)
{
	if (tally->repetitions || tally->retransmissions || tally->stray)
		printf("# repeated: %u characters, %u blocks; stray: %u characters\n",
		       tally->repetitions, tally->retransmissions, tally->stray);
}

static int reset_card(const struct talk *talk, unsigned int line)
{
	const struct uicc_reply *reply = uicc_session_get_reply(talk->session);
	int status;

	puts("> RESET");
	status = conclude(talk, line, uicc_session_connect(talk->session, talk->protocol));
	if (status)
		return status;
	printf("< OK: %s\n", HEX(reply->data, reply->len));
	print_tally(&reply->tally);
	printf("Using T=%d protocol\n", uicc_session_get_link(talk->session)->protocol);
	return STATUS_OK;
}

/* A script that has its own GET RESPONSE must find the response still there. */
static int send_command(const struct talk *talk, const struct step *step, bool fetches_itself)
{
	bool t0 = uicc_session_get_link(talk->session)->protocol == UICC_T0;
	struct apdu apdu;
	int ret;

	putchar('>');
	print_bytes(step->command, step->len, apdu_command_secret(step->command, step->len));
	putchar('\n');

	apdu_parse(step->command, step->len, &apdu, NULL);
	if (t0 && (args.tpdu || fetches_itself))
		ret = uicc_session_send_tpdu(talk->session, step->command,
					     step->len - (apdu_case(&apdu) == 4), NULL);
	else
		ret = uicc_session_send_apdu(talk->session, step->command, step->len, NULL);
	print_tally(&uicc_session_get_reply(talk->session)->tally);
	return conclude(talk, step->line, ret);
}

static int take_step(const struct talk *talk, const struct step *step, const struct step *next)
{
	if (!step->len)
		return reset_card(talk, step->line);
	return send_command(talk, step, next && next->len && next->command[1] == INS_GET_RESPONSE);
}

static int open_card(struct talk *talk)
{
	struct uicc_reader_options options = { .fault = args.fault };
	struct uicc_error err;
	int ret = uicc_reader_open(args.reader, &options, &talk->reader, &err);

	if (ret)
		return cli_fail(ret == -EINVAL ? STATUS_USAGE : STATUS_ERROR, "%s", err.text);
	talk->session = uicc_session_new(talk->reader);
	if (!talk->session)
		return cli_fail(STATUS_ERROR, "out of memory");
	if (trace_watch_session(talk->trace, talk->session, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	talk->traced = true;
	uicc_session_add_observer(talk->session, print_response, NULL);
	uicc_session_set_interrupt(talk->session, &cli_signal);
	cli_catch_signals();
	return reset_card(talk, 0);
}

static void add_step(struct plan *plan, const struct script *script)
{
	struct step *step = APPEND(plan->steps, plan->count);

	step->line = script->line;
	step->len = script->len;
	if (step->len)
		step->command = memcpy(xzalloc(step->len), script->command, step->len);
}

static int read_plan(const struct talk *talk, const char *path, struct plan *plan)
{
	struct script script = {};
	struct uicc_error err;
	char *text, *cursor, *line;
	int action = SCRIPT_NOTHING;

	if (text_read(path, MAX_SCRIPT_BYTES, &text, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	cursor = text;
	while (action >= 0 && action != SCRIPT_EXIT && (line = text_next_line(&cursor))) {
		action = script_feed(&script, line, &err);
		if (action == SCRIPT_COMMAND || action == SCRIPT_RESET)
			add_step(plan, &script);
	}
	text_free(text);
	if (action >= 0 && !script_end(&script, &err))
		return STATUS_OK;
	uicc_error_set(&err, 0, "%s; nothing was sent", err.text);
	return fail_at(talk, script.line, STATUS_USAGE, err.text);
}

static int run_file(struct talk *talk, const char *path)
{
	struct plan plan = {};
	int status = read_plan(talk, path, &plan) ?: open_card(talk);

	for (size_t i = 0; i < plan.count && !status; i++)
		status = take_step(talk, &plan.steps[i],
				   i + 1 < plan.count ? &plan.steps[i + 1] : NULL);
	for (size_t i = 0; i < plan.count; i++)
		free(plan.steps[i].command);
	free(plan.steps);
	return status;
}

/* A stream of wider characters has been cut in the middle of its LF. */
static int decode_typed_line(const char *line, size_t len, char **text, struct uicc_error *err)
{
	int ret;

	if (len >= MAX_TYPED_LINE)
		return uicc_error_set(err, -EINVAL, "a line has under %d characters",
				      MAX_TYPED_LINE);
	ret = memchr(line, 0, len) ? -EILSEQ : text_decode("the line", line, len, text, err);
	if (ret == -EILSEQ)
		return uicc_error_set(err, ret, "--line-by-line takes UTF-8; %s",
				      "convert the input, or leave the option out");
	return ret;
}

/* The end of input is SCRIPT_EXIT. */
static int read_typed_line(struct script *script, struct uicc_error *err)
{
	char line[MAX_TYPED_LINE], *text = NULL;
	size_t len = 0;
	int c, action;

	while ((c = getchar()) != EOF && c != '\n')
		if (len < sizeof(line))
			line[len++] = (char)c;
	if (cli_signal || (c == EOF && !len))
		return script_end(script, err) ?: SCRIPT_EXIT;

	action = decode_typed_line(line, len, &text, err);
	if (action) {
		script->line++;
		return action;
	}
	action = script_feed(script, text, err);
	text_free(text);
	return action;
}

/* A mistake costs only its own line; the exit status is that of the gravest. */
static int run_typed(struct talk *talk)
{
	struct script script = {};
	int worst = open_card(talk), action = worst ? SCRIPT_EXIT : SCRIPT_NOTHING;

	while (action != SCRIPT_EXIT && !cli_signal) {
		struct uicc_error err;
		int status = STATUS_OK;

		fflush(stdout);
		action = read_typed_line(&script, &err);
		if (action < 0) {
			script.continued = false;
			status = fail_at(talk, script.line, STATUS_USAGE, err.text);
		} else if (action == SCRIPT_COMMAND || action == SCRIPT_RESET) {
			struct step step = { script.line, script.len, script.command };

			status = take_step(talk, &step, NULL);
		}
		worst = MAX(worst, status);
	}
	return worst;
}

static int open_trace(struct talk *talk)
{
	struct uicc_error err;

	if (output_is_stdout(args.trace.pcap ?: "") || output_is_stdout(args.trace.vcd ?: ""))
		return cli_fail(STATUS_USAGE, "the answers go to standard output; %s",
				"give the trace a file or a named pipe");
	if (trace_open(&talk->trace, &args.trace, args.verbose ? stdout : NULL, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	return STATUS_OK;
}

static int close_trace(struct talk *talk, int status)
{
	const char *warning = trace_warning(talk->trace);
	struct uicc_error err;

	if (!talk->traced) {
		trace_discard(talk->trace);
		return status;
	}
	cli_hold_signals();
	if (warning)
		cli_note("%s", warning);
	return trace_close(talk->trace, &err) ? cli_fail(STATUS_ERROR, "%s", err.text) : status;
}

static int spare_inputs(const char *script)
{
	struct inputs inputs = {};
	struct uicc_error err;
	int ret;

	inputs_add(&inputs, script, "the script");
	inputs_add_reader(&inputs, args.reader);
	ret = inputs_spare(&inputs, args.trace.pcap, &err) ?:
		      inputs_spare(&inputs, args.trace.vcd, &err);
	inputs_clear(&inputs);
	return ret ? cli_fail(STATUS_USAGE, "%s", err.text) : STATUS_OK;
}

static int run(int argc, char **argv)
{
	const char *path = argc ? argv[0] : "-";
	struct talk talk = { .source = text_source_name(path) };
	bool from_stdin = !strcmp(path, "-");
	int status = cli_parse_protocol(args.protocol, &talk.protocol);

	if (status)
		return status;
	if (args.line_by_line && !from_stdin)
		return cli_fail(STATUS_USAGE, "--line-by-line reads standard input, not a file");
	if (args.tpdu && talk.protocol == UICC_T1)
		return cli_fail(STATUS_USAGE, "--tpdu needs T=0");
	if (args.tpdu)
		talk.protocol = UICC_T0;
	if (spare_inputs(path) || open_trace(&talk))
		return STATUS_USAGE;

	if (args.line_by_line || (from_stdin && isatty(STDIN_FILENO)))
		status = run_typed(&talk);
	else
		status = run_file(&talk, path);
	status = close_trace(&talk, status);
	uicc_session_free(talk.session);
	uicc_reader_close(talk.reader);
	return status;
}

static const struct cli_option options[] = {
	CLI_OPTION_READER(&args.reader),
	{ "protocol", "t0|t1", "the protocol to select", .value = &args.protocol },
	{ "tpdu", NULL, "use T=0, and leave 61xx and 6Cxx to the script", .flag = &args.tpdu },
	{ "line-by-line", NULL, "answer each line of a pipe as it comes",
	  .flag = &args.line_by_line },
	{ "verbose", NULL, "show the wire at each layer", .flag = &args.verbose },
	CLI_OPTION_PCAP(&args.trace),
	CLI_OPTION_VCD(&args.trace),
	CLI_OPTION_SHOW_SECRETS(&args.trace),
	{ "fault", "NAME", "give the simulated card this fault", .value = &args.fault },
	{},
};

static struct cli_command apdu_command = {
	.name = "apdu",
	.operands = "[FILE]",
	.summary = "send commands, typed or from a file in scriptor's format",
	.options = options,
	.max_operands = 1,
	.run = run,
};

CLI_REGISTER(apdu_command)
