/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Stand-ins for all that leads out of the process. In a program that has them, no input can
 * open a socket, look a host up, run a command or read a file of its choosing.
 */
#ifndef UICC_TESTS_FUZZ_MOCKS_H
#define UICC_TESTS_FUZZ_MOCKS_H

#include "fuzz.h"

#define MOCK_FAMILY 0x20

/**
 * struct mocks - the other end of every connection; zero it after an input
 * @stream: Each recv() gets one field of it, and nl_recv() all. A command prints all.
 * @segment: what is left of that field
 * @resolves: getaddrinfo() succeeds; never set it for an address from an input
 * @sent: checks what is sent, or NULL
 * @stored: what store_load() finds, and store_save() replaces; allocated, or NULL
 */
struct mocks {
	struct input stream;
	struct input segment;
	bool resolves;
	void (*sent)(const uint8_t *data, size_t len);
	char *stored;
};

extern struct mocks mocks;

/* A descriptor that reads as all of the stream. */
int mock_stream_fd(void);

#endif
