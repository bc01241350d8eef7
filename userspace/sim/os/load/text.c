// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading a card file, its bases and a fault's overlay into one set of sections. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/embed.h"
#include "codec/inifile.h"
#include "sim/os/load/load.h"

DECLARE_EMBEDDED(sim_cards);

/* Each is a file in sim/cards/. */
static const char *const builtins[] = {
	"default", "single", "r99", "rel5", "inverse", "multi-app", "nai", "contrary",
};

struct parser {
	struct card_text *text;
	const char *name;
	struct card_section *section;
	bool has_settings;
};

const char *card_os_builtin(size_t index)
{
	return index < ARRAY_SIZE(builtins) ? builtins[index] : NULL;
}

static int no_memory(struct uicc_error *err)
{
	return uicc_error_set(err, -ENOMEM, "out of memory");
}

struct card_section *card_text_section(const struct card_text *text, const char *name)
{
	struct card_section *section = text->sections;

	while (section && strcmp(section->name, name) != 0)
		section = section->next;
	return section;
}

const struct card_setting *card_section_find(const struct card_section *section, const char *key)
{
	for_each_card_setting(section, setting) {
		if (!strcmp(setting->key, key))
			return *setting->value ? setting : NULL;
	}
	return NULL;
}

static int open_section(struct parser *parser, const struct inifile_entry *entry,
			struct uicc_error *err)
{
	struct card_section **link = &parser->text->sections;
	size_t size = strlen(entry->section) + 1;
	unsigned int count = 0;

	for (; *link && strcmp((*link)->name, entry->section) != 0; link = &(*link)->next)
		count++;
	if (count >= CARD_SECTIONS_MAX)
		return uicc_error_set(err, -EFBIG, "a card has at most %d sections",
				      CARD_SECTIONS_MAX);
	if (!*link) {
		*link = calloc(1, sizeof(**link) + size);
		if (!*link)
			return no_memory(err);
		memcpy((*link)->name, entry->section, size);
	}
	parser->section = *link;
	parser->section->place = (struct card_place){ parser->name, entry->line };
	return 0;
}

static int store(struct parser *parser, const struct inifile_entry *entry, struct uicc_error *err)
{
	struct card_setting **link = &parser->section->settings;
	size_t size = strlen(entry->key) + 1;
	unsigned int count = 0;

	for (; *link && strcmp((*link)->key, entry->key) != 0; link = &(*link)->next)
		count++;
	if (count >= CARD_SETTINGS_MAX)
		return uicc_error_set(err, -EFBIG, "a section has at most %d keys",
				      CARD_SETTINGS_MAX);
	if (!*link) {
		*link = calloc(1, sizeof(**link) + size);
		if (!*link)
			return no_memory(err);
		memcpy((*link)->key, entry->key, size);
	} else {
		(*link)->inherited = true;
	}
	free((*link)->value);
	(*link)->value = strdup(entry->value);
	(*link)->place = (struct card_place){ parser->name, entry->line };
	return (*link)->value ? 0 : no_memory(err);
}

static const char *builtin_source(const char *name)
{
	const struct embedded_file *file;
	char file_name[64];

	snprintf(file_name, sizeof(file_name), "%s.card", name);
	for (char *p = file_name; *p; p++)
		*p = (char)tolower((uint8_t)*p);
	file = embedded_find(embedded_sim_cards, file_name);
	return file ? file->data : NULL;
}

static int refuse_name(const char *name, struct uicc_error *err)
{
	struct text_suggestion suggestion = {
		.word = name,
		.best = text_suggest(name, builtins, ARRAY_SIZE(builtins)),
	};

	return uicc_error_set(err, -ENOENT, "'%s' is neither a built-in card nor a file; %s",
			      TEXT_SAFE(name),
			      TEXT_HINT(&suggestion, "see 'uicc-ctt card --list'"));
}

/* A base that is not built in is a path, from the directory of the file that names it. */
static int read_base(struct parser *parser, const char *base, struct uicc_error *err)
{
	const char *slash = strrchr(parser->name, '/');
	bool relative = slash && *base != '/' && !builtin_source(base);
	char *name;
	int ret;

	if (parser->has_settings)
		return uicc_error_set(err, -EINVAL,
				      "'base' must come before every key but 'format'");
	if (parser->text->name_count > CARD_BASES_MAX)
		return uicc_error_set(err, -ELOOP, "more than %d bases; is a card its own base?",
				      CARD_BASES_MAX);
	if (asprintf(&name, "%.*s%s", relative ? (int)(slash - parser->name + 1) : 0, parser->name,
		     base) < 0)
		return no_memory(err);

	if (!*base || (!builtin_source(base) && !strchr(base, '/') && access(name, F_OK)))
		ret = refuse_name(base, err);
	else
		ret = card_text_read(parser->text, name, err);
	free(name);
	return ret;
}

static int check_format(const char *value, struct uicc_error *err)
{
	uint64_t format;

	if (!text_to_u64(value, UINT32_MAX, &format) && format == CARD_FORMAT)
		return 0;
	return uicc_error_set(err, -EINVAL, "this version reads card files of format %d only",
			      CARD_FORMAT);
}

static int take_entry(void *context, const struct inifile_entry *entry, struct uicc_error *err)
{
	bool in_card = !strcmp(entry->section, "card");
	struct parser *parser = context;

	if (!entry->key)
		return open_section(parser, entry, err);
	if (in_card && !strcmp(entry->key, "format"))
		return check_format(entry->value, err);
	if (in_card && !strcmp(entry->key, "base"))
		return read_base(parser, entry->value, err);

	parser->has_settings = true;
	return store(parser, entry, err);
}

static int parse(struct card_text *text, const char *name, const char *source,
		 struct uicc_error *err)
{
	struct parser parser = { .text = text };

	if (text->name_count == ARRAY_SIZE(text->names))
		return uicc_error_set(err, -ELOOP, "%s: too many bases", name);

	text->names[text->name_count] = strdup(text_source_name(name));
	parser.name = text->names[text->name_count++];
	if (!parser.name)
		return no_memory(err);
	return inifile_parse(parser.name, source, strlen(source), take_entry, &parser, err);
}

static int read_source(const char *name, char **source, struct uicc_error *err)
{
	const char *builtin = builtin_source(name);

	if (builtin) {
		*source = strdup(builtin);
		return *source ? 0 : no_memory(err);
	}
	if (strchr(name, '/') || !strcmp(name, "-") || !access(name, F_OK))
		return text_read(name, INIFILE_MAX_BYTES, source, err);
	return refuse_name(name, err);
}

int card_text_read(struct card_text *text, const char *name, struct uicc_error *err)
{
	bool is_base = text->source;
	char *source = NULL;
	int ret = read_source(name, &source, err);

	if (ret || !source)
		return ret;
	if (!is_base)
		text->source = source;

	ret = parse(text, name, source, err);
	if (is_base)
		text_free(source);
	return ret;
}

int card_text_overlay(struct card_text *text, const struct fault *fault, struct uicc_error *err)
{
	return parse(text, fault->name, fault->overlay, err);
}

void card_text_release(struct card_text *text)
{
	while (text->sections) {
		struct card_section *section = text->sections;

		while (section->settings) {
			struct card_setting *setting = section->settings;

			section->settings = setting->next;
			free(setting->value);
			free(setting);
		}
		text->sections = section->next;
		free(section);
	}
	while (text->name_count)
		free(text->names[--text->name_count]);
	text_free(text->source);
}
