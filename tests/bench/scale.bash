# SPDX-License-Identifier: GPL-2.0-or-later
# What ten times the input costs.
# shellcheck disable=SC2154 # "seconds" is race's

# tenfold FIGURE ROUNDS SCALES SMALL LARGE: SCALES weighs the memory of a command.
tenfold() {
	local small large

	race "$2" "$4" "$5"
	row "$1: time" "$(in_ms "${seconds[0]}") to $(in_ms "${seconds[1]}")" \
		'%.1f×' "${seconds[1]} / ${seconds[0]}" '<=' 10
	small=$("$3" "$4")
	large=$("$3" "$5")
	row '… memory' "$(printf '%.1f to %.1f MiB' "$small" "$large")" \
		'%.1f×' "$large / $small" '<=' 10
}

scale_script() {
	write_script 2000
	write_script 20000
	tenfold '`apdu` on `sim`, 2,000 to 20,000 commands' 21 peak_mib \
		'uicc-ctt apdu --reader sim 2000' 'uicc-ctt apdu --reader sim 20000'
}

# One board's report, and those of ten; the same from one host would fold into one.
scale_results() {
	local merge='uicc-ctt merge --json r.json --junit r.xml --html r.html' board count

	uicc-ctt run --reader sim --json suite.json >/dev/null
	for board in board{0..9}; do
		jq -c --arg host "$board" '.host = $host' suite.json >"$board"
	done
	count=$(jq '.results | length' suite.json)
	tenfold "\`merge\`, $count to ${count}0 results" 7 peak_mib \
		"$merge board0" "$merge $(echo board{0..9})"
	[[ $(jq '.results | length' r.json) == "${count}0" ]] || die "merge has dropped results"
}

scale_slots() {
	tenfold '`run`, 1 to 10 `sim` readers' 7 family_mib \
		'uicc-ctt run --json r.json --reader sim' \
		"uicc-ctt run --json r.json$(printf ' --reader sim%.0s' {1..10})"
}

bench_scale() {
	scale_script
	scale_results
	scale_slots
}
