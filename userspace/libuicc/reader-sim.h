/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What stands behind a simulated reader. Not installed. */
#ifndef UICC_LIBUICC_READER_SIM_H
#define UICC_LIBUICC_READER_SIM_H

struct sim_card;
struct uicc_reader;

/* The card belongs to the reader. NULL if that is of another kind. */
struct sim_card *reader_sim_card(struct uicc_reader *reader);

#endif
