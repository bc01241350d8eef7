#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The README and the manual.

load common

anchors() {
	sed -n 's/^#\+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-'
}

@test "every link leads to a file and a heading, and the README names every page" {
	local page link file

	for page in "$ROOT"/README.md "$ROOT"/Documentation/*.md; do
		[[ $page == */README.md ]] || grep -qF "(${page#"$ROOT"/})" "$ROOT/README.md"
		while read -r link; do
			echo "$page: $link"
			file=${link%#*}
			file=${page%/*}/${file:-${page##*/}}
			[[ -e $file ]]
			[[ $link != *#* ]] || anchors "$file" | grep -qxF "${link#*#}"
		done < <(grep -oP '\]\(\K(?!https:)[^)]+' "$page")
	done
}

@test "the README's failure is what its command prints" {
	local command

	read -ra command < <(grep -oP '^uicc-ctt run .* --fault \S+' "$ROOT/README.md")
	run -1 "${command[@]}"
	[[ $output == *"$(sed -n '/^FAIL/,/^```/p' "$ROOT/README.md" | sed '$d' | grep .)"* ]]
	grep -q '^FAIL' "$ROOT/README.md"
}
