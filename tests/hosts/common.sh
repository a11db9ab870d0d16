# shellcheck shell=bash
# What the scripts of the hosts share.

WARNINGS=(-Wall -Wextra -Werror -pedantic)
C_EXAMPLE=$CHECKOUT/examples/c/words.c

fail() {
    echo "$*" >&2
    exit 1
}

# expect WHAT EXPECTED ACTUAL
expect() { [ "$2" = "$3" ] || fail "$1: expected '$2', got '$3'"; }

# make_under TARGET PREFIX [VARIABLE=VALUE]... overrides any layout that the outer make was given.
make_under() {
    "$MAKE" -s -C "$CHECKOUT" "$1" DESTDIR= PREFIX="$2" BINDIR="$2/bin" LIBDIR="$2/lib" \
        INCLUDEDIR="$2/include" DATADIR="$2/share" "${@:3}" >/dev/null
}

# readme_block LANGUAGE prints the README's one fenced block in that language.
readme_block() {
    expect "the README's $1 blocks" 1 "$(grep -cx "\`\`\`$1" "$CHECKOUT/README.md")"
    awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' "$CHECKOUT/README.md"
}

# make_test_models FOLDER COMMAND fills a new folder with the shipped models, and tiny ones that the command trains.
make_test_models() (
    cp -r "$CHECKOUT/tests/hosts/data" "$1" && cd "$1"
    cp "$CHECKOUT"/models/{builtin,pku-1998,small}.duanci .
    "$2" train --quiet --task tag --method hmm --out hmm.duanci tagged.txt
    "$2" train --quiet --task joint --method hybrid --out hybrid.duanci tagged.txt
    "$2" train --quiet --task segment --method ilp --out ilp.duanci tagged.txt
    "$2" train --quiet --task chunk --method svm --out chunk.duanci chunks.txt
)

# example_output segment|tag prints what an example should, a token a line, as the installed command has it.
example_output() { echo 我来到北京清华大学 | "$INSTALLED/bin/duanci" "$1" | tr ' ' '\n'; }

# cmake_build SOURCE BUILD [OPTION]...
cmake_build() {
    cmake -S "$1" -B "$2" "${@:3}" >/dev/null
    MAKEFLAGS='' cmake --build "$2" --parallel 2 >/dev/null
}

memcheck() {
    valgrind --quiet --error-exitcode=99 --fair-sched=yes --leak-check=full \
        --errors-for-leak-kinds=definite,indirect,possible "$@"
}

needs_shared_library() { [[ $(readelf --dynamic "$1") == *'[libduanci.so.'* ]]; }

exports() { nm --defined-only --extern-only "$@" | awk 'NF == 3 { print $3 }' | sort; }

# declared_functions [FOLDER] lists the functions of the header there, by default the installed one.
declared_functions() { grep -v '^ \*' "${1:-$INSTALLED/include}/duanci.h" | grep -o 'duanci_[a-z0-9_]*(' | tr -d '(' | sort -u; }

# new_go_host makes a module of the Go example, and enters it.
new_go_host() {
    mkdir host && cd host || exit
    cp "$CHECKOUT/examples/go/main.go" .
    go mod init host 2>/dev/null
}

expect_go_example() { expect "the Go example as $*" "[$(example_output segment | paste -sd ' ')]" "$("$@")"; }

# make_repository FOLDER commits the working tree there, so that uncommitted changes are tested too. The date is
# fixed, because cargo keeps a checkout of each commit.
make_repository() {
    rm -rf "$1"
    git init --quiet "$1"
    git -C "$CHECKOUT" ls-files -z --cached --others --exclude-standard |
        tar -C "$CHECKOUT" --null --files-from=- --ignore-failed-read -cf - | tar -C "$1" -xf -
    git -C "$1" add --all
    GIT_AUTHOR_DATE=2000-01-01T00:00Z GIT_COMMITTER_DATE=2000-01-01T00:00Z git -C "$1" \
        -c user.name=test -c user.email=test@duanci.example -c commit.gpgsign=false commit --quiet -m Test
}
