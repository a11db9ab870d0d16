# shellcheck shell=bash
# `cargo install` from a local git URL and from the packaged crate.
. "$CHECKOUT/tests/hosts/common.sh"

# What is tested is that the files suffice, so the builds are unoptimised, and share their dependencies.
cargo_install() {
    "$CARGO" install --quiet --locked --profile unoptimised --target-dir "$TARGET" --root "$@"
    expect "the command $1" '我们 喜欢 北京' "$(echo 我们喜欢北京 | "$1/bin/duanci" segment)"
}

# A repository of the working tree, so that uncommitted changes are tested too. Its path and date are
# fixed, because cargo keeps a clone of each URL and a checkout of each commit.
repository=$TARGET/repository
rm -rf "$repository"
git init --quiet "$repository"
git -C "$CHECKOUT" ls-files -z --cached --others --exclude-standard |
    tar -C "$CHECKOUT" --null --files-from=- --ignore-failed-read -cf - | tar -C "$repository" -xf -
git -C "$repository" add --all
GIT_AUTHOR_DATE=2000-01-01T00:00Z GIT_COMMITTER_DATE=2000-01-01T00:00Z git -C "$repository" \
    -c user.name=test -c user.email=test@duanci.example -c commit.gpgsign=false commit --quiet -m Test
cargo_install from-git --git "file://$repository" duanci

"$CARGO" package --quiet --locked --no-verify --manifest-path "$repository/Cargo.toml" --target-dir packaged
rm -rf "$repository"
tar -xzf packaged/package/duanci-*.crate
cargo_install from-crate --path "$PWD"/duanci-*/

# The Rust tests run with the `ilp` feature, and this build lacks it.
refusal=$(echo 我们喜欢北京 | from-crate/bin/duanci segment --model "$MODELS/ilp.duanci" --max-words 2 2>&1) || true
[[ $refusal == *feature* ]] || fail "a request for HiGHS gave '$refusal'"
