// SPDX-License-Identifier: GPL-2.0-or-later
/* The size and contents of an EF, from its section in the card file. */
#include <stdlib.h>
#include <string.h>

#include "codec/fields.h"
#include "codec/hex.h"
#include "sim/os/load/load.h"

static void load_size(struct card_reader *in, struct card_file *ef)
{
	if (ef->structure == CARD_TRANSPARENT) {
		ef->size = card_get_number(in, "size", 1, UINT16_MAX, 0);
		if (!ef->size)
			card_refuse(in, NULL, "needs a 'size'");
		return;
	}
	ef->record_len = card_get_number(in, "record_length", 1, CARD_RECORD_LEN_MAX, 0);
	ef->records = card_get_number(in, "records", 1, CARD_RECORDS_MAX, 0);
	ef->size = (size_t)ef->record_len * ef->records;
	if (!ef->size)
		card_refuse(in, NULL, "needs 'record_length' and 'records'");
}

static void allocate(const struct card_os *os, struct card_reader *in, struct card_file *ef)
{
	size_t total = 0;

	for_each_card_file(os, file)
		total += file->size;
	if (total > CARD_CONTENTS_MAX_BYTES)
		card_refuse(in, NULL, "a card's files hold at most %u bytes",
			    CARD_CONTENTS_MAX_BYTES);
	if (in->ret)
		return;

	ef->data = malloc(ef->size);
	if (!ef->data)
		card_refuse(in, NULL, "out of memory");
}

static void set_service(struct card_file *ef, unsigned int service, bool available)
{
	uint8_t *byte = &ef->data[(service - 1) / 8], bit = BIT((service - 1) % 8);

	*byte = available ? *byte | bit : *byte & ~bit;
}

static void load_services(struct card_reader *in, struct card_file *ef)
{
	const char *cursor = card_get(in, "services");
	unsigned int max = ef->size * 8;
	uint64_t service;
	bool available;
	char word[32];

	if (cursor)
		memset(ef->data, 0, ef->size);
	while (cursor && card_next_word(&cursor, " \t,", word, sizeof(word))) {
		if (text_to_u64(word, max, &service) || !service)
			card_refuse(in, "services", "the file has room for numbers from 1 to %u",
				    max);
		else
			set_service(ef, service, true);
	}

	card_get(in, "service.");
	for_each_card_setting(in->section, setting) {
		service = card_key_number(in, setting, "service.", max);
		if (service && text_to_bool(setting->value, &available))
			card_refuse(in, setting->key, "must be yes or no");
		else if (service)
			set_service(ef, service, available);
	}
}

/* A bad 'aid' is left for the application's own section to report. */
static bool describe_application(const struct card_section *section, struct dir_record *record)
{
	const struct card_setting *present = card_section_find(section, "present");
	const struct card_setting *label = card_section_find(section, "label");
	const struct card_setting *aid = card_section_find(section, "aid");
	int len = aid ? hex_parse(aid->value, record->aid, sizeof(record->aid), NULL) : 0;
	bool is_present = true;

	if (len <= 0 || (present && (text_to_bool(present->value, &is_present) || !is_present)))
		return false;

	record->aid_len = len;
	record->has_label = label;
	if (label) {
		record->label_len = strnlen(label->value, sizeof(record->label));
		memcpy(record->label, label->value, record->label_len);
	}
	return true;
}

static void list_application(struct card_reader *in, struct card_file *ef, unsigned int number,
			     const char *name, const struct dir_record *record)
{
	uint8_t roomy[CARD_RECORD_LEN_MAX];

	if (number > ef->records)
		card_refuse(in, "records", "[%s] needs record %u; raise 'records' in [%s]", name,
			    number, in->section->name);
	else if (dir_record_build(record, card_record(ef, number), ef->record_len) < 0)
		card_refuse(in, "record_length", "the aid and label of [%s] need %d bytes; %s [%s]",
			    name, dir_record_build(record, roomy, sizeof(roomy)),
			    "raise 'record_length' in", in->section->name);
}

static void list_applications(struct card_reader *in, struct card_file *ef)
{
	const struct card_section *section;
	unsigned int count = 0;

	for (section = in->text->sections; section; section = section->next) {
		struct dir_record record = {};

		if (in->ret || strchr(section->name, '/') ||
		    !describe_application(section, &record))
			continue;
		list_application(in, ef, ++count, section->name, &record);
	}
}

static void load_records(struct card_reader *in, struct card_file *ef, uint8_t fill)
{
	card_get_hex(in, "data", ef->data, ef->record_len);
	for (unsigned int number = 2; number <= ef->records; number++)
		memcpy(card_record(ef, number), ef->data, ef->record_len);

	ef->holds = card_get_word(in, "holds", "data|applications|rules", CARD_HOLDS_DATA);
	if (ef->holds == CARD_HOLDS_APPLICATIONS)
		list_applications(in, ef);

	card_get(in, "record.");
	for_each_card_setting(in->section, setting) {
		unsigned int number = card_key_number(in, setting, "record.", ef->records);

		if (!number)
			continue;
		memset(card_record(ef, number), fill, ef->record_len);
		card_parse_hex(in, setting, card_record(ef, number), ef->record_len);
	}
}

void card_load_contents(struct card_os *os, struct card_reader *in, struct card_file *ef)
{
	uint8_t fill = card_get_code(in, "fill", 1, 0xff);

	load_size(in, ef);
	allocate(os, in, ef);
	if (!ef->data)
		return;

	memset(ef->data, fill, ef->size);
	if (ef->record_len) {
		load_records(in, ef, fill);
	} else {
		card_get_hex(in, "data", ef->data, ef->size);
		load_services(in, ef);
	}
}
