# shellcheck shell=bash
# What the scripts of the hosts share.

WARNINGS=(-Wall -Wextra -Werror -pedantic)
# The words of the sentence in the README's examples.
EXAMPLE_WORDS=$'我\n来到\n北京\n清华大学'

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

memcheck() {
    valgrind --quiet --error-exitcode=99 --fair-sched=yes --leak-check=full \
        --errors-for-leak-kinds=definite,indirect,possible "$@"
}

needs_shared_library() { [[ $(readelf --dynamic "$1") == *'[libduanci.so.'* ]]; }

# The functions that the installed header declares.
declared_functions() { grep -v '^ \*' "$INSTALLED/include/duanci.h" | grep -o 'duanci_[a-z_]*(' | tr -d '(' | sort -u; }
