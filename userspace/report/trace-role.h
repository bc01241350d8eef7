/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Puts a terminal's TPDUs and APDUs together from the exchanges of the card role. */
#ifndef UICC_REPORT_TRACE_ROLE_H
#define UICC_REPORT_TRACE_ROLE_H

#include "libuicc/uicc.h"

/**
 * struct joined - a command or response, as far as it has come
 * @bytes: its bytes
 * @len: their number
 * @last_pcb: T=1: the PCB of the last I-block, if @has_block
 * @has_block: T=1: an I-block has gone this way since the reset
 * @secret: the bytes that the card role found to be secret
 */
struct joined {
	uint8_t bytes[UICC_COMMAND_MAX];
	size_t len;
	uint8_t last_pcb;
	bool has_block;
	struct uicc_range secret;
};

/**
 * struct role_commands - start with all zero
 * @command: from the terminal
 * @response: from the card
 * @start_ns: when @command began
 * @data_due: T=0: how many bytes the last procedure byte has called for
 * @data_left: T=0: how many of P3 have not moved
 * @in_status: T=0: SW1 has come
 * @last_ins: of the last command other than GET RESPONSE
 */
struct role_commands {
	struct joined command;
	struct joined response;
	uint64_t start_ns;
	size_t data_due;
	size_t data_left;
	bool in_status;
	uint8_t last_ins;
};

typedef void role_command_fn(void *context, const struct uicc_command *command);

/* Follow @exchange, and pass each command that it ends to @take. @crc is as in the ATR. */
void role_commands_follow(struct role_commands *state, const struct uicc_exchange *exchange,
			  bool crc, role_command_fn *take, void *context);

#endif
