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
    CHECK(has_terms("火車站", DUANCI_INDEX_PAIRS, 0, "火车 车站 站") && DUANCI_INDEX_PAIRS == 2);
    CHECK(duanci_terms("a", 1, 4, show, NULL) == DUANCI_ERROR_ARGUMENT);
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

static uint64_t count_rows(void *calls, uint32_t phrase) { return ++*(uint64_t *)calls + phrase; }

static void test_ranker(duanci_searcher *searcher, const duanci_plan *plan) {
    static const char typed[] = "😀学时间管理", scattered[] = "管理员没有时间";
    const duanci_column rows[] = {{typed, sizeof typed - 1}, {scattered, sizeof scattered - 1}};
    const duanci_occurrence hits[] = {{1, 0, 0}, {0, 0, 5}};
    duanci_ranker *ranker;
    uint64_t calls = 0;
    double best, worse, bound, weight = 2;
    OK(duanci_ranker_new(plan, 100, 8, count_rows, &calls, 1, &ranker, NULL));
    OK(duanci_ranker_set_weights(ranker, &weight, 1));
    CHECK(calls == 2 && duanci_ranker_threshold(ranker) == 0 && sizeof *hits == 12);
    OK(duanci_ranker_score(ranker, searcher, &rows[0], 1, NULL, 0, 0, &best));
    OK(duanci_ranker_score(ranker, searcher, &rows[1], 1, hits, COUNT(hits), 7, &worse));
    OK(duanci_ranker_bound(ranker, hits, COUNT(hits), 0, &bound));
    CHECK(1 < worse && worse <= bound && bound < best && duanci_ranker_threshold(ranker) == best);
    CHECK(duanci_ranker_score(ranker, NULL, rows, 1, NULL, 0, 0, &best) == DUANCI_ERROR_ARGUMENT);
    CHECK(strstr(duanci_ranker_message(ranker), "searcher"));
    duanci_ranker_free(ranker);
    CHECK(duanci_ranker_new(NULL, 0, 0, NULL, NULL, 0, &ranker, NULL) == DUANCI_ERROR_ARGUMENT && !ranker);
}

static void test_marks(duanci_plan *plan) {
    static const char text[] = "😀<时间管理", expected[] = "😀&lt;<b>时间管理</b>";
    duanci_excerpt excerpt;
    const char *out;
    size_t length;
    OK(duanci_plan_mark(plan, text, sizeof text - 1, NULL, 0, 0, DUANCI_MARK_UTF16, &excerpt));
    CHECK(excerpt.mark_count == 1 && excerpt.marks[0].start == 3 && excerpt.marks[0].end == 7 && excerpt.range.end == 7);
    OK(duanci_plan_render(plan, text, sizeof text - 1, "<b>", "</b>", NULL, DUANCI_MARK_HTML, &out, &length));
    CHECK(length == sizeof expected - 1 && !memcmp(out, expected, length));
    CHECK(duanci_plan_mark(plan, text, 1, NULL, 0, 0, DUANCI_MARK_UTF16 | DUANCI_MARK_CHARS, &excerpt) == DUANCI_ERROR_ARGUMENT);
    CHECK(duanci_plan_extend(plan, plan, 0) == DUANCI_ERROR_ARGUMENT && strstr(duanci_plan_message(plan), "itself"));
}

static void test_pairs(duanci_searcher *searcher) {
    const duanci_query_term *terms;
    const char *bytes;
    size_t count;
    duanci_plan *plan;
    OK(duanci_plan_new(searcher, "zong", 4, DUANCI_FORM_ALL, DUANCI_INDEX_PAIRS | DUANCI_INDEX_PINYIN | DUANCI_PLAN_FUZZY, &plan));
    OK(duanci_plan_terms(plan, &terms, &count, &bytes));
    CHECK(terms[0].flags == 0 && terms[count - 1].flags >> DUANCI_QUERY_TIER_SHIFT == DUANCI_TIER_FUZZY);
    CHECK(duanci_tier_share(DUANCI_TIER_TYPED) == 1 && duanci_tier_share(DUANCI_TIER_FUZZY) < duanci_tier_share(DUANCI_TIER_PINYIN));
    duanci_plan_free(plan);
    CHECK(duanci_plan_new(searcher, "a", 1, DUANCI_FORM_ALL, 8, &plan) == DUANCI_ERROR_ARGUMENT && !plan);

    OK(duanci_searcher_share_lists(searcher, searcher));
    OK(duanci_plan_new(searcher, "时间 管理", 13, DUANCI_FORM_ALL, DUANCI_INDEX_PAIRS, &plan));
    OK(duanci_plan_terms(plan, &terms, &count, &bytes));
    CHECK(count == 5 && terms[2].flags == DUANCI_QUERY_TYPED && !memcmp(bytes + terms[3].offset, "间管", 6));
    test_ranker(searcher, plan);
    test_marks(plan);
    duanci_plan_free(plan);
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
    test_pairs(searcher);
    duanci_searcher_free(searcher);
    duanci_searcher_free(NULL);
    return 0;
}
