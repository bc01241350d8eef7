#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The HTML report in Chromium. What needs no browser is in tests/cli/html.bats.

load common
load browser

LABEL='</dd><img src=x onerror=f()>&lt;'
NAME='"><svg onload=f()>'$'\e\xff\xe2\x80\xae''.card'
SHOWN="[...document.querySelectorAll('article')].filter(a => a.checkVisibility())
	.map(a => a.className).join(' ')"

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	browser_start
	printf '%s\n' '[card]' 'format = 1' 'base = default' '[MF/EF_DIR]' 'record_length = 60' \
		'[ADF_USIM]' "label = $LABEL" >"$NAME"
	# The failure is run last.
	run -1 "$BUILD/uicc-ctt" run --reader "sim:./$NAME" --protocol t0 \
		--fault t0-one-stop-bit --html report.html \
		31.122/6.8.1.3/1 31.122/6.1.3 31.122/6.2.1.2 31.122/6.4.2.2
}

teardown_file() {
	browser_stop
}

setup() {
	cd "$BATS_FILE_TMPDIR" || return
}

@test "html: a label that is markup stays text, and nothing else is loaded or refused" {
	page_open report.html
	page_is "$LABEL" "document.querySelectorAll('#device dd')[1].innerText"
	page_is 'sim:./"><svg onload=f()>\x1B\xFF\xE2\x80\xAE.card' \
		"document.querySelector('#bench dd').innerText"
	page_is 0 "document.querySelectorAll('img, [onerror], [onload], [src], [href]').length"
	[[ $(grep -c Network.requestWillBeSent "$BROWSER/events") == 1 ]]
	run -1 grep Log.entryAdded "$BROWSER/events"

	# Markup that did get in would not run.
	sed 's|<main>|&<script>window.ran = 1</script>|' report.html >evil.html
	page_open evil.html
	page_is undefined 'typeof window.ran'
	grep -q 'Content Security Policy' "$BROWSER/events"
}

@test "html: failures come first, with their value drawn beyond the limit" {
	page_open report.html
	page_is 'fail not-run pass pass' "$SHOWN"
	page_is true "document.querySelector('.caveat').innerText.startsWith('The device was simulated')"
	page_is true "{
		const plot = document.querySelector('article.fail .findings .plot');
		const box = name => plot.querySelector(name).getBoundingClientRect();

		plot.checkVisibility() && box('.point').width > 0 &&
			box('.point').x + box('.point').width / 2 < box('.allowed').left - 5;
	}"
}

@test "html: by keyboard and without scripts, it filters and opens; the print says so" {
	local steps="document.querySelector('article.fail .log').checkVisibility()" printed

	page_open report.html 1100 false
	page_is false "document.querySelector('button').checkVisibility()"
	printed=$(page_print)
	[[ $printed == *"$LABEL"*'printed without its steps'*'below the limit'*'READ BINARY'* ]]
	[[ $printed == *'Holds simulated results'*'Page 2 of'* ]]
	[[ $printed == *'not a certificate'* && $printed != *filter* && $printed != *'cold reset'* ]]

	press Tab && press Space
	page_is 'not-run pass pass' "$SHOWN"
	printed=$(page_print)
	[[ $printed == *'1 failure.'*'It hides: 1 fail. '*'Failed '*'hidden by the filter'* ]]
	[[ $printed != *6.4.2.2/1* ]]

	press Space && press Tab && press Tab && press Space
	page_is 'fail not-run' "$SHOWN"
	page_is false "$steps"
	press Tab && press Enter
	page_is true "$steps"
	[[ $(page_print) == *'It hides: 2 pass. '*'cold reset'* ]]
}

@test "html: all opened on a narrow screen, nothing sticks out" {
	page_open report.html 340
	page "document.querySelector('[data-open=true]').click()"
	page_is 4 "document.querySelectorAll('details[open]').length"
	page_is true 'document.documentElement.scrollWidth <= document.documentElement.clientWidth'
	page "document.querySelector('[data-open=false]').click()"
	page_is 0 "document.querySelectorAll('details[open]').length"

	page "location.hash = 'result:31.122/6.8.1.3/1:T=0'"
	wait_until page_is 1 "document.querySelectorAll('article.pass > [open]').length"
}
