#!/bin/sh
# install.sh install|uninstall
#
# The one list of installed files. The Makefile runs it from the checkout, with the layout in the environment.
set -eu

action=$1
go_modules='go bleve go-sqlite3'
case $PREFIX in
/* | '') ;;
*) echo "PREFIX must be an absolute path, not $PREFIX" >&2 && exit 2 ;;
esac

# put MODE SOURCE DESTINATION. `install` unlinks first, so a running host keeps its old library.
put() {
    if [ "$action" = install ]; then
        install -D -m "$1" "$2" "$DESTDIR$3"
        echo "installed $DESTDIR$3"
    else
        rm -f "$DESTDIR$3"
    fi
}

link() {
    if [ "$action" = install ]; then ln -sf "$1" "$DESTDIR$2"; else rm -f "$DESTDIR$2"; fi
}

# Uninstalling removes what any settings would have installed.
wanted() { [ "$1" = yes ] || [ "$action" = uninstall ]; }

relative() { realpath --canonicalize-missing --no-symlinks --relative-to="$1/" "$2/"; }
replacement() { printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'; }

# fill NAME DIRECTORY installs packaging/NAME.in.
fill() {
    sed -e "s|@VERSION@|$VERSION|g" -e "s|@SOVERSION@|$SOVERSION|g" -e "s|@SYSTEM_LIBS@|$SYSTEM_LIBS|g" \
        -e "s|@EDITION@|$EDITION|g" -e "s|@PREFIX@|$(replacement "$pc_prefix")|g" \
        -e "s|@LIBDIR@|$(replacement "$(relative "$PREFIX" "$LIBDIR")")|g" \
        -e "s|@INCLUDEDIR@|$(replacement "$(relative "$PREFIX" "$INCLUDEDIR")")|g" \
        -e "s|@INCLUDEDIR_FROM_LIBDIR@|$(replacement "$(relative "$LIBDIR" "$INCLUDEDIR")")|g" \
        "packaging/$1.in" >"$filled"
    put 644 "$filled" "$2/$1"
}

filled=$(mktemp)
trap 'rm -f "$filled"' EXIT
if [ "${RELOCATABLE:-no}" = yes ]; then
    pc_prefix="\${pcfiledir}/$(relative "$LIBDIR/pkgconfig" "$PREFIX")"
else
    pc_prefix=$(printf '%s\n' "$PREFIX" | sed 's/ /\\ /g')
fi

if wanted "$WITH_COMMAND"; then put 755 "$STAGE/duanci" "$BINDIR/duanci"; fi
put 755 "$STAGE/libduanci.so" "$LIBDIR/libduanci.so.$VERSION"
link "libduanci.so.$VERSION" "$LIBDIR/libduanci.so.$SOVERSION"
link "libduanci.so.$SOVERSION" "$LIBDIR/libduanci.so"
put 644 "$STAGE/libduanci.a" "$LIBDIR/libduanci.a"
link libduanci.a "$LIBDIR/libduanci-static.a"
if wanted "$SQLITE"; then
    put 755 "$STAGE/libduanci_sqlite.so" "$LIBDIR/libduanci_sqlite.so"
    put 644 "$STAGE/libduanci_sqlite.a" "$LIBDIR/libduanci_sqlite.a"
    link libduanci_sqlite.a "$LIBDIR/libduanci-sqlite-static.a"
    fill duanci-sqlite-static.pc "$LIBDIR/pkgconfig"
else
    echo "left out the SQLite extension: it needs sqlite3ext.h and SQLITE=yes" >&2
fi
for file in $(find include -type f | sort); do
    put 644 "$file" "$INCLUDEDIR/${file#include/}"
done
fill duanci.pc "$LIBDIR/pkgconfig"
fill duanci-static.pc "$LIBDIR/pkgconfig"
fill duanci-config.cmake "$LIBDIR/cmake/duanci"
fill duanci-config-version.cmake "$LIBDIR/cmake/duanci"
for module in $go_modules; do
    for file in "bindings/$module"/go.* "bindings/$module"/*.go; do
        case $file in
        *_test.go) ;;
        *) put 644 "$file" "$DATADIR/duanci/${file#bindings/}" ;;
        esac
    done
done
put 644 models/small.duanci "$DATADIR/duanci/small.duanci"
if [ "$EDITION" = full ] || [ "$action" = uninstall ]; then
    put 644 models/pku-1998.duanci "$DATADIR/duanci/pku-1998.duanci"
fi
put 644 models/README.md "$DATADIR/doc/duanci/models.md"
put 644 models/sources.md "$DATADIR/doc/duanci/sources.md"
for file in LICENSE-* NOTICE; do
    if [ -f "$file" ]; then put 644 "$file" "$DATADIR/doc/duanci/$file"; fi
done

if [ "$action" = uninstall ]; then
    prune() { if [ -d "$DESTDIR$1" ]; then rmdir --ignore-fail-on-non-empty "$DESTDIR$1"; fi; }
    for module in $go_modules; do prune "$DATADIR/duanci/$module"; done
    for directory in "$LIBDIR/cmake/duanci" "$INCLUDEDIR/duanci" "$DATADIR/duanci" "$DATADIR/doc/duanci"; do prune "$directory"; done
fi
