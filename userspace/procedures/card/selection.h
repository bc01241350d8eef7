/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Naming a file in the data field of SELECT, DEACTIVATE FILE and ACTIVATE FILE. */
#ifndef UICC_PROCEDURES_CARD_SELECTION_H
#define UICC_PROCEDURES_CARD_SELECTION_H

#include "procedures/card/card.h"

/* The path of @file from the MF; for any other @by, as its parent knows it. */
struct bytes path_bytes(const struct test *t, const struct file *file, enum select_by by);

/* Whether the path of @file from the MF holds the identifier of @df. TS 102 221 8.4.2 */
bool path_names(const struct test *t, const struct file *file, struct path df);

#endif
