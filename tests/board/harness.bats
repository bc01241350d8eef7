#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The other tests are only as good as the harness's eye for a failure.

load common

@test "a guest's output and exit code come back, and only its changes under --write" {
	cd "$BATS_TEST_TMPDIR"
	run -7 --separate-stderr vm --write kept --env 'WORDS=a  b' \
		sh -c 'printenv WORDS | tee kept/file lost; echo oh >&2; sleep 9999 & exit 7'
	[[ $output == 'a  b' ]]
	# shellcheck disable=SC2154 # Set by run.
	[[ ${stderr_lines[-1]} == oh ]]
	[[ $(<kept/file) == 'a  b' && ! -e lost ]]
}

@test "a kernel warning fails a command that succeeded" {
	run -125 vm --kernel 6.1 modprobe canary bug=warn
	[[ $output == *'WARNING: '*canary*'the kernel reported a bug' ]]
}

# Tests run side by side, and a file that is being rewritten can be neither run nor loaded.
@test "preparing a guest again, or one of another kind, rewrites nothing that is built" {
	local host linux before

	host=$(dpkg --print-architecture) linux=$(kernel 6.12)
	built() {
		find "$BUILD"/{uicc-ctt,libifduicc.so,tests} "$BUILD/kernel/${linux##*/}" \
			-type f \( -executable -o -name '*.ko' -o -name modules.order \) \
			-printf '%p %T@\n' | sort
	}
	modules "$linux" "$host"
	cross "$host" vm-programs
	before=$(built)
	[[ $before == *uicc.ko*modules.order*model-board* ]]

	modules "$linux" "$host"
	modules 6.12 armhf
	cross "$host" vm-programs
	diff <(echo "$before") <(built)
}

@test "a guest that hangs is a timeout" {
	run -124 vm --timeout 3 sleep 9999
}

@test "the debug kernel sees use after free, leaks, sleep in atomic context and lock inversion" {
	local log=$BATS_TEST_TMPDIR/log

	# shellcheck disable=SC2016
	run -125 vm --kernel debug --log "$log" sh -c \
		'for bug; do modprobe canary bug=$bug; rmmod canary; done' - \
		lock-order atomic-sleep use-after-free leak
	grep 'possible circular locking dependency' "$log"
	grep 'sleeping function called from invalid context' "$log"
	grep 'KASAN: slab-use-after-free' "$log"
	grep 'unreferenced object .* (size 64)' "$log"
}

@test "an ARM guest boots with a device tree of ours" {
	local dtb=$BATS_TEST_TMPDIR/virt.dtb

	vm --arch arm64 --dump-dtb "$dtb"
	fdtput -t s "$dtb" / model 'test board'
	vm --arch arm64 --dtb "$dtb" grep -a 'test board' /sys/firmware/devicetree/base/model
}

# Connecting succeeds as soon as QEMU listens, so wait for the guest's own words.
guest_answers() {
	[[ $(timeout 5 cat 2>/dev/null <"/dev/tcp/127.0.0.1/$1") == hello ]]
}

@test "a port on loopback reaches the guest" {
	local port

	port=$(free_port)
	# QEMU also delivers connections that were given up, so the guest answers more than one.
	cd "$BATS_TEST_TMPDIR"
	vm --forward "$port:7" --write . sh -c \
		'busybox nc -ll -p 7 -e echo hello & until [ -e heard ]; do sleep 0.2; done' 3>&- &
	WAIT_S=600 wait_until guest_answers "$port"
	touch heard
	wait $!
}
