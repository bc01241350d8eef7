#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# Every release reads what earlier ones wrote. The files in tests/formats/ are never made anew.

load common
load run

READ=31.122/6.8.1.3/1
STATE=state/8900101000000000019

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	umask 077
	cp --no-preserve=mode "$BATS_TEST_DIRNAME"/../formats/1/* .
	mkdir state
	card=./sample.card
}

# holds OLD NEW: each value in the one JSON file is in the other too, in the same place.
holds() {
	jq -en --slurpfile old "$1" --slurpfile new "$2" '$old[0] | [tostream | select(length == 2) |
		select(.[0] as $path | .[1] != ($new[0] | getpath($path)))] | debug == []'
}

@test "a result of format 1" {
	run -3 uicc-ctt merge shard.json --json result
	holds <(jq 'del(.plan.shard, .summary)' shard.json) result
	run -3 uicc-ctt merge merged.json --json result
	holds merged.json result
	run -3 uicc-ctt merge merged.json --expect shard.json
	[[ $output == *"0 changes, 1 known failure."* ]]
}

@test "a card file and a profile of format 1" {
	judge 0 $READ 31.122/7.3.{1,3}/1 --protocol t0 --profile profile.ini --strict
	jq -e '.card.release == "16"' result
	printf '%s\n' '00 A4 00 0C 02 2F 30' '00 B2 02 04 04' >script
	run -0 uicc-ctt apdu script --reader "sim:$card"
	[[ $output == *"01 02 03 04"* ]]
}

@test "a journal of format 1" {
	mv journal $STATE.journal
	sed '/^\[secrets/,$d' profile.ini >bare.ini
	run -2 uicc-ctt recover --reader "sim:$card" --profile bare.ini --state-dir state
	[[ $output == *"not put back: file 7FFF/6F7E"* ]]

	use_card '[secrets]' 'pin = 55555555'
	run -0 uicc-ctt recover --reader "sim:$card" --profile profile.ini --state-dir state
	[[ $output == *"is restored"* && ! -e $STATE.journal ]]
}

@test "a ledger of format 1" {
	mv ledger $STATE.ledger
	sed 's/^pin = .*/pin = 1111/' profile.ini >rejected.ini
	use_card '[secrets]' 'pin = 1111'
	judge 3 $READ --profile rejected.ini --state-dir state
	shows .reason '*has rejected this pin*'
}

@test "a newer format is refused, and left alone" {
	sed -i -E '0,/(format.{1,3})1/s//\12/' ./*.* journal ledger
	run -2 uicc-ctt merge shard.json
	[[ $output == *"has format 2"*"newer uicc-ctt"* ]]
	run -2 uicc-ctt list --profile profile.ini
	[[ $output == *profile.ini*"format 1"* ]]
	run -2 uicc-ctt run --reader "sim:$card"
	[[ $output == *sample.card*"format 1"* ]]
	for kind in journal ledger; do
		cp $kind $STATE.$kind
		run -3 uicc-ctt recover --reader sim --state-dir state
		[[ $output == *"$STATE.$kind"*"newer uicc-ctt"* ]]
		cmp $kind $STATE.$kind
		rm $STATE.$kind
	done
}
