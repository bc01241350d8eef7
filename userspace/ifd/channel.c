// SPDX-License-Identifier: GPL-2.0-or-later
#include "ifd/channel.h"

#include <debuglog.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec/apdu.h"
#include "codec/text.h"
#include "libuicc/slots.h"

/* pcscd provides it. Being weak lets the linker insist on every other symbol. */
#pragma weak log_msg

/* The first may end a look that came before the loss; the second cannot. */
#define POLLS_TO_SEE_A_LOSS 2
/* With nobody connected, pcscd selects a protocol at once, or powers down after one. */
#define PAUSES_TO_SELECT_A_PROTOCOL 5

/**
 * struct channel - a reader
 * @reader: NULL while the slot is left to others. A simulated card's stays open.
 * @session: with @reader
 * @in_use: pcscd has had the card powered, and has not let it go
 * @connected: an application has used the card, and the last has not left since
 * @answered: the last reset worked
 * @shown: pcscd was last told that there is a card
 * @empty_polls: for how many polls more the reader is to seem empty
 * @undecided_pauses: how many more may pass before a protocol is selected; 0 once one is
 * @missing: the log says that the slot does not exist
 * @pulled: the simulated card is out, and nobody can put it back
 * @spec: for uicc_reader_open()
 */
struct channel {
	struct uicc_reader *reader;
	struct uicc_session *session;
	bool in_use;
	bool connected;
	bool answered;
	bool shown;
	unsigned int empty_polls;
	unsigned int undecided_pauses;
	bool missing;
	bool pulled;
	char spec[];
};

/* No explanation of libuicc's quotes the data of a command or a response. */
static void complain(const char *spec, const char *why)
{
	log_msg(PCSC_LOG_ERROR, "uicc: %s: %s", TEXT_SAFE(spec), TEXT_SAFE(why));
}

static bool is_slot(const struct channel *channel)
{
	return channel->spec[0] == '/';
}

static bool is_active(const struct channel *channel)
{
	return channel->session && uicc_session_get_link(channel->session)->active;
}

static void release(struct channel *channel)
{
	uicc_session_free(channel->session);
	uicc_reader_close(channel->reader);
	channel->session = NULL;
	channel->reader = NULL;
}

static bool acquire(struct channel *channel)
{
	struct uicc_error err = { "out of memory" };

	if (!channel->reader && !uicc_reader_open(channel->spec, NULL, &channel->reader, &err))
		channel->session = uicc_session_new(channel->reader);
	if (channel->session)
		return true;
	complain(channel->spec, err.text);
	release(channel);
	return false;
}

struct channel *channel_new(const char *spec)
{
	size_t size = strlen(spec) + 1;
	struct channel *channel;

	if (spec[0] != '/' && strncasecmp(spec, "sim:", strlen("sim:")) != 0) {
		complain(spec, "DEVICENAME takes the path of a slot, or sim:CARD");
		return NULL;
	}
	channel = calloc(1, sizeof(*channel) + size);
	if (!channel) {
		complain(spec, "out of memory");
		return NULL;
	}
	memcpy(channel->spec, spec, size);
	if (is_slot(channel) || acquire(channel))
		return channel;
	free(channel);
	return NULL;
}

void channel_free(struct channel *channel)
{
	if (channel)
		release(channel);
	free(channel);
}

static void deactivate(struct channel *channel)
{
	if (channel->session)
		uicc_session_deactivate(channel->session);
}

/*
 * pcscd starts afresh with a card only when its polling thread has seen the reader empty.
 * If just a client's thread did, or a reset failed, it goes on with a wrong picture for good.
 */
static void lose_card(struct channel *channel)
{
	deactivate(channel);
	channel->in_use = false;
	channel->connected = false;
	channel->answered = false;
	channel->shown = false;
	channel->empty_polls = POLLS_TO_SEE_A_LOSS;
}

static bool slot_offers_card(struct channel *channel)
{
	struct slot_status status;
	bool missing = slot_get_status(channel->spec, &status);
	struct uicc_error err;

	if (missing && !channel->missing) {
		slots_explain_missing(&err);
		complain(channel->spec, err.text);
	}
	channel->missing = missing;
	return !missing && status.present && (channel->reader || !status.holder);
}

bool channel_has_card(struct channel *channel)
{
	bool present = !channel->empty_polls &&
		       (is_slot(channel) ? slot_offers_card(channel) : !channel->pulled);

	if (channel->shown && !present)
		lose_card(channel);
	channel->shown = present;
	return present;
}

void channel_polled(struct channel *channel)
{
	if (channel->empty_polls)
		channel->empty_polls--;
	/* Not at the power-down itself: that is also the first half of a client's cold reset. */
	if (!channel->in_use && is_slot(channel))
		release(channel);
}

/*
 * pcscd never powers down a card whose protocols did not suit an application. But a connected
 * one may take its time: after a reset by SCardEndTransaction(), or by another application's
 * SCardDisconnect(), no protocol is selected until it reconnects.
 */
void channel_paused(struct channel *channel)
{
	if (!channel->in_use || channel->connected)
		return;
	if (channel->undecided_pauses && !--channel->undecided_pauses)
		lose_card(channel);
}

void channel_abandoned(struct channel *channel)
{
	channel->connected = false;
}

const uint8_t *channel_get_atr(const struct channel *channel, size_t *len)
{
	const struct uicc_link *link;

	*len = 0;
	if (!is_active(channel))
		return NULL;
	link = uicc_session_get_link(channel->session);
	*len = link->atr_len;
	return link->atr;
}

/* Whether the call on the session that returned @ret went well. */
static bool worked(struct channel *channel, int ret)
{
	const struct uicc_reply *reply = uicc_session_get_reply(channel->session);

	if (!ret && reply->outcome == UICC_OK)
		return true;
	complain(channel->spec, reply->why.text);
	if (!ret && reply->outcome == UICC_REMOVED)
		channel->pulled = true;
	return false;
}

RESPONSECODE channel_reset(struct channel *channel, bool warm)
{
	bool ok;

	/* pcscd makes no warm reset of its own. */
	channel->connected |= warm;
	if (warm && is_active(channel))
		ok = worked(channel, uicc_session_warm_reset(channel->session, NULL));
	else
		ok = acquire(channel) && worked(channel, uicc_session_activate(channel->session));

	/* A card that never answers stays in view, as a mute one. */
	if (!ok && channel->answered)
		lose_card(channel);
	channel->in_use = ok;
	channel->answered = ok;
	channel->undecided_pauses = PAUSES_TO_SELECT_A_PROTOCOL;
	return ok ? IFD_SUCCESS : IFD_ERROR_POWER_ACTION;
}

RESPONSECODE channel_power_down(struct channel *channel)
{
	channel->in_use = false;
	if (channel->session && !worked(channel, uicc_session_deactivate(channel->session)))
		return IFD_ERROR_POWER_ACTION;
	return IFD_SUCCESS;
}

static bool check_active(const struct channel *channel)
{
	if (!is_active(channel))
		complain(channel->spec, "the card needs a reset");
	return is_active(channel);
}

RESPONSECODE channel_set_protocol(struct channel *channel, int protocol)
{
	bool ok = check_active(channel);

	channel->connected = true;
	channel->undecided_pauses = 0;
	/* A failed PPS may be mended as a phone would, but no command may go twice. */
	if (ok) {
		uicc_session_set_mode(channel->session, UICC_MODE_TERMINAL);
		ok = worked(channel, uicc_session_negotiate(channel->session, protocol));
		uicc_session_set_mode(channel->session, UICC_MODE_TESTER);
	}
	if (ok)
		return IFD_SUCCESS;
	lose_card(channel);
	return IFD_ERROR_PTS_FAILURE;
}

/* As from any reader that exchanges TPDUs, 61xx and 6Cxx go to the application. */
static int send_tpdu(struct uicc_session *session, const uint8_t *command, size_t len)
{
	uint8_t header[APDU_HEADER_LEN + 1] = {};
	struct apdu apdu;

	if (apdu_parse(command, len, &apdu, NULL))
		return uicc_session_send_tpdu(session, command, len, NULL);
	if (apdu_case(&apdu) == 4)
		return uicc_session_send_tpdu(session, command, len - 1, NULL);
	if (apdu_case(&apdu) != 1 || !apdu_p3_is_le(apdu.ins, apdu.p1, apdu.p2))
		return uicc_session_send_tpdu(session, command, len, NULL);

	/* To the card, a command that reads and has no Le asks for 256 bytes. */
	memcpy(header, command, APDU_HEADER_LEN);
	return uicc_session_send_tpdu(session, header, sizeof(header), NULL);
}

static RESPONSECODE give_up(struct channel *channel, int ret, enum uicc_outcome outcome)
{
	/* Nothing was sent, or the card is still in step. */
	if (ret == -EINVAL || (!ret && outcome == UICC_ABORTED))
		return IFD_COMMUNICATION_ERROR;

	/* The driver deactivates a card that is pulled, even if one is back by now. */
	if (ret == -ENODEV || (!ret && (outcome == UICC_REMOVED || outcome == UICC_INACTIVE))) {
		lose_card(channel);
		return IFD_ICC_NOT_PRESENT;
	}

	/* T=1 may have reset the card in its recovery, and the application must not go on. */
	deactivate(channel);
	return !ret && outcome == UICC_MUTE ? IFD_RESPONSE_TIMEOUT : IFD_COMMUNICATION_ERROR;
}

RESPONSECODE channel_transmit(struct channel *channel, const uint8_t *command, size_t len,
			      const struct uicc_reply **reply)
{
	int ret;

	if (!check_active(channel))
		return channel->shown ? IFD_COMMUNICATION_ERROR : IFD_ICC_NOT_PRESENT;

	/* One that comes before the power-down inherits the protocol. */
	channel->connected = true;
	if (uicc_session_get_link(channel->session)->protocol == UICC_T0)
		ret = send_tpdu(channel->session, command, len);
	else
		ret = uicc_session_send_apdu(channel->session, command, len, NULL);
	*reply = uicc_session_get_reply(channel->session);
	return worked(channel, ret) ? IFD_SUCCESS : give_up(channel, ret, (*reply)->outcome);
}
