# shellcheck shell=bash
# C++ through find_package, with exceptions on and off, and through CMake's pkg_check_modules.
. "$CHECKOUT/tests/hosts/common.sh"
build=$PWD/build

cmake_build "$CHECKOUT/tests/cpp" "$build" -DCMAKE_PREFIX_PATH="$INSTALLED"
needs_shared_library build/test_shared || fail 'duanci::duanci is not shared'
! needs_shared_library build/test_no_exceptions || fail 'duanci::static is not static'

expect 'the example' "$(example_output tag)" "$(build/example)"
for program in pkg_config_target pkg_config_variables; do
    ! needs_shared_library "build/$program" || fail "$program is not static"
    expect "$program" "$(example_output segment)" "$("build/$program")"
done

cd "$MODELS"
memcheck "$build/test_search"
memcheck "$build/test_shared"
memcheck "$build/test_no_exceptions"
