#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The states that need the driver are in tests/system/ifd.bats.

load common
load pcscd

JOURNAL=state/8900101000000000019.journal

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
	stop_pcscd
}

need_namespaces() {
	can_start_pcscd || skip "no user namespaces"
}

# on_machine ARGUMENT...: doctor where ./sys is /sys, with no device, module or daemon.
# $NODE names a file to stand in for a slot.
on_machine() {
	mkdir -p sys
	# shellcheck disable=SC2016
	unshare --map-root-user --mount sh -ec '
		for dir in /dev /run /lib/modules; do
			[ ! -d $dir ] || mount -t tmpfs none $dir
		done
		[ -z "${NODE-}" ] || touch "$NODE"
		mount --bind sys /sys
		exec uicc-ctt doctor "$@"' - "$@"
}

write_journal() {
	local body=$'[pin]\nenabled = no' sum

	mkdir state
	sum=$(sha256sum <<<"$body" | tr a-f A-F)
	printf '# uicc-ctt journal, format 1, sha256 %s\n%s\n' "${sum%% *}" "$body" >"$JOURNAL"
}

@test "a good bench gives 0, and nothing is created" {
	run -0 uicc-ctt doctor --reader sim --reader sim:r99
	[[ $output == *'sim, simulated'*'ATR 3B'*'ICCID 8900101000000000019'*'sim:r99'* ]]
	run ! grep -v '^ok ' <<<"$output"
	[ ! -e "$HOME/.local" ]
	run -2 uicc-ctt doctor --reader nonesuch
}

@test "a card that hangs gives 1, and one that is pulled 3" {
	printf '%s\n' '[card]' 'format = 1' 'base = default' '[link]' | tee hangs.card >pulled.card
	echo 'mute_at_command = 1' >>hangs.card
	echo 'removed_at_command = 1' >>pulled.card
	run -1 uicc-ctt doctor --reader sim:./hangs.card
	[[ $output == *'problem  card '*'fell silent'* ]]
	run -3 uicc-ctt doctor --reader sim:./hangs.card --reader sim:./pulled.card
	[[ $output == *'problem  card '*'removed'* ]]
}

@test "a state directory that cannot be used is a problem" {
	touch file
	run -3 uicc-ctt doctor --reader sim --state-dir file
	[[ $output == *'problem  state '*'Not a directory; see --state-dir'* ]]
	run -3 uicc-ctt doctor --reader sim --state-dir file/below
	run -3 env -u HOME uicc-ctt doctor --reader sim
	[[ $output == *'give --state-dir'* ]]
	run -0 uicc-ctt doctor --reader sim --state-dir new/below/
	[[ $output == *'warning  state   new/below/ does not exist'* ]]
	[ ! -e new ]
	run -2 uicc-ctt doctor --reader sim --state-dir 'state/{reader}'
	[[ $output == *'only run fills in {reader}'* ]]
}

@test "a journal wants recover, unless its run is still going" {
	write_journal
	run -3 uicc-ctt doctor --reader sim --state-dir state
	[[ $output == *'left card 8900101000000000019 changed'*'uicc-ctt recover'* ]]
	[ "$(echo state/*)" = "$JOURNAL" ]

	run -0 flock "${JOURNAL%.*}.lock" uicc-ctt doctor --reader sim --state-dir state
	[[ $output == *'is under test'* ]]

	uicc-ctt recover --reader sim --state-dir state
	run -0 uicc-ctt doctor --reader sim --state-dir state
	echo rubbish >"$JOURNAL"
	run -3 uicc-ctt doctor --reader sim --state-dir state
	[[ $output == *"$JOURNAL is damaged"* ]]
}

@test "each reason for having no slot is told apart" {
	local device=sys/bus/platform/devices/4000f000.serial

	need_namespaces
	run -3 on_machine
	[[ $output == *"module uicc is not installed for Linux $(uname -r)"*uicc-dkms* ]]

	mkdir -p sys/class/uicc sys/firmware/devicetree/base "$device" sys/kernel/debug
	echo 'of:Nvcc-uiccT(null)Cregulator-gpio' >$device/modalias
	run -3 on_machine
	[[ $output == *"device tree enables no port: boot with the board's overlay"* ]]

	echo 'of:NserialT(null)Cst,stm32mp15-uicc' >$device/modalias
	run -3 on_machine
	[[ $output == *'module uicc-stm32 is not installed'* ]]

	mkdir -p sys/bus/platform/drivers/uicc-stm32
	printf '4000f000.serial2\tanother\n' >sys/kernel/debug/devices_deferred
	run -3 on_machine
	[[ $output == *'uicc-stm32 has not taken 4000f000.serial'*dmesg* ]]

	printf '4000f000.serial\tuicc-stm32: no clock\n' >>sys/kernel/debug/devices_deferred
	run -3 on_machine --reader /dev/uicc0
	[[ $output == *'4000f000.serial is deferred (uicc-stm32: no clock)'* ]]

	mkdir $device/uicc sys/class/uicc/uicc0
	run -3 on_machine
	[[ $output == *'/dev/uicc0 is missing: mount devtmpfs'* ]]
}

@test "every dead port is named once, also beside a slot" {
	local port

	need_namespaces
	mkdir -p sys/bus/platform/drivers/uicc-stm32
	for port in sys/bus/platform/devices/{1,2,3}.serial; do
		mkdir -p "$port"
		echo 'of:NserialT(null)Cst,stm32mp15-uicc' >"$port/modalias"
	done
	run -3 on_machine
	[ "$(grep -o 'not taken .' <<<"$output" | cut -c 11 | xargs)" = '1 2 3' ]

	mkdir sys/bus/platform/devices/2.serial/uicc
	# Being a plain file, it is then refused as a reader.
	NODE=/dev/uicc0 run -2 on_machine
	[ "$(grep -o 'not taken .' <<<"$output" | cut -c 11 | xargs)" = '1 3' ]
}

@test "PC/SC: no daemon, no reader, no card, and then a card" {
	need_namespaces
	run -3 on_machine --reader pcsc
	[[ $output == *'problem  reader  pcscd is not running'*'systemctl start'* ]]

	start_pcscd_with ''
	run -3 inside uicc-ctt doctor --reader pcsc
	[[ $output == *'problem  reader  pcscd has no reader'* ]]
	stop_pcscd

	start_pcscd
	run -3 inside uicc-ctt doctor --reader "$READER"
	[[ $output == *'problem  card '*'insert one'* ]]
	insert_card
	run -0 inside uicc-ctt doctor --reader "$READER"
	[[ $output == *'ICCID 8900101000000000019'* ]]
}
