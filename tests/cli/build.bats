#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# When make builds again. Two small objects stand for the programs.

load common

# in_tree [MAKE ARGUMENT...]
in_tree() {
	env -u MAKEFLAGS make -s -C "$ROOT" "BUILD=$OUT" CFLAGS=-O0 "$@"
}

# objects [MAKE ARGUMENT...]: one of a source file, and one of embedded data.
objects() {
	in_tree "$@" "$OUT"/obj/{userspace/codec/hex,data/userspace/runner}.o
}

setup() {
	OUT=$(realpath "$BATS_TEST_TMPDIR")/out
	objects
}

@test "build: other flags make the objects stale, and asking changes nothing" {
	run -1 objects -q CFLAGS=-O1
	run -1 objects -q LDFLAGS=-s
	objects -q
}

@test "build: flags with quotes, commas and hashes are remembered as they are" {
	local flags="CPPFLAGS=-DWORDS='\"a,  #b\"'"

	objects "$flags"
	objects -q "$flags"
	run -1 objects -q
}

@test "build: a goal that builds no program leaves them up to date" {
	run -2 in_tree modules KDIR=/nonexistent CC=arm-linux-gnueabihf-gcc LDFLAGS=-s
	[[ $output == 'No kernel headers'* ]]
	objects -q
}

@test "build: any spelling of the output directory is the same build" {
	ln -s "$OUT" "$OUT-link"
	for spelling in "$OUT/" "$OUT/../out" "$OUT-link" "$(realpath --relative-to "$ROOT" "$OUT")"; do
		objects -q "BUILD=$spelling"
	done

	in_tree clean "BUILD=$OUT-link"
	[[ ! -L $OUT-link ]]
	objects -q
}
