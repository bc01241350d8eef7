// SPDX-License-Identifier: GPL-2.0-or-later
/* A PC/SC reader: TPDUs under T=0, APDUs under T=1, and a PPS that is not ours. */
#include <errno.h>

#include "libuicc/reader.h"

#ifdef HAVE_PCSC
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <winscard.h>

#include "codec/text.h"
#include "codec/util.h"

#define BOTH_PROTOCOLS (SCARD_PROTOCOL_T0 | SCARD_PROTOCOL_T1)
#define COMEBACK_S 5

struct pcsc {
	struct uicc_reader reader;
	SCARDCONTEXT context;
	SCARDHANDLE card;
	bool connected;
	bool lost; /* since the last reset */
	DWORD protocol;
	char name[MAX_READERNAME];
};

static struct pcsc *to_pcsc(struct uicc_reader *reader)
{
	return container_of(reader, struct pcsc, reader);
}

static int explain(LONG code, struct uicc_error *err)
{
	switch (code) {
	case SCARD_E_NO_SERVICE:
	case SCARD_E_SERVICE_STOPPED:
		return uicc_error_set(err, -ENODEV, "pcscd is not running: %s",
				      "install it, and run `sudo systemctl start pcscd.socket`");
	case SCARD_W_SECURITY_VIOLATION:
		return uicc_error_set(err, -EACCES, "pcscd has died, or refuses this user: %s",
				      "see its log, and polkit's rules for org.debian.pcsc-lite");
	case SCARD_E_NO_READERS_AVAILABLE:
		return uicc_error_set(err, -ENODEV, "pcscd has no reader: plug one in and %s",
				      "install libccid, or add one to /etc/reader.conf.d");
	case SCARD_E_UNKNOWN_READER:
	case SCARD_E_READER_UNAVAILABLE:
		return uicc_error_set(err, -ENODEV, "the PC/SC reader has gone");
	case SCARD_E_SHARING_VIOLATION:
		return uicc_error_set(err, -EBUSY,
				      "another program holds the PC/SC reader: wait, or end it");
	default:
		return uicc_error_set(err, -EIO, "PC/SC: %s", pcsc_stringify_error(code));
	}
}

static bool is_absent(LONG code)
{
	return code == SCARD_E_NO_SMARTCARD || code == SCARD_W_REMOVED_CARD;
}

static bool is_mute(LONG code)
{
	return code == SCARD_W_UNRESPONSIVE_CARD || code == SCARD_W_UNPOWERED_CARD;
}

static void disconnect(struct pcsc *pcsc)
{
	if (pcsc->connected)
		SCardDisconnect(pcsc->card, pcsc->lost ? SCARD_LEAVE_CARD : SCARD_UNPOWER_CARD);
	pcsc->connected = false;
}

static LONG connect_card(struct pcsc *pcsc)
{
	LONG code = SCardConnect(pcsc->context, pcsc->name, SCARD_SHARE_EXCLUSIVE, BOTH_PROTOCOLS,
				 &pcsc->card, &pcsc->protocol);

	pcsc->connected = code == SCARD_S_SUCCESS;
	return code;
}

/* Sort a result into what the card did and what the bench did. */
static int conclude(struct pcsc *pcsc, LONG code, struct reader_answer *answer,
		    struct uicc_error *err)
{
	answer->protocol = pcsc->protocol == SCARD_PROTOCOL_T1 ? UICC_T1 : UICC_T0;
	answer->status = UICC_STATUS_OK;
	if (code == SCARD_S_SUCCESS)
		return 0;

	answer->len = 0;
	answer->status = is_absent(code) ? UICC_STATUS_NO_CARD : UICC_STATUS_MUTE;
	if (is_absent(code))
		disconnect(pcsc);
	return is_absent(code) || is_mute(code) ? 0 : explain(code, err);
}

static LONG reconnect(struct pcsc *pcsc, bool warm, DWORD protocols)
{
	return SCardReconnect(pcsc->card, SCARD_SHARE_EXCLUSIVE, protocols,
			      warm ? SCARD_RESET_CARD : SCARD_UNPOWER_CARD, &pcsc->protocol);
}

static LONG reset_card(struct pcsc *pcsc, bool warm, int protocol)
{
	DWORD wish = protocol == UICC_T1 ? SCARD_PROTOCOL_T1 : SCARD_PROTOCOL_T0;
	LONG code = pcsc->connected ? SCARD_S_SUCCESS : connect_card(pcsc);

	/* With no wish, T=0 comes first: it is the protocol that shows us more. */
	if (code == SCARD_S_SUCCESS)
		code = reconnect(pcsc, warm, wish);
	if (code == SCARD_E_PROTO_MISMATCH && pcsc->connected)
		code = reconnect(pcsc, warm, BOTH_PROTOCOLS);
	return code;
}

/*
 * pcscd looks for a card every 400 ms, and a whole run could fail meanwhile. It must look
 * before we ask: after a failed reset it overlooks a card that it never saw leave.
 */
static LONG reset_lost_card(struct pcsc *pcsc, int protocol)
{
	LONG code = SCARD_E_NO_SMARTCARD;

	disconnect(pcsc);
	pcsc->lost = false;
	for (int s = 0; s < COMEBACK_S && code != SCARD_S_SUCCESS; s++) {
		if (sleep(1))
			break;
		code = reset_card(pcsc, false, protocol);
	}
	return code;
}

static int pcsc_reset(struct uicc_reader *reader, bool warm, int protocol,
		      struct reader_answer *answer, struct uicc_error *err)
{
	struct pcsc *pcsc = to_pcsc(reader);
	LONG code = pcsc->lost ? reset_lost_card(pcsc, protocol) : reset_card(pcsc, warm, protocol);
	DWORD len = MAX_ATR_SIZE;

	if (code == SCARD_S_SUCCESS)
		code = SCardStatus(pcsc->card, NULL, NULL, NULL, NULL, answer->data, &len);
	answer->len = len;
	return conclude(pcsc, code, answer, err);
}

static int pcsc_power_off(struct uicc_reader *reader, struct uicc_error *err)
{
	disconnect(to_pcsc(reader));
	return 0;
}

static int pcsc_transmit(struct uicc_reader *reader, const uint8_t *command, size_t len,
			 struct reader_answer *answer, struct uicc_error *err)
{
	struct pcsc *pcsc = to_pcsc(reader);
	DWORD received = sizeof(answer->data);
	LONG code;

	code = SCardTransmit(pcsc->card,
			     pcsc->protocol == SCARD_PROTOCOL_T1 ? SCARD_PCI_T1 : SCARD_PCI_T0,
			     command, (DWORD)len, NULL, answer->data, &received);
	answer->len = received;
	pcsc->lost |= code != SCARD_S_SUCCESS || !received;
	/* pcscd has one code for a mute card and for a reader that failed. */
	if (code == SCARD_E_NOT_TRANSACTED)
		return uicc_error_set(err, -EIO, "PC/SC: the card or the reader failed");
	return conclude(pcsc, code, answer, err);
}

static void pcsc_close(struct uicc_reader *reader)
{
	struct pcsc *pcsc = to_pcsc(reader);

	/* No key may stay verified for the next program. */
	pcsc->lost = false;
	disconnect(pcsc);
	SCardReleaseContext(pcsc->context);
	free(pcsc);
}

static const struct reader_ops pcsc_ops = {
	.close = pcsc_close,
	.reset = pcsc_reset,
	.power_off = pcsc_power_off,
	.transmit = pcsc_transmit,
};

static bool holds_card(const struct pcsc *pcsc, const char *name)
{
	SCARD_READERSTATE state = { .szReader = name };

	return SCardGetStatusChange(pcsc->context, 0, &state, 1) == SCARD_S_SUCCESS &&
	       state.dwEventState & SCARD_STATE_PRESENT;
}

/* A whole name wins; else the only reader that has @wanted in its name, or of those, a card. */
static const char *choose(const struct pcsc *pcsc, const char *names, const char *wanted)
{
	const char *match = NULL, *loaded = NULL;
	size_t matches = 0, loaded_count = 0;

	for (const char *name = names; *name; name += strlen(name) + 1) {
		if (!strcmp(name, wanted))
			return name;
		if (!strcasestr(name, wanted))
			continue;
		match = name;
		matches++;
		if (holds_card(pcsc, name)) {
			loaded = name;
			loaded_count++;
		}
	}
	if (matches == 1)
		return match;
	return loaded_count == 1 ? loaded : NULL;
}

static int find_reader(struct pcsc *pcsc, const char *wanted, struct uicc_error *err)
{
	DWORD size = SCARD_AUTOALLOCATE;
	const char *name;
	char *names;
	LONG code = SCardListReaders(pcsc->context, NULL, (char *)&names, &size);

	if (code != SCARD_S_SUCCESS)
		return explain(code, err);

	name = choose(pcsc, names, wanted);
	if (name) {
		snprintf(pcsc->name, sizeof(pcsc->name), "%s", name);
	} else {
		struct uicc_error why = { "name one PC/SC reader, as pcsc:NAME, out of" };

		for (const char *each = names; *each; each += strlen(each) + 1)
			uicc_error_set(&why, 0, "%s '%s'", why.text, TEXT_SAFE(each));
		uicc_error_set(err, 0, "%s", why.text);
	}
	SCardFreeMemory(pcsc->context, names);
	return name ? 0 : -EINVAL;
}

int reader_pcsc_open(const char *arg, const struct uicc_reader_options *options,
		     struct uicc_reader **reader, struct uicc_error *err)
{
	struct pcsc *pcsc = calloc(1, sizeof(*pcsc));
	LONG code;
	int ret;

	if (!pcsc)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	code = SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, &pcsc->context);
	if (code != SCARD_S_SUCCESS) {
		free(pcsc);
		return explain(code, err);
	}

	/* A missing or mute card is for the first reset to report. */
	ret = find_reader(pcsc, arg ?: "", err);
	if (!ret && connect_card(pcsc) == SCARD_E_SHARING_VIOLATION)
		ret = explain(SCARD_E_SHARING_VIOLATION, err);
	if (ret) {
		pcsc_close(&pcsc->reader);
		return ret;
	}

	pcsc->reader.ops = &pcsc_ops;
	pcsc->reader.abilities = UICC_CAN_COLD_RESET | UICC_CAN_WARM_RESET | UICC_CAN_T0 |
				 UICC_CAN_T1 | UICC_CAN_TPDUS;
	*reader = &pcsc->reader;
	return 0;
}

#else

int reader_pcsc_open(const char *arg, const struct uicc_reader_options *options,
		     struct uicc_reader **reader, struct uicc_error *err)
{
	return uicc_error_set(err, -EOPNOTSUPP,
			      "built without PC/SC; install libpcsclite-dev and build again");
}

#endif
