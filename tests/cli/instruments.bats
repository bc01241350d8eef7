#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# Each kind of instrument, and what happens when one misbehaves.
# shellcheck disable=SC2016 # the mock expands its actions

load common
load run

SIZE=31.122/6.1.2 IDLE=31.122/6.2.1.2 STOPPED=31.122/6.2.1.3 DUTY=31.122/6.2.4.1 PEAK=31.122/6.3.1.2
SOURCES='[.steps[].checks[].measurement.source // empty] | unique | join("+")'

teardown() {
	[[ ! ${helper-} ]] || kill "$helper" 2>/dev/null || true
}

# mock PATTERN ACTION: the value for --instrument.
mock() {
	echo "$BATS_TEST_DIRNAME/instrument-mock '$1' '$2'"
}

# monitor NAME=VALUE...: ./chip is a directory of sysfs attributes.
monitor() {
	mkdir -p chip
	for pair; do
		echo "${pair#*=}" >"chip/${pair%%=*}"
	done
}

# A card of class B alone, since such a directory cannot follow the supply.
use_class_b_card() {
	use_card '[link]' 'atr = 3B 97 96 80 1F C2 80 31 E0 73 FE 21 1B BA'
}

@test "without an instrument a procedure is not run, and it and list name what it needs" {
	judge 3 $IDLE --instrument none
	shows '"\(.verdict) \(.reason)"' 'not-run *icc_average, card_temperature*--instrument'
	run -0 uicc-ctt list $IDLE
	[[ $output == *"icc_average, card_temperature"* ]]
}

@test "a command is greeted, reset, asked and credited; the first that has a quantity serves it" {
	judge 0 $IDLE --instrument "$(mock - :)" --instrument sim
	shows "$SOURCES" 'instrument mock+simulated'
	[[ $(head -n 4 requests | xargs) == 'hello 1 reset start icc_average read icc_average' ]]
	judge 0 $IDLE --instrument sim --instrument "$(mock - :)"
	shows "$SOURCES" simulated
}

@test "nonsense is an error, which spares the procedures that need no instrument" {
	for action in 'echo $n ok nan +- 1 mA' 'echo $n ok 0.05 +- inf mA' 'echo $n ok 0.05 +- 0 mA' \
		'echo $n ok 0.05 +- -1 mA' 'echo $n ok 0.05 +- 0.001 A' 'echo $n ok 0.05' 'echo $n ok' \
		'echo $n ok -50 +- 0.001 mA' 'echo $n ok 0,05 +- 0.001 mA' 'echo $n ok 0x0 +- 0.001 mA' \
		'echo 1 ok 0.05 +- 0.001 mA' 'echo $n error fuse blown' 'echo' 'exit' 'yes' \
		'cat /dev/zero' 'printf "$n ok 0.05 +- 0.001 mA\0\n"'; do
		echo "$action"
		judge 3 $STOPPED 31.122/6.3.5 --protocol t0 --instrument "$(mock 'read*' "$action")"
		shows .verdict 'error pass'
	done
}

@test "a meter that is reversed or not connected passes nothing" {
	for ma in -1.5 0; do
		judge 3 $STOPPED --instrument "$(mock 'read*' "echo \$n ok $ma +- 0.001 mA")"
		shows '"\(.verdict) \(.reason)"' 'inconclusive *reversed*'
	done
}

@test "silence, endless busy, a wrong greeting and a missing command are errors" {
	judge 3 $STOPPED --instrument 'sleep 600' --instrument-timeout 50
	shows '"\(.verdict) \(.reason)"' "error*no answer to 'hello 1'*"
	judge 3 $STOPPED --instrument "$(mock 'read*' 'yes $n busy')" --instrument-timeout 2
	shows .verdict error
	judge 3 $STOPPED --instrument "$(mock 'hello*' 'echo $n ok 2 real mock icc_average')"
	shows '"\(.verdict) \(.reason)"' 'error*version 1*'
	judge 3 $STOPPED --instrument ./absent
	shows .verdict error
}

@test "busy is waited for, and cannot is inconclusive" {
	judge 0 $DUTY --instrument "$(mock 'set*' 'echo $n busy; echo $n ok')"
	judge 3 $DUTY --instrument "$(mock 'set clk_duty 60*' 'echo $n cannot too wide')"
	shows '"\(.verdict) \(.reason)"' 'inconclusive*too wide*'
	[[ $(tail -n 1 requests) == reset ]]
}

@test "levels are put back before the class changes, and after a death by a second process" {
	judge 0 $DUTY --instrument "$(mock - :)"
	[[ $(grep -E 'reset|clk_high' requests | xargs | sed 's/set clk_high //g') == \
		'reset 5.3 V 3.5 V reset 3.3 V 2.1 V reset 2.1 V 1.26 V reset' ]]

	judge 3 $DUTY 31.122/6.3.5 --protocol t0 --instrument "$(mock 'set clk_low*' exit)"
	shows .verdict 'error pass'
	[[ $(tail -n 3 requests | xargs) == 'set clk_low -0.3 V hello 1 reset' ]]
}

@test "if a level cannot be put back, the card is not powered again" {
	judge 3 $DUTY 31.122/6.3.5 --protocol t0 \
		--instrument "test ! -e dead && $(mock 'set clk_low*' 'touch dead; exit')"
	shows '"\(.verdict) \(.wire_us > 0)"' 'error true error false'
	shows 'select(.wire_us == 0) | .reason' '*could not be put back*'
}

@test "a signal in mid-request puts the settings back" {
	uicc-ctt run $DUTY --reader sim --json result \
		--instrument "$(mock 'set clk_low*' 'touch waiting; sleep 600')" \
		--instrument-timeout 600000 >/dev/null 3>&- &
	helper=$!
	wait_until test -e waiting
	kill -TERM $helper
	wait $helper || (($? == 143))
	[[ $(tail -n 1 requests) == reset ]]
	shows '"\(.verdict) \(.reason)"' 'inconclusive*signal*'
}

@test "a simulated instrument cannot judge a card that may be real" {
	port=$(free_port)
	edit_profile ''
	run -2 uicc-ctt run $SIZE --reader "vpcd:$port" --instrument sim
	[[ $output == *"with a simulated device"* ]]

	uicc-ctt run $SIZE --reader "vpcd:$port" --profile card.ini --json result --instrument \
		"$(mock 'hello*' 'echo $n ok 1 simulated m card_width card_height orientation_mark')" \
		>/dev/null 3>&- &
	helper=$!
	wait_until listens "$helper" "$port"
	uicc-ctt card --vpcd "$port"
	wait $helper || (($? == 3))
	shows '"\(.verdict) \(.reason)"' 'not-run*cannot judge a real device'
}

@test "IIO measures idle currents; hwmon is too coarse for them" {
	use_class_b_card
	monitor in_current3_scale=0.000500000 in_current3_raw=190 \
		in_voltage1_scale=1.250000000 in_voltage1_raw=2640
	judge 0 $STOPPED --instrument iio:chip
	shows '.steps[].checks[].measurement // empty | "\(.value * 1e4 | round) \(.source)"' '950 iio*'
	monitor in_current3_raw=210
	judge 1 $STOPPED --instrument iio:chip
	monitor in_current3_raw=-190
	judge 3 $STOPPED --instrument iio:chip
	shows .reason '*reversed*'
	monitor in_current3_raw=190 in_voltage1_raw=2400
	judge 3 $STOPPED --instrument iio:chip
	shows .reason '*should be 3.3 V, but measures 3 V*'

	monitor shunt_resistor=5000000 curr1_input=0 in1_input=3300
	judge 3 $STOPPED --instrument hwmon:chip
	shows .verdict inconclusive
	monitor curr1_input=1
	judge 1 $STOPPED --instrument hwmon:chip
	monitor curr1_input=junk
	judge 3 $STOPPED --instrument hwmon:chip
	shows .verdict error
}

@test "an average can fail a peak limit but not pass it, nor can a reading at full scale" {
	use_class_b_card
	monitor shunt_resistor=5000000 curr1_input=1 in1_input=3000
	judge 3 $PEAK --instrument hwmon:chip
	shows '"\(.verdict) \(.reason)"' 'inconclusive*or more*'
	judge 0 $PEAK --instrument hwmon:chip --instrument sim
	monitor curr1_input=7
	judge 1 $PEAK --instrument hwmon:chip

	judge 0 31.122/6.2.3.1 --instrument hwmon:chip --instrument sim
	monitor shunt_resistor=12000000
	judge 3 31.122/6.2.3.1 --instrument hwmon:chip --instrument sim
	shows '"\(.verdict) \(.reason)"' 'inconclusive*or more*'

	judge 2 $PEAK --instrument iio:chip
	[[ $output == *in_current3_scale* ]]
}

@test "an answer file is marked as such, reads as people save it, and explains its errors" {
	printf '\xef\xbb\xbf[Answers]\r\nformat=1\r\n card_width = 25.02 ± 0.01 mm ; calliper\r\n' >a.ini
	printf 'Card_Height = 14.98 +/- 0.01mm\r\norientation_mark = Present\r\n' >>a.ini
	judge 0 $SIZE --instrument operator:a.ini
	shows "$SOURCES" 'operator (answer file)'
	judge 1 $SIZE --instrument operator:<(sed s/Present/absent/ a.ini)

	for case in 'card_widht = 1/did you mean' 'vcc = 3 V/VALUE +- RESOLUTION V' \
		'icc_peak = 1 +- 1 mA/during the run' 'contact_side = left/front'; do
		judge 2 $SIZE --instrument operator:<(cat a.ini && echo "${case%/*}")
		[[ $output == *":6: "*"${case#*/}"* ]]
	done
}

@test "an operator is prompted on a terminal, again after a slip, and is needed there" {
	local command="uicc-ctt run $SIZE --reader sim --instrument operator --json result"

	run -0 script -qec "$command" /dev/null <<<$'25\n25 +- 0.01 mm\n15 +- 0.01 mm\npresent'
	[[ $output == *"width of the card"*"must read"*"height of the card"* ]]
	shows "$SOURCES" operator
	run -3 script -qec "$command" /dev/null <<<cannot
	shows .verdict inconclusive
	# shellcheck disable=SC2086 # a list of words
	run -2 setsid -w $command
	[[ $output == *operator:FILE* ]]
}

@test "the SCPI example measures and sets through a mock on loopback" {
	local example

	port=$(free_port)
	socat "TCP-LISTEN:$port,bind=127.0.0.1,reuseaddr,fork" \
		"EXEC:$BATS_TEST_DIRNAME/instrument-scpi-mock" 3>&- &
	helper=$!
	wait_until listens "$helper" "$port"
	example="$BATS_TEST_DIRNAME/../../Documentation/examples/scpi-bench 127.0.0.1:$port 127.0.0.1:$port"

	echo +9.00000000E-05 >amperes
	judge 0 $STOPPED $DUTY --instrument "$example" --instrument sim --strict
	shows '.steps[].checks[].measurement // empty | "\(.value) \(.source)"' '0.09* instrument scpi-bench*'
	[[ $(grep DCYC scpi | cut -d ' ' -f 2 | uniq | xargs) == '50 40 60 40 60'*'60 50' ]]
	echo +1.10000000E-04 >amperes
	judge 1 $STOPPED --instrument "$example"
	for overload in +9.90000000E+37 garbage; do
		echo $overload >amperes
		judge 3 $STOPPED --instrument "$example"
		shows .verdict error
	done
}
