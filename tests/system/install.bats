#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# A clone is packaged, installed and deleted; then what is left must work. Packages are unpacked
# here, and installed only in a guest.

load common

SHARED=$BATS_FILE_TMPDIR
FETCH=$ROOT/tests/harness/fetch

# The origin is made from the files as they are now, committed or not.
clone_tree() {
	local git=(git --git-dir "$SHARED/origin.git" --work-tree "$ROOT")

	git init -q --bare "$SHARED/origin.git"
	"${git[@]}" -C "$ROOT" add -A
	"${git[@]}" -c user.name=test -c user.email=test@localhost commit -qm Test
	git clone -q "file://$SHARED/origin.git" "$SHARED/clone"
}

in_clone() {
	env -u BUILD -u MAKEFLAGS make -s "-j$(nproc)" -C "$SHARED/clone" CFLAGS=-O0 "$@"
}

setup_file() {
	cd "$SHARED" || return
	clone_tree
	DEB_BUILD_OPTIONS=noopt in_clone deb
	in_clone install "PREFIX=$SHARED/prefix"
	(umask 077 && in_clone install PREFIX=/usr "DESTDIR=$SHARED/staged root")
	cp -a 'staged root' emptied
	touch emptied/usr/bin/stranger
	in_clone uninstall PREFIX=/usr "DESTDIR=$SHARED/emptied"

	git -C clone status --porcelain --ignored >changes
	mv clone/build/*.deb .
	rm -rf clone origin.git
	for deb in *.deb; do
		dpkg-deb -x "$deb" debs
	done
	"$BUILD/uicc-ctt" run --reader sim --json expected.json >/dev/null
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	VERSION=$("$BUILD/uicc-ctt" --version | cut -d ' ' -f 2)
}

# runs_suite PREFIX
runs_suite() {
	"$1/bin/uicc-ctt" run --reader sim --json result.json >/dev/null
	diff <(verdicts "$SHARED/expected.json") <(verdicts result.json)
	(($(verdicts result.json | grep -c ' pass$') > 100))
}

# builds_example PREFIX: as C and as C++, with nothing but pkg-config's flags.
builds_example() {
	local example=$1/share/doc/uicc-ctt/Documentation/examples/read-iccid.c flags compiler

	[[ $(pkg-config --modversion libuicc) == "$VERSION" ]]
	read -ra flags < <(pkg-config --cflags --libs libuicc)
	jq -r '.card | "ATR   \(.atr)\nICCID \(.iccid)"' "$SHARED/expected.json" >expected
	for compiler in 'gcc -std=c11 -x c' 'g++ -std=c++11 -x c++'; do
		$compiler -Wall -Wextra -Wpedantic -Werror -include libuicc/card-role.h \
			-o example "$example" "${flags[@]}"
		LD_LIBRARY_PATH=$(pkg-config --libs-only-L libuicc | sed 's/^-L//; s/ *$//') \
			./example sim | diff expected -
	done
}

@test "install: make deb leaves five packages of the program's version, and a clean checkout" {
	[[ $(<"$SHARED/changes") == '!! build/' ]]
	diff <(for deb in "$SHARED"/*.deb; do dpkg-deb -W "$deb"; done | LC_ALL=C sort) \
		<(printf "%s\t$VERSION\n" libifd-uicc libuicc-dev libuicc0 uicc-ctt uicc-dkms)
}

@test "install: from a clone, the tool runs the suite and the example builds" {
	runs_suite "$SHARED/prefix"
	PKG_CONFIG_PATH=$SHARED/prefix/lib/pkgconfig builds_example "$SHARED/prefix"
	test -f "$(awk '$1 == "LIBPATH" { print $2 }' "$SHARED/prefix/share/uicc-ctt/reader.conf")"
}

@test "install: from the packages, the tool runs the suite and the example builds" {
	local tree=$SHARED/debs

	runs_suite "$tree/usr"
	PKG_CONFIG_SYSROOT_DIR=$tree PKG_CONFIG_PATH=$(echo "$tree"/usr/lib/*/pkgconfig) \
		builds_example "$tree/usr"
	test -f "$tree$(awk '$1 == "LIBPATH" { print $2 }' "$tree/usr/share/uicc-ctt/reader.conf")"
}

@test "install: the headers keep to one directory, and to names of their own" {
	local include=$SHARED/prefix/include

	[[ $(ls "$include") == libuicc ]]
	cat "$include"/libuicc/{,codec/,linux/}*.h |
		sed -nE 's/^(#define|struct|union|enum|typedef \w+) (\w+).*/\2/p
			s/^\t([A-Z]\w+)( = .*)?,.*/\1/p' >names
	grep -qx UICC_OK names
	run -1 grep -vE '^(uicc_|_*UICC_|_UAPI_LINUX_UICC)' names
}

@test "install: DESTDIR leaves no trace, all is readable, and uninstall removes only ours" {
	cd "$SHARED"
	[[ $(ls 'staged root') == usr ]]
	run -1 grep -rlE "$SHARED|@(VERSION|PREFIX|[A-Z]+DIR|LIBPATH)@" 'staged root'
	[[ ! $(find 'staged root/usr' ! -perm -o+r -o -xtype l) ]]
	[[ $(find emptied ! -type d -o -name '*uicc*') == emptied/usr/bin/stranger ]]
}

@test "install: DKMS builds the modules; in a guest they load, and the group gets the slot" {
	local linux release modules

	linux=$(kernel 6.1)
	release=$(ls "$linux/lib/modules")
	mkdir dkms
	# Without a signing program, DKMS makes no key in /var/lib.
	MAKEFLAGS='' sign_file=/nonexistent "$("$FETCH" dkms)/usr/sbin/dkms" build "uicc/$VERSION" \
		-k "$release" --kernelsourcedir "$linux/build" --dkmstree "$PWD/dkms" \
		--sourcetree "$SHARED/debs/usr/src" --installtree "$PWD/modules" >log ||
		{ cat log dkms/uicc/*/build/make.log && false; }
	run -1 grep 'bad exit status' log

	# dkms.conf must name every module that Kbuild makes.
	modules=("$PWD/dkms/uicc/$VERSION/$release"/*/module/*.ko)
	diff <(basename -a -s .ko "${modules[@]}" | sort) \
		<(sed -n 's/^obj-m += //p' "$ROOT/driver/Kbuild" | xargs basename -a -s .o | sort)

	# This build directory gives the guest those modules, and no program.
	mkdir -p "build/kernel/${linux##*/}"
	printf '%s\n' "${modules[@]}" >"build/kernel/${linux##*/}/modules.order"
	BUILD=$PWD/build vm --kernel "$linux" --no-build --cpus 1 "$ROOT/tests/system/install-guest" \
		"$SHARED"/uicc-ctt_*.deb "$("$FETCH" udev)" "$("$FETCH" libcap2-bin)"
}
