// SPDX-License-Identifier: GPL-2.0-or-later
/* Our end of the line protocol. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "codec/monotonic.h"
#include "codec/text.h"
#include "codec/util.h"
#include "instrument/kinds.h"
#include "instrument/peer.h"
#include "instrument/server.h"

#define DEFAULT_TIMEOUT_MS 10000
/* Two hours by default, for a chamber to settle. */
#define BUSY_TIMEOUTS 720

/**
 * struct remote - an instrument behind the line protocol
 * @instrument: its face
 * @target: the command, or the slot
 * @is_command: which
 * @timeout_ms: for each line
 * @interrupt: ends a wait, unless the request is a reset
 * @replies: its descriptor is -1 while there is no connection
 * @pid: of the command
 * @number: of the last request
 */
struct remote {
	struct instrument instrument;
	char *target;
	bool is_command;
	unsigned int timeout_ms;
	const volatile sig_atomic_t *interrupt;
	struct lines replies;
	pid_t pid;
	unsigned int number;
};

static struct remote *to_remote(struct instrument *instrument)
{
	return container_of(instrument, struct remote, instrument);
}

static void hang_up(struct remote *remote, unsigned int grace_ms)
{
	if (remote->replies.fd < 0)
		return;
	close(remote->replies.fd);
	remote->replies = (struct lines){ .fd = -1 };
	if (remote->is_command)
		peer_stop(remote->pid, grace_ms);
}

static int explain_loss(const struct remote *remote, int code, const char *request,
			struct uicc_error *err)
{
	switch (code) {
	case -EINTR:
		return uicc_error_set(err, code, "interrupted by a signal");
	case -ETIMEDOUT:
		return uicc_error_set(err, code,
				      "no answer to '%s' within %g s; see --instrument-timeout",
				      request, remote->timeout_ms / 1000.0);
	case -EMSGSIZE:
		return uicc_error_set(err, code, "the answer to '%s' is not a line of text",
				      request);
	default:
		return uicc_error_set(err, code, "it ended without answering '%s'", request);
	}
}

/* Returns 1 for "busy". */
static int take_reply(const struct remote *remote, const char *request, char **line,
		      struct uicc_error *err)
{
	char whole[80], number[16];
	const char *status;

	text_sanitize_string(*line, whole, sizeof(whole));
	snprintf(number, sizeof(number), "%u", remote->number);
	status = strcmp(lines_word(line), number) ? "" : lines_word(line);

	if (!strcmp(status, "ok"))
		return 0;
	if (!strcmp(status, "busy"))
		return 1;
	if (!strcmp(status, "cannot"))
		return uicc_error_set(err, -ERANGE, "it cannot '%s': %s", request,
				      TEXT_SAFE(*line));
	if (!strcmp(status, "error"))
		return uicc_error_set(err, -EIO, "'%s' failed: %s", request, TEXT_SAFE(*line));
	return uicc_error_set(err, -EPROTO, "'%s %s' was answered by '%s'", number, request, whole);
}

static int converse(struct remote *remote, const char *request,
		    const volatile sig_atomic_t *interrupt, char **rest, struct uicc_error *err)
{
	uint64_t last_ms = monotonic_ms() + (uint64_t)BUSY_TIMEOUTS * remote->timeout_ms;
	char line[LINES_MAX];
	int len = snprintf(line, sizeof(line), "%u %s\n", ++remote->number, request);
	int ret = 1;

	if (send(remote->replies.fd, line, (size_t)len, MSG_NOSIGNAL | MSG_DONTWAIT) != len)
		return explain_loss(remote, -EPIPE, request, err);
	while (ret == 1) {
		if (monotonic_ms() > last_ms)
			return uicc_error_set(err, -ETIMEDOUT, "it is busy with '%s' without end",
					      request);
		ret = lines_read(&remote->replies, monotonic_ms() + remote->timeout_ms, interrupt,
				 rest);
		ret = ret ? explain_loss(remote, ret, request, err) :
			    take_reply(remote, request, rest, err);
	}
	return ret;
}

/* After anything but a proper answer, the two ends may be out of step. */
static int ask(struct remote *remote, const char *request, const volatile sig_atomic_t *interrupt,
	       char **rest, struct uicc_error *err)
{
	int ret = converse(remote, request, interrupt, rest, err);

	if (ret && ret != -ERANGE)
		hang_up(remote, 0);
	return ret;
}

static int order(struct remote *remote, const char *request, const volatile sig_atomic_t *interrupt,
		 struct uicc_error *err)
{
	char none[] = "", *rest = none;
	int ret = ask(remote, request, interrupt, &rest, err);

	if (ret || !*rest)
		return ret;
	return uicc_error_set(err, -EPROTO, "'%s' was answered by 'ok %s'", request,
			      TEXT_SAFE(rest));
}

static int take_greeting(struct instrument *instrument, char *rest, struct uicc_error *err)
{
	const char *version = lines_word(&rest), *nature = lines_word(&rest);
	const char *name = lines_word(&rest);

	if (strcmp(version, INSTRUMENT_PROTOCOL) != 0)
		return uicc_error_set(err, -EPROTO, "it does not speak version %s of the protocol",
				      INSTRUMENT_PROTOCOL);
	if ((strcmp(nature, "real") != 0 && strcmp(nature, "simulated") != 0) || !*name)
		return uicc_error_set(err, -EPROTO, "its greeting lacks 'real|simulated NAME'");

	instrument->simulated = !strcmp(nature, "simulated");
	snprintf(instrument->source, sizeof(instrument->source), "%s",
		 instrument->simulated ? "simulated" : "instrument ");
	if (!instrument->simulated)
		text_append(instrument->source, sizeof(instrument->source), "%s", TEXT_SAFE(name));
	while (*rest)
		instrument->offers[quantity_find(lines_word(&rest))] = OFFERED;
	instrument->offers[Q_NONE] = NOT_OFFERED;
	return 0;
}

static int dial(struct remote *remote, const volatile sig_atomic_t *interrupt, char **greeting,
		struct uicc_error *err)
{
	int fd = remote->is_command ? peer_start(remote->target, &remote->pid) :
				      instrument_server_connect(remote->target);

	if (fd < 0)
		return uicc_error_set(err, -EIO, "cannot reach it: %s", strerror(-fd));
	remote->replies = (struct lines){ .fd = fd };
	remote->number = 0;
	return ask(remote, "hello " INSTRUMENT_PROTOCOL, interrupt, greeting, err);
}

static int remote_set(struct instrument *instrument, enum quantity quantity, double value,
		      struct uicc_error *err)
{
	char text[QUANTITY_TEXT_SIZE], request[2 * QUANTITY_TEXT_SIZE];
	struct remote *remote = to_remote(instrument);

	snprintf(request, sizeof(request), "set %s %s", quantity_info(quantity)->name,
		 quantity_format(quantity, value, text));
	return order(remote, request, remote->interrupt, err);
}

/* One that has hung or died gets a second life, for this alone. */
static int remote_reset(struct instrument *instrument, struct uicc_error *err)
{
	struct remote *remote = to_remote(instrument);
	char *greeting;

	if (remote->replies.fd >= 0 && !order(remote, "reset", NULL, err))
		return 0;
	hang_up(remote, 0);
	return dial(remote, NULL, &greeting, err) ?: order(remote, "reset", NULL, err);
}

static int remote_start(struct instrument *instrument, enum quantity quantity,
			struct uicc_error *err)
{
	struct remote *remote = to_remote(instrument);
	char request[QUANTITY_TEXT_SIZE];

	snprintf(request, sizeof(request), "start %s", quantity_info(quantity)->name);
	return order(remote, request, remote->interrupt, err);
}

static int remote_read(struct instrument *instrument, enum quantity quantity,
		       struct reading *reading, struct uicc_error *err)
{
	struct remote *remote = to_remote(instrument);
	char request[QUANTITY_TEXT_SIZE], *rest = NULL;
	int ret;

	snprintf(request, sizeof(request), "read %s", quantity_info(quantity)->name);
	ret = ask(remote, request, remote->interrupt, &rest, err);
	if (ret || !reading_parse(quantity, rest, reading, err))
		return ret;
	return uicc_error_set(err, -EPROTO, "it read '%.80s', but %s", TEXT_SAFE(rest), err->text);
}

static void remote_close(struct instrument *instrument)
{
	struct remote *remote = to_remote(instrument);

	hang_up(remote, remote->timeout_ms);
	free(remote->target);
	free(remote);
}

static const struct instrument_ops remote_ops = {
	.set = remote_set,
	.reset = remote_reset,
	.start = remote_start,
	.read = remote_read,
	.close = remote_close,
};

/* The reset clears what a killed run has left. */
static void introduce(struct remote *remote)
{
	struct instrument *instrument = &remote->instrument;
	struct uicc_error why;
	char none[] = "", *greeting = none;

	strcpy(instrument->source, "instrument");
	if (!dial(remote, remote->interrupt, &greeting, &why) &&
	    !take_greeting(instrument, greeting, &why) &&
	    !order(remote, "reset", remote->interrupt, &why))
		return;

	hang_up(remote, 0);
	instrument->fault = why;
	/* It is to blame for whatever no other instrument has. */
	for (enum quantity quantity = Q_NONE + 1; quantity < Q_COUNT; quantity++)
		instrument->offers[quantity] = instrument->offers[quantity] ?: OFFERED_AS_BOUND;
}

int remote_open(const char *command, const struct rack_config *config,
		struct instrument **instrument, struct uicc_error *err)
{
	struct remote *remote = calloc(1, sizeof(*remote));
	char *target = strdup(command ?: config->slot);

	if (!remote || !target) {
		free(remote);
		free(target);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}
	remote->instrument.ops = &remote_ops;
	remote->target = target;
	remote->is_command = command;
	remote->timeout_ms = config->timeout_ms ?: DEFAULT_TIMEOUT_MS;
	remote->interrupt = config->interrupt;
	remote->replies.fd = -1;
	introduce(remote);
	*instrument = &remote->instrument;
	return 0;
}
