// SPDX-License-Identifier: GPL-2.0-or-later
/* The reader for /dev/uiccN. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "codec/util.h"
#include "libuicc/events.h"
#include "libuicc/reader.h"
#include "libuicc/slots.h"

#define PCSCD_TRIES 100
#define PCSCD_PAUSE_US 50000

struct dev_reader {
	struct uicc_reader reader;
	int fd;
	struct events *events;
	/* The number of the next event to pass on, and of the first that may not exist yet */
	uint64_t expected;
	uint64_t emitted;
};

static struct dev_reader *to_dev(struct uicc_reader *reader)
{
	return container_of(reader, struct dev_reader, reader);
}

static const char *describe_failure(int code)
{
	switch (code) {
	case EINTR:
		return "interrupted";
	case ENODEV:
		return "the slot has gone";
	case EIO:
		return "the port failed or its supply tripped, and the card was deactivated";
	case EOPNOTSUPP:
		return "the port cannot do that";
	default:
		return strerror(code);
	}
}

static int dev_transfer(struct uicc_reader *reader, struct uicc_transfer *transfer,
			struct uicc_error *err)
{
	struct dev_reader *dev = to_dev(reader);
	int code;

	transfer->state.sequence = 0;
	code = ioctl(dev->fd, UICC_IOC_TRANSFER, transfer) ? errno : 0;
	dev->emitted = MAX(dev->emitted, transfer->state.sequence);
	if (code)
		return uicc_error_set(err, -code, "%s: %s", reader->name, describe_failure(code));
	return 0;
}

static void skip_to(struct dev_reader *dev, uint64_t sequence, uint64_t *lost)
{
	if (sequence > dev->expected) {
		*lost += sequence - dev->expected;
		dev->expected = sequence;
	}
}

/* The driver has queued a transfer's events by the time it returns, so the missing are lost. */
static int dev_drain(struct uicc_reader *reader, reader_event_fn *fn, void *context, uint64_t *lost,
		     struct uicc_error *err)
{
	struct dev_reader *dev = to_dev(reader);
	struct uicc_event event;
	int kind;

	while ((kind = events_next(dev->events, &event, err)) > EVENTS_NONE) {
		if (kind != EVENTS_EVENT || event.slot != reader->caps.slot ||
		    event.sequence < dev->expected)
			continue;
		skip_to(dev, event.sequence, lost);
		dev->expected++;
		fn(context, &event);
	}
	skip_to(dev, dev->emitted, lost);
	explicit_bzero(&event, sizeof(event));
	return kind;
}

static void dev_close(struct uicc_reader *reader)
{
	struct dev_reader *dev = to_dev(reader);

	events_close(dev->events);
	close(dev->fd);
	free(dev);
}

static const struct reader_ops dev_ops = {
	.close = dev_close,
	.transfer = dev_transfer,
	.drain = dev_drain,
};

/* Events without their characters would make a trace with holes, so they count as none. */
static int listen_to_slot(struct dev_reader *dev, struct uicc_error *err)
{
	int ret = events_open(dev->reader.caps.slot, &dev->events, err);

	if (ret)
		return ret == -ENOENT ? 0 : ret;
	if (events_have_chars(dev->events)) {
		dev->reader.abilities = UICC_CAN_EVENTS;
	} else {
		events_close(dev->events);
		dev->events = NULL;
	}
	return 0;
}

static int attach(struct dev_reader *dev, const char *path, struct uicc_error *err)
{
	struct uicc_state state;
	int ret;

	if (ioctl(dev->fd, UICC_IOC_GET_CAPS, &dev->reader.caps)) {
		if (errno == ENOTTY || errno == EINVAL)
			return uicc_error_set(err, -EINVAL, "%s is not a slot: give a /dev/uiccN",
					      path);
		return slot_explain_open(path, errno, err);
	}
	ret = listen_to_slot(dev, err);
	if (ret)
		return ret;
	if (ioctl(dev->fd, UICC_IOC_GET_STATE, &state))
		return slot_explain_open(path, errno, err);
	dev->expected = state.sequence;
	return 0;
}

/*
 * pcscd takes a slot for a moment whenever a card comes or another holder leaves, which
 * must not fail the next run. Returns the descriptor or -errno.
 */
static int open_slot(const char *path)
{
	bool lent = true;

	for (int tries = 1;; tries++) {
		int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

		if (fd >= 0 || errno != EBUSY || !lent || tries == PCSCD_TRIES)
			return fd >= 0 ? fd : -errno;
		/* If it is not, pcscd may just have left: so there is one try more. */
		lent = slot_is_lent_to_pcscd(path);
		if (lent && usleep(PCSCD_PAUSE_US))
			return -errno;
	}
}

int reader_dev_open(const char *arg, const struct uicc_reader_options *options,
		    struct uicc_reader **reader, struct uicc_error *err)
{
	int fd = open_slot(arg);
	struct dev_reader *dev;
	int ret;

	if (fd < 0)
		return slot_explain_open(arg, -fd, err);
	dev = calloc(1, sizeof(*dev));
	if (!dev) {
		close(fd);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}
	dev->fd = fd;
	dev->reader.ops = &dev_ops;

	ret = attach(dev, arg, err);
	if (ret)
		dev_close(&dev->reader);
	else
		*reader = &dev->reader;
	return ret;
}
