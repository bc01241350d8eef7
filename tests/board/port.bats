#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The ports' modules on 32-bit ARM and on the debug kernel, against models of their USARTs.
# See port-guest.

load common

STM32=('-DCOMPATIBLE="st,stm32mp15-uicc"' -DSOURCE_HZ=64000000)
SAMA5D2=('-DCOMPATIBLE="atmel,sama5d2-uicc"' -DSOURCE_HZ=83000000)
SCENES=(probe contacts characters mishaps overruns noise)
# The clauses on supply, clock, speed and timing: for cards, and for terminals
ON_THE_WIRE='6\.[1-4]\.|8\.2\.1/'
SENSED='[5-7]\.|8\.1|8\.2\.[1256]/|8\.3\.[1-4]/'

setup_file() {
	cross "$(dpkg --print-architecture)" vm-programs
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# make_tree DEFINITION...: add the slot to the tree on standard input.
make_tree() {
	cpp -P -undef -x assembler-with-cpp "$@" "$BATS_TEST_DIRNAME/port.dtsi" >slot.dtsi
	cat - slot.dtsi | dtc -q -o board.dtb
}

# arm_board DEFINITION...
arm_board() {
	machine=(--arch armhf)
	vm "${machine[@]}" --cpus 1 --dump-dtb virt.dtb
	dtc -q -I dtb -O dts virt.dtb | make_tree "$@"
}

# debug_board DEFINITION...
debug_board() {
	machine=(--kernel debug)
	make_tree "$@" <<<'/dts-v1/; / { #address-cells = <2>; #size-cells = <2>; };'
}

# guest PART SCENE...: without fw_devlink, it is the port that must defer its probe.
guest() {
	vm "${machine[@]}" --dtb board.dtb --module gpio-regulator --cpus 1 --append fw_devlink=off \
		--write results --env "RESULTS=$PWD/results" --log kernel.log --timeout 1800 \
		"$BATS_TEST_DIRNAME/port-guest" "$@"
}

# agrees PART CLAUSES OPTION...: the port may leave a verdict of an ideal one open, in CLAUSES.
agrees() {
	"$BUILD/uicc-ctt" run "${@:3}" --json ideal.json >/dev/null
	verdicts ideal.json >ideal.txt
	verdicts "results/$1.json" >port.txt
	cut -d ' ' -f 3 port.txt | sort | uniq -c | xargs echo "# $1, as ${*:3:2}:" >&3
	diff <(cut -d ' ' -f 1,2 ideal.txt) <(cut -d ' ' -f 1,2 port.txt)
	grep -vxFf ideal.txt port.txt | tee differences
	run ! grep -vE "^31\.12./($2).* (inconclusive|not-run)\$" differences
}

@test "the STM32 port works its contacts in order, and runs the suite" {
	arm_board "${STM32[@]}"
	guest stm32 "${SCENES[@]}" faults suite
	agrees stm32 "$ON_THE_WIRE" --reader sim
}

@test "the SAMA5D2 port works its contacts in order, and runs the suite" {
	arm_board "${SAMA5D2[@]}"
	guest sama5d2 "${SCENES[@]}" faults suite
	agrees sama5d2 "$ON_THE_WIRE" --reader sim
}

@test "the SAMA5D2 port plays the card, and runs the terminal suite" {
	arm_board "${SAMA5D2[@]}" -DCARD_ROLE
	guest sama5d2 card_role terminal_suite
	printf '%s\n' '[terminal]' 'technology = 1.8V' >phone.ini
	agrees sama5d2 "$SENSED" --terminal self --profile phone.ini
}

@test "debug kernel: the STM32 port" {
	debug_board "${STM32[@]}"
	guest stm32 "${SCENES[@]}" unload
}

@test "debug kernel: the SAMA5D2 port, in both roles" {
	debug_board "${SAMA5D2[@]}"
	guest sama5d2 "${SCENES[@]}" unload
	debug_board "${SAMA5D2[@]}" -DCARD_ROLE
	guest sama5d2 card_role unload
}

@test "on mapped registers and real timers, both ports survive a dead part and shut down" {
	arm_board '-DCOMPATIBLE="st,stm32mp15-uicc","atmel,sama5d2-uicc"' -DSOURCE_HZ=64000000 -DMAPPED
	run -125 guest stm32 mapped
	[[ $output == *'at shutdown: lines 0x0, pins rest'*'the guest ended without a result' ]]
}
