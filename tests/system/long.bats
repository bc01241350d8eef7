#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The cases of tests/vm that would take make check past its ten minutes.

load common

# long_cases KERNEL
long_cases() {
	run -0 vm --kernel "$1" --cpus 1 bats --tap --print-output-on-failure --filter-tags long \
		"$ROOT/tests/vm"
	[[ $output == *$'\nok 2 '* ]]
}

@test "the long procedures pass through the driver on Linux 6.1" {
	long_cases 6.1
}

@test "the long procedures pass through the driver on Linux 6.12" {
	long_cases 6.12
}
