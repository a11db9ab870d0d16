# Targets for working on duanci itself. The Makefile includes this file.

# The corpora, laid out as docs/benchmarks.md describes.
DATA ?= ../shared/data
MODEL_SOURCES := target/model-sources
COMMAND := target/release/duanci
PYTHON_TOOLS := target/python-tools/bin
COMPARE := cargo run --release --manifest-path benches/compare/Cargo.toml --target-dir target/compare --
FUZZ_SECONDS ?= 600

.PHONY: test setup test-rust lint accuracy header fixtures model bench reproduce fuzz test-arm command

test: setup
	$(MAKE) test-rust test-hosts PROFILE=dev

setup:
	scripts/setup.sh

test-rust:
	cargo test --locked --features ilp

lint: setup lint-hosts
	for crate in . benches/compare fuzz; do cargo fmt --check --manifest-path $$crate/Cargo.toml || exit; done
	cargo clippy --locked --all-targets --features ilp -- -D warnings
	cargo clippy --locked --no-default-features -- -D warnings
	cargo clippy --locked --manifest-path benches/compare/Cargo.toml --target-dir target -- -D warnings
	# Nothing is linked, so naming a libFuzzer spares building one.
	CUSTOM_LIBFUZZER_PATH=unused/libfuzzer.a RUSTFLAGS='--cfg fuzzing' \
		cargo clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target/fuzz-lint -- -D warnings
	$(PYTHON_TOOLS)/ruff check
	$(PYTHON_TOOLS)/ruff format --check
	$(PYTHON_TOOLS)/mypy --strict scripts

accuracy:
	cargo build --locked
	python3 scripts/accuracy.py target/debug/duanci $(DATA)

header:
	DUANCI_UPDATE=1 cargo test --lib the_committed_header

fixtures:
	DUANCI_UPDATE=1 cargo test --test suite fixtures

command:
	cargo build --release

$(MODEL_SOURCES)/lexicon.txt: scripts/model_sources.py
	python3 scripts/model_sources.py $(MODEL_SOURCES)

model: $(MODEL_SOURCES)/lexicon.txt
	cmp -s $(MODEL_SOURCES)/traditional.txt build/traditional.txt || cp $(MODEL_SOURCES)/traditional.txt build/
	cargo build --release
	$(COMMAND) train --task segment --method perceptron --cutoff 8 --lexicon $(MODEL_SOURCES)/lexicon.txt \
		--dev $(MODEL_SOURCES)/dev.txt --out $(MODEL_SOURCES)/segmenter.duanci $(MODEL_SOURCES)/train.txt
	$(COMMAND) train --task tag --method constrained \
		--dev $(MODEL_SOURCES)/dev.txt --out $(MODEL_SOURCES)/tagger.duanci $(MODEL_SOURCES)/train.txt
	$(COMMAND) pack --segmenter $(MODEL_SOURCES)/segmenter.duanci --tagger $(MODEL_SOURCES)/tagger.duanci --out models/builtin.duanci

# The user dictionary is the 100,000 commonest words of jieba's lexicon that have two or more characters.
bench: command $(MODEL_SOURCES)/lexicon.txt
	LC_ALL=C awk 'length($$1) > 3' $(MODEL_SOURCES)/lexicon.txt | LC_ALL=C sort -k2,2nr | head -100000 > $(MODEL_SOURCES)/user.txt
	$(COMMAND) compile --out $(MODEL_SOURCES)/user.duanci $(MODEL_SOURCES)/user.txt
	$(COMPARE) --library target/release/libduanci.so --data $(DATA) --vaporetto $(MODEL_SOURCES)/vaporetto.model \
		--dictionary $(MODEL_SOURCES)/user.duanci --plot docs/speed.svg $(addprefix --model ,$(MODELS))

reproduce:
	cargo build --release --features ilp
	python3 -m scripts.reproduce --data $(DATA) $(PAGES)

fuzz:
	scripts/fuzz.sh $(FUZZ_SECONDS)

test-arm:
	scripts/test-arm.sh
