# shellcheck shell=bash
# C++ through find_package, with exceptions on and off.
. "$CHECKOUT/tests/hosts/common.sh"
build=$PWD/build
cp "$CHECKOUT"/tests/cpp/* .
readme_block cpp >example.cpp

cmake -S . -B build -DCMAKE_PREFIX_PATH="$INSTALLED" >/dev/null
MAKEFLAGS='' cmake --build build --parallel 2 >/dev/null
needs_shared_library build/test_shared || fail 'duanci::duanci is not shared'
! needs_shared_library build/test_no_exceptions || fail 'duanci::static is not static'

memcheck build/example >output
tagged=$(echo $EXAMPLE_WORDS | tr -d ' ' | "$INSTALLED/bin/duanci" tag --model "$MODELS/builtin.duanci")
expect "the README's example" "$tagged" "$(paste -sd ' ' output)"

cd "$MODELS"
memcheck "$build/test_shared"
memcheck "$build/test_no_exceptions"
