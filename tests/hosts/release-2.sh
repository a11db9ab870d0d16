# shellcheck shell=bash
# The programs in tests/release_2, which were written for that release and must go on working as they are.
# Its Rust program is a part of the test suite, and its Python program of that package's tests.
. "$CHECKOUT/tests/hosts/common.sh"
programs=$CHECKOUT/tests/release_2
export LD_LIBRARY_PATH=$INSTALLED/lib GOPROXY=off GOWORK=off

cp "$CHECKOUT"/tests/fixtures/v2-release/*.* "$MODELS/pku-1998.duanci" .
expected=$(cat "$programs/expected.txt")

cc -std=c11 "${WARNINGS[@]}" "$programs"/{host,interface}.c $(pkg-config --cflags --libs duanci) -o c-host
expect 'the C host' "$expected" "$(./c-host)"

# Release 2 had no search in C++, whose lines are those that start with a digit.
c++ -std=c++17 "${WARNINGS[@]}" "$programs/host.cpp" $(pkg-config --cflags --libs duanci) -o cpp-host
expect 'the C++ host' "$(grep -v '^[0-9]' <<<"$expected")" "$(./cpp-host)"

cp -r "$programs/go" go
go -C go mod init host 2>/dev/null
go -C go mod edit -require=duanci.example/duanci@v0.0.0 -replace=duanci.example/duanci="$INSTALLED/share/duanci/go"
expect 'what gofmt would change' '' "$(gofmt -l go)"
go -C go vet
go -C go build -o ../go-host
expect 'the Go host' "$expected" "$(./go-host)"

for database in plain.db pinyin.db; do
    cat "$CHECKOUT/tests/sqlite/expect.sql" "$programs/host.sql" "$CHECKOUT/tests/sqlite/released.sql" |
        sqlite3 -batch -bail -init /dev/null "$database"
done
