# The hosts that bring large dependencies of their own: Python, tantivy and Bleve.

.PHONY: test-python test-engines lint-adapters bench-python bench-engines bench-sqlite

SLOW_TESTS += test-python test-engines
LINTS += lint-adapters
WITH_SPARK ?= yes

test-python: unoptimised-stage
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS=python WITH_SPARK=$(WITH_SPARK)

test-engines: unoptimised-stage
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS='tantivy bleve'

# Each is checked where its tests build it, so that macros and build scripts are compiled once.
lint-adapters:
	+cargo clippy --locked --manifest-path bindings/python/Cargo.toml --profile unoptimised --target-dir target/installed/python -- -D warnings
	+for crate in bindings/tantivy benches; do \
		cargo clippy --locked --manifest-path $$crate/Cargo.toml --target-dir target/installed/tantivy --all-targets -- -D warnings || exit; \
	done

bench-python:
	python3 -m venv $(BENCH)/python
	$(BENCH)/python/bin/pip install --quiet --force-reinstall ./bindings/python pyarrow rjieba==0.2.2
	$(BENCH)/python/bin/python benches/python.py $(patsubst %,$(DATA)/text/%.txt,news wiki reviews)

# The rows of news on which words are timed.
ENGINE_ROWS ?= 200000

bench-engines: bench-prefix
	mkdir -p $(BENCH)
	xz --decompress --stdout $(DATA)/modern/news-crud.txt.xz | head -n $(ENGINE_ROWS) >$(BENCH)/rows.txt
	cargo run --release --manifest-path benches/tantivy/Cargo.toml --target-dir target/compare -- $(DATA) $(BENCH)/rows.txt
	$(WITH_BENCH_PREFIX) go -C benches/bleve run . '$(abspath $(DATA))' '$(abspath $(BENCH))/rows.txt'

# Debian's Python can load an extension, and not every other can. EARLIER_SQLITE may name an earlier release's
# extension, which then runs the rows of `duanci_text`.
bench-sqlite: all
	/usr/bin/python3 benches/fts5.py $(STAGE)/libduanci_sqlite $(DATA) --cache $(CARGO_TARGET_DIR)/bench-sqlite \
		$(if $(EARLIER_SQLITE),--earlier $(EARLIER_SQLITE))
