# SPDX-License-Identifier: GPL-2.0-or-later
# A real pcscd with its own /run for its socket, and its own network, because vsmartcard's
# driver listens on all addresses. It works in the current directory, and needs wait_until.

READER='pcsc:Virtual PCD 00 00'
PORT=35963

can_start_pcscd() {
	unshare --map-root-user --net --mount true
}

# inside COMMAND...: run it where that pcscd is.
inside() {
	nsenter --target "$pcscd" --user --net --mount --preserve-credentials --wd="$PWD" "$@"
}

# start_pcscd_with CONFIGURATION [OPTION...]: with the readers in that text, and no others.
start_pcscd_with() {
	mkdir -p conf
	echo "$1" >conf/readers
	rm -f ready
	# Without USB, this pcscd leaves the machine's real readers alone.
	# shellcheck disable=SC2016
	unshare --map-root-user --net --mount sh -ec '
		mount -t tmpfs none /run
		[ ! -d /dev/bus/usb ] || mount -t tmpfs none /dev/bus/usb
		ip link set lo up
		touch ready
		exec pcscd --foreground --config "$PWD/conf" "$@"' - "${@:2}" >pcscd.log 2>&1 3>&- &
	pcscd=$!
	wait_until test -e ready
	wait_until inside test -S /run/pcscd/pcscd.comm
}

is_listening() {
	inside ss -Htln | grep -q ":$PORT "
}

# With $READER, which listens on $PORT for a card.
start_pcscd() {
	start_pcscd_with "$(</etc/reader.conf.d/vpcd)"
	wait_until is_listening
}

sees_card() {
	inside uicc-ctt apdu --reader "$READER" </dev/null >/dev/null 2>&1
}

# It ends when pcscd does.
insert_card() {
	inside uicc-ctt card --vpcd "127.0.0.1:$PORT" >card.log 2>&1 3>&- &
	wait_until sees_card
}

stop_pcscd() {
	[ -z "${pcscd-}" ] || kill -KILL "$pcscd"
	pcscd=''
	wait 2>/dev/null
}

# ifd_reader NAME SETTING: the configuration of a reader of our IFD handler's.
ifd_reader() {
	printf 'FRIENDLYNAME "%s"\nLIBPATH %s\n%s\n' "$1" "$BUILD/libifduicc.so" "$2"
}
