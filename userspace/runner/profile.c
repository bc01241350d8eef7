// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads a profile, and hands each key to its section. */
#include "runner/profile.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/inifile.h"
#include "codec/text.h"
#include "runner/alloc.h"
#include "runner/profile-keys.h"

static const struct profile_section *const sections[] = {
	&profile_format_section, &profile_card_section,	    &profile_secrets_section,
	&profile_auth_section,	 &profile_suci_section,	    &profile_files_section,
	&profile_limits_section, &profile_terminal_section,
};

struct parser {
	struct profile *profile;
	bool has_entries;
	unsigned int lines[ARRAY_SIZE(sections)][PROFILE_MAX_SECTION_KEYS];
};

static int find_section(const char *name, struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = name };

	for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
		if (!strcmp(name, sections[i]->name))
			return (int)i;
	}
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		text_consider(&suggestion, sections[i]->name);
	if (suggestion.best)
		return uicc_error_set(err, -EINVAL, "unknown section%s; did you mean [%s]?",
				      TEXT_QUOTE(&suggestion), suggestion.best);
	return uicc_error_set(err, -EINVAL,
			      "unknown section%s; 'uicc-ctt probe' prints a profile to start from",
			      TEXT_QUOTE(&suggestion));
}

static const struct profile_key *find_key(const struct profile_section *section, const char *name,
					  unsigned int *index)
{
	for (const struct profile_key *key = section->keys; key->name; key++) {
		size_t len = strlen(key->name);
		uint64_t number = key->index;

		if (strncmp(name, key->name, len) != 0)
			continue;
		if (key->numbered ? text_to_u64(name + len, UINT8_MAX, &number) : name[len])
			continue;
		*index = (unsigned int)number;
		return key;
	}
	return NULL;
}

static int unknown_key(const struct profile_section *section, const char *name,
		       struct uicc_error *err)
{
	struct text_suggestion suggestion = { .word = name };
	unsigned int index;

	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		if (find_key(sections[i], name, &index))
			return uicc_error_set(err, -EINVAL, "'%s' belongs in [%s]", name,
					      sections[i]->name);
	if (section->keys->numbered)
		return uicc_error_set(err, -EINVAL, "unknown key; [%s] takes %s0 to %s255",
				      section->name, section->keys->name, section->keys->name);
	for (const struct profile_key *key = section->keys; key->name; key++)
		text_consider(&suggestion, key->name);
	return uicc_error_set(err, -EINVAL, "unknown key%s in [%s]; %s", TEXT_QUOTE(&suggestion),
			      section->name, TEXT_HINT(&suggestion, "see profile.md"));
}

static int take_entry(void *context, const struct inifile_entry *entry, struct uicc_error *err)
{
	int section = find_section(entry->section, err);
	struct parser *parser = context;
	const struct profile_key *key;
	struct uicc_error cause;
	unsigned int index;

	if (section < 0)
		return section;
	parser->has_entries = true;
	if (!entry->key)
		return 0;
	key = find_key(sections[section], entry->key, &index);
	if (!key)
		return unknown_key(sections[section], entry->key, err);
	if (!*entry->value)
		return 0;
	parser->lines[section][key - sections[section]->keys] = entry->line;
	if (key->set(parser->profile, index, entry->value, &cause))
		return uicc_error_set(err, -EINVAL, "%s: %s%s", entry->key, cause.text,
				      inifile_value_hint(entry->value));
	return 0;
}

static int finish(struct parser *parser, int ret, struct profile **profile, struct uicc_error *err)
{
	for (size_t i = 0; !ret && i < ARRAY_SIZE(sections); i++) {
		struct uicc_error cause;
		unsigned int line = 0;

		if (sections[i]->finish &&
		    sections[i]->finish(parser->profile, parser->lines[i], &line, &cause))
			ret = uicc_error_set(err, -EINVAL, "%s:%u: %s", parser->profile->name, line,
					     cause.text);
	}
	if (ret)
		profile_free(parser->profile);
	else
		*profile = parser->profile;
	return ret;
}

struct profile *profile_new(void)
{
	struct profile *profile = xzalloc(sizeof(*profile));

	profile->release = RELEASE_LATEST;
	auth_init(&profile->auth, AUTH_MILENAGE);
	return profile;
}

int profile_read(const char *path, struct profile **profile, struct uicc_error *err)
{
	struct parser parser = { .profile = profile_new() };
	int ret = inifile_read(path, take_entry, &parser, err);

	parser.profile->name = xstrdup(text_source_name(path));
	/* The run would leave out all that needs a secret, and could still succeed. */
	if (!ret && !parser.has_entries)
		ret = uicc_error_set(err, -EINVAL, "%s holds no profile; check what wrote it",
				     TEXT_SAFE(parser.profile->name));
	return finish(&parser, ret, profile, err);
}

int profile_parse(const char *name, const void *data, size_t len, struct profile **profile,
		  struct uicc_error *err)
{
	struct parser parser = { .profile = profile_new() };

	parser.profile->name = xstrdup(name);
	return finish(&parser, inifile_parse(name, data, len, take_entry, &parser, err), profile,
		      err);
}

void profile_free(struct profile *profile)
{
	if (!profile)
		return;
	free(profile->name);
	free(profile->terminal.command);
	free(profile->terminal.card);
	explicit_bzero(profile, sizeof(*profile));
	free(profile);
}
