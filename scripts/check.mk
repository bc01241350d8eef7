# SPDX-License-Identifier: GPL-2.0-or-later
# The demonstrations and the tests. Each test run leaves a TAP file in $(RESULTS).

KERNELS ?= 6.1 6.12
RESULTS := $(BUILD)/results
REPORTS := $(BUILD)/reports

.PHONY: demo demo-vm vm-programs check check-unit check-cli check-vm check-board \
	check-system coverage

harness := BUILD=$(abspath $(BUILD)) tests/harness
# Tests send signals, which whatever started make, such as nohup, may have left ignored.
bats := env --default-signal bats --tap --timing --print-output-on-failure
# $(call tap,NAME): ends a command that prints TAP.
tap = | { mkdir -p $(RESULTS) && tee $(RESULTS)/$1.tap; }

demo:
	$(Q)scripts/packages compiler libraries
	$(Q)+$(parallel_make) $(BUILD)/uicc-ctt
	@mkdir -p $(REPORTS)
	$(BUILD)/uicc-ctt run --reader sim --json $(REPORTS)/sim.json --junit $(REPORTS)/sim.xml \
		--html $(REPORTS)/sim.html
	@echo "The reports are in $(REPORTS)/."

demo-vm:
	$(Q)scripts/packages compiler libraries kernel vm
	$(Q)$(harness)/vm --write $(REPORTS) scripts/demo-guest $(abspath $(REPORTS))/vm.json
	@echo "The report is $(REPORTS)/vm.json."

# The stages run side by side, and each ends even if another has failed.
check:
	$(Q)scripts/packages compiler libraries tests kernel vm
	$(Q)+$(parallel_make) all $(BUILD)/san/uicc-ctt $(BUILD)/san/unit vm-programs \
		$(BUILD)/san/fuzz-replay $(call test_programs,cli)
	$(Q)+$(MAKE) -j3 -k -O check-vm check-unit check-fuzz check-cli

# SUITE=NAME builds and runs tests/unit/NAME*.c alone. A file with a header is a shared fixture.
unit_all := $(call find,tests/unit,%.c)
unit_fixtures := tests/unit/main.c \
	$(filter $(unit_all),$(patsubst %.h,%.c,$(call find,tests/unit,%.h)))
unit_src := $(sort $(unit_fixtures) $(filter tests/unit/$(SUITE)%,$(unit_all)))
suites_record := $(call record,suites,$(unit_src))

$(BUILD)/san/unit: $(call objects,san,$(unit_src) $(lib_src) $(runner_src)) $(files_record) \
		$(suites_record)
	$(call link,$(sanitize) $(shell $(PKG_CONFIG) --libs check))

check-unit: $(BUILD)/san/unit
	@mkdir -p $(RESULTS)
	$(Q)CK_TAP_LOG_FILE_NAME=$(RESULTS)/unit.tap $<

# Each C file beside the bats files is a program for them, which may use libuicc.
# Those of tests/cli also get the runner and the procedures, not sanitised, for speed.
test_programs = $(patsubst tests/$1/%.c,$(BUILD)/tests/%,$(wildcard tests/$1/*.c))

define test_program_rule
$(call test_programs,$1): $(BUILD)/tests/%: $(BUILD)/obj/tests/$1/%.o $(BUILD)/libuicc.a
	@mkdir -p $$(@D)
	$$(call link,$$(CFLAGS) $(BUILD)/libuicc.a)
endef
$(foreach kind,cli vm board,$(eval $(call test_program_rule,$(kind))))
$(call test_programs,cli): $(call objects,obj,$(runner_src))

# The models of the USARTs stand on the simulated wire's insides.
shim_users += tests/board/model%
$(BUILD)/tests/model-board: $(call objects,obj,$(wildcard tests/board/model/*.c) $(runner_src))
$(BUILD)/tests/test-port: $(call objects,obj,tests/board/model/ops.c)

vm-programs: $(BUILD)/uicc-ctt $(call test_programs,vm) $(call test_programs,board)

# One target for each file, so that they can run side by side.
cli_suites := $(patsubst tests/cli/%.bats,check-cli-%,$(wildcard tests/cli/$(SUITE)*.bats))

check-cli: $(cli_suites)
	@test -n '$^' || { echo 'No file in tests/cli starts with $(SUITE).' >&2; exit 2; }
check-cli-%: $(BUILD)/uicc-ctt $(BUILD)/san/uicc-ctt $(call test_programs,cli) FORCE
	@echo "# tests/cli/$*.bats"
	$(Q)BUILD=$(abspath $(BUILD)) $(bats) tests/cli/$*.bats $(call tap,cli-$*)

coverage: $(BUILD)/uicc-ctt
	$(Q)BUILD=$(abspath $(BUILD)) tests/cli/matrix --coverage >$(BUILD)/coverage.md
	$(Q)mv $(BUILD)/coverage.md Documentation/coverage.md

# The kernels run side by side, each on one CPU. The long cases are left to check-system.
check-vm:
	$(Q)+$(MAKE) -j$(words $(KERNELS)) -k -O $(KERNELS:%=check-vm-%)
check-vm-%: FORCE
	@echo "# Linux $*"
	$(Q)$(harness)/vm --kernel $* --cpus 1 $(bats) --filter-tags '!long' \
		tests/vm/$(SUITE)*.bats $(call tap,vm-$*)

# One job more than CPUs, as a guest often waits.
check-board:
	$(Q)scripts/packages compiler libraries tests kernel vm board
	$(Q)BUILD=$(abspath $(BUILD)) $(bats) --jobs $$(($$(nproc) + 1)) \
		tests/board/$(SUITE)*.bats $(call tap,board)

check-system:
	$(Q)scripts/packages compiler libraries tests kernel vm deb system
	$(Q)+$(parallel_make) all vm-programs
	$(Q)BUILD=$(abspath $(BUILD)) $(bats) --jobs 2 --no-parallelize-within-files \
		tests/system/$(SUITE)*.bats $(call tap,system)
