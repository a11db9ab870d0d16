/* Every function, with NULL and out-of-range arguments. tests/hosts/c.sh checks that none is left out. */
#include "helpers.h"

#define REFUSED(call) CHECK((call) == DUANCI_ERROR_ARGUMENT)
/* For a call that takes `&error`. */
#define FAILS(status, call) (CHECK((call) == (status)), CHECK(took_error(status)))
#define REPORTED(call) FAILS(DUANCI_ERROR_ARGUMENT, call)

static const uint32_t BAD_FLAG = 1u << 31;
static const size_t TWO_GIB = (size_t)1 << 31;

static duanci_error *error;
static const duanci_token *tokens;
static const duanci_span *spans;
static const size_t *starts;
static duanci_analyses *list;
static size_t count;

static int took_error(duanci_status status) {
    int is_described = duanci_error_status(error) == status && *duanci_error_message(error);
    duanci_error_free(error);
    error = NULL;
    return is_described;
}

static void null_handles(void) {
    CHECK(*duanci_version() && *duanci_status_name(-1) && *duanci_status_name(INT32_MAX));
    CHECK(duanci_error_status(NULL) == DUANCI_OK && !*duanci_error_message(NULL));
    CHECK(duanci_model_fingerprint(NULL) == 0 && duanci_dictionary_fingerprint(NULL) == 0);
    CHECK(duanci_segmenter_fingerprint(NULL) == 0 && duanci_tagger_fingerprint(NULL) == 0);
    CHECK(duanci_dictionary_word_count(NULL) == 0 && duanci_analyses_count(NULL) == 0);
    CHECK(duanci_tagger_tag_count(NULL) == 0 && duanci_tagger_tag_id(NULL, "n") == DUANCI_NO_TAG);
    CHECK(!duanci_tagger_tag_name(NULL, 0) && !duanci_tagger_chunk_name(NULL, 0));
    CHECK(duanci_segmenter_message(NULL) && duanci_tagger_message(NULL));
    duanci_error_free(NULL);
    duanci_model_free(NULL);
    duanci_dictionary_free(NULL);
    duanci_builder_free(NULL);
    duanci_segmenter_free(NULL);
    duanci_tagger_free(NULL);
    duanci_analyses_free(NULL);
}

static void models(void) {
    duanci_model *model = (duanci_model *)&count;
    REPORTED(duanci_model_builtin(NULL, &error));
    REFUSED(duanci_model_builtin(NULL, NULL));
    REPORTED(duanci_model_open(NULL, 0, &model, &error));
    CHECK(model == NULL);
    REPORTED(duanci_model_open("hmm.duanci", 0, NULL, &error));
    REPORTED(duanci_model_open("hmm.duanci", BAD_FLAG, &model, &error));
    REPORTED(duanci_model_open("hmm.duanci", DUANCI_OPEN_BORROW, &model, &error));
    FAILS(DUANCI_ERROR_IO, duanci_model_open("missing", 0, &model, &error));
    FAILS(DUANCI_ERROR_IO, duanci_model_open(".", DUANCI_OPEN_COPY, &model, &error));
    FAILS(DUANCI_ERROR_DAMAGED, duanci_model_open("tagged.txt", 0, &model, &error));

    size_t length;
    char *bytes = read_file("hmm.duanci", &length);
    REPORTED(duanci_model_from_bytes(NULL, length, 0, &model, &error));
    REPORTED(duanci_model_from_bytes(bytes, SIZE_MAX, 0, &model, &error));
    REPORTED(duanci_model_from_bytes(bytes, length, BAD_FLAG, &model, &error));
    REPORTED(duanci_model_from_bytes(bytes, length, 0, NULL, &error));
    FAILS(DUANCI_ERROR_DAMAGED, duanci_model_from_bytes(NULL, 0, 0, &model, &error));
    FAILS(DUANCI_ERROR_DAMAGED, duanci_model_from_bytes(bytes, length / 2, 0, &model, &error));
    CHECK(duanci_model_from_bytes(bytes + 1, length - 1, DUANCI_OPEN_BORROW, &model, NULL) != DUANCI_OK);
    bytes[length / 2] ^= 1;
    FAILS(DUANCI_ERROR_DAMAGED, duanci_model_from_bytes(bytes, length, DUANCI_OPEN_VERIFY, &model, &error));
    free(bytes);
}

static void dictionaries(void) {
    duanci_dictionary *dictionary;
    REPORTED(duanci_dictionary_open(NULL, 0, &dictionary, &error));
    REPORTED(duanci_dictionary_open("words.txt", 0, NULL, &error));
    REPORTED(duanci_dictionary_open("words.txt", BAD_FLAG, &dictionary, &error));
    FAILS(DUANCI_ERROR_IO, duanci_dictionary_open("missing", 0, &dictionary, &error));
    REPORTED(duanci_dictionary_from_bytes(NULL, 1, 0, &dictionary, &error));
    REPORTED(duanci_dictionary_from_bytes("a", SIZE_MAX, 0, &dictionary, &error));
    REPORTED(duanci_dictionary_from_bytes("a", 1, BAD_FLAG, &dictionary, &error));
    REPORTED(duanci_dictionary_from_bytes("a", 1, 0, NULL, &error));
    FAILS(DUANCI_ERROR_SYNTAX, duanci_dictionary_from_bytes("a\t1.5", 5, 0, &dictionary, &error));

    dictionary = new_dictionary();
    REPORTED(duanci_dictionary_save(NULL, "unwritten", &error));
    REPORTED(duanci_dictionary_save(dictionary, NULL, &error));
    FAILS(DUANCI_ERROR_IO, duanci_dictionary_save(dictionary, "missing/file", &error));
    duanci_dictionary_free(dictionary);
}

static void builders(void) {
    duanci_builder *builder;
    duanci_dictionary *dictionary;
    const uint32_t inside_a_character = 1, past_the_end = UINT32_MAX;
    char long_word[65 * 3];
    for (size_t i = 0; i < sizeof long_word; i++) long_word[i] = TEXT[i % LENGTH];
    REPORTED(duanci_builder_new(0, NULL, &error));
    REPORTED(duanci_builder_new(DUANCI_WORD_FORBID, &builder, &error));
    OK(duanci_builder_new(0, &builder, NULL));

    REPORTED(duanci_builder_add_word(NULL, TEXT, 6, NULL, 0, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, NULL, 6, NULL, 0, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, NULL, 0, NULL, 0, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 5, NULL, 0, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, SIZE_MAX, NULL, 0, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 6, "\xff", 0, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 6, NULL, BAD_FLAG, NULL, 0, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 6, NULL, 0, NULL, 1, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 6, NULL, 0, &inside_a_character, 1, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 6, NULL, 0, &past_the_end, 1, &error));
    REPORTED(duanci_builder_add_word(builder, TEXT, 6, NULL, 0, &past_the_end, SIZE_MAX, &error));
    CHECK(duanci_builder_add_word(builder, long_word, sizeof long_word, NULL, 0, NULL, 0, NULL) != DUANCI_OK);
    REPORTED(duanci_builder_remove_word(NULL, TEXT, 6, &error));
    REPORTED(duanci_builder_remove_word(builder, NULL, 6, &error));
    REPORTED(duanci_builder_remove_word(builder, TEXT, SIZE_MAX, &error));
    REPORTED(duanci_builder_add_text(NULL, TEXT, 6, NULL, &error));
    REPORTED(duanci_builder_add_text(builder, NULL, 6, NULL, &error));
    REPORTED(duanci_builder_add_text(builder, TEXT, SIZE_MAX, NULL, &error));
    CHECK(duanci_builder_add_text(builder, TEXT, 6, "no such encoding", NULL) != DUANCI_OK);
    REPORTED(duanci_builder_add_file(NULL, "words.txt", NULL, &error));
    REPORTED(duanci_builder_add_file(builder, NULL, NULL, &error));
    REPORTED(duanci_builder_add_file(builder, "words.txt", "\xff", &error));
    FAILS(DUANCI_ERROR_IO, duanci_builder_add_file(builder, "missing", NULL, &error));
    REPORTED(duanci_builder_build(NULL, &dictionary, &error));
    REPORTED(duanci_builder_build(builder, NULL, &error));

    OK(duanci_builder_build(builder, &dictionary, NULL));
    CHECK(duanci_dictionary_word_count(dictionary) == 0);
    duanci_dictionary_free(dictionary);
    duanci_builder_free(builder);
}

static void options(void) {
    duanci_model *model = open_model("hybrid.duanci"), *tagger_only = open_model("hmm.duanci");
    duanci_model *segmenter_only = open_model("ilp.duanci");
    duanci_segmenter *segmenter;
    duanci_tagger *tagger;
    REPORTED(duanci_segmenter_new(NULL, NULL, &segmenter, &error));
    REPORTED(duanci_segmenter_new(model, NULL, NULL, &error));
    REPORTED(duanci_tagger_new(NULL, NULL, &tagger, &error));
    REPORTED(duanci_tagger_new(model, NULL, NULL, &error));
    FAILS(DUANCI_ERROR_UNSUPPORTED, duanci_segmenter_new(tagger_only, NULL, &segmenter, &error));
    FAILS(DUANCI_ERROR_UNSUPPORTED, duanci_tagger_new(segmenter_only, NULL, &tagger, &error));

    const duanci_dictionary *none = NULL;
    const uint32_t size = sizeof(duanci_options);
    const duanci_options bad[] = {
        {.size = 0},
        {.size = UINT32_MAX},
        {.size = size, .mode = 99},
        {.size = size, .flags = 1u << 31},
        {.size = size, .offsets = 99},
        {.size = size, .backend = 99},
        {.size = size, .reserved = 1},
        {.size = size, .dictionary_count = 1},
        {.size = size, .dictionaries = &none, .dictionary_count = 1},
        {.size = size, .dictionaries = &none, .dictionary_count = SIZE_MAX},
    };
    for (size_t i = 0; i < COUNT(bad); i++) {
        CHECK(duanci_segmenter_new(model, &bad[i], &segmenter, NULL) != DUANCI_OK && !segmenter);
        CHECK(duanci_tagger_new(model, &bad[i], &tagger, NULL) != DUANCI_OK && !tagger);
    }
    const duanci_options search = {.size = size, .mode = DUANCI_MODE_SEARCH};
    REPORTED(duanci_tagger_new(model, &search, &tagger, &error));

    /* A host built with a later header works until it sets a field that this library lacks. */
    struct {
        duanci_options known;
        uint64_t later;
    } grown = {{.size = sizeof grown}, 0};
    OK(duanci_segmenter_new(model, &grown.known, &segmenter, NULL));
    duanci_segmenter_free(segmenter);
    grown.later = 1;
    FAILS(DUANCI_ERROR_UNSUPPORTED, duanci_segmenter_new(model, &grown.known, &segmenter, &error));
    duanci_model_free(model);
    duanci_model_free(tagger_only);
    duanci_model_free(segmenter_only);
}

/* The calls that have one shape for a segmenter and a tagger. */
#define SHARED_CALLS(handle, run, into, batch, nbest, get_spans, set_dictionaries, message) \
    do { \
        duanci_token buffer[3]; \
        const size_t offsets[] = {0, LENGTH}, falling[] = {6, 0}, huge[] = {0, SIZE_MAX}; \
        const duanci_dictionary *none = NULL; \
        CHECK(!*message(handle)); \
        OK(run(handle, TEXT, LENGTH, &tokens, &count)); \
        REFUSED(run(NULL, TEXT, LENGTH, &tokens, &count)); \
        CHECK(!tokens && !count); \
        REFUSED(run(handle, NULL, 1, &tokens, &count)); \
        CHECK(strstr(message(handle), "text")); \
        REFUSED(run(handle, TEXT, LENGTH, NULL, &count)); \
        REFUSED(run(handle, TEXT, LENGTH, &tokens, NULL)); \
        CHECK(run(handle, TEXT, TWO_GIB, &tokens, &count) == DUANCI_ERROR_TOO_LARGE); \
        REFUSED(into(NULL, TEXT, LENGTH, buffer, 3, &count)); \
        REFUSED(into(handle, NULL, 1, buffer, 3, &count)); \
        REFUSED(into(handle, TEXT, LENGTH, NULL, 3, &count)); \
        REFUSED(into(handle, TEXT, LENGTH, buffer, SIZE_MAX, &count)); \
        REFUSED(into(handle, TEXT, LENGTH, buffer, 3, NULL)); \
        CHECK(into(handle, TEXT, SIZE_MAX, buffer, 3, &count) == DUANCI_ERROR_TOO_LARGE); \
        CHECK(into(handle, TEXT, LENGTH, NULL, 0, &count) == DUANCI_ERROR_BUFFER && count == 3); \
        REFUSED(batch(NULL, TEXT, offsets, 1, &tokens, &starts)); \
        REFUSED(batch(handle, NULL, offsets, 1, &tokens, &starts)); \
        REFUSED(batch(handle, TEXT, NULL, 1, &tokens, &starts)); \
        REFUSED(batch(handle, TEXT, falling, 1, &tokens, &starts)); \
        REFUSED(batch(handle, TEXT, offsets, SIZE_MAX, &tokens, &starts)); \
        REFUSED(batch(handle, TEXT, offsets, 1, NULL, &starts)); \
        REFUSED(batch(handle, TEXT, offsets, 1, &tokens, NULL)); \
        CHECK(batch(handle, TEXT, huge, 1, &tokens, &starts) == DUANCI_ERROR_TOO_LARGE); \
        REFUSED(nbest(NULL, TEXT, LENGTH, 1, &list)); \
        REFUSED(nbest(handle, NULL, 1, 1, &list)); \
        REFUSED(nbest(handle, TEXT, LENGTH, 0, &list)); \
        REFUSED(nbest(handle, TEXT, LENGTH, 1, NULL)); \
        CHECK(nbest(handle, TEXT, LENGTH, SIZE_MAX, &list) == DUANCI_ERROR_TOO_LARGE && !list); \
        REFUSED(get_spans(NULL, &spans, &count)); \
        REFUSED(get_spans(handle, NULL, &count)); \
        REFUSED(get_spans(handle, &spans, NULL)); \
        REFUSED(set_dictionaries(NULL, NULL, 0)); \
        REFUSED(set_dictionaries(handle, NULL, 1)); \
        REFUSED(set_dictionaries(handle, &none, 1)); \
        REFUSED(set_dictionaries(handle, &none, SIZE_MAX)); \
        CHECK(run(handle, NULL, 0, &tokens, &count) == DUANCI_OK && !tokens && !count); \
        CHECK(run(handle, TEXT, LENGTH, &tokens, &count) == DUANCI_OK && count == 3); \
    } while (0)

static void segmenters(void) {
    duanci_segmenter *segmenter = new_segmenter("ilp.duanci");
    SHARED_CALLS(segmenter, duanci_segment, duanci_segment_into, duanci_segment_batch, duanci_segment_nbest,
                 duanci_segmenter_spans, duanci_segmenter_set_dictionaries, duanci_segmenter_message);

    const duanci_request good = {.size = sizeof good};
    REFUSED(duanci_segment_request(NULL, TEXT, LENGTH, &good, &tokens, &count));
    REFUSED(duanci_segment_request(segmenter, NULL, 1, &good, &tokens, &count));
    REFUSED(duanci_segment_request(segmenter, TEXT, LENGTH, &good, NULL, &count));
    REFUSED(duanci_segment_request(segmenter, TEXT, LENGTH, &good, &tokens, NULL));
    const duanci_span outside = {0, UINT32_MAX}, backwards = {6, 0};
    const char *no_string = NULL;
    const uint32_t size = sizeof good;
    const duanci_request bad[] = {
        {.size = 0},
        {.size = size, .solver = 99},
        {.size = size, .word_count = 1},
        {.size = size, .words = &outside, .word_count = 1},
        {.size = size, .words = &outside, .word_count = SIZE_MAX},
        {.size = size, .not_word_count = 1},
        {.size = size, .not_words = &backwards, .not_word_count = 1},
        {.size = size, .alike_count = 1},
        {.size = size, .alike = &no_string, .alike_count = 1},
        {.size = size, .min_words = UINT32_MAX, .max_words = 1, .time_limit_ms = UINT64_MAX},
    };
    for (size_t i = 0; i < COUNT(bad); i++) {
        duanci_status status = duanci_segment_request(segmenter, TEXT, LENGTH, &bad[i], &tokens, &count);
        CHECK(status != DUANCI_OK && status != DUANCI_ERROR_INTERNAL && !tokens && !count);
    }

    OK(duanci_segment_nbest(segmenter, TEXT, LENGTH, 1, &list));
    REFUSED(duanci_analyses_get(NULL, 0, &tokens, &count, NULL));
    REFUSED(duanci_analyses_get(list, 1, &tokens, &count, NULL));
    REFUSED(duanci_analyses_get(list, SIZE_MAX, &tokens, &count, NULL));
    REFUSED(duanci_analyses_get(list, 0, NULL, &count, NULL));
    REFUSED(duanci_analyses_get(list, 0, &tokens, NULL, NULL));
    duanci_analyses_free(list);
    duanci_segmenter_free(segmenter);
}

static void taggers(void) {
    duanci_tagger *tagger = new_tagger("hybrid.duanci"), *chunker = new_tagger("chunk.duanci");
    SHARED_CALLS(tagger, duanci_tag, duanci_tag_into, duanci_tag_batch, duanci_tag_nbest, duanci_tagger_spans,
                 duanci_tagger_set_dictionaries, duanci_tagger_message);

    const duanci_word word = {0, 6, DUANCI_NO_TAG};
    const char *tag = "r", *no_tag = NULL;
    const uint16_t *chunks;
    REFUSED(duanci_tag_words(NULL, TEXT, LENGTH, &word, 1, &tokens, &count));
    REFUSED(duanci_tag_words(tagger, NULL, LENGTH, &word, 1, &tokens, &count));
    REFUSED(duanci_tag_words(tagger, TEXT, LENGTH, NULL, 1, &tokens, &count));
    REFUSED(duanci_tag_words(tagger, TEXT, LENGTH, &word, SIZE_MAX, &tokens, &count));
    REFUSED(duanci_tag_words(tagger, TEXT, LENGTH, &word, 1, NULL, &count));
    REFUSED(duanci_tag_words(tagger, TEXT, LENGTH, &word, 1, &tokens, NULL));
    REFUSED(duanci_tag_words_nbest(NULL, TEXT, LENGTH, &word, 1, 1, &list));
    REFUSED(duanci_tag_words_nbest(tagger, NULL, LENGTH, &word, 1, 1, &list));
    REFUSED(duanci_tag_words_nbest(tagger, TEXT, LENGTH, NULL, 1, 1, &list));
    REFUSED(duanci_tag_words_nbest(tagger, TEXT, LENGTH, &word, 1, 0, &list));
    REFUSED(duanci_tag_words_nbest(tagger, TEXT, LENGTH, &word, 1, 1, NULL));
    REFUSED(duanci_chunk_words(NULL, TEXT, LENGTH, &word, &tag, 1, &chunks, &count));
    REFUSED(duanci_chunk_words(chunker, NULL, LENGTH, &word, &tag, 1, &chunks, &count));
    REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, NULL, &tag, 1, &chunks, &count));
    REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, &word, NULL, 1, &chunks, &count));
    REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, &word, &no_tag, 1, &chunks, &count));
    REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, &word, &tag, SIZE_MAX, &chunks, &count));
    REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, &word, &tag, 1, NULL, &count));
    REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, &word, &tag, 1, &chunks, NULL));
    const duanci_word bad[] = {{0, UINT32_MAX, DUANCI_NO_TAG}, {6, 0, DUANCI_NO_TAG}, {0, 6, DUANCI_NO_TAG - 1}};
    for (size_t i = 0; i < COUNT(bad); i++) {
        REFUSED(duanci_tag_words(tagger, TEXT, LENGTH, &bad[i], 1, &tokens, &count));
        REFUSED(duanci_tag_words_nbest(tagger, TEXT, LENGTH, &bad[i], 1, 1, &list));
        REFUSED(duanci_chunk_words(chunker, TEXT, LENGTH, &bad[i], &tag, 1, &chunks, &count));
    }
    CHECK(duanci_chunk_words(tagger, TEXT, LENGTH, &word, &tag, 1, &chunks, &count) == DUANCI_ERROR_UNSUPPORTED);
    CHECK(duanci_tag(chunker, TEXT, LENGTH, &tokens, &count) == DUANCI_ERROR_UNSUPPORTED);

    CHECK(!duanci_tagger_tag_name(tagger, (uint16_t)duanci_tagger_tag_count(tagger)));
    CHECK(!duanci_tagger_tag_name(tagger, DUANCI_NO_TAG) && !duanci_tagger_chunk_name(chunker, UINT16_MAX));
    CHECK(duanci_tagger_tag_id(tagger, NULL) == DUANCI_NO_TAG && duanci_tagger_tag_id(tagger, "\xff") == DUANCI_NO_TAG);
    duanci_tagger_free(tagger);
    duanci_tagger_free(chunker);
}

static void normal_forms(void) {
    char buffer[LENGTH];
    REFUSED(duanci_normalize(NULL, 1, buffer, sizeof buffer, &count));
    REFUSED(duanci_normalize(TEXT, LENGTH, NULL, 1, &count));
    REFUSED(duanci_normalize(TEXT, LENGTH, buffer, SIZE_MAX, &count));
    REFUSED(duanci_normalize(TEXT, LENGTH, buffer, sizeof buffer, NULL));
    CHECK(duanci_normalize(TEXT, SIZE_MAX, buffer, sizeof buffer, &count) == DUANCI_ERROR_TOO_LARGE);
    CHECK(duanci_normalize(TEXT, LENGTH, NULL, 0, &count) == DUANCI_ERROR_BUFFER && count == LENGTH);
}

int main(void) {
    null_handles();
    models();
    dictionaries();
    builders();
    options();
    segmenters();
    taggers();
    normal_forms();
}
