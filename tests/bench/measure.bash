# SPDX-License-Identifier: GPL-2.0-or-later
# Clocks, scales and the table. A command is one string, of words without quotes.

missed=0

die() {
	echo "bench: $*" >&2
	exit 2
}

calc() {
	jq -n "$1"
}

begin_table() {
	printf '%s, %s cores, load %s at the start.\n\n' \
		"$(lscpu | sed -n '0,/^Model name: */s///p')" "$(nproc)" "$(cut -d ' ' -f 1 /proc/loadavg)"
	echo '| Figure | From | Result | Target |'
	echo '|---|---|--:|---|'
}

# row FIGURE FROM FORMAT EXPRESSION [OPERATOR LIMIT]
row() {
	local -A words=(['<']=under ['<=']='at most' ['>=']='at least')
	local target='' value

	value=$(calc "$4")
	if (($# > 4)); then
		# shellcheck disable=SC2059 # the limit has the result's unit
		printf -v target "%s ${3/.?f/g}" "${words[$5]}" "$6"
		if [[ $(calc "$value $5 $6") != true ]]; then
			target+=': **missed**'
			# shellcheck disable=SC2034 # the exit status
			missed=1
		fi
	fi
	printf "| %s | %s | $3 | %s |\n" "$1" "$2" "$value" "$target"
}

# in_ms SECONDS
in_ms() {
	printf '%.1f ms' "$(calc "1000 * $1")"
}

# race ROUNDS [OPTION...] COMMAND...: set "seconds" to each command's median wall time.
# They take turns, so that all meet the same load. The first round only warms the caches.
# With WHERE=inside, they run beside pcscd.
race() {
	local round

	for ((round = 0; round <= $1; round++)); do
		${WHERE-} hyperfine --shell none --style none --runs 1 --export-json round.json "${@:2}"
		((round == 0)) || cat round.json
	done >rounds.json
	jq -s 'map([.results[].median]) | transpose[] | sort | .[length / 2 | floor]' \
		rounds.json >medians
	# shellcheck disable=SC2034 # for the caller
	mapfile -t seconds <medians
}

# peak_mib COMMAND: the peak resident size of a single process.
peak_mib() {
	# shellcheck disable=SC2086
	command time --format %M --output peak $1 >/dev/null 2>&1
	calc "$(<peak) / 1024"
}

# family_mib COMMAND: the most that it and its children were seen to hold together, with
# shared pages counted once. A process that has just ended holds nothing.
family_mib() {
	local pid each

	$1 >/dev/null 2>&1 &
	pid=$!
	while [[ -e /proc/$pid ]]; do
		for each in $pid $(pgrep -P $pid || :); do
			echo "/proc/$each/smaps_rollup"
		done | { xargs cat 2>/dev/null || :; } | awk '$1 == "Pss:" { kib += $2 } END { print +kib }'
	done >samples
	wait $pid
	jq -s 'max / 1024' samples
}
