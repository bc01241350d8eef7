#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# uicc-ctt run with and without a terminal, and when its output closes or stalls.

load common
load run

MAPPING=31.122/6.7.1
JOURNAL=state/8900101000000000019.journal
# The first leaves a file changed, the second asks for a reading, and the third comes too late.
RUN=(uicc-ctt run 31.122/6.8.1.4 31.122/6.2.1.3 "$MAPPING" --protocol t0 --reader sim
	--state-dir state --junit xml --instrument-timeout 600000)
HOLD=(--instrument "$BATS_TEST_DIRNAME/instrument-mock 'read*' 'touch held'")

teardown() {
	kill -KILL "${pid-}" "${pids[@]}" 2>/dev/null || true
}

# on_terminal COMMAND: what it shows there.
on_terminal() {
	script -qec "$1" /dev/null </dev/null
}

await_hold() {
	wait_until test -e held
	[[ -e $JOURNAL ]]
}

is_gone() {
	! kill -0 "$pid" 2>/dev/null
}

# ends_with STATUS
ends_with() {
	local status=0

	wait_until is_gone
	wait "$pid" || status=$?
	((status == $1))
}

is_restored_and_reported() {
	[[ ! -e $JOURNAL && $(xmllint --xpath 'count(//testcase)' xml) == 3 ]]
}

# Descriptor 7 is the only reader of ./pipe, which is full.
stall() {
	mkfifo pipe
	exec 7<>pipe
	dd if=/dev/zero of=pipe bs=4096 oflag=nonblock 2>/dev/null || true
}

@test "without a terminal there is no colour, no progress line and no prompt" {
	TERM=xterm run -0 uicc-ctt run --reader sim $MAPPING
	[[ $output != *[$'\e\r']* ]]
	run -2 setsid -w uicc-ctt run --reader sim $MAPPING --instrument operator
	[[ $output == *'needs a terminal'* ]]
}

@test "a terminal gets colour, and a progress line that leaves no trace" {
	local command="uicc-ctt run --reader sim $MAPPING 31.122/6.3.1.3 --protocol t0"

	TERM=xterm NO_COLOR='' on_terminal "$command" >shown
	grep -q $'\e\\[32mPASS' shown
	grep -q "\[0/2\] about [0-9]* s left: $MAPPING/1" shown
	grep -q '\[1/2\] about .* left: 31.122/6.3.1.3/1' shown

	TERM=xterm NO_COLOR=1 on_terminal "$command" >shown
	grep -q ' left: ' shown
	diff <($command) <(sed $'s/\r$//; s/.*\r\e\\[K//' shown)
	diff <($command) <(TERM=dumb on_terminal "$command" | sed $'s/\r$//')

	TERM=xterm on_terminal "$command >lines" | grep -q ' left: '
	diff <($command) lines
	TERM=xterm on_terminal "$command | cat" >shown
	run -1 grep $'\e' shown
}

@test "the test of a terminal has a progress line too" {
	local command='uicc-ctt run --terminal self 31.120/8.2.3 31.120/8.2.4'

	TERM=xterm NO_COLOR=1 on_terminal "$command" >shown
	grep -q '\[1/2\] about .* left: 31.120/8.2.4/1' shown
	diff <($command) <(sed $'s/\r$//; s/.*\r\e\\[K//' shown)
}

@test "output that closes while nothing is written ends the run at once" {
	mkfifo pipe
	"${RUN[@]}" "${HOLD[@]}" --json result --html html >pipe 2>&1 3>&- &
	pid=$!
	exec 7<pipe
	await_hold
	exec 7<&-
	ends_with 141
	is_restored_and_reported
	shows .verdict 'pass inconclusive not-run'
	xmllint --xpath '//testsuite[@errors = 2 and @skipped = 0 and count(*/error) = 2]' xml
	grep -q 'class="outcome error"' html
}

@test "a terminal that hangs up ends the run" {
	local command=("${RUN[@]}" "${HOLD[@]}" --json result)

	SHELL=/bin/bash script -qc "${command[*]@Q}" /dev/null </dev/null >shown 3>&- &
	pid=$!
	await_hold
	kill -KILL "$pid"
	wait_until test -e xml -a -e result
	is_restored_and_reported
	shows .verdict 'pass inconclusive not-run'
}

@test "a stalled pipe holds up neither the card nor the files, and loses no line" {
	stall
	"${RUN[@]}" --verbose >pipe 2>&1 3>&- 7>&- &
	pid=$!
	wait_until test -e xml
	is_restored_and_reported

	exec 8<pipe 7>&-
	tr -d '\0' <&8 >late
	ends_with 0
	"${RUN[@]}" --verbose | diff - late
}

@test "a signal ends a run whose report is stuck in a stalled pipe" {
	stall
	"${RUN[@]}" "${HOLD[@]}" --verbose --json - >pipe 2>&1 3>&- 7>&- &
	pid=$!
	await_hold
	kill -TERM "$pid"
	ends_with 143
	is_restored_and_reported
}

@test "lines that cannot be written are an error" {
	run -3 sh -c "uicc-ctt run --reader sim $MAPPING --json result >/dev/full"
	[[ $output == *'cannot write standard output: No space left'* ]]
	shows .verdict 'pass pass'
}

@test "a closed descriptor does not put lines into a file" {
	run -3 sh -c "uicc-ctt run --reader sim $MAPPING --json result --state-dir state >&-"
	[[ $output == *'cannot write standard output'* && ! -s ${JOURNAL/journal/lock} ]]
	shows .verdict 'pass pass'
	sh -c "uicc-ctt run --reader sim $MAPPING --json - >result <&- 2>&-"
	shows .verdict 'pass pass'
}

@test "a signal ends a run whose report goes to a FIFO that nobody opens, or nobody reads" {
	local fifo

	stall
	mkfifo unopened
	for fifo in unopened pipe; do
		uicc-ctt run --reader sim $MAPPING --json $fifo --junit $fifo.xml >/dev/null 3>&- 7>&- &
		pid=$! pids+=("$!")
		wait_until test -e $fifo.xml
		kill -TERM "$pid"
	done
	for pid in "${pids[@]}"; do
		ends_with 143
	done
}

@test "a FIFO may get its reader late" {
	mkfifo pipe
	uicc-ctt run --reader sim $MAPPING --json pipe --junit xml >/dev/null 3>&- &
	pid=$!
	wait_until test -e xml
	cat pipe >result
	ends_with 0
	shows .verdict 'pass pass'
}
