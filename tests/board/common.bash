# SPDX-License-Identifier: GPL-2.0-or-later
# Loaded by every board test. These run on the host, and start their own guests with vm.

export XDG_CACHE_HOME=${XDG_CACHE_HOME:-$HOME/.cache}

# shellcheck source=tests/harness/bats.bash
. "${BASH_SOURCE[0]%/*}/../harness/bats.bash"

export BUILD
PATH=$ROOT/tests/harness:$PATH

# stages [VM OPTION...] -- STAGE...: run these stages of stress-guest in one guest.
stages() {
	local options=()

	while [[ $1 != -- ]]; do
		options+=("$1")
		shift
	done
	vm --timeout 3600 --env "SEED=${SEED:-1}" "${options[@]}" \
		"$ROOT/tests/board/stress-guest" "${@:2}"
}

# verdicts REPORT: a line for each result.
verdicts() {
	jq -r '.results[] | "\(.id) \(.protocol) \(.verdict)"' "$1"
}
