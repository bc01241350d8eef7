// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "codec/tlv.h"

#define FIRST_PRIVATE_TAG 0xC0
#define MAX_TAG_LEN 3
#define MAX_LENGTH_BYTES 4

struct tlv_reader tlv_read(const uint8_t *data, size_t len)
{
	return (struct tlv_reader){ .data = data, .len = len };
}

struct tlv_reader tlv_enter(const struct tlv *parent)
{
	return (struct tlv_reader){
		.data = parent->value,
		.len = parent->len,
		.base = parent->offset + parent->header_len,
		.depth = parent->depth + 1,
	};
}

/* Returns the tag's length. */
static int read_tag(const uint8_t *data, size_t len, uint32_t *tag)
{
	*tag = 0;
	for (size_t i = 0; i < MAX_TAG_LEN; i++) {
		if (i == len)
			return -ENODATA;
		*tag = *tag << 8 | data[i];
		if (i ? !(data[i] & 0x80) : (data[i] & 0x1F) != 0x1F)
			return (int)i + 1;
	}
	return -EBADMSG;
}

/* The length field is at @pos. */
static int read_length(const uint8_t *data, size_t len, size_t pos, uint32_t tag, struct tlv *tlv)
{
	if (pos == len)
		return -ENODATA;

	*tlv = (struct tlv){ .tag = tag, .len = data[pos++] };
	if (tlv->len & 0x80) {
		size_t count = tlv->len & 0x7F;

		if (!count || count > MAX_LENGTH_BYTES)
			return -EBADMSG;
		if (count > len - pos)
			return -ENODATA;
		for (tlv->len = 0; count; count--)
			tlv->len = tlv->len << 8 | data[pos++];
	}
	tlv->header_len = pos;
	tlv->value = data + pos;
	return 0;
}

int tlv_header(const uint8_t *data, size_t len, struct tlv *tlv)
{
	uint32_t tag;
	int tag_len = read_tag(data, len, &tag);

	return tag_len < 0 ? tag_len : read_length(data, len, tag_len, tag, tlv);
}

static void skip_padding(struct tlv_reader *reader)
{
	size_t end;

	while (reader->pos < reader->len && !reader->data[reader->pos])
		reader->pos++;
	for (end = reader->pos; end < reader->len; end++)
		if (reader->data[end] && reader->data[end] != 0xFF)
			return;
	reader->pos = end;
}

int tlv_next(struct tlv_reader *reader, struct tlv *tlv, struct uicc_error *err)
{
	const uint8_t *data;
	size_t offset, left;
	int ret;

	skip_padding(reader);
	offset = reader->base + reader->pos;
	left = reader->len - reader->pos;
	if (!left)
		return 0;
	if (reader->depth >= TLV_MAX_DEPTH)
		return uicc_error_set(err, -EBADMSG, "offset %zu: nested deeper than %d levels",
				      offset, TLV_MAX_DEPTH);

	data = reader->data + reader->pos;
	if (reader->one_byte_private_tags && data[0] >= FIRST_PRIVATE_TAG)
		ret = read_length(data, left, 1, data[0], tlv);
	else
		ret = tlv_header(data, left, tlv);
	if (ret)
		return uicc_error_set(err, -EBADMSG, "offset %zu: the tag or length is %s", offset,
				      ret == -ENODATA ? "cut short" : "not validly coded");
	if (tlv->len > left - tlv->header_len)
		return uicc_error_set(err, -EBADMSG,
				      "offset %zu: tag %02X has length %zu, with only %zu left",
				      offset, tlv->tag, tlv->len, left - tlv->header_len);
	tlv->offset = offset;
	tlv->depth = reader->depth;
	reader->pos += tlv->header_len + tlv->len;
	return 1;
}

int tlv_find(struct tlv_reader reader, uint32_t tag, struct tlv *tlv, struct uicc_error *err)
{
	int ret;

	while ((ret = tlv_next(&reader, tlv, err)) > 0)
		if (tlv->tag == tag)
			return 0;
	return ret ? ret : uicc_error_set(err, -ENOENT, "tag %02X is missing", tag);
}

int tlv_to_u32(const struct tlv *tlv, uint32_t *value)
{
	uint32_t number = 0;

	if (!tlv->len)
		return -ERANGE;
	for (size_t i = 0; i < tlv->len; i++) {
		if (number >> 24)
			return -ERANGE;
		number = number << 8 | tlv->value[i];
	}
	*value = number;
	return 0;
}

void tlv_put_raw(struct tlv_writer *writer, const void *data, size_t len)
{
	if (len > writer->size - writer->len)
		writer->overflow = true;
	if (writer->overflow || !len)
		return;
	memmove(writer->data + writer->len, data, len);
	writer->len += len;
}

/* Big-endian, in as few bytes as it takes. Returns their number. */
static size_t code_number(uint32_t number, uint8_t out[4])
{
	size_t len = 1 + (number > 0xFF) + (number > 0xFFFF) + (number > 0xFFFFFF);

	for (size_t i = len; i; i--, number >>= 8)
		out[i - 1] = (uint8_t)number;
	return len;
}

size_t tlv_open(struct tlv_writer *writer, uint32_t tag)
{
	uint8_t header[5] = { 0 };

	tlv_put_raw(writer, header, code_number(tag, header) + 1);
	return writer->len;
}

void tlv_close(struct tlv_writer *writer, size_t mark)
{
	size_t len = writer->len - mark;
	uint8_t coded[4];
	size_t extra = len < 0x80 ? 0 : code_number(len, coded);

	tlv_put_raw(writer, coded, extra);
	if (writer->overflow)
		return;
	memmove(writer->data + mark + extra, writer->data + mark, len);
	memcpy(writer->data + mark, coded, extra);
	writer->data[mark - 1] = extra ? 0x80 | extra : len;
}

void tlv_put(struct tlv_writer *writer, uint32_t tag, const void *value, size_t len)
{
	size_t mark = tlv_open(writer, tag);

	tlv_put_raw(writer, value, len);
	tlv_close(writer, mark);
}

int tlv_finish(const struct tlv_writer *writer)
{
	return writer->overflow ? -EMSGSIZE : (int)writer->len;
}
