// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt atr: decode answers to reset. */
#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "cli/cli.h"
#include "cli/inputs.h"
#include "codec/atr.h"
#include "codec/hex.h"
#include "codec/text.h"
#include "codec/timing.h"

#define MAX_INPUT_BYTES (16U << 20)
#define MAX_BYTES 256
#define LABEL "%-12s"

/* An ATR as it was given, extra bytes included. */
struct input {
	uint8_t bytes[MAX_BYTES];
	size_t len;
};

static const char *json_path;

static void print_interface_bytes(const struct atr *atr)
{
	for (unsigned int i = 1; i <= atr->group_count; i++) {
		char line[64] = "";

		for (int letter = ATR_TA; letter <= ATR_TD; letter++)
			if (atr_byte(atr, letter, i) >= 0)
				text_append(line, sizeof(line), "%sT%c%u=%02X", *line ? " " : "",
					    'A' + letter, i, atr_byte(atr, letter, i));
		if (*line && i > 2)
			text_append(line, sizeof(line), "  (for T=%d)",
				    atr->groups[i - 1].protocol);
		if (*line)
			printf(LABEL "%s\n", i == 1 ? "interface" : "", line);
	}
}

static void print_protocols(const struct atr *atr)
{
	printf(LABEL, "protocols");
	for (unsigned int protocol = 0; protocol < 15; protocol++)
		if (atr_offers(atr, protocol))
			printf("T=%u, ", protocol);
	if (atr->specific)
		printf("specific mode with T=%u%s%s\n", atr->specific_protocol,
		       atr->specific_implicit ? ", implicit F and D" : "",
		       atr->specific_fixed ? ", cannot change mode" : "");
	else
		printf("negotiable mode\n");

	if (atr_offers(atr, 0))
		printf(LABEL "WI %u\n", "T=0", atr->wi);
	if (atr_offers(atr, 1))
		printf(LABEL "IFSC %u, CWI %u, BWI %u, %s\n", "T=1", atr->ifsc, atr->cwi, atr->bwi,
		       atr->crc ? "CRC" : "LRC");
}

static void print_parameters(const struct atr *atr)
{
	if (atr->f && atr->d)
		printf(LABEL "F %u, D %u: %g clock cycles an etu, up to %g MHz\n", "rate", atr->f,
		       atr->d, (double)atr->f / atr->d, atr->fmax_hz / 1e6);
	else
		printf(LABEL "reserved\n", "rate");
	printf(LABEL "N %u: %u etu from one character to the next\n", "guard time", atr->n,
	       timing_guard_etu(atr->n, atr->first_protocol));
	printf(LABEL "%s%s\n", "classes", atr->classes ? atr_classes_name(atr->classes) : "none",
	       atr->has_classes ? "" : " (not stated)");
	printf(LABEL "%s\n", "clock stop", atr_clock_stop_name(atr->clock_stop));
}

static void print_historical(const struct atr *atr)
{
	static const char *const names[16] = {
		[1] = "country",      [2] = "issuer",	     [3] = "card services",
		[4] = "initial data", [5] = "issuer's data", [6] = "pre-issuing data",
		[7] = "capabilities", [8] = "status",	     [15] = "application",
	};
	struct atr_object objects[ATR_MAX_HISTORICAL];
	int count = atr_historical_objects(atr, objects);

	printf(LABEL "%s%s\n", "historical",
	       atr->historical_len ? HEX(atr->historical, atr->historical_len) : "none",
	       count == -EBADMSG ? "  (not well-formed compact TLV)" : "");
	for (int i = 0; i < count; i++)
		printf(LABEL "tag %X, %s: %s\n", "", objects[i].tag,
		       names[objects[i].tag] ? names[objects[i].tag] : "reserved",
		       HEX(objects[i].value, objects[i].len));
}

static void print_atr(const struct input *input, const struct atr *atr)
{
	char text[ATR_PROBLEM_SIZE];

	printf(LABEL "%s\n", "ATR", HEX(input->bytes, input->len));
	printf(LABEL "%s\n", "valid", atr->valid ? "yes" : "no");
	for (int problem = 0; problem < ATR_PROBLEM_COUNT; problem++)
		if (*atr_problem_text(atr, problem, text, sizeof(text)))
			printf(LABEL "%s\n", "problem", text);
	if (atr_has_problem(atr, ATR_BAD_TS))
		return;

	printf(LABEL "%s\n", "convention", atr->inverse ? "inverse" : "direct");
	print_interface_bytes(atr);
	print_protocols(atr);
	print_parameters(atr);
	print_historical(atr);
}

static json_t *hex_json(const uint8_t *data, size_t len)
{
	char text[HEX_SIZE(MAX_BYTES)];

	return json_string(hex_format_packed(data, len, text, sizeof(text)));
}

static json_t *unless_reserved(unsigned int value)
{
	return value ? json_integer(value) : json_null();
}

static json_t *atr_json(const struct input *input, const struct atr *atr)
{
	const char *convention = atr->inverse ? "inverse" : "direct";
	json_t *problems = json_array(), *protocols = json_array();
	char text[ATR_PROBLEM_SIZE];

	for (int problem = 0; problem < ATR_PROBLEM_COUNT; problem++)
		if (*atr_problem_text(atr, problem, text, sizeof(text)))
			json_array_append_new(problems, json_string(text));
	for (unsigned int protocol = 0; protocol < 15; protocol++)
		if (atr_offers(atr, protocol))
			json_array_append_new(protocols, json_integer(protocol));

	/* clang-format off */
	return json_pack("{s:o,s:b,s:o,s:s?,s:o,s:o,s:o,s:i,s:i,s:s,s:o,s:b,s:i,s:i,s:i,s:s,s:s}",
			 "atr", hex_json(input->bytes, input->len),
			 "valid", atr->valid,
			 "problems", problems,
			 "convention", atr_has_problem(atr, ATR_BAD_TS) ? NULL : convention,
			 "protocols", protocols,
			 "f", unless_reserved(atr->f),
			 "d", unless_reserved(atr->d),
			 "wi", atr->wi,
			 "ifsc", atr->ifsc,
			 "classes", atr_classes_name(atr->classes),
			 "historical", hex_json(atr->historical, atr->historical_len),
			 "specific", atr->specific,
			 "n", atr->n,
			 "cwi", atr->cwi,
			 "bwi", atr->bwi,
			 "edc", atr->crc ? "CRC" : "LRC",
			 "clock_stop", atr_clock_stop_name(atr->clock_stop));
	/* clang-format on */
}

/* Takes over @object. A write error shows when the file is closed. */
static int write_json(FILE *json, json_t *object)
{
	if (!object)
		return cli_fail(STATUS_ERROR, "out of memory");
	json_dumpf(object, json, 0);
	fputc('\n', json);
	json_decref(object);
	return STATUS_OK;
}

/* Takes the "ATR:" that other tools print before one, too. */
static int read_input(const char *text, struct input *input, struct uicc_error *err)
{
	int len;

	if (!strncasecmp(text, "ATR", 3))
		text += 3 + strspn(text + 3, " :=");
	len = hex_parse(text, input->bytes, sizeof(input->bytes), err);
	if (len <= 0)
		return len ? len : uicc_error_set(err, -EINVAL, "there are no hex digits");
	input->len = len;
	return 0;
}

static int decode(const struct input *input, FILE *json)
{
	struct atr atr;

	atr_parse(input->bytes, input->len, &atr);
	if (json != stdout)
		print_atr(input, &atr);
	if (json && write_json(json, atr_json(input, &atr)))
		return STATUS_ERROR;
	return atr.valid ? STATUS_OK : STATUS_FAILED;
}

/* A line that is no hex still gets its record, so that results line up with the input. */
static int refuse_line(unsigned int number, const char *line, const char *cause, FILE *json)
{
	cli_note("standard input:%u: %s", number, cause);
	if (json && write_json(json, json_pack("{ss sb s[s]}", "atr", TEXT_SAFE(line), "valid",
					       false, "problems", cause)))
		return STATUS_ERROR;
	return STATUS_USAGE;
}

/* In a list, an invalid ATR is a finding like any other and does not change the status. */
static int decode_lines(char *text, FILE *json)
{
	unsigned int number = 0, count = 0;
	int status = STATUS_OK;
	char *line;

	while (status != STATUS_ERROR && (line = text_next_line(&text))) {
		struct uicc_error err;
		struct input input;

		number++;
		line = text_cut_comment(line);
		if (!*line)
			continue;
		if (read_input(line, &input, &err)) {
			status = refuse_line(number, line, err.text, json);
			continue;
		}
		if (count++ && json != stdout)
			putchar('\n');
		if (decode(&input, json) == STATUS_ERROR)
			status = STATUS_ERROR;
	}
	if (!count && !status)
		return cli_fail(STATUS_USAGE, "standard input holds no ATR");
	return status;
}

/* Decodes @list, or else @input. */
static int decode_to_files(char *list, const struct input *input)
{
	FILE *json = NULL;
	int status;

	if (json_path) {
		json = strcmp(json_path, "-") ? fopen(json_path, "we") : stdout;
		if (!json)
			return cli_fail(STATUS_USAGE, "cannot write %s: %s", TEXT_SAFE(json_path),
					strerror(errno));
	}
	status = list ? decode_lines(list, json) : decode(input, json);
	if (json && json != stdout) {
		bool failed = ferror(json);

		if (fclose(json) || failed)
			return cli_fail(STATUS_ERROR, "cannot write %s: %s", TEXT_SAFE(json_path),
					strerror(errno));
	}
	return status;
}

/* Without quotes, the bytes of one ATR arrive as several words. */
static int read_words(int argc, char **argv, struct input *input, struct uicc_error *err)
{
	char joined[8 * MAX_BYTES] = "";
	char *text;
	int ret;

	for (int i = 0; i < argc; i++)
		text_append(joined, sizeof(joined), "%s ", argv[i]);
	if (strlen(joined) == sizeof(joined) - 1)
		return uicc_error_set(err, -EMSGSIZE, "longer than the limit of %d bytes",
				      MAX_BYTES);
	ret = text_decode("the argument", joined, strlen(joined), &text, err);
	if (!ret)
		ret = read_input(text_trim(text), input, err);
	text_free(text);
	return ret;
}

static int run_atr(int argc, char **argv)
{
	struct input input = { 0 };
	struct uicc_error err;
	char *list = NULL;
	int status;

	if (!argc)
		return cli_fail(STATUS_USAGE, "give an ATR in hex, or - to read one a line");
	if (argc == 1 && !strcmp(argv[0], "-")) {
		if (input_spare("-", "the list of ATRs", json_path, &err) ||
		    text_read("-", MAX_INPUT_BYTES, &list, &err))
			return cli_fail(STATUS_USAGE, "%s", err.text);
	} else if (read_words(argc, argv, &input, &err)) {
		return cli_fail(STATUS_USAGE, "cannot read the ATR: %s", err.text);
	}
	status = decode_to_files(list, &input);
	text_free(list);
	return status;
}

static const struct cli_option options[] = {
	CLI_OPTION_JSON(&json_path),
	{ 0 },
};

static struct cli_command atr_command = {
	.name = "atr",
	.operands = "HEX|-",
	.summary = "decode an ATR, or one a line from standard input",
	.options = options,
	.max_operands = -1,
	.run = run_atr,
};

CLI_REGISTER(atr_command)
