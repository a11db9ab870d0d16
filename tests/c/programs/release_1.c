/* Release 1's C interface on a 64-bit system. It compiles and links only while all of that is there unchanged. */
#include <duanci.h>

#define HOLDS_AT(line, claim) typedef char line_##line[(claim) ? 1 : -1]
#define HOLDS(line, claim) HOLDS_AT(line, claim)
#define SAME(found, wanted) HOLDS(__LINE__, (found) == (wanted))
#define AT_LEAST(found, wanted) HOLDS(__LINE__, (found) >= (wanted))
#define FIELD(type, name, offset, size) \
    HOLDS(__LINE__, offsetof(type, name) == (offset) && sizeof(((type *)0)->name) == (size))

AT_LEAST(sizeof(duanci_options), 40);
SAME(sizeof(duanci_token), 16);
SAME(sizeof(duanci_span), 8);
AT_LEAST(sizeof(duanci_request), 72);
SAME(sizeof(duanci_word), 12);
FIELD(duanci_options, size, 0, 4);
FIELD(duanci_options, mode, 4, 4);
FIELD(duanci_options, flags, 8, 4);
FIELD(duanci_options, offsets, 12, 4);
FIELD(duanci_options, backend, 16, 4);
FIELD(duanci_options, reserved, 20, 4);
FIELD(duanci_options, dictionaries, 24, 8);
FIELD(duanci_options, dictionary_count, 32, 8);
FIELD(duanci_token, start, 0, 4);
FIELD(duanci_token, end, 4, 4);
FIELD(duanci_token, position, 8, 4);
FIELD(duanci_token, kind, 12, 1);
FIELD(duanci_token, position_length, 13, 1);
FIELD(duanci_token, tag, 14, 2);
FIELD(duanci_span, start, 0, 4);
FIELD(duanci_span, end, 4, 4);
FIELD(duanci_request, size, 0, 4);
FIELD(duanci_request, solver, 4, 4);
FIELD(duanci_request, min_words, 8, 4);
FIELD(duanci_request, max_words, 12, 4);
FIELD(duanci_request, time_limit_ms, 16, 8);
FIELD(duanci_request, words, 24, 8);
FIELD(duanci_request, word_count, 32, 8);
FIELD(duanci_request, not_words, 40, 8);
FIELD(duanci_request, not_word_count, 48, 8);
FIELD(duanci_request, alike, 56, 8);
FIELD(duanci_request, alike_count, 64, 8);
FIELD(duanci_word, start, 0, 4);
FIELD(duanci_word, end, 4, 4);
FIELD(duanci_word, tag, 8, 2);

SAME(DUANCI_KIND_WORD, 0);
SAME(DUANCI_KIND_NUMBER, 1);
SAME(DUANCI_KIND_LATIN, 2);
SAME(DUANCI_KIND_PUNCTUATION, 3);
SAME(DUANCI_KIND_SPACE, 4);
SAME(DUANCI_KIND_URL, 5);
SAME(DUANCI_KIND_EMOJI, 6);
SAME(DUANCI_KIND_INVALID, 7);
SAME(DUANCI_NO_TAG, 65535);
SAME(DUANCI_MODE_DEFAULT, 0);
SAME(DUANCI_MODE_FINE, 1);
SAME(DUANCI_MODE_SEARCH, 2);
SAME(DUANCI_BACKEND_AUTO, 0);
SAME(DUANCI_BACKEND_SCALAR, 1);
SAME(DUANCI_BACKEND_PORTABLE, 2);
SAME(DUANCI_BACKEND_AVX2, 3);
SAME(DUANCI_BACKEND_AVX512, 4);
SAME(DUANCI_OFFSETS_NONE, 0);
SAME(DUANCI_OFFSETS_CHARACTERS, 1);
SAME(DUANCI_OFFSETS_UTF16, 2);
SAME(DUANCI_DROP_SPACE, 1);
SAME(DUANCI_DROP_PUNCTUATION, 2);
SAME(DUANCI_CONSISTENT, 4);
SAME(DUANCI_UNIVERSAL_TAGS, 8);
SAME(DUANCI_JOIN_NAMES, 16);
SAME(DUANCI_SOLVER_AUTO, 0);
SAME(DUANCI_SOLVER_LATTICE, 1);
SAME(DUANCI_SOLVER_HIGHS, 2);
SAME(DUANCI_OPEN_COPY, 1);
SAME(DUANCI_OPEN_VERIFY, 2);
SAME(DUANCI_OPEN_BORROW, 4);
SAME(DUANCI_WORD_FORCE, 1);
SAME(DUANCI_WORD_FORBID, 2);
SAME(DUANCI_OK, 0);
SAME(DUANCI_ERROR_ARGUMENT, 1);
SAME(DUANCI_ERROR_IO, 2);
SAME(DUANCI_ERROR_DAMAGED, 3);
SAME(DUANCI_ERROR_UNSUPPORTED, 4);
SAME(DUANCI_ERROR_TOO_LARGE, 5);
SAME(DUANCI_ERROR_SYNTAX, 6);
SAME(DUANCI_ERROR_ENCODING, 7);
SAME(DUANCI_ERROR_IMPOSSIBLE, 8);
SAME(DUANCI_ERROR_TIME_LIMIT, 9);
SAME(DUANCI_ERROR_BUFFER, 10);
SAME(DUANCI_ERROR_INTERNAL, 11);

/* A declaration that conflicts with the header's is an error. */
const char *duanci_version(void);
const char *duanci_status_name(duanci_status status);
duanci_status duanci_error_status(const struct duanci_error *error);
const char *duanci_error_message(const struct duanci_error *error);
void duanci_error_free(struct duanci_error *error);
duanci_status duanci_model_builtin(struct duanci_model **out, struct duanci_error **error);
duanci_status duanci_model_open(const char *path, uint32_t flags, struct duanci_model **out, struct duanci_error
    **error);
duanci_status duanci_model_from_bytes(const void *bytes, size_t length, uint32_t flags, struct duanci_model **out,
    struct duanci_error **error);
uint64_t duanci_model_fingerprint(const struct duanci_model *model);
void duanci_model_free(struct duanci_model *model);
duanci_status duanci_dictionary_open(const char *path, uint32_t flags, struct duanci_dictionary **out, struct
    duanci_error **error);
duanci_status duanci_dictionary_from_bytes(const void *bytes, size_t length, uint32_t flags, struct duanci_dictionary
    **out, struct duanci_error **error);
duanci_status duanci_dictionary_save(const struct duanci_dictionary *dictionary, const char *path, struct duanci_error
    **error);
uint64_t duanci_dictionary_fingerprint(const struct duanci_dictionary *dictionary);
size_t duanci_dictionary_word_count(const struct duanci_dictionary *dictionary);
void duanci_dictionary_free(struct duanci_dictionary *dictionary);
duanci_status duanci_builder_new(uint32_t flags, struct duanci_builder **out, struct duanci_error **error);
duanci_status duanci_builder_add_word(struct duanci_builder *builder, const char *word, size_t length, const char *tag,
    uint32_t flags, const uint32_t *split, size_t split_count, struct duanci_error **error);
duanci_status duanci_builder_remove_word(struct duanci_builder *builder, const char *word, size_t length, struct
    duanci_error **error);
duanci_status duanci_builder_add_text(struct duanci_builder *builder, const void *bytes, size_t length, const char
    *encoding, struct duanci_error **error);
duanci_status duanci_builder_add_file(struct duanci_builder *builder, const char *path, const char *encoding, struct
    duanci_error **error);
duanci_status duanci_builder_build(const struct duanci_builder *builder, struct duanci_dictionary **out, struct
    duanci_error **error);
void duanci_builder_free(struct duanci_builder *builder);
duanci_status duanci_segmenter_new(const struct duanci_model *model, const struct duanci_options *options, struct
    duanci_segmenter **out, struct duanci_error **error);
duanci_status duanci_segment(struct duanci_segmenter *segmenter, const char *text, size_t length, const struct
    duanci_token **tokens, size_t *count);
duanci_status duanci_segment_into(struct duanci_segmenter *segmenter, const char *text, size_t length, struct
    duanci_token *buffer, size_t capacity, size_t *count);
duanci_status duanci_segment_batch(struct duanci_segmenter *segmenter, const char *text, const size_t *offsets, size_t
    text_count, const struct duanci_token **tokens, const size_t **starts);
duanci_status duanci_segment_request(struct duanci_segmenter *segmenter, const char *text, size_t length, const struct
    duanci_request *request, const struct duanci_token **tokens, size_t *count);
duanci_status duanci_segment_nbest(struct duanci_segmenter *segmenter, const char *text, size_t length, size_t n, struct
    duanci_analyses **out);
duanci_status duanci_segmenter_spans(const struct duanci_segmenter *segmenter, const struct duanci_span **spans, size_t
    *count);
duanci_status duanci_segmenter_set_dictionaries(struct duanci_segmenter *segmenter, const struct duanci_dictionary
    *const *dictionaries, size_t count);
uint64_t duanci_segmenter_fingerprint(const struct duanci_segmenter *segmenter);
const char *duanci_segmenter_message(const struct duanci_segmenter *segmenter);
void duanci_segmenter_free(struct duanci_segmenter *segmenter);
duanci_status duanci_normalize(const char *text, size_t length, char *buffer, size_t capacity, size_t *written);
duanci_status duanci_tagger_new(const struct duanci_model *model, const struct duanci_options *options, struct
    duanci_tagger **out, struct duanci_error **error);
duanci_status duanci_tag(struct duanci_tagger *tagger, const char *text, size_t length, const struct duanci_token
    **tokens, size_t *count);
duanci_status duanci_tag_into(struct duanci_tagger *tagger, const char *text, size_t length, struct duanci_token
    *buffer, size_t capacity, size_t *count);
duanci_status duanci_tag_batch(struct duanci_tagger *tagger, const char *text, const size_t *offsets, size_t text_count,
    const struct duanci_token **tokens, const size_t **starts);
duanci_status duanci_tag_words(struct duanci_tagger *tagger, const char *text, size_t length, const struct duanci_word
    *words, size_t word_count, const struct duanci_token **tokens, size_t *count);
duanci_status duanci_tag_nbest(struct duanci_tagger *tagger, const char *text, size_t length, size_t n, struct
    duanci_analyses **out);
duanci_status duanci_tag_words_nbest(struct duanci_tagger *tagger, const char *text, size_t length, const struct
    duanci_word *words, size_t word_count, size_t n, struct duanci_analyses **out);
duanci_status duanci_chunk_words(struct duanci_tagger *tagger, const char *text, size_t length, const struct duanci_word
    *words, const char *const *tags, size_t word_count, const uint16_t **chunks, size_t *count);
size_t duanci_tagger_tag_count(const struct duanci_tagger *tagger);
const char *duanci_tagger_tag_name(const struct duanci_tagger *tagger, uint16_t tag);
uint16_t duanci_tagger_tag_id(const struct duanci_tagger *tagger, const char *name);
const char *duanci_tagger_chunk_name(const struct duanci_tagger *tagger, uint16_t chunk);
duanci_status duanci_tagger_spans(const struct duanci_tagger *tagger, const struct duanci_span **spans, size_t *count);
duanci_status duanci_tagger_set_dictionaries(struct duanci_tagger *tagger, const struct duanci_dictionary *const
    *dictionaries, size_t count);
uint64_t duanci_tagger_fingerprint(const struct duanci_tagger *tagger);
const char *duanci_tagger_message(const struct duanci_tagger *tagger);
void duanci_tagger_free(struct duanci_tagger *tagger);
size_t duanci_analyses_count(const struct duanci_analyses *analyses);
duanci_status duanci_analyses_get(const struct duanci_analyses *analyses, size_t rank, const struct duanci_token
    **tokens, size_t *count, int64_t *score);
void duanci_analyses_free(struct duanci_analyses *analyses);

typedef void (*function)(void);

static const volatile function exported[] = {
    (function)duanci_version,
    (function)duanci_status_name,
    (function)duanci_error_status,
    (function)duanci_error_message,
    (function)duanci_error_free,
    (function)duanci_model_builtin,
    (function)duanci_model_open,
    (function)duanci_model_from_bytes,
    (function)duanci_model_fingerprint,
    (function)duanci_model_free,
    (function)duanci_dictionary_open,
    (function)duanci_dictionary_from_bytes,
    (function)duanci_dictionary_save,
    (function)duanci_dictionary_fingerprint,
    (function)duanci_dictionary_word_count,
    (function)duanci_dictionary_free,
    (function)duanci_builder_new,
    (function)duanci_builder_add_word,
    (function)duanci_builder_remove_word,
    (function)duanci_builder_add_text,
    (function)duanci_builder_add_file,
    (function)duanci_builder_build,
    (function)duanci_builder_free,
    (function)duanci_segmenter_new,
    (function)duanci_segment,
    (function)duanci_segment_into,
    (function)duanci_segment_batch,
    (function)duanci_segment_request,
    (function)duanci_segment_nbest,
    (function)duanci_segmenter_spans,
    (function)duanci_segmenter_set_dictionaries,
    (function)duanci_segmenter_fingerprint,
    (function)duanci_segmenter_message,
    (function)duanci_segmenter_free,
    (function)duanci_normalize,
    (function)duanci_tagger_new,
    (function)duanci_tag,
    (function)duanci_tag_into,
    (function)duanci_tag_batch,
    (function)duanci_tag_words,
    (function)duanci_tag_nbest,
    (function)duanci_tag_words_nbest,
    (function)duanci_chunk_words,
    (function)duanci_tagger_tag_count,
    (function)duanci_tagger_tag_name,
    (function)duanci_tagger_tag_id,
    (function)duanci_tagger_chunk_name,
    (function)duanci_tagger_spans,
    (function)duanci_tagger_set_dictionaries,
    (function)duanci_tagger_fingerprint,
    (function)duanci_tagger_message,
    (function)duanci_tagger_free,
    (function)duanci_analyses_count,
    (function)duanci_analyses_get,
    (function)duanci_analyses_free,
};

int main(void) {
    for (size_t i = 0; i < sizeof exported / sizeof *exported; i++)
        if (!exported[i]) return 1;
    return 0;
}
