/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decodes and judges a logic analyser's recording of a card's contacts, as a stream. */
#ifndef UICC_CAPTURE_CAPTURE_H
#define UICC_CAPTURE_CAPTURE_H

#include "codec/apdu.h"
#include "codec/atr.h"
#include "libuicc/uicc.h"
#include "runner/contact-order.h"
#include "runner/result.h"

enum capture_pin {
	PIN_IO = CONTACT_IO,
	PIN_CLK = CONTACT_CLK,
	PIN_RST = CONTACT_RST,
	PIN_VCC = CONTACT_VCC,
	CAPTURE_PINS = CONTACTS,
};

/**
 * struct capture_request - what to read
 * @path: a sigrok session or a VCD; "-" for a VCD on standard input
 * @channels: for each pin a name, a number from 0 or "none"; NULL to go by the names
 * @clock_hz: the rate of a clock that was not recorded, or 0
 * @sample_hz: the rate at which a VCD was sampled, or 0 to go by the file
 */
struct capture_request {
	const char *path;
	const char *channels[CAPTURE_PINS];
	double clock_hz;
	double sample_hz;
};

/**
 * struct capture_sink - who is told what was on the wire; times count from the first sample
 * @context: the first argument of each call
 * @atr: one, whole or not
 * @command: a TPDU under T=0, an APDU under T=1. Its spans say what is secret.
 * @remark: anything else, never a secret. One that is @routine comes with most commands.
 * @progress: how much has been read, from 0 to 1; returning false ends the reading
 */
struct capture_sink {
	void *context;
	void (*atr)(void *context, uint64_t time_ns, const uint8_t *bytes, size_t len);
	void (*command)(void *context, const struct uicc_command *command);
	void (*remark)(void *context, uint64_t time_ns, const char *topic, const char *text,
		       bool routine);
	bool (*progress)(void *context, double fraction);
};

struct capture;

/* Read the header and find the channels. @request must outlive @capture. 0 or -errno. */
int capture_open(struct capture **capture, const struct capture_request *request,
		 struct uicc_error *err);

/**
 * capture_decode() - read the whole recording
 * @capture: as opened
 * @sink: gets what was on the wire
 * @err: explains a failure
 *
 * Return: 0, -EINTR if @sink ended it, -ENOMSG if there was no ATR, or another -errno.
 */
int capture_decode(struct capture *capture, const struct capture_sink *sink,
		   struct uicc_error *err);

/* Whether anything was decoded, also before a failure. Only then do the next two apply. */
bool capture_has_results(const struct capture *capture);

/* Fill in the reader, the bench, the ATR and the notes. */
void capture_describe(const struct capture *capture, struct run_info *info);

typedef void capture_result_fn(void *context, const struct result *result);

void capture_report(const struct capture *capture, capture_result_fn *take, void *context);

/* @capture may be NULL. */
void capture_close(struct capture *capture);

#endif
