// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/fifo.h"
#include "report/output.h"
#include "runner/alloc.h"

#define MAX_LINKS 40

int output_fail(const char *path, int cause, struct uicc_error *err)
{
	return uicc_error_set(err, cause, "cannot write %s: %s",
			      output_is_stdout(path) ? "standard output" : path, strerror(-cause));
}

int output_flush(FILE *file)
{
	if (fflush(file))
		return -errno;
	return ferror(file) ? -EIO : 0;
}

bool output_is_stdout(const char *path)
{
	return !strcmp(path, "-") || !strcmp(path, "/dev/stdout") || !strcmp(path, "/dev/fd/1");
}

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

/* A descriptor's name may lead to a regular file, which the shell has opened already. */
bool output_is_stream(const char *path)
{
	struct stat st;

	if (output_is_stdout(path) || !strcmp(path, "/dev/stderr") ||
	    starts_with(path, "/dev/fd/") || starts_with(path, "/proc/self/fd/"))
		return true;
	return !stat(path, &st) && !S_ISREG(st.st_mode) && !S_ISDIR(st.st_mode);
}

static char *beside(const char *path, const char *name)
{
	char *copy = xstrdup(path);
	const char *directory = dirname(copy);
	char *real = realpath(directory, NULL);
	char *joined = xasprintf("%s/%s", real ?: directory, name);

	free(real);
	free(copy);
	return joined;
}

/* Unlike realpath(), this follows a link to a file that does not exist yet. */
static char *resolve(const char *path)
{
	const char *slash;
	char *current = xstrdup(path), *next;
	char link[PATH_MAX];

	for (int i = 0; i < MAX_LINKS; i++) {
		ssize_t len = readlink(current, link, sizeof(link) - 1);

		if (len < 0)
			break;
		link[len] = '\0';
		next = link[0] == '/' ? xstrdup(link) : beside(current, link);
		free(current);
		current = next;
	}
	slash = strrchr(current, '/');
	next = beside(current, slash ? slash + 1 : current);
	free(current);
	return next;
}

bool output_same(const char *a, const char *b)
{
	char *real_a, *real_b;
	bool same;

	if (output_is_stdout(a) || output_is_stdout(b))
		return output_is_stdout(a) && output_is_stdout(b);
	real_a = resolve(a);
	real_b = resolve(b);
	same = !strcmp(real_a, real_b) && strcmp(real_a, "/dev/null");
	free(real_a);
	free(real_b);
	return same;
}

static int create_temporary(struct output *output)
{
	for (unsigned int i = 0;; i++) {
		char name[48];
		int fd;

		snprintf(name, sizeof(name), ".uicc-ctt.%ld.%u", (long)getpid(), i);
		output->temporary = beside(output->target, name);
		fd = open(output->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (fd >= 0)
			return fd;
		fd = -errno;
		free(output->temporary);
		output->temporary = NULL;
		if (fd != -EEXIST)
			return fd;
	}
}

static int open_file(struct output *output)
{
	struct stat st;
	bool exists = !stat(output->path, &st);
	int fd;

	if (!exists && (errno != ENOENT || !*output->path))
		return -errno;
	if (exists ? S_ISDIR(st.st_mode) : strchr(output->path, '\0')[-1] == '/')
		return -EISDIR;
	if (exists && access(output->path, W_OK))
		return -errno;

	output->target = resolve(output->path);
	fd = create_temporary(output);
	if (fd < 0)
		return fd;
	/* Some file systems have no modes; the report matters more. */
	if (exists)
		fchmod(fd, st.st_mode & 0777);
	output->file = fdopen(fd, "w+");
	if (output->file)
		return 0;
	close(fd);
	return -ENOMEM;
}

static int open_stream(struct output *output)
{
	struct stat st;

	if (output_is_stdout(output->path))
		output->file = stdout;
	else if (!stat(output->path, &st) && S_ISFIFO(st.st_mode))
		output->file = fifo_open(output->path);
	else
		output->file = fopen(output->path, "ae");
	return output->file ? 0 : -errno;
}

static int finish(struct output *output)
{
	FILE *file = output->file;
	int cause = output_flush(file);

	if (cause || file == stdout)
		return cause;
	if (output->target && fsync(fileno(file)) && errno != EINVAL)
		return -errno;
	output->file = NULL;
	if (fclose(file) || (output->target && rename(output->temporary, output->target)))
		return -errno;
	free(output->temporary);
	output->temporary = NULL;
	return 0;
}

int output_open(struct output *output, const char *path, struct uicc_error *err)
{
	int cause;

	*output = (struct output){ .path = path };
	cause = output_is_stream(path) ? open_stream(output) : open_file(output);
	if (!cause)
		return 0;
	output_discard(output);
	return output_fail(path, cause, err);
}

int output_commit(struct output *output, struct uicc_error *err)
{
	int cause = finish(output);

	output_discard(output);
	return cause ? output_fail(output->path, cause, err) : 0;
}

void output_discard(struct output *output)
{
	if (output->file && output->file != stdout)
		fclose(output->file);
	if (output->temporary)
		unlink(output->temporary);
	free(output->temporary);
	free(output->target);
	*output = (struct output){ .path = output->path };
}

int output_scratch(FILE **scratch, const char *path, struct uicc_error *err)
{
	struct output output;
	int ret;

	if (output_is_stream(path)) {
		if (!output_is_stdout(path) && access(path, W_OK))
			return output_fail(path, -errno, err);
		*scratch = tmpfile();
		return *scratch ? 0 : output_fail("a temporary file in " P_tmpdir, -errno, err);
	}
	ret = output_open(&output, path, err);
	if (ret)
		return ret;
	*scratch = output.file;
	output.file = NULL;
	output_discard(&output);
	return 0;
}
