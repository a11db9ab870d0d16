# shellcheck shell=bash
# `cargo install` from the packaged crate, and what cargo finds at a local git URL.
. "$CHECKOUT/tests/hosts/common.sh"

# Its path is fixed, because cargo keeps a clone of each URL.
repository=$TARGET/repository
make_repository "$repository"

# The crate below is a part of this repository, so one build shows that the files of both suffice.
"$CARGO" new --quiet --vcs none host
"$CARGO" add --quiet --manifest-path host/Cargo.toml --git "file://$repository" duanci
found=$("$CARGO" tree --quiet --manifest-path host/Cargo.toml --depth 1)
[[ $found == *"duanci v$(pkg-config --modversion duanci) (file://"* ]] || fail "at the git URL, cargo finds $found"

"$CARGO" package --quiet --locked --no-verify --manifest-path "$repository/Cargo.toml" --target-dir packaged \
    --package duanci --package duanci-core --package duanci-papers
rm -rf "$repository"
for crate in packaged/package/*.crate; do tar -xzf "$crate"; done
# The patches stand in for the registry that would hold the other two.
"$CARGO" install --quiet --profile unoptimised --target-dir "$TARGET" --root from-crate --path "$PWD"/duanci-[0-9]*/ \
    --config "patch.crates-io.duanci-core.path='$(echo "$PWD"/duanci-core-*)'" \
    --config "patch.crates-io.duanci-papers.path='$(echo "$PWD"/duanci-papers-*)'"
expect 'the command' '我们 喜欢 北京' "$(echo 我们喜欢北京 | from-crate/bin/duanci segment)"

# The Rust tests run with the `ilp` feature, and this build lacks it.
refusal=$(echo 我们喜欢北京 | from-crate/bin/duanci segment --model "$MODELS/ilp.duanci" --max-words 2 2>&1) || true
[[ $refusal == *feature* ]] || fail "a request for HiGHS gave '$refusal'"
