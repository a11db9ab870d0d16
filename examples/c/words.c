/* Prints the words of a sentence. Build: cc words.c $(pkg-config --cflags --libs duanci) */
#include <duanci.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    const char *text = "我来到北京清华大学";
    duanci_model *model;
    duanci_segmenter *segmenter;
    const duanci_token *tokens;
    size_t count;
    if (duanci_model_builtin(&model, NULL) || duanci_segmenter_new(model, NULL, &segmenter, NULL) ||
        duanci_segment(segmenter, text, strlen(text), &tokens, &count))
        return 1;
    for (size_t i = 0; i < count; i++)
        printf("%.*s\n", (int)(tokens[i].end - tokens[i].start), text + tokens[i].start);
    duanci_segmenter_free(segmenter);
    duanci_model_free(model);
}
