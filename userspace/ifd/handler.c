// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Version 3 of pcsc-lite's IFD handler interface.
 *
 * No call returns IFD_NO_SUCH_DEVICE, even for a slot that has gone: pcscd would
 * drop the reader, and not look for it again.
 */
#include <pthread.h>
#include <reader.h>
#include <semaphore.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "codec/util.h"
#include "ifd/channel.h"

/* As many as pcscd has room for */
#define READERS_MAX 16
/* As pcscd's own polling */
#define POLL_NS 400000000L
#define NS_PER_S 1000000000L
#define VENDOR "uicc-ctt"

/* pcscd makes one call at a time for each reader, except those about its polling thread. */
static struct entry {
	pthread_mutex_t lock; /* the channel */
	struct channel *channel;
	sem_t wakeups;
} entries[READERS_MAX] = { [0 ... READERS_MAX - 1] = { PTHREAD_MUTEX_INITIALIZER } };

static void leave(struct entry **entry)
{
	if (*entry)
		pthread_mutex_unlock(&(*entry)->lock);
}

#define __entered __attribute__((cleanup(leave)))

/* The upper half of a LUN numbers the readers, and the lower half a reader's slots. */
static struct entry *enter(DWORD lun, bool open)
{
	struct entry *entry;

	if (lun >> 16 >= READERS_MAX || lun & 0xFFFF)
		return NULL;
	entry = &entries[lun >> 16];
	pthread_mutex_lock(&entry->lock);
	if (!!entry->channel == open)
		return entry;
	leave(&entry);
	return NULL;
}

RESPONSECODE IFDHCreateChannelByName(DWORD lun, LPSTR name)
{
	struct entry *entry __entered = enter(lun, false);

	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	sem_init(&entry->wakeups, 0, 0);
	entry->channel = channel_new(name);
	return entry->channel ? IFD_SUCCESS : IFD_COMMUNICATION_ERROR;
}

RESPONSECODE IFDHCreateChannel(DWORD lun, DWORD number)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/uicc%lu", (unsigned long)number);
	return IFDHCreateChannelByName(lun, path);
}

RESPONSECODE IFDHCloseChannel(DWORD lun)
{
	struct entry *entry __entered = enter(lun, true);

	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	channel_free(entry->channel);
	entry->channel = NULL;
	return IFD_SUCCESS;
}

RESPONSECODE IFDHICCPresence(DWORD lun)
{
	struct entry *entry __entered = enter(lun, true);

	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	return channel_has_card(entry->channel) ? IFD_ICC_PRESENT : IFD_ICC_NOT_PRESENT;
}

static struct entry *tell(DWORD lun, void (*news)(struct channel *channel))
{
	struct entry *entry __entered = enter(lun, true);

	if (entry)
		news(entry->channel);
	return entry;
}

/* pcscd powers an unused card down when this returns, so its timeout would keep the slot. */
static RESPONSECODE wait_for_change(DWORD lun, int timeout_ms)
{
	struct entry *entry = tell(lun, channel_polled);
	struct timespec end;

	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	clock_gettime(CLOCK_MONOTONIC, &end);
	end.tv_sec += (end.tv_nsec + POLL_NS) / NS_PER_S;
	end.tv_nsec = (end.tv_nsec + POLL_NS) % NS_PER_S;
	if (sem_clockwait(&entry->wakeups, CLOCK_MONOTONIC, &end))
		tell(lun, channel_paused);
	return IFD_SUCCESS;
}

/*
 * The last application has left, or pcscd is ending. Two turns of the polling thread power
 * the card down. Until then the next application would be bound to this one's protocol.
 */
static RESPONSECODE stop_waiting(DWORD lun)
{
	struct entry *entry __entered = enter(lun, true);

	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	channel_abandoned(entry->channel);
	sem_post(&entry->wakeups);
	sem_post(&entry->wakeups);
	return IFD_SUCCESS;
}

static RESPONSECODE give(const void *bytes, size_t len, PUCHAR out, PDWORD size)
{
	bool fits = len <= *size;

	*size = len;
	if (fits && len)
		memcpy(out, bytes, len);
	return fits ? IFD_SUCCESS : IFD_ERROR_INSUFFICIENT_BUFFER;
}

static RESPONSECODE give_atr(const struct channel *channel, PUCHAR out, PDWORD size)
{
	size_t len;
	const uint8_t *atr = channel_get_atr(channel, &len);

	return give(atr, len, out, size);
}

RESPONSECODE IFDHGetCapabilities(DWORD lun, DWORD tag, PDWORD size, PUCHAR value)
{
	RESPONSECODE (*const wait)(DWORD lun, int timeout_ms) = wait_for_change;
	RESPONSECODE (*const stop)(DWORD lun) = stop_waiting;
	struct entry *entry __entered = enter(lun, true);

	if (!entry)
		return IFD_COMMUNICATION_ERROR;

	switch (tag) {
	case TAG_IFD_ATR:
	case SCARD_ATTR_ATR_STRING:
		return give_atr(entry->channel, value, size);
	case TAG_IFD_SIMULTANEOUS_ACCESS:
		return give(&(UCHAR){ READERS_MAX }, 1, value, size);
	case TAG_IFD_THREAD_SAFE:
	case TAG_IFD_SLOTS_NUMBER:
		return give(&(UCHAR){ 1 }, 1, value, size);
	case TAG_IFD_POLLING_THREAD_WITH_TIMEOUT:
		return give(&wait, sizeof(wait), value, size);
	case TAG_IFD_STOP_POLLING_THREAD:
		return give(&stop, sizeof(stop), value, size);
	case SCARD_ATTR_VENDOR_NAME:
		return give(VENDOR, sizeof(VENDOR), value, size);
	default:
		return IFD_ERROR_TAG;
	}
}

RESPONSECODE IFDHSetCapabilities(DWORD lun, DWORD tag, DWORD len, PUCHAR value)
{
	return IFD_ERROR_TAG;
}

RESPONSECODE IFDHPowerICC(DWORD lun, DWORD action, PUCHAR atr, PDWORD atr_len)
{
	struct entry *entry __entered = enter(lun, true);
	RESPONSECODE code;

	*atr_len = 0;
	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	if (action == IFD_POWER_DOWN)
		return channel_power_down(entry->channel);
	if (action != IFD_POWER_UP && action != IFD_RESET)
		return IFD_NOT_SUPPORTED;

	code = channel_reset(entry->channel, action == IFD_RESET);
	if (code != IFD_SUCCESS)
		return code;
	*atr_len = MAX_ATR_SIZE;
	return give_atr(entry->channel, atr, atr_len);
}

/* pcscd names no rate, so the card gets the fastest that it shares with the port. */
RESPONSECODE IFDHSetProtocolParameters(DWORD lun, DWORD protocol, UCHAR flags, UCHAR pps1,
				       UCHAR pps2, UCHAR pps3)
{
	struct entry *entry __entered = enter(lun, true);

	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	if (flags)
		return IFD_NOT_SUPPORTED;
	if (protocol != SCARD_PROTOCOL_T0 && protocol != SCARD_PROTOCOL_T1)
		return IFD_PROTOCOL_NOT_SUPPORTED;
	return channel_set_protocol(entry->channel,
				    protocol == SCARD_PROTOCOL_T0 ? UICC_T0 : UICC_T1);
}

RESPONSECODE IFDHTransmitToICC(DWORD lun, SCARD_IO_HEADER send_pci, PUCHAR command, DWORD len,
			       PUCHAR response, PDWORD response_len, PSCARD_IO_HEADER receive_pci)
{
	struct entry *entry __entered = enter(lun, true);
	const struct uicc_reply *reply;
	DWORD room = *response_len;
	RESPONSECODE code;

	*response_len = 0;
	if (!entry)
		return IFD_COMMUNICATION_ERROR;
	if (send_pci.Protocol > UICC_T1)
		return IFD_PROTOCOL_NOT_SUPPORTED;

	code = channel_transmit(entry->channel, command, len, &reply);
	if (code != IFD_SUCCESS)
		return code;
	if (reply->len + sizeof(reply->sw) > room)
		return IFD_ERROR_INSUFFICIENT_BUFFER;
	memcpy(response, reply->data, reply->len);
	put_be16(reply->sw, response + reply->len);
	*response_len = reply->len + sizeof(reply->sw);
	if (receive_pci)
		receive_pci->Protocol = send_pci.Protocol;
	return IFD_SUCCESS;
}

/* Applications ask for the features of PC/SC part 10, such as a PIN pad: the list is empty. */
RESPONSECODE IFDHControl(DWORD lun, DWORD code, PUCHAR in, DWORD in_len, PUCHAR out, DWORD out_size,
			 LPDWORD out_len)
{
	*out_len = 0;
	return code == CM_IOCTL_GET_FEATURE_REQUEST ? IFD_SUCCESS : IFD_ERROR_NOT_SUPPORTED;
}
