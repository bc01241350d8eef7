#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# libuicc's released interface. libuicc.abi only ever gains lines.

load common

setup() {
	[[ $(getconf LONG_BIT) == 64 ]] || skip "the offsets are those of 64-bit machines"
}

# The facts of a tree's headers, and the symbols of the library with their versions.
current() {
	"$ROOT/tests/cli/abi" "$1"
	nm -D --defined-only "$BUILD/libuicc.so" | awk '$2 != "A" { print $3 }' | LC_ALL=C sort
}

# compare ROOT: a line with < breaks released programs. One with > is to be added to the file.
compare() {
	diff <(grep -v '^#' "$ROOT/tests/cli/libuicc.abi") <(current "$1")
}

@test "library: symbols, prototypes, constants and layouts are the released ones" {
	compare "$ROOT"
}

@test "library: a moved member, a renumbered enum and a changed prototype are noticed" {
	cd "$BATS_TEST_TMPDIR"
	mkdir userspace
	cp -r "$ROOT/uapi" .
	cp -r "$ROOT"/userspace/{codec,libuicc} userspace
	sed -i 's/^\tuint16_t sw;/\tuint64_t extra;\n&/; s/^\tUICC_MUTE,/\tUICC_EXTRA,\n&/
		s/uint64_t duration_ns/uint32_t duration_ns/' userspace/libuicc/uicc.h

	run compare .
	[[ $output == *'< struct uicc_reply: uint16_t sw, '* ]]
	[[ $output == *'< UICC_MUTE = 1'* && $output == *'< int uicc_session_wait '* ]]
}

@test "library: it exports just what the headers declare, and needs only libraries that it calls" {
	diff <("$ROOT/tests/cli/abi" "$ROOT" | sed -nE 's/^[^(]*\b(uicc_\w+) \(.*/\1/p' | sort) \
		<(nm -D --defined-only "$BUILD/libuicc.so" | sed -n 's/.* T \(.*\)@@.*/\1/p' | sort)

	ldd --unused "$BUILD/libuicc.so"
	run -0 readelf -d "$BUILD/libuicc.so"
	[[ $output == *libcrypto* && ! $output =~ libjansson|libzip ]]
}
