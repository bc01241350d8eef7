# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmarks of Documentation/speed.md.

.PHONY: bench

bench:
	$(Q)scripts/packages compiler libraries bench
	$(Q)+$(parallel_make) $(BUILD)/uicc-ctt
	$(Q)BUILD=$(abspath $(BUILD)) tests/bench/run $(SUITE)
