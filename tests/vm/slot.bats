#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# uicc-ctt on the built-in card, through the driver.

load common

SELECT_MF='00 A4 00 0C 02 3F 00'
STATUS='80 F2 00 0C 00'
PIN='38 36 34 32 FF FF FF FF'

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	started=()
}

teardown() {
	kill -KILL "${started[@]}" 2>/dev/null || true
	wait "${started[@]}" 2>/dev/null || true
	modprobe -r uicc-sim uicc
}

# start LOG COMMAND...: run it in the background until it has printed something.
start() {
	: >"$1"
	"${@:2}" >"$1" 2>&1 3>&- &
	started+=($!)
	wait_until test -s "$1"
}

# Sets $slot to the device, and $server to its process.
start_slot() {
	start slot.log uicc-ctt card --slot
	server=$!
	slot=$(<slot.log)
	[[ -c $slot ]]
}

as_nobody() {
	setpriv --reuid 65534 --regid 65534 --clear-groups "$@"
}

# count_ioctls COUNT ARGUMENT...: how many ioctls it takes to send STATUS that often.
count_ioctls() {
	yes "$STATUS" | head -n "$1" >script
	strace -o trace -e trace=ioctl -P "$slot" uicc-ctt apdu --reader "$slot" "${@:2}" script >out
	[[ $(grep -c '90 00' out) == "$1" ]] && grep -c '^ioctl' trace
}

@test "a slot loads the modules, holds them while it is used, and lets them go" {
	run -3 uicc-ctt apdu --reader /dev/uicc0 </dev/null
	[[ $output == *"module is not loaded"* ]]
	run -3 as_nobody uicc-ctt card --slot
	[[ $output == *"needs root"* ]]

	start_slot
	[[ $slot == /dev/uicc0 ]]
	run -3 uicc-ctt apdu --reader /dev/uicc1 </dev/null
	[[ $output == *"no such slot"* ]]
	run -2 uicc-ctt apdu --reader /dev/uicc-sim </dev/null
	[[ $output == *"not a slot"* ]]
	run ! rmmod uicc-sim

	exec 7<>"$slot"
	run -3 uicc-ctt apdu </dev/null
	[[ $output == *"in use by process $BASHPID (bash)"* ]]

	kill -KILL "$server"
	wait "$server" || true
	[[ ! -e $slot ]]
	rmmod uicc-sim
	run ! rmmod uicc
	exec 7>&-
	rmmod uicc
}

@test "without privilege, a user can use a slot that is granted, but not make one or listen in" {
	start_slot
	run -3 as_nobody uicc-ctt apdu <<<"$SELECT_MF"
	[[ $output == *"permission denied"* ]]

	chmod 666 /dev/uicc-sim "$slot"
	run -3 as_nobody uicc-ctt card --slot
	[[ $output == *"needs root"* ]]

	start monitor.log setpriv --reuid 65534 uicc-ctt monitor --show-secrets
	run -0 as_nobody uicc-ctt apdu <<<"$SELECT_MF"
	[[ $output == *"90 00"* ]]
	wait_until grep -q 'deactivate: ok' monitor.log
	grep -q CAP_NET_ADMIN monitor.log
	grep -q 'ATR 3B' monitor.log
	run ! grep -E '[<>]|lost' monitor.log
}

@test "monitor shows two busy slots, masks a PIN unless asked, and a signal deactivates" {
	start_slot
	start_slot
	start masked.log uicc-ctt monitor
	start open.log uicc-ctt monitor --show-secrets

	printf '%s\n' "$SELECT_MF" "00 20 00 01 08 $PIN" >script
	uicc-ctt apdu --reader /dev/uicc0 --protocol t0 script >t0.out 3>&- &
	uicc-ctt apdu --reader /dev/uicc1 --protocol t1 script >t1.out
	wait $!
	grep -q '63 C2' t0.out
	grep -q '63 C2' t1.out

	mkfifo input
	uicc-ctt apdu --reader /dev/uicc1 --line-by-line <>input >idle.out 3>&- &
	started+=($!)
	echo "$STATUS" >input
	wait_until grep -q "uicc1.* $STATUS" masked.log
	kill "$server"
	wait_until grep -q 'uicc1 removed' masked.log
	wait_until grep -q 'uicc1 removed' open.log

	grep -B 1 'uicc1 removed' masked.log | grep -q 'Vcc 0.00 V'
	grep -q "uicc0.*> $PIN" open.log
	grep -q "uicc1.*> .* 00 20 00 01 08 $PIN" open.log
	grep -q 'uicc0.*> \*\* \*\* \*\* \*\* \*\* \*\* \*\* \*\*$' masked.log
	grep -q 'uicc1.*> .* 00 20 00 01 08 \*\*' masked.log
	grep -q 'uicc0.*> 3F 00' masked.log
	run ! grep -E '38 36|lost' masked.log
}

@test "a TPDU or a block costs one ioctl" {
	start_slot
	for protocol in t0 t1; do
		few=$(count_ioctls 1 --protocol $protocol)
		many=$(count_ioctls 21 --protocol $protocol)
		echo "$protocol: $few and $many ioctls"
		((many - few == 20))
	done
}

@test "the suite gets through the driver the verdicts that it gets in process" {
	"$BATS_TEST_DIRNAME/whole-suite" 1
}

@test "the simulated bench finds an electrical fault through the driver" {
	local ids=(31.122/6.1.1 31.122/6.2.1.2 31.122/6.2.4.1)

	(umask 077 && uicc-ctt card r99 --print-profile >r99.ini)
	start slot.log uicc-ctt card r99 --slot --fault needs-even-duty
	run -1 uicc-ctt run "${ids[@]}" --reader "$(<slot.log)" --profile r99.ini \
		--instrument-timeout 300000 --json bench.json
	[[ $(jq -r '.results[].verdict' bench.json | xargs) == 'pass pass fail' ]]
	jq -e 'all(.results[]; .notes | index("instrument: simulated"))' bench.json
}

@test "the procedure on the wire that the default card rules out passes too" {
	(umask 077 && uicc-ctt card contrary --print-profile >contrary.ini)
	start contrary.log uicc-ctt card contrary --slot
	uicc-ctt run 31.122/6.4.2.3.1.6 --reader "$(<contrary.log)" --profile contrary.ini --strict
}

# bats test_tags=long
@test "so does the one that takes 400 hours" {
	(umask 077 && uicc-ctt card --print-profile >default.ini)
	start_slot
	uicc-ctt run 31.122/6.1.3 --long --reader "$slot" --profile default.ini --strict \
		--instrument-timeout 300000
}

@test "a card of the inverse convention is understood" {
	start slot.log uicc-ctt card inverse --slot
	run -0 uicc-ctt apdu <<<"$SELECT_MF"
	[[ $output == *"90 00"* ]]
}
