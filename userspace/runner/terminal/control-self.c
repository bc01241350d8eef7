// SPDX-License-Identifier: GPL-2.0-or-later
/* The built-in terminal in this process. It runs only while the card waits. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "codec/error.h"
#include "libuicc/reader-sim-pair.h"
#include "runner/alloc.h"
#include "runner/terminal/control.h"
#include "sim/wire.h"
#include "terminal/handset.h"

/**
 * struct self - the control
 * @control: the base
 * @pair: the wire
 * @port: the terminal's end of it, with the fault
 * @classes: the terminal's
 * @bug: likewise
 * @action: the one under way, or NULL
 * @argument: its argument
 * @err: why the terminal has returned
 */
struct self {
	struct control control;
	struct reader_pair *pair;
	struct uicc_port *port;
	unsigned int classes;
	enum bug bug;
	const char *action;
	char argument[ACTION_TEXT_SIZE];
	struct uicc_error err;
};

static struct self *to_self(struct control *control)
{
	return container_of(control, struct self, control);
}

static void be_terminal(struct uicc_reader *reader, void *context)
{
	struct self *self = context;
	struct action_result result;
	struct handset *handset;
	int ret;

	if (handset_new(reader, self->classes, self->bug, &handset, &self->err))
		return;
	do {
		if (self->action) {
			ret = handset_act(handset, self->action, self->argument, &result);
			self->control.result = result;
			self->action = NULL;
		} else {
			ret = handset_idle(handset, &result);
		}
	} while (!ret);
	uicc_error_set(&self->err, ret, "%s", result.text);
	handset_free(handset);
}

static int begin_action(struct control *control, const char *action, const char *argument,
			struct uicc_error *err)
{
	struct self *self = to_self(control);

	self->action = action;
	snprintf(self->argument, sizeof(self->argument), "%s", argument);
	return 0;
}

static int poll_action(struct control *control, int wait_ms, struct uicc_error *err)
{
	struct self *self = to_self(control);

	if (!reader_pair_running(self->pair))
		return uicc_error_set(err, -EIO, "the built-in terminal broke: %s", self->err.text);
	return !self->action;
}

static void close_self(struct control *control)
{
	struct self *self = to_self(control);

	reader_pair_stop(self->pair);
	free(self->port);
	free(self);
}

struct control *control_self_new(struct reader_pair *pair, unsigned int classes, enum bug bug)
{
	static const struct control_ops ops = { begin_action, poll_action, close_self };
	struct self *self = xzalloc(sizeof(*self));

	*self = (struct self){ .control.ops = &ops, .pair = pair, .classes = classes, .bug = bug };
	self->port = faulty_port_new(sim_wire_port(reader_pair_wire(pair)), bug);
	if (self->port)
		reader_pair_start(pair, self->port, be_terminal, self);
	else
		uicc_error_set(&self->err, 0, "out of memory");
	return &self->control;
}
