/* Keywords and rarities through the C API. */
#include "check.h"

#define NOTE "神经网络的训练很慢，所以我们压缩了神经网络。"
#define SIZE(text) (sizeof text - 1)

static int spells(const char *text, const duanci_keyword *keyword, const char *expected) {
    size_t length = keyword->end - keyword->start;
    return length == strlen(expected) && memcmp(text + keyword->start, expected, length) == 0;
}

static void test_constants(void) {
    CHECK(DUANCI_KEYWORDS_PHRASE == 0 && DUANCI_KEYWORDS_TFIDF == 1 && DUANCI_KEYWORDS_TEXTRANK == 2);
    CHECK(DUANCI_KEEP_COMMON_WORDS == 1);
    CHECK(sizeof(duanci_keyword) == 32 && offsetof(duanci_keyword, start) == 8);
    CHECK(offsetof(duanci_keyword, first_span) == 16 && offsetof(duanci_keyword, tag) == 24);
    CHECK(sizeof(duanci_keyword_options) == 16 + 5 * sizeof(void *));
}

static void test_phrases(const duanci_model *model) {
    duanci_options options = DUANCI_OPTIONS_INIT;
    duanci_extractor *extractor;
    duanci_dictionary *dictionary;
    const duanci_keyword *keywords;
    const duanci_span *spans;
    size_t count;
    options.offsets = DUANCI_OFFSETS_CHARACTERS;
    OK(duanci_extractor_new(model, &options, NULL, &extractor, NULL));
    OK(duanci_keywords(extractor, NOTE, SIZE(NOTE), 1, &keywords, &count));
    CHECK(count == 1 && spells(NOTE, keywords, "神经网络") && keywords->weight == 1 && keywords->span_count == 2);
    OK(duanci_extractor_spans(extractor, &spans, &count));
    CHECK(count == 2 && spans[keywords->first_span + 1].start == 17 && spans[1].end == 21);

    OK(duanci_dictionary_from_bytes("神经网络\tTerm\n", SIZE("神经网络\tTerm\n"), 0, &dictionary, NULL));
    OK(duanci_extractor_set_dictionaries(extractor, (const duanci_dictionary *const *)&dictionary, 1));
    duanci_dictionary_free(dictionary);
    OK(duanci_keywords(extractor, NOTE, SIZE(NOTE), SIZE_MAX, &keywords, &count));
    CHECK(strcmp(duanci_extractor_tag_name(extractor, keywords->tag), "Term") == 0);
    CHECK(duanci_extractor_tag_name(extractor, DUANCI_NO_TAG) == NULL);

    OK(duanci_keywords(extractor, NULL, 0, 5, &keywords, &count));
    CHECK(keywords == NULL && count == 0);
    CHECK(duanci_keywords(extractor, NULL, 3, 5, &keywords, &count) == DUANCI_ERROR_ARGUMENT);
    CHECK(strstr(duanci_extractor_message(extractor), "`text`"));
    CHECK(duanci_keywords(extractor, NOTE, SIZE(NOTE), 5, NULL, &count) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_keywords(NULL, NOTE, SIZE(NOTE), 5, &keywords, &count) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_extractor_spans(NULL, &spans, &count) == DUANCI_ERROR_ARGUMENT);
    duanci_extractor_free(extractor);
    duanci_extractor_free(NULL);
}

/* Frees the rarities before it uses them, which the extractor must survive. */
static void expect_best(const duanci_model *model, duanci_rarities *rarities, const char *expected) {
    static const char text[] = "我们的苹果、香蕉和橘子";
    const char *stop_words[] = {"橘子"}, *tags[] = {"n", "nz"};
    duanci_keyword_options options = DUANCI_KEYWORD_OPTIONS_INIT;
    duanci_extractor *extractor;
    const duanci_keyword *keywords;
    size_t count;
    options.method = DUANCI_KEYWORDS_TFIDF;
    options.flags = DUANCI_KEEP_COMMON_WORDS;
    options.stop_words = stop_words;
    options.stop_word_count = COUNT(stop_words);
    options.tags = tags;
    options.tag_count = COUNT(tags);
    options.rarities = rarities;
    OK(duanci_extractor_new(model, NULL, &options, &extractor, NULL));
    duanci_rarities_free(rarities);
    OK(duanci_keywords(extractor, text, SIZE(text), 9, &keywords, &count));
    CHECK(count == 2 && spells(text, keywords, expected) && keywords[0].weight > keywords[1].weight);
    duanci_extractor_free(extractor);
}

static void test_rarities(const duanci_model *model) {
    static const char documents[] = "苹果苹果和香蕉", listed[] = "苹果 9\n香蕉 2\n", path[] = "keywords-rarities.txt";
    const size_t offsets[] = {0, 6, SIZE(documents)}, backwards[] = {6, 0};
    duanci_rarities *rarities;
    duanci_error *error;
    OK(duanci_rarities_from_bytes(listed, SIZE(listed), &rarities, NULL));
    expect_best(model, rarities, "苹果");
    OK(duanci_rarities_count(model, NULL, documents, offsets, 2, &rarities, NULL));
    OK(duanci_rarities_save(rarities, path, NULL));
    expect_best(model, rarities, "香蕉");
    OK(duanci_rarities_open(path, &rarities, NULL));
    expect_best(model, rarities, "香蕉");
    CHECK(remove(path) == 0);

    CHECK(duanci_rarities_open(path, &rarities, NULL) == DUANCI_ERROR_IO && rarities == NULL);
    CHECK(duanci_rarities_count(model, NULL, documents, backwards, 1, &rarities, NULL) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_rarities_count(model, NULL, NULL, NULL, 0, &rarities, NULL) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_rarities_from_bytes("a 1\nb x\n", 8, &rarities, &error) == DUANCI_ERROR_SYNTAX);
    CHECK(strstr(duanci_error_message(error), "line 2"));
    duanci_error_free(error);
}

static void test_bad_options(const duanci_model *model) {
    const char *missing[] = {NULL};
    duanci_extractor *extractor;
    for (int fault = 0; fault < 5; fault++) {
        duanci_keyword_options options = DUANCI_KEYWORD_OPTIONS_INIT;
        options.size -= fault == 0 ? 4 : 0;
        options.method = fault == 1 ? 3 : DUANCI_KEYWORDS_TEXTRANK;
        options.flags = fault == 2 ? 2 : 0;
        options.window = fault == 3;
        options.tags = missing;
        options.tag_count = fault == 4;
        CHECK(duanci_extractor_new(model, NULL, &options, &extractor, NULL) == DUANCI_ERROR_ARGUMENT && !extractor);
    }
}

int main(void) {
    duanci_model *model;
    OK(duanci_model_builtin(&model, NULL));
    test_constants();
    test_phrases(model);
    test_rarities(model);
    test_bad_options(model);
    duanci_model_free(model);
    return 0;
}
