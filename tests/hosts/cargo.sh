# shellcheck shell=bash
# `cargo install` from a local git URL and from the packaged crate.
. "$CHECKOUT/tests/hosts/common.sh"

# What is tested is that the files suffice, so the builds are unoptimised, and share their dependencies.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0
cargo_install() {
    (cd "$CHECKOUT" && "$CARGO" install --quiet --locked --debug --target-dir "$TARGET/install" --root "$OLDPWD/$1" "${@:2}")
    expect "the command from $1" '我们 喜欢 北京' "$(echo 我们喜欢北京 | "$1/bin/duanci" segment)"
}

# A repository of the working tree, so that uncommitted changes are tested too.
git init --quiet repository
git -C "$CHECKOUT" ls-files -z --cached --others --exclude-standard |
    tar -C "$CHECKOUT" --null --files-from=- --ignore-failed-read -cf - | tar -C repository -xf -
git -C repository add --all
git -C repository -c user.name=test -c user.email=test@duanci.example -c commit.gpgsign=false commit --quiet -m Test
cargo_install from-git --git "file://$PWD/repository" duanci

"$CARGO" package --quiet --locked --no-verify --manifest-path repository/Cargo.toml --target-dir packaged
tar -xzf packaged/package/duanci-*.crate
cargo_install from-crate --path "$PWD"/duanci-*/
