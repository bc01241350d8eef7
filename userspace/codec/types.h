/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the codecs share with libuicc's callers. Installed, and part of the library's ABI. */
#ifndef UICC_CODEC_TYPES_H
#define UICC_CODEC_TYPES_H

#include <stddef.h>

/**
 * struct uicc_error - why a call failed
 * @text: one line for the user that names the cause and, if known, the mend
 */
struct uicc_error {
	char text[512];
};

/**
 * struct uicc_range - some of a buffer's bytes
 * @offset: the first
 * @len: their number, which may be 0
 */
struct uicc_range {
	size_t offset;
	size_t len;
};

#endif
