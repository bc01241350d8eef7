#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# Where a card's profile comes from: standard input, or a directory.

# shellcheck disable=SC2154 # use_card sets a variable

load common
load run

NEEDS_PIN=(31.122/6.8.1.3 --protocol t0)

fill_directory() {
	mkdir -m 700 cards
	uicc-ctt card --print-profile >cards/ours.INI
	uicc-ctt card r99 --print-profile >cards/a.ini
	printf '[card]\nrelease = 5\n' >cards/nobodys.ini
	echo 'not a profile' | tee cards/README cards/ours.ini~ >cards/._ours.ini
}

@test "a profile comes on standard input" {
	edit_profile 's/^release.*/release = 16/'
	judge 0 "${NEEDS_PIN[@]}" --profile - < <(cat card.ini)
	[[ $(jq -r .card.release result) == 16 ]]
	judge 2 --profile - --expect - <card.ini
	[[ $output == *'cannot both be standard input'* ]]
}

@test "the ICCID picks a profile from a directory, as if it had been named" {
	fill_directory
	judge 0 "${NEEDS_PIN[@]}" --profile cards/ours.INI
	jq .results result >named
	judge 0 "${NEEDS_PIN[@]}" --profile cards
	jq .results result | diff named -
	card=r99 judge 0 "${NEEDS_PIN[@]}" --profile cards/
	[[ $(jq -r .card.release result) == R99 ]]
	run -0 uicc-ctt recover --reader sim --profile cards
}

@test "no match, several, or a broken profile is a wrong call" {
	fill_directory
	card=single judge 2 --profile cards
	[[ $output == *'no profile in cards has iccid = 89'* ]]
	run -2 uicc-ctt recover --reader sim:single --profile cards

	cp cards/ours.INI cards/copy.ini
	judge 2 --profile cards
	[[ $output == *'cards/copy.ini and cards/ours.INI are both for card 8900101000000000019'* ]]

	printf '[card]\nicid = 1\n' >cards/copy.ini
	judge 2 --profile cards
	[[ $output == *'cards/copy.ini:2:'* ]]
	rm cards/copy.ini
	mkfifo cards/pipe.ini
	judge 2 --profile cards
	[[ $output == *'cards/pipe.ini is not a file'* && ! -e result ]]
}

@test "a directory is no use if it is empty, or there is no ICCID" {
	mkdir empty
	judge 2 --profile empty
	[[ $output == *'holds no profile'* ]]

	fill_directory
	run -2 uicc-ctt run --terminal self --profile cards
	use_card '[MF/EF_ICCID]' 'present = no'
	judge 3 --profile cards
	[[ $output == *'no ICCID to pick a profile'* ]]
}

# The card as a run leaves it that is killed after the card has let it overwrite the ICCID.
overwrite_iccid() {
	local sum journal=$'[card]\nalias = 1000101000000000019\n[file 3F00/2FE2]\nactive = yes'

	journal+=$'\ncontents = 980001010000000010F9'
	sum=$(sha256sum <<<"$journal" | tr a-f A-F)
	mkdir -p state
	printf '# uicc-ctt journal, format 1, sha256 %s\n%s\n' "${sum%% *}" "$journal" \
		>state/8900101000000000019.journal
	use_card '[MF/EF_ICCID]' 'data = 01 00 01 01 00 00 00 00 10 F9' \
		'access = read,update:always deactivate,activate:adm1'
}

@test "a card whose ICCID a killed run has overwritten is known by its journal" {
	fill_directory
	overwrite_iccid
	judge 2 "${NEEDS_PIN[@]}" --profile cards --state-dir elsewhere
	judge 0 "${NEEDS_PIN[@]}" --profile cards --state-dir state
	[[ $(jq -r .card.iccid result) == 8900101000000000019 ]]

	overwrite_iccid
	run -0 uicc-ctt recover --reader "sim:$card" --profile cards --state-dir state
	[[ $output == *'card 8900101000000000019 is restored'* ]]
}

@test "no report or trace replaces a file that the run reads" {
	local option before

	refused() {
		run -2 uicc-ctt "$@"
		[[ $output == *'write to another file'* ]]
	}

	fill_directory
	use_card
	printf '%s\n' '[card]' 'format = 1' 'base = variant.card' >top.card
	printf '%s\n' '[answers]' 'format = 1' >answers
	printf '%s\n' '[terminal]' 'card = top.card' >terminal.ini
	ln -s cards/ours.INI sim
	before=$(cat cards/* ./*.card answers)

	for option in --json --junit --html --pcap --vcd; do
		refused run "${NEEDS_PIN[@]}" --reader sim --profile cards/ours.INI "$option" sim
	done
	# shellcheck disable=SC2094 # that is the mistake
	refused run "${NEEDS_PIN[@]}" --reader sim --profile - --json cards/ours.INI <sim
	refused run "${NEEDS_PIN[@]}" --reader sim --profile cards --json cards/a.ini
	refused run "${NEEDS_PIN[@]}" --reader sim:r99 --reader sim --profile cards --json '{reader}'
	refused run "${NEEDS_PIN[@]}" --reader sim:top.card --json top.card
	refused run "${NEEDS_PIN[@]}" --reader sim:top.card --json variant.card
	refused run "${NEEDS_PIN[@]}" --reader sim --instrument operator:answers --json answers
	refused run 31.120/8.2.3 --terminal self --profile terminal.ini --json top.card
	refused list --profile sim --json cards/ours.INI
	[[ $(cat cards/* ./*.card answers) == "$before" ]]

	touch default
	run -0 uicc-ctt run "${NEEDS_PIN[@]}" --reader sim:top.card --json default
}
