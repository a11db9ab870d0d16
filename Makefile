# Builds and installs duanci for hosts. docs/hosts/install.md describes the targets and variables.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
PROFILE ?= release
FEATURES ?=
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2
GO_ARCHES ?= amd64 arm64
GO_PROXY ?= $(CARGO_TARGET_DIR)/dist/goproxy
# Whether to build the SQLite extension: by default, if SQLite's headers are there.
SQLITE ?= $(shell $(CC) $(CPPFLAGS) -E -include sqlite3ext.h -x c /dev/null >/dev/null 2>&1 && echo yes || echo no)

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# Raised only by a change that breaks a compiled host.
SOVERSION := 0
SYSTEM_LIBS := $(strip $(if $(findstring ilp,$(FEATURES)),-lstdc++) -lpthread -ldl -lm)

PROFILE_DIR := $(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
# The library has other features than a plain `cargo build`, so it has a target directory of its own.
LIBRARY_TARGET ?= $(CARGO_TARGET_DIR)/library
STAGE := $(CARGO_TARGET_DIR)/stage/$(PROFILE)
DIST := duanci-$(VERSION)-$(shell uname -m)-linux
# The model of `tokenize='duanci'`, which the SQLite extension embeds.
PINNED_MODEL := models/pku-1998.duanci
# Listed so that `sudo make install` after `make` needs no cargo.
SOURCES := Cargo.toml Cargo.lock $(shell find src crates models -type f) $(STAGE)/settings
PRODUCTS := $(addprefix $(STAGE)/,duanci libduanci.so libduanci.a $(if $(filter yes,$(SQLITE)),libduanci_sqlite.so))

LAYOUT = VERSION='$(VERSION)' SOVERSION='$(SOVERSION)' SYSTEM_LIBS='$(SYSTEM_LIBS)' STAGE='$(STAGE)' \
	SQLITE='$(SQLITE)' DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' BINDIR='$(BINDIR)' LIBDIR='$(LIBDIR)' \
	INCLUDEDIR='$(INCLUDEDIR)' DATADIR='$(DATADIR)'
under = DESTDIR= PREFIX='$1' BINDIR='$1/bin' LIBDIR='$1/lib' INCLUDEDIR='$1/include' DATADIR='$1/share'

.PHONY: all install uninstall dist dist-go test-hosts lint-hosts bench-go bench-prefix FORCE
.DELETE_ON_ERROR:

all: $(PRODUCTS)

# Rewritten only when it would differ, so that other settings rebuild and the same ones do not.
$(STAGE)/settings: FORCE
	@mkdir -p $(@D)
	@echo '$(SOVERSION) $(FEATURES)' | cmp -s - $@ || echo '$(SOVERSION) $(FEATURES)' >$@

$(STAGE)/duanci: $(SOURCES)
	$(CARGO) build --locked --profile $(PROFILE) --target-dir $(CARGO_TARGET_DIR) --features '$(FEATURES)'
	cp $(CARGO_TARGET_DIR)/$(PROFILE_DIR)/duanci $@

$(STAGE)/libduanci.so: $(SOURCES)
	$(CARGO) rustc --locked --profile $(PROFILE) --target-dir $(LIBRARY_TARGET) --lib --crate-type cdylib,staticlib \
		--no-default-features --features 'builtin $(FEATURES)' -- -C link-arg=-Wl,-soname,libduanci.so.$(SOVERSION)
	cp $(LIBRARY_TARGET)/$(PROFILE_DIR)/libduanci.so $@

$(STAGE)/libduanci.a: $(STAGE)/libduanci.so packaging/seal-archive.sh
	packaging/seal-archive.sh $(LIBRARY_TARGET)/$(PROFILE_DIR)/libduanci.a $@

# The library is linked in, so that the extension is one file to copy.
$(STAGE)/libduanci_sqlite.so: $(wildcard bindings/sqlite/*.[ch]) include/duanci.h $(PINNED_MODEL) $(STAGE)/libduanci.a
	$(CC) -std=c99 -Wall -Wextra -Werror $(CPPFLAGS) $(CFLAGS) -Iinclude -fPIC -fvisibility=hidden -shared $(LDFLAGS) \
		-DDUANCI_PINNED_MODEL='"$(abspath $(PINNED_MODEL))"' -Wl,--exclude-libs,ALL,--gc-sections,-z,defs \
		-o $@ $(filter %.c %.a,$^) $(SYSTEM_LIBS)

install: all
	@$(LAYOUT) packaging/install.sh install

uninstall:
	@$(LAYOUT) packaging/install.sh uninstall

dist: all
	rm -rf $(STAGE)/$(DIST)
	@$(LAYOUT) $(call under,$(abspath $(STAGE))/$(DIST)) RELOCATABLE=yes packaging/install.sh install >/dev/null
	mkdir -p $(CARGO_TARGET_DIR)/dist
	tar -C $(STAGE) --sort=name --owner=0 --group=0 --numeric-owner -czf $(CARGO_TARGET_DIR)/dist/$(DIST).tar.gz $(DIST)
	rm -rf $(STAGE)/$(DIST)

# An archive for another processor needs Rust's standard library for it, and its binutils.
$(STAGE)/%/libduanci.a: $(SOURCES) packaging/seal-archive.sh
	command -v $*-linux-gnu-ld >/dev/null || scripts/need-packages.sh binutils-$(subst _,-,$*)-linux-gnu
	scripts/with-rust-for.sh $*-unknown-linux-gnu $(CARGO) rustc --locked --profile $(PROFILE) --target $*-unknown-linux-gnu \
		--target-dir $(CARGO_TARGET_DIR)/cross --lib --crate-type staticlib --no-default-features --features builtin
	@mkdir -p $(@D)
	TOOL_PREFIX=$*-linux-gnu- packaging/seal-archive.sh $(CARGO_TARGET_DIR)/cross/$*-unknown-linux-gnu/$(PROFILE_DIR)/libduanci.a $@

PROCESSOR_amd64 := x86_64
PROCESSOR_arm64 := aarch64
archive_for = $(STAGE)/$(filter-out $(shell uname -m)/,$(or $(PROCESSOR_$1),$(error GO_ARCHES takes amd64 and arm64))/)libduanci.a

dist-go: $(foreach arch,$(GO_ARCHES),$(call archive_for,$(arch)))
	$(if $(FEATURES),$(error the Go release is built without FEATURES))
	go run packaging/goproxy.go v$(VERSION) $(GO_PROXY) \
		$(foreach arch,$(GO_ARCHES),$(arch)=$(call archive_for,$(arch)))

# HOSTS names some of the scripts in tests/hosts, such as HOSTS='c go'.
test-hosts: all
	MAKE='$(MAKE)' CARGO='$(CARGO)' FEATURES='$(FEATURES)' PROFILE='$(PROFILE)' DIST='$(DIST)' \
		TARGET='$(abspath $(CARGO_TARGET_DIR))' LIBRARY_TARGET='$(abspath $(LIBRARY_TARGET))' tests/hosts/run.sh $(HOSTS)

lint-hosts:
	tests/hosts/lint.sh

# Go's build cache remembers what pkg-config said, so this prefix is the same for every profile.
BENCH_PREFIX := $(abspath $(CARGO_TARGET_DIR))/bench-go
WITH_BENCH_PREFIX = PKG_CONFIG_PATH='$(BENCH_PREFIX)/lib/pkgconfig' LD_LIBRARY_PATH='$(BENCH_PREFIX)/lib'
bench-prefix: all
	@$(LAYOUT) $(call under,$(BENCH_PREFIX)) packaging/install.sh install >/dev/null

bench-go: bench-prefix
	$(WITH_BENCH_PREFIX) go -C benches/go run . $(BENCH_FLAGS) '$(abspath $(firstword $(wildcard $(DATA)/text) $(DATA)))'

-include $(sort $(wildcard scripts/make/*.mk))
