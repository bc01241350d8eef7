# SPDX-License-Identifier: GPL-2.0-or-later
# The wire times by which shards are balanced.

.PHONY: weights
weights: $(BUILD)/uicc-ctt
	$(Q)scripts/weights $< >$(BUILD)/weights.tsv
	$(Q)mv $(BUILD)/weights.tsv userspace/runner/weights.tsv
