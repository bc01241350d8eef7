// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A file is INI text after one line that names its kind and format and holds the
 * SHA-256 of the rest. It is written aside, synced, and renamed into place.
 */
#include "runner/store.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "codec/hex.h"
#include "codec/text.h"
#include "runner/alloc.h"

#define STORE_FORMAT 1
#define FORMAT_LABEL ", format "
#define HEADING_SIZE 128
#define SUFFIX_MAX 32

struct name_text {
	char text[PATH_MAX];
};

#define FILE_NAME(store, kind, suffix) \
	file_name(store, kind, suffix, (&(struct name_text){ "" })->text)

static const char *file_name(const struct store *store, const char *kind, const char *suffix,
			     char out[PATH_MAX])
{
	snprintf(out, PATH_MAX, "%s.%s%s", store->stem, kind, suffix);
	return out;
}

int store_init(struct store *store, const char *dir, const char *iccid, struct uicc_error *err)
{
	const char *state = getenv("XDG_STATE_HOME");
	const char *home = getenv("HOME");

	if (dir && *dir)
		store->dir = xstrdup(dir);
	else if (dir)
		return uicc_error_set(err, -EINVAL, "--state-dir is empty; name a directory");
	else if (state && state[0] == '/')
		store->dir = xasprintf("%s/uicc-ctt", state);
	else if (home && *home)
		store->dir = xasprintf("%s/.local/state/uicc-ctt", home);
	else
		return uicc_error_set(err, -EINVAL,
				      "neither XDG_STATE_HOME nor HOME is set; give --state-dir");
	store->stem = xasprintf("%s/%s", store->dir, iccid);
	if (strlen(store->stem) >= PATH_MAX - SUFFIX_MAX)
		return uicc_error_set(err, -ENAMETOOLONG, "the state directory's name is too long");
	return 0;
}

static int sync_dir(const char *dir)
{
	int fd = open(dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	int ret;

	if (fd < 0)
		return -errno;
	/* Some file systems cannot sync a directory. */
	ret = fsync(fd) && errno != EINVAL ? -errno : 0;
	close(fd);
	return ret;
}

/* A new directory must itself survive a power cut, so its parent is synced. */
static int make_dirs(const char *dir)
{
	size_t len = strlen(dir);
	char path[PATH_MAX];
	int ret = 0;

	for (size_t end = 1; !ret && end <= len; end++) {
		if (end < len && dir[end] != '/')
			continue;
		snprintf(path, sizeof(path), "%.*s", (int)end, dir);
		if (mkdir(path, 0700)) {
			ret = errno == EEXIST ? 0 : -errno;
		} else {
			snprintf(path, sizeof(path), "%.*s/..", (int)end, dir);
			ret = sync_dir(path);
		}
	}
	return ret;
}

static int explain_dir(const struct store *store, int code, struct uicc_error *err)
{
	return uicc_error_set(err, code, "cannot use the state directory %s: %s; see --state-dir",
			      store->dir, strerror(-code));
}

int store_check(const struct store *store, struct uicc_error *err)
{
	char path[PATH_MAX], *nearest = path;
	struct stat status;

	snprintf(path, sizeof(path), "%s", store->dir);
	while (stat(nearest, &status)) {
		if (errno != ENOENT || !strcmp(nearest, "."))
			return explain_dir(store, -errno, err);
		nearest = dirname(nearest);
	}
	if (!S_ISDIR(status.st_mode))
		return explain_dir(store, -ENOTDIR, err);
	return access(nearest, R_OK | W_OK | X_OK) ? explain_dir(store, -errno, err) : 0;
}

bool store_is_locked(const struct store *store)
{
	int fd = open(FILE_NAME(store, "lock", ""), O_RDONLY | O_CLOEXEC);
	bool locked;

	if (fd < 0)
		return false;
	locked = flock(fd, LOCK_SH | LOCK_NB) && errno == EWOULDBLOCK;
	close(fd);
	return locked;
}

int store_lock(struct store *store, struct uicc_error *err)
{
	int fd, ret;

	if (!store->stem)
		return 0;
	ret = make_dirs(store->dir);
	fd = ret ? -1 : open(FILE_NAME(store, "lock", ""), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0)
		return explain_dir(store, ret ? ret : -errno, err);
	store->lock = flock(fd, LOCK_EX | LOCK_NB) ? NULL : fdopen(fd, "r");
	if (store->lock)
		return 0;
	ret = -errno;
	close(fd);
	if (ret == -EWOULDBLOCK)
		return uicc_error_set(err, -EBUSY,
				      "another uicc-ctt holds %s.lock; wait for it to end",
				      store->stem);
	return uicc_error_set(err, ret, "cannot lock %s.lock: %s", store->stem, strerror(-ret));
}

void store_close(struct store *store)
{
	if (store->lock)
		fclose(store->lock);
	free(store->dir);
	free(store->stem);
	*store = (struct store){};
}

static void make_heading(const char *kind, const char *body, char out[HEADING_SIZE])
{
	uint8_t digest[SHA256_DIGEST_LENGTH];
	char hex[HEX_SIZE(sizeof(digest))];

	SHA256((const uint8_t *)body, strlen(body), digest);
	snprintf(out, HEADING_SIZE, "# uicc-ctt %.16s" FORMAT_LABEL "%d, sha256 %.64s\n", kind,
		 STORE_FORMAT, hex_format_packed(digest, sizeof(digest), hex, sizeof(hex)));
}

static int check_heading(const char *name, const char *kind, const char *text,
			 struct uicc_error *err)
{
	const char *end = strchr(text, '\n');
	const char *format = strstr(text, FORMAT_LABEL);
	char heading[HEADING_SIZE];

	if (format && end && format < end &&
	    strtoul(format + strlen(FORMAT_LABEL), NULL, 10) > STORE_FORMAT)
		return uicc_error_set(err, -EPROTO, "%s is of a format after %d; %s", name,
				      STORE_FORMAT,
				      "keep it, and use the newer uicc-ctt that wrote it");
	make_heading(kind, end ? end + 1 : "", heading);
	if (strncmp(text, heading, strlen(heading)) != 0)
		return uicc_error_set(err, -EBADMSG, "%s is damaged; inspect, then remove it",
				      name);
	return 0;
}

int store_load(const struct store *store, const char *kind, inifile_handler handler, void *context,
	       struct uicc_error *err)
{
	char name[PATH_MAX];
	char *text;
	int ret;

	if (!store->stem || (access(file_name(store, kind, "", name), F_OK) && errno == ENOENT))
		return 0;
	ret = text_read(name, INIFILE_MAX_BYTES, &text, err);
	if (ret)
		return ret;
	ret = check_heading(name, kind, text, err);
	if (!ret)
		ret = inifile_parse(name, text, strlen(text), handler, context, err);
	text_free(text);
	return ret;
}

static int write_all(int fd, const char *text)
{
	for (size_t left = strlen(text); left;) {
		ssize_t written = TEMP_FAILURE_RETRY(write(fd, text, left));

		if (written < 0)
			return -errno;
		text += written;
		left -= (size_t)written;
	}
	return 0;
}

static int write_file(const char *name, const char *kind, const char *body)
{
	char heading[HEADING_SIZE];
	int fd, ret;

	if (strlen(body) > INIFILE_MAX_BYTES - HEADING_SIZE)
		return -EFBIG;
	unlink(name);
	fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		return -errno;
	make_heading(kind, body, heading);
	ret = write_all(fd, heading);
	if (!ret)
		ret = write_all(fd, body);
	if (!ret && fsync(fd))
		ret = -errno;
	if (close(fd) && !ret)
		ret = -errno;
	return ret;
}

static int replace_file(const struct store *store, const char *kind, const char *body)
{
	const char *aside = FILE_NAME(store, kind, ".new");
	int ret = write_file(aside, kind, body);

	if (!ret && rename(aside, FILE_NAME(store, kind, "")))
		ret = -errno;
	if (ret)
		unlink(aside);
	return ret ? ret : sync_dir(store->dir);
}

int store_save(const struct store *store, const char *kind, store_print_fn *print,
	       const void *context, struct uicc_error *err)
{
	char *body = NULL;
	int ret = -ENOMEM;
	size_t len;
	FILE *out;

	if (!store->stem)
		return 0;
	out = open_memstream(&body, &len);
	if (out) {
		bool whole;

		print(out, context);
		whole = !ferror(out);
		if (!fclose(out) && whole)
			ret = replace_file(store, kind, body);
	}
	free(body);
	if (ret)
		return uicc_error_set(err, ret,
				      "cannot save %s.%s: %s; make room, or see --state-dir",
				      store->stem, kind, strerror(-ret));
	return 0;
}

int store_remove(const struct store *store, const char *kind, struct uicc_error *err)
{
	int ret;

	if (!store->stem)
		return 0;
	ret = unlink(FILE_NAME(store, kind, "")) && errno != ENOENT ? -errno : sync_dir(store->dir);
	if (ret)
		return uicc_error_set(err, ret, "cannot remove %s.%s: %s", store->stem, kind,
				      strerror(-ret));
	return 0;
}
