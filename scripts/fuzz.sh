#!/usr/bin/env bash
# Runs each fuzz target on a core of its own for the given number of seconds. Needs a nightly toolchain.
# Further arguments go to `cargo fuzz build`: `--sanitizer none` is several times quicker.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=$1
shift
cargo fuzz --version >/dev/null 2>&1 || cargo install cargo-fuzz
# Tracing comparisons takes most of the time, and what these targets compare is mostly hashes.
cargo +nightly fuzz build --debug-assertions --codegen-units 16 --no-trace-compares "$@"

mkdir -p fuzz/corpus/{text,dictionary,corpus,model,search}
split -l 1 tests/fixtures/v1/varied.input fuzz/corpus/text/line-
cp tests/fixtures/{dictionary.txt,v1/dictionary.duanci} fuzz/corpus/dictionary
cp tests/fixtures/{corpus.txt,chunks.txt} fuzz/corpus/corpus
python3 - <<'END'
import json, pathlib
for name, key, target in [("files", "dict", "dictionary"), ("files", "corpus", "corpus"), ("search", "query", "search")]:
    for number, case in enumerate(map(json.loads, open(f"tests/fixtures/cases/{name}.jsonl", "rb"))):
        pathlib.Path(f"fuzz/corpus/{target}/case-{number}").write_bytes(case.get(key, "").encode() + b"\n")
END

# Short inputs make for many more runs. The dictionary's limit fits its compiled seed.
status=0
printf '%s\n' 'dictionary 20000' 'search 200' 'corpus 600' 'model 98' 'text 300' | xargs -L 1 -P "$(nproc)" sh -c '
  mkdir -p "fuzz/artifacts/$1"
  fuzz/target/*/release/"$1" -max_total_time="$0" -max_len="$2" -len_control=0 -timeout=60 \
    -artifact_prefix="fuzz/artifacts/$1/" "fuzz/corpus/$1" >"fuzz/artifacts/$1.log" 2>&1' "$seconds" || status=1
tail -n 1 fuzz/artifacts/*.log
exit "$status"
