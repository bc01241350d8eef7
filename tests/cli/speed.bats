#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# Wire time is virtual on the built-in cards, so no load can move these figures.

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# Whole suites, so the program that is not sanitised.
wire_time() {
	"$BUILD/uicc-ctt" run "$@" --json result.json >screen
	jq -f "$ROOT/tests/bench/wire.jq" result.json | tee sums
}

@test "set-up and restoring take at most a quarter of the wire time, even without the pauses" {
	for card in $(uicc-ctt card --list); do
		wire_time --reader "sim:$card"
		jq -e '.ours > 0 and .pauses >= 10 and .percent_without_pauses <= 25' sums
	done
}

@test "the steps and the set-up add up to the wire's clock, and run shows both" {
	wire_time --reader sim --verbose 31.122/6.2.2.1 31.122/6.8.1.4
	clock=$(awk '$2 == "contacts" { last = $1 } END { print last }' screen)
	jq -e "(.total - $clock | fabs) < 0.0001" sums
	read -r prescribed ours < <(jq -r '[.prescribed, .ours] | @tsv' sums)
	grep "^Wire time: $(printf '%.1f s in the steps, %.1f s' "$prescribed" "$ours")" screen
	# The first has three resets of our own among its steps, and nothing else to set up.
	jq -e '.results[0] | .setup_us > .wire_us / 3' result.json
}

@test "commands go at the fastest rate, unless the rate is what a procedure tests" {
	wire_time --reader sim --verbose
	awk '$2 == "line" { rate = $4 $6 }
		$2 == "APDU" && rate != "512,32," { slow = 1 }
		$2 ~ /^31\.122/ { if (slow) print $2; slow = 0 }' screen | sort -u >slow
	# A PPS would take longer than the one STATUS of 6.2.5.1.
	printf '31.122/%s/1\n' 6.2.5.1 6.3.2.2 6.3.7 6.4.2.1 6.4.2.2 | diff - slow
}
