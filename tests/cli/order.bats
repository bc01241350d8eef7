#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# A verdict does not depend on what ran before. SEED chooses the shuffles and the faults.

load common
load run

# verdicts ARGUMENT...: a line for each result. There are many runs, so it is not sanitised.
verdicts() {
	"$BUILD/uicc-ctt" run --reader "sim:${card:-default}" "$@" 2>/dev/null |
		grep -E '^[A-Z-]+  31\.122'
}

shuffle() {
	local line

	while read -r line; do echo "$RANDOM $line"; done | sort -n | cut -d ' ' -f 2-
}

# agree ARGUMENT...: with these, the whole suite gives the same in any order, and one by one.
agree() {
	local ids order id

	mapfile -t ids < <(uicc-ctt list 31.122 31.122-r99 --json - | jq -r '.[].id')
	verdicts "$@" "${ids[@]}" | sort >forward
	(($(grep -c ^PASS forward) > 50))

	for order in tac shuffle; do
		$order < <(printf '%s\n' "${ids[@]}") >ids
		# shellcheck disable=SC2046 # a word a line
		verdicts "$@" $(<ids) | sort | diff forward -
	done
	for id in "${ids[@]}"; do verdicts "$@" "$id"; done | sort | diff forward -
}

@test "a sound card gets the same verdicts in any order" {
	RANDOM=${SEED:-1}
	agree
	run -1 grep -E '^(FAIL|ERROR)' forward
}

@test "so does one that is not in the initial conditions" {
	RANDOM=${SEED:-1}
	use_card '[secrets]' 'disabled = pin pin2' '[ADF_USIM/EF_LOCI]' 'data = 01' \
		'[ADF_USIM/EF_CCP2]' 'record.1 = 77' '[ADF_USIM/EF_ACM]' 'record.1 = 001234'
	agree --protocol t0
	run -1 grep -E '^(FAIL|ERROR)' forward
}

# Two faults leave a card that nothing can set right. They have the last two tests.
@test "a failure in a PIN or update procedure spoils no other" {
	local clause fault

	RANDOM=${SEED:-1}
	for clause in '6.8.1.(9|1[0-2]|13/1)' '6.8.1.([468]|1[45])/'; do
		uicc-ctt card --list-faults | grep -P "\tdefault\t31.122/$clause" |
			grep -vE '^(cyclic-not-renumbered|simple-pin-refused)' >rows
		shuffle <rows >shuffled
		read -r fault _ <shuffled
		echo "with $fault"
		agree --protocol t1 --fault "$fault"
		grep -q ^FAIL forward
	done
}

@test "a card that finds no key at an EF is set up all the same" {
	judge 1 --fault pin-unknown-at-ef --protocol t0 31.122/6.8.1.{15,14,13/1,12}
	shows .verdict 'fail fail pass fail'
}

@test "cyclic records that an update has misplaced do not fail READ RECORD" {
	judge 1 --fault cyclic-not-renumbered --protocol t0 31.122/6.8.1.{6,5/1}
	shows .verdict '*fail* inconclusive'
}

@test "a PIN that the card will not take back is named, kept in the journal, and fails no other" {
	judge 1 --fault simple-pin-refused --protocol t1 --state-dir state 31.122/6.{3.1.2,8.1.3}
	shows .verdict 'fail inconclusive'
	shows '.reason' '*refuses to take its pin back*'
	jq -e .unrestored result
	grep -q 3130313031303130 state/*.journal
}

@test "a file without an access rule is set up whatever ran before" {
	judge 0 --fault imsi-no-rule 31.122/{6.8.1.9,7.3.2.1,7.3.3}/1
	shows .verdict 'pass pass pass pass pass pass'
}
