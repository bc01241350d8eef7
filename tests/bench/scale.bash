# SPDX-License-Identifier: GPL-2.0-or-later
# What ten times the input costs.
# shellcheck disable=SC2016,SC2154 # backquotes are Markdown; "seconds" is race's

span() {
	echo "$(in_ms "${seconds[0]}") to $(in_ms "${seconds[1]}")"
}

# weigh SCALES SMALL LARGE: SCALES gives the memory of a command.
weigh() {
	local small large

	small=$("$1" "$2")
	large=$("$1" "$3")
	row '… memory' "$(printf '%.1f to %.1f MiB' "$small" "$large")" \
		'%.1f×' "$large / $small" '<=' 10
}

# tenfold FIGURE ROUNDS SCALES SMALL LARGE
tenfold() {
	race "$2" "$4" "$5"
	row "$1: time" "$(span)" '%.1f×' "${seconds[1]} / ${seconds[0]}" '<=' 10
	weigh "${@:3}"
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
		sed "1s/\"host\": \"/&$board./" suite.json >"$board"
	done
	count=$(jq '.results | length' suite.json)
	tenfold "\`merge\`, $count to ${count}0 results" 5 peak_mib \
		"$merge board0" "$merge $(echo board{0..9})"
	[[ $(jq '.results | length' r.json) == "${count}0" ]] || die "merge has dropped results"
}

scale_slots() {
	local one='uicc-ctt run --reader sim' ten

	ten=$one$(printf ' --reader sim%.0s' {2..10})
	tenfold '`run`, 1 to 10 `sim` readers, each with its JSON' 5 family_mib \
		"$one --json r.json" "$ten --json r-{reader}.json"
	[[ -s r-sim.10.json ]] || die "the readers have not written a report each"

	tenfold 'The same, with one JSON for all' 5 family_mib "$one --json r.json" "$ten --json r.json"
}

bench_scale() {
	scale_script
	scale_results
	scale_slots
}
