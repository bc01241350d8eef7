// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/overwrite.h"

#include <string.h>

#include "cli/cli.h"
#include "codec/text.h"
#include "libuicc/reader-sim.h"
#include "report/output.h"
#include "sim/card.h"
#include "sim/os/os.h"

int cli_spare_input(const char *output, const char *input, const char *what)
{
	if (!output || output_is_stream(output) ||
	    !output_same(output, strcmp(input, "-") ? input : "/dev/stdin"))
		return STATUS_OK;
	return cli_fail(STATUS_USAGE, "'%s' is %s; write to another file", TEXT_SAFE(output), what);
}

int cli_spare_card_files(const char *output, struct uicc_reader *reader)
{
	struct sim_card *card = reader_sim_card(reader);

	for (size_t i = 0; card && card_os_path(sim_card_os(card), i); i++)
		if (cli_spare_input(output, card_os_path(sim_card_os(card), i), "a card file"))
			return STATUS_USAGE;
	return STATUS_OK;
}
