# shellcheck shell=bash
# C through pkg-config, shared and static.
. "$CHECKOUT/tests/hosts/common.sh"
sources=$CHECKOUT/tests/c

for name in $(declared_functions); do
    grep -rqw "$name" --include="*.c" --exclude=header.c "$sources" || fail "nothing in tests/c calls $name"
done
for name in $(awk '$1 == "#define" && $3 ~ /^[0-9]+$/ { print $2 }' "$INSTALLED/include/duanci.h"); do
    grep -rqw "$name" --include="*.c" "$sources" || fail "nothing in tests/c pins $name"
done

compile=(cc -std=c99 -g -pthread "${WARNINGS[@]}" -I"$sources" $(pkg-config --cflags duanci))
shared=($(pkg-config --libs duanci) "-Wl,-rpath,$INSTALLED/lib")
static=($(pkg-config --libs duanci-static))

"${compile[@]}" "$C_EXAMPLE" "${shared[@]}" -o example-shared
"${compile[@]}" "$C_EXAMPLE" "${static[@]}" -o example-static
"${compile[@]}" -static "$C_EXAMPLE" $(pkg-config --static --libs duanci) -o example-all-static
needs_shared_library example-shared || fail 'the shared example is not shared'
! needs_shared_library example-static || fail 'the static example is not static'
for example in example-shared example-static example-all-static; do
    expect "$example" "$(example_output segment)" "$("./$example")"
done
memcheck ./example-static >/dev/null

# As an archive, so that a program takes the helpers only if it calls one.
"${compile[@]}" -c "$sources/helpers.c"
ar rcs helpers.a helpers.o
among_models() { (cd "$MODELS" && "$@") || fail "${*: -1} failed"; }
for source in "$sources"/{layout,arguments,features,lifetimes}.c "$sources"/programs/*.c; do
    program=$PWD/$(basename "$source" .c)
    "${compile[@]}" "$source" helpers.a "${shared[@]}" -o "$program"
    among_models memcheck "$program"
    # Valgrind has no AVX-512 and runs one thread at a time, so the tests also run without it.
    "${compile[@]}" "$source" helpers.a "${static[@]}" -o "$program-static"
    among_models "$program-static"
done

# The header and its macros, in the oldest C and C++ that it serves.
"${compile[@]}" "$sources/header.c" -o header
./header
c++ -std=c++11 "${WARNINGS[@]}" -x c++ "$sources/header.c" $(pkg-config --cflags duanci) -o header
./header
