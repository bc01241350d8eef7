// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: test-random SEED COUNT
 * Spoilt ioctls, answered by spoilt replies, in both roles: COUNT of each, or more.
 */
#include "fake.h"

#define CALLS_PER_SLOT 500
/* A whole block seldom comes by chance, so a short run goes on for this long to see one. */
#define CALLS_FOR_RARE_TYPES 100000
#define SPOILT_REPLIES_PER_REQUEST 2
#define pick(array, seed) ((array)[rand_r(seed) % ARRAY_SIZE(array)])

#define OP_IO(kind, op_flags, tx, rx)                \
	{                                            \
		.type = (kind), .flags = (op_flags), \
		.io = {.first_timeout_ns = 1000000,  \
		       .tx_len = (tx),               \
		       .rx_max = (rx) }              \
	}
#define OP_PARAMS                                       \
	{                                               \
		.type = UICC_OP_SET_PARAMS, .params = { \
			.f = 512,                       \
			.d = 8,                         \
			.guard_metu = 12000,            \
			.turnaround_metu = 16000        \
		}                                       \
	}

static const struct uicc_op terminal_ops[] = {
	OP_ACTIVATE,
	{ .type = UICC_OP_DEACTIVATE },
	OP_RESET,
	OP_RESET,
	OP_TPDU,
	OP_TPDU,
	OP_WAIT,
	OP_PARAMS,
	OP_IO(UICC_OP_T1, 0, 9, UICC_T1_BLOCK_MAX),
	OP_IO(UICC_OP_RAW, 0, 70, 70),
	OP_IO(UICC_OP_RAW, 0, 3, 2),
	{ .type = UICC_OP_SET_VCC, .power = { .vcc_class = UICC_CLASS_B } },
	{ .type = UICC_OP_SET_VCC, .power = { .vcc_class = UICC_CLASS_C } },
	{ .type = UICC_OP_SET_CLOCK, .clock = { .hz = 1000000 } },
	{ .type = UICC_OP_STOP_CLOCK },
	{ .type = UICC_OP_START_CLOCK },
};

static const struct uicc_op card_ops[] = {
	OP_WAIT,
	OP_PARAMS,
	OP_IO(UICC_OP_ANSWER, 0, 5, 0),
	OP_IO(UICC_OP_HEADER, UICC_OP_FLAG_PPS, 0, UICC_PPS_MAX),
	OP_IO(UICC_OP_BLOCK, UICC_OP_FLAG_ANY_CLOCK, 9, UICC_T1_BLOCK_MAX),
	OP_IO(UICC_OP_RAW, 0, 70, 70),
	{ .type = UICC_OP_WATCH, .watch = { .timeout_ns = 1000000, .until = UICC_UNTIL_RESET } },
};

static struct fake fake;
static struct job job;
static bool card_role, change_waits;
static unsigned int user_seed, server_seed;
static unsigned long calls, calls_refused, replies, replies_refused;
/* By type, how many operations ended well */
static unsigned long successes[UICC_OP_BLOCK + 1];

static void spoil(void *data, size_t size, unsigned int *seed)
{
	static const uint8_t edges[] = { 0, 0, 1, 1, 2, 0x60, 0x7F, 0x80, 0xFF };
	uint8_t *byte = (uint8_t *)data + rand_r(seed) % size;

	*byte = rand_r(seed) % 2 ? pick(edges, seed) : rand_r(seed);
}

static size_t reply_size(const struct uicc_sim_request *request, const struct uicc_sim_reply *reply)
{
	if (request->op == UICC_SIM_OP_TAKE_CHANGE && reply->status == UICC_SIM_OK)
		return REPLY_SIZE(0) + sizeof(reply->change);
	return REPLY_SIZE(MIN(reply->count, UICC_SIM_MAX_CHARS));
}

static bool offer(const struct uicc_sim_request *request, const struct uicc_sim_reply *reply)
{
	if (write(fake.fd, reply, reply_size(request, reply)) < 0) {
		CHECK(errno == EINVAL || errno == ESTALE);
		return false;
	}
	fake.now_ns = reply->time_ns;
	return true;
}

/* A terminal that moves its contacts at will, but mostly has a session going */
static void play_terminal(const struct uicc_sim_request *request, struct uicc_sim_reply *reply)
{
	static const struct uicc_contacts states[] = {
		{ 0 },
		{ 3000000, 4000000, UICC_CLOCK_RUNNING, 0, 1 },
		{ 3000000, 4000000, UICC_CLOCK_HIGH, 1, 1 },
		{ 3000000, 4000000, UICC_CLOCK_RUNNING, 1, 1 },
		{ 3000000, 1000000, UICC_CLOCK_RUNNING, 1, 1 },
		{ 1800000, 5000000, UICC_CLOCK_RUNNING, 1, 1 },
	};

	if (request->op == UICC_SIM_OP_TAKE_CHANGE) {
		reply->change.time_ns = reply->time_ns;
		reply->change.contacts = pick(states, &server_seed);
		change_waits = false;
	} else if (request->op != UICC_SIM_OP_NONE && !reply->count) {
		change_waits = change_waits || rand_r(&server_seed) % 4 == 0;
		reply->status = change_waits ? UICC_SIM_CHANGED : UICC_SIM_OK;
	}
}

/* One that talks on reaches further into the framing than one that stops. */
static void babble(const struct uicc_sim_request *request, struct uicc_sim_reply *reply)
{
	while (request->op == UICC_SIM_OP_RECEIVE && reply->count < request->count &&
	       rand_r(&server_seed) % 32) {
		reply->chars[reply->count].time_ns = reply->time_ns;
		spoil(&reply->chars[reply->count++].value, 1, &server_seed);
	}
}

static bool meddle(struct fake *server, const struct uicc_sim_request *request,
		   const struct uicc_sim_reply *good)
{
	struct uicc_sim_reply sound = *good;

	if (rand_r(&server_seed) % 2)
		babble(request, &sound);
	if (card_role)
		play_terminal(request, &sound);

	for (int i = 0; i < SPOILT_REPLIES_PER_REQUEST; i++) {
		struct uicc_sim_reply bad = sound;

		spoil(&bad, reply_size(request, &bad), &server_seed);
		/* The end of time would come too soon, and stay. */
		if (bad.time_ns > UICC_SIM_MAX_TIME_NS / 2 && rand_r(&server_seed) % 16)
			bad.time_ns = UICC_SIM_MAX_TIME_NS + 1;
		replies++;
		if (offer(request, &bad))
			return true;
		replies_refused++;
	}
	return offer(request, &sound);
}

static void fill_randomly(void)
{
	const size_t sizes = offsetof(struct uicc_transfer, num_ops);
	struct uicc_op ops[4];
	uint32_t count = 1 + rand_r(&user_seed) % ARRAY_SIZE(ops);

	for (uint32_t i = 0; i < count; i++)
		ops[i] = card_role ? pick(card_ops, &user_seed) : pick(terminal_ops, &user_seed);
	job_fill(&job, ops, count);
	for (uint32_t i = 0; i < count; i++) {
		while (rand_r(&user_seed) % 2)
			spoil(&job.ops[i], offsetof(struct uicc_op, result), &user_seed);
	}
	/* The addresses stay, or the driver would write over this program. */
	if (rand_r(&user_seed) % 4 == 0)
		spoil((char *)&job.transfer + sizes, sizeof(job.transfer) - sizes, &user_seed);
}

static int random_transfer(int fd)
{
	const struct uicc_transfer *transfer = &job.transfer;

	fill_randomly();
	if (ioctl(fd, UICC_IOC_TRANSFER, transfer)) {
		CHECK(errno == EINVAL || errno == EOPNOTSUPP || errno == EIO);
		return -1;
	}
	CHECK(transfer->rx_len <= transfer->rx_max && transfer->num_chars <= transfer->max_chars);
	for (uint32_t i = 0; i < transfer->num_ops; i++) {
		const struct uicc_op_result *result = &job.ops[i].result;

		CHECK(result->status != UICC_STATUS_ABORTED);
		CHECK(result->rx_offset + result->rx_len <= transfer->rx_len);
		CHECK(result->first_char + result->num_chars <= transfer->num_chars);
		CHECK(job.ops[i].type < ARRAY_SIZE(successes));
		successes[job.ops[i].type] += result->status == UICC_STATUS_OK;
	}
	return 0;
}

/* Any request of ours or a near miss, to either device, with nonsense for an argument */
static int random_request(int fd)
{
	static const uint32_t requests[] = { UICC_IOC_GET_CAPS, UICC_IOC_GET_STATE,
					     UICC_IOC_TRANSFER, UICC_SIM_IOC_CREATE };
	uint32_t request = pick(requests, &user_seed);
	uint8_t argument[sizeof(struct uicc_transfer) + sizeof(struct uicc_sim_setup)];
	int ret;

	for (size_t i = 0; i < sizeof(argument); i++)
		spoil(&argument[i], 1, &user_seed);
	if (rand_r(&user_seed) % 4 == 0)
		request ^= 1U << (_IOC_SIZESHIFT + rand_r(&user_seed) % 16);
	ret = ioctl(rand_r(&user_seed) % 4 ? fd : fake.fd, request,
		    rand_r(&user_seed) % 4 ? argument : NULL);
	CHECK(!ret || errno == ENOTTY || errno == EFAULT || errno == EINVAL || errno == EEXIST);
	return ret;
}

static void revive(int fd)
{
	fake.meddle = NULL;
	job_power_up(fd, &job);
	fake.meddle = meddle;
}

static void run_slot(void)
{
	struct uicc_sim_setup setup = fake_setup();
	int fd;

	alarm(CASE_LIMIT_S);
	if (card_role)
		setup.caps.flags ^= UICC_CAP_TERMINAL_ROLE | UICC_CAP_CARD_ROLE;
	change_waits = false;
	fake_start_with(&fake, setup);
	fd = card_role ? open(fake.path, O_RDWR) : fake_open(&fake, &job);
	fake.meddle = meddle;
	for (int i = 0; i < CALLS_PER_SLOT; i++, calls++) {
		if (rand_r(&user_seed) % 8 ? random_transfer(fd) : random_request(fd))
			calls_refused++;
		/* Most operations need a card that is up. */
		if (!card_role && fake.levels[3] == 'r' && rand_r(&user_seed) % 4 == 0)
			revive(fd);
	}
	CHECK_ERRNO(close(fd), 0);
	CHECK(!strcmp(fake.levels, "vicr"));
	fake_stop(&fake);
}

static unsigned int types_without_success(void)
{
	unsigned int count = 0;

	for (size_t type = UICC_OP_ACTIVATE; type < ARRAY_SIZE(successes); type++)
		count += !successes[type];
	return count;
}

static bool is_enough(unsigned long count)
{
	return calls >= count && replies >= count &&
	       (!types_without_success() || calls >= CALLS_FOR_RARE_TYPES);
}

int main(int argc, char **argv)
{
	unsigned long count;

	CHECK_EQ(argc, 3);
	user_seed = strtoul(argv[1], NULL, 0);
	server_seed = ~user_seed;
	count = strtoul(argv[2], NULL, 0);

	for (; !is_enough(count); card_role = !card_role)
		run_slot();
	printf("%lu ioctls, %lu refused; %lu spoilt replies, %lu refused\n", calls, calls_refused,
	       replies, replies_refused);

	/* Input that is all refused, or all taken, would prove little. */
	CHECK(calls_refused > calls / 8 && calls - calls_refused > calls / 8);
	CHECK(replies_refused > replies / 8 && replies - replies_refused > replies / 16);
	for (size_t type = UICC_OP_ACTIVATE; type < ARRAY_SIZE(successes); type++)
		printf("operation %zu went well %lu times\n", type, successes[type]);
	CHECK_EQ(types_without_success(), 0);
	return 0;
}
