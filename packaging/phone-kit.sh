#!/bin/sh
# phone-kit.sh android|ios EDITION FOLDER ARCHIVE...
#
# Writes the folder that an app adds to its project. `make android` and `make ios` run it from the checkout.
# The SQLite extension goes as source, since it must be compiled against the app's own SQLite.
set -eu

system=$1 edition=$2 kit=$3
shift 3
rm -rf "$kit"
mkdir -p "$kit/sqlite" "$kit/doc"
for archive; do
    platform=$(basename "$archive" .a)
    mkdir -p "$kit/lib/${platform#"$system"-}"
    cp "$archive" "$kit/lib/${platform#"$system"-}/libduanci.a"
done
cp -R include "$kit"
cp LICENSE-* NOTICE models/sources.md "$kit/doc"
cp models/README.md "$kit/doc/models.md"
if [ "$system" = android ]; then cp packaging/android.cmake "$kit/CMakeLists.txt"; fi

# Every source includes this header first, so the app need give no flags.
cp bindings/sqlite/*.[ch] "$kit/sqlite"
if [ "$edition" = small ]; then
    choice=DUANCI_SMALL_EDITION
else
    choice='DUANCI_PINNED_MODEL "pku-1998.duanci"'
    cp models/pku-1998.duanci "$kit/include"
fi
printf '#ifndef SQLITE_CORE\n#define SQLITE_CORE 1\n#endif\n#define %s\n\n' "$choice" |
    cat - bindings/sqlite/extension.h >"$kit/sqlite/extension.h"
echo "wrote $kit"
