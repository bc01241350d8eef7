#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# Two guests as the boards of a rack: OpenSSH at both ends, GNU parallel and the manual's recipe.

# shellcheck disable=SC2016 # the boards' shells expand these

load common

BOARDS=(alpha beta)
# It has written EF_LOCI and enabled the PIN by the time that it asks for a reading.
HELD=31.122/6.3.1.3/1
PATIENT=(--instrument-timeout 900000)

# make_card DIGIT: a card with an ICCID of its own, and not in the initial conditions.
make_card() {
	printf '%s\n' '[card]' 'format = 1' 'base = default' \
		'[MF/EF_ICCID]' "data = 98 00 01 01 00 00 00 00 ${1}0 F9" \
		'[secrets]' "pin = 7391462$1" 'disabled = pin' \
		'[ADF_USIM/EF_LOCI]' 'data = 0102030405060708090A0B'
}

# boot BOARD DIGIT
boot() {
	local port

	port=$(free_port)
	mkdir "$1"
	make_card "$2" >"$1/card"
	uicc-ctt card "$PWD/$1/card" --print-profile >"profiles/$1.ini"
	cp key.pub "$1/authorized-key"
	ssh-keygen -q -t ed25519 -N '' -C '' -f "$1/host-key"
	echo "$1 $(<"$1/host-key.pub")" >>known-hosts
	printf 'Host %s\n\tHostKeyAlias %s\n\tPort %s\n' "$1" "$1" "$port" >>ssh-config

	vm --no-build --cpus 1 --timeout 3000 --forward "$port:22" --write "$PWD" \
		"$BATS_TEST_DIRNAME/rack-guest" "$PWD/$1" "$sshd_root" >"$1/log" 2>&1 3>&- &
	echo $! >"$1/vm"
}

write_helpers() {
	# A client that knows only our files, and leaves its process id for the test.
	cat >client <<-EOF
		#!/bin/bash
		echo \$\$ >"$PWD/\${*: -2:1}/client"
		exec ssh -F "$PWD/ssh-config" "\$@"
	EOF
	cat >ssh-config <<-EOF
		HostName 127.0.0.1
		User root
		IdentityFile $PWD/key
		IdentitiesOnly yes
		IdentityAgent none
		UserKnownHostsFile $PWD/known-hosts
		GlobalKnownHostsFile /dev/null
		StrictHostKeyChecking yes
		BatchMode yes
		KexAlgorithms curve25519-sha256
		LogLevel error
	EOF
	# An instrument that never gives its reading, so the run waits in mid-procedure.
	cat >gate <<-'EOF'
		#!/bin/bash
		while read -r n request; do
			case $request in
			hello*) echo "$n ok 1 simulated gate icc_peak" ;;
			read*) touch "$BOARD/held" ;;
			*) echo "$n ok" ;;
			esac
		done
	EOF
	chmod +x client gate
}

on() {
	ssh -F ssh-config "$@"
}

is_up() {
	grep -q 'Server listening' "$1/log" || ! kill -0 "$(<"$1/vm")"
}

# dump BOARD: the USIM's FCP, which shows the PINs' status, and EF_LOCI.
dump() {
	printf '%s\n' '00 A4 04 04 07 A0 00 00 00 87 10 02 00' '00 A4 00 0C 02 6F 7E' \
		'00 B0 00 00 0B' | on "$1" uicc-ctt apdu --reader /dev/uicc0
}

setup_file() {
	local board sshd_root

	cd "$BATS_FILE_TMPDIR" || return
	export PATH=$BUILD:$ROOT/Documentation/examples:$PATH SSH=$PWD/client
	# Installing the server would enable it on this machine.
	sshd_root=$("$ROOT/tests/harness/fetch" openssh-server libwrap0)
	"$ROOT/tests/harness/modules" 6.12 "$(dpkg --print-architecture)"
	mkdir -m 700 profiles
	ssh-keygen -q -t ed25519 -N '' -C '' -f key
	write_helpers
	boot alpha 1
	boot beta 2

	for board in "${BOARDS[@]}"; do
		WAIT_S=900 wait_until is_up "$board"
		dump "$board" >"$board/fresh" || { cat "$board/log" && false; }
		grep -q '01 02 03 04 05 06 07 08 09 0A 0B' "$board/fresh"
	done
}

# A guest fails if its kernel has logged a bug.
teardown_file() {
	local board failed=0

	cd "$BATS_FILE_TMPDIR" || return
	for board in "${BOARDS[@]}"; do
		on -n "$board" 'kill "$(</run/sshd.pid)"' || kill "$(<"$board/vm")" || true
		wait "$(<"$board/vm")" || { cat "$board/log" && failed=1; }
	done
	return "$failed"
}

setup() {
	cd "$BATS_FILE_TMPDIR" || return
	rm -rf reports ./*/held ./*/own.*
}

findings() {
	jq -c '.results[] | [.id, .protocol, .verdict, .reason, [.steps[] | .step, .verdict]]' "$1"
}

is_held() {
	compgen -G './*/held' >/dev/null
}

is_idle() {
	[[ $(on -n "$1" cat /sys/class/uicc/uicc0/holder) == 0 ]]
}

is_restored() {
	dump "$1" | diff "$1/fresh" - && on -n "$1" '! ls .local/state/uicc-ctt/*.journal 2>/dev/null'
}

# hold BOARD [SSH OPTION...]: start a run there, and wait until it is in mid-procedure.
hold() {
	./client "${@:2}" "$1" "uicc-ctt run $HELD --profile $PWD/profiles ${PATIENT[*]} \
		--instrument $PWD/gate --json \$BOARD/own.json" </dev/null >"$1/own.log" 2>&1 3>&- &
	WAIT_S=600 wait_until is_held
}

@test "the suite, shared between two boards, gives the results of a single run" {
	local board

	run -0 run-rack profiles reports "${PATIENT[@]}"
	uicc-ctt run --reader "sim:$PWD/alpha/card" --json single.json >single.log
	diff <(findings single.json) <(findings reports/merged.json)
	jq -e '.summary.pass > 150' reports/merged.json
	jq -es 'all(.reader == "/dev/uicc0" and .summary.pass > 20)
		and (map(.card.iccid) | unique | length == 2)' reports/shard-[12].json
	xmllint --noout reports/merged.xml
	[[ $output != *$'\e'* ]]

	for board in "${BOARDS[@]}"; do
		is_restored "$board"
		run -1 on -n "$board" 'grep -rs 7391462 "$HOME" /run/tmp'
	done
}

@test "a connection is cut in mid-procedure: the card is restored, and the merge lacks its work" {
	local board recipe status=0

	run-rack profiles reports "$HELD" 31.122/6.8.1.{3,4,5,6} --protocol t1 \
		--instrument "$PWD/gate" "${PATIENT[@]}" --junit own.xml >log 2>&1 3>&- &
	recipe=$!
	WAIT_S=600 wait_until is_held
	board=$(dirname ./*/held) board=${board#./}
	run -3 on -n "$board" uicc-ctt probe
	[[ $output == *'in use by process '*'(uicc-ctt)'* ]]

	kill -KILL "$(<"$board/client")"
	wait "$recipe" || status=$?
	cat log
	((status == 3))
	jq -e --arg id "$HELD" '.summary.pass > 0 and .summary.fail == 0
		and any(.results[]; .id == $id and .verdict == "error" and .missing)' \
		reports/merged.json

	wait_until is_idle "$board"
	is_restored "$board"
	on -n "$board" cat own.xml >"$board/own.junit"
	[[ $(xmllint --xpath "string(//testcase[starts-with(@name, '$HELD')]/error/@message)" \
		"$board/own.junit") == *interrupted* ]]
}

@test "a board that is dead from the start shows as missing work" {
	mkdir -m 700 with-dead
	cp profiles/alpha.ini with-dead/
	cp profiles/beta.ini with-dead/dead.ini
	mkdir dead
	printf 'Host dead\n\tPort %s\n' "$(free_port)" >>ssh-config

	run -3 run-rack with-dead reports 31.122/6.8.1.{3,5}/1 --protocol t1
	[[ $(jq -r '.results[] | .verdict, .missing // false' reports/merged.json | sort | xargs) == \
		'error false pass true' ]]
}

@test "where the cut comes, the card really is changed: after a kill it takes recover" {
	hold alpha
	on -n alpha 'kill -KILL "$(</sys/class/uicc/uicc0/holder)"'
	wait_until is_idle alpha
	run -1 diff alpha/fresh <(dump alpha)
	[[ $output == *'69 82'* ]]

	on alpha uicc-ctt recover --profile - <profiles/alpha.ini
	is_restored alpha
}

@test "with a terminal there is a progress line, and a cut restores the card too" {
	TERM=xterm hold beta -tt
	wait_until grep -q "\[0/1\] about .* left: $HELD" beta/own.log
	kill -KILL "$(<beta/client)"
	wait_until is_idle beta
	is_restored beta
	jq -e '.results[0] | .verdict == "inconclusive" and (.steps | length > 2)' beta/own.json
}

@test "two slots of a board run side by side, each with its own profile" {
	local run="uicc-ctt run 31.122/6.8.1.4 --profile $PWD/profiles --reader /dev/uicc0"

	on -n alpha "mkfifo slot; uicc-ctt card $PWD/beta/card --slot >slot 2>&1 & read -r <slot"
	on -n alpha "$run --reader /dev/uicc1 --strict --json -" >both.json
	[[ $(jq '.summary.pass' both.json) == 4 ]]
	is_restored alpha

	run -2 on -n alpha "ln -s /dev/uicc0 alias && $run --reader \$PWD/alias"
	[[ $output == *'the same reader'* ]]
	run -3 on -n alpha "exec 7<>/dev/uicc1; $run --reader /dev/uicc1"
	[[ $output == *'uicc0 | status 0'*'uicc1 | status 3, /dev/uicc1 is in use by process'* ]]
}
