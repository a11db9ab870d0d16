# Other systems and processors. docs/hosts/install.md says what each of these shows.

.PHONY: check-systems test-systems test-go-arm64 test-windows

LINTS += check-systems

# The library and the command. Nothing is linked, so neither system's SDK is needed.
check-systems:
	+for target in aarch64-apple-darwin x86_64-pc-windows-msvc; do \
		scripts/with-rust-for.sh $$target cargo check --locked --profile unoptimised --target $$target \
			--target-dir target/installed/cross --config "target.$$target.rustflags=['-Dwarnings']" || exit; \
	done

test-systems: test-go-arm64 test-windows test-phones

test-go-arm64: unoptimised-stage
	scripts/need-packages.sh --no-install-recommends gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS=dist-go WITH_ARM64=yes

test-windows: unoptimised-stage
	scripts/need-packages.sh --no-install-recommends g++-mingw-w64-x86-64-win32 wine wine64
	scripts/with-rust-for.sh x86_64-pc-windows-gnu tests/windows/run.sh $(abspath $(UNOPTIMISED_COMMAND))
