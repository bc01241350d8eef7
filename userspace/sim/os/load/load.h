/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a card file to a card. Documentation/card-files.md describes the format. */
#ifndef UICC_SIM_OS_LOAD_LOAD_H
#define UICC_SIM_OS_LOAD_LOAD_H

#include <stdio.h>

#include "codec/text.h"
#include "sim/os/internal.h"

#define CARD_FORMAT 1
#define CARD_BASES_MAX 8
#define CARD_SECTIONS_MAX 1000
#define CARD_SETTINGS_MAX 600 /* in a section */
#define CARD_DEPTH_MAX 8 /* names in a path */
#define CARD_RULE_MAX_LEN 1024
#define CARD_CONTENTS_MAX_BYTES (1U << 20)
#define CARD_RECORDS_MAX 254
#define CARD_RECORD_LEN_MAX 255

struct card_place {
	const char *file;
	unsigned int line;
};

/* A key, whose value is empty if a later file took it back. Then @inherited is set. */
struct card_setting {
	struct card_setting *next;
	struct card_place place;
	bool inherited;
	char *value;
	char key[];
};

struct card_section {
	struct card_section *next;
	struct card_place place;
	struct card_setting *settings;
	char name[];
};

/* A card file merged with its bases. */
struct card_text {
	struct card_section *sections;
	char *source;
	char *names[CARD_BASES_MAX + 2]; /* the file, its bases and an overlay */
	unsigned int name_count;
};

#define for_each_card_setting(section, setting)                                             \
	for (const struct card_setting *(setting) = (section) ? (section)->settings : NULL; \
	     (setting); (setting) = (setting)->next)

/* text.c */
int card_text_read(struct card_text *text, const char *name, struct uicc_error *err);
int card_text_overlay(struct card_text *text, const struct fault *fault, struct uicc_error *err);
void card_text_release(struct card_text *text);
struct card_section *card_text_section(const struct card_text *text, const char *name);
/* NULL if @section is, or if the key has no value. */
const struct card_setting *card_section_find(const struct card_section *section, const char *key);

/**
 * struct card_reader - takes values from one section at a time
 * @text: the card file
 * @section: the section in hand; NULL if the file lacks it
 * @asked: the keys that were asked for, which are the valid ones
 * @asked_count: their number
 * @ret: the first error; after it, reading goes on but reports nothing
 * @err: its cause
 */
struct card_reader {
	const struct card_text *text;
	const struct card_section *section;
	const char *asked[64];
	size_t asked_count;
	int ret;
	struct uicc_error *err;
};

/* reader.c: each getter gives @fallback, or nothing, for an absent key or a bad value. */
void card_enter(struct card_reader *in, const struct card_section *section);
/* Refuses the keys that nobody asked for. Asking for "record." stands for "record.N". */
void card_leave(struct card_reader *in);
/* Blames the line of @key, or the section's heading if @key is NULL or absent. */
void card_refuse(struct card_reader *in, const char *key, const char *fmt, ...) __printf(3, 4);
/* The same for a @key that is not known, which is left out if it may be a secret. */
void card_refuse_unknown(struct card_reader *in, const struct text_suggestion *key,
			 const char *cause);
const char *card_get(struct card_reader *in, const char *key);
bool card_get_bool(struct card_reader *in, const char *key, bool fallback);
uint64_t card_get_number(struct card_reader *in, const char *key, uint64_t min, uint64_t max,
			 uint64_t fallback);
size_t card_get_hex(struct card_reader *in, const char *key, uint8_t *out, size_t size);
void card_get_bytes(struct card_reader *in, const char *key, struct card_bytes *out);
/* A number written as exactly @len bytes of hex. */
uint64_t card_get_code(struct card_reader *in, const char *key, size_t len, uint64_t fallback);
/* The position of the value among @words, which are separated by '|'. */
unsigned int card_get_word(struct card_reader *in, const char *key, const char *words,
			   unsigned int fallback);
/* As the getters above, for a setting that is in hand. */
size_t card_parse_hex(struct card_reader *in, const struct card_setting *setting, uint8_t *out,
		      size_t size);
/* The N, from 1 to @max, of a key that is @prefix and N; 0 for other keys. */
unsigned int card_key_number(struct card_reader *in, const struct card_setting *setting,
			     const char *prefix, unsigned int max);
/*
 * Copies the next word of *@cursor, up to one of @separators; false at the end.
 * One that does not fit ends in '?', so that it cannot pass for a shorter one.
 */
bool card_next_word(const char **cursor, const char *separators, char *word, size_t size);

/* settings.c: every section but the files. */
void card_load_settings(struct card_os *os, struct card_reader *in);
bool card_is_settings_section(const char *name);
const char *card_suggest_section(const char *name);
/* The position of a key such as "pin2", or -1. */
int card_key_by_name(const char *name);
void card_consider_keys(struct text_suggestion *suggestion, int count);

/* tree.c */
void card_load_files(struct card_os *os, struct card_reader *in);

/* contents.c */
void card_load_contents(struct card_os *os, struct card_reader *in, struct card_file *ef);

/* rules.c: encodes the "access" of the section in hand; SE00 has the Universal PIN. */
void card_encode_expanded(struct card_reader *in, uint8_t environment, struct card_bytes *out);
void card_encode_compact(struct card_reader *in, struct card_bytes *out);

/* security.c: gives each file its security attribute, and each EF_ARR its records. */
void card_load_security(struct card_os *os, struct card_reader *in);

/* ../dump.c: what @print writes, for the caller to free; NULL without memory. */
char *card_print(const struct card_os *os, void (*print)(const struct card_os *os, FILE *out));

/* profile.c */
void card_write_profile(const struct card_os *os, FILE *out);

#endif
