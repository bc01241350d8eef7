#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# --shard and merge.

load common
load run

IDS=(31.122/6.8.1.{13,3,1,2,5})
READ=31.122/6.8.1.3/1
FAULT=(--fault read-binary-no-access-check)
# What only makes an input needs no sanitiser.
QUICK=$BUILD/uicc-ctt

# shard K FILE ARGUMENT...: one of three shards, whatever its verdicts.
shard() {
	"$QUICK" run "${IDS[@]}" --shard "$1/3" --json "$2" --reader "sim:${card:-default}" \
		"${@:3}" >/dev/null || [ -s "$2" ]
}

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	"$QUICK" run "${IDS[@]}" --reader sim --json single >/dev/null
	for k in 1 2 3; do
		shard $k $k
	done
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp "$BATS_FILE_TMPDIR"/{1,2,3,single} .
}

# merge STATUS ARGUMENT...: into ./result.
merge() {
	run "-$1" uicc-ctt merge "${@:2}" --json result
}

outcome() {
	jq -c '.results[] | [.id, .protocol, .verdict, .reason, [.steps[] | .step, .verdict]]' "$1"
}

ids_in() {
	jq -r '.results[].id' "$@" | sort -u
}

missing_ids() {
	jq -r '.results[] | select(.missing and .verdict == "error").id' result | sort -u
}

shard_of() {
	jq --arg id "$1" '.plan.procedures[] | select(.id == $id).shard' 1
}

@test "merged shards equal a single run, in any order, twice over, and by way of other merges" {
	merge 0 3 1 2
	diff <(outcome single) <(outcome result)
	jq -e '.simulated and .card.iccid and (.sources | map(.plan.shard)) == [3, 1, 2]' result
	mv result whole

	run -3 uicc-ctt merge 1 2 --json part
	merge 0 part 2 3 whole 1
	diff whole <(uicc-ctt merge whole --json - 2>/dev/null)
	diff <(outcome single) <(outcome result)
	jq -e '.sources | length == 3' result
}

@test "the weights cover every procedure, and balance a real run" {
	diff <(uicc-ctt list | cut -d' ' -f1) \
		<(grep -v '^#' "$BATS_TEST_DIRNAME/../../userspace/runner/weights.tsv" | cut -f1)

	# Without the few long waits, which would hide all the rest.
	local ids=(31.122/6.{5,6,8})
	"$QUICK" run "${ids[@]}" --reader sim --shard 1/2 --json 1
	"$QUICK" run "${ids[@]}" --reader sim --shard 2/2 --json 2
	jq -se 'map([.results[] | .wire_us + .setup_us] | add) | debug | max < 1.25 * min' 1 2
}

@test "list shows a shard, and the card has no say in it" {
	card=r99 shard 2 other
	diff <(jq .plan 2) <(jq .plan other)
	diff <(ids_in 2) <(uicc-ctt list "${IDS[@]}" --shard 2/3 | cut -d' ' -f1 | sort)
	[[ $(uicc-ctt list --shard 1/1 | tail -1) == 31.122/6.8.1.13/2* ]]
	run -2 uicc-ctt run --reader sim --shard 0/3
	[[ $output == *"K from 1 to N"* ]]
}

@test "one file of three names all the work of the others, in every report" {
	local lost

	lost=$(ids_in 2 3)
	rm 2
	: >./3
	merge 3 1 2 3 --junit xml --html html
	[[ $(missing_ids) == "$lost" && $output == *"3 is empty"* ]]
	for id in $lost; do
		xmllint --xpath "//testcase[starts-with(@name, '$id ')]/error" xml | grep 'missing: shard'
		grep -q "$id" html
	done
	merge 3 1
	[[ $(missing_ids) == "$lost" ]]
	merge 3 2 3
	shows '.title, .verdict' '2 error 3 error'
}

@test "a cut file keeps its whole results, and a retry makes it good" {
	head -c -200 2 >short
	merge 3 1 short 3
	[[ $(missing_ids) == "$(jq -r '.results[-1].id' 2)" ]]
	merge 0 1 short 3 2
	diff <(outcome single) <(outcome result)
}

@test "an interrupted shard is missing work" {
	local status=0

	# The first line of output finds the pipe closed.
	mkfifo pipe
	exec 5<>pipe
	exec 6>pipe 5<&-
	"$QUICK" run "${IDS[@]}" --reader sim --shard 2/3 --json stopped >&6 || status=$?
	exec 6>&-
	[ $status -gt 128 ]
	jq -e '.results[-1].missing' stopped
	merge 3 1 stopped 3
	[[ $(missing_ids) == *"$(jq -r '.results[-1].id' 2)"* ]]
	merge 0 1 stopped 3 2
}

@test "a retry hides no failure" {
	shard "$(shard_of $READ)" bad "${FAULT[@]}"
	for files in 'bad 1 2 3' '1 2 3 bad'; do
		# shellcheck disable=SC2086 # several words
		merge 1 $files
		shows "select(.id == \"$READ\") | .verdict, .notes[-1]" 'fail another run*gave pass*'
		jq -e '.fault and (.results | length) == (input.results | length)' result single
	done

	jq '.results[].verdict |= sub("fail"; "error")' bad >broken
	merge 3 1 2 3 broken
	head -2 bad >short
	merge 3 1 2 3 short
	[[ $output == *"the lost part had a failure"* ]]
}

@test "shards that do not belong together are refused, and nothing is written" {
	refused() {
		merge 2 1 2 other
		[[ $output == *"1 and other differ in $1"* && ! -e result ]]
	}

	shard 3 other --protocol t0 && refused --protocol
	shard 3 other --long && refused --long
	shard 3 other 31.122/6.8.1.4 && refused 'the procedures selected'
	card=r99 shard 3 other && refused "the card's release"
	jq '.card.options = "O_T0 O_NON_IMSI_SUPI"' 3 >other && refused "the card's options"
	jq '.version = "9"' 3 >other && refused 'the version'
	jq '.plan.shards = 4' 3 >other && refused 'the number of shards'
	jq '.plan.procedures[].shard = 3' 3 >other && refused 'how the procedures are shared'
	cp single other && refused 'the use of --shard'
	echo 'Permission denied' >other
	merge 2 1 2 other
	[[ $output == *"other:1: not JSON"* ]]
}

@test "each result keeps its bench and card, and a simulation or a changed card shows" {
	jq '.simulated = false | .host = "b1" | .card.iccid = "891"' 1 >real
	merge 0 real 2 3 --junit xml
	jq -e '.simulated and .card.iccid == null and (.sources as $s | [.results[] |
		select($s[.source].card.iccid == "891").id]) == [input.results[].id]' result 1
	grep -q 'from .*shard 1/3, .* on b1, ICCID 891' xml

	jq '.unrestored = true' 1 >changed
	merge 3 changed 2 3
	[[ $output == *"this card was not restored"* ]]
	merge 3 1 2 3 --strict
}

@test "runs without shards are joined, card by card" {
	"$QUICK" run "${IDS[@]:0:2}" --reader sim --json a
	"$QUICK" run "${IDS[@]:1}" --reader sim --json b
	merge 0 a b
	diff <(outcome single) <(outcome result)
	merge 3 a gone
	jq 'del(.results[0, 1])' b >less
	merge 3 less
	[[ $(missing_ids) == "$READ" ]]

	"$QUICK" run $READ --reader sim --json a
	"$QUICK" run $READ --reader sim:inverse --json b
	merge 0 a b --junit xml
	jq -e '(.results | length) == ([inputs.results[]] | length)' result a b
	[[ -z $(grep -o '<testcase.* time' xml | sort | uniq -d) ]]
}

@test "an input may be saved by PowerShell, sorted, piped in or replaced by the JSON" {
	sed 's/$/\r/' 1 | iconv -t UTF-16 >wide
	jq -S . 2 >sorted
	run -0 uicc-ctt merge wide sorted - --json sorted <./3
	diff <(outcome single) <(outcome sorted)
	run -2 uicc-ctt merge 1 sorted --json ./sorted
	[[ $output == *"holds an earlier merge"* ]]
	run -2 uicc-ctt merge 1 2 3 --html ./2
	cmp 2 "$BATS_FILE_TMPDIR/2"
}

@test "a capture comes through with its exchanges" {
	"$QUICK" run 31.122/6.8.1.1 --reader sim --protocol t0 --vcd wire.vcd
	"$QUICK" capture wire.vcd --json capture
	merge 0 capture capture
	diff <(jq '.results, .exchanges' capture) <(jq '.results, .exchanges | del(.[].source)' result)
	jq -e '.exchanges | length > 3' result
}

# unsharded FILE ARGUMENT...: a run, and as FILE.cut the same with no result left.
unsharded() {
	"$QUICK" run --reader sim --json "$@" >/dev/null || [ -s "$1" ]
	sed '/"results"/q' "$1" >"$1.cut"
}

# either_way STATUS FILE...: in this order and the reverse, and when that is merged again.
either_way() {
	local files

	for files in "${*:2}" "$(printf '%s\n' "${@:2}" | tac)"; do
		# shellcheck disable=SC2086 # several words
		run "-$1" "$QUICK" merge $files --json once
		merge "$1" once
	done
}

@test "a run under one protocol does not hide what was lost under the other" {
	# Under no protocol, T=0 alone, T=1 alone, and both.
	local ids=(31.122/6.1.1 31.122/6.4.3.1.1 31.122/6.4.3.2.1 "$READ")

	unsharded t0 "${ids[@]}" --protocol t0
	unsharded t1 "${ids[@]}" --protocol t1
	unsharded both "${ids[@]}"
	either_way 3 t0 t1.cut
	shows 'select(.missing) | .id, .protocol' "*6.4.3.2.1/1 T=1 $READ T=1"
	either_way 3 t0 t0.cut t1.cut
	either_way 3 t0 both.cut
	jq '.results[] += {verdict: "not-run", missing: true}' t1 >stopped
	either_way 3 t0 stopped
	shows 'select(.missing) | .id' "*6.4.3.2.1/1 $READ"
	sed "\|^ *{.*$READ.*\"T=0\".*\"verdict\"|q" both >half
	either_way 3 t0 half

	either_way 0 t1 t1.cut stopped
	either_way 0 both t1.cut both.cut half
	either_way 0 t0 t1 both.cut
	diff <(outcome both) <(outcome result)
}

@test "a run that did not do the work hides neither its loss nor an error" {
	unsharded plain 31.122/6.8.1.13 --protocol t0
	unsharded all 31.122/6.8.1.13 --protocol t0 --destructive
	either_way 0 plain all
	either_way 3 plain all.cut
	[[ $(missing_ids) == 31.122/6.8.1.13/2 ]]
	jq '.results[-1] += {verdict: "not-run", missing: true, steps: []}' all >stopped
	either_way 3 plain stopped
	jq '.results[] += {verdict: "error", steps: []}' all >broken
	either_way 3 plain broken
	shows .verdict 'pass error'
}

@test "run-rack refuses options that only the merge could honour" {
	local option

	mkdir boards
	touch boards/one.ini
	for option in --strict --expect --expect=known --exp; do
		SSH=false run -2 "$ROOT/Documentation/examples/run-rack" boards reports "$READ" "$option"
		[[ $output == *MERGE=* && ! -e reports ]]
	done
	SSH=false run -2 "$ROOT/Documentation/examples/run-rack" boards reports --json all
}

@test "a card that cannot be read does not keep the rack from merging, but one without T=1 does" {
	edit_profile /^options/d
	for k in 1 2 3; do
		shard $k $k --profile card.ini
	done
	merge 0 1 2 3
	shard 3 mute --profile card.ini --fault atr-wrong-tck
	run uicc-ctt merge mute 1 2
	[[ $status != 2 && $output == *'did not all show the same options'* ]]

	jq '.card.options |= sub(" O_[A-Z]*_APP"; "")' 3 >fewer
	merge 0 fewer 1 2
	[[ $output == *'did not all show the same options'* ]]
	jq '.card.options |= sub(" O_T1"; "")' 3 >other
	merge 2 1 2 other
}
