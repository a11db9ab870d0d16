/* What each edition has. The small one's tests define IS_SMALL. */
#include "helpers.h"

#ifndef IS_SMALL
#define IS_SMALL 0
#endif

static duanci_error *error;

static void needs_full_edition(duanci_status status) {
    CHECK(status == (IS_SMALL ? DUANCI_ERROR_UNSUPPORTED : DUANCI_OK));
    CHECK(!IS_SMALL || strstr(duanci_error_message(error), "small edition"));
    duanci_error_free(error);
    error = NULL;
}

static void tagging_and_keywords_need_it(const duanci_model *model) {
    duanci_tagger *tagger;
    duanci_extractor *extractor;
    needs_full_edition(duanci_tagger_new(model, NULL, &tagger, &error));
    needs_full_edition(duanci_extractor_new(model, NULL, NULL, &extractor, &error));
    duanci_tagger_free(tagger);
    duanci_extractor_free(extractor);
}

static void both_cut_with_user_words(const duanci_model *model) {
    duanci_dictionary *dictionary = new_dictionary();
    duanci_options options = DUANCI_OPTIONS_INIT;
    options.dictionaries = (const duanci_dictionary *const *)&dictionary;
    options.dictionary_count = 1;
    duanci_segmenter *segmenter;
    const duanci_token *tokens;
    size_t count;
    OK(duanci_segmenter_new(model, &options, &segmenter, NULL));
    OK(duanci_segment(segmenter, TEXT, LENGTH, &tokens, &count));
    CHECK(count == 4 && tokens[2].start == 9 && tokens[2].end == 15);
    duanci_segmenter_free(segmenter);
    duanci_dictionary_free(dictionary);
}

int main(void) {
    duanci_model *builtin, *small = open_model("small.duanci"), *full = open_model("builtin.duanci");
    OK(duanci_model_builtin(&builtin, NULL));
    CHECK(duanci_model_fingerprint(builtin) == duanci_model_fingerprint(IS_SMALL ? small : full));
    both_cut_with_user_words(small);
    both_cut_with_user_words(full);

    needs_full_edition(duanci_require_full_edition("this test", &error));
    CHECK(duanci_require_full_edition(NULL, NULL) == DUANCI_ERROR_ARGUMENT);
    tagging_and_keywords_need_it(builtin);
    tagging_and_keywords_need_it(full);

    duanci_model *of_1998 = open_model("pku-1998.duanci");
    duanci_segmenter *segmenter;
    needs_full_edition(duanci_segmenter_new(of_1998, NULL, &segmenter, &error));
    duanci_segmenter_free(segmenter);

    duanci_model_free(of_1998);
    duanci_model_free(full);
    duanci_model_free(small);
    duanci_model_free(builtin);
    return 0;
}
