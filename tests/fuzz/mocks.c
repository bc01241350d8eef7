// SPDX-License-Identifier: GPL-2.0-or-later
/* Those of a shared library are simply defined here. Ours take --wrap: see scripts/fuzz.mk. */
#include <fcntl.h>
#include <netdb.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

#include "codec/text.h"
#include "instrument/peer.h"
#include "libuicc/reader.h"
#include "mocks.h"
#include "runner/store.h"

__typeof__(text_read) __wrap_text_read, __real_text_read;
__typeof__(peer_start) __wrap_peer_start;
__typeof__(peer_stop) __wrap_peer_stop;
__typeof__(store_load) __wrap_store_load;
__typeof__(store_remove) __wrap_store_remove;
__typeof__(store_save) __wrap_store_save;

struct mocks mocks;

int mock_stream_fd(void)
{
	struct input all = take_bytes(&mocks.stream, SIZE_MAX);

	return open(fuzz_file(0, all.data, all.len), O_RDONLY | O_CLOEXEC);
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *req,
		struct addrinfo **pai)
{
	static struct addrinfo nowhere;

	require(strlen(name) < NI_MAXHOST && *service);
	if (!mocks.resolves)
		return EAI_NONAME;
	*pai = &nowhere;
	return 0;
}

void freeaddrinfo(struct addrinfo *ai)
{
}

/* poll() finds it readable at once. */
int socket(int domain, int type, int protocol)
{
	return open("/dev/null", O_RDONLY | O_CLOEXEC);
}

int bind(int fd, __CONST_SOCKADDR_ARG addr, socklen_t len)
{
	return 0;
}

int listen(int fd, int n)
{
	return 0;
}

int setsockopt(int fd, int level, int optname, const void *optval, socklen_t optlen)
{
	return 0;
}

int accept4(int fd, __SOCKADDR_ARG addr, socklen_t *addr_len, int flags)
{
	errno = EAGAIN;
	return mocks.stream.len ? dup(fd) : -1;
}

ssize_t recv(int fd, void *buf, size_t n, int flags)
{
	struct input part;

	if (!mocks.segment.len)
		mocks.segment = take_field(&mocks.stream);
	part = take_bytes(&mocks.segment, n);
	memcpy(buf, part.data, part.len);
	return (ssize_t)part.len;
}

ssize_t send(int fd, const void *buf, size_t n, int flags)
{
	errno = EBADF;
	if (fd < 0)
		return -1;
	if (mocks.sent)
		mocks.sent(buf, n);
	return (ssize_t)n;
}

ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
	size_t len = 0;

	for (size_t i = 0; i < message->msg_iovlen; i++)
		len += message->msg_iov[i].iov_len;
	return (ssize_t)len;
}

int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *file_actions,
		const posix_spawnattr_t *attrp, char *const argv[], char *const envp[])
{
	fuzz_broken(__FILE__, __LINE__, "no target may run a command");
}

int genl_connect(struct nl_sock *sk)
{
	return 0;
}

int genl_ctrl_resolve(struct nl_sock *sk, const char *name)
{
	return MOCK_FAMILY;
}

int genl_ctrl_resolve_grp(struct nl_sock *sk, const char *family, const char *grp)
{
	return 1;
}

int nl_socket_add_membership(struct nl_sock *sk, int group)
{
	return 0;
}

int nl_socket_set_nonblocking(const struct nl_sock *sk)
{
	return 0;
}

int nl_recv(struct nl_sock *sk, struct sockaddr_nl *nla, unsigned char **buf, struct ucred **creds)
{
	struct input all = take_bytes(&mocks.stream, SIZE_MAX);

	*nla = (struct sockaddr_nl){};
	if (all.len)
		*buf = copy_bytes(all.data, all.len);
	return (int)all.len;
}

int access(const char *name, int type)
{
	errno = ENOENT;
	return is_fuzz_file(name) ? 0 : -1;
}

int __wrap_text_read(const char *path, size_t max_bytes, char **text, struct uicc_error *err)
{
	*text = NULL;
	if (!is_fuzz_file(path))
		return uicc_error_set(err, -ENOENT, "there is no such file here");
	return __real_text_read(path, max_bytes, text, err);
}

int __wrap_peer_start(const char *command, pid_t *pid)
{
	return mock_stream_fd();
}

void __wrap_peer_stop(pid_t pid, unsigned int grace_ms)
{
}

static int no_reader(const char *arg, const struct uicc_reader_options *options,
		     struct uicc_reader **reader, struct uicc_error *err)
{
	require(!arg || *arg);
	return uicc_error_set(err, -ENODEV, "there is no reader here");
}

reader_open_fn __wrap_reader_dev_open __attribute__((alias("no_reader")));
reader_open_fn __wrap_reader_pcsc_open __attribute__((alias("no_reader")));
reader_open_fn __wrap_reader_sim_open __attribute__((alias("no_reader")));

int __wrap_store_load(const struct store *store, const char *kind, inifile_handler handler,
		      void *context, struct uicc_error *err)
{
	if (!mocks.stored)
		return 0;
	return inifile_parse(kind, mocks.stored, strlen(mocks.stored), handler, context, err);
}

int __wrap_store_remove(const struct store *store, const char *kind, struct uicc_error *err)
{
	free(mocks.stored);
	mocks.stored = NULL;
	return 0;
}

int __wrap_store_save(const struct store *store, const char *kind, store_print_fn *print,
		      const void *context, struct uicc_error *err)
{
	size_t len;
	FILE *out;

	free(mocks.stored);
	out = open_memstream(&mocks.stored, &len);
	require(out);
	print(out, context);
	return fclose(out);
}
