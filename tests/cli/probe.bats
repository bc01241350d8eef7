#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later

load common

@test "probe prints a profile that allows nothing" {
	run -0 uicc-ctt probe --reader sim
	[[ $output == *$'\niccid = 8900101000000000019\n'* ]]
	[[ $output == *$'\ntest_card = no\n'* ]]
	[[ $output == *"O_T0 O_T1"*O_MULTI_VER* ]]
	[[ $output == *"# universal_puk ="* ]]

	run -2 uicc-ctt recover --reader sim --profile - <<<"$output"
	[[ $output == *"needs test_card = yes"* ]]
}

@test "probe tells a single verification card" {
	run -0 uicc-ctt probe --reader sim:single
	[[ $output == *O_SINGLE_VER* && $output != *universal_pin* ]]
}

@test "a card that answers no command gives 1 with the cause, and shows only its ATR's options" {
	cd "$BATS_TEST_TMPDIR"
	printf '%s\n' '[card]' 'base = default' '[link]' 'mute_at_command = 1' >mute.card
	run -1 sh -c 'uicc-ctt probe --reader sim:mute.card >card.ini'
	[[ $output == 'uicc-ctt: cannot read the MF: '*'fell silent' ]]
	grep -qx '# The card shows: O_T0 O_T1' card.ini
}

@test "an absent file is only a note" {
	cd "$BATS_TEST_TMPDIR"
	printf '%s\n' '[card]' 'base = default' '[MF/EF_DIR]' 'present = no' >odd.card
	run -0 uicc-ctt probe --reader sim:odd.card
	[[ $output == *'# Note: cannot read EF_DIR'*$'shows: O_T0 O_T1 O_MULTI_VER\n'* ]]
}
