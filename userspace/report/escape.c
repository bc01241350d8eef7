// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "codec/text.h"
#include "report/escape.h"
#include "runner/alloc.h"

char *escape_text(const char *text)
{
	size_t size = TEXT_SAFE_SIZE(strlen(text));

	return text_sanitize_string(text, xmalloc(size), size);
}

void put_text(FILE *out, const char *text)
{
	char *escaped = escape_text(text);

	fputs(escaped, out);
	free(escaped);
}

void put_markup(FILE *out, const char *text)
{
	static const char special[] = "&<>\"'";
	static const char *const entities[] = { "&amp;", "&lt;", "&gt;", "&quot;", "&#39;" };
	char *escaped = escape_text(text);

	for (const char *p = escaped; *p;) {
		size_t plain = strcspn(p, special);

		fwrite(p, 1, plain, out);
		p += plain;
		if (*p)
			fputs(entities[strchr(special, *p++) - special], out);
	}
	free(escaped);
}
