# shellcheck shell=bash
# The example for rusqlite, in the small edition and with the SQLite that rusqlite bundles.
. "$CHECKOUT/tests/hosts/common.sh"

found=$("$CARGO" run --quiet --locked --profile unoptimised --manifest-path "$CHECKOUT/bindings/rusqlite/Cargo.toml" \
    --target-dir "$TARGET/rusqlite" --no-default-features --features small-edition --example notes -- 车站 qiche)
expect 'the example' $'我们在火[车站]见面\n[汽车]到站了' "$found"
