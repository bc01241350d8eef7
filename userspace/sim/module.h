/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding and loading the driver's modules. Both calls return 0, or -errno with the mend. */
#ifndef UICC_SIM_MODULE_H
#define UICC_SIM_MODULE_H

#include "codec/error.h"

/* Whether the module @name is installed for the running kernel. */
int module_check(const char *name, struct uicc_error *err);

/* Load it, with those that it needs. */
int module_load(const char *name, struct uicc_error *err);

#endif
