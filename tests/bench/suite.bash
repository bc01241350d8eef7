# SPDX-License-Identifier: GPL-2.0-or-later
# The card suite: its speed on the simulator, and its time on the wire.
# shellcheck disable=SC2016,SC2154 # backquotes are Markdown; "here" is run's, and "seconds" is race's

# wire_time CARD: the sums of wire.jq, for a run on that built-in card.
wire_time() {
	uicc-ctt run --reader "sim:$1" --json wire.json >/dev/null
	jq -f "$here/wire.jq" wire.json | jq --arg card "$1" '. + {$card}'
}

bench_sim() {
	local plain='uicc-ctt run --reader sim' total busy mib
	local reports="$plain --json r.json --junit r.xml --html r.html"
	local traces="$reports --pcap r.pcap --vcd r.vcd"

	wire_time default >sums
	total=$(jq .total sums)
	busy=$(jq '.total - .pauses' sums)
	race 11 "$plain" "$reports" "$traces"

	row 'Suite on `sim`, against its wire time' "$(in_ms "${seconds[0]}")" \
		'%.0f×' "$total / ${seconds[0]}" '>=' 100
	row '… with JSON, JUnit and HTML' "$(in_ms "${seconds[1]}")" \
		'%.0f×' "$total / ${seconds[1]}" '>=' 100
	row '… and with pcap and VCD too' "$(in_ms "${seconds[2]}")" \
		'%.0f×' "$total / ${seconds[2]}" '>=' 100
	row '… with no report, against its wire time less the pauses' "$(in_ms "${seconds[0]}")" \
		'%.0f×' "$busy / ${seconds[0]}"
	mib=$(peak_mib "$traces")
	row 'Its memory, with all five files' 'peak resident size' '%.1f MiB' "$mib" '<' 32
}

bench_wire() {
	local card prescribed pauses ours percent without

	for card in $(uicc-ctt card --list); do
		wire_time "$card"
	done >sums

	read -r prescribed pauses ours percent without < <(jq -r 'select(.card == "default") |
		[.prescribed, .pauses, .ours, .percent, .percent_without_pauses] | @tsv' sums)
	row 'Wire time: prescribed steps and waits' "$(printf '%.1f s of it in pauses' "$pauses")" \
		'%.1f s' "$prescribed"
	row 'Wire time: our set-up and restoring' '' '%.1f s' "$ours"
	row 'Our share' '' '%.1f%%' "$percent" '<=' 25
	row '… without the pauses' '' '%.1f%%' "$without" '<=' 25

	read -r card without < <(jq -rs 'max_by(.percent_without_pauses) |
		[.card, .percent_without_pauses] | @tsv' sums)
	row '… and on the worst built-in card' "\`sim:$card\`" '%.1f%%' "$without" '<=' 25
}
