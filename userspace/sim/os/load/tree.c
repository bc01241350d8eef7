// SPDX-License-Identifier: GPL-2.0-or-later
/* The sections of a card file that describe files, such as [ADF_USIM/DF_5GS/EF_OPL5G]. */
#include <stdlib.h>
#include <string.h>

#include "codec/fields.h"
#include "codec/inifile.h"
#include "sim/os/load/load.h"

static bool is_named(const struct card_section *section, const char *path, size_t len)
{
	return !strncmp(section->name, path, len) && !section->name[len];
}

/* Which of the sections above the one in hand the last name in @path probably meant. */
static void consider_paths(const struct card_reader *in, const char *path,
			   struct text_suggestion *suggestion)
{
	const char *slash = strrchr(path, '/');
	size_t len = slash ? (size_t)(slash + 1 - path) : 0;

	*suggestion = (struct text_suggestion){ .word = path + len };
	for (const struct card_section *other = in->text->sections; other != in->section;
	     other = other->next) {
		if (!strncmp(other->name, path, len) && !strchr(other->name + len, '/'))
			text_consider(suggestion, other->name + len);
	}
}

static void refuse_parent(struct card_reader *in, size_t len)
{
	struct text_suggestion suggestion;
	char path[INIFILE_MAX_NAME + 1];

	snprintf(path, sizeof(path), "%.*s", (int)len, in->section->name);
	consider_paths(in, path, &suggestion);
	card_refuse(in, NULL, "a section [%s] must come first; %s", path,
		    TEXT_HINT(&suggestion, "add it above"));
}

/* A section that lacks @key, which every new file has, may be a misspelt one of the base. */
static void refuse_new_file(struct card_reader *in, const char *key)
{
	struct text_suggestion suggestion;

	consider_paths(in, in->section->name, &suggestion);
	card_refuse(in, NULL, "a new file needs its '%s'%s%s", key, suggestion.best ? "; " : "",
		    TEXT_HINT(&suggestion, ""));
}

/* NULL also if the parent was left out of this card, and the file with it. */
static struct card_file *find_parent(struct card_os *os, struct card_reader *in, size_t len)
{
	const struct card_section *section = in->text->sections;
	const char *path = in->section->name;

	for_each_card_file(os, file) {
		if (!is_named(file->section, path, len))
			continue;
		if (file->structure != CARD_DF)
			card_refuse(in, NULL, "its parent is an EF");
		return file;
	}
	while (section != in->section && !is_named(section, path, len))
		section = section->next;
	if (section == in->section)
		refuse_parent(in, len);
	return NULL;
}

static unsigned int load_keys(const struct card_os *os, struct card_reader *in,
			      const struct card_file *df)
{
	const struct card_file *above = df->parent ?: os->mf;
	const char *cursor = card_get(in, "keys");
	unsigned int keys = 0;
	char name[32];

	if (!cursor)
		return above ? above->keys : 0;

	while (!in->ret && card_next_word(&cursor, " \t,", name, sizeof(name))) {
		struct text_suggestion suggestion = { .word = name };
		int index = card_key_by_name(name);

		if (index >= 0) {
			keys |= os->keys[index].present ? BIT(index) : 0;
			continue;
		}
		card_consider_keys(&suggestion, CARD_KEYS_MAX);
		card_refuse(in, "keys", "unknown key; %s",
			    TEXT_HINT(&suggestion,
				      "list pin, pin2, universal_pin or adm1 to adm10"));
	}
	return keys;
}

static void load_root(struct card_os *os, struct card_reader *in, struct card_file *file)
{
	if (file->structure != CARD_DF)
		card_refuse(in, "structure", "an EF needs a parent, as in [MF/EF_NAME]");

	if (!strcmp(in->section->name, "mf")) {
		os->mf = file;
		file->fid = FID_MF;
		return;
	}
	if (strlen(card_get(in, "label") ?: "") > DIR_MAX_LABEL)
		card_refuse(in, "label", "has at most %d bytes", DIR_MAX_LABEL);
	file->aid_len = card_get_hex(in, "aid", file->aid, sizeof(file->aid));
	if (!file->aid_len)
		card_refuse(in, NULL, "an application needs an 'aid'");
}

static void check_unique(const struct card_os *os, struct card_reader *in,
			 const struct card_file *file)
{
	if (!file->fid)
		card_refuse(in, NULL, "needs a 'fid' other than 0000");

	for_each_card_file(os, other) {
		if (other != file && other->parent == file->parent && other->fid == file->fid)
			card_refuse(in, "fid", "is already that of [%s]", other->section->name);
	}
}

static void refuse_keys_of_ef(struct card_reader *in)
{
	static const char *const keys[] = { "size", "record_length", "records", "data",
					    "fill", "services",	     "holds",	"sfi" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (card_section_find(in->section, keys[i]))
			card_refuse(in, keys[i],
				    "is for an EF; this is a DF unless 'structure' is %s",
				    "transparent, linear or cyclic");
}

static void load_file(struct card_os *os, struct card_reader *in, struct card_file *file)
{
	file->structure = card_get_word(in, "structure", "df|transparent|linear|cyclic", CARD_DF);
	file->fid = card_get_code(in, "fid", 2, 0);
	file->active = card_get_bool(in, "activated", true);
	file->shareable = card_get_bool(in, "shareable", !file->parent || file->parent->shareable);
	card_get_bytes(in, "proprietary", &file->proprietary);
	card_get_bytes(in, "fcp_without", &file->fcp_without);
	card_get_bytes(in, "security", &file->security);
	/* These two wait until the whole tree is there. */
	card_get(in, "access");
	card_get(in, "rule_format");

	if (file->parent)
		check_unique(os, in, file);
	else
		load_root(os, in, file);

	if (file->structure == CARD_DF) {
		file->keys = load_keys(os, in, file);
		if (file->parent)
			refuse_keys_of_ef(in);
	} else {
		file->sfi = card_get_code(in, "sfi", 1, 0);
		if (file->sfi > SFI_MAX)
			card_refuse(in, "sfi", "must be from 01 to %02X", SFI_MAX);
		card_load_contents(os, in, file);
	}
	card_leave(in);
}

static void refuse_section(struct card_reader *in)
{
	const char *meant = card_suggest_section(in->section->name);

	if (meant)
		card_refuse(in, NULL, "unknown section; did you mean [%s]?", meant);
	else
		card_refuse(in, NULL, "unknown section; a file's path starts with MF or ADF_NAME");
}

/* Also for a file that is left out, or a slip in its name would leave the real one in. */
static void check_name(struct card_reader *in)
{
	const char *path = in->section->name, *identifier;
	unsigned int depth = 1;

	for (const char *p = path; *p; p++)
		depth += *p == '/';
	if (depth > CARD_DEPTH_MAX)
		card_refuse(in, NULL, "a path has at most %d names", CARD_DEPTH_MAX);
	if (!strcmp(path, "mf"))
		return;
	if (depth == 1 && strncmp(path, "adf_", 4) != 0)
		refuse_section(in);
	identifier = depth > 1 ? "fid" : "aid";
	if (!card_section_find(in->section, identifier))
		refuse_new_file(in, identifier);
}

static struct card_file *new_file(struct card_os *os, struct card_reader *in)
{
	const char *path = in->section->name, *slash = strrchr(path, '/');
	struct card_file *parent = slash ? find_parent(os, in, slash - path) : NULL;
	struct card_file *file;

	check_name(in);
	if (!card_get_bool(in, "present", true) || (slash && !parent) ||
	    card_get_number(in, "since_release", 4, UINT8_MAX, 0) > os->release || in->ret)
		return NULL;

	file = calloc(1, sizeof(*file));
	if (!file) {
		card_refuse(in, NULL, "out of memory");
		return NULL;
	}
	file->section = in->section;
	file->parent = parent;
	return file;
}

void card_load_files(struct card_os *os, struct card_reader *in)
{
	const struct card_section *section;
	struct card_file **tail = &os->files;

	for (section = in->text->sections; section && !in->ret; section = section->next) {
		if (card_is_settings_section(section->name))
			continue;

		card_enter(in, section);
		*tail = new_file(os, in);
		if (*tail) {
			load_file(os, in, *tail);
			tail = &(*tail)->next;
		}
	}
	card_enter(in, NULL);
	if (!os->mf)
		card_refuse(in, NULL,
			    "the card has no [MF]; start with [card] and 'base = default'");
}
