/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How long procedures take on the wire of the built-in devices. */
#ifndef UICC_RUNNER_WEIGHTS_H
#define UICC_RUNNER_WEIGHTS_H

#include "runner/procedure.h"

/**
 * procedure_weight_ms() - the wire time to expect, with set-up and restoring
 * @procedure: the procedure
 * @allow: DESTRUCTIVE and LONG_RUNNING, if the user has asked for them
 * @protocol: the only one to run under, or UICC_ANY_PROTOCOL
 *
 * It depends on neither the card nor the bench.
 *
 * Return: the sum over its protocols; 1 for one that will not run.
 */
uint64_t procedure_weight_ms(const struct procedure *procedure, unsigned int allow, int protocol);

#endif
