# Builds and installs duanci for hosts. docs/hosts/install.md describes the targets and variables.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
PROFILE ?= release
FEATURES ?=
EDITION ?= full
WITH_COMMAND ?= yes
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

ifeq ($(EDITION),full)
BUILD := $(CARGO_TARGET_DIR)
MODEL_FEATURE := builtin
COMMAND_FEATURES := --features '$(FEATURES)'
# The model of `tokenize='duanci'`, which the SQLite extension embeds.
PINNED_MODEL := models/pku-1998.duanci
SQLITE_EDITION := -DDUANCI_PINNED_MODEL='"$(abspath $(PINNED_MODEL))"'
else ifeq ($(EDITION),small)
$(if $(FEATURES),$(error the small edition is built without FEATURES))
BUILD := $(CARGO_TARGET_DIR)/small
MODEL_FEATURE := small-edition
COMMAND_FEATURES := --no-default-features --features cli,small-edition
LIBRARY_CONFIG := packaging/small-edition.toml
SQLITE_EDITION := -DDUANCI_SMALL_EDITION
else
$(error EDITION is full or small, not "$(EDITION)")
endif

# The library has other features than a plain `cargo build`, so it has a target directory of its own.
LIBRARY_TARGET ?= $(BUILD)/library
LIBRARY_OPTIONS := --locked --profile $(PROFILE) $(addprefix --config ,$(LIBRARY_CONFIG)) --lib --no-default-features
STAGE := $(BUILD)/stage/$(PROFILE)
DIST := duanci-$(if $(filter small,$(EDITION)),small-)$(VERSION)-$(shell uname -m)-linux
# Listed so that `sudo make install` after `make` needs no cargo.
SOURCES := Cargo.toml Cargo.lock $(shell find src crates models -type f) $(LIBRARY_CONFIG) $(STAGE)/settings
SQLITE_SOURCES := $(wildcard bindings/sqlite/*.[ch]) $(wildcard include/*.h) $(PINNED_MODEL)
SQLITE_FLAGS = -std=c99 -Wall -Wextra -Werror $(CPPFLAGS) $(CFLAGS) -Iinclude -fPIC -fvisibility=hidden \
	-ffunction-sections -fdata-sections $(SQLITE_EDITION)
PRODUCTS := $(addprefix $(STAGE)/,$(if $(filter yes,$(WITH_COMMAND)),duanci) libduanci.so libduanci.a \
	$(if $(filter yes,$(SQLITE)),libduanci_sqlite.so libduanci_sqlite.a))

LAYOUT = VERSION='$(VERSION)' SOVERSION='$(SOVERSION)' SYSTEM_LIBS='$(SYSTEM_LIBS)' STAGE='$(STAGE)' \
	EDITION='$(EDITION)' WITH_COMMAND='$(WITH_COMMAND)' SQLITE='$(SQLITE)' DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' \
	BINDIR='$(BINDIR)' LIBDIR='$(LIBDIR)' INCLUDEDIR='$(INCLUDEDIR)' DATADIR='$(DATADIR)'
under = DESTDIR= PREFIX='$1' BINDIR='$1/bin' LIBDIR='$1/lib' INCLUDEDIR='$1/include' DATADIR='$1/share'

.PHONY: all install uninstall dist dist-go test-hosts lint-hosts bench-go bench-prefix FORCE
.DELETE_ON_ERROR:

all: $(PRODUCTS)

# Rewritten only when it would differ, so that other settings rebuild and the same ones do not.
$(STAGE)/settings: FORCE
	@mkdir -p $(@D)
	@echo '$(SOVERSION) $(FEATURES)' | cmp -s - $@ || echo '$(SOVERSION) $(FEATURES)' >$@

$(STAGE)/duanci: $(SOURCES)
	$(CARGO) build --locked --profile $(PROFILE) --target-dir $(BUILD) $(COMMAND_FEATURES)
	cp $(BUILD)/$(PROFILE_DIR)/duanci $@

$(STAGE)/libduanci.so: $(SOURCES)
	$(CARGO) rustc $(LIBRARY_OPTIONS) --target-dir $(LIBRARY_TARGET) --crate-type cdylib,staticlib \
		--features '$(MODEL_FEATURE) $(FEATURES)' -- -C link-arg=-Wl,-soname,libduanci.so.$(SOVERSION)
	cp $(LIBRARY_TARGET)/$(PROFILE_DIR)/libduanci.so $@

$(STAGE)/libduanci.a: $(STAGE)/libduanci.so packaging/seal-archive.sh
	packaging/seal-archive.sh $(LIBRARY_TARGET)/$(PROFILE_DIR)/libduanci.a $@

# The library is linked in, so that the extension is one file to copy.
$(STAGE)/libduanci_sqlite.so: $(SQLITE_SOURCES) $(STAGE)/libduanci.a
	$(CC) $(SQLITE_FLAGS) -shared $(LDFLAGS) -Wl,--exclude-libs,ALL,--gc-sections,-z,defs \
		-o $@ $(filter %.c %.a,$^) $(SYSTEM_LIBS)

# sqlite_archive COMPILER,ARCHIVER adds the extension to a copy of the library's archive, so that a host which links
# both takes the library once. SQLITE_CORE makes it call the host's own SQLite.
define sqlite_archive
	rm -rf $@.objects && mkdir $@.objects
	for file in $(filter %.c,$^); do $1 $(SQLITE_FLAGS) -DSQLITE_CORE -c $$file -o $@.objects/$$(basename $$file .c).o || exit; done
	cp $< $@ && $2 rsD $@ $@.objects/*.o
	rm -r $@.objects
endef

$(STAGE)/libduanci_sqlite.a: $(STAGE)/libduanci.a $(SQLITE_SOURCES)
	$(call sqlite_archive,$(CC),$(AR))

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
	scripts/with-rust-for.sh $*-unknown-linux-gnu $(CARGO) rustc $(LIBRARY_OPTIONS) --target $*-unknown-linux-gnu \
		--target-dir $(BUILD)/cross --crate-type staticlib --features $(MODEL_FEATURE)
	@mkdir -p $(@D)
	TOOL_PREFIX=$*-linux-gnu- packaging/seal-archive.sh $(BUILD)/cross/$*-unknown-linux-gnu/$(PROFILE_DIR)/libduanci.a $@

# The extension's needs a C compiler for it too.
$(STAGE)/%/libduanci_sqlite.a: $(STAGE)/%/libduanci.a $(SQLITE_SOURCES)
	command -v $*-linux-gnu-gcc >/dev/null || scripts/need-packages.sh --no-install-recommends \
		gcc-$(subst _,-,$*)-linux-gnu libc6-dev-$(if $(filter aarch64,$*),arm64,amd64)-cross
	$(call sqlite_archive,$*-linux-gnu-gcc,$*-linux-gnu-ar)

PROCESSOR_amd64 := x86_64
PROCESSOR_arm64 := aarch64
stage_for = $(STAGE)/$(filter-out $(shell uname -m)/,$(or $(PROCESSOR_$1),$(error GO_ARCHES takes amd64 and arm64))/)
GO_ARCHIVES := libduanci.a $(if $(filter yes,$(SQLITE)),libduanci_sqlite.a)

dist-go: $(foreach arch,$(GO_ARCHES),$(addprefix $(call stage_for,$(arch)),$(GO_ARCHIVES)))
	$(if $(FEATURES),$(error the Go release is built without FEATURES))
	go run packaging/goproxy.go -sqlite=$(if $(filter yes,$(SQLITE)),true,false) v$(VERSION) $(GO_PROXY) \
		$(foreach arch,$(GO_ARCHES),$(arch)=$(call stage_for,$(arch)))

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
