# SPDX-License-Identifier: GPL-2.0-or-later
# apdu against scriptor and opensc-tool, on one pcscd with one card.
# shellcheck disable=SC2016,SC2154 # backquotes are Markdown; "seconds" is race's

# write_script COUNT: in a file of that name. No command gets 61xx or 6Cxx, which each tool
# would treat in its own way, or over 16 bytes, which each would fold in its own way.
write_script() {
	awk -v count="$1" 'BEGIN {
		split("00 A4 08 0C 02 2F E2,00 B0 00 00 0A,00 A4 08 0C 02 2F 05,00 B0 00 00 02", c, ",")
		for (i = 0; i < count; i++)
			print c[i % 4 + 1]
	}' >"$1"
}

# Of any tool's output, the responses: one a line, in hex.
responses() {
	awk '
		sw && /^[0-9A-F][0-9A-F] / { printf "%s", substr($0, 1, 3 * length($0) / 4) }
		sw { print sw; sw = "" }
		/^Received/ { sw = substr($2, 8, 2) " " substr($3, 7, 2) }
		/^< [0-9A-F][0-9A-F] / { sub(/^< /, ""); sub(/ : .*/, ""); print }
		END { if (sw) print sw }'
}

# check_agreement COUNT COMMAND...
check_agreement() {
	local command

	uicc-ctt apdu --reader sim "$1" | responses >expected
	[[ $(grep -c '90 00$' expected) == "$1" ]] || die "the card refuses the script"
	for command in "${@:2}"; do
		eval "inside $command" 2>/dev/null | responses | cmp -s expected - ||
			die "${command%% *} gets other responses than the card gives"
	done
}

# compare_with_peers FIGURE COUNT ROUNDS
compare_with_peers() {
	local name=${READER#pcsc:} tools from

	write_script "$2"
	tools=("uicc-ctt apdu --reader '$READER' $2"
		"scriptor -r '$name' $2"
		"opensc-tool -r 0 -c default $(sed 's/ //g; s/^/-s /' "$2" | tr '\n' ' ')")
	check_agreement "$2" "${tools[@]}"

	# Ours switches the card off when it ends, and no peer is to pay for switching it on.
	WHERE=inside race "$3" --prepare 'opensc-tool -r 0 -c default -s 00A4000C023F00' "${tools[@]}"
	from="$(in_ms "${seconds[0]}"); scriptor $(in_ms "${seconds[1]}")"
	from+=", opensc-tool $(in_ms "${seconds[2]}")"
	row "$1" "$from" '%.2f×' "${seconds[0]} / ([${seconds[1]}, ${seconds[2]}] | min)" '<=' 1
}

bench_apdu() {
	can_start_pcscd || die "pcscd runs in a user namespace, and this machine allows none"
	start_pcscd
	insert_card
	compare_with_peers '`apdu`, time against the faster peer: one command' 1 51
	compare_with_peers '… 4,000 commands' 4000 15
	stop_pcscd 2>/dev/null
}
