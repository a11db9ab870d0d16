# shellcheck shell=bash
# The tantivy adapter's tests and its example.
. "$CHECKOUT/tests/hosts/common.sh"
crate=(--quiet --locked --manifest-path "$CHECKOUT/bindings/tantivy/Cargo.toml" --target-dir "$TARGET/tantivy")

"$CARGO" test "${crate[@]}"
expect 'the example' '我们在火[车站]见面' "$("$TARGET/tantivy/debug/examples/search")"
expect 'the example with pinyin' '周末去[上海]' "$("$TARGET/tantivy/debug/examples/search" shanghai)"

needed=$("$CARGO" tree --quiet --locked --manifest-path "$CHECKOUT/bindings/tantivy/core/Cargo.toml" --edges normal --prefix none)
expect "the core adapter's crates of ours" 'duanci-core duanci-tantivy-core' "$(grep -o '^duanci[a-z-]*' <<<"$needed" | sort -u | paste -sd ' ')"
