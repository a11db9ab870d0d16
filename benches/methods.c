/* Times one model through the C API, a line a call, in several libraries and back ends that take turns.
 *
 * Usage: methods segment|tag|words MODEL TEXT ROUNDS LIBRARY BACKEND [LIBRARY BACKEND]...
 *
 * `words` tags the words between the text's spaces. Each runner gets a line of output: its seconds, and a digest of
 * its tokens. A back end that the processor lacks has zeros. methods.py builds and reads this.
 */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "duanci.h"

/* A turn is about this many bytes, and the best time of each counts, so a busy moment spoils little. */
enum { TURN = 1 << 18, MOST_RUNNERS = 16 };

typedef struct {
    char *text;
    size_t length;
    duanci_word *words;
    size_t word_count;
} line;

typedef struct {
    __typeof__(duanci_segment) *segment;
    __typeof__(duanci_tag) *tag;
    __typeof__(duanci_tag_words) *tag_words;
    duanci_segmenter *segmenter;
    duanci_tagger *tagger;
    double seconds;
    uint64_t digest;
} runner;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "methods: %s failed\n", what);
        exit(1);
    }
}

#define FIND(library, name) ((__typeof__(name) *)dlsym(library, #name))

static runner open_runner(const char *job, const char *model_path, const char *library_path, uint32_t backend) {
    void *library = dlopen(library_path, RTLD_NOW | RTLD_LOCAL);
    require(library != NULL, library_path);
    runner self = {.segment = FIND(library, duanci_segment), .tag = FIND(library, duanci_tag)};
    self.tag_words = strcmp(job, "words") == 0 ? FIND(library, duanci_tag_words) : NULL;
    duanci_model *model;
    require(FIND(library, duanci_model_open)(model_path, 0, &model, NULL) == DUANCI_OK, model_path);
    duanci_options options = DUANCI_OPTIONS_INIT;
    options.backend = backend;
    duanci_status status = strcmp(job, "segment") == 0
                               ? FIND(library, duanci_segmenter_new)(model, &options, &self.segmenter, NULL)
                               : FIND(library, duanci_tagger_new)(model, &options, &self.tagger, NULL);
    require(status == DUANCI_OK || (status == DUANCI_ERROR_UNSUPPORTED && backend >= DUANCI_BACKEND_AVX2), job);
    return self;
}

static line split(char *text) {
    line self = {text, strcspn(text, "\n"), malloc((strlen(text) / 2 + 1) * sizeof(duanci_word)), 0};
    require(self.words != NULL, "allocation");
    for (size_t start = strspn(text, " "); start < self.length; start += strspn(text + start, " ")) {
        size_t end = start + strcspn(text + start, " \n");
        self.words[self.word_count++] = (duanci_word){(uint32_t)start, (uint32_t)end, DUANCI_NO_TAG};
        start = end;
    }
    return self;
}

static line *read_lines(const char *path, size_t *count, size_t *turns) {
    FILE *file = fopen(path, "r");
    require(file != NULL, path);
    line *lines = NULL;
    size_t bytes = 0, room = 0;
    *count = 0;
    for (char *text = NULL; getline(&text, &room, file) > 0; text = NULL) {
        require((lines = realloc(lines, (*count + 1) * sizeof *lines)) != NULL, "allocation");
        lines[*count] = split(text);
        bytes += lines[(*count)++].length;
    }
    fclose(file);
    *turns = bytes / TURN + 1;
    return lines;
}

static size_t analyse(const runner *self, const line *input, const duanci_token **tokens) {
    size_t count = 0;
    duanci_status status =
        self->segmenter   ? self->segment(self->segmenter, input->text, input->length, tokens, &count)
        : self->tag_words ? self->tag_words(self->tagger, input->text, input->length, input->words, input->word_count,
                                            tokens, &count)
                          : self->tag(self->tagger, input->text, input->length, tokens, &count);
    require(status == DUANCI_OK, "a call");
    return count;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* One turn. The digest is a few instructions a token, where a call takes hundreds. */
static double time_turn(runner *self, const line *lines, size_t count) {
    double start = now();
    uint64_t digest = 0;
    for (size_t number = 0; number < count; number++) {
        const duanci_token *tokens;
        for (size_t token = 0, all = analyse(self, &lines[number], &tokens); token < all; token++) {
            digest = digest * 31 + ((uint64_t)tokens[token].end << 16 | tokens[token].tag);
        }
    }
    self->digest += digest;
    return now() - start;
}

int main(int argc, char **argv) {
    int runner_count = (argc - 5) / 2;
    require(runner_count >= 1 && runner_count <= MOST_RUNNERS, "reading the arguments");
    runner runners[MOST_RUNNERS];
    for (int at = 0; at < runner_count; at++) {
        runners[at] = open_runner(argv[1], argv[2], argv[5 + 2 * at], (uint32_t)atoi(argv[6 + 2 * at]));
    }
    size_t line_count, turn_count;
    line *lines = read_lines(argv[3], &line_count, &turn_count);
    /* A round goes through all the text before any repeats, so no predictor learns a turn by heart. */
    double(*best)[MOST_RUNNERS] = calloc(turn_count, sizeof *best);
    require(best != NULL, "allocation");
    for (int round = 0; round < atoi(argv[4]); round++) {
        for (size_t turn = 0; turn < turn_count; turn++) {
            for (int at = 0; at < runner_count; at++) {
                /* Each runner is at a different turn, or one would warm the caches for the next. */
                size_t own = (turn + (size_t)at * turn_count / (size_t)runner_count) % turn_count;
                size_t first = own * line_count / turn_count, end = (own + 1) * line_count / turn_count;
                if (runners[at].segmenter || runners[at].tagger) {
                    double seconds = time_turn(&runners[at], lines + first, end - first);
                    best[own][at] = round == 0 || seconds < best[own][at] ? seconds : best[own][at];
                }
            }
        }
    }
    for (int at = 0; at < runner_count; at++) {
        for (size_t turn = 0; turn < turn_count; turn++) {
            runners[at].seconds += best[turn][at];
        }
        printf("%f %llx\n", runners[at].seconds, (unsigned long long)runners[at].digest);
    }
    return 0;
}
