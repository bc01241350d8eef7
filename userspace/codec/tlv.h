/* SPDX-License-Identifier: GPL-2.0-or-later */
/* BER-TLV as ISO/IEC 7816-4 uses it. */
#ifndef UICC_CODEC_TLV_H
#define UICC_CODEC_TLV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

#define TLV_MAX_DEPTH 8

/**
 * struct tlv - one data object; it points into the bytes that were read
 * @tag: one to three bytes, as written: 0x62, 0x9F1F
 * @value: the value
 * @len: bytes in @value
 * @offset: of the tag, from the start of the outermost data
 * @header_len: bytes of tag and length before @value
 * @depth: how many objects enclose it
 */
struct tlv {
	uint32_t tag;
	const uint8_t *value;
	size_t len;
	size_t offset;
	size_t header_len;
	unsigned int depth;
};

/* A position in a series of objects. Only the last field is for callers to set. */
struct tlv_reader {
	const uint8_t *data;
	size_t len;
	size_t pos;
	size_t base;
	unsigned int depth;
	bool one_byte_private_tags;
};

/* A reader of the objects in @len bytes, and one of those inside @parent. */
struct tlv_reader tlv_read(const uint8_t *data, size_t len);
struct tlv_reader tlv_enter(const struct tlv *parent);

/**
 * tlv_next() - read one object
 * @reader: advanced past it
 * @tlv: receives it
 * @err: the fault and its offset
 *
 * Bytes 00 or FF that run to the end are padding. With more after it, FF starts
 * a private tag and 00 is skipped.
 *
 * Return: 1, 0 at the end, or -EBADMSG, also beyond TLV_MAX_DEPTH.
 */
int tlv_next(struct tlv_reader *reader, struct tlv *tlv, struct uicc_error *err);

/* The first object with @tag that @reader has left. Returns 0, -ENOENT or -EBADMSG. */
int tlv_find(struct tlv_reader reader, uint32_t tag, struct tlv *tlv, struct uicc_error *err);

/*
 * Read the tag and length at @data, whose value need not be there yet. Sets
 * @tlv->value to where it would start. Returns 0, -ENODATA if cut, or -EBADMSG.
 */
int tlv_header(const uint8_t *data, size_t len, struct tlv *tlv);

/* The value as a big-endian number. Returns 0, or -ERANGE if empty or too large. */
int tlv_to_u32(const struct tlv *tlv, uint32_t *value);

/**
 * struct tlv_writer - builds objects; start with "{ .data = buf, .size = sizeof(buf) }"
 * @data: the buffer
 * @size: its size
 * @len: bytes written
 * @overflow: something did not fit, and later calls do nothing
 */
struct tlv_writer {
	uint8_t *data;
	size_t size;
	size_t len;
	bool overflow;
};

/* Append an object, with the shortest length field. */
void tlv_put(struct tlv_writer *writer, uint32_t tag, const void *value, size_t len);

/* Append bytes as they are. */
void tlv_put_raw(struct tlv_writer *writer, const void *data, size_t len);

/* Start an object. What is appended until tlv_close() of the result is its value. */
size_t tlv_open(struct tlv_writer *writer, uint32_t tag);
void tlv_close(struct tlv_writer *writer, size_t mark);

/* The length written, or -EMSGSIZE after an overflow. */
int tlv_finish(const struct tlv_writer *writer);

#endif
