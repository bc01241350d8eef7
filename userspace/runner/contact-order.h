/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a terminal owes the contacts (ISO/IEC 7816-3 clause 6), live or recorded. */
#ifndef UICC_RUNNER_CONTACT_ORDER_H
#define UICC_RUNNER_CONTACT_ORDER_H

#include <stdbool.h>
#include <stddef.h>

/* A character with its guard time, from whose end a clock stop is timed. */
#define CHARACTER_ETU 12
/* After RST rises, the ATR may begin as late as this. */
#define LATEST_ATR_CYCLES 40000

enum contact {
	CONTACT_IO,
	CONTACT_CLK,
	CONTACT_RST,
	CONTACT_VCC,
	CONTACTS,
};

/* Such as "I/O". */
const char *contact_name(enum contact contact);

/**
 * struct contact_order - the order in which the contacts must go up, or down
 * @text: for a report
 * @contacts: from first to last
 * @only_last: all that matters is which comes last
 */
struct contact_order {
	const char *text;
	enum contact contacts[CONTACTS];
	bool only_last;
};

extern const struct contact_order contact_activation;

/* @clocked: the clock still ran when the deactivation began. */
const struct contact_order *contact_deactivation(bool clocked);

/* One contact that must move before another. */
struct contact_pair {
	enum contact first;
	enum contact second;
};

#define CONTACT_PAIRS (CONTACTS - 1)

/* An order holds if each of its CONTACT_PAIRS pairs does. */
struct contact_pair contact_order_pair(const struct contact_order *order, size_t index);

#endif
