/* tokens MODEL FILE prints where each token of each mode lies, to compare one build or processor with another. */
#include "helpers.h"

int main(int count, char **arguments) {
    CHECK(count == 3);
    size_t length, found;
    char *text = read_file(arguments[2], &length);
    duanci_model *model = open_model(arguments[1]);
    const uint32_t modes[] = {DUANCI_MODE_DEFAULT, DUANCI_MODE_FINE, DUANCI_MODE_SEARCH};
    for (size_t mode = 0; mode < COUNT(modes); mode++) {
        duanci_options options = DUANCI_OPTIONS_INIT;
        options.mode = modes[mode];
        duanci_segmenter *segmenter;
        const duanci_token *tokens;
        OK(duanci_segmenter_new(model, &options, &segmenter, NULL));
        OK(duanci_segment(segmenter, text, length, &tokens, &found));
        CHECK(found > 0);
        for (size_t i = 0; i < found; i++) printf("%u %u %u\n", tokens[i].start, tokens[i].end, tokens[i].kind);
        duanci_segmenter_free(segmenter);
    }
    duanci_model_free(model);
    free(text);
    return 0;
}
