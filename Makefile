# SPDX-License-Identifier: GPL-2.0-or-later
# Documentation/development.md describes the targets and the variables.

O ?= build
BUILD ?= $(O)
build_as_given := $(BUILD)
# One spelling for one directory, as the dependency files and the records hold its name.
override BUILD := $(shell realpath -m --relative-base=. $(BUILD))
PREFIX ?= /usr/local

SHELL := /bin/bash
.SHELLFLAGS := -o pipefail -c
silent := $(findstring s,$(firstword -$(MAKEFLAGS)))
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:

ifeq ($(V),1)
Q :=
say := @:
else
Q := @
say := $(if $(silent),@:,@printf '  %-8s%s\n')
endif

# $(call find,DIRECTORIES,PATTERNS): the matching files at any depth.
find = $(sort $(foreach f,$(wildcard $(addsuffix /*,$1)),$(call find,$f,$2) $(filter $2,$f)))

# A second make sees the libraries that a recipe has just installed.
parallel_make = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all clean FORCE
all:

# $(call record,NAME,TEXT): a file that is only as new as the last change of TEXT. Only a goal
# that needs it writes it, so that "make modules" for a board leaves the programs up to date.
record = $(eval $(record_rule))$(BUILD)/records/$1
define record_rule
recorded_$1 := $$(strip $$2)
ifneq ($$(strip $$(file <$(BUILD)/records/$1)),$$(recorded_$1))
$(BUILD)/records/$1: FORCE
endif
$(BUILD)/records/$1:
	@mkdir -p $$(@D)
	@printf '%s\n' '$$(subst ','\'',$$(recorded_$1))' >$$@
endef

include scripts/userspace.mk
include $(filter-out scripts/userspace.mk,$(wildcard scripts/*.mk))

# Of a symbolic link, only the link goes.
clean:
	rm -rf $(build_as_given)
