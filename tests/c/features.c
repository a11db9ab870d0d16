/* Each feature, through the installed library. */
#include "helpers.h"

static const duanci_word WORDS[] = {{0, 6, DUANCI_NO_TAG}, {6, 12, DUANCI_NO_TAG}, {12, 18, DUANCI_NO_TAG}};

static const duanci_token *tokens;
static size_t count;

static int has_tag(const duanci_tagger *tagger, size_t index, const char *name) {
    return index < count && strcmp(duanci_tagger_tag_name(tagger, tokens[index].tag), name) == 0;
}

/* The text is on the heap with no closing NUL, so that Valgrind sees a read past its end. */
static void back_ends_agree_and_tile(void) {
    const char piece[] = "我们喜欢北京，iPhone 12 \xff\0😀 a@b.cn\xe4";
    const size_t length = 200 * (sizeof piece - 1);
    char *text = malloc(length);
    CHECK(text);
    for (size_t i = 0; i < length; i++) text[i] = piece[i % (sizeof piece - 1)];

    duanci_model *model;
    duanci_segmenter *first;
    OK(duanci_model_builtin(&model, NULL));
    OK(duanci_segmenter_new(model, NULL, &first, NULL));
    OK(duanci_segment(first, text, length, &tokens, &count));
    CHECK(tokens[0].start == 0 && tokens[count - 1].end == length && tokens[count - 1].kind == DUANCI_KIND_INVALID);
    for (size_t i = 1; i < count; i++) CHECK(tokens[i].start == tokens[i - 1].end && tokens[i].position == i);

    duanci_token *buffer = malloc(count * sizeof *buffer);
    duanci_options options = DUANCI_OPTIONS_INIT;
    for (options.backend = DUANCI_BACKEND_SCALAR; options.backend <= DUANCI_BACKEND_AVX512; options.backend++) {
        duanci_segmenter *other;
        size_t written;
        duanci_status status = duanci_segmenter_new(model, &options, &other, NULL);
        if (status == DUANCI_ERROR_UNSUPPORTED && options.backend >= DUANCI_BACKEND_AVX2) continue;
        OK(duanci_segment_into(other, text, length, buffer, count, &written));
        CHECK(written == count && memcmp(buffer, tokens, count * sizeof *buffer) == 0);
        duanci_segmenter_free(other);
    }
    free(buffer);
    free(text);
    duanci_segmenter_free(first);
    duanci_model_free(model);
}

static void batches_with_spans(void) {
    duanci_model *model = open_model("builtin.duanci");
    duanci_options options = DUANCI_OPTIONS_INIT;
    options.offsets = DUANCI_OFFSETS_CHARACTERS;
    duanci_segmenter *segmenter;
    duanci_tagger *tagger;
    OK(duanci_segmenter_new(model, &options, &segmenter, NULL));
    OK(duanci_tagger_new(model, &options, &tagger, NULL));
    const size_t offsets[] = {0, 12, 12, 18}, expected[] = {0, 2, 2, 3}, *starts;
    const duanci_span *spans;

    OK(duanci_segment_batch(segmenter, TEXT, offsets, 3, &tokens, &starts));
    CHECK(memcmp(starts, expected, sizeof expected) == 0 && tokens[2].start == 0 && tokens[2].tag == DUANCI_NO_TAG);
    OK(duanci_segmenter_spans(segmenter, &spans, &count));
    CHECK(count == 3 && spans[1].start == 2 && spans[1].end == 4 && spans[2].end == 2);
    OK(duanci_tag_batch(tagger, TEXT, offsets, 3, &tokens, &starts));
    OK(duanci_tagger_spans(tagger, &spans, &count));
    CHECK(count == 3 && spans[1].end == 4 && has_tag(tagger, 2, "ns"));
    OK(duanci_segment_batch(segmenter, NULL, NULL, 0, &tokens, &starts));
    CHECK(!tokens && starts[0] == 0);
    duanci_segmenter_free(segmenter);
    duanci_tagger_free(tagger);
    duanci_model_free(model);
}

static void models_open_every_way(void) {
    size_t length;
    void *bytes = read_file("hybrid.duanci", &length);
    duanci_model *mapped = open_model("hybrid.duanci"), *others[3];
    OK(duanci_model_open("hybrid.duanci", DUANCI_OPEN_COPY | DUANCI_OPEN_VERIFY, &others[0], NULL));
    OK(duanci_model_from_bytes(bytes, length, DUANCI_OPEN_VERIFY, &others[1], NULL));
    OK(duanci_model_from_bytes(bytes, length, DUANCI_OPEN_BORROW, &others[2], NULL));
    for (size_t i = 0; i < COUNT(others); i++) {
        duanci_segmenter *segmenter;
        CHECK(duanci_model_fingerprint(others[i]) == duanci_model_fingerprint(mapped));
        OK(duanci_segmenter_new(others[i], NULL, &segmenter, NULL));
        CHECK(duanci_segment(segmenter, TEXT, LENGTH, &tokens, &count) == DUANCI_OK && count == 3);
        duanci_segmenter_free(segmenter);
        duanci_model_free(others[i]);
    }
    duanci_model_free(mapped);
    free(bytes);
}

static void dictionaries_round_trip(void) {
    duanci_builder *builder;
    duanci_dictionary *built, *opened;
    OK(duanci_builder_new(DUANCI_WORD_FORCE, &builder, NULL));
    OK(duanci_builder_add_file(builder, "words.txt", NULL, NULL));
    OK(duanci_builder_add_text(builder, "\xd4\xc6\xb6\xcb", 4, "gbk", NULL));
    OK(duanci_builder_remove_word(builder, "云端", 6, NULL));
    OK(duanci_builder_add_word(builder, "我们喜", 9, "other", 0, NULL, 0, NULL));
    OK(duanci_builder_build(builder, &built, NULL));
    OK(duanci_dictionary_save(built, "c.dictionary", NULL));
    OK(duanci_dictionary_open("c.dictionary", DUANCI_OPEN_VERIFY, &opened, NULL));
    CHECK(duanci_dictionary_word_count(opened) == 2);
    CHECK(duanci_dictionary_fingerprint(opened) == duanci_dictionary_fingerprint(built));

    duanci_tagger *tagger = new_tagger("builtin.duanci");
    const uint64_t before = duanci_tagger_fingerprint(tagger);
    const duanci_dictionary *list = opened;
    OK(duanci_tagger_set_dictionaries(tagger, &list, 1));
    OK(duanci_tag(tagger, TEXT, LENGTH, &tokens, &count));
    CHECK(has_tag(tagger, 0, "other") && has_tag(tagger, 1, "mine") && duanci_tagger_fingerprint(tagger) != before);
    duanci_tagger_free(tagger);
    duanci_dictionary_free(built);
    duanci_dictionary_free(opened);
    duanci_builder_free(builder);
}

/* Checks a list's order, and leaves its best entry in `tokens`. */
static void read_list(const duanci_analyses *list, size_t fewest) {
    int64_t score, worse = INT64_MIN;
    CHECK(duanci_analyses_count(list) >= fewest);
    for (size_t rank = duanci_analyses_count(list); rank-- > 0; worse = score) {
        OK(duanci_analyses_get(list, rank, &tokens, &count, &score));
        CHECK(score >= worse && tokens[count - 1].end == LENGTH);
    }
    CHECK(count == 3);
}

static void lists_requests_and_chunks(void) {
    duanci_segmenter *ilp = new_segmenter("ilp.duanci");
    duanci_tagger *hybrid = new_tagger("hybrid.duanci"), *hmm = new_tagger("hmm.duanci");
    duanci_tagger *chunker = new_tagger("chunk.duanci");
    duanci_analyses *lists[3];
    OK(duanci_segment_nbest(ilp, TEXT, LENGTH, 3, &lists[0]));
    read_list(lists[0], 2);
    OK(duanci_tag_nbest(hybrid, TEXT, LENGTH, 3, &lists[1]));
    read_list(lists[1], 3);
    CHECK(has_tag(hybrid, 1, "v"));
    OK(duanci_tag_words_nbest(hmm, TEXT, LENGTH, WORDS, 3, 3, &lists[2]));
    read_list(lists[2], 1);
    CHECK(has_tag(hmm, 2, "ns"));

    const duanci_word fixed = {12, 18, duanci_tagger_tag_id(hmm, "n")};
    OK(duanci_tag_words(hmm, TEXT, LENGTH, &fixed, 1, &tokens, &count));
    CHECK(has_tag(hmm, 0, "n"));

    const duanci_span word = {0, 12}, not_word = {12, 18};
    duanci_request request = {.size = sizeof request};
    request.words = &word;
    request.not_words = &not_word;
    request.word_count = request.not_word_count = 1;
    OK(duanci_segment_request(ilp, TEXT, LENGTH, &request, &tokens, &count));
    CHECK(count == 3 && tokens[0].end == 12 && tokens[1].end == 15);

    const char *tags[] = {"r", "v", "ns"};
    const uint16_t *chunks;
    OK(duanci_chunk_words(chunker, TEXT, LENGTH, WORDS, tags, 3, &chunks, &count));
    CHECK(count == 3 && strcmp(duanci_tagger_chunk_name(chunker, chunks[1]), "B-VP") == 0);

    duanci_segmenter_free(ilp);
    duanci_tagger_free(hybrid);
    duanci_tagger_free(hmm);
    duanci_tagger_free(chunker);
    for (size_t i = 0; i < COUNT(lists); i++) {
        read_list(lists[i], 1);
        duanci_analyses_free(lists[i]);
    }
}

int main(void) {
    back_ends_agree_and_tile();
    batches_with_spans();
    models_open_every_way();
    dictionaries_round_trip();
    lists_requests_and_chunks();

    char normal[8];
    OK(duanci_normalize("Ａb臺灣", 10, normal, sizeof normal, &count));
    CHECK(count == 8 && memcmp(normal, "ab台湾", 8) == 0);
}
