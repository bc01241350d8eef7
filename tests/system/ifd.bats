#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# pcscd with the IFD handler, and doctor, on the driver's slots. One guest runs ifd-guest.

load common

ICCID='98 00 01 01 00 00 00 00 10 F9'

setup_file() {
	local seen=$BATS_FILE_TMPDIR/seen

	vm --cpus 1 --write "$seen" "$BATS_TEST_DIRNAME/ifd-guest" "$seen" || {
		tail -n 20 "$seen"/*
		return 1
	}
}

setup() {
	cd "$BATS_FILE_TMPDIR/seen" || return
}

# saw NAME STATUS TEXT...: that record has these texts in this order.
saw() {
	local rest text

	rest=$(<"$1")
	for text in "${@:3}" "exit $2"; do
		if [[ $rest != *"$text"* ]]; then
			echo "$1 lacks '$text':"
			cat "$1"
			return 1
		fi
		rest=${rest#*"$text"}
	done
}

@test "scriptor and opensc-tool reach the card of a slot that came after pcscd" {
	saw t0 0 'Using T=0' '< 61 ' '< 6C 0A' "< $ICCID 90 00" '< OK: 3B' '< 69 86'
	saw t1 0 'Using T=1' '< 62 ' "< $ICCID 90 00" "< $ICCID 90 00" '< OK: 3B' '< 69 86'
	saw opensc 0 'SW1=0x90' "$ICCID"
}

@test "a run through pcscd agrees with the direct one, while pcscd is running" {
	saw direct 0
	saw through 0
	diff <(verdicts direct.json) <(verdicts through.json)
	verdicts through.json | grep -q 'T=0 pass'
	verdicts through.json | grep -q 'T=1 pass'
}

@test "pcscd and the tester take turns" {
	saw tester-holds 1 'No smartcard'
	saw busy 3 'in use by process' '(ifd-guest): wait'
	saw waited 0 "$ICCID"
	saw pcscd-holds 3 'in use by process' '(pcscd): end the PC/SC application'
}

@test "pcscd outlives a card that is pulled or mute, and a slot that goes and comes back" {
	saw pulled 1 'Using T=1' '< 90 00' 'No smartcard'
	[ "$(grep -c '< 90 00' pulled)" = 5 ]
	saw mute-pcsc 1 'unpowered'
	saw vanished 1 'Using T=0' 'removed'
	saw returned 0 "< $ICCID 90 00"
	saw stopped 0
	grep -q 'uicc: /dev/uicc1: ATR: the card did not answer' pcscd.log
}

@test "doctor tells the states of the module apart" {
	saw not-installed 3 'problem  driver' 'is not installed for Linux'
	saw not-loaded 3 'problem  driver' 'is not loaded' 'card --slot'
	saw no-slot 3 'problem  driver' 'is loaded, but no device tree'
	saw ready 0 'ok       reader  /dev/uicc0' 'ok       events' 'ICCID 8900101000000000019'
}

@test "doctor leads a user to the slot, step by step" {
	saw root-only 3 'mode 0600' '60-uicc.rules'
	saw not-joined 3 'sudo usermod -aG testers nobody'
	saw joined-since 3 'log in again' 'newgrp testers'
	saw member 0 'warning  events' 'CAP_NET_ADMIN' 'ok       card'
	saw closed-state 3 'problem  state' 'Permission denied'
}

@test "doctor tells an empty slot from a mute card" {
	saw empty 3 'problem  card' 'insert one'
	saw mute 1 '/dev/uicc0' 'ICCID' '/dev/uicc1' 'problem  card' 'did not answer' 'which way round'
}

@test "doctor knows that playing the card needs its events" {
	saw role 0 'plays the card' 'ok       events'
	saw deaf-role 3 'plays the card' 'problem  events' 'CAP_NET_ADMIN'
}
