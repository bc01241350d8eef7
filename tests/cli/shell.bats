#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The man page and the bash completion, which both follow the program's help.

load common

# offers LINE: the completions of the last word of "uicc-ctt LINE", split as bash would.
offers() {
	# shellcheck disable=SC2034
	local COMP_LINE="uicc-ctt $1" COMP_POINT=$((9 + ${#1}))

	# shellcheck source=scripts/dist/completion.bash
	. "$ROOT/scripts/dist/completion.bash"
	# shellcheck disable=SC2317
	compopt() { echo -n FILES; }
	_uicc_ctt "$BUILD/uicc-ctt" "${COMP_LINE##*[ :=]}"
	echo "${COMPREPLY[*]}"
}

@test "man page: it has today's commands and options (if not, run make man)" {
	local page=$ROOT/Documentation/uicc-ctt.1

	"$ROOT/scripts/update-man" "$BUILD/uicc-ctt" "$page" | diff "$page" -
	grep -qxF '\fB\-\-profile\fI FILE\fR' "$page"
	run ! grep '^ ' "$page"
}

@test "completion: commands, options and their values" {
	[[ $(offers ru) == run && $(offers --v) == --version ]]
	[[ $(offers 'run --jun') == --junit && $(offers 'atr --jun') == '' ]]
	[[ $(offers 'run --protocol ') == 't0 t1' && $(offers 'run --protocol=t') == 't0 t1' ]]
	[[ $(offers 'run --reader s') == sim && $(offers 'run --reader sim:inv') == inverse ]]
	[[ $(offers 'card --fault read-binary-no-acc') == read-binary-no-access-check ]]
	[[ $(offers 'terminal --technology ') == '3V 1.8V' ]]
	[[ $(offers 'card inv') == inverse ]]
	[[ $(offers 'run --strict 31.122/6.8.1.3') == 31.122/6.8.1.3/1 ]]
}

@test "completion: files are left to bash, and a wrong command offers nothing" {
	[[ $(offers 'run --profile ') == FILES && $(offers 'apdu ') == FILES ]]
	[[ $(offers 'card ./d') == FILES && $(offers 'card my.c') == FILES ]]
	[[ $(offers 'run --reader sim:./d') == FILES && $(offers 'run --reader=sim:my') == FILES ]]
	[[ $(offers 'probe ') == '' && $(offers 'nonsense --') == '' ]]
}
