// SPDX-License-Identifier: GPL-2.0-or-later
/* Each input as a text file, as INI, as a script of APDUs and as each kind of argument. */
#include "../fuzz.h"
#include "capture/recording.h"
#include "cli/script.h"
#include "codec/fields.h"
#include "codec/hex.h"
#include "codec/inifile.h"
#include "codec/text.h"
#include "codec/utf8.h"
#include "instrument/quantity.h"
#include "libuicc/uicc.h"
#include "runner/option.h"
#include "runner/path.h"
#include "runner/plan.h"
#include "sim/vpcd.h"

#define TEXT_MAX 600

static int add_entry(void *context, const struct inifile_entry *entry, struct uicc_error *err)
{
	require(entry->line && *entry->section && !entry->key == !entry->value);
	require(!entry->key || (*entry->key && !strchr(entry->value, '\n')));
	text_append(context, 4 * TEXT_MAX, "%u[%s]%s=%s\n", entry->line, entry->section,
		    entry->key ?: "", entry->value ?: "");
	return 0;
}

/* As Windows saves it: UTF-16 with a byte-order mark and CRLF, and here indented too. */
static size_t resave(const char *text, uint8_t *out)
{
	size_t len = 2, left = strlen(text), step;
	uint32_t code;

	put_be16(0xFEFF, out);
	for (; left; text += step, left -= step) {
		step = utf8_get((const uint8_t *)text, left, &code);
		require(step);
		if (code == '\n' || code > 0xFFFF) {
			put_be16(code == '\n' ? '\r' : 0xD7C0 + (code >> 10), out + len);
			len += 2;
		}
		put_be16(code > 0xFFFF ? 0xDC00 | (code & 0x3FF) : code, out + len);
		len += 2;
		if (code == '\n') {
			put_be16('\t', out + len);
			len += 2;
		}
	}
	return len;
}

static void check_ini(const char *text)
{
	char entries[4 * TEXT_MAX] = "", again[4 * TEXT_MAX] = "";
	uint8_t resaved[2 + 6 * TEXT_MAX];
	bool ok = succeeds(inifile_parse("a", text, strlen(text), add_entry, entries, &err));

	require(ok == !inifile_parse("a", resaved, resave(text, resaved), add_entry, again, NULL));
	require(!strcmp(entries, again));
}

static void check_script(char *text)
{
	struct script script = {};
	struct apdu apdu;
	char *line;

	while ((line = text_next_line(&text))) {
		int action = SCRIPT_NOTHING;

		succeeds(action = script_feed(&script, line, &err));
		require(script.len <= sizeof(script.command));
		require(action != SCRIPT_COMMAND ||
			!apdu_parse(script.command, script.len, &apdu, NULL));
	}
	succeeds(script_end(&script, &err));
}

static void check_file(const uint8_t *data, size_t len)
{
	char *text;

	if (!succeeds(text_decode("a", data, len, &text, &err)))
		return;
	require(!strchr(text, '\r'));
	/* Decoding drops one end-of-file mark each time. */
	if (!strchr(text, 0x1A))
		check_ini(text);
	check_script(text);
	text_free(text);
}

static void check_sanitized(const uint8_t *data, size_t len)
{
	char safe[TEXT_SAFE_SIZE(TEXT_MAX)], again[sizeof(safe)];

	text_sanitize(data, len, safe, sizeof(safe));
	require(!strcmp(safe, text_sanitize_string(safe, again, sizeof(again))));
	require(!strpbrk(safe, "\a\b\t\n\r\033\177"));
	text_sanitize(data, len, again, 1 + len / 2);
	require(!strncmp(safe, again, strlen(again)) && strlen(again) <= len / 2);
}

static void check_numbers(const char *text)
{
	uint8_t bytes[32], again[sizeof(bytes)];
	char digits[ICCID_TEXT_SIZE];
	double hz = recording_parse_hz(text);
	uint64_t number;
	int len = 0;

	succeeds(len = hex_parse(text, bytes, sizeof(bytes), &err));
	if (len >= 0) {
		require(hex_parse(HEX(bytes, len), again, sizeof(again), NULL) == len);
		require(!memcmp(bytes, again, len));
	}
	if (succeeds(iccid_encode(text, bytes, &err)) && *iccid_decode(bytes, digits))
		require(!iccid_encode(digits, again, NULL) && !memcmp(bytes, again, ICCID_LEN));
	if (succeeds(imsi_encode(text, bytes, &err)))
		require(!imsi_decode(bytes, IMSI_LEN, digits, NULL) && !strcmp(text, digits));
	if (succeeds(pin_encode(text, bytes, &err)))
		require(!memcmp(bytes, text, strlen(text)));
	succeeds(adm_encode(text, bytes, &err));
	require(text_to_u64(text, UINT32_MAX, &number) || number <= UINT32_MAX);
	require(hz == 0 || (hz >= 1 && hz <= 1e12));
}

static void check_reading(const char *text, enum quantity quantity)
{
	char written[QUANTITY_TEXT_SIZE];
	struct reading reading;

	if (succeeds(reading_parse(quantity, text, &reading, &err)))
		require(*reading_format(quantity, &reading, written));
	if (succeeds(quantity_parse(quantity, text, &reading.value, &err))) {
		quantity_format(quantity, reading.value, written);
		require(!quantity_parse(quantity, written, &reading.value, NULL));
	}
}

static void check_names(const char *text)
{
	uint32_t options, options_again;
	struct path path, path_again;
	struct uicc_reader *reader;

	if (succeeds(path_parse(text, &path, &err)))
		require(!path_parse(PATH_TEXT(path), &path_again, NULL) &&
			path_equal(path, path_again));
	if (succeeds(options_parse(text, &options, &err)))
		require(!options_parse(OPTIONS_TEXT(options), &options_again, NULL) &&
			options == options_again);
	/* Behind the mocks, these end where the string has been taken apart. */
	require(!succeeds(uicc_reader_open(text, NULL, &reader, &err)));
	require(!succeeds(sim_vpcd_connect(text, &err)));
}

static void check_plan(struct plan_request request)
{
	struct procedure_list list = {};
	struct plan plan = {};

	request.protocol = UICC_ANY_PROTOCOL;
	if (!succeeds(plan_make(&request, &plan, &list, &err)))
		return;
	require(plan.shard <= plan.shards && list.count <= plan.nr_procedures);
	require(list.count || request.shard);
	free(list.items);
	plan_clear(&plan);
}

PROCEDURE(plain) = { "31.122/6.8.1.3/1", "READ BINARY" };
PROCEDURE(ruinous) = { "31.122/6.8.1.13/3", "UNBLOCK PIN", .flags = DESTRUCTIVE };
PROCEDURE(variant) = { "31.122-r99/6.10/1", "A variant" };

static void run(const uint8_t *data, size_t len)
{
	char *text;

	if (len > TEXT_MAX)
		return;
	check_file(data, len);
	check_sanitized(data, len);

	text = copy_string(data, len);
	check_numbers(text);
	check_reading(text, 1 + len % (Q_COUNT - 1));
	check_names(text);
	check_plan((struct plan_request){ .ids = (const char *[]){ text }, .nr_ids = 1 });
	check_plan((struct plan_request){ .shard = text });
	free(text);
}

static void seed(void)
{
	static const char *const texts[] = {
		"; note\n[Card  A]\nkey = 1 \\\n  2 # more\nname: \u201Ca;b\u201D\n[b]\nk='x' ;\n",
		"reset\n00 a4 00 0C \\\n 02 3F00 // MF\n0x00,0xB0,0,0\nexit\n",
		"\xEF\xBB\xBF[a]\r\n\xC2\xA0k = \xF0\x9F\x92\xB3\xE2\x80\x8B\xE2\x80\xAE\x1A",
		"8900-1010 0000 0000 019F",
		"001010123456789",
		"12345678",
		"3.25 MHz",
		"2.7 V",
		"25.01 +- 0.01 mm",
		"3F00/7FFF/6F07",
		"O_T0, o_t1 O_LOG_CHANS_34",
		"vpcd:[::1]:35963",
		"sim:r99",
		"pcsc:Reader 0",
		"/dev/uicc0",
		"31.122/6.8",
		"2/3",
	};
	uint8_t wide[2 + 6 * TEXT_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		seed_text(texts[i]);
	seed_bytes(wide, resave(texts[0], wide));
	seed_hex("FFFE0000 5B000000 61000000 5D000000 B3F40100");
	seed_words(OPTIONS_TEXT(UINT32_MAX));
	seed_words("0x // reset exit mA pF kHz nan 1e308");
	seed_words("\u2018 \u2019 \u201E \u2028 \u00AD \u00B1");
}

FUZZ_TARGET("text", TEXT_MAX, run, seed)
