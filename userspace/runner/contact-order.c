// SPDX-License-Identifier: GPL-2.0-or-later
#include "runner/contact-order.h"

const struct contact_order contact_activation = {
	.text = "Vcc, I/O, CLK, RST",
	.contacts = { CONTACT_VCC, CONTACT_IO, CONTACT_CLK, CONTACT_RST },
};

const struct contact_order *contact_deactivation(bool clocked)
{
	static const struct contact_order running = {
		.text = "RST, CLK, I/O, Vcc",
		.contacts = { CONTACT_RST, CONTACT_CLK, CONTACT_IO, CONTACT_VCC },
	};
	static const struct contact_order stopped = {
		.text = "with the clock stopped, all the others before Vcc",
		.contacts = { CONTACT_RST, CONTACT_CLK, CONTACT_IO, CONTACT_VCC },
		.only_last = true,
	};

	return clocked ? &running : &stopped;
}

struct contact_pair contact_order_pair(const struct contact_order *order, size_t index)
{
	return (struct contact_pair){
		.first = order->contacts[index],
		.second = order->contacts[order->only_last ? CONTACTS - 1 : index + 1],
	};
}

const char *contact_name(enum contact contact)
{
	static const char *const names[CONTACTS] = {
		[CONTACT_IO] = "I/O",
		[CONTACT_CLK] = "CLK",
		[CONTACT_RST] = "RST",
		[CONTACT_VCC] = "Vcc",
	};

	return names[contact];
}
