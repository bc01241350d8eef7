#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# uicc-ctt card: describing the reference card, and serving it over vpcd.

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
	[[ -z ${reader:-} ]] || kill "$reader" 2>/dev/null || true
}

# start_reader COMMAND...: `apdu` waits on $port with these commands, and writes to ./answers.
start_reader() {
	port=$(free_port)
	printf '%s\n' "$@" >script
	uicc-ctt apdu --reader "vpcd:$port" script >answers 2>&1 3>&- &
	reader=$!
	wait_until listens "$reader" "$port"
}

@test "card needs exactly one action" {
	run -2 uicc-ctt card
	[[ $output == *"exactly one of --vpcd"* ]]
	run -2 uicc-ctt card --list --print-card
}

@test "every built-in card has a profile" {
	run -0 uicc-ctt card --list
	[[ ${lines[0]} == default ]]
	for name in "${lines[@]}"; do
		uicc-ctt card "$name" --print-profile | grep -q '^iccid *= *89'
	done
}

@test "a printed card file is the same card" {
	for name in $(uicc-ctt card --list); do
		uicc-ctt card "$name" --print-card >my.card
		diff <(uicc-ctt card "$name" --print-profile | grep -v '^[#;]') \
			<(uicc-ctt card my.card --print-profile | grep -v '^[#;]')
	done
}

@test "a wrong card, fault or address is named" {
	run -2 uicc-ctt card nonesuch --print-profile
	[[ $output == *nonesuch* ]]
	run -2 uicc-ctt card --fault nonesuch --print-profile
	[[ $output == *nonesuch* ]]
	run -2 uicc-ctt card --vpcd 70000
	[[ $output == *"1 to 65535"* ]]
}

@test "a wrong link option gets its file, line and cause" {
	printf '[card]\nformat = 1\nbase = default\n[link]\nt1_chunk = 300\n' >my.card
	run -2 uicc-ctt card my.card --print-profile
	[[ $output == *"my.card:5"*"1 to 254"* ]]
	sed -i 's/t1_chunk/t1_chunck/' my.card
	run -2 uicc-ctt card my.card --print-profile
	[[ $output == *"my.card:5"*"'t1_chunk'"* ]]
}

@test "a wrong value's key is named once" {
	local setting

	for setting in link/{t0_work_etu,t0_ack,atr,warm_atr,classes} port/{time_resolution_ns,skew}; do
		printf '[card]\nbase = default\n[%s]\n%s = 1,5\n' "${setting%/*}" "${setting#*/}" >my.card
		run -2 uicc-ctt card my.card --print-profile
		[[ $output == *"] ${setting#*/}: must be "* ]]
	done
}

@test "output that cannot be written is an error" {
	run -3 sh -c 'uicc-ctt card --print-card >/dev/full'
}

@test "the card serves a vpcd reader until that closes" {
	start_reader '00 A4 00 04 02 2F E2 00' '00 B0 00 00 01'
	run -0 timeout 60 uicc-ctt card --vpcd "127.0.0.1:$port"
	wait "$reader"
	grep -q '83 02 2F E2' answers
	grep -q '98 90 00' answers
}

@test "a removed card closes its connection" {
	start_reader '80 F2 00 0C 00'{,,,,,,}
	run -0 timeout 60 uicc-ctt card --fault removed --vpcd "$port"
	if wait "$reader"; then false; fi
	[[ $(grep -c '90 00' answers) == 5 ]]
}
