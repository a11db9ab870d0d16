/* Compiled hosts depend on every number here. Add to them; changing one needs a new soname. */
#include "check.h"

#define FIELD(type, field, offset, size) CHECK(offsetof(type, field) == (offset) && sizeof(((type *)0)->field) == (size))

static void structs(void) {
    const size_t P = sizeof(void *);
    CHECK(sizeof(duanci_status) == 4 && (duanci_status)-1 < 0);

    CHECK(sizeof(duanci_token) == 16);
    FIELD(duanci_token, start, 0, 4);
    FIELD(duanci_token, end, 4, 4);
    FIELD(duanci_token, position, 8, 4);
    FIELD(duanci_token, kind, 12, 1);
    FIELD(duanci_token, position_length, 13, 1);
    FIELD(duanci_token, tag, 14, 2);

    CHECK(sizeof(duanci_span) == 8);
    FIELD(duanci_span, start, 0, 4);
    FIELD(duanci_span, end, 4, 4);

    CHECK(sizeof(duanci_word) == 12);
    FIELD(duanci_word, start, 0, 4);
    FIELD(duanci_word, end, 4, 4);
    FIELD(duanci_word, tag, 8, 2);

    CHECK(sizeof(duanci_options) == 24 + 2 * P);
    FIELD(duanci_options, size, 0, 4);
    FIELD(duanci_options, mode, 4, 4);
    FIELD(duanci_options, flags, 8, 4);
    FIELD(duanci_options, offsets, 12, 4);
    FIELD(duanci_options, backend, 16, 4);
    FIELD(duanci_options, reserved, 20, 4);
    FIELD(duanci_options, dictionaries, 24, P);
    FIELD(duanci_options, dictionary_count, 24 + P, P);

    CHECK(sizeof(duanci_request) == 24 + 6 * P);
    FIELD(duanci_request, size, 0, 4);
    FIELD(duanci_request, solver, 4, 4);
    FIELD(duanci_request, min_words, 8, 4);
    FIELD(duanci_request, max_words, 12, 4);
    FIELD(duanci_request, time_limit_ms, 16, 8);
    FIELD(duanci_request, words, 24, P);
    FIELD(duanci_request, word_count, 24 + P, P);
    FIELD(duanci_request, not_words, 24 + 2 * P, P);
    FIELD(duanci_request, not_word_count, 24 + 3 * P, P);
    FIELD(duanci_request, alike, 24 + 4 * P, P);
    FIELD(duanci_request, alike_count, 24 + 5 * P, P);
}

static void constants(void) {
    CHECK(DUANCI_KIND_WORD == 0);
    CHECK(DUANCI_KIND_NUMBER == 1);
    CHECK(DUANCI_KIND_LATIN == 2);
    CHECK(DUANCI_KIND_PUNCTUATION == 3);
    CHECK(DUANCI_KIND_SPACE == 4);
    CHECK(DUANCI_KIND_URL == 5);
    CHECK(DUANCI_KIND_EMOJI == 6);
    CHECK(DUANCI_KIND_INVALID == 7);
    CHECK(DUANCI_NO_TAG == 65535);
    CHECK(DUANCI_MODE_DEFAULT == 0);
    CHECK(DUANCI_MODE_FINE == 1);
    CHECK(DUANCI_MODE_SEARCH == 2);
    CHECK(DUANCI_BACKEND_AUTO == 0);
    CHECK(DUANCI_BACKEND_SCALAR == 1);
    CHECK(DUANCI_BACKEND_PORTABLE == 2);
    CHECK(DUANCI_BACKEND_AVX2 == 3);
    CHECK(DUANCI_BACKEND_AVX512 == 4);
    CHECK(DUANCI_OFFSETS_NONE == 0);
    CHECK(DUANCI_OFFSETS_CHARACTERS == 1);
    CHECK(DUANCI_OFFSETS_UTF16 == 2);
    CHECK(DUANCI_DROP_SPACE == 1);
    CHECK(DUANCI_DROP_PUNCTUATION == 2);
    CHECK(DUANCI_CONSISTENT == 4);
    CHECK(DUANCI_UNIVERSAL_TAGS == 8);
    CHECK(DUANCI_JOIN_NAMES == 16);
    CHECK(DUANCI_SOLVER_AUTO == 0);
    CHECK(DUANCI_SOLVER_LATTICE == 1);
    CHECK(DUANCI_SOLVER_HIGHS == 2);
    CHECK(DUANCI_OPEN_COPY == 1);
    CHECK(DUANCI_OPEN_VERIFY == 2);
    CHECK(DUANCI_OPEN_BORROW == 4);
    CHECK(DUANCI_WORD_FORCE == 1);
    CHECK(DUANCI_WORD_FORBID == 2);
    CHECK(DUANCI_PLAN_FUZZY == 256);
    CHECK(DUANCI_PLAN_CHARACTER_HINTS == 512);
    CHECK(DUANCI_TIER_TYPED == 0);
    CHECK(DUANCI_TIER_VARIANT == 1);
    CHECK(DUANCI_TIER_PINYIN == 2);
    CHECK(DUANCI_TIER_INITIALS == 3);
    CHECK(DUANCI_TIER_FUZZY == 4);
    CHECK(DUANCI_OK == 0);
    CHECK(DUANCI_ERROR_ARGUMENT == 1);
    CHECK(DUANCI_ERROR_IO == 2);
    CHECK(DUANCI_ERROR_DAMAGED == 3);
    CHECK(DUANCI_ERROR_UNSUPPORTED == 4);
    CHECK(DUANCI_ERROR_TOO_LARGE == 5);
    CHECK(DUANCI_ERROR_SYNTAX == 6);
    CHECK(DUANCI_ERROR_ENCODING == 7);
    CHECK(DUANCI_ERROR_IMPOSSIBLE == 8);
    CHECK(DUANCI_ERROR_TIME_LIMIT == 9);
    CHECK(DUANCI_ERROR_BUFFER == 10);
    CHECK(DUANCI_ERROR_INTERNAL == 11);
}

int main(void) {
    structs();
    constants();
}
