# Targets for working on duanci itself. The Makefile includes each file of this folder, and a file adds its
# own targets to TESTS (for `make test`), LINTS (for `make lint`) and SLOW_TESTS (for CI alone).

# The corpora, laid out as docs/benchmarks.md describes.
DATA ?= ../shared/data
BENCH := target/bench
COMMAND := target/release/duanci
PYTHON_TOOLS := target/python-tools/bin
COMPARE := cargo run --release --manifest-path benches/compare/Cargo.toml --target-dir target/compare --
CRATES := --package duanci --package duanci-core --package duanci-papers
FUZZ_INPUTS ?= 1000000
QUICK_HIGHS := CMAKE_TOOLCHAIN_FILE=$(abspath scripts/unoptimised.cmake)

UNOPTIMISED := PROFILE=unoptimised CARGO_TARGET_DIR=target/installed LIBRARY_TARGET=target/installed
UNOPTIMISED_COMMAND := target/installed/stage/unoptimised/duanci
UNOPTIMISED_BUILT := target/installed/stage/command-built
JOBS := --no-print-directory -j$(shell nproc)

.PHONY: test test-slow setup test-rust test-installed test-packages unoptimised-stage lint lint-crate lint-other-builds lint-python
.PHONY: accuracy header bench bench-large bench-methods bench-all fuzz test-arm command

test: setup
	$(MAKE) $(JOBS) test-rust test-installed $(TESTS)

test-slow: setup
	$(if $(SLOW_TESTS),$(MAKE) $(JOBS) $(SLOW_TESTS))

setup:
	scripts/setup.sh

test-rust:
	+$(QUICK_HIGHS) cargo test --locked $(CRATES) --features ilp

# The command and the library share their dependencies here. They overwrite each other's files, which
# cargo does not notice, so when a source has changed both are built afresh and in turn.
$(UNOPTIMISED_BUILT): $(filter-out $(STAGE)/settings,$(SOURCES))
	cargo clean --quiet --package duanci --profile unoptimised --target-dir target/installed
	rm -rf target/installed/stage
	$(MAKE) $(UNOPTIMISED) $(UNOPTIMISED_COMMAND)
	touch $@

unoptimised-stage: $(UNOPTIMISED_BUILT)
	$(MAKE) $(UNOPTIMISED) all

test-installed: unoptimised-stage
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS='install c cpp go sqlite release-2'

SLOW_TESTS += test-packages
test-packages: unoptimised-stage
	$(MAKE) $(UNOPTIMISED) test-hosts HOSTS='cmake dist-go cargo'

lint: setup
	$(MAKE) $(JOBS) lint-crate lint-other-builds lint-hosts lint-python $(LINTS)

lint-crate:
	for crate in . benches fuzz; do cargo fmt --all --check --manifest-path $$crate/Cargo.toml || exit; done
	+$(QUICK_HIGHS) cargo clippy --locked $(CRATES) --package duanci-unicode --all-targets --features ilp -- -D warnings

# Nothing is linked, so naming a libFuzzer spares building one.
lint-other-builds:
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --no-default-features -- -D warnings
	+cargo clippy --locked --profile unoptimised --target-dir target/installed --no-default-features --features train -- -D warnings
	+CUSTOM_LIBFUZZER_PATH=unused/libfuzzer.a cargo clippy --locked --profile unoptimised --target-dir target/installed \
		--manifest-path fuzz/Cargo.toml -- -D warnings

lint-python:
	$(PYTHON_TOOLS)/ruff check
	$(PYTHON_TOOLS)/ruff format --check
	$(PYTHON_TOOLS)/mypy

# Building the tests builds the command, and after `make test` it takes no time.
accuracy:
	$(QUICK_HIGHS) cargo test --locked $(CRATES) --features ilp --test suite --no-run
	python3 scripts/accuracy.py target/debug/duanci $(DATA)

header:
	DUANCI_UPDATE=1 cargo test --lib the_committed_header

command:
	cargo build --release

$(BENCH)/lexicon.txt: | model-tools
	mkdir -p $(BENCH)
	$(MODEL_PYTHON) -c 'import pathlib, scripts.model.sources as s; print(s.jieba_lexicon(pathlib.Path("$(BENCH)")))' > $@

# The benchmarks race the last release, which is built here unless RELEASE_2 names a checkout that `make` has built.
RELEASE_2 ?= $(BENCH)/release-2
RELEASED := $(RELEASE_2)/target/stage/release
$(RELEASED)/libduanci.so:
	mkdir -p $(RELEASE_2)
	git archive 9df63e5 | tar -x -C $(RELEASE_2)
	$(MAKE) -C $(RELEASE_2) all PROFILE=release CARGO_TARGET_DIR=target

# The user dictionaries are 100,000 of jieba's words of two or more characters, an even sample and the commonest, and
# five of THUOCL's lists.
bench: all $(RELEASED)/libduanci.so $(BENCH)/lexicon.txt
	LC_ALL=C awk 'length($$1) > 3' $(BENCH)/lexicon.txt | LC_ALL=C sort -k2,2nr > $(BENCH)/ranked.txt
	awk 'NR % 10 < 3' $(BENCH)/ranked.txt | head -100000 > $(BENCH)/sampled.txt
	head -100000 $(BENCH)/ranked.txt > $(BENCH)/commonest.txt
	for words in sampled commonest; do $(STAGE)/duanci compile --out $(BENCH)/$$words.duanci $(BENCH)/$$words.txt || exit; done
	$(STAGE)/duanci compile --out $(BENCH)/THUOCL.duanci $(patsubst %,$(DATA)/thuocl/THUOCL_%.txt,IT caijing food law medical)
	xzcat $(DATA)/modern/tech-javaguide.txt.xz > $(BENCH)/technical.txt
	$(COMPARE) --library $(STAGE)/libduanci.so --released $(RELEASED)/libduanci.so --data $(DATA) \
		--released-model $(RELEASE_2)/models/builtin.duanci --small-model models/small.duanci \
		--text $(BENCH)/technical.txt $(patsubst %,--dictionary $(BENCH)/%.duanci,THUOCL sampled commonest) \
		--vaporetto $(BENCH)/vaporetto.model --plot docs/speed.svg $(addprefix --model ,models/pku-1998.duanci $(MODELS))

bench-methods: all $(RELEASED)/libduanci.so
	python3 benches/methods.py $(STAGE) $(RELEASED) $(DATA) $(BENCH)/methods

bench-large: command
	python3 benches/large.py $(COMMAND) $(DATA)

# In turn, so that nothing else runs while one is timed.
bench-all:
	for part in bench bench-large bench-sqlite bench-engines bench-js bench-python bench-go bench-methods; do $(MAKE) $$part || exit; done

fuzz:
	scripts/fuzz.sh $(FUZZ_INPUTS)

test-arm:
	scripts/test-arm.sh
