#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The IFD handler in a real pcscd, with simulated cards. tests/system/ifd.bats has it on slots.

load common
load pcscd

SELECT_ICCID='00 A4 08 04 02 2F E2'
ICCID='98 00 01 01 00 00 00 00 10 F9'

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	can_start_pcscd || skip "no user namespaces"
}

teardown() {
	stop_pcscd
}

# serve CARD...: each reader is named after its card's file, and numbered by pcscd.
serve() {
	local card

	start_pcscd_with "$(for card; do ifd_reader "${card##*/}" "DEVICENAME sim:$card"; done)" --debug
	wait_until grep -q 'daemon ready' pcscd.log
}

# in_log COUNT TEXT: at least that often.
in_log() {
	(($(grep -c "$2" pcscd.log) >= $1))
}

# Before that, the next application could find the card as the last one left it.
is_powered_down() {
	grep -o 'POWER_STATE.*' pcscd.log | tail -n 1 | grep -q UNPOWERED
}

# variant NAME SETTING: NAME.card is the default card with that in its [link].
variant() {
	printf '%s\n' '[card]' 'format = 1' 'base = default' '[link]' "$2" >"$1.card"
}

# talk PROTOCOL COMMAND...: to the first reader.
talk() {
	wait_until is_powered_down
	printf '%s\n' "${@:2}" | inside scriptor -p "$1"
}

@test "the handler exports its entry points and nothing else" {
	run -0 nm -D --defined-only --format=just-symbols "$BUILD/libifduicc.so"
	[ "$(grep -c '^IFDH' <<<"$output")" = 10 ]
	[ "${#lines[@]}" = 10 ]
}

@test "T=0 leaves 61xx and 6Cxx to the application, and T=1 brings the data" {
	serve default
	run -0 talk T=0 "$SELECT_ICCID 00" "$SELECT_ICCID" '00 B0 00 00' '00 B0 00 00 0A' '00 44 00 00'
	[[ $output == *'< 61 '*'< 61 '*'< 6C 0A'*"< $ICCID 90 00"*'< 69 82'* ]]
	run -0 talk T=1 "$SELECT_ICCID 00" '00 B0 00 00 00'
	[[ $output == *'Using T=1'*'< 62 '*"< $ICCID 90 00"* ]]
}

@test "two cards answer side by side, and a wrong DEVICENAME costs only its own reader" {
	serve default nonesuch r99
	grep -q 'uicc: sim:nonesuch: ' pcscd.log
	yes '80 F2 00 0C 00' | head -n 300 >script
	inside uicc-ctt apdu --reader pcsc:default --protocol t1 script >first 3>&- &
	inside uicc-ctt apdu --reader pcsc:r99 script >second
	wait $!
	uicc-ctt apdu --reader sim --protocol t1 script | diff - first
	uicc-ctt apdu --reader sim:r99 script | diff - second
}

@test "a malformed command or a hung card is an error, and no PIN reaches the log" {
	local verify='00 20 00 01 08 38 36 34 32 FF FF FF FF'

	variant hangs 'mute_at_command = 2'
	serve "$PWD/hangs.card"
	run ! talk T=0 "${verify% FF}"
	grep -q 'uicc: .*announces 8 bytes' pcscd.log
	run ! talk T=0 "$SELECT_ICCID" "$verify"
	grep -q 'uicc: .*fell silent' pcscd.log
	run ! grep -E '38 ?36 ?34|8642' pcscd.log

	run -0 talk T=0 "$SELECT_ICCID"
	[[ $output == *'< 61 '* ]]
}

@test "a card that is pulled is reported as gone" {
	variant pulled 'removed_at_command = 2'
	serve "$PWD/pulled.card"
	run ! talk T=1 "$SELECT_ICCID" "$SELECT_ICCID"
	[[ $output == *'< 90 00'* && $output == *'No smartcard'* ]]
	wait_until in_log 1 'Card Removed'
}

@test "a card is powered down again after an application asked for a protocol that it lacks" {
	serve r99
	run -0 talk T=0 "$SELECT_ICCID"
	run ! talk T=1 reset
	[[ $output == *'protocol mismatch'* ]]
	wait_until in_log 1 'Card Removed'
	run -0 talk T=0 "$SELECT_ICCID"
}

@test "an application may idle after the warm or cold reset that ends its transaction" {
	serve default r99
	# shellcheck disable=SC2016
	run -0 inside perl -MChipcard::PCSC -MChipcard::PCSC::Card -e '
		my $context = Chipcard::PCSC->new;
		my @cards = map { Chipcard::PCSC::Card->new($context, $_, $Chipcard::PCSC::SCARD_SHARE_SHARED) }
			$context->ListReaders;
		my @resets = ($Chipcard::PCSC::SCARD_RESET_CARD, $Chipcard::PCSC::SCARD_UNPOWER_CARD);
		$_->BeginTransaction && $_->EndTransaction(shift @resets) or die for @cards;
		sleep 3;
		print "idled ", scalar @cards;'
	[ "$output" = 'idled 2' ]
	run ! grep 'Card Removed' pcscd.log
}
