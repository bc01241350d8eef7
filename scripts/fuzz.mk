# SPDX-License-Identifier: GPL-2.0-or-later
# libFuzzer on each file of tests/fuzz/targets, and a replay of their seeds and findings.

FUZZ_SECONDS ?= 600
FUZZ_TARGETS ?= $(fuzz_all)
FUZZ_CC ?= $(shell command -v ccache) clang

FUZZ := $(BUILD)/fuzz
fuzz_all := $(basename $(notdir $(wildcard tests/fuzz/targets/*.c)))
fuzz_src := $(filter-out %/libfuzzer.c %/replay.c,$(wildcard tests/fuzz/*.c)) $(lib_src) \
	$(filter-out userspace/procedures/%,$(runner_src)) \
	userspace/procedures/card/security-rules.c userspace/cli/script.c
# The functions of ours that tests/fuzz/mocks.c stands in for
fuzz_wraps = $(shell sed -n 's/.* __wrap_\([a-z_]*\).*;/-Wl,--wrap=\1/p' tests/fuzz/mocks.c)

shim_users += tests/fuzz/peer.c tests/fuzz/cards.c

fuzz_flags := -O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link \
	-fno-sanitize-recover=all -fno-omit-frame-pointer
# The edges of each bit on the simulated wire would take most of the time, and guide nowhere.
$(FUZZ)/obj/userspace/sim/wire%.o: fuzz_flags += -fno-sanitize=fuzzer-no-link
$(FUZZ)/obj/tests/fuzz/fuzz.o: fuzz_flags += -fno-sanitize=fuzzer-no-link
$(FUZZ)/%: override CC = $(FUZZ_CC)
$(foreach from,./ $(BUILD)/,$(eval $(call compile_rule,fuzz/obj,$(from:./=),$$(fuzz_flags))))

.PHONY: fuzz fuzz-programs check-fuzz

fuzz:
	$(if $(filter-out $(fuzz_all),$(FUZZ_TARGETS)),$(error FUZZ_TARGETS may name: $(fuzz_all)))
	$(Q)scripts/packages compiler libraries fuzz
	$(Q)+$(parallel_make) fuzz-programs
	$(Q)+$(parallel_make) -k $(FUZZ_TARGETS:%=fuzz-run-%)

fuzz-programs: $(FUZZ_TARGETS:%=$(FUZZ)/%)

fuzz-run-%: FORCE
	$(say) FUZZ '$* for $(FUZZ_SECONDS) s'
	$(Q)tests/fuzz/run $(FUZZ)/$* $(FUZZ_SECONDS)

# From an archive, each program takes only what its target reaches.
$(FUZZ)/all.a: $(call objects,fuzz/obj,$(fuzz_src)) $(files_record)
	$(say) AR $@
	$(Q)rm -f $@ && $(AR) qcsT $@ $(filter %.o,$^)

$(fuzz_all:%=$(FUZZ)/%): $(FUZZ)/%: $(FUZZ)/obj/tests/fuzz/targets/%.o \
		$(FUZZ)/obj/tests/fuzz/libfuzzer.o $(FUZZ)/obj/tests/fuzz/mocks.o $(FUZZ)/all.a
	$(call link,$(FUZZ)/all.a $(fuzz_flags) -fsanitize=fuzzer $(fuzz_wraps))

# This needs no clang: the objects are those of the other sanitised tests.
$(BUILD)/san/fuzz-replay: $(call objects,san,tests/fuzz/replay.c $(fuzz_src) \
		$(fuzz_all:%=tests/fuzz/targets/%.c)) $(files_record)
	$(call link,$(sanitize) $(fuzz_wraps))

check-fuzz: $(BUILD)/san/fuzz-replay
	$(Q)$< tests/fuzz/findings $(call tap,fuzz)

-include $(call find,$(FUZZ)/obj,%.d)
