/* The search layer through the C API. */
#include "check.h"

typedef struct {
    char shown[200];
    int stop_after;
} listing;

/* Positions are parted by spaces, and their alternatives by bars. */
static int32_t show(void *pointer, const duanci_term *term) {
    listing *list = pointer;
    strcat(list->shown, term->is_alternative ? "|" : term->position ? " " : "");
    strncat(list->shown, term->text, term->length);
    return --list->stop_after == 0;
}

static int has_terms(const char *text, uint32_t flags, int stop_after, const char *expected) {
    listing list = {"", stop_after};
    OK(duanci_terms(text, strlen(text), flags, show, &list));
    return strcmp(list.shown, expected) == 0;
}

static void test_terms(void) {
    CHECK(duanci_terms_revision() == 1 && DUANCI_INDEX_PINYIN == 1 && sizeof(duanci_hit) == 12);
    CHECK(has_terms("車站 WiFi", 0, 0, "车 站 wifi|wi|fi"));
    CHECK(has_terms("車站", DUANCI_INDEX_PINYIN, 4, "车|'che|-c 站"));
    CHECK(duanci_terms("a", 1, 2, show, NULL) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_terms("a", 1, 0, NULL, NULL) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_terms(NULL, 1, 0, show, NULL) == DUANCI_ERROR_ARGUMENT);
}

static void test_plans(duanci_searcher *searcher) {
    static const char synonyms[] = "北京, 首都\n", too_long[513] = {0};
    const duanci_query_term *terms;
    const char *bytes;
    size_t count;
    CHECK(DUANCI_FORM_ALL == 0 && DUANCI_FORM_ANY == 1 && DUANCI_FORM_PHRASE == 2 && DUANCI_FORM_PREFIX == 3);
    CHECK(DUANCI_QUERY_PREFIX == 1 && DUANCI_QUERY_HINT == 2 && sizeof *terms == 20);
    OK(duanci_searcher_plan(searcher, TEXT, LENGTH, DUANCI_FORM_ANY, &terms, &count, &bytes));
    CHECK(count > 6 && terms[5].clause == 2 && terms[6].flags == DUANCI_QUERY_HINT);

    OK(duanci_searcher_set_stop_words(searcher, TEXT, 6));
    OK(duanci_searcher_set_synonyms(searcher, synonyms, strlen(synonyms)));
    OK(duanci_searcher_plan(searcher, TEXT, LENGTH, DUANCI_FORM_ALL, &terms, &count, &bytes));
    CHECK(count == 6 && terms[4].clause == 1 && terms[4].phrase == 2 && !memcmp(bytes + terms[4].offset, "首", 3));

    CHECK(duanci_searcher_set_synonyms(searcher, TEXT, 6) == DUANCI_ERROR_SYNTAX);
    CHECK(strstr(duanci_searcher_message(searcher), "line 1"));
    CHECK(duanci_searcher_plan(searcher, too_long, sizeof too_long, 0, &terms, &count, &bytes) == DUANCI_ERROR_TOO_LARGE);
    CHECK(duanci_searcher_plan(searcher, TEXT, LENGTH, 4, &terms, &count, &bytes) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_searcher_plan(NULL, TEXT, LENGTH, 0, &terms, &count, &bytes) == DUANCI_ERROR_ARGUMENT);
    OK(duanci_searcher_plan(searcher, NULL, 0, DUANCI_FORM_PHRASE, &terms, &count, &bytes));
    CHECK(count == 0 && !terms && !bytes);
}

static void test_ranking(duanci_searcher *searcher) {
    duanci_hit hits[] = {{2, 2, 0}, {3, 2, 0}};
    OK(duanci_searcher_weigh(searcher, TEXT, LENGTH, hits, COUNT(hits)));
    CHECK(hits[0].weight == 1 && hits[1].weight > 0 && hits[1].weight < 0.1);
    CHECK(duanci_searcher_weigh(searcher, TEXT, LENGTH, NULL, 1) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_search_score(100, 6, 2, 6, 1) > duanci_search_score(100, 6, 50, 6, 1));
}

int main(void) {
    duanci_model *model;
    duanci_searcher *searcher;
    OK(duanci_model_builtin(&model, NULL));
    OK(duanci_searcher_new(model, NULL, &searcher, NULL));
    duanci_model_free(model);
    test_terms();
    test_plans(searcher);
    test_ranking(searcher);
    duanci_searcher_free(searcher);
    duanci_searcher_free(NULL);
    return 0;
}
