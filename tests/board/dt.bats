#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# dt-schema's tools exit with 0 on a violation, so their output is what counts.

load common

setup_file() {
	LINUX=$("$ROOT/tests/harness/fetch" --linux)
	export LINUX SCHEMA=$BATS_FILE_TMPDIR/schema.json
	dt-mk-schema -j "$ROOT/dts/bindings" >"$SCHEMA"
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# apply TREE OVERLAY...: makes board.dtb.
apply() {
	local overlay

	"$ROOT/dts/build-overlay" "$LINUX" "$LINUX/arch/arm/boot/dts/$1.dts" >board.dtb
	for overlay in "${@:2}"; do
		"$ROOT/dts/build-overlay" "$LINUX" "$ROOT/dts/$overlay.dtso" >overlay.dtbo
		fdtoverlay -i board.dtb -o board.dtb overlay.dtbo
	done
}

# The schemas of the board's other devices are not loaded.
complaints() {
	dt-validate -s "$SCHEMA" board.dtb 2>&1 | sed 's|^[^ ]*/||' |
		{ grep -E '^board.dtb: smartcard@|^Traceback' || true; }
}

# same_hardware NODE NODE PROPERTY...
same_hardware() {
	local property

	for property in "${@:3}"; do
		[[ $(fdtget board.dtb "$1" "$property") == "$(fdtget board.dtb "$2" "$property")" ]]
	done
}

node_of() {
	fdtget board.dtb /__symbols__ "$1"
}

@test "the bindings follow the meta-schema" {
	run -0 dt-doc-validate -u "$ROOT/dts/bindings" "$ROOT"/dts/bindings/*.yaml
	[[ ! $output ]]
}

@test "both overlays for the SAMA5D2 Xplained apply together, and follow the binding" {
	apply microchip/at91-sama5d2_xplained sama5d2-xplained-uicc{,-card}
	complaints | diff /dev/null -
	same_hardware "$(node_of flx2)/smartcard@200" "$(node_of uart7)" reg interrupts clocks
	same_hardware "$(node_of flx0)/smartcard@200" "$(node_of uart5)" reg interrupts clocks
	for pins in uicc_io uicc_card_io; do
		[[ $(fdtget board.dtb "$(node_of $pins)" drive-open-drain) == 1 ]]
	done

	fdtput -d board.dtb "$(node_of flx0)/smartcard@200" rst-sense-gpios
	[[ $(complaints) == *"'rst-sense-gpios' is a required property"* ]]
}

@test "the overlay for the STM32MP157 applies to the DK1 and the DK2, and follows the binding" {
	local slot=/soc/smartcard@4000f000

	for tree in st/stm32mp157a-dk1 st/stm32mp157c-dk2; do
		apply "$tree" stm32mp157-dk-uicc
		complaints | diff /dev/null -
		same_hardware "$slot" "$(node_of usart3)" reg interrupts-extended clocks
	done

	fdtput -d board.dtb "$slot" vcc-supply
	[[ $(complaints) == *"'vcc-supply' is a required property"* ]]
}
