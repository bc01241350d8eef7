# SPDX-License-Identifier: GPL-2.0-or-later
# bash completion for uicc-ctt. It asks the program for every name, and opens no reader.

# These helpers print candidates, and use the variables of _uicc_ctt().

# _uicc_ctt_cards PREFIX: fails if no built-in card fits, so that it must be a file.
_uicc_ctt_cards() {
	compgen -W "$("$program" card --list | sed "s/^/$1/")" -- "$word"
}

_uicc_ctt_readers() {
	compgen -G '/dev/uicc[0-9]*'
	if [[ $word == sim:* ]]; then
		_uicc_ctt_cards sim:
	else
		echo "$@"
	fi
}

_uicc_ctt_ids() {
	"$program" list | grep -oE '31\.12[0-9][^ /]*/[^ ]+'
}

# _uicc_ctt_values OPTION ARGUMENT: fails if it is a file's name, or free text.
_uicc_ctt_values() {
	case $1 in
	--reader) _uicc_ctt_readers sim pcsc ;;
	--terminal) _uicc_ctt_readers self ;;
	--fault) "$program" card --list-faults | cut -f 1 | sort -u ;;
	*) [[ $2 == *\|* && $2 != *[[:upper:]][[:upper:]]* ]] && echo "${2//|/ }" ;;
	esac
}

_uicc_ctt_candidates() {
	local help argument

	if ((${#before[@]} == 1)); then
		"$program" --help | sed -nE 's/^  ([a-z-]+) .*/\1/p'
		echo --help --version
		return
	fi

	help=$("$program" "${before[1]}" --help) || return 0
	argument=$(awk -v option="${before[-1]}" \
		'$1 == option && /^  --[^ ]+ [^ ]/ { print $2 }' <<<"$help")
	if [[ $argument ]]; then
		_uicc_ctt_values "${before[-1]}" "$argument"
	elif [[ $word == -* ]]; then
		awk '/^  --/ { print $1 }' <<<"$help"
	elif [[ ${before[1]} == card ]]; then
		_uicc_ctt_cards ''
	else
		case ${help%%$'\n'*} in
		*'[ID'*) _uicc_ctt_ids ;;
		*FILE*) return 1 ;;
		esac
	fi
}

_uicc_ctt() {
	local program=${1/#\~\//$HOME/} line=${COMP_LINE:0:COMP_POINT} word before candidates

	# COMP_WORDS would be split at the colon of sim:NAME.
	word=${line##*[[:space:]]}
	read -ra before <<<"${line%"$word"}"
	if [[ $word == --*=* ]]; then
		before+=("${word%%=*}")
		word=${word#*=}
	fi

	COMPREPLY=()
	if ! candidates=$(_uicc_ctt_candidates 2>/dev/null); then
		compopt -o default 2>/dev/null
		return 0
	fi
	mapfile -t COMPREPLY < <(compgen -W "$candidates" -- "$word")
	# Only $2, the part after any colon, is replaced.
	COMPREPLY=("${COMPREPLY[@]#"${word%"$2"}"}")
}

complete -F _uicc_ctt uicc-ctt
