# The tests of the small edition and of the static SQLite extension.

.PHONY: test-small test-small-arm64 test-static-sqlite lint-small

SLOW_TESTS += test-small test-small-arm64 test-static-sqlite

test-small: unoptimised-stage
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS=small

test-small-arm64: unoptimised-stage
	scripts/need-packages.sh --no-install-recommends gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS=small-arm64

test-static-sqlite: unoptimised-stage
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS='static-sqlite go-sqlite3 rusqlite'

LINTS += lint-small
lint-small:
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --no-default-features --features cli,small-edition -- -D warnings
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --package duanci-rusqlite -- -D warnings
