#!/usr/bin/env bash
# Runs all fuzz targets at once for the given number of seconds. Needs a nightly toolchain.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=$1
cargo fuzz --version >/dev/null 2>&1 || cargo install cargo-fuzz
cargo +nightly fuzz build --debug-assertions --codegen-units 16

mkdir -p fuzz/corpus/{text,dictionary,corpus,model}
cp tests/fixtures/{sample.txt,cases.jsonl} fuzz/corpus/text
cp tests/fixtures/{dictionary.txt,v1/dictionary.duanci} fuzz/corpus/dictionary
cp tests/fixtures/{corpus.txt,chunks.txt} fuzz/corpus/corpus

runs=()
for target in text dictionary corpus model; do
  mkdir -p "fuzz/artifacts/$target"
  fuzz/target/*/release/$target -max_total_time="$seconds" -timeout=60 -artifact_prefix="fuzz/artifacts/$target/" \
    "fuzz/corpus/$target" >"fuzz/artifacts/$target.log" 2>&1 &
  runs+=($!)
done
status=0
for run in "${runs[@]}"; do wait "$run" || status=1; done
tail -n 1 fuzz/artifacts/*.log
exit "$status"
