/* What release 2 added to the C interface, on a 64-bit system. It compiles and links only while all of that is there. */
#include <duanci.h>

#define CLAIM(claim) _Static_assert(claim, #claim)
#define MEMBER(type, name, offset, size) CLAIM(offsetof(type, name) == (offset) && sizeof(((type *)0)->name) == (size))

CLAIM(sizeof(duanci_term) == 32);
MEMBER(duanci_term, text, 0, 8);
MEMBER(duanci_term, length, 8, 4);
MEMBER(duanci_term, start, 12, 4);
MEMBER(duanci_term, end, 16, 4);
MEMBER(duanci_term, position, 20, 4);
MEMBER(duanci_term, is_alternative, 24, 4);
CLAIM(sizeof(duanci_query_term) == 20);
MEMBER(duanci_query_term, offset, 0, 4);
MEMBER(duanci_query_term, length, 4, 4);
MEMBER(duanci_query_term, clause, 8, 4);
MEMBER(duanci_query_term, phrase, 12, 4);
MEMBER(duanci_query_term, flags, 16, 4);
CLAIM(sizeof(duanci_hit) == 12);
MEMBER(duanci_hit, position, 0, 4);
MEMBER(duanci_hit, length, 4, 4);
MEMBER(duanci_hit, weight, 8, 4);
CLAIM(sizeof(duanci_keyword_options) >= 56);
MEMBER(duanci_keyword_options, size, 0, 4);
MEMBER(duanci_keyword_options, method, 4, 4);
MEMBER(duanci_keyword_options, flags, 8, 4);
MEMBER(duanci_keyword_options, window, 12, 4);
MEMBER(duanci_keyword_options, stop_words, 16, 8);
MEMBER(duanci_keyword_options, stop_word_count, 24, 8);
MEMBER(duanci_keyword_options, tags, 32, 8);
MEMBER(duanci_keyword_options, tag_count, 40, 8);
MEMBER(duanci_keyword_options, rarities, 48, 8);
CLAIM(sizeof(duanci_keyword) == 32);
MEMBER(duanci_keyword, weight, 0, 8);
MEMBER(duanci_keyword, start, 8, 4);
MEMBER(duanci_keyword, end, 12, 4);
MEMBER(duanci_keyword, first_span, 16, 4);
MEMBER(duanci_keyword, span_count, 20, 4);
MEMBER(duanci_keyword, tag, 24, 2);
MEMBER(duanci_keyword, reserved, 26, 6);

CLAIM(DUANCI_OPEN_POPULATE == 8);
CLAIM(DUANCI_READ_LENIENT == 16);
CLAIM(DUANCI_READ_IGNORE_COUNTS == 32);
CLAIM(DUANCI_READ_RELEASE_1 == 64);
CLAIM(DUANCI_INDEX_PINYIN == 1);
CLAIM(DUANCI_FORM_ALL == 0);
CLAIM(DUANCI_FORM_ANY == 1);
CLAIM(DUANCI_FORM_PHRASE == 2);
CLAIM(DUANCI_FORM_PREFIX == 3);
CLAIM(DUANCI_QUERY_PREFIX == 1);
CLAIM(DUANCI_QUERY_HINT == 2);
CLAIM(DUANCI_KEYWORDS_PHRASE == 0);
CLAIM(DUANCI_KEYWORDS_TFIDF == 1);
CLAIM(DUANCI_KEYWORDS_TEXTRANK == 2);
CLAIM(DUANCI_KEEP_COMMON_WORDS == 1);
CLAIM(DUANCI_ERROR_MEMORY == 12);

typedef int32_t (*duanci_term_callback)(void *, const duanci_term *);
void duanci_model_populate(const duanci_model *);
const char *duanci_dictionary_warning(const duanci_dictionary *, size_t);
const char *duanci_builder_warning(const duanci_builder *, size_t);
uint32_t duanci_terms_revision(void);
duanci_status duanci_terms(const char *, size_t, uint32_t, duanci_term_callback, void *);
duanci_status duanci_searcher_new(const duanci_model *, const duanci_options *, duanci_searcher **, duanci_error **);
duanci_status duanci_searcher_set_stop_words(duanci_searcher *, const char *, size_t);
duanci_status duanci_searcher_set_synonyms(duanci_searcher *, const char *, size_t);
duanci_status duanci_searcher_plan(duanci_searcher *, const char *, size_t, uint32_t, const duanci_query_term **, size_t
    *, const char **);
duanci_status duanci_searcher_weigh(duanci_searcher *, const char *, size_t, duanci_hit *, size_t);
double duanci_search_score(uint64_t, double, uint64_t, uint64_t, double);
const char *duanci_searcher_message(const duanci_searcher *);
void duanci_searcher_free(duanci_searcher *);
duanci_status duanci_extractor_new(const duanci_model *, const duanci_options *, const duanci_keyword_options *,
    duanci_extractor **, duanci_error **);
duanci_status duanci_keywords(duanci_extractor *, const char *, size_t, size_t, const duanci_keyword **, size_t *);
duanci_status duanci_extractor_spans(const duanci_extractor *, const duanci_span **, size_t *);
const char *duanci_extractor_tag_name(const duanci_extractor *, uint16_t);
duanci_status duanci_extractor_set_dictionaries(duanci_extractor *, const duanci_dictionary *const *, size_t);
const char *duanci_extractor_message(const duanci_extractor *);
void duanci_extractor_free(duanci_extractor *);
duanci_status duanci_rarities_open(const char *, duanci_rarities **, duanci_error **);
duanci_status duanci_rarities_from_bytes(const void *, size_t, duanci_rarities **, duanci_error **);
duanci_status duanci_rarities_count(const duanci_model *, const duanci_options *, const char *, const size_t *, size_t,
    duanci_rarities **, duanci_error **);
duanci_status duanci_rarities_save(const duanci_rarities *, const char *, duanci_error **);
void duanci_rarities_free(duanci_rarities *);

#define F (void (*)(void))
void (*const release_2_functions[])(void) = {
    F duanci_model_populate, F duanci_dictionary_warning, F duanci_builder_warning, F duanci_terms_revision,
    F duanci_terms, F duanci_searcher_new, F duanci_searcher_set_stop_words, F duanci_searcher_set_synonyms,
    F duanci_searcher_plan, F duanci_searcher_weigh, F duanci_search_score, F duanci_searcher_message,
    F duanci_searcher_free, F duanci_extractor_new, F duanci_keywords, F duanci_extractor_spans,
    F duanci_extractor_tag_name, F duanci_extractor_set_dictionaries, F duanci_extractor_message,
    F duanci_extractor_free, F duanci_rarities_open, F duanci_rarities_from_bytes, F duanci_rarities_count,
    F duanci_rarities_save, F duanci_rarities_free,
};
