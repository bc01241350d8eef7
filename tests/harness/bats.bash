# SPDX-License-Identifier: GPL-2.0-or-later
# What all bats tests share.

bats_require_minimum_version 1.5.0

ROOT=$(cd "${BASH_SOURCE[0]%/*}/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}

# No test sees the user's journals and profiles, or another test's.
export HOME=${BATS_TEST_TMPDIR:-$BATS_FILE_TMPDIR}
unset XDG_STATE_HOME XDG_CONFIG_HOME XDG_DATA_HOME

# shellcheck source=tests/harness/wait.bash
. "$ROOT/tests/harness/wait.bash"

# Print a TCP port that is not in use, from below the range that Linux gives to clients.
free_port() {
	local port

	until port=$((20000 + SRANDOM % 12000)) && [[ -z $(ss -Htan "sport = $port") ]]; do :; done
	echo "$port"
}
