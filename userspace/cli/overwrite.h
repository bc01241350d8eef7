/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a command's output from replacing what the command reads. */
#ifndef UICC_CLI_OVERWRITE_H
#define UICC_CLI_OVERWRITE_H

struct uicc_reader;

/*
 * Refuse @output, which may be NULL, if it is the file @input, or for "-" the file behind
 * standard input. @what names the input. Returns an enum cli_status, having said why.
 */
int cli_spare_input(const char *output, const char *input, const char *what);

/* The same for the card file of a simulated @reader, and its bases. */
int cli_spare_card_files(const char *output, struct uicc_reader *reader);

#endif
