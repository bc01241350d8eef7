#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	printf '%s\n' '00 A4 08 0C 02 2F E2' '00 B0 00 00 0A' >iccid
}

apdu() {
	uicc-ctt apdu --reader sim "$@"
}

@test "apdu: both protocols read the same ICCID" {
	run -0 apdu --protocol t0 iccid
	[[ $output == *'Using T=0 protocol'* ]]
	[[ ${lines[-1]} =~ ^'< 98'( [0-9A-F]{2}){9}' 90 00 : ' ]]
	local under_t0=${lines[-1]}

	run -0 apdu --protocol t1 iccid
	[[ $output == *'Using T=1 protocol'* ]]
	[ "${lines[-1]}" = "$under_t0" ]
}

@test "apdu: a script reads the same however it was written and saved" {
	apdu iccid >clean
	printf '%s\r\n' '# ICCID' '' $'  00a4080c \\ ; header' $'\t02 2f:e2 // path' \
		'0x00 0xB0 0x00 0x00 0x0A # read' 'EXIT' 'not hex' >crlf
	{ printf '\xEF\xBB\xBF' && cat crlf; } >bom
	iconv -t UTF-16 crlf >utf16
	for file in crlf bom utf16; do
		apdu $file | diff clean -
		apdu <$file | diff clean -
	done
}

@test "apdu: reset forgets the selected file" {
	run -0 apdu <<<$'00 A4 08 0C 02 2F E2\nreset\n00 B0 00 00 0A'
	[[ ${lines[-1]} == '< 69 86 : '* ]]
}

@test "apdu: a response is fetched, unless the script does that" {
	run -0 apdu --protocol t0 <<<'00 A4 00 04 02 3F 00'
	[[ ${lines[-1]} == '< 62 '*' 90 00 : '* ]]
	local fcp=${lines[-1]}

	run -0 apdu --tpdu <<<'00 A4 00 04 02 3F 00 00'
	[[ ${lines[-1]} == '< 61 '* ]]

	run -0 apdu --protocol t0 <<<$'00 A4 00 04 02 3F 00\n00 C0 00 00 00'
	[[ ${lines[-3]} == '< 61 '* ]]
	[ "${lines[-1]}" = "$fcp" ]
}

@test "apdu: a PIN is masked, in the echo and in errors" {
	run -0 apdu <<<'00 20 00 01 08 37 37 37 37 FF FF FF FF'
	[ "${lines[-2]}" = '> 00 20 00 01 08 ** ** ** ** ** ** ** **' ]

	run -2 apdu <<<'00 20 00 01 08 37 37 37 37 FF FF FF FG'
	[[ $output != *'37 37'* ]]

	run -0 apdu --show-secrets <<<'00 20 00 01 08 37 37 37 37 FF FF FF FF'
	[[ ${lines[-2]} == *'37 37 37 37'* ]]
}

@test "apdu: one bad line, and nothing is sent" {
	local bad

	for bad in '00 B0 00' '00 D6 00 00 03 01' '00 B0 0 00 0A' rest $'00 B0 \\' \
		"00 D6 00 00 FF $(printf '00%.0s' {1..300})"; do
		{ cat iccid && echo "$bad"; } >script
		run -2 --separate-stderr apdu script
		[ -z "$output" ]
		# shellcheck disable=SC2154
		[[ $stderr == *'script:3: '*'nothing was sent' ]]
	done
}

@test "apdu: typed lines are answered as they come, and survive a mistake" {
	mkfifo keyboard
	apdu --line-by-line <keyboard >screen 2>&1 3>&- &
	exec 5>keyboard
	echo '00 A4 08 0C 02 2F E2' >&5
	wait_until grep -q '^< 90 00' screen
	printf '%s\n' rest '00 B0 00 00 01' >&5
	exec 5>&-

	wait $! || status=$?
	[ "$status" = 2 ]
	grep -q "did you mean 'reset'" screen
	grep -q '^< 98 90 00' screen
}

@test "apdu: a wrong call says what is right" {
	run -2 apdu --protocol t2 iccid
	[[ $output == *'t0 or t1'* ]]
	run -2 apdu missing
	[[ $output == *missing* ]]
	run -2 uicc-ctt apdu --reader usb iccid
	[[ $output == *'pcsc[:NAME]'* ]]
}

@test "apdu: a card's oddities do not change its answers" {
	local fault

	for fault in glitch-before-rst pps-defaults; do
		apdu --fault $fault iccid | diff <(apdu iccid) -
	done
}

@test "apdu: line by line, no line of UTF-16 is sent" {
	iconv -t UTF-16 iccid >wide
	run -2 apdu --line-by-line <wide
	[[ $output == *'standard input:1: --line-by-line takes UTF-8'* && $output != *'> 00'* ]]
}

# shellcheck disable=SC2094 # the very mistake
@test "apdu: a trace replaces neither the script nor a card file" {
	local option before

	printf '[card]\nbase = default\n' >base.card
	printf '[card]\nbase = base.card\n' >my.card
	before=$(cat iccid ./*.card)
	for option in --pcap --vcd; do
		run -2 apdu iccid $option ./iccid
		[[ $output == *"'./iccid' is the script"* ]]
		run -2 apdu $option iccid <iccid
		run -2 uicc-ctt apdu iccid --reader sim:my.card $option my.card
		run -2 uicc-ctt apdu iccid --reader sim:my.card $option base.card
		[[ $output == *"'base.card' is a card file"* ]]
	done
	[ "$(cat iccid ./*.card)" = "$before" ]
	uicc-ctt apdu iccid --reader sim:my.card --pcap default
}
