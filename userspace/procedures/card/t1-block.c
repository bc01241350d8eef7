// SPDX-License-Identifier: GPL-2.0-or-later
/* The structure of T=1 blocks: TS 31.122 6.4.2.3.2. */
#include "codec/timing.h"
#include "procedures/card/t1.h"

#define NAD(sad, dad) ((dad) << 4 | (sad))

static void select_at_other_node(struct test *t, unsigned int sad, unsigned int dad)
{
	send_block(t, i_block(t, (uint8_t)NAD(sad, dad), SELECT_ECC, t->link->ifsc),
		   "SELECT of EF_ECC");
	describe(t, "SAD = %u, DAD = %u", sad, dad);
	expect_ignored(t, CR(1));
}

static void node_address(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim(t);
	step(t, "c");
	select_file(t, EF_ECC);
	expect_sound_blocks(t, CR(1));

	step(t, "d");
	select_at_other_node(t, 1, 0);
	step(t, "e");
	select_at_other_node(t, 0, 1);
	step(t, "f");
	select_at_other_node(t, 1, 1);
}

PROCEDURE(node_address) = {
	.id = "31.122/6.4.2.3.2.1.1/1",
	.title = "T=1: node address byte",
	.protocols = T1_ONLY,
	.needs = NEEDS_BLOCKS,
	.files = FILES({ EF_ECC }),
	.run = node_address,
	.caught = CAUGHT({ "t1-any-nad", "d" }),
};

/* A block is read by its LEN, so only listening on shows one that is longer. */
static void select_usim_and_listen(struct test *t)
{
	tweak(t, .linger_metu = 1000 * (timing_cwt_etu(session_atr(t->session)->cwi) + 1));
	select_usim(t);
	untweak(t);
}

static void length(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim_and_listen(t);
	expect_sound_blocks(t, CR(1) | CR(2));
	expect_fcp(t, CR(1) | CR(2));
}

PROCEDURE(length) = {
	.id = "31.122/6.4.2.3.2.1.3/1",
	.title = "T=1: length",
	.protocols = T1_ONLY,
	.needs = NEEDS_BLOCKS,
	.run = length,
	.caught = CAUGHT({ "t1-len-counts-edc", "b" }),
};

static void inf_of_r_block(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim(t);
	step(t, "c");
	send_block(t, with_wrong_edc(i_block(t, 0, SELECT_ECC, t->link->ifsc)),
		   "SELECT of EF_ECC, wrong EDC");
	expect_rejection(t, T1_R_EDC_ERROR, CR(1) | CR(2));
	step(t, "d");
	select_file(t, EF_ECC);
}

static void inf_of_ifs_and_resynch(struct test *t)
{
	step(t, "e");
	reset(t);
	step(t, "f");
	adjust_ifsd(t, T1_MAX_INF, CR(3));
	step(t, "g");
	select_usim(t);

	step(t, "h");
	reset(t);
	step(t, "i");
	select_usim(t);
	step(t, "j");
	s_request(t, T1_S_RESYNCH, (struct bytes){});
	expect_s_response(t, CR(4));
	step(t, "k");
	select_file(t, EF_ECC);
}

static void inf_of_abort(struct test *t)
{
	unsigned int record_len = fcp_of(t, EF_ECC)->record_len;

	step(t, "l");
	reset(t);
	step(t, "m");
	select_usim(t);
	step(t, "n");
	select_file(t, EF_ECC);
	step(t, "o");
	adjust_ifsd(t, record_len - 1, NO_CR);
	step(t, "p");
	send_chain(t, hex("00 B2 01 04 %02X", (uint8_t)record_len), "READ RECORD of EF_ECC", NO_CR);
	expect_chained_block(t, NO_CR);
	step(t, "q");
	s_request(t, T1_S_ABORT, (struct bytes){});
	expect_s_response(t, CR(4));
	step(t, "r");
	adjust_ifsd(t, T1_DEFAULT_IFS, NO_CR);
	step(t, "s");
	select_usim(t);
}

static void information_field(struct test *t)
{
	inf_of_r_block(t);
	inf_of_ifs_and_resynch(t);
	inf_of_abort(t);
}

PROCEDURE(information_field) = {
	.id = "31.122/6.4.2.3.2.1.4/1",
	.title = "T=1: information field",
	.protocols = T1_ONLY,
	.needs = NEEDS_BLOCKS,
	.files = FILES({ EF_ECC, READS }),
	.run = information_field,
	.caught = CAUGHT({ "t1-r-block-inf", "c" }, { "t1-ifs-response-empty", "f" },
			 { "t1-resynch-inf", "j" }, { "t1-no-abort", "q" }),
};

static void epilogue(struct test *t)
{
	step(t, "a");
	reset(t);
	step(t, "b");
	select_usim_and_listen(t);
	expect_sound_blocks(t, CR(1));
	step(t, "c");
	select_usim_with_wrong_edc(t, TERMINATE_USIM);
	expect_rejection(t, T1_R_EDC_ERROR, CR(1));
}

PROCEDURE(epilogue) = {
	.id = "31.122/6.4.2.3.2.3/1",
	.title = "T=1: epilogue field",
	.protocols = T1_ONLY,
	.needs = NEEDS_BLOCKS,
	.run = epilogue,
	.caught = CAUGHT({ "t1-lrc-of-inf", "b" }, { "atr-crc", "b" }, { "t1-edc-unchecked", "c" }),
};
