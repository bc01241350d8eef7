// SPDX-License-Identifier: GPL-2.0-or-later
/* A sigrok session: a zip of "metadata" and of raw samples, in one file or in numbered chunks. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "capture/recording.h"
#include "capture/signals.h"
#include "codec/text.h"
#include "runner/alloc.h"

#define METADATA_MAX 65536
#define DIRECTORY_MAX_MIB 8
#define WORD_LEN 8
/* The records that end a zip file, and where they state the size of its directory */
#define END_LEN 22
#define END_SIZE_AT 12
#define END64_LEN 56
#define END64_SIZE_AT 40
#define TAIL_LEN (END64_LEN + 20 + END_LEN + UINT16_MAX)
/* A multiple of every size of sample, and small enough to stay in the cache */
#define BUFFER_LEN ((size_t)840 * 256)

/**
 * struct session - the reader's state
 * @zip: the file
 * @stem: the name of the samples' entry, or what the chunks' names begin with
 * @unit: bytes in a sample
 * @bytes_read: of samples
 * @bytes_total: in all chunks
 * @buffer: the sample before those just read ends at WORD_LEN; a word of slack follows them
 */
struct session {
	zip_t *zip;
	char stem[RECORDING_NAME_SIZE];
	size_t unit;
	uint64_t bytes_read;
	uint64_t bytes_total;
	uint8_t buffer[WORD_LEN + BUFFER_LEN + WORD_LEN];
};

static int refuse(const struct recording *recording, const char *cause, struct uicc_error *err)
{
	return uicc_error_set(err, -EBADMSG, "%s is truncated or damaged (%s); %s", recording->name,
			      cause, "copy it again, or save it again from PulseView");
}

static void take_key(struct recording *recording, const char *key, const char *value)
{
	struct session *session = recording->state;
	uint64_t number;

	if (!strcmp(key, "capturefile")) {
		snprintf(session->stem, sizeof(session->stem), "%s", value);
	} else if (!strcmp(key, "samplerate") && recording_parse_hz(value) > 0) {
		recording->sample_ns = 1e9 / recording_parse_hz(value);
	} else if (!strcmp(key, "unitsize") && !text_to_u64(value, WORD_LEN, &number)) {
		session->unit = (size_t)number;
	} else if (!strncmp(key, "probe", strlen("probe")) &&
		   !text_to_u64(key + strlen("probe"), RECORDING_MAX_CHANNELS, &number) && number) {
		snprintf(recording->names[number - 1], RECORDING_NAME_SIZE, "%s", value);
		recording->nr_channels = MAX(recording->nr_channels, (int)number);
	}
}

static int read_metadata(struct recording *recording, struct uicc_error *err)
{
	struct session *session = recording->state;
	zip_file_t *file = zip_fopen(session->zip, "metadata", 0);
	char *cursor = (char *)session->buffer, *line;
	zip_int64_t len;

	if (!file)
		return uicc_error_set(err, -EBADMSG, "%s is a zip file but no sigrok session; %s",
				      recording->name, "export the recording as a VCD");
	len = zip_fread(file, session->buffer, METADATA_MAX + 1);
	/* The checksum is looked at only by a read at the end. */
	if (len >= 0 && zip_fread(file, &session->buffer[len], 1))
		len = -1;
	zip_fclose(file);
	if (len < 0 || len > METADATA_MAX)
		return refuse(recording, "its metadata is unreadable or over 64 KiB", err);
	cursor[len] = '\0';
	while ((line = text_next_line(&cursor))) {
		char *key = strsep(&line, "=");

		if (line)
			take_key(recording, text_trim(key), text_trim(line));
	}
	return 0;
}

static uint64_t word_at(const uint8_t *bytes)
{
	uint64_t word;

	memcpy(&word, bytes, sizeof(word));
	return le64toh(word);
}

/* libzip holds the whole directory, at five times its size, and takes no limit. */
static uint64_t directory_bytes(FILE *file, uint8_t *tail)
{
	uint64_t bytes = 0;
	size_t len;

	if (fseeko(file, -(off_t)TAIL_LEN, SEEK_END))
		rewind(file);
	len = fread(tail, 1, TAIL_LEN, file);
	rewind(file);
	for (size_t at = len; at-- && !bytes;) {
		if (len - at >= END64_LEN && !memcmp(tail + at, "PK\6\6", 4))
			bytes = word_at(tail + at + END64_SIZE_AT);
		else if (len - at >= END_LEN && !memcmp(tail + at, "PK\5\6", 4))
			bytes = (uint32_t)word_at(tail + at + END_SIZE_AT);
		/* This leaves the figure to the other record. */
		if (bytes == UINT32_MAX)
			bytes = 0;
	}
	return bytes;
}

static int sigrok_open(struct recording *recording, struct uicc_error *err)
{
	struct session *session = xzalloc(sizeof(*session));
	zip_source_t *source;
	zip_error_t error;
	int ret;

	recording->state = session;
	if (recording->file == stdin || fseeko(recording->file, 0, SEEK_SET))
		return uicc_error_set(err, -ESPIPE,
				      "a sigrok session cannot come through a pipe; %s",
				      "name its file");
	if (directory_bytes(recording->file, session->buffer) > DIRECTORY_MAX_MIB << 20)
		return uicc_error_set(err, -EFBIG,
				      "%s has too many chunks (over %d MiB of directory); %s",
				      recording->name, DIRECTORY_MAX_MIB,
				      "export the recording as a VCD");
	zip_error_init(&error);
	source = zip_source_filep_create(recording->file, 0, -1, &error);
	if (source) {
		recording->file = NULL;
		session->zip = zip_open_from_source(source, ZIP_RDONLY, &error);
	}
	ret = session->zip ? read_metadata(recording, err) :
			     refuse(recording, zip_error_strerror(&error), err);
	if (!session->zip)
		zip_source_free(source);
	zip_error_fini(&error);
	if (ret)
		return ret;
	if (!session->stem[0] || !session->unit || !recording->nr_channels ||
	    (size_t)recording->nr_channels > 8 * session->unit)
		return uicc_error_set(err, -EBADMSG, "%s does not have 1 to %d logic channels; %s",
				      recording->name, RECORDING_MAX_CHANNELS,
				      "record the card's contacts alone, as logic levels");
	if (recording->sample_ns <= 0)
		return refuse(recording, "it states no sample rate", err);
	return 0;
}

static unsigned int levels_of(const struct recording *recording, uint64_t sample)
{
	unsigned int levels = 0;

	for (int pin = 0; pin < CAPTURE_PINS; pin++)
		if (recording->channel[pin] >= 0)
			levels |= (sample >> recording->channel[pin] & 1) << pin;
	return levels;
}

/* The chosen channels' bits, in each of the samples of @stride bytes. */
static uint64_t mask_of(const struct recording *recording, size_t unit, size_t stride)
{
	uint64_t mask = 0;

	for (int pin = 0; pin < CAPTURE_PINS; pin++)
		for (size_t at = 0; at < stride && recording->channel[pin] >= 0; at += unit)
			mask |= BIT_ULL(8 * at + recording->channel[pin]);
	return mask;
}

/* Most samples equal the one before, so a word of them is compared at a time. */
static void scan(const struct recording *recording, size_t len, struct signals *signals)
{
	struct session *session = recording->state;
	const size_t unit = session->unit, stride = WORD_LEN / unit * unit;
	const uint64_t mask = mask_of(recording, unit, stride);
	const double byte_ns = recording->sample_ns / (double)unit;
	const double start_ns = (double)session->bytes_read * byte_ns;
	uint8_t *samples = session->buffer + WORD_LEN, start_of[WORD_LEN];

	for (size_t i = 0; i < WORD_LEN; i++)
		start_of[i] = (uint8_t)(i / unit * unit);
	if (!session->bytes_read) {
		memcpy(samples - unit, samples, unit);
		signals_set(signals, 0, levels_of(recording, word_at(samples)));
	}
	for (size_t at = 0; at < len; at += stride) {
		uint64_t changed = (word_at(samples + at) ^ word_at(samples + at - unit)) & mask;

		for (; changed; changed &= changed - 1) {
			size_t byte = at + start_of[__builtin_ctzll(changed) / 8];

			if (byte < len)
				signals_set(signals, start_ns + (int)byte * byte_ns,
					    levels_of(recording, word_at(samples + byte)));
		}
	}
	memcpy(samples - unit, samples + len - unit, unit);
	session->bytes_read += len;
	signals_reach(signals, (double)session->bytes_read * byte_ns);
}

static int read_chunk(const struct recording *recording, const char *name, struct signals *signals,
		      const struct capture_sink *sink, struct uicc_error *err)
{
	struct session *session = recording->state;
	zip_file_t *file = zip_fopen(session->zip, name, 0);
	zip_int64_t len;
	int ret = 0;

	if (!file)
		return refuse(recording, "a chunk of samples is missing", err);
	while (!ret && (len = zip_fread(file, session->buffer + WORD_LEN, BUFFER_LEN))) {
		if (len < 0)
			ret = refuse(recording, zip_file_strerror(file), err);
		else if ((size_t)len % session->unit)
			ret = refuse(recording, "a chunk ends within a sample", err);
		else
			scan(recording, (size_t)len, signals);
		if (!sink->progress(sink->context,
				    (double)session->bytes_read / (double)session->bytes_total))
			ret = uicc_error_set(err, -EINTR, "interrupted");
	}
	zip_fclose(file);
	return ret;
}

static size_t count_chunks(struct session *session)
{
	zip_int64_t entries = zip_get_num_entries(session->zip, 0);
	size_t count = 0;
	zip_stat_t stat;

	for (zip_int64_t i = 0; i < entries; i++) {
		if (zip_stat_index(session->zip, (zip_uint64_t)i, 0, &stat) ||
		    strncmp(stat.name, session->stem, strlen(session->stem)) != 0)
			continue;
		session->bytes_total += stat.size;
		count++;
	}
	return count;
}

static int sigrok_read(struct recording *recording, struct signals *signals,
		       const struct capture_sink *sink, struct uicc_error *err)
{
	struct session *session = recording->state;
	size_t count = count_chunks(session);
	char name[2 * RECORDING_NAME_SIZE];
	int ret = 0;

	if (!session->bytes_total)
		return refuse(recording, "it has no samples", err);
	if (zip_name_locate(session->zip, session->stem, 0) >= 0)
		return read_chunk(recording, session->stem, signals, sink, err);
	for (size_t i = 1; !ret && i <= count; i++) {
		snprintf(name, sizeof(name), "%s-%zu", session->stem, i);
		ret = read_chunk(recording, name, signals, sink, err);
	}
	return ret;
}

static void sigrok_close(struct recording *recording)
{
	struct session *session = recording->state;

	if (session->zip)
		zip_discard(session->zip);
	free(session);
}

const struct recording_format recording_sigrok = { sigrok_open, sigrok_read, sigrok_close };
