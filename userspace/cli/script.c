// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "cli/script.h"
#include "codec/hex.h"
#include "codec/text.h"
#include "codec/util.h"

static int append_hex(struct script *script, const char *line, struct uicc_error *err)
{
	static const char *const words[] = { "reset", "exit" };
	int len = hex_parse(line, script->command + script->len,
			    sizeof(script->command) - script->len, err);
	const char *meant;

	if (len >= 0) {
		script->len += (size_t)len;
		return 0;
	}
	if (len == -EMSGSIZE)
		return uicc_error_set(err, -EINVAL, "a command has %d bytes at most", APDU_MAX_LEN);
	meant = text_suggest(line, words, ARRAY_SIZE(words));
	if (meant)
		return uicc_error_set(err, -EINVAL, "unknown word; did you mean '%s'?", meant);
	return -EINVAL;
}

int script_feed(struct script *script, char *line, struct uicc_error *err)
{
	struct apdu apdu;
	size_t len;

	script->line++;
	/* A stream that is cut only at LF would have its commands run together. */
	if (strchr(text_trim(line), '\n')) {
		script->continued = false;
		return uicc_error_set(err, -EINVAL, "here each line must end in LF or CRLF");
	}
	line = text_cut_comment(line);
	len = strlen(line);
	if (!len)
		return SCRIPT_NOTHING;
	if (!script->continued) {
		script->len = 0;
		if (!strcasecmp(line, "reset"))
			return SCRIPT_RESET;
		if (!strcasecmp(line, "exit"))
			return SCRIPT_EXIT;
	}

	script->continued = line[len - 1] == '\\';
	if (script->continued)
		line[len - 1] = '\0';
	if (append_hex(script, line, err)) {
		script->continued = false;
		return -EINVAL;
	}
	if (script->continued)
		return SCRIPT_NOTHING;
	return apdu_parse(script->command, script->len, &apdu, err) ? -EINVAL : SCRIPT_COMMAND;
}

int script_end(const struct script *script, struct uicc_error *err)
{
	if (script->continued)
		return uicc_error_set(err, -EINVAL, "the script ends after a backslash");
	return 0;
}
