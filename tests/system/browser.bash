# SPDX-License-Identifier: GPL-2.0-or-later
# One headless Chromium for a file of tests, driven by its DevTools protocol over two pipes.
# It opens no port and resolves no name.

BROWSER=$BATS_FILE_TMPDIR/browser

browser_start() {
	local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
		--disable-background-networking --disable-component-update --disable-extensions
		--host-resolver-rules='MAP * ~NOTFOUND' --remote-debugging-pipe
		--user-data-dir="$BROWSER/profile")

	((EUID)) || flags+=(--no-sandbox)
	mkdir "$BROWSER"
	mkfifo "$BROWSER/in" "$BROWSER/out"
	"${CHROMIUM:-chromium}" "${flags[@]}" about:blank 3<>"$BROWSER/in" 4<>"$BROWSER/out" \
		</dev/null &>"$BROWSER/log" &
	echo $! >"$BROWSER/pid"
}

browser_stop() {
	local pid

	pid=$(<"$BROWSER/pid")
	session='' devtools Browser.close >/dev/null || kill "$pid"
	wait "$pid" || :
}

# devtools METHOD [JQ OPTION...] [PARAMETERS]: call the open page, and print the result.
# Events that come meanwhile are kept in the file "events".
devtools() {
	local id=$((SRANDOM % 1000000000)) parameters=("${@:2}") message

	(($# > 1)) || parameters=('{}')
	{
		jq -nc "${parameters[@]}" | jq -jc --arg method "$1" --arg session "${session-}" \
			"{id: $id, \$method, params: .}"' + ({sessionId: ($session | select(. != ""))} // {})'
		printf '\0'
	} 1<>"$BROWSER/in"
	while IFS= read -r -d '' -t 120 message; do
		if [[ $message == "{\"id\":$id,"* ]]; then
			jq -c '.result // (.error | halt_error)' <<<"$message"
			return
		fi
		echo "$message" >>"$BROWSER/events"
	done <>"$BROWSER/out"
	echo "Chromium did not answer $1: $(tail -5 "$BROWSER/log")" >&2
	return 1
}

# The value of an expression in the page. Neither the page's policy nor a ban on scripts stops it.
page() {
	# shellcheck disable=SC2016
	devtools Runtime.evaluate --arg js "$1" '{expression: $js, returnByValue: true}' |
		jq -r 'if .exceptionDetails then halt_error else .result.value end'
}

# page_is EXPECTED EXPRESSION
page_is() {
	local value

	value=$(page "$2")
	[[ $value == "$1" ]] || {
		printf '%s\n  is: %s\n  not: %s\n' "$2" "$value" "$1" >&2
		return 1
	}
}

is_loaded() {
	[[ $(page 'location.protocol + document.readyState') == file:complete ]]
}

# page_open FILE [WIDTH] [SCRIPTS]: SCRIPTS is true or false.
page_open() {
	local target

	session=
	target=$(devtools Target.createTarget '{url: "about:blank"}')
	session=$(devtools Target.attachToTarget "$target + {flatten: true}" | jq -r .sessionId)
	: >"$BROWSER/events"
	{
		devtools Log.enable
		devtools Network.enable
		devtools Emulation.setScriptExecutionDisabled "{value: (${3:-true} | not)}"
		devtools Emulation.setDeviceMetricsOverride \
			"{width: ${2:-1100}, height: 800, deviceScaleFactor: 1, mobile: false}"
		# shellcheck disable=SC2016
		devtools Page.navigate --arg path "$(realpath "$1")" '{url: "file://\($path)"}'
	} >/dev/null
	wait_until is_loaded
}

# press Tab|Space|Enter
press() {
	local -A keys=([Tab]='key: "Tab", windowsVirtualKeyCode: 9'
		[Space]='key: " ", text: " ", windowsVirtualKeyCode: 32'
		[Enter]='key: "Enter", text: "\r", windowsVirtualKeyCode: 13')

	devtools Input.dispatchKeyEvent "{type: \"keyDown\", ${keys[$1]}}" >/dev/null
	devtools Input.dispatchKeyEvent "{type: \"keyUp\", ${keys[$1]}}" >/dev/null
}

# The text of the page as printed, on one line. The PDF stays in page.pdf.
page_print() {
	devtools Page.printToPDF | jq -r .data | base64 -d >page.pdf
	pdftotext -layout page.pdf - | tr -s '[:space:]' ' '
}
