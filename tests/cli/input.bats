#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# Input as people save it, mistype it and pipe it.

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# refuses MESSAGE ARGUMENT...
refuses() {
	run -2 timeout 120 uicc-ctt "${@:2}"
	[[ $output == *"$1"* ]]
}

# same_resaved FILE ARGUMENT...: the command reads FILE from standard input.
same_resaved() {
	local clean form

	clean=$(uicc-ctt "${@:2}" <"$1")
	sed 's/.*/\xC2\xA0\t\U&\E # 00 ; \xC3\xA9/' "$1" >typed
	{ printf '\xEF\xBB\xBF' && sed 's/$/\r/' typed; } >bom
	iconv -f UTF-8 -t UTF-16LE bom >notepad
	tr '\n' '\r' <typed | iconv -f UTF-8 -t UTF-16BE >bare
	for form in bom notepad bare; do
		[[ $(uicc-ctt "${@:2}" <$form) == "$clean" ]]
	done
}

@test "input: each kind of text reads the same, however it is saved" {
	printf '%s\n' reset "00 a4 00 0c 02 \\" '2f e2' '00b000000a' exit >script
	same_resaved script apdu --reader sim
	printf '%s\n' '3b 02 14 50' '3b 00' >atrs
	same_resaved atrs atr -
	printf '%s\n' '[card]' 'base = single' '[secrets]' 'pin = 0012' >variant
	same_resaved variant card - --print-profile
	uicc-ctt card - --print-profile <variant | grep -x 'pin = 0012'
	printf '%s\n' '[card]' 'release = r99' 'options = O_T0 O_Type_2' >profile
	same_resaved profile list --profile -
	printf '%s\n' '[answers]' 'holder = plug-in' 'force_flat = 0.49 +- 0.005 N' >answers
	same_resaved answers run --terminal self --instrument operator:- 31.120/5.1
}

@test "input: a VCD in UTF-16 needs no byte-order mark" {
	uicc-ctt apdu --reader sim --vcd clean.vcd <<<'00a4000c023f00' >/dev/null
	run uicc-ctt capture - <clean.vcd
	[[ $output == *'00 A4 00 0C 02 3F 00'* ]]
	for encoding in UTF-16LE UTF-16BE UTF-32; do
		[[ $(tr '\n' '\r' <clean.vcd | iconv -t $encoding | uicc-ctt capture - 2>&1) == "$output" ]]
	done
}

@test "input: what is no text file is refused" {
	refuses 'larger than the limit' list --profile /dev/zero
	refuses 'Is a directory' apdu --reader sim .
	gzip -n <<<'[card]' >packed
	refuses 'not a text file' card ./packed --print-profile
	refuses 'neither a sigrok session nor a VCD' capture /dev/zero
	refuses 'standard input holds no profile' list --profile - </dev/null
	refuses 'holds no profile' list --profile <(true)
	refuses 'must end in LF' apdu --reader sim --line-by-line <<<$'00 a4 00 0c\r02 3f 00'
}

@test "input: a named pipe needs a writer, who may be slow" {
	mkfifo pipe
	refuses 'nothing writes to this pipe' card ./pipe --print-profile
	{ sleep 2.5 && printf '[card]\nbase = r99\n'; } >pipe 3>&- &
	run -0 uicc-ctt card ./pipe --print-profile
	[[ $output == *'release = R99'* ]]
}

@test "input: a misspelt name gets a suggestion" {
	refuses "did you mean 'run'?" rnu
	refuses "did you mean '--profile'?" run --profle=x
	refuses "did you mean 'contrary'?" card contary --print-profile
	refuses "did you mean 'iccid-updatable'?" apdu --reader sim --fault icid-updatable <<<reset
	refuses "did you mean 'vcc-off-first'?" run --terminal self --fault vcc-of-first
	refuses "did you mean 'reset'?" apdu --reader sim <<<rest
	for key in link/warm_mode port/min_etu_cycles electrical/stop_ua; do
		printf '[card]\nbase = default\n[%s]\n%ss = 1\n' "${key%/*}" "${key#*/}" >card
		refuses "did you mean '${key#*/}'?" card ./card --print-profile
	done
}

# padded BYTES TEXT: TEXT, then a comment that fills the rest.
padded() {
	printf '%s #%*s' "$2" $(($1 - ${#2} - 2)) ''
}

@test "input: scripts and ATR lists are read up to their limits" {
	padded $((16 << 20)) '3B 02 14 50' >large
	uicc-ctt atr - <large
	refuses 'the limit of 16777216 bytes' atr - < <(cat large && echo)
	padded $((16 << 20)) reset >large
	uicc-ctt apdu --reader sim large
	echo >>large
	refuses 'the limit of 16777216 bytes' apdu --reader sim large

	uicc-ctt atr - <<<"3B$(printf '%0510d' 0)"
	refuses 'the limit of 256 bytes' atr - <<<"3B$(printf '%0512d' 0)"
	uicc-ctt apdu --reader sim <<<"00D60000FF$(printf '%0512d' 0)"
	refuses '261 bytes at most' apdu --reader sim <<<"00D60000FF$(printf '%0514d' 0)"
	uicc-ctt apdu --reader sim --line-by-line <<<"$(padded 4095 reset)"
	refuses 4096 apdu --reader sim --line-by-line <<<"$(padded 4096 reset)"
}

@test "input: a card has up to eight bases" {
	base=default
	for card in {1..9}; do
		printf '[card]\nbase = %s\n' "$base" >"$card"
		base=$card
	done
	uicc-ctt card ./8 --print-profile
	refuses 'more than 8 bases' card ./9 --print-profile
}

# zip_end BYTES: the last record of a zip file, with this size of its directory.
zip_end() {
	printf 'PK\5\6\0\0\0\0\1\0\1\0%b\0\0\0\0\0\0' "$1"
}

@test "input: a sigrok session's directory is limited before it is read" {
	zip_end '\x00\x00\x80\x00' >at.sr
	refuses 'truncated or damaged' capture at.sr
	zip_end '\x01\x00\x80\x00' >over.sr
	refuses 'too many chunks' capture over.sr
	{ printf 'PK\6\6%36s\0\0\0\0\1\0\0\0%28s' '' '' && zip_end '\xFF\xFF\xFF\xFF'; } >zip64.sr
	refuses 'too many chunks' capture zip64.sr
}
