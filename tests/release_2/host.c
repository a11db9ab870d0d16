/* A C host as it was written for release 2. It runs among that release's fixtures. */
#include <duanci.h>
#include <stdio.h>
#include <string.h>

#define MUST(call) \
    if ((call) != DUANCI_OK) return fprintf(stderr, "%s failed\n", #call), 1

static int32_t print_term(void *stream, const duanci_term *term) {
    return fprintf(stream, "%u %.*s\n", term->position, (int)term->length, term->text) < 0;
}

int main(void) {
    const char *text = "这条云朵裤配星砂水杯正好，云朵裤", *bytes;
    duanci_model *model;
    duanci_dictionary *words;
    duanci_options options = DUANCI_OPTIONS_INIT;
    size_t count;
    MUST(duanci_model_open("pku-1998.duanci", DUANCI_OPEN_POPULATE, &model, NULL));
    MUST(duanci_dictionary_open("dictionary.duanci", DUANCI_OPEN_VERIFY, &words, NULL));
    options.dictionaries = (const duanci_dictionary *const *)&words;
    options.dictionary_count = 1;

    duanci_tagger *tagger;
    const duanci_token *token;
    MUST(duanci_tagger_new(model, &options, &tagger, NULL));
    MUST(duanci_tag(tagger, text, strlen("这条云朵裤配星砂水杯正好"), &token, &count));
    for (; count--; token++) {
        int length = (int)(token->end - token->start);
        printf("%.*s/%s\n", length, text + token->start, duanci_tagger_tag_name(tagger, token->tag));
    }

    duanci_searcher *searcher;
    const duanci_query_term *terms;
    MUST(duanci_terms("車站", strlen("車站"), DUANCI_INDEX_PINYIN, print_term, stdout));
    MUST(duanci_searcher_new(model, &options, &searcher, NULL));
    MUST(duanci_searcher_plan(searcher, "云朵裤", strlen("云朵裤"), DUANCI_FORM_PHRASE, &terms, &count, &bytes));
    printf("%u clause\n", terms[0].clause + (count > 0));

    duanci_rarities *rarities;
    duanci_extractor *extractor;
    duanci_keyword_options settings = DUANCI_KEYWORD_OPTIONS_INIT;
    const duanci_keyword *best;
    MUST(duanci_rarities_open("rarities.txt", &rarities, NULL));
    settings.method = DUANCI_KEYWORDS_TFIDF;
    settings.rarities = rarities;
    MUST(duanci_extractor_new(model, &options, &settings, &extractor, NULL));
    MUST(duanci_keywords(extractor, text, strlen(text), 1, &best, &count));
    if (count) printf("%.*s\n", (int)(best->end - best->start), text + best->start);

    duanci_extractor_free(extractor);
    duanci_rarities_free(rarities);
    duanci_searcher_free(searcher);
    duanci_tagger_free(tagger);
    duanci_dictionary_free(words);
    duanci_model_free(model);
    return 0;
}
