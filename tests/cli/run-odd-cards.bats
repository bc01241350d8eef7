#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# uicc-ctt run on cards that are rough, odd or incomplete.

load common
load run

MAPPING=31.122/6.7.1
CASE_2=31.122/6.4.3.1.2
ON_RECORDS=31.122-withdrawn

# fails_with PROTOCOL FAULT REASON
fails_with() {
	judge 1 $MAPPING --protocol "$1" --fault "$2"
	shows '.verdict, .reason' "fail $3"
}

@test "a card that never gets as far as a command fails at the reset" {
	fails_with t0 mute 'step a: *did not answer*'
	fails_with t0 io-stuck-low 'step a: *neither 3B nor 3F*'
	fails_with t0 atr-truncated 'step a: *fell silent*'
	fails_with t0 atr-babble 'step a: *out of turn*'
	fails_with t1 pps-silence 'step a: PPS*did not answer*'
}

@test "a card that goes mute or babbles fails at that command" {
	fails_with t0 mute-after-atr 'step b: *silent*'
	fails_with t1 mute-after-atr 'step b: *did not answer*'
	fails_with t0 mute-later 'step e: *did not answer*'
	fails_with t0 babble 'step b: *procedure byte*'
	fails_with t1 babble 'step b: *not a valid block*'
}

@test "a card that never finishes a command fails" {
	fails_with t0 endless-null 'step b: *NULL bytes without end*'
	fails_with t0 endless-61xx 'step b: *exceeds*'
	fails_with t0 endless-6cxx 'step d: *got 6C*'
	fails_with t1 endless-wtx 'step b: *has not finished*'
	fails_with t1 endless-r-blocks 'step b: *retries did not help*'
}

@test "a card that is pulled out is an error, not a failure" {
	judge 3 $MAPPING --fault removed
	shows .verdict 'error error'
	shows .reason '*removed*'
}

@test "a mute card passes nothing but its dimensions" {
	judge 1 --fault mute
	jq -e '.summary.error == 0' result
	jq -e '[.results[] | select(.verdict == "pass").id] == ["31.122/6.1.2/1"]' result
	jq -e 'all(.results[]; .verdict == "pass" or (.reason | length > 0))' result
}

@test "an option that the card could not show rules nothing out" {
	printf '[card]\nrelease = 17\n' >card.ini
	use_card '[link]' 'mute_at_command = 1'
	judge 3 31.122/6.6.{1,3,4,5} --profile card.ini --protocol t0
	shows .verdict 'inconclusive inconclusive inconclusive inconclusive inconclusive inconclusive inconclusive'
	jq -e '.card.options == "O_T0 O_T1"' result

	card=default judge 3 31.122/6.6.3 31.122/6.5.5.1.2 --profile card.ini --fault mute
	shows .verdict 'inconclusive inconclusive'
	card=default judge 1 $MAPPING --fault mute
	[[ $output != *'the card shows'* ]]
}

@test "91 XX, a glitch and a declined rate spoil neither set-up nor steps" {
	local fault

	for fault in proactive-pending glitch-before-rst pps-defaults; do
		judge 0 $CASE_2 31.122/6.4.3.2.3 31.122/6.8.1.1 --strict --fault $fault
	done
}

@test "a card may give its data in parts" {
	use_card '[link]' 't0_chunk = 16'
	judge 0 $MAPPING 31.122/6.8.1.1 --strict
}

@test "without DF_TELECOM the steps that need it stay open, and the others run" {
	use_card '[MF/DF_TELECOM]' 'present = no'
	judge 0 31.122/6.8.1.2 31.122/6.5.1 --protocol t0
	shows '.verdict, .reason // empty' 'inconclusive *no DF_TELECOM pass'
	shows '.steps[] | select(.verdict != "pass").step' 'c d l m'
}

@test "a file of the same kind stands in for an absent one" {
	use_card '[ADF_USIM/EF_FDN]' 'present = no' '[ADF_USIM/EF_EXT2]' 'records = 4'
	judge 0 $ON_RECORDS
	shows '.notes[]' '*6F4B stands in for EF_FDN'
}

@test "with no stand-in the reason says so, and the profile can name one" {
	use_card '[ADF_USIM/EF_FDN]' 'present = no' '[ADF_USIM/EF_EXT2]' 'present = no'
	judge 3 $ON_RECORDS
	shows '.verdict, .reason' 'inconclusive *EF_FDN*no stand-in*\[files\]'
	edit_profile "\$a [files]\nEF_FDN = 7FFF/6F3C"
	judge 0 $ON_RECORDS --profile card.ini
	shows '.notes[]' '*6F3C stands in for EF_FDN'
}

@test "initial contents are set where the card has others" {
	use_card '[ADF_USIM/EF_LOCI]' 'data = 01 02 03'
	judge 0 $CASE_2 --strict
}

@test "a PIN that starts disabled is enabled for the procedures that need it" {
	use_card '[secrets]' 'disabled = pin'
	judge 0 31.122/6.3.4 31.122/6.4.3.1.1 --strict
}

@test "a length that runs past its parent fails with its offset" {
	use_card '[MF]' 'proprietary = 80 7F 71'
	judge 1 31.122/6.8.1.2 --protocol t0
	shows .reason 'step b: *offset 1[0-9]*'
}
