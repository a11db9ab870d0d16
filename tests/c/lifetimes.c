/* Handles freed in every order, and shared by threads. */
#define _POSIX_C_SOURCE 200809L
#include "helpers.h"

#include <pthread.h>
#include <sched.h>

enum { MODEL, DICTIONARY, SEGMENTER, TAGGER, HANDLES };

static int has_forced_word(const duanci_token *tokens, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (tokens[i].start == 9 && tokens[i].end == 15) return 1;
    }
    return 0;
}

static void free_in_order(const int *order) {
    duanci_model *model;
    OK(duanci_model_open("hybrid.duanci", DUANCI_OPEN_COPY, &model, NULL));
    duanci_dictionary *dictionary = new_dictionary();
    const duanci_dictionary *list = dictionary;
    const duanci_options options = {.size = sizeof options, .dictionaries = &list, .dictionary_count = 1};
    duanci_segmenter *segmenter;
    duanci_tagger *tagger;
    OK(duanci_segmenter_new(model, &options, &segmenter, NULL));
    OK(duanci_tagger_new(model, &options, &tagger, NULL));

    for (int step = 0; step < HANDLES; step++) {
        if (order[step] == MODEL) duanci_model_free(model);
        if (order[step] == DICTIONARY) duanci_dictionary_free(dictionary);
        if (order[step] == SEGMENTER) duanci_segmenter_free(segmenter), segmenter = NULL;
        if (order[step] == TAGGER) duanci_tagger_free(tagger), tagger = NULL;
        const duanci_token *tokens;
        size_t count;
        if (segmenter) CHECK(!duanci_segment(segmenter, TEXT, LENGTH, &tokens, &count) && has_forced_word(tokens, count));
        if (tagger) CHECK(!duanci_tag(tagger, TEXT, LENGTH, &tokens, &count) && has_forced_word(tokens, count));
    }
}

static void permute(int *order, int placed, unsigned used) {
    if (placed == HANDLES) free_in_order(order);
    for (int handle = 0; handle < HANDLES; handle++) {
        if (used & 1u << handle) continue;
        order[placed] = handle;
        permute(order, placed + 1, used | 1u << handle);
    }
}

enum { THREADS = 4, REPLACEMENTS = 6 };

static struct {
    duanci_model *model;
    pthread_mutex_t mutex;
    /* These three are under the mutex. */
    duanci_dictionary *dictionary;
    int rounds, is_done;
} shared = {.mutex = PTHREAD_MUTEX_INITIALIZER};

static void *work(void *unused) {
    duanci_segmenter *segmenter;
    duanci_tagger *tagger;
    OK(duanci_segmenter_new(shared.model, NULL, &segmenter, NULL));
    OK(duanci_tagger_new(shared.model, NULL, &tagger, NULL));
    for (int round = 0, is_done = 0; !is_done; round++) {
        const size_t dictionaries = round % 2;
        pthread_mutex_lock(&shared.mutex);
        const duanci_dictionary *list = shared.dictionary;
        OK(duanci_segmenter_set_dictionaries(segmenter, &list, dictionaries));
        OK(duanci_tagger_set_dictionaries(tagger, &list, dictionaries));
        shared.rounds++;
        is_done = shared.is_done && round > 0;
        pthread_mutex_unlock(&shared.mutex);

        const duanci_token *tokens;
        size_t count;
        OK(duanci_segment(segmenter, TEXT, LENGTH, &tokens, &count));
        CHECK(dictionaries ? has_forced_word(tokens, count) : count == 3);
        OK(duanci_tag(tagger, TEXT, LENGTH, &tokens, &count));
        CHECK(dictionaries ? has_forced_word(tokens, count) : count == 3);
        /* Whichever file has the name at this moment is whole. */
        duanci_segmenter *fresh = new_segmenter("live.duanci");
        CHECK(duanci_segment(fresh, TEXT, LENGTH, &tokens, &count) == DUANCI_OK && count == 3);
        duanci_segmenter_free(fresh);
        sched_yield();
    }
    duanci_segmenter_free(segmenter);
    duanci_tagger_free(tagger);
    return unused;
}

static void replace_model(const char *source) {
    size_t length;
    void *bytes = read_file(source, &length);
    FILE *file = fopen("live.new", "wb");
    CHECK(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
    CHECK(rename("live.new", "live.duanci") == 0);
    free(bytes);
}

static void wait_for_rounds(int rounds) {
    for (int is_waiting = 1; is_waiting; sched_yield()) {
        pthread_mutex_lock(&shared.mutex);
        is_waiting = shared.rounds < rounds;
        pthread_mutex_unlock(&shared.mutex);
    }
}

static void swap_beside_threads(void) {
    replace_model("builtin.duanci");
    shared.model = open_model("live.duanci");
    shared.dictionary = new_dictionary();
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, work, NULL) == 0);

    for (int i = 1; i <= REPLACEMENTS; i++) {
        wait_for_rounds(2 * THREADS);
        replace_model(i % 2 ? "builtin.duanci" : "hybrid.duanci");
        duanci_dictionary *next = new_dictionary();
        pthread_mutex_lock(&shared.mutex);
        duanci_dictionary *old = shared.dictionary;
        shared.dictionary = next;
        shared.rounds = 0;
        shared.is_done = i == REPLACEMENTS;
        pthread_mutex_unlock(&shared.mutex);
        duanci_dictionary_free(old);
    }
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);

    duanci_model *latest = open_model("live.duanci");
    CHECK(duanci_model_fingerprint(latest) != duanci_model_fingerprint(shared.model));
    duanci_model_free(latest);
    duanci_model_free(shared.model);
    duanci_dictionary_free(shared.dictionary);
}

int main(void) {
    int order[HANDLES];
    permute(order, 0, 0);
    swap_beside_threads();
}
