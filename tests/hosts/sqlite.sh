# shellcheck shell=bash
# The docs' sessions and tests/sqlite, in the system's sqlite3 shell and then in conda-forge's newest.
. "$CHECKOUT/tests/hosts/common.sh"
export LD_LIBRARY_PATH=$INSTALLED/lib
. "$CHECKOUT/tests/sqlite/sessions.sh"

readme_block sql >example.sql
expect "the README's example" '我们在火[车站]见面' "$(sqlite3 -batch -init /dev/null -bail <example.sql)"

mkdir system newest
(
    cd system || exit
    test_sessions sqlite3 memcheck
)

newest=$TARGET/newest-sqlite
if [ ! -x "$newest/bin/sqlite3" ] && command -v micromamba >/dev/null; then
    LD_LIBRARY_PATH='' micromamba create --quiet --yes --prefix "$newest" --override-channels --channel conda-forge sqlite >&2
fi
if [ -x "$newest/bin/sqlite3" ]; then
    cd newest || exit
    test_sessions "$newest/bin/sqlite3" command
else
    echo "micromamba is not installed, so only the system's SQLite was tested" >&2
fi
