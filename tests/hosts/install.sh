# shellcheck shell=bash
# What is installed, DESTDIR, uninstall, and the tarball.
. "$CHECKOUT/tests/hosts/common.sh"
lib=$INSTALLED/lib

expect 'the shared exports' "$(declared_functions)" "$(exports --dynamic "$lib/libduanci.so")"
expect 'the static exports' "$(declared_functions)" "$(exports "$lib/libduanci.a")"
expect "the extension's exports" sqlite3_duancisqlite_init "$(exports --dynamic "$lib/libduanci_sqlite.so")"

dynamic=$(readelf --dynamic "$lib/libduanci.so")
[[ $dynamic == *'soname: [libduanci.so.0]'* ]] || fail 'the soname is wrong'
[[ $FEATURES == *ilp* || $dynamic != *libstdc++* ]] || fail 'the library needs libstdc++'
training() { nm --demangle "$1" | grep -cE 'duanci::(.*::)?(train|learn|corpus|command)::|clap_builder|rayon' || true; }
[ "$(training "$INSTALLED/bin/duanci")" -gt 0 ] || fail 'the search for training code finds none in the command'
expect 'training symbols in the library' 0 "$(training "$lib/libduanci.so")"
expect 'the version' "duanci $(pkg-config --modversion duanci)" "$("$INSTALLED/bin/duanci" --version)"
cmp "$CHECKOUT/models/pku-1998.duanci" "$INSTALLED/share/duanci/pku-1998.duanci"
# The installed Bleve adapter finds the installed package beside it.
expect "the Bleve adapter's duanci" "$INSTALLED/share/duanci/go" \
    "$(GOWORK=off go -C "$INSTALLED/share/duanci/bleve" list -m -f '{{.Dir}}' duanci.example/duanci)"

# The archive links beside another Rust archive, which has a standard library of its own.
echo '#[no_mangle] pub extern "C" fn other() { let _ = std::panic::catch_unwind(|| println!()); }' >other.rs
rustc --crate-type staticlib other.rs
cc "$C_EXAMPLE" -Wl,--undefined=other $(pkg-config --cflags --libs duanci-static) libother.a -o beside
expect 'beside another Rust archive' "$(example_output segment)" "$(./beside)"

staging=(DESTDIR="$PWD/staged root" LIBDIR=/opt/duanci/lib/multiarch)
make_under install /opt/duanci "${staging[@]}"
staged_lib="$PWD/staged root/opt/duanci/lib/multiarch"
expect 'the staged libdir' /opt/duanci/lib/multiarch \
    "$(PKG_CONFIG_PATH=$staged_lib/pkgconfig pkg-config --variable=libdir duanci)"
[ -f "$staged_lib/libduanci.so" ] || fail 'the staged links lead nowhere'
make_under uninstall /opt/duanci "${staging[@]}"
expect 'what uninstall leaves' '' "$(find 'staged root' ! -type d)"

# The tarball works wherever it is unpacked, with no Rust on the path.
make_under dist /unused
tar -xzf "$TARGET/dist/$DIST.tar.gz"
export PATH=/usr/bin:/bin PKG_CONFIG_PATH=$PWD/$DIST/lib/pkgconfig
[[ $(pkg-config --libs duanci-static) == "-L$PWD/$DIST/"* ]] || fail "the tarball's paths are not its own"
cc "$C_EXAMPLE" $(pkg-config --cflags --libs duanci-static) -o example
expect "the tarball's library" "$(example_output segment)" "$(./example)"
expect "the tarball's command" '我们 喜欢 北京' "$(echo 我们喜欢北京 | "$DIST/bin/duanci" segment)"
