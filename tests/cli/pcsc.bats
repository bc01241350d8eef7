#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The PC/SC and vpcd readers, through a real pcscd with vsmartcard's driver.

load common
load pcscd

# But for the ATR, which over vpcd offers T=0 alone.
same_as_on_sim() {
	uicc-ctt apdu --reader sim --protocol t0 script | diff -I '^< OK: ' - "$1"
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	can_start_pcscd || skip "no user namespaces"
	start_pcscd
	printf '%s\n' '00 A4 08 04 02 2F E2 00' '00 B0 00 00 00' reset '00 B0 00 00 01' >script
}

teardown() {
	stop_pcscd
}

@test "pcsc: a script gets the answers that it gets on the simulated wire" {
	insert_card
	inside uicc-ctt apdu --reader "$READER" --protocol t0 script >through-pcscd
	same_as_on_sim through-pcscd
	grep -q '^< 98 .* 90 00' through-pcscd
}

@test "pcsc: an empty slot and a wrong name are explained" {
	run -3 inside uicc-ctt apdu --reader "$READER" script
	[[ $output == *'there is none'* ]]
	run -2 inside uicc-ctt apdu --reader pcsc:other script
	[[ $output == *"'Virtual PCD 00 00'"* ]]
}

@test "pcsc: the reader is held exclusively" {
	insert_card
	mkfifo keyboard
	inside uicc-ctt apdu --reader "$READER" --line-by-line <keyboard >screen 3>&- &
	exec 5>keyboard
	wait_until grep -q Using screen
	run inside uicc-ctt apdu --reader "$READER" script
	exec 5>&-
	wait $!
	[ "$status" = 3 ]
	[[ $output == *'another program holds'* ]]
}

@test "vpcd: a script gets the answers that it gets on the simulated wire" {
	inside uicc-ctt apdu --reader vpcd:4000 script >through-vpcd 3>&- &
	PORT=4000 wait_until is_listening
	inside uicc-ctt card --vpcd 4000
	wait $!
	same_as_on_sim through-vpcd
}

@test "pcsc: a run passes what the reader can show, and no more" {
	insert_card
	uicc-ctt card --print-profile >profile
	inside uicc-ctt run --reader "$READER" --profile profile --json result.json \
		31.122/6.4.3.1.1 31.122/6.8.1.1 31.122/6.3.5
	verdicts() {
		jq -r --arg id "$1" '[.results[] | select(.id | contains($id)) | .verdict] |
			unique | join(" ")' result.json
	}
	[ "$(verdicts /6.4.3.1.1/)" = pass ]
	[ "$(verdicts /6.8.1.1/)" = pass ]
	[ "$(verdicts /6.3.5/)" = not-run ]
}

@test "pcsc: the run goes on when a card that crashed comes back" {
	printf '%s\n' '[card]' 'format = 1' 'base = default' '[link]' 'removed_at_command = 100' >crash.card
	inside sh -c "uicc-ctt card ./crash.card --vpcd $PORT; uicc-ctt card --vpcd $PORT" \
		>card.log 2>&1 3>&- &
	wait_until sees_card
	run inside uicc-ctt run --reader "$READER" --json result.json 31.122/6.5.6 31.122/6.7.1
	jq -e '.results | .[0].verdict != "pass" and .[1].verdict == "pass"' result.json
}

# judge COMMAND ID...: the application of the shell command COMMAND is the terminal.
judge() {
	printf '[terminal]\ntimeout = %s\ncommand = %s\n' "${TIMEOUT:-120}" "$1" >profile
	inside uicc-ctt run --terminal "vpcd:127.0.0.1:$PORT" --profile profile "${@:2}"
}

# The application of $1 sends each APDU, once pcscd has seen the card.
write_application() {
	cat >application <<-EOF
		case \$1 in
		on) until opensc-tool -r 0 -a >/dev/null 2>&1; do sleep 0.1; done ;;
		apdu) { $1; } >/dev/null 2>&1 ;;
		esac
	EOF
}

# shellcheck disable=SC2016
@test "terminal: opensc-tool follows 61xx and 6Cxx; what needs the contacts is not run" {
	write_application 'opensc-tool -r 0 -c default -s "$2"'
	judge 'sh application' 31.120/8.2.2 31.120/8.2.3 --json out.json
	jq -e '[.results[].verdict] == ["not-run", "pass"] and (.simulated | not)' out.json
	jq -e '.results[0].reason | contains("vpcd shows only TPDUs")' out.json
}

# shellcheck disable=SC2016
@test "terminal: scriptor leaves 61xx to its user, and so fails" {
	write_application 'echo "$2" | scriptor -r "Virtual PCD 00 00"'
	run -1 judge 'sh application' 31.120/8.2.3
	[[ $output == *'step b, AC1'*'GET RESPONSE'* ]]
}

@test "terminal: with no command, the card takes the application's own" {
	printf '%s\n' '00 A4 00 04 02 3F 00 00' '00 A4 08 0C 02 2F E2' '00 B0 00 00 00' \
		'00 A4 00 04 02 2F 00 00' '00 A4 00 04 02 3F 00 00' '80 F2 00 0C' >script
	inside uicc-ctt apdu --reader vpcd:4000 script >/dev/null 3>&- &
	PORT=4000 wait_until is_listening
	inside uicc-ctt run --terminal vpcd:4000 --strict 31.120/8.2.3 31.120/8.2.4
	wait $! || true
}

@test "terminal: a command that declines, breaks or hangs is never the terminal's fault" {
	echo 'exit 77' >decline
	run -3 judge 'sh decline' 31.120/8.2.3 --json out.json
	jq -e '.results[0].verdict == "not-run"' out.json
	run -3 judge /nonesuch 31.120/8.2.3
	[[ $output == *ERROR*'status 127'* ]]
	echo 'sleep 600' >slow
	TIMEOUT=1 run -3 judge 'sh slow' 31.120/8.2.3
	[[ $output == *ERROR*'took over 1 s'* ]]
}
