// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/profiles.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "runner/alloc.h"
#include "runner/journal.h"

/* Editors and macOS leave hidden files with the same ending. */
static int is_profile(const struct dirent *entry)
{
	return !fnmatch("*.ini", entry->d_name, FNM_PERIOD | FNM_CASEFOLD);
}

static int read_one(struct profiles *profiles, const char *name, struct uicc_error *err)
{
	bool has_slash = strchr(profiles->directory, '\0')[-1] == '/';
	char *path = xasprintf("%s%s%s", profiles->directory, has_slash ? "" : "/", name);
	struct profile *profile = NULL;
	struct stat st;
	int ret;

	/* Opening a FIFO would wait for ever. */
	if (!stat(path, &st) && !S_ISREG(st.st_mode))
		ret = uicc_error_set(err, -EINVAL, "%s is not a file; move it away", path);
	else
		ret = profile_read(path, &profile, err);
	if (!ret)
		*APPEND(profiles->items, profiles->count) = profile;
	free(path);
	return ret;
}

int profiles_read(struct profiles *profiles, const char *directory, struct uicc_error *err)
{
	struct dirent **entries;
	int count = scandir(directory, &entries, is_profile, alphasort), ret = 0;

	if (count < 0)
		return uicc_error_set(err, -errno, "cannot read %s: %s", directory,
				      strerror(errno));
	profiles->directory = directory;
	if (!count)
		ret = uicc_error_set(err, -ENOENT, "%s holds no profile; name each NAME.ini",
				     directory);
	if (count > PROFILES_MAX)
		ret = uicc_error_set(err, -E2BIG, "%s holds more than %d profiles; split it",
				     directory, PROFILES_MAX);
	for (int i = 0; i < count; i++) {
		ret = ret ?: read_one(profiles, entries[i]->d_name, err);
		free(entries[i]);
	}
	free(entries);
	return ret;
}

static bool has_iccid(const struct profile *profile, const struct profiles_key *key)
{
	return !strcmp(profile->iccid, key->iccid);
}

static bool has_alias(const struct profile *profile, const struct profiles_key *key)
{
	struct journal journal = {};
	bool has;

	journal_peek(&journal, key->state_dir, key->transient, profile->iccid);
	has = !strcmp(journal.alias, key->iccid);
	journal_clear(&journal);
	return has;
}

static int take_only(struct profiles *profiles, const struct profiles_key *key,
		     bool (*matches)(const struct profile *, const struct profiles_key *),
		     struct profile **profile, struct uicc_error *err)
{
	const char *iccid = key->iccid;
	struct profile **found = NULL;

	for (size_t i = 0; i < profiles->count; i++) {
		if (!matches(profiles->items[i], key))
			continue;
		if (found)
			return uicc_error_set(err, -ENOTUNIQ, "%s and %s are both for card %s; %s",
					      (*found)->name, profiles->items[i]->name, iccid,
					      matches == has_iccid ? "keep one" :
								     "name the right one");
		found = &profiles->items[i];
	}
	if (!found)
		return uicc_error_set(err, -ENOENT, "no profile in %s has iccid = %s; %s",
				      profiles->directory, iccid,
				      "'uicc-ctt probe' prints one to start from");
	*profile = *found;
	*found = profiles->items[--profiles->count];
	return 0;
}

int profiles_take(struct profiles *profiles, const struct profiles_key *key,
		  struct profile **profile, struct uicc_error *err)
{
	int ret = take_only(profiles, key, has_iccid, profile, err);

	return ret == -ENOENT ? take_only(profiles, key, has_alias, profile, err) : ret;
}

void profiles_clear(struct profiles *profiles)
{
	for (size_t i = 0; i < profiles->count; i++)
		profile_free(profiles->items[i]);
	free(profiles->items);
	*profiles = (struct profiles){};
}
