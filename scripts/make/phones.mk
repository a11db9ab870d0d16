# Archives for Android and iOS. docs/hosts/phones.md says how an app adds them, and what has been run.

.PHONY: android ios test-phones

ANDROID_ABIS ?= arm64-v8a x86_64
# The simulator's needs rustup's standard library: conda-forge had none for Linux.
IOS_PLATFORMS ?= iphoneos $(if $(filter Darwin,$(shell uname)),iphonesimulator)

RUST_TARGET_arm64-v8a := aarch64-linux-android
RUST_TARGET_x86_64 := x86_64-linux-android
RUST_TARGET_iphoneos := aarch64-apple-ios
RUST_TARGET_iphonesimulator := aarch64-apple-ios-sim
rust_target = $(or $(RUST_TARGET_$1),$(error ANDROID_ABIS takes arm64-v8a and x86_64, and IOS_PLATFORMS iphoneos and iphonesimulator))
built_for = $(BUILD)/cross/$(call rust_target,$1)/$(PROFILE_DIR)/libduanci.a

# An archive is not linked, so it needs no NDK and no Xcode.
define phone_archive
	$(if $(FEATURES),$(error the phones' archives are built without FEATURES))
	scripts/with-rust-for.sh $(call rust_target,$*) $(CARGO) rustc $(LIBRARY_OPTIONS) --target $(call rust_target,$*) \
		--target-dir $(BUILD)/cross --crate-type staticlib --features $(MODEL_FEATURE)
	@mkdir -p $(@D)
endef

$(STAGE)/android-%.a: PROCESSOR = $(firstword $(subst -, ,$(call rust_target,$*)))
$(STAGE)/android-%.a: $(SOURCES) packaging/seal-archive.sh
	$(phone_archive)
	command -v $(PROCESSOR)-linux-gnu-ld >/dev/null || scripts/need-packages.sh binutils-$(subst _,-,$(PROCESSOR))-linux-gnu
	if command -v $(PROCESSOR)-linux-gnu-ld >/dev/null; then \
		TOOL_PREFIX=$(PROCESSOR)-linux-gnu- packaging/seal-archive.sh $(call built_for,$*) $@; \
	else echo 'with no GNU binutils, the archive keeps the symbols of Rust' >&2 && cp $(call built_for,$*) $@; fi

$(STAGE)/ios-%.a: $(SOURCES)
	$(phone_archive)
	cp $(call built_for,$*) $@

android: $(ANDROID_ABIS:%=$(STAGE)/android-%.a)
ios: $(IOS_PLATFORMS:%=$(STAGE)/ios-%.a)
android ios:
	packaging/phone-kit.sh $@ $(EDITION) $(CARGO_TARGET_DIR)/dist/duanci-$(if $(filter small,$(EDITION)),small-)$(VERSION)-$@ $^

test-phones:
	scripts/need-packages.sh --no-install-recommends llvm
	$(MAKE) EDITION=small WITH_COMMAND=no all android ios
	tests/phones/inspect.sh $(abspath $(CARGO_TARGET_DIR))/dist/duanci-small-$(VERSION) \
		$(abspath $(CARGO_TARGET_DIR))/small/stage/$(PROFILE)/libduanci.a
