# SPDX-License-Identifier: GPL-2.0-or-later
# Formatting and static checks. Each leaves a stamp, so only what changed is checked again.

LINT := $(BUILD)/lint

lint_dirs := .ci Documentation debian driver dts scripts tests uapi userspace
shell_scripts = $(shell grep -rlE '^\#!/bin/(ba|busybox )?sh' $(wildcard $(lint_dirs)))
FILES ?= $(call find,$(lint_dirs),%.c %.h %.bats %.bash) $(shell_scripts)

.PHONY: format lint run-lint lint-modules

format:
	$(Q)clang-format -i $(filter %.c %.h,$(FILES))

lint:
	$(Q)scripts/packages compiler libraries tests kernel lint
	$(Q)+$(parallel_make) -k --output-sync run-lint

ifneq ($(filter run-lint,$(MAKECMDGOALS)),)
linux := $(shell tests/harness/fetch --linux)

lint_files := $(wildcard $(FILES))
lint_c := $(filter %.c %.h,$(lint_files))
lint_shell := $(filter %.bats %.bash $(shell_scripts),$(lint_files))
kernel_only := $(filter-out driver/engine/%,$(filter driver/% tests/board/modules/%,$(lint_c)))
lint_user := $(filter-out $(kernel_only),$(filter %.c,$(lint_c)))

run-lint: $(lint_c:%=$(LINT)/%.style) $(lint_user:%=$(LINT)/%.tidy) \
	$(lint_shell:%=$(LINT)/%.shell) \
	$(if $(filter driver/% uapi/% $(kernel_only),$(lint_c)),lint-modules)

checkpatch = $(linux)/scripts/checkpatch.pl --no-tree --strict --quiet --terse --no-summary \
	--show-types --typedefsfile scripts/checkpatch.types --file
# This advice names macros and types that only the kernel has.
kernel_advice := ARRAY_SIZE BIT_MACRO CAMELCASE CONST_STRUCT EXPORT_SYMBOL NEW_TYPEDEFS \
	PREFER_DEFINED_ATTRIBUTE_MACRO PREFER_KERNEL_TYPES SSCANF_TO_KSTRTO STRCPY STRLCPY STRNCPY \
	VOLATILE
# These fire on "T *x = f();" with an unknown T, on iterators and constant expressions, and on
# parameters such as "enum verdict verdict".
false_alarms := FUNCTION_WITHOUT_ARGS MACRO_ARG_REUSE REPEATED_WORD
# Unit tests have libcheck's END_TEST, long vectors, and assertions that must be macros.
unit_idioms := COMPLEX_MACRO LINE_SPACING MISSING_SPACE SPLIT_STRING
ignored = $(if $(filter driver/% uapi/% $(kernel_only),$<),,$(kernel_advice) $(false_alarms)) \
	$(if $(filter tests/unit/%,$<),$(unit_idioms))

$(LINT)/%.style: % .clang-format scripts/checkpatch.types
	$(say) STYLE $<
	$(Q)status=0; \
	clang-format $< | cmp -s - $< || { echo "$<: run make format FILES=$<"; status=1; }; \
	$(checkpatch) $(ignored:%=--ignore %) $< || status=1; \
	! grep -q '^\s*/\*\*' $< || $(linux)/scripts/kernel-doc -none -Werror $< || status=1; \
	exit $$status
	@mkdir -p $(@D) && touch $@

$(LINT)/%.tidy: % .clang-tidy $(flags_record)
	$(say) TIDY $<
	@mkdir -p $(@D)
	$(Q)$(CC) $(call c_flags,$<) -O2 -Werror -MMD -MP -MT $@ -MF $@.d -c -o $@.o $<
	$(Q)clang-tidy --quiet $< -- $(call c_flags,$<) -fno-caret-diagnostics \
		$(if $(filter 1,$(V)),,| sed -n '/: error: /p')
	@touch $@

$(LINT)/%.shell: % $(call find,tests,%.bash) .shellcheckrc
	$(say) SHELL $<
	$(Q)shellcheck $<
	@mkdir -p $(@D) && touch $@

lint-modules:
	$(say) SPARSE driver
	$(Q)BUILD=$(abspath $(LINT)) tests/harness/modules 6.12 $$(dpkg --print-architecture) \
		W=1 C=2 CF=-Wsparse-error 2>&1 | { ! grep .; }

-include $(call find,$(LINT),%.tidy.d)
endif
