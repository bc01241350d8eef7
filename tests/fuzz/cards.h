/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reference card for targets: loading one for each input would take all the time. */
#ifndef UICC_TESTS_FUZZ_CARDS_H
#define UICC_TESTS_FUZZ_CARDS_H

#include "fuzz.h"
#include "sim/card.h"

/* One of the built-in cards, by any @number, with its files and keys as they were loaded. */
struct sim_card *card_as_new(unsigned int number);

/* What no command may change is as it was. */
void card_check(unsigned int number);

/* The card's end of @protocol: the reference card, or after an odd first byte the card role. */
void card_end_run(const uint8_t *data, size_t len, int protocol);

/* Dialogues that reach every command: @emit gets each as APDUs in hex, each in "00{}". */
void card_dialogues(void (*emit)(const char *calls));

/* Commands, identifiers and secrets of the default card, for the dictionary. */
void card_words(void);

/* The FCP of each file, and the start of its contents, as seeds. */
void card_seed_files(unsigned int number);

#endif
