#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The built-in terminal as a process of its own, judged through two slots back to back.

load common

LONG=(31.120/6.2.2.2/1 31.120/7.2/1 31.120/9.1/1)

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	uicc-ctt card --slot --pair --patience 50000 >slots 3>&- &
	started=($!)
	wait_until test -s slots
	{ read -r terminal && read -r card; } <slots
	cat >profile <<-'EOF'
		[terminal]
		technology = 1.8V
		timeout = 300
		command = . ./act && act
	EOF
	cat >act <<-'EOF'
		ask() { echo "$*" >actions; read -r status text <results; }
		act() {
			for chatter in ${CHATTER-}; do [ "$1" != apdu ] || ask apdu "$chatter"; done
			ask "$@"; echo "$text"; exit "$status"
		}
	EOF
}

teardown() {
	kill -KILL "${started[@]}" 2>/dev/null || true
	wait "${started[@]}" 2>/dev/null || true
	modprobe -r uicc-sim uicc
}

start_terminal() {
	mkfifo actions results
	uicc-ctt terminal --reader "$terminal" "$@" <>actions 1<>results 3>&- &
	started+=($!)
}

verdicts() {
	jq -c '.results[] | [.id, .verdict, .reason, [.steps[] | [.step, .verdict]]]' "$1"
}

# agrees_with_self ID...
agrees_with_self() {
	start_terminal
	uicc-ctt run "$@" --terminal "$card" --profile profile --strict --json driver.json
	uicc-ctt run "$@" --terminal self --profile profile --json self.json >/dev/null
	diff <(verdicts self.json) <(verdicts driver.json)
}

@test "the built-in terminal gets the verdicts that it gets in process" {
	printf '%s\n' "${LONG[@]}" >long
	mapfile -t ids < <(uicc-ctt list 31.120 | cut -d ' ' -f 1 | grep -vxFf long)
	agrees_with_self "${ids[@]}"
}

# bats test_tags=long
@test "it does in the procedures that take minutes, too" {
	agrees_with_self "${LONG[@]}"
}

@test "so does a terminal of 3 V technology, in the procedures that are for it alone" {
	sed -i 's/1\.8V/3V/' profile
	start_terminal --technology 3V
	run -0 uicc-ctt run --terminal "$card" --profile profile --strict 31.120/6.1.4.{1,2}
	[[ $output == *'2 results: 2 pass'* ]]
}

@test "a fault is caught, other commands are served, and nobody to act means not-run" {
	start_terminal --fault wwt-long
	run -1 uicc-ctt run --terminal "$card" --profile profile 31.120/8.2.1
	[[ $output == *'step b-3, AC3'* ]]

	# A phone has business of its own, much like ours.
	CHATTER='80F2000000 00B0000014 00A4080C022FA9' \
		uicc-ctt run --terminal "$card" --profile profile --strict 31.120/{8.2.3,8.3.5,8.3.9}

	run -3 uicc-ctt run --terminal "$card" 31.120/8.2.1 </dev/null
	[[ $output == *'give the profile a command'* ]]

	# An operator switches the terminal off, which it is, and then declines.
	mkfifo keys
	exec 5<>keys
	printf '\ns\n\n' >&5
	run -3 script -qec "uicc-ctt run --terminal $card 31.120/8.2.1" /dev/null <keys
	[[ $output == *'Switch the terminal on'*'the operator skipped it'* ]]
}
