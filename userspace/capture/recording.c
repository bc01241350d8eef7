// SPDX-License-Identifier: GPL-2.0-or-later
#include "capture/recording.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "codec/util.h"

static const struct {
	const char *option;
	const char *words[5];
} pins[CAPTURE_PINS] = {
	[PIN_IO] = { "--io", { "io", "data", "dat", "sio" } },
	[PIN_CLK] = { "--clk", { "clk", "clock", "sclk" } },
	[PIN_RST] = { "--rst", { "rst", "reset", "nrst" } },
	[PIN_VCC] = { "--vcc", { "vcc", "vdd", "vsim", "power" } },
};

const char *recording_pin_name(enum capture_pin pin)
{
	return contact_name((enum contact)pin);
}

double recording_parse_hz(const char *text)
{
	static const char prefixes[] = "kmg";
	const char *prefix;
	char *end;
	double hz = strtod(text, &end);

	end += strspn(end, " ");
	prefix = *end ? strchr(prefixes, tolower((unsigned char)*end)) : NULL;
	if (prefix) {
		for (const char *p = prefixes; p <= prefix; p++)
			hz *= 1000;
		end++;
	}
	return (!*end || !strcasecmp(end, "Hz")) && hz >= 1 && hz <= 1e12 ? hz : 0;
}

char *recording_list_channels(const struct recording *recording, char *out, size_t size)
{
	*out = '\0';
	for (int i = 0; i < recording->nr_channels; i++)
		if (recording->names[i][0])
			text_append(out, size, "%s%d=%s", *out ? ", " : "", i,
				    TEXT_SAFE(recording->names[i]));
	return out;
}

/* "SIM_I/O" is as good as "io". */
static bool suggests(const char *name, enum capture_pin pin)
{
	static const char *const prefixes[] = { "", "sim", "usim", "uicc", "card", "sc" };
	char plain[RECORDING_NAME_SIZE] = "";
	size_t len = 0;

	for (; *name; name++)
		if (isalnum((unsigned char)*name))
			plain[len++] = *name;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		len = strlen(prefixes[i]);
		for (const char *const *word = pins[pin].words; *word; word++)
			if (!strncasecmp(plain, prefixes[i], len) &&
			    !strcasecmp(plain + len, *word))
				return true;
	}
	return false;
}

static int find_named(const struct recording *recording, const char *name)
{
	for (int i = 0; i < recording->nr_channels; i++)
		if (!strcasecmp(recording->names[i], name))
			return i;
	return -1;
}

static int refuse(const struct recording *recording, enum capture_pin pin, const char *cause,
		  struct uicc_error *err)
{
	char list[sizeof(err->text) / 2];

	return uicc_error_set(err, -EINVAL, "%s has %s for %s; give %s one of: %s", recording->name,
			      cause, recording_pin_name(pin), pins[pin].option,
			      recording_list_channels(recording, list, sizeof(list)));
}

static int choose_by_name(struct recording *recording, enum capture_pin pin, struct uicc_error *err)
{
	for (int i = 0; i < recording->nr_channels; i++) {
		if (!suggests(recording->names[i], pin))
			continue;
		if (recording->channel[pin] >= 0)
			return refuse(recording, pin, "two channels named", err);
		recording->channel[pin] = i;
	}
	return 0;
}

static int choose_given(struct recording *recording, enum capture_pin pin, const char *given,
			struct uicc_error *err)
{
	int channel = find_named(recording, given);
	uint64_t number;

	if (channel < 0 && !text_to_u64(given, RECORDING_MAX_CHANNELS - 1, &number) &&
	    recording->names[number][0])
		channel = (int)number;
	recording->channel[pin] = channel;
	if (channel < 0 && strcasecmp(given, "none") != 0)
		return refuse(recording, pin, "no such channel", err);
	return 0;
}

static int refuse_shared(int channel, enum capture_pin a, enum capture_pin b,
			 struct uicc_error *err)
{
	return uicc_error_set(err, -EINVAL, "channel %d cannot be both %s and %s; see %s and %s",
			      channel, recording_pin_name(a), recording_pin_name(b), pins[a].option,
			      pins[b].option);
}

static int choose_channels(struct recording *recording, const struct capture_request *request,
			   struct uicc_error *err)
{
	int *channel = recording->channel;

	memset(recording->channel, -1, sizeof(recording->channel));
	for (enum capture_pin pin = 0; pin < CAPTURE_PINS; pin++) {
		const char *given = request->channels[pin];
		int ret = given ? choose_given(recording, pin, given, err) :
				  choose_by_name(recording, pin, err);

		if (ret)
			return ret;
		for (enum capture_pin other = 0; other < pin; other++)
			if (channel[pin] >= 0 && channel[pin] == channel[other])
				return refuse_shared(channel[pin], other, pin, err);
	}
	if (recording->is_trace)
		channel[LINE_LOST] = find_named(recording, "LOST");
	if (recording->is_trace && !request->channels[PIN_CLK]) {
		channel[PIN_CLK] = find_named(recording, "CLK_HIGH");
		channel[LINE_CLK_RUNNING] = find_named(recording, "CLK_RUNNING");
	}
	return channel[PIN_IO] < 0 ? refuse(recording, PIN_IO, "no channel named", err) : 0;
}

int recording_open(struct recording *recording, const struct capture_request *request,
		   struct uicc_error *err)
{
	int first, ret;

	recording->name = text_source_name(request->path);
	recording->file = strcmp(request->path, "-") ? fopen(request->path, "rbe") : stdin;
	first = recording->file ? getc(recording->file) : EOF;
	if (!recording->file || ferror(recording->file))
		return uicc_error_set(err, -EIO, "cannot read %s: %s", recording->name,
				      strerror(errno));
	if (first == EOF)
		return uicc_error_set(err, -EBADMSG, "%s is empty; save the recording again",
				      recording->name);
	ungetc(first, recording->file);

	/* A zip file begins with "PK". */
	recording->format = first == 'P' ? &recording_sigrok : &recording_vcd;
	ret = recording->format->open(recording, err);
	if (ret)
		return ret;
	recording->resolution_ns = recording->sample_ns;
	if (request->sample_hz > 0) {
		recording->resolution_ns = MAX(recording->sample_ns, 1e9 / request->sample_hz);
		recording->sample_assumed = false;
	}
	return choose_channels(recording, request, err);
}

void recording_close(struct recording *recording)
{
	if (recording->format)
		recording->format->close(recording);
	if (recording->file && recording->file != stdin)
		fclose(recording->file);
}
