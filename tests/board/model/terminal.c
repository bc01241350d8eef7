// SPDX-License-Identifier: GPL-2.0-or-later
#include "terminal.h"

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "libuicc/reader-sim-pair.h"
#include "libuicc/reader.h"
#include "ops.h"
#include "runner/terminal/control.h"

static struct reader_pair *pair;
static struct control *handset;
static int answers = -1;
static char action[16];

struct sim_wire *terminal_wire_new(void)
{
	pair = reader_pair_new();
	return pair ? reader_pair_wire(pair) : NULL;
}

static void need_idle(void)
{
	if (!pair || reader_pair_running(pair))
		errx(2, "there is no idle terminal");
}

static void transfer(struct uicc_reader *reader, void *context)
{
	struct ops *ops = context;
	struct uicc_error error;

	if (reader->ops->transfer(reader, &ops->transfer, &error))
		errx(2, "%s", error.text);
	ops_print(ops);
}

void terminal_transfer(char *words)
{
	static struct ops ops;

	need_idle();
	memset(&ops, 0, sizeof(ops));
	while (words)
		ops_add(&ops, strsep(&words, " "));
	reader_pair_start(pair, NULL, transfer, &ops);
}

void terminal_start_handset(const char *path)
{
	need_idle();
	answers = open(path, O_RDWR | O_CLOEXEC);
	if (answers < 0)
		err(2, "%s", path);
	handset = control_self_new(pair, UICC_CLASS_B | UICC_CLASS_C, BUG_NONE);
}

void terminal_act(char *words)
{
	struct uicc_error error;

	if (!handset || action[0])
		errx(2, "there is no idle handset");
	snprintf(action, sizeof(action), "%s", strsep(&words, " "));
	if (handset->ops->begin(handset, action, words ?: "", &error))
		errx(2, "%s", error.text);
}

void terminal_report(void)
{
	struct uicc_error error;
	int ended = action[0] ? handset->ops->poll(handset, 0, &error) : 0;

	if (ended < 0)
		errx(2, "%s", error.text);
	if (!ended)
		return;
	action[0] = '\0';
	dprintf(answers, "%d %s\n", handset->result.status, handset->result.text);
}
