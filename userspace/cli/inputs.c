// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/inputs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runner/alloc.h"
#include "sim/os/load/load.h"

struct input {
	dev_t device;
	ino_t inode;
	const char *what;
};

void inputs_add(struct inputs *inputs, const char *path, const char *what)
{
	struct stat st;

	if (!path || (strcmp(path, "-") ? stat(path, &st) : fstat(STDIN_FILENO, &st)))
		return;
	if (S_ISREG(st.st_mode))
		*APPEND(inputs->items, inputs->count) = (struct input){ st.st_dev, st.st_ino,
									what };
}

static bool is_built_in(const char *name)
{
	for (size_t i = 0; card_os_builtin(i); i++)
		if (!strcasecmp(name, card_os_builtin(i)))
			return true;
	return false;
}

void inputs_add_card(struct inputs *inputs, const char *name)
{
	struct card_text text = {};
	struct uicc_error err;
	size_t before = inputs->count;

	if (!name || is_built_in(name))
		return;
	inputs_add(inputs, name, "a card file");
	/* A pipe can be read only once. A broken file is reported when the card is made. */
	if (inputs->count == before || !strcmp(name, "-"))
		return;
	card_text_read(&text, name, &err);
	for (unsigned int i = 1; i < text.name_count; i++)
		if (text.names[i] && !is_built_in(text.names[i]))
			inputs_add(inputs, text.names[i], "a card file");
	card_text_release(&text);
}

void inputs_add_reader(struct inputs *inputs, const char *spec)
{
	if (spec && !strncasecmp(spec, "sim:", strlen("sim:")))
		inputs_add_card(inputs, spec + strlen("sim:"));
}

int inputs_spare(const struct inputs *inputs, const char *output, struct uicc_error *err)
{
	struct stat st;

	if (!output || !strcmp(output, "-") || stat(output, &st))
		return 0;
	for (size_t i = 0; i < inputs->count; i++)
		if (inputs->items[i].device == st.st_dev && inputs->items[i].inode == st.st_ino)
			return uicc_error_set(err, -EINVAL, "'%s' is %s; write to another file",
					      output, inputs->items[i].what);
	return 0;
}

int input_spare(const char *path, const char *what, const char *output, struct uicc_error *err)
{
	struct inputs inputs = {};
	int ret;

	inputs_add(&inputs, path, what);
	ret = inputs_spare(&inputs, output, err);
	inputs_clear(&inputs);
	return ret;
}

void inputs_clear(struct inputs *inputs)
{
	free(inputs->items);
	*inputs = (struct inputs){};
}
