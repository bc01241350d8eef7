# SPDX-License-Identifier: GPL-2.0-or-later
# The wire time of a JSON report, in seconds.

# An exchange is logged when it ends.
def pauses_us:
	[.steps[].exchanges[]] | sort_by(.time_us) | . as $log
	| range(length) | select($log[.].what | startswith("pause of "))
	| $log[.].time_us - (if . > 0 then $log[. - 1].time_us else 0 end);

{
	prescribed: ([.results[].wire_us] | add / 1e6),
	pauses: ([0, (.results[] | pauses_us)] | add / 1e6),
	ours: ([.setup_us, .results[].setup_us] | add / 1e6)
}
| .total = .prescribed + .ours
| .percent = 100 * .ours / .total
| .percent_without_pauses = 100 * .ours / (.total - .pauses)
