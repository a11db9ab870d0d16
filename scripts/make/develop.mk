# Targets for working on duanci itself. The Makefile includes each file of this folder, and a file adds its
# own targets to TESTS (for `make test`), LINTS (for `make lint`) and SLOW_TESTS (for CI alone).

# The corpora, laid out as docs/benchmarks.md describes.
DATA ?= ../shared/data
MODEL_SOURCES := target/model-sources
COMMAND := target/release/duanci
PYTHON_TOOLS := target/python-tools/bin
COMPARE := cargo run --release --manifest-path benches/compare/Cargo.toml --target-dir target/compare --
FUZZ_SECONDS ?= 600
QUICK_HIGHS := CMAKE_TOOLCHAIN_FILE=$(abspath scripts/unoptimised.cmake)

UNOPTIMISED := PROFILE=unoptimised CARGO_TARGET_DIR=target/installed LIBRARY_TARGET=target/installed
JOBS := --no-print-directory -j$(shell nproc)

.PHONY: test test-slow setup test-rust test-installed lint lint-crate lint-other-builds lint-python
.PHONY: accuracy header model bench fuzz test-arm command

test: setup
	$(MAKE) $(JOBS) test-rust test-installed $(TESTS)

test-slow: setup
	$(if $(SLOW_TESTS),$(MAKE) $(JOBS) $(SLOW_TESTS))

setup:
	scripts/setup.sh

test-rust:
	+$(QUICK_HIGHS) cargo test --locked --features ilp

# The command and the library share their dependencies here. They overwrite each other's files, which
# cargo does not notice, so both are built afresh and in turn.
test-installed:
	cargo clean --quiet --package duanci --profile unoptimised --target-dir target/installed
	rm -rf target/installed/stage
	$(MAKE) $(UNOPTIMISED) target/installed/stage/unoptimised/duanci
	$(MAKE) $(UNOPTIMISED) test-hosts

lint: setup
	$(MAKE) $(JOBS) lint-crate lint-other-builds lint-hosts lint-python $(LINTS)

lint-crate:
	for crate in . benches/compare fuzz unicode/generate; do cargo fmt --check --manifest-path $$crate/Cargo.toml || exit; done
	+$(QUICK_HIGHS) cargo clippy --locked --all-targets --features ilp -- -D warnings
	+cargo clippy --locked --manifest-path benches/compare/Cargo.toml --target-dir target -- -D warnings

# Nothing is linked, so naming a libFuzzer spares building one.
lint-other-builds:
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --no-default-features -- -D warnings
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --no-default-features --features train -- -D warnings
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --manifest-path unicode/generate/Cargo.toml -- -D warnings
	+CUSTOM_LIBFUZZER_PATH=unused/libfuzzer.a cargo clippy --locked --profile unoptimised --target-dir target/installed \
		--manifest-path fuzz/Cargo.toml -- -D warnings

lint-python:
	$(PYTHON_TOOLS)/ruff check
	$(PYTHON_TOOLS)/ruff format --check
	$(PYTHON_TOOLS)/mypy --strict scripts

# Building the tests builds the command, and after `make test` it takes no time.
accuracy:
	$(QUICK_HIGHS) cargo test --locked --features ilp --test suite --no-run
	python3 scripts/accuracy.py target/debug/duanci $(DATA)

header:
	DUANCI_UPDATE=1 cargo test --lib the_committed_header

command:
	cargo build --release

$(MODEL_SOURCES)/lexicon.txt: scripts/model_sources.py
	python3 scripts/model_sources.py $(MODEL_SOURCES)

model: $(MODEL_SOURCES)/lexicon.txt
	cmp -s $(MODEL_SOURCES)/traditional.txt unicode/traditional.txt || cp $(MODEL_SOURCES)/traditional.txt unicode/
	cargo build --release
	$(COMMAND) train --task segment --method perceptron --cutoff 8 --lexicon $(MODEL_SOURCES)/lexicon.txt \
		--dev $(MODEL_SOURCES)/dev.txt --out $(MODEL_SOURCES)/segmenter.duanci $(MODEL_SOURCES)/train.txt
	$(COMMAND) train --task tag --method constrained --threshold 0.95 \
		--dev $(MODEL_SOURCES)/dev.txt --out $(MODEL_SOURCES)/tagger.duanci $(MODEL_SOURCES)/train.txt
	$(COMMAND) pack --segmenter $(MODEL_SOURCES)/segmenter.duanci --tagger $(MODEL_SOURCES)/tagger.duanci --out models/builtin.duanci

# The user dictionaries are 100,000 of jieba's words of two or more characters: an even sample, and the commonest.
bench: command $(MODEL_SOURCES)/lexicon.txt
	LC_ALL=C awk 'length($$1) > 3' $(MODEL_SOURCES)/lexicon.txt | LC_ALL=C sort -k2,2nr > $(MODEL_SOURCES)/ranked.txt
	awk 'NR % 10 < 3' $(MODEL_SOURCES)/ranked.txt | head -100000 > $(MODEL_SOURCES)/sampled.txt
	head -100000 $(MODEL_SOURCES)/ranked.txt > $(MODEL_SOURCES)/commonest.txt
	for words in sampled commonest; do $(COMMAND) compile --out $(MODEL_SOURCES)/$$words.duanci $(MODEL_SOURCES)/$$words.txt || exit; done
	$(COMPARE) --library target/release/libduanci.so --data $(DATA) --vaporetto $(MODEL_SOURCES)/vaporetto.model \
		--dictionary $(MODEL_SOURCES)/sampled.duanci --dictionary $(MODEL_SOURCES)/commonest.duanci \
		--plot docs/speed.svg $(addprefix --model ,$(MODELS))

fuzz:
	scripts/fuzz.sh $(FUZZ_SECONDS)

test-arm:
	scripts/test-arm.sh
