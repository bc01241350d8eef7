// SPDX-License-Identifier: GPL-2.0-or-later
/* An operator, who is asked to do each action and says how it went. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/text.h"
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

static int begin_action(struct control *control, const char *action, const char *argument,
			struct uicc_error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++)
		if (!strcmp(action, requests[i].action))
			fprintf(stderr, "%s%s\n[%s] ", requests[i].words, argument,
				requests[i].answers);
	return 0;
}

static int poll_action(struct control *control, int wait_ms, struct uicc_error *err)
{
	struct pollfd poller = { .fd = STDIN_FILENO, .events = POLLIN };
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
	} else {
		result->status = ACTION_DONE;
		snprintf(result->text, sizeof(result->text), "%s", answer);
	}
	return 1;
}

static void close_operator(struct control *control)
{
	free(control);
}

struct control *control_operator_new(void)
{
	static const struct control_ops ops = { begin_action, poll_action, close_operator };
	struct control *control;

	if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO))
		return NULL;
	control = xzalloc(sizeof(*control));
	*control = (struct control){ &ops, .external = true, .by_operator = true };
	return control;
}
