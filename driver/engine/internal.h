/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the engine's files share. A function here that returns int gives 0 to go
 * on, a positive enum uicc_status for what happened on the wire, or the negative
 * errno of a port.
 */
#ifndef UICC_DRIVER_ENGINE_INTERNAL_H
#define UICC_DRIVER_ENGINE_INTERNAL_H

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "engine.h"

#define METU_PER_ETU 1000
/* A frame and the least guard time of T=0 */
#define CHAR_METU 12000

#define TS_DIRECT 0x3b
#define TS_INVERSE 0x3f

#define T0_HEADER_LEN 5
#define T0_INS 1
#define T0_P3 4
#define T0_SW_LEN 2

/**
 * struct uicc_job - an operation while it runs
 * @engine: its slot
 * @transfer: its transfer
 * @chars: the transfer's characters
 * @op: the operation
 * @tx: its own bytes to send
 * @rx: its own room for bytes
 * @first_timeout_ns: as in struct uicc_op_io, with the default filled in
 * @char_timeout_ns: likewise
 * @origin_ns: the first timeout starts no earlier than this
 * @spoke: a frame of ours has gone
 * @heard: a frame that was due has come
 * @damaged: a byte was taken in spite of a parity or framing error
 */
struct uicc_job {
	struct uicc_engine *engine;
	struct uicc_transfer *transfer;
	struct uicc_char *chars;
	struct uicc_op *op;
	const u8 *tx;
	u8 *rx;
	u64 first_timeout_ns;
	u64 char_timeout_ns;
	u64 origin_ns;
	bool spoke;
	bool heard;
	bool damaged;
};

static inline u64 uicc_now_ns(struct uicc_engine *engine)
{
	return engine->port->ops->now_ns(engine->port);
}

static inline int uicc_wait_until(struct uicc_engine *engine, u64 time_ns)
{
	return engine->port->ops->wait_until(engine->port, time_ns);
}

static inline bool uicc_op_moves_chars(const struct uicc_op *op)
{
	return op->type == UICC_OP_RESET || op->type == UICC_OP_T0 || op->type == UICC_OP_T1 ||
	       op->type == UICC_OP_RAW || op->type == UICC_OP_ANSWER ||
	       op->type == UICC_OP_HEADER || op->type == UICC_OP_BLOCK;
}

static inline bool uicc_plays_card(const struct uicc_engine *engine)
{
	return uicc_is_card_role(&engine->port->caps);
}

/* check.c */
int uicc_check_ops(const struct uicc_caps *caps, const struct uicc_transfer *transfer,
		   const struct uicc_buffers *buffers);

/* events.c */
void uicc_emit(struct uicc_engine *engine, enum uicc_event_type type, u64 time_ns,
	       const void *payload, size_t len);
void uicc_emit_char(struct uicc_engine *engine, const struct uicc_char *ch);
void uicc_emit_gap(struct uicc_engine *engine);

/* line.c */
extern const struct uicc_params uicc_default_params;
u64 uicc_cycles_ns(const struct uicc_engine *engine, u32 cycles);
u64 uicc_metu_ns(const struct uicc_engine *engine, u32 metu);
u64 uicc_after_last_ns(const struct uicc_engine *engine, u32 metu);
void uicc_set_last(struct uicc_engine *engine, const struct uicc_char *ch);
void uicc_set_params(struct uicc_engine *engine, const struct uicc_params *params);
int uicc_set_line(struct uicc_engine *engine, u32 flags, const struct uicc_faults *faults);
int uicc_apply_params(struct uicc_engine *engine, const struct uicc_faults *faults);

/* contacts.c */
u32 uicc_power_uv(const struct uicc_op_power *power);
int uicc_deactivate(struct uicc_engine *engine);
int uicc_set_rst(struct uicc_engine *engine, bool high);
int uicc_op_activate(struct uicc_job *job);
int uicc_op_deactivate(struct uicc_job *job);
int uicc_check_classes(const struct uicc_engine *engine, const struct uicc_op *ops, u32 count);
int uicc_op_set_vcc(struct uicc_job *job);
int uicc_op_set_clock(struct uicc_job *job);
int uicc_op_stop_clock(struct uicc_job *job);
int uicc_op_start_clock(struct uicc_job *job);

/* chars.c */
int uicc_send(struct uicc_job *job, unsigned int count);
int uicc_receive(struct uicc_job *job, unsigned int count);
int uicc_receive_procedure(struct uicc_job *job, u8 *byte);
int uicc_linger(struct uicc_job *job, u32 quiet_metu, u64 extra_ns);
int uicc_listen(struct uicc_job *job, u64 deadline_ns);
int uicc_drain(struct uicc_job *job);

/* card.c */
int uicc_follow(struct uicc_job *job, u32 *happened);
int uicc_follow_clock(struct uicc_job *job);
int uicc_op_watch(struct uicc_job *job);
int uicc_exchange_answer(struct uicc_job *job);
int uicc_exchange_header(struct uicc_job *job);
int uicc_exchange_block(struct uicc_job *job);

/* atr.c, t0.c and t1.c */
int uicc_op_reset(struct uicc_job *job);
int uicc_exchange_t0(struct uicc_job *job);
int uicc_receive_block(struct uicc_job *job);
int uicc_exchange_t1(struct uicc_job *job);
int uicc_exchange_raw(struct uicc_job *job);

#define T0_NULL 0x60

static inline bool uicc_is_sw1(u8 byte)
{
	return byte != T0_NULL && (byte >> 4 == 0x6 || byte >> 4 == 0x9);
}

/* The number of data bytes that a T=0 TPDU asks of the card */
static inline unsigned int uicc_t0_incoming(const struct uicc_op_io *io, const u8 *header)
{
	if (io->tx_len > T0_HEADER_LEN || io->rx_max == T0_SW_LEN)
		return 0;
	return header[T0_P3] ?: 256;
}

#endif
