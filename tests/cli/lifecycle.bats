#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The procedures on selection and life cycles, on cards that differ from the built-in ones.

load common

DEACTIVATE=31.122/6.8.1.14
ACTIVATE=31.122/6.8.1.15

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	card
}

card() {
	printf '%s\n' '[card]' 'format = 1' 'base = default' "$@" >my.card
}

verdicts() {
	uicc-ctt run --reader sim:./my.card --protocol t0 --state-dir state --json result "$@" >log || :
	jq -r '[.results[].verdict] | join(" ")' result
}

# The journal goes only when all that it lists has been read back from the card.
is_restored() {
	[[ -d state && -z $(find state -name '*.journal') ]]
}

@test "an EF that a stopped procedure left deactivated is active for the next" {
	local fault

	for fault in life-cycle-without-key life-cycle-no-paths life-cycle-needs-name; do
		[ "$(verdicts --fault $fault $DEACTIVATE $ACTIVATE 31.122/6.8.1.5/1)" = 'fail fail pass' ]
		is_restored
	done
}

@test "an EF that was deactivated to begin with is tested, and put back" {
	card '[ADF_USIM/EF_CCP2]' 'activated = no'
	[ "$(verdicts $DEACTIVATE $ACTIVATE)" = 'pass pass' ]
	is_restored
}

@test "another EF stands in, with its own keys and in its own directory" {
	local ef

	for ef in 7FFF/6F3B 7FFF/5F3A/4F3A 3F00/7F10/5F3A/4F3A; do
		{ uicc-ctt card --print-profile && printf '[files]\nEF_CCP2 = %s\n' $ef; } >profile
		[ "$(verdicts --profile profile $DEACTIVATE $ACTIVATE)" = 'pass pass' ]
		grep -q "$ef stands in" log
	done
}

@test "an EF that could not be activated again is never deactivated" {
	card '[ADF_USIM/EF_CCP2]' 'access = read,update:pin deactivate:adm1'
	[ "$(verdicts $DEACTIVATE $ACTIVATE)" = 'inconclusive inconclusive' ]
	jq -e 'all(.results[]; .steps == [])' result
}

@test "a life cycle that no key guards is not a failure" {
	card '[ADF_USIM/EF_CCP2]' 'access = read,update:pin deactivate,activate:always'
	[ "$(verdicts $DEACTIVATE $ACTIVATE)" = 'inconclusive inconclusive' ]
}

@test "selection without DF_TELECOM is judged as far as it goes" {
	card '[MF/DF_TELECOM]' 'present = no'
	[ "$(verdicts 31.122/6.5.4.{1,2} 31.122/6.5.6)" = 'inconclusive inconclusive pass' ]
	[ "$(verdicts --fault path-no-7fff 31.122/6.5.4.2)" = fail ]
}

@test "a card may refuse a path that names the current DF" {
	card '[choices]' 'own_df_in_path = no'
	run uicc-ctt apdu --reader sim:./my.card <<<$'00 A4 00 0C 02 7F 10\n00 A4 08 0C 02 7F 10'
	[[ $output == *'90 00'*'6A 82'* ]]
	[ "$(verdicts 31.122/6.5.4.2)" = pass ]
	[ "$(verdicts --fault path-no-7fff 31.122/6.5.4.2)" = fail ]
}

@test "a deactivated optional EF can still be selected" {
	card '[ADF_USIM/DF_PHONEBOOK/EF_PBR]' 'activated = no'
	[ "$(verdicts 31.122/6.5.4.{1,2})" = 'pass pass' ]
}

@test "partial names are optional on a card with one application" {
	card '[link]' 'atr = 3B 87 80 1F C7 80 31 A0 73 BE 21 1B 39'
	[ "$(verdicts --fault last-application-forgotten 31.122/6.5.5.1.2)" = not-applicable ]
}
