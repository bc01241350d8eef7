#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The models of the USARTs prove something only if they refuse a careless driver.

load common

# The part's clock; then Vcc, I/O, CLK and RST
GATE='line 3 1'
ACTIVATE=('line 0 1' 'pins 1' 'pins 3' 'idle 200' 'line 4 1')
# 4 MHz and 372/1, with the receiver on
STM32=("$GATE" 'write 0 0x1400' 'write 8 0x20' 'write 0x10 8' 'write 0xc 5952' 'write 4 0x3800'
	'write 0 0x140d')
SAMA5D2=("$GATE" 'write 0xe4 0x55534100' 'write 4 0x400c4' 'write 0x20 21' 'write 0 0x10')

setup_file() {
	cross "$(dpkg --print-architecture)" vm-programs
}

# refuses PART REASON COMMAND...: all but the last command are good.
refuses() {
	run -1 "$BUILD/tests/model-board" "$1" terminal \
		< <(printf '%s\n' "${@:3:$#-3}" 'say so far' "${@: -1}")
	[[ $output == *'so far'*"VIOLATION: "*"$2"* ]]
}

@test "the STM32 model refuses a locked field, a missed echo and an overrun" {
	refuses stm32 'BRR: a locked field' "${STM32[@]}" 'write 0xc 1024'
	refuses stm32 'CR1: a locked field' "${STM32[@]}" 'write 0 0x160c'
	refuses stm32 'not modelled' "$GATE" 'write 8 0x60030'
	refuses stm32 overrun "${STM32[@]}" "${ACTIVATE[@]}" 'write 0x28 1' 'idle 2000' \
		'write 0x28 2' 'idle 2000'
	refuses stm32 overrun 'insert default' "${STM32[@]}" "${ACTIVATE[@]}" 'idle 20000'
	refuses stm32 'no clock' 'write 8 0x20'
}

@test "the SAMA5D2 model refuses a locked field, both directions at once, and lost frames" {
	refuses sama5d2 'MR: a locked field' "$GATE" 'write 4 0x400c4'
	refuses sama5d2 'both enabled' "${SAMA5D2[@]}" 'write 0 0x40'
	refuses sama5d2 'without TXRDY' "${SAMA5D2[@]}" 'write 0x1c 1'
	refuses sama5d2 overrun 'insert default' "${SAMA5D2[@]}" "${ACTIVATE[@]}" 'idle 20000'
	refuses sama5d2 'receiver was off' 'insert default' "${SAMA5D2[@]}" 'write 0 0x20' \
		"${ACTIVATE[@]}" 'idle 20000'
}

@test "the front end refuses contacts in the wrong order" {
	refuses stm32 'without Vcc' 'pins 1'
	refuses stm32 'without Vcc' "${STM32[@]}" "${ACTIVATE[@]}" 'line 0 0'
	refuses stm32 'RST rose without a clock' 'line 0 1' 'pins 1' 'line 4 1'
	refuses stm32 'class changed' 'line 0 1' 'line 1 1'
}
