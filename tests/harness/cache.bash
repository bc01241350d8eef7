# SPDX-License-Identifier: GPL-2.0-or-later
# Things made from Debian packages, kept outside the tree. Nothing here installs, or needs root.

set -euo pipefail
shopt -s inherit_errexit

HARNESS=$(cd "${BASH_SOURCE[0]%/*}" && pwd -P)
ROOT=${HARNESS%/tests/harness}
BUILD=$(realpath -m "${BUILD:-$ROOT/build}")
CACHE=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/uicc-ctt")
HOST_ARCH=$(dpkg --print-architecture)
PATH=$PATH:/usr/sbin:/sbin

die() {
	echo "${0##*/}: $*" >&2
	exit 125
}

# cached NAME RECIPE [ARGUMENT...]: print a directory that the function RECIPE has filled.
# It runs there once, and again when its text or its arguments change.
cached() {
	local name=$1 dir
	shift
	dir=$CACHE/$name-$({ declare -f "$1" && echo "$*"; } | sha256sum | cut -c1-8)

	mkdir -p "$CACHE"
	(
		flock 9
		[[ -e $dir/.complete ]] && exit
		echo "Preparing $dir" >&2
		rm -rf "$dir"
		mkdir "$dir"
		cd "$dir"
		"$@" >&2 9>&-
		touch .complete
	) 9>"$dir.lock"
	echo "$dir"
}

# exec_alone NAME COMMAND...: become COMMAND, once no other of that NAME works in $BUILD.
exec_alone() {
	mkdir -p "$BUILD/locks"
	exec flock -o "$BUILD/locks/$1" "${@:2}"
}

# private_apt ARCH COMMAND...: run an apt command that sees ARCH alone, and nothing installed.
private_apt() {
	local state=$CACHE/apt-$1
	local options=(-o "APT::Architecture=$1" -o "APT::Architectures=$1"
		-o "Dir::State::Lists=$state/lists" -o "Dir::State::status=$state/status"
		-o "Dir::Cache=$state" -o Dir::Cache::pkgcache=pkgcache.bin -o Debug::NoLocking=1
		-o Acquire::Languages=none -o Acquire::Retries=3 -o "APT::Sandbox::User=$(id -un)")

	mkdir -p "$state/lists/partial"
	(
		flock 9
		[[ $(find "$state" -maxdepth 1 -name status -mmin -120) ]] && exit
		touch -d 1970-01-02 "$state/status"
		# A broken third-party source is no reason to stop: a missing package will be.
		apt-get "${options[@]}" -qq update >&2 || true
		if compgen -G "$state/lists/*_Packages*" >/dev/null; then
			touch "$state/status"
		fi
	) 9>"$state.lock"
	"$2" "${options[@]}" "${@:3}"
}

# dependency ARCH PACKAGE REGEX: print the name of PACKAGE's dependency that matches.
dependency() {
	private_apt "$1" apt-cache depends "$2" | sed -n 's/.*Depends: //p' | grep -E "$3" ||
		die "$2 for $1 was not found: apt needs Debian 12 with its security updates"
}

# unpack ARCH PACKAGE [TAR OPTION...]: unpack a package into the current directory.
unpack() {
	private_apt "$1" apt-get -qq download "$2"
	dpkg-deb --fsys-tarfile "$2"_*.deb | tar -x --no-same-owner "${@:3}"
	rm "$2"_*.deb
}

unpack_linux_source() {
	unpack "$HOST_ARCH" linux-source-6.12
	tar -xf usr/src/linux-source-6.12.tar.xz --strip-components=1 --no-same-owner \
		--exclude='*/drivers/gpu/drm/amd/include'
	rm -r usr/src usr/share
}

# Print the directory of the kernel's source.
linux_source() {
	cached linux-source unpack_linux_source
}

# Print the prefix of the compiler for a Debian architecture.
cross_compile() {
	case $1 in
	"$HOST_ARCH") ;;
	amd64) echo x86_64-linux-gnu- ;;
	arm64) echo aarch64-linux-gnu- ;;
	armhf) echo arm-linux-gnueabihf- ;;
	*) die "unknown architecture $1: use amd64, arm64 or armhf" ;;
	esac
}
