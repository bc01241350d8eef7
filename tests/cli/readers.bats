#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# uicc-ctt run with several readers.

# shellcheck disable=SC2154 # use_card and run set variables

load common
load run

IDS=(31.122/6.8.1.4 31.122/6.9.1.1 --protocol t0)
TWO=(--reader sim --reader sim:r99)

teardown() {
	kill -KILL "${pid-}" 2>/dev/null || true
}

has_listeners() {
	(($(nsenter --target "$pid" --user --net --preserve-credentials ss -Htln | wc -l) == 2)) &&
		[[ $(pgrep -c -P "$pid") == 2 ]]
}

# Two readers that wait for a card, in a network of their own. Sets $pid and $workers.
start_waiting() {
	unshare --map-root-user --net true || skip "no user namespaces"
	unshare --map-root-user --net sh -ec 'ip link set lo up; exec "$@"' - \
		uicc-ctt run "${IDS[@]}" --reader vpcd:4000 --reader vpcd:4001 "$@" >log 2>&1 3>&- &
	pid=$!
	wait_until has_listeners
	mapfile -t workers < <(pgrep -P "$pid")
}

@test "each card gets the results, the lines and the files of a run of its own" {
	local name

	uicc-ctt run "${IDS[@]}" "${TWO[@]}" --json '{reader}.json' --pcap '{reader}.pcap' \
		--junit all.xml >lines
	for name in sim sim-r99; do
		uicc-ctt run "${IDS[@]}" --reader "${name/-/:}" --json 'alone-{reader}' >alone
		diff <(jq 'del(.started)' "alone-$name") <(jq 'del(.started)' "$name.json")
		diff <(grep . alone) <(sed -n "s/^$name *| //p" lines | sed '$d')
		[[ -s $name.pcap ]]
	done
	[[ $(tail -n 2 lines) == 'sim     | status 0, 2 results: 2 pass'$'\n''sim-r99 | status 0'* ]]
	[[ $(xmllint --xpath 'count(//testcase)' all.xml) == 4 ]]
}

@test "one file holds all cards, and a failure of any decides" {
	# It states class B alone.
	use_card '[link]' 'atr = 3B 87 80 1F C2 80 31 A0 73 BE 21 1B 3C'
	run -1 --separate-stderr uicc-ctt run 31.122/8.2.2 --protocol t0 --reader sim \
		--reader "sim:$card" --reader sim --json -
	echo "$output" >result
	shows '.source, .verdict' '0 pass 1 fail 2 pass'
	jq -e '.sources[1] | (.reader | endswith("variant.card")) and (.card.atr | endswith("3C"))' \
		result
	[[ $stderr == *'| status 0'*'variant-card | status 1'*'sim.3 '*'| status 0'* ]]
}

@test "a shared file has every note, check, measurement and exchange of each card's own" {
	local ids=(31.122/6.2.1.2 31.122/6.4.2.1 31.122/6.8.1.3 31.122/6.8.1.13 --fault edges-late)

	run -1 uicc-ctt run "${ids[@]}" "${TWO[@]}" --json all.json
	run -1 uicc-ctt run "${ids[@]}" "${TWO[@]}" --json '{reader}.json'
	diff <(jq '.results[]' sim.json sim-r99.json) <(jq '.results[] | del(.source)' all.json)
	jq -e 'any(.results[]; .notes != [] and any(.steps[].checks[]; .measurement))' all.json
}

@test "a reader that is broken stops no other, and its reports say so" {
	echo stale >uicc99.xml
	run -3 uicc-ctt run "${IDS[@]}" --reader /dev/uicc99 --reader sim --json result \
		--junit '{reader}.xml'
	[[ $(jq -r '.results[].verdict' result | sort | xargs) == 'error error pass pass' ]]
	shows '.reason // empty' '/dev/uicc99: *'
	[[ $(xmllint --xpath 'count(//error)' uicc99.xml) == 2 ]]
	[[ $output == *'uicc99 | status 3, /dev/uicc99: '* ]]
}

@test "profiles go to their own cards, each with its own state" {
	mkdir -m 700 cards
	uicc-ctt card --print-profile >cards/default.ini
	uicc-ctt card r99 --print-profile >cards/r99.ini
	run -0 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --profile cards --state-dir state --strict
	[[ $(find state -name '*.lock' | wc -l) == 2 ]]

	run -3 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --profile - --strict <cards/r99.ini
	[[ $output == *"needs this card's profile"*'sim     | status 3'*'sim-r99 | status 0'* ]]
	run -0 uicc-ctt run "${IDS[@]}" --reader sim --reader sim --state-dir 'state-{reader}'
	[[ -d state-sim && -d state-sim.2 ]]
}

@test "--expect and --shard hold for each card" {
	local faulty=("${IDS[@]}" "${TWO[@]}" --fault get-response-repeats)

	run -1 uicc-ctt run "${faulty[@]}" --json baseline
	run -0 uicc-ctt run "${faulty[@]}" --expect baseline --json result
	run -1 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --expect baseline

	run -0 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --shard 1/2 --json '{reader}.1'
	run -0 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --shard 2/2 --json '{reader}.2'
	run -0 uicc-ctt merge sim-r99.1 sim-r99.2 --json result
	shows .verdict 'pass pass'
}

@test "a wrong call stops all readers before any procedure" {
	refused() {
		run -2 uicc-ctt run "${IDS[@]}" --json result "${@:2}"
		[[ $output == *"$1"* && $output != *PASS* && ! -e result ]]
	}

	refused 'neither a built-in card' --reader sim --reader sim:nonesuch
	refused 'the same reader' --reader /dev/uicc99 --reader sim --reader /dev/uicc99
	refused 'put {reader} in its name' "${TWO[@]}" --pcap trace
	refused 'runs the whole shard' "${TWO[@]}" --shard 1/2
	refused 'needs one baseline of all' "${TWO[@]}" --expect '{reader}.json'
	refused 'wired to one reader' "${TWO[@]}" --instrument operator
	refused 'cannot write' "${TWO[@]}" --junit 'no/{reader}'
	refused 'needs --reader' --junit '{reader}'
}

@test "a signal reaches every reader, and the reports are whole" {
	local status=0

	start_waiting --json result
	kill -TERM "$pid"
	wait "$pid" || status=$?
	((status == 143))
	[[ $(jq '.results | length' result) == 4 ]]
	[[ $(grep -c 'interrupted by a signal' log) -ge 4 ]]
}

@test "a worker that is killed shows as errors" {
	local status=0

	start_waiting --json result
	kill -KILL "${workers[@]}"
	wait "$pid" || status=$?
	((status == 3))
	shows .verdict 'error error error error'
	shows .reason '*died of signal 9*'
}

@test "the workers end in good order if the first process is killed" {
	start_waiting --json '{reader}.json'
	kill -KILL "$pid"
	wait_until test -e vpcd-4000.json -a -e vpcd-4001.json
	jq -es 'all(.[].results[]; .reason | test("interrupted"))' vpcd-400?.json
}

@test "on a terminal, all readers share one progress line" {
	TERM=xterm NO_COLOR='' script -qec "uicc-ctt run ${IDS[*]} ${TWO[*]}" /dev/null </dev/null >shown
	grep -q $'sim-r99 | \e\\[32mPASS' shown
	grep -q '\[[0-4]/4\] .* left: 2 readers' shown
}

@test "a card that only the baseline has is a change, with or without a shared report" {
	run -0 "$BUILD/uicc-ctt" run "${IDS[@]}" "${TWO[@]}" --reader sim:rel5 --json three
	run -1 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --expect three
	[[ $output == *'CHANGED'*'[sim:rel5]'*'vanished: was pass'* ]]
	run -1 uicc-ctt run "${IDS[@]}" "${TWO[@]}" --expect three --junit xml
	[[ $output == *'CHANGED'*'[sim:rel5]'*'vanished: was pass'* ]]
}

@test "a single reader that cannot start leaves no old report, but spares the baseline" {
	judge 0 "${IDS[@]}" --junit xml
	cp result uicc99
	cp result sim
	run -3 uicc-ctt run "${IDS[@]}" --reader /dev/uicc99 --json result --junit xml
	shows '.verdict, .reason' 'error /dev/uicc99: * error /dev/uicc99: *'
	[[ $(xmllint --xpath 'count(//error)' xml) == 2 ]]

	cp sim before
	run -3 uicc-ctt run "${IDS[@]}" --reader /dev/uicc99 --json uicc99 --expect ./uicc99
	run -3 uicc-ctt run "${IDS[@]}" --reader /dev/uicc99 --reader sim --json '{reader}' \
		--expect '{reader}'
	cmp before uicc99
}
