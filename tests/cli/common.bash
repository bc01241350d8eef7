# SPDX-License-Identifier: GPL-2.0-or-later
# Loaded by every command-line test: puts the sanitised uicc-ctt on PATH.

# shellcheck source=tests/harness/bats.bash
. "${BASH_SOURCE[0]%/*}/../harness/bats.bash"

PATH=$BUILD/san:$BUILD/tests:$PATH:/usr/sbin:/sbin

# A sanitiser's report must not look like one of the program's own exit codes.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1

# listens PID PORT: only then may anything connect, as the port could be someone else's.
listens() {
	ss -Hltnp "sport = :$2" | grep -q "pid=$1,"
}
