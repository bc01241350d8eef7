/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Output whose far end has gone or stalled, as when an ssh connection with no terminal drops. */
#ifndef UICC_CLI_HANGUP_H
#define UICC_CLI_HANGUP_H

/**
 * hangup_watch() - from now on, watch the output in a thread
 * @lines_fd: where the lines go; standard output is watched in any case
 *
 * When the far end closes, the SIGPIPE that the next write would bring comes at once.
 * After any signal that ends the run, output on which the process is stuck is dropped.
 * Call it once, after cli_catch_signals() and after any fork().
 */
void hangup_watch(int lines_fd);

/* As cli_hold_signals(), and the watch interrupts nothing either: for restoring the card. */
void hangup_hold(void);

/* The card is safe, so a write that is stuck may be cut short again. */
void hangup_release(void);

#endif
