#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# What the HTML report holds; it is also XML. How it looks is in tests/system/html.bats.

load common
load run

READ=31.122/6.8.1.3/1

# reads XPATH PATTERN: the text of the first match in ./page.html, with its blanks squeezed.
reads() {
	local got

	got=$(xmllint --xpath "normalize-space($1)" page.html)
	# shellcheck disable=SC2053
	[[ $got == $2 ]] || {
		echo "$1 is \"$got\", not \"$2\""
		return 1
	}
}

# The PIN is 00000000.
is_masked() {
	grep -qF '00 20 00 01 08 ** ** ** ** ** ** ** **' page.html
	run -1 grep '30 30 30 30' page.html
}

OUTCOME='//p[starts-with(@class, "outcome")]'

@test "html: every result, check, exchange and measurement is there, and no secret" {
	judge 1 --fault read-binary-no-access-check --protocol t0 --html page.html \
		31.122/6.1.3 31.122/6.4.2.2 31.122/6.8.1.{3,9,10}
	reads 'count(//article)' "$(jq '.results | length' result)"
	reads 'count(//details//li)' "$(jq '[.results[].steps[].checks[]] | length' result)"
	reads 'count(//*[@role="listitem"])' "$(jq '[.results[].steps[].exchanges[]] | length' result)"
	reads 'count(//details//svg[@role])' \
		"$(jq '[.results[].steps[].checks[].measurement // empty] | length' result)"
	reads '//article/@id' "result:$READ:T=0"
	reads '//article/div' '*Step d: READ BINARY*CR4*00 B0 00 00 0B*69 82 security*90 00 success*'
	reads '//article//dt[.="file"]/../../../../following-sibling::*//dt[.="file"]/..' \
		'*transparent 6F7E, 11 bytes, SFI 0B, activated'
	reads '//article//dt[.="ATR"]/..' '*direct convention, T=0, T=1, F/D 512/32, class ABC*'

	is_masked
}

@test "html: the outcome never reads better than the verdicts" {
	judge 0 --html page.html $READ
	reads "$OUTCOME" 'No failure. Of 2 applicable results, 2 passed and 0 failed.'
	judge 0 --html page.html $READ 31.122/6.1.3
	reads "$OUTCOME" 'No failure, but not complete.*; 1 could not be judged.'
	judge 3 --html page.html 31.122/6.1.3
	reads "$OUTCOME" 'Nothing was judged.*'
}

@test "html: an operator's reading and a simulated one are marked; a lower bound is no point" {
	printf '%s\n' '[answers]' 'format = 1' 'holder = plug-in' 'force_flat = 0.49 +- 0.005 N' >a.ini
	uicc-ctt run --terminal self --instrument operator:a.ini --html page.html 31.120/5.1
	reads '//summary' '*from an operator*'
	reads '//p[@class="caveat"][2]' 'An operator*s word in 1 result*'

	use_card '[link]' 'atr = 3B 97 96 80 1F C2 80 31 E0 73 FE 21 1B BA'
	judge 0 --html page.html 31.122/6.3.1.2
	reads '//summary' '*simulated measurement*'
	reads 'count(//*[@class="bound"])' 0

	mkdir chip
	echo 5000000 >chip/shunt_resistor && echo 1 >chip/curr1_input && echo 3000 >chip/in1_input
	judge 3 --instrument hwmon:chip --html page.html 31.122/6.3.1.2
	reads '//article/div//svg/@aria-label' '1 mA or more, against a limit of at most * mA'
	reads 'count(//article/div//*[@class="point"])' 0
	mv page.html direct.html
	run -3 uicc-ctt merge result --html page.html
	reads '//article/div//svg/@aria-label' '1 mA or more*'
}

@test "html: a merged run shows its benches and its missing work" {
	judge 0 --shard 1/2 --protocol t0 --html page.html 31.122/6.8.1.{2,3,4}
	reads '//*[@id="bench"]' '*only shard 1 of 2*'
	run -3 uicc-ctt merge result --html page.html
	reads '//*[@id="run:1"]' 'Run 1, simulated*shard 1 of 2*'
	reads '//p[@class="caveat"][2]' 'Missing work in *'
	reads '//article//summary' '*missing work*'
}

@test "html: changes from a baseline are listed" {
	judge 0 --protocol t0 $READ
	mv result baseline
	judge 1 --protocol t0 --fault read-binary-no-access-check --expect baseline --html page.html $READ
	reads '//*[@id="baseline"]' '1 change from baseline*'
	reads '//*[@id="changes"]' "$READ READ BINARY T=0 was pass, now fail*"
	reads '//summary' '*Changed: *'
}

@test "html: a capture has its exchanges, masked whatever was asked" {
	judge 0 --protocol t0 --vcd run.vcd --show-secrets $READ
	uicc-ctt capture run.vcd --show-secrets --json result --html page.html >/dev/null
	reads 'count(//*[@id="recorded"]/div)' "$(jq '.exchanges | length' result)"
	is_masked
	run -2 uicc-ctt capture run.vcd --html run.vcd
}

@test "html: neither a change nor an unrestored card is green" {
	judge 1 --protocol t0 --fault read-binary-no-access-check $READ
	mv result baseline
	judge 1 --protocol t0 --expect baseline --html page.html $READ
	reads "$OUTCOME/@class" 'outcome fail'
	reads "$OUTCOME" 'No failure; 1 change from the baseline.*'

	run -3 uicc-ctt merge <(jq '.unrestored = true' result) --html page.html
	reads "$OUTCOME/@class" 'outcome error'
	reads "$OUTCOME" 'No failure; a card was not restored.*'
}

@test "html: a result has the same link after a merge, and no link is used twice" {
	links() {
		xmllint --xpath //article/@id page.html | cut -d'"' -f2 | xargs
	}

	judge 1 --protocol t0 --fault read-binary-no-access-check $READ
	sed 's/"90 00"/"69 85"/g' result >retry
	run -1 uicc-ctt merge result retry --html page.html
	[[ $(links) == "result:$READ:T=0 result:$READ:T=0~2" ]]
	jq '.reader = "other"' result >other
	run -1 uicc-ctt merge result other --html page.html
	[[ $(links) == "result:$READ:T=0:1 result:$READ:T=0:2" ]]
}
