# SPDX-License-Identifier: GPL-2.0-or-later

load common

USIM=3B979680B1FE451FC68031E073FE211BB4

@test "atr explains each part" {
	run -0 uicc-ctt atr $USIM
	[[ $output == *"T=0, T=1, negotiable mode"* ]]
	[[ $output == *"F 512, D 32: 16 clock cycles an etu, up to 5 MHz"* ]]
	[[ $output == *"IFSC 254, CWI 5, BWI 4, LRC"* ]]
	[[ $output == *"capabilities: FE 21 1B"* ]]
}

@test "atr --json - writes the documented fields and nothing else" {
	run -0 uicc-ctt atr $USIM --json -
	run -0 jq -c '[.atr, .valid, .problems, .convention, .protocols, .f, .d, .wi, .ifsc,
		.classes, .historical]' <<<"$output"
	[ "$output" = '["'$USIM'",true,[],"direct",[0,1],512,32,10,254,"BC","8031E073FE211B"]' ]
}

@test "atr reads hex however it is typed" {
	expected=$(uicc-ctt atr 3B021A50)
	for spelling in "3b:02:1a:50" "0x3B, 0x02, 0x1A, 0x50" "ATR: 3B 02 1A 50" \
		$'3B\xc2\xa002 1A 50'; do
		[ "$(uicc-ctt atr "$spelling")" = "$expected" ]
	done
	[ "$(uicc-ctt atr 3B 02 1A 50)" = "$expected" ]
}

@test "an invalid ATR is decoded, with status 1" {
	run -1 uicc-ctt atr "3B 84 80 01 01 11 20 03 36 90 00" --json "$HOME/out"
	[[ $output == *"2 extra bytes after the end"* ]]
	jq -e '.valid == false and .historical == "01112003"' "$HOME/out"
}

@test "reserved factors are null" {
	uicc-ctt atr 3B107F --json - | jq -e '.valid and .f == null and .d == null'
}

@test "a wrong call names its cause and leaves the output file alone" {
	echo kept >"$HOME/out"
	run -2 uicc-ctt atr 3B9G --json "$HOME/out"
	[[ $output == *"character 4 is not a hex digit"* ]]
	[ "$(cat "$HOME/out")" = kept ]
	run -2 uicc-ctt atr
	run -2 uicc-ctt atr ""
	run -2 uicc-ctt atr - </dev/null
	run -2 uicc-ctt atr - </dev/zero
	[[ $output == *"larger than the limit"* ]]
}

@test "a full disk is an error" {
	run -3 uicc-ctt atr $USIM --json /dev/full
	[[ $output == *"No space left"* ]]
}

@test "atr - reads a list that Windows saved" {
	printf '# cards\r\n\r\n 3B 00 ; short\r\n3F00' | iconv -t UTF-16 >"$HOME/list"
	run -0 uicc-ctt atr - --json - <"$HOME/list"
	[ "$(jq -r .convention <<<"$output" | xargs)" = "direct inverse" ]
}

@test "a line that is no hex is named, and the others are decoded" {
	run -2 --separate-stderr uicc-ctt atr - --json - <<<$'3B00\n\e[2J\xff\n3B00'
	# shellcheck disable=SC2154 # run sets it
	[[ $stderr == *"standard input:2: character 1"* ]]
	[ "$(jq .valid <<<"$output" | xargs)" = "true false true" ]
}

@test "atr - gets through every literal ATR that pcsc-tools knows" {
	grep -aE '^[0-9A-F]{2}( [0-9A-F]{2})*$' /usr/share/pcsc/smartcard_list.txt >"$HOME/list"
	[ "$(wc -l <"$HOME/list")" -gt 3000 ]
	uicc-ctt atr - --json "$HOME/out" <"$HOME/list" >"$HOME/text"
	jq -r .atr "$HOME/out" | diff - <(tr -d ' ' <"$HOME/list")
	jq -es 'all(.valid or .problems != []) and (map(select(.valid)) | length) > 0.9 * length' \
		"$HOME/out"
}

@test "the JSON does not replace the list" {
	cd "$BATS_TEST_TMPDIR"
	echo $USIM >list
	# shellcheck disable=SC2094 # the very mistake
	run -2 uicc-ctt atr - --json list <list
	[ "$(<list)" = $USIM ]
}
