// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Recordings, by the first byte: a file as it is; a sigrok session made of the input, which
 * gets past the zip's checksums; or characters and contacts that are drawn for the decoder.
 */
#include <math.h>
#include <zip.h>

#include "../fuzz.h"
#include "capture/decoder.h"
#include "capture/recording.h"
#include "codec/apdu.h"
#include "codec/atr.h"
#include "codec/t1block.h"
#include "codec/timing.h"
#include "report/pcap.h"
#include "report/trace-text.h"
#include "report/vcd.h"

#define AS_SESSION 1
#define AS_WAVE 2
/* Of a clock whose edges are drawn: enough for an ATR and the start of a command */
#define CLOCK_EDGES_MAX 60000

#define ACTIVATION "06 11 3F 0C 08 04 01 04 10 14 04"
#define DEACTIVATION "FC 04 04 10 04 01 04 08"

/* The low three bits of a byte; the others are a pause before it. */
enum stroke {
	DRAW_CHARS,
	DRAW_CHECKED, /* followed by their XOR */
	DRAW_BLOCK, /* a PCB and an information field */
	DRAW_REFUSED, /* a character with wrong parity, and the start and length of its signal */
	DRAW_TOGGLE, /* a bit for each line */
	DRAW_WAIT,
	DRAW_RATE, /* a TA1, and a clock rate */
	DRAW_INVERSE,
};

static struct pen {
	struct signals *signals;
	double now_ns;
	double hz;
	double etu_cycles;
	unsigned int recorded;
	unsigned int levels;
	unsigned int clock_edges;
	bool inverse;
} pen;

static void take_atr(void *context, uint64_t time_ns, const uint8_t *bytes, size_t len)
{
	require(len <= ATR_MAX_LEN);
	pcap_atr(fuzz_sink(), time_ns, bytes, len);
}

static void take_command(void *context, const struct uicc_command *command)
{
	struct uicc_range secret = apdu_command_secret(command->bytes, command->len);

	require(command->len <= UICC_COMMAND_MAX && command->start_ns <= command->end_ns);
	require(command->secret.len >= secret.len);
	pcap_command(fuzz_sink(), command);
	trace_text_command(fuzz_sink(), command, "APDU");
}

static void take_remark(void *context, uint64_t time_ns, const char *topic, const char *text,
			bool routine)
{
	require(*topic && *text);
}

static bool take_progress(void *context, double fraction)
{
	require(fraction >= 0);
	return true;
}

static const struct capture_sink sink = { NULL, take_atr, take_command, take_remark,
					  take_progress };

static void take_result(void *context, const struct result *result)
{
	require(result->id && (result->verdict == VERDICT_PASS || *result->reason));
	for (size_t i = 0; i < result->nr_steps; i++)
		for (size_t j = 0; j < result->steps[i].nr_checks; j++)
			require(isfinite(result->steps[i].checks[j].measurement.value));
}

static void run_file(const void *data, size_t len)
{
	struct capture_request request = { .path = fuzz_file(0, data, len) };
	struct run_info info = {};
	struct capture *capture;

	if (!succeeds(capture_open(&capture, &request, &err)))
		return;
	succeeds(capture_decode(capture, &sink, &err));
	if (capture_has_results(capture)) {
		capture_describe(capture, &info);
		capture_report(capture, take_result, NULL);
	}
	run_info_clear(&info);
	capture_close(capture);
}

/* Fields: the metadata, then a name and its contents for each entry. */
static void run_session(struct input *in)
{
	static uint8_t bytes[16384];
	zip_source_t *source = zip_source_buffer_create(NULL, 0, 0, NULL);
	zip_t *zip = zip_open_from_source(source, ZIP_TRUNCATE, NULL);
	zip_int64_t len = 0;

	require(zip);
	zip_source_keep(source);
	for (int i = 0; i < 4 && in->len; i++) {
		struct input field = i ? take_field(in) : (struct input){ (void *)"metadata", 8 };
		char *name = copy_string(field.data, field.len);
		zip_source_t *entry;

		field = take_field(in);
		entry = zip_source_buffer(zip, field.data, field.len, 0);
		if (zip_file_add(zip, name, entry, 0) < 0)
			zip_source_free(entry);
		else
			zip_set_file_compression(zip, zip_get_num_entries(zip, 0) - 1, ZIP_CM_STORE,
						 0);
		free(name);
	}
	if (zip_close(zip))
		zip_discard(zip);
	else if (!zip_source_open(source))
		len = zip_source_read(source, bytes, sizeof(bytes));
	zip_source_free(source);
	run_file(bytes, MAX(len, 0));
}

static void hold(double etu)
{
	double end_ns = pen.now_ns + etu * pen.etu_cycles * 1e9 / pen.hz;

	signals_set(pen.signals, pen.now_ns, pen.levels & pen.recorded);
	while (pen.clock_edges && pen.levels & BIT(LINE_CLK_RUNNING) && pen.now_ns < end_ns) {
		pen.clock_edges--;
		pen.levels ^= BIT(PIN_CLK);
		pen.now_ns += 0.5e9 / pen.hz;
		signals_set(pen.signals, pen.now_ns, pen.levels & pen.recorded);
	}
	pen.now_ns = MIN(MAX(pen.now_ns, end_ns), RECORDING_MAX_S * 1e9);
}

static void hold_io(bool high, double etu)
{
	pen.levels = (pen.levels & ~BIT(PIN_IO)) | (unsigned int)high << PIN_IO;
	hold(etu);
}

static void draw_frame(uint8_t value, bool bad_parity)
{
	hold_io(false, 1);
	for (int i = 0; i < 8; i++)
		hold_io((value >> (pen.inverse ? 7 - i : i) & 1) ^ pen.inverse, 1);
	hold_io(__builtin_parity(value) ^ bad_parity ^ pen.inverse, 1);
}

static void draw_chars(const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++) {
		draw_frame(bytes[i], false);
		hold_io(true, 2);
	}
}

static void draw_field(enum stroke stroke, struct input field)
{
	uint8_t bytes[T1_MAX_BLOCK];
	struct t1_block block = {};

	if (stroke == DRAW_BLOCK) {
		block.pcb = take_u8(&field);
		block.len = field.len;
		block.inf = field.data;
		draw_chars(bytes, t1_block_build(&block, false, bytes));
		return;
	}
	draw_chars(field.data, field.len);
	bytes[0] = t1_lrc(field.data, field.len);
	draw_chars(bytes, stroke == DRAW_CHECKED);
}

static void draw_rate(struct input *in)
{
	uint8_t ta1 = take_u8(in);

	pen.etu_cycles = (double)(timing_f(ta1) ?: 372) / (timing_d(ta1) ?: 1);
	pen.hz = (1 + take_u8(in)) * 62500.0;
	if (pen.signals->drawn)
		signals_set_rate(pen.signals, pen.now_ns, pen.hz);
}

static void draw(struct input *in)
{
	uint8_t code = take_u8(in);

	hold(code >> 3);
	switch (code & 7) {
	case DRAW_REFUSED:
		draw_frame(take_u8(in), true);
		hold_io(true, take_u8(in) / 64.0);
		hold_io(false, take_u8(in) / 64.0);
		hold_io(true, 1);
		break;
	case DRAW_TOGGLE:
		pen.levels ^= take_u8(in) & (BIT(RECORDING_LINES) - 1);
		hold(0.01);
		break;
	case DRAW_WAIT:
		hold(ldexp(1, take_u8(in) / 8 - 8));
		break;
	case DRAW_RATE:
		draw_rate(in);
		break;
	case DRAW_INVERSE:
		pen.inverse = !pen.inverse;
		break;
	default:
		draw_field(code & 7, take_field(in));
	}
}

/* The first byte has a bit for each pin, for a trace and for a stated clock. */
static void run_wave(struct input *in)
{
	static struct decoder decoder;
	uint8_t bench = take_u8(in);
	const struct decoder_setup setup = {
		.pins = (bench & 0x0F) | BIT(PIN_IO),
		.sample_ns = ldexp(1, take_u8(in) % 16),
		.is_trace = bench & 0x10,
		.stated_hz = bench & 0x20 && !(bench & BIT(PIN_CLK)) ? 4e6 : 0,
	};

	memset(&decoder, 0, sizeof(decoder));
	decoder_init(&decoder, &setup, &sink);
	pen = (struct pen){ &decoder.signals, 0, 4e6, 372, setup.pins };
	if (setup.is_trace)
		pen.recorded |= BIT(LINE_LOST) |
				(setup.pins & BIT(PIN_CLK) ? BIT(LINE_CLK_RUNNING) : 0);
	if (setup.pins & BIT(PIN_CLK) && !setup.is_trace)
		pen.clock_edges = CLOCK_EDGES_MAX;
	while (in->len)
		draw(in);
	hold(1);
	signals_reach(&decoder.signals, pen.now_ns);
	signals_finish(&decoder.signals);
	if (decoder.sessions)
		findings_report(&decoder.findings, take_result, NULL);
}

static void run(const uint8_t *data, size_t len)
{
	struct input in = { data, len };
	uint8_t first = take_u8(&in);

	if (first == AS_SESSION)
		run_session(&in);
	else if (first == AS_WAVE)
		run_wave(&in);
	else
		run_file(data, len);
}

static void seed_trace(void)
{
	struct uicc_contacts contacts = { 3000000, 4000000, UICC_CLOCK_RUNNING, 0, 1 };
	struct vcd_writer *vcd;
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);

	vcd = vcd_writer_new(out);
	vcd_write_contacts(vcd, 1000, &contacts);
	contacts.rst = 1;
	vcd_write_contacts(vcd, 200000, &contacts);
	vcd_write_char(vcd, &(struct uicc_char){ .time_ns = 500000, .value = 0x3B }, true);
	vcd_write_char(vcd, &(struct uicc_char){ .time_ns = 1700000 }, true);
	vcd_write_contacts(vcd, 9000000, &(struct uicc_contacts){});
	vcd_writer_finish(vcd);
	require(!fclose(out));
	seed_bytes(text, len);
	free(text);
}

static void seed(void)
{
	static const char dump[] = "META samplerate: 1000000\n"
				   "$comment Acquisition with 2/8 channels at 1 MHz $end\n"
				   "$timescale 100 us $end $var wire 1 ! io $end\n"
				   "$var wire 1 r RST $end $enddefinitions $end\n"
				   "#0 1! 0r #1 b1 r #10 0! #11 1! #13 0! #14 z! #17 0! #19 1!\n"
				   "#22 0! #32 1! #99\n";
	static const char *const benches[] = { "1F 00", "2D 05", "01 08", "0F 04" };
	static const char *const sessions[] = {
		"20{3B00} 20{00A4000C02} 20{A4} 20{3F00} 20{6102} 23 00 2060 08{00C0000002} 20{C0}\n"
		" 00{1122 9000} FC 10 05 90 04 10 20{0020000108} 20{60 DF} 20{30} 20{63C2}",
		"20{3B90968131FE450D} 21{FF1196} 21{FF1196} 0E 96 3F 62{00 00B0000002} 62{C3 02}\n"
		" 62{E3 02} 62{20 11} 62{90} 62{40 229000} 62{C1 FE} 62{E1 FE} 62{C0} 62{E0}",
		"07 20{3F00} 0C 04 14 04 20{3F80 1F C7} 0C 20 0C 20",
	};

	for (size_t i = 0; i < ARRAY_SIZE(benches); i++)
		for (size_t j = 0; j < ARRAY_SIZE(sessions); j++)
			seed_hex("02 %s " ACTIVATION " %s " DEACTIVATION, benches[i], sessions[j]);
	seed_trace();
	seed_text(dump);
	seed_hex("01 {'[device 1]\ncapturefile=l\nsamplerate=60 kHz\nunitsize=1\nprobe1=io\n"
		 "probe2=clk\n'} {'l-1'}{010101 00 0101 00 010101 0000 010101} {'l-2'}{0001}");
	seed_words("$end $var $comment $timescale $version $dumpvars");
	seed_words("real wire vcc clk fs ms GHz");
}

FUZZ_TARGET("capture", 2048, run, seed)
