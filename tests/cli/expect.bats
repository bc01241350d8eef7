#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# --expect: a run fails on what has changed since a baseline.

load common
load run

IDS=(31.122/6.8.1.{1,3})
READ=31.122/6.8.1.3/1
FAULT=(--fault read-binary-no-access-check)
# What only makes an input needs no sanitiser.
QUICK=$BUILD/uicc-ctt

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	"$QUICK" run "${IDS[@]}" --reader sim --json good >/dev/null
	"$QUICK" run "${IDS[@]}" --reader sim --json bad "${FAULT[@]}" >/dev/null || [ $? = 1 ]
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp "$BATS_FILE_TMPDIR"/{good,bad} .
}

# changes PATTERN: the JSON lists these, and the JUnit fails on as many, by its own counts too.
changes() {
	local got count

	got=$(jq -r '.baseline.changes | map("\(.id) \(.protocol) \(.change)") | join("; ")' result)
	echo "$got"
	# shellcheck disable=SC2053 # a pattern
	[[ $got == $1 ]]
	count=$(jq '.baseline.changes | length' result)
	[[ $(grep -c ^CHANGED <<<"$output") == "$count" ]]
	[[ $(xmllint --xpath "count(//failure) = $count and //testsuite[@failures = $count and
		@tests = count(testcase) and @skipped = count(*/skipped)]" xml) == true ]]
}

# against STATUS BASELINE ARGUMENT...
against() {
	judge "$1" --junit xml --expect "${@:2}"
}

# compare STATUS BASELINE FILE...: the same for saved runs.
compare() {
	run "-$1" uicc-ctt merge --json result --junit xml --expect "${@:2}"
}

@test "known failures pass, but stay failures in the results" {
	against 0 bad "${IDS[@]}" "${FAULT[@]}"
	changes ''
	shows 'select(.known).verdict' 'fail fail'
	grep -q 'skipped message="fail, as in the baseline' xml
}

@test "a verdict that changes either way is listed" {
	against 1 good "${IDS[@]}" "${FAULT[@]}"
	changes "$READ T=0 was pass, now fail: step d*; $READ T=1 was pass, now fail*"
	against 1 bad "${IDS[@]}"
	changes "$READ T=0 was fail, now pass; $READ T=1 was fail, now pass"
}

@test "so is a failure at another step, with another answer, or with one more" {
	local failed='.results[2].steps[].checks[] | select(.verdict == "fail")'

	against 1 bad $READ --protocol t0 --fault binary-ignores-offset
	changes "$READ T=0 fails otherwise: was ?step d*now ?step h*"
	jq "($failed).observed = \"69 85\"" bad >other
	compare 1 bad other
	changes "$READ T=0 fails otherwise: was *90 00*now *69 85*"
	jq '.results[2].steps[-1].checks[-1].verdict = "fail"' bad >other
	compare 1 bad other
	changes "$READ T=0 fails otherwise: was ?nothing more*"
}

@test "a measurement may vary while it breaks the same limit" {
	measured() {
		jq "(.results[2].steps[].checks[] | select(.verdict == \"fail\")) += {observed: \"$1\",
			measurement: {unit: \"mA\", value: $1, min: 2, max: 5}}" bad >"$1"
	}

	measured 1 && measured 7 && measured 8
	compare 0 7 8
	compare 1 7 1
}

@test "random challenges do not make a known failure a change" {
	for fault in ck-ik-swapped sqn-unchecked suci-key-reused; do
		run -1 "$QUICK" run 31.122/7.3.{1,3}/1 --protocol t0 --fault $fault --reader sim --json result
		against 0 result 31.122/7.3.{1,3}/1 --protocol t0 --fault $fault
	done
}

@test "new and vanished results are changes" {
	jq 'del(.results[0])' good >less
	against 1 less "${IDS[@]}"
	changes '31.122/6.8.1.1/1 T=0 new: pass'
	compare 1 good less
	changes '31.122/6.8.1.1/1 T=0 vanished: was pass'

	jq '.results += [.results[0] | .id = "31.122/6.8.1.1/9"]' good >older
	against 1 older "${IDS[@]}"
	changes '31.122/6.8.1.1/9 T=0 vanished: was pass'
	against 0 older $READ
}

@test "a subset, one protocol or a shard is held against its own part" {
	against 0 bad 31.122/6.8.1.1
	against 0 bad "${IDS[@]}" --protocol t1 "${FAULT[@]}"
	for k in 1 2; do
		against 0 bad "${IDS[@]}" --shard $k/2 "${FAULT[@]}"
		mv result $k
	done
	compare 0 bad 1 2
	changes ''
	compare 3 bad 1
	changes ''
	compare 1 good 1 2
}

@test "each card is held against its own results" {
	jq '.reader = "other"' good >other
	run -1 uicc-ctt merge bad other --json both
	against 0 both "${IDS[@]}" "${FAULT[@]}"
	compare 0 both other bad
	compare 1 both bad
	changes '*vanished*'
	compare 1 good other bad
	changes "$READ T=0 was pass*"
}

@test "an error is never expected, nor a run that the baseline does not know" {
	jq '.results[0].verdict = "error"' good >broken
	cp broken again
	compare 3 broken again
	against 1 good 31.122/6.8.1.2
	[[ $output == *"It has none of this run's results"* ]]
}

@test "the JSON may replace the baseline; a baseline that cannot be read stops the run" {
	cp good result
	against 1 result "${IDS[@]}" "${FAULT[@]}"
	against 0 result "${IDS[@]}" "${FAULT[@]}"
	rm result
	head -c -100 good >short
	for baseline in short absent; do
		against 2 $baseline
		[[ $output == *"the baseline: $baseline"* && ! -e result ]]
	done
	judge 2 --expect good --html good
}

@test "no baseline excuses a card that was not restored" {
	local stuck=(--fault t0-update-6100 31.122/6.4.3.1.3)

	run -1 "$QUICK" run --reader sim "${stuck[@]}" --json known
	against 3 known "${stuck[@]}"
	xmllint --xpath '//testsuite[@errors = 1 and @tests = count(testcase) and
		@skipped = count(*/skipped)]/*/error[@type = "unrestored"]' xml
	mv result again
	compare 3 known again
	grep -q 'this card was not restored' <(xmllint --xpath //error xml)
	run -1 uicc-ctt merge again
}

@test "the baseline cannot stand in for a lost file" {
	sed '/"results"/q' good >dead
	compare 2 good dead ./good
	[[ $output == *"'./good' is the baseline"* && ! -e result ]]
	compare 2 good good
}

@test "cards that swap slots keep their own results" {
	jq '.reader = "other" | .card.iccid = "891"' good >second
	run -1 uicc-ctt merge bad second --json both
	jq '.reader = "other"' bad >first
	jq '.card.iccid = "891"' good >second
	compare 0 both first second
	changes ''
}
