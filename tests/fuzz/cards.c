// SPDX-License-Identifier: GPL-2.0-or-later
#include "calls.h"
#include "cards.h"
#include "codec/hex.h"
#include "libuicc/reader-sim-engine.h"
#include "sim/link/link.h"
#include "sim/os/internal.h"

#define FILES_MAX 512
#define EF_ICCID 0x2FE2

#define SELECT(fid) "00{00A40004{" fid "}00} "
#define USIM "00{00A40404{A0000000871002}00} "
#define PIN "00{00200001{'00000000'}} "
#define PIN2 "00{00200081{'11111111'}} "
#define ADM "00{0020000A{'88888888'}} "
#define RAND "000102030405060708090A0B0C0D0E0F"

static const char *const names[] = { "default", "contrary", "multi-app", "r99", "nai", "inverse" };

static struct saved_card {
	struct sim_card *card;
	struct card_os os;
	struct transport transport;
	uint8_t *data[FILES_MAX];
	bool active[FILES_MAX];
} cards[ARRAY_SIZE(names)];

static void save(struct saved_card *saved, const char *name)
{
	size_t i = 0;

	require(!sim_card_open(&saved->card, name, NULL, NULL));
	saved->os = *sim_card_os(saved->card);
	saved->transport = *sim_card_transport(saved->card);
	for_each_card_file(&saved->os, file) {
		require(i < FILES_MAX);
		saved->data[i] = file->size ? copy_bytes(file->data, file->size) : NULL;
		saved->active[i++] = file->active;
	}
}

struct sim_card *card_as_new(unsigned int number)
{
	struct saved_card *saved = &cards[number % ARRAY_SIZE(cards)];
	size_t i = 0;

	if (!saved->card)
		save(saved, names[saved - cards]);
	*sim_card_os(saved->card) = saved->os;
	*sim_card_transport(saved->card) = saved->transport;
	for_each_card_file(&saved->os, file) {
		if (file->size)
			memcpy(file->data, saved->data[i], file->size);
		file->active = saved->active[i++];
	}
	return saved->card;
}

void card_check(unsigned int number)
{
	const struct saved_card *saved = &cards[number % ARRAY_SIZE(cards)];
	const struct card_os *os = sim_card_os(saved->card);
	size_t i = 0;

	for (const struct card_key *key = os->keys; key < os->keys + CARD_KEYS_MAX; key++) {
		require(key->code.tries <= CARD_PIN_TRIES);
		require(key->unblock.tries <= CARD_UNBLOCK_TRIES);
	}
	for_each_card_file(os, file) {
		if (file->fid == EF_ICCID) {
			require(!memcmp(file->data, saved->data[i], file->size));
			break;
		}
		i++;
	}
}

static void run_reference_card(struct input *in, unsigned int number, int protocol)
{
	static const struct reader_ops ops = {
		.transfer = engine_reader_transfer,
		.drain = engine_reader_drain,
	};
	static struct engine_reader self;
	struct sim_card *card = card_as_new(number);
	struct transport *transport = sim_card_transport(card);
	struct link *link = container_of(transport, struct link, transport);
	struct sim_wire *wire = sim_wire_new();

	require(wire);
	link_init(link, transport->os, transport->config, FAULT_NONE);
	if (atr_offers(&link->atr, protocol)) {
		link_attach(link, wire);
		sim_wire_insert(wire, &link_far_ops, link);
		self.queued = 0;
		engine_reader_init(&self, &ops, sim_wire_port(wire), 0);
		self.reader.abilities |= reader_wire_abilities(&self.reader.caps);
		session_calls(&self.reader, in, protocol, true);
		card_check(number);
	}
	sim_wire_free(wire);
}

void card_end_run(const uint8_t *data, size_t len, int protocol)
{
	struct input in = { data, len };
	uint8_t choice = take_u8(&in);

	if (choice & 1)
		role_calls(&in, protocol);
	else
		run_reference_card(&in, choice >> 1, protocol);
}

/* Mutation finds no MAC. The challenge comes twice, so that the second is not fresh. */
static void authentication(void (*emit)(const char *calls))
{
	const struct card_os *os = sim_card_os(card_as_new(0));
	uint8_t rand[AUTH_RAND_LEN], autn[AUTH_MAX_AUTN];
	char command[256], calls[1024];
	int len;

	hex_parse(RAND, rand, sizeof(rand), NULL);
	len = auth_autn_build(&os->auth, rand, os->sequence.highest_sqn + 0x40, 0x8000, autn);
	require(len > 0);
	snprintf(command, sizeof(command), "00{00880081{{" RAND "}{%s}}00}", HEX(autn, len));
	snprintf(calls, sizeof(calls), USIM PIN "%s %s", command, command);
	emit(calls);
}

void card_dialogues(void (*emit)(const char *calls))
{
	static const char *const dialogues[] = {
		SELECT("2FE2") "00{00B000000A} 00{80F2000000} 00{00B0820000}",
		SELECT("2F00") "00{00B2010400} 00{00B2000200} 00{00A20104{61}00}",
		SELECT("2F06") "00{00A20106{0400 80}00} 00{00A20006{0E80 01}00}",
		"00{00A40804{7F105F3A4F3A}00}" PIN "0F{00DC01041C} 00{00B200031C}",
		USIM PIN SELECT("6F7E") "00{00D60000{A1A2}} 00{00B0000002} 00{80F2020100}",
		USIM PIN SELECT("6F39") "00{80320000{000001}00} 00{00DC0003{000002}}",
		USIM PIN2 "00{00240081{'11111111' '2222' FFFFFFFF}} 00{00200081}",
		USIM "00{00269101{'00000000'}} 00{00280001{'00000000'}}",
		USIM "00{002C0001{'12345678' '00000000'}} 00{00200011{'22222222'}}",
		USIM ADM "00{00040000{6F07}} 00{00B0870001} 00{00440000{6F07}}",
		USIM PIN "00{00880080{{" RAND "}}00} 00{0084000008} 00{8078000100}",
		USIM "00{00A4044C{A0000000871002}} 00{00A4030C} 00{00A4000C{7FFF}}",
		"00{0070000001} 00{01A4000C{7F10}} 00{0170000001} 00{00708001}",
		"00{80AA0000{A9{80{043C20}}}} 00{80100000{FF}} 00{A0A40000{3F00}} 00{A0F2000016}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(dialogues); i++)
		emit(dialogues[i]);
	authentication(emit);
}

void card_words(void)
{
	static const char *const calls[] = { USIM, PIN, PIN2, ADM };
	const struct card_os *os = sim_card_os(card_as_new(0));

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++)
		seed_word_hex(calls[i]);
	for_each_card_file(os, file) {
		uint8_t fid[2];

		put_be16(file->fid, fid);
		seed_word_bytes(fid, sizeof(fid));
	}
}

void card_seed_files(unsigned int number)
{
	const struct card_os *os = sim_card_os(card_as_new(number));

	for_each_card_file(os, file) {
		struct card_bytes fcp = {};

		card_put_fcp(os, file, &fcp);
		seed_bytes(fcp.data, fcp.len);
		seed_bytes(fcp.data + 2, fcp.len - 2);
		if (file->size)
			seed_bytes(file->data, MIN(file->record_len ?: file->size, 64));
		if (file->holds == CARD_HOLDS_RULES)
			seed_bytes(card_record(file, 2), file->record_len);
	}
}
