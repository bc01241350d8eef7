# SPDX-License-Identifier: GPL-2.0-or-later
# For tests and benchmarks.

# wait_until COMMAND...: retry until it succeeds, for WAIT_S seconds at most.
wait_until() {
	local deadline=$((SECONDS + ${WAIT_S:-120}))

	until "$@"; do
		if ((SECONDS > deadline)); then
			echo "gave up waiting for: $*" >&2
			return 1
		fi
		sleep 0.1
	done
}
