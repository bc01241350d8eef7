// SPDX-License-Identifier: GPL-2.0-or-later
/* An operator, who is asked to do each action and says how it went. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/hex.h"
#include "codec/text.h"
#include "codec/util.h"
#include "runner/alloc.h"
#include "runner/terminal/control.h"

#define HOW_IT_WENT "Enter when done; n if it failed; s to skip"

static const struct request {
	const char *action;
	const char *words;
	const char *answers;
} requests[] = {
	{ ACTION_ON, "Switch the terminal on, and let it start.", HOW_IT_WENT },
	{ ACTION_OFF, "Switch the terminal off, if it is on.", HOW_IT_WENT },
	{ ACTION_PIN, "Enter the card's PIN on the terminal.", HOW_IT_WENT },
	{ ACTION_APDU, "Make the terminal send this command: ",
	  "The response with its status word, in hex; n if it failed; s to skip" },
	{ ACTION_CALL, "Set up a call, and keep it up.", HOW_IT_WENT },
	{ ACTION_HANG_UP, "End the call.", HOW_IT_WENT },
	{ ACTION_IN_CALL, "Is the call up? Answer at once.", "y or n" },
};

struct prompter {
	struct control control;
	const struct request *request;
};

static struct prompter *to_prompter(struct control *control)
{
	return container_of(control, struct prompter, control);
}

static int begin_action(struct control *control, const char *action, const char *argument,
			struct uicc_error *err)
{
	for (const struct request *r = requests; r < requests + ARRAY_SIZE(requests); r++) {
		if (strcmp(action, r->action) != 0)
			continue;
		to_prompter(control)->request = r;
		fprintf(stderr, "%s%s\n[%s] ", r->words, argument, r->answers);
		return 0;
	}
	return uicc_error_set(err, -EINVAL, "an operator cannot be asked for '%s'", action);
}

/* Or "failed" and "nope" would count as success. */
static bool means_done(const struct request *request, const char *answer)
{
	uint8_t response[ACTION_TEXT_SIZE];

	if (!strcmp(request->action, ACTION_APDU))
		return hex_parse(answer, response, sizeof(response), NULL) >= 2;
	if (!strcasecmp(answer, "y") || !strcasecmp(answer, "yes"))
		return true;
	return strcmp(request->action, ACTION_IN_CALL) != 0 &&
	       (!*answer || !strcasecmp(answer, "done"));
}

static int poll_action(struct control *control, int wait_ms, struct uicc_error *err)
{
	struct pollfd poller = { .fd = STDIN_FILENO, .events = POLLIN };
	const struct request *request = to_prompter(control)->request;
	struct action_result *result = &control->result;
	char line[ACTION_TEXT_SIZE] = "", *answer;

	if (poll(&poller, 1, wait_ms) <= 0)
		return 0;
	if (read(STDIN_FILENO, line, sizeof(line) - 1) <= 0)
		return uicc_error_set(err, -EIO, "the operator's input has ended");
	line[strcspn(line, "\r\n")] = '\0';
	answer = text_trim(line);

	if (!strcasecmp(answer, "n") || !strcasecmp(answer, "no")) {
		*result = (struct action_result){ ACTION_FAILED, "so the operator says" };
	} else if (!strcasecmp(answer, "s") || !strcasecmp(answer, "skip")) {
		*result = (struct action_result){ ACTION_UNSUPPORTED, "the operator skipped it" };
	} else if (means_done(request, answer)) {
		result->status = ACTION_DONE;
		snprintf(result->text, sizeof(result->text), "%s", answer);
	} else {
		fprintf(stderr, "[%s] ", request->answers);
		return 0;
	}
	return 1;
}

static void close_operator(struct control *control)
{
	free(to_prompter(control));
}

struct control *control_operator_new(void)
{
	static const struct control_ops ops = { begin_action, poll_action, close_operator };
	struct prompter *prompter;

	if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO))
		return NULL;
	prompter = xzalloc(sizeof(*prompter));
	prompter->control = (struct control){ &ops, .external = true, .by_operator = true };
	return &prompter->control;
}
