/* Entities through the C API. */
#include "check.h"

#define NEWS "😀中国人民银行在3月5日发行了500亿元，云朵裤也卖完了"
#define SIZE(text) (sizeof text - 1)

static int is(const duanci_entity *entity, const char *expected, unsigned type_id) {
    size_t length = entity->end - entity->start;
    return entity->type_id == type_id && length == strlen(expected) && !memcmp(NEWS + entity->start, expected, length);
}

static void test_constants(void) {
    CHECK(DUANCI_ENTITY_PER == 0 && DUANCI_ENTITY_LOC == 1 && DUANCI_ENTITY_ORG == 2 && DUANCI_ENTITY_DATE == 3);
    CHECK(DUANCI_ENTITY_TIME == 4 && DUANCI_ENTITY_MONEY == 5 && DUANCI_ENTITY_PERCENT == 6);
    CHECK(DUANCI_ENTITY_QUANTITY == 7);
    CHECK(sizeof(duanci_entity) == 12 && offsetof(duanci_entity, end) == 4 && offsetof(duanci_entity, type_id) == 8);
}

static void test_entities(duanci_recognizer *recognizer) {
    static const char words[] = "云朵裤 nt\n";
    duanci_dictionary *dictionary;
    const duanci_entity *entities;
    const duanci_span *spans;
    size_t count;
    OK(duanci_dictionary_from_bytes(words, SIZE(words), 0, &dictionary, NULL));
    OK(duanci_recognizer_set_dictionaries(recognizer, (const duanci_dictionary *const *)&dictionary, 1));
    duanci_dictionary_free(dictionary);
    OK(duanci_entities(recognizer, NEWS, SIZE(NEWS), &entities, &count));
    CHECK(count == 4 && is(entities, "中国人民银行", DUANCI_ENTITY_ORG) && is(entities + 1, "3月5日", DUANCI_ENTITY_DATE));
    CHECK(is(entities + 2, "500亿元", DUANCI_ENTITY_MONEY) && is(entities + 3, "云朵裤", DUANCI_ENTITY_ORG));
    OK(duanci_recognizer_spans(recognizer, &spans, &count));
    CHECK(count == 4 && spans[0].start == 2 && spans[0].end == 8);
    CHECK(!strcmp(duanci_recognizer_type_name(recognizer, DUANCI_ENTITY_QUANTITY), "QUANTITY"));
    CHECK(!duanci_recognizer_type_name(recognizer, 8) && !duanci_recognizer_type_name(NULL, 0));

    OK(duanci_entities(recognizer, NULL, 0, &entities, &count));
    CHECK(!entities && count == 0);
    CHECK(duanci_entities(recognizer, NULL, 3, &entities, &count) == DUANCI_ERROR_ARGUMENT);
    CHECK(strstr(duanci_recognizer_message(recognizer), "text"));
    CHECK(duanci_entities(NULL, NEWS, SIZE(NEWS), &entities, &count) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_recognizer_spans(recognizer, NULL, &count) == DUANCI_ERROR_ARGUMENT);
}

int main(void) {
    duanci_options options = DUANCI_OPTIONS_INIT;
    duanci_recognizer *recognizer;
    duanci_model *model;
    test_constants();
    OK(duanci_model_open("pku-1998.duanci", 0, &model, NULL));
    CHECK(duanci_recognizer_new(model, NULL, &recognizer, NULL) == DUANCI_ERROR_UNSUPPORTED && !recognizer);
    duanci_model_free(model);

    options.offsets = DUANCI_OFFSETS_UTF16;
    OK(duanci_model_builtin(&model, NULL));
    OK(duanci_recognizer_new(model, &options, &recognizer, NULL));
    duanci_model_free(model);
    test_entities(recognizer);
    duanci_recognizer_free(recognizer);
    duanci_recognizer_free(NULL);
    return 0;
}
