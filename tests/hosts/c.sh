# shellcheck shell=bash
# C through pkg-config, shared and static.
. "$CHECKOUT/tests/hosts/common.sh"
here=$PWD
cp -r "$CHECKOUT"/tests/c/* .
readme_block c >example.c
tests=(main layout arguments features lifetimes)

for name in $(declared_functions); do
    grep -rqw "$name" --include="*.c" --exclude=header.c "$CHECKOUT/tests/c" || fail "nothing in tests/c calls $name"
done
for name in $(awk '$1 == "#define" && $3 ~ /^[0-9]+$/ { print $2 }' "$INSTALLED/include/duanci.h"); do
    grep -rqw "$name" --include="*.c" "$CHECKOUT/tests/c" || fail "nothing in tests/c pins $name"
done

cc -std=c99 -g "${WARNINGS[@]}" $(pkg-config --cflags duanci) -c example.c "${tests[@]/%/.c}"
shared=($(pkg-config --libs duanci) "-Wl,-rpath,$INSTALLED/lib")
cc example.o "${shared[@]}" -o example-shared
cc example.o $(pkg-config --libs duanci-static) -o example-static
cc -static example.o $(pkg-config --static --libs duanci) -o example-all-static
cc -pthread "${tests[@]/%/.o}" "${shared[@]}" -o test-shared
cc -pthread "${tests[@]/%/.o}" $(pkg-config --libs duanci-static) -o test-static

needs_shared_library example-shared || fail 'the shared example is not shared'
! needs_shared_library example-static || fail 'the static example is not static'
for example in example-shared example-static example-all-static; do
    expect "$example" "$EXAMPLE_WORDS" "$("./$example")"
done
memcheck ./example-static >/dev/null

cd "$MODELS"
# Valgrind has no AVX-512 and runs one thread at a time, so the tests also run without it.
"$here/test-static"
memcheck "$here/test-shared"

# Each of these has a main of its own, and returns 0.
shopt -s nullglob
for source in "$here"/programs/*.c; do
    cc -std=c99 -g -pthread "${WARNINGS[@]}" -I"$here" "$source" $(pkg-config --cflags duanci) "${shared[@]}" -o "${source%.c}"
    memcheck "${source%.c}"
done

# The header and its macros, in the oldest C and C++ that it serves.
cd "$here"
cc -std=c99 "${WARNINGS[@]}" header.c $(pkg-config --cflags duanci) -o header
./header
c++ -std=c++11 "${WARNINGS[@]}" -x c++ header.c $(pkg-config --cflags duanci) -o header
./header
