// SPDX-License-Identifier: GPL-2.0-or-later
/* The event stream: its order, its losses, and who may hear what. */
#include <linux/netlink.h>
#include <linux/uicc_netlink.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "fake.h"
#include "libuicc/events.h"
#include "libuicc/reader.h"

#define NOBODY 65534

static struct fake fake;
static struct job job;

struct heard {
	uint64_t next;
	unsigned int types[UICC_EVENT_OP + 1];
	uint8_t bytes[64];
	size_t num_bytes;
};

static struct events *listen_to(uint32_t slot)
{
	struct events *events = NULL;

	CHECK_EQ(events_open(slot, &events, NULL), 0);
	return events;
}

/* Takes events that must be in sequence; returns what came after them. */
static int hear(struct events *events, struct heard *heard, struct uicc_event *event)
{
	uint64_t time_ns = 0;
	int kind;

	while ((kind = events_next(events, event, NULL)) == EVENTS_EVENT) {
		CHECK_EQ(event->slot, fake.slot);
		CHECK_EQ(event->sequence, heard->next++);
		CHECK(event->time_ns >= time_ns && event->type < ARRAY_SIZE(heard->types));
		time_ns = event->time_ns;
		heard->types[event->type]++;
		if (event->type != UICC_EVENT_CHARS)
			continue;
		for (size_t i = 0; i < event->len / sizeof(*event->chars); i++) {
			CHECK(heard->num_bytes < sizeof(heard->bytes));
			heard->bytes[heard->num_bytes++] = event->chars[i].value;
		}
	}
	return kind;
}

static void hear_a_whole_life(struct events *events, struct heard *heard)
{
	struct uicc_event event;
	int fd;

	fake_start(&fake);
	fd = fake_open(&fake, &job);
	CHECK_ERRNO(job_run(fd, &job, (struct uicc_op)OP_TPDU), 0);
	fake_notify(&fake, UICC_SIM_CARD_OUT);
	CHECK_ERRNO(ioctl(fd, UICC_IOC_GET_STATE, &job.transfer.state), 0);
	close(fd);
	fake_stop(&fake);

	CHECK_EQ(events_next(events, &event, NULL), EVENTS_SLOT_ADDED);
	CHECK_EQ(hear(events, heard, &event), EVENTS_SLOT_REMOVED);
	CHECK_EQ(event.sequence, heard->next);
	CHECK_EQ(heard->types[UICC_EVENT_CONTACTS], 8);
	CHECK_EQ(heard->types[UICC_EVENT_ATR], 1);
	CHECK_EQ(heard->types[UICC_EVENT_OP], 3);
	CHECK_EQ(heard->types[UICC_EVENT_CARD_OUT], 1);
	CHECK(heard->types[UICC_EVENT_CHARS] >= 2 && heard->types[UICC_EVENT_CHARS] < 9);
	events_close(events);
}

static void in_sequence(void)
{
	struct events *events = listen_to(EVENTS_ALL_SLOTS);
	struct heard heard = { 0 };

	CHECK(events_have_chars(events));
	hear_a_whole_life(events, &heard);
	CHECK_EQ(heard.num_bytes, 9);
	CHECK(!memcmp(heard.bytes, "\x3B\x00\x80\xF2\x00\x0C\x00\x90\x00", 9));
}

static void unprivileged(void)
{
	struct heard heard = { 0 };
	struct events *events;

	CHECK_ERRNO(seteuid(NOBODY), 0);
	events = listen_to(EVENTS_ALL_SLOTS);
	CHECK_ERRNO(seteuid(0), 0);
	CHECK(!events_have_chars(events));
	hear_a_whole_life(events, &heard);
	CHECK_EQ(heard.num_bytes, 0);
}

/* Root of a user namespace is still nobody to the driver. */
static void try_as_false_root(int group)
{
	struct nl_sock *socket = nl_socket_alloc();

	CHECK_ERRNO(setuid(NOBODY), 0);
	CHECK_ERRNO(unshare(CLONE_NEWUSER), 0);
	CHECK_ERRNO(open("/dev/uicc-sim", O_RDWR), EPERM);
	CHECK_EQ(genl_connect(socket), 0);
	CHECK_EQ(nl_socket_add_membership(socket, group), -NLE_PERM);
	exit(0);
}

static void user_namespace(void)
{
	struct nl_sock *socket = nl_socket_alloc();
	int status = -1;
	pid_t child;

	CHECK_EQ(genl_connect(socket), 0);
	CHECK_ERRNO(chmod("/dev/uicc-sim", 0666), 0);
	child = fork();
	if (!child)
		try_as_false_root(genl_ctrl_resolve_grp(socket, UICC_GENL_NAME,
							UICC_GENL_GROUP_CHARS));
	waitpid(child, &status, 0);
	CHECK_EQ(status, 0);
	CHECK_ERRNO(chmod("/dev/uicc-sim", 0600), 0);
	nl_socket_free(socket);
}

static void one_slot_only(void)
{
	struct uicc_event event;
	struct events *events;
	struct fake other;

	fake_start(&other);
	fake_start(&fake);
	events = listen_to(fake.slot);
	close(fake_open(&other, &job));
	CHECK_EQ(events_next(events, &event, NULL), EVENTS_NONE);
	close(fake_open(&fake, &job));
	CHECK_EQ(events_next(events, &event, NULL), EVENTS_EVENT);
	events_close(events);
	fake_stop(&fake);
	fake_stop(&other);
}

static void count_event(void *context, const struct uicc_event *event)
{
	++*(uint64_t *)context;
}

/* Each round makes an event for each operation, without troubling the server. */
static void flood(struct uicc_reader *reader, int rounds)
{
	struct uicc_op ops[UICC_MAX_OPS] = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(ops); i++)
		ops[i].type = UICC_OP_DEACTIVATE;
	while (rounds--) {
		job_fill(&job, ops, ARRAY_SIZE(ops));
		CHECK_EQ(reader->ops->transfer(reader, &job.transfer, NULL), 0);
	}
}

static void losses_are_counted(void)
{
	const struct uicc_reader_options options = { 0 };
	uint64_t first, heard = 0, lost = 0;
	struct uicc_reader *reader = NULL;
	struct uicc_event event;
	struct events *idler;

	fake_start(&fake);
	CHECK_EQ(reader_dev_open(fake.path, &options, &reader, NULL), 0);
	CHECK(reader->abilities & UICC_CAN_EVENTS);
	idler = listen_to(fake.slot);
	first = fake_attribute(&fake, "sequence");

	flood(reader, 1);
	CHECK_EQ(reader->ops->drain(reader, count_event, &heard, &lost, NULL), 0);
	CHECK_EQ(heard, UICC_MAX_OPS);
	CHECK_EQ(lost, 0);

	/* The socket keeps the oldest, so this loss is at the tail. */
	flood(reader, 1500);
	CHECK_EQ(reader->ops->drain(reader, count_event, &heard, &lost, NULL), 0);
	CHECK(lost > 0);
	CHECK_EQ(heard + lost, fake_attribute(&fake, "sequence") - first);
	CHECK_EQ(events_next(idler, &event, NULL), EVENTS_OVERFLOW);

	heard = 0;
	lost = 0;
	flood(reader, 1);
	CHECK_EQ(reader->ops->drain(reader, count_event, &heard, &lost, NULL), 0);
	CHECK_EQ(heard, UICC_MAX_OPS);
	CHECK_EQ(lost, 0);
	events_close(idler);
	reader->ops->close(reader);
	fake_stop(&fake);
}

static void modprobe(const char *option)
{
	pid_t child = fork();
	int status = -1;

	if (!child)
		_exit(execlp("modprobe", "modprobe", option, "uicc-sim", "uicc", NULL));
	waitpid(child, &status, 0);
	CHECK_EQ(status, 0);
}

/* The group has the same number after a reload, and older kernels let anyone join it meanwhile. */
static void joined_before_loading(void)
{
	struct nl_sock *early = nl_socket_alloc();
	int group, ret;
	char byte;

	CHECK_EQ(genl_connect(early), 0);
	group = genl_ctrl_resolve_grp(early, UICC_GENL_NAME, UICC_GENL_GROUP_CHARS);
	modprobe("-r");
	ret = nl_socket_add_membership(early, group);
	CHECK(!ret || ret == -NLE_OBJ_NOTFOUND);
	modprobe("-a");
	CHECK_EQ(genl_ctrl_resolve_grp(early, UICC_GENL_NAME, UICC_GENL_GROUP_CHARS), group);

	fake_start(&fake);
	close(fake_open(&fake, &job));
	fake_stop(&fake);
	CHECK_ERRNO(recv(nl_socket_get_fd(early), &byte, 1, MSG_DONTWAIT), EAGAIN);
	nl_socket_free(early);
}

int main(void)
{
	static const struct test_case cases[] = {
		{ "in sequence", in_sequence },
		{ "unprivileged", unprivileged },
		{ "user namespace", user_namespace },
		{ "one slot only", one_slot_only },
		{ "losses are counted", losses_are_counted },
		{ "joined before loading", joined_before_loading },
	};

	return run_cases(cases, ARRAY_SIZE(cases));
}
