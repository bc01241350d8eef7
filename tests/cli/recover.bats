#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	JOURNAL=state/8900101000000000019.journal
}

write_journal() {
	local sum

	mkdir state
	sum=$(sha256sum <<<"$1" | tr a-f A-F)
	printf '# uicc-ctt journal, format 1, sha256 %s\n%s\n' "${sum%% *}" "$1" >"$JOURNAL"
}

@test "a built-in card has nothing to recover, and leaves no state" {
	run -0 uicc-ctt recover --reader sim
	[[ $output == *"nothing to put back"* ]]
	[ ! -e "$HOME/.local" ]
}

@test "recover puts a journal back and removes it" {
	write_journal $'[pin]\nenabled = no\n[file 7FFF/6F39]\nactive = no\ncontents = 0102030405060708090A0B0C0D0E0F'
	run -0 uicc-ctt recover --reader sim --state-dir state
	[[ $output == *"is restored"* ]]
	[ ! -e "$JOURNAL" ]
}

@test "recover names the missing secret and keeps the journal" {
	write_journal $'[file 7FFF/6F7E]\nactive = yes\ncontents = 0102030405060708090A0B'
	printf '[card]\niccid = 8900101000000000019\ntest_card = yes\n' >card.ini
	run -2 uicc-ctt recover --reader sim --state-dir state --profile card.ini
	[[ $output == *"not put back: file 7FFF/6F7E: needs pin in [secrets] of card.ini"* ]]
	[ -e "$JOURNAL" ]
}

@test "a damaged journal is an error and is left alone" {
	write_journal $'[pin]\nenabled = no'
	echo 'replaced = yes' >>"$JOURNAL"
	run -3 uicc-ctt recover --reader sim --state-dir state
	[[ $output == *"$JOURNAL is damaged"* ]]
	[ -e "$JOURNAL" ]
}

@test "recover says where it looked, and refuses a directory that no run has used" {
	run -2 uicc-ctt recover --reader sim --state-dir 'state/{reader}'
	[[ $output == *'only run fills in {reader}'*'such as uicc0' ]]
	run -2 uicc-ctt recover --reader sim --state-dir state
	[[ $output == *"'state' does not exist"* ]]
	[ ! -e state ]

	mkdir state
	run -0 uicc-ctt recover --reader sim --state-dir state
	[[ $output == *'has no journal in state: '* ]]
}
