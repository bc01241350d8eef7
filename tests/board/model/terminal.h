/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The terminal that faces a part in the card role. It runs only while the part's time passes. */
#ifndef UICC_TESTS_MODEL_TERMINAL_H
#define UICC_TESTS_MODEL_TERMINAL_H

struct sim_wire;

/* The wire between the two; NULL if memory is short. */
struct sim_wire *terminal_wire_new(void);

/* Start one transfer, as ops.h spells it. It prints its results when it ends. */
void terminal_transfer(char *words);

/* From now on it is the built-in terminal, which answers its actions in the file @path. */
void terminal_start_handset(const char *path);
/* Begin "ACTION [ARGUMENT]". */
void terminal_act(char *words);
/* Answer the action, if it has just ended. */
void terminal_report(void);

#endif
