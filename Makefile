# SPDX-License-Identifier: GPL-2.0-or-later
# Documentation/development.md describes the targets and the variables.

O ?= build
BUILD ?= $(O)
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

include scripts/userspace.mk
include $(filter-out scripts/userspace.mk,$(wildcard scripts/*.mk))

clean:
	rm -rf $(BUILD)
