// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Print a card's ATR and ICCID.
 *
 *	cc -o read-iccid read-iccid.c $(pkg-config --cflags --libs libuicc)
 *	./read-iccid sim
 */
#include <libuicc/uicc.h>
#include <stdio.h>

/* @ret is a session call's. It tells of the bench, and the reply's outcome of the card. */
static bool failed(int ret, const struct uicc_reply *reply)
{
	if (!ret && reply->outcome == UICC_OK)
		return false;
	fprintf(stderr, "%s\n", reply->why.text);
	return true;
}

static bool command(struct uicc_session *session, const uint8_t *apdu, size_t len)
{
	const struct uicc_reply *reply = uicc_session_get_reply(session);

	if (failed(uicc_session_send_apdu(session, apdu, len, NULL), reply))
		return false;
	if (reply->sw != 0x9000)
		fprintf(stderr, "the card answered %04X\n", reply->sw);
	return reply->sw == 0x9000;
}

static bool print_identity(struct uicc_session *session)
{
	static const uint8_t select_iccid[] = { 0x00, 0xA4, 0x08, 0x0C, 0x02, 0x2F, 0xE2 };
	static const uint8_t read_binary[] = { 0x00, 0xB0, 0x00, 0x00, 0x0A };
	const struct uicc_reply *reply = uicc_session_get_reply(session);
	const struct uicc_link *link = uicc_session_get_link(session);

	if (failed(uicc_session_connect(session, UICC_ANY_PROTOCOL), reply) ||
	    !command(session, select_iccid, sizeof(select_iccid)) ||
	    !command(session, read_binary, sizeof(read_binary)))
		return false;

	printf("ATR   ");
	for (size_t i = 0; i < link->atr_len; i++)
		printf("%02X", link->atr[i]);

	/* The low nibble comes first, and F is filler. */
	printf("\nICCID ");
	for (size_t i = 0; i < 2 * reply->len; i++) {
		unsigned int digit = (reply->data[i / 2] >> (i % 2 * 4)) & 0x0F;

		if (digit != 0x0F)
			printf("%X", digit);
	}
	printf("\n");
	return true;
}

int main(int argc, char **argv)
{
	struct uicc_session *session;
	struct uicc_reader *reader;
	struct uicc_error err;
	bool done;

	if (uicc_reader_open(argc > 1 ? argv[1] : NULL, NULL, &reader, &err)) {
		fprintf(stderr, "%s\n", err.text);
		return 1;
	}

	session = uicc_session_new(reader);
	if (!session)
		fprintf(stderr, "out of memory\n");
	done = session && print_identity(session);

	uicc_session_free(session);
	uicc_reader_close(reader);
	return done ? 0 : 1;
}
