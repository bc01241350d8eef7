// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "codec/embed.h"
#include "runner/alloc.h"
#include "runner/weights.h"

DECLARE_EMBEDDED(runner);

/* The rest of the row of @id, or NULL. */
static char *find_row(const char *id)
{
	char *start = xasprintf("\n%s\t", id);
	char *row = strstr(embedded_find(embedded_runner, "weights.tsv")->data, start);

	if (row)
		row += strlen(start);
	free(start);
	return row;
}

uint64_t procedure_weight_ms(const struct procedure *procedure, unsigned int allow, int protocol)
{
	static const int columns[] = { UICC_ANY_PROTOCOL, UICC_T0, UICC_T1 };
	char *row = find_row(procedure->id);
	uint64_t sum_ms = 0;

	if (procedure->flags & (DESTRUCTIVE | LONG_RUNNING) & ~allow)
		return 1;
	for (size_t i = 0; row && i < ARRAY_SIZE(columns); i++) {
		uint64_t ms = strtoull(row, &row, 10);

		if (protocol != UICC_ANY_PROTOCOL && columns[i] != UICC_ANY_PROTOCOL &&
		    columns[i] != protocol)
			continue;
		/* The card is ruined under the first protocol. */
		sum_ms = procedure->flags & DESTRUCTIVE ? MAX(sum_ms, ms) : sum_ms + ms;
	}
	return MAX(sum_ms, 1);
}
