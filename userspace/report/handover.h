/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A run's results on their way from a worker to the process that forked it. The
 * structures go as they are in memory, since parsing them from JSON would take
 * longer than a simulated run. So this is no format to store, or to take from a user.
 */
#ifndef UICC_REPORT_HANDOVER_H
#define UICC_REPORT_HANDOVER_H

#include "report/format.h"
#include "report/json.h"

extern const struct report_format report_handover;

/* As saved_run_salvage(), for a file of that format. One that is cut short gives -ENODATA. */
int handover_load(struct saved_run *run, const char *path, const char *name,
		  struct uicc_error *err);

#endif
