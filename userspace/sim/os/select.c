// SPDX-License-Identifier: GPL-2.0-or-later
/* SELECT by identifier and by path: TS 102 221 8.4 and 11.1.1. */
#include "sim/os/internal.h"

enum {
	BY_FID = 0x00,
	CHILD_DF = 0x01,
	PARENT_DF = 0x03,
	BY_NAME = 0x04,
	PATH_FROM_MF = 0x08,
	PATH_FROM_DF = 0x09,
};

#define P2_RESPONSE 0x0c
#define P2_FCP 0x04
#define P2_NO_DATA 0x0c
#define P2_ONLY_BY_NAME 0x43 /* termination and occurrence */

static struct card_file *only_df(struct card_file *file)
{
	return file && file->structure == CARD_DF ? file : NULL;
}

static struct card_file *find_by_fid(const struct card_os *os, const struct card_channel *channel,
				     uint16_t fid)
{
	struct card_file *parent = channel->df->parent;
	struct card_file *child = card_child(os, channel->df, fid);

	if (fid == FID_MF)
		return os->mf;
	if (fid == FID_APPLICATION && !has_fault(os, FAULT_SELECT_NO_7FFF))
		return channel->application;
	if (child)
		return child;
	if (fid && channel->application && channel->application->fid == fid)
		return channel->application;
	if (fid && parent && parent->fid == fid)
		return parent;
	if (fid == channel->df->fid && has_fault(os, FAULT_SELECT_NO_CURRENT_DF))
		return NULL;
	/* The parent's children include the current DF itself. */
	return only_df(card_child(os, parent, fid));
}

static struct card_file *find_by_path(const struct card_os *os, const struct card_command *cmd)
{
	bool from_mf = cmd->p1 == PATH_FROM_MF || has_fault(os, FAULT_PATH_ALWAYS_FROM_MF);
	struct card_file *file = from_mf ? os->mf : cmd->channel->df;

	for (size_t i = 0; i < cmd->lc; i += 2) {
		uint16_t fid = get_be16(cmd->data + i);

		if (fid == cmd->channel->df->fid && fid != FID_APPLICATION &&
		    !os->choices.own_df_in_path)
			return NULL;
		if (!i && from_mf && fid == FID_APPLICATION && !has_fault(os, FAULT_PATH_NO_7FFF))
			file = cmd->channel->application;
		else if (file && fid && fid <= SFI_MAX && has_fault(os, FAULT_SFI_IN_PATH))
			file = card_child_by_sfi(os, file, fid);
		else
			file = card_child(os, file, fid);
	}
	return file;
}

static bool length_suits(const struct card_command *cmd)
{
	switch (cmd->p1) {
	case BY_FID:
	case CHILD_DF:
		return cmd->lc == 2;
	case PARENT_DF:
		return !cmd->lc;
	default:
		return cmd->lc && !(cmd->lc % 2);
	}
}

uint16_t card_locate(const struct card_os *os, const struct card_command *cmd,
		     struct card_file **file)
{
	const struct card_file *df = cmd->channel->df;

	if (!length_suits(cmd))
		return os->choices.wrong_path_length;

	switch (cmd->p1) {
	case BY_FID:
		*file = find_by_fid(os, cmd->channel, get_be16(cmd->data));
		break;
	case CHILD_DF:
		*file = only_df(card_child(os, df, get_be16(cmd->data)));
		break;
	case PARENT_DF:
		*file = df->aid_len ? os->mf : df->parent;
		break;
	default:
		*file = find_by_path(os, cmd);
	}
	if (!*file)
		return SW_NO_FILE;
	return card_is_taken(os, cmd->channel, *file) ? SW_CONDITIONS_OF_USE : SW_OK;
}

static uint16_t select_file(struct card_os *os, struct card_command *cmd)
{
	bool names_mf = cmd->p1 == BY_FID && cmd->p2 == P2_NO_DATA && !cmd->lc &&
			!has_fault(os, FAULT_SELECT_NO_EMPTY);
	struct card_file *file = os->mf;
	uint16_t sw = names_mf ? SW_OK : card_locate(os, cmd, &file);

	if (sw == SW_OK)
		card_make_current(cmd->channel, file);
	return sw;
}

static uint16_t run_select(struct card_os *os, struct card_command *cmd)
{
	uint16_t sw = cmd->p1 == BY_NAME ? card_select_application(os, cmd) : select_file(os, cmd);
	const struct card_file *file = cmd->channel->ef ? cmd->channel->ef : cmd->channel->df;

	if (sw != SW_OK)
		return sw;
	if (has_fault(os, FAULT_SELECT_SETS_RECORD_POINTER))
		cmd->channel->record = 1;
	if (file->aid_len && has_fault(os, FAULT_SELECT_ADF_ENTERS_EF))
		cmd->channel->ef = card_child(os, file, FID_UST);
	if ((cmd->p2 & P2_RESPONSE) == P2_FCP || has_fault(os, FAULT_SELECT_0C_RETURNS_FCP))
		card_put_fcp(os, file, &cmd->out);
	return file->active || has_fault(os, FAULT_SELECT_NO_6283) ? SW_OK : SW_FILE_DEACTIVATED;
}

static bool select_accepts(const struct card_os *os, uint8_t p1, uint8_t p2)
{
	if (p1 == PARENT_DF && has_fault(os, FAULT_SELECT_NO_PARENT))
		return false;
	if (p1 == BY_NAME)
		p2 &= ~P2_ONLY_BY_NAME;
	else if (p1 != BY_FID && p1 != CHILD_DF && p1 != PARENT_DF && p1 != PATH_FROM_MF &&
		 p1 != PATH_FROM_DF)
		return false;
	return p2 == P2_FCP || p2 == P2_NO_DATA;
}

const struct card_instruction card_select = {
	.cla = CLA_ISO,
	.ins = 0xa4,
	.direction = CARD_INCOMING,
	.accepts = select_accepts,
	.run = run_select,
};
