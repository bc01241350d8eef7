/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A session's ATR as the codec sees it. Not installed, so that &struct atr is free to change. */
#ifndef UICC_LIBUICC_SESSION_ATR_H
#define UICC_LIBUICC_SESSION_ATR_H

#include "codec/atr.h"
#include "libuicc/uicc.h"

/* The last ATR, valid or not. The pointer stays the same for the life of @session. */
const struct atr *session_atr(const struct uicc_session *session);

#endif
