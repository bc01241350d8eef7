/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether a procedure applies to a card (TS 31.122 table B.1), and whether a bench can run it. */
#ifndef UICC_RUNNER_APPLICABILITY_H
#define UICC_RUNNER_APPLICABILITY_H

#include "runner/procedure.h"

enum applicability {
	APPLIES,
	DOES_NOT_APPLY,
	DEPENDS_ON_CARD,
};

/* The options that a card shows, and that a profile therefore need not state. */
#define OPTIONS_OF_CARD                                                                           \
	(O_T0 | O_T1 | O_F_D_512_64 | O_LOW_IMPEDANCE | O_SINGLE_VER | O_MULTI_VER | O_MONO_APP | \
	 O_MULTI_APP)

/**
 * procedure_applies() - hold a procedure against a card's release and options
 * @procedure: the procedure
 * @release: the card's
 * @options: those that it is known to have
 * @unknown: those that it may have unless @options rules them out
 * @why: the reason for any answer but APPLIES
 *
 * Return: the answer.
 */
enum applicability procedure_applies(const struct procedure *procedure, unsigned int release,
				     uint32_t options, uint32_t unknown, struct uicc_error *why);

/* The same for a terminal of @technology, which is 0 if it is not known. */
enum applicability procedure_applies_to_terminal(const struct procedure *procedure,
						 unsigned int technology, struct uicc_error *why);

/* Whether its row sets or sends writes to a file, and so needs a test card. */
bool procedure_writes(const struct procedure *procedure);

/* UICC_CAN_* and UICC_CAP_* bits in words, between commas. Free it. */
char *needs_describe(uint32_t needs, uint32_t port_needs);

#endif
