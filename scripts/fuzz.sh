#!/usr/bin/env bash
# fuzz.sh INPUTS [TARGET...] runs each fuzz target, or those named, for so many inputs under AddressSanitizer.
# FUZZ_JOBS of them run at once, by default one a core. docs/fuzzing.md says what to do with a fault.
set -euo pipefail
cd "$(dirname "$0")/.."
inputs=${1:?give the number of inputs for each target}
shift

# The longest input of each, since short ones make for many more runs. The slowest come first.
declare -A longest=([methods]=40 [model]=34 [dictionary]=80 [synonyms]=72 [plans]=72 [highlights]=72 [extract]=100
  [kernel]=200 [corpus]=200 [terms]=128)
[ $# -gt 0 ] || set -- methods model dictionary synonyms plans highlights extract kernel corpus terms

scripts/need-packages.sh build-essential llvm
cargo +nightly --version >/dev/null 2>&1 || rustup toolchain install nightly --profile minimal

# Comparisons are not traced: that takes most of the time, and what these targets compare is mostly hashes.
# The sanitizer checks by calls. Inline, each check would be more edges for libFuzzer to scan after every input.
llvm=(-Cllvm-args=-{sanitizer-coverage-{level=3,inline-8bit-counters,pc-table},asan-instrumentation-with-call-threshold=0})
host=$(rustc +nightly --print host-tuple)
RUSTFLAGS="-Zsanitizer=address -Cpasses=sancov-module ${llvm[*]}" \
  cargo +nightly build --locked --release --manifest-path fuzz/Cargo.toml --target-dir fuzz/target --target "$host"

# A stack for each allocation, a long quarantine and frames on the heap would cost more than the targets do.
quick=malloc_context_size=0:quarantine_size_mb=2:allocator_release_to_os_interval_ms=-1:detect_stack_use_after_return=0
export ASAN_OPTIONS=${ASAN_OPTIONS:-$quick}
export RAYON_NUM_THREADS=1

run() {
  local folder=fuzz/target/runs/$1 outcome=clean
  mkdir -p "$folder/corpus"
  FUZZ_TARGET=$1 FUZZ_CORPUS=$folder/corpus "fuzz/target/$host/release/duanci-fuzz" -runs="$inputs" \
    -max_len="${longest[$1]}" -timeout=60 -detect_leaks=0 -entropic=0 -use_counters=0 -reload=0 -reduce_inputs=0 -print_final_stats=1 \
    -artifact_prefix="$folder/" "$folder/corpus" >"$folder/log" 2>&1 || outcome="FAILED: see $folder/log"
  awk -v target="$1" -v outcome="$outcome" '
    /^#/ && $3 == "cov:" { edges = $4 }
    /^stat::number_of_executed_units/ { runs = $2 }
    /^stat::average_exec_per_sec/ { rate = $2 }
    END { printf "%-10s %9d %8d %6d  %s\n", target, runs, rate, edges, outcome }' "$folder/log"
}

{
  printf '%-10s %9s %8s %6s\n' target inputs 'a second' edges
  for target; do
    [ -n "${longest[$target]:-}" ] || { echo "FAILED: there is no target $target" && continue; }
    while [ "$(jobs -rp | wc -l)" -ge "${FUZZ_JOBS:-$(nproc)}" ]; do wait -n; done
    run "$target" &
  done
  wait
} | tee fuzz/target/summary
! grep -q FAILED fuzz/target/summary
