#include "helpers.h"

duanci_model *open_model(const char *path) {
    duanci_model *model;
    OK(duanci_model_open(path, 0, &model, NULL));
    return model;
}

duanci_segmenter *new_segmenter(const char *path) {
    duanci_model *model = open_model(path);
    duanci_segmenter *segmenter;
    OK(duanci_segmenter_new(model, NULL, &segmenter, NULL));
    duanci_model_free(model);
    return segmenter;
}

duanci_tagger *new_tagger(const char *path) {
    duanci_model *model = open_model(path);
    duanci_tagger *tagger;
    OK(duanci_tagger_new(model, NULL, &tagger, NULL));
    duanci_model_free(model);
    return tagger;
}

duanci_dictionary *new_dictionary(void) {
    const char *line = "欢北 mine +force\n";
    duanci_dictionary *dictionary;
    OK(duanci_dictionary_from_bytes(line, strlen(line), 0, &dictionary, NULL));
    return dictionary;
}

void *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    *length = (size_t)ftell(file);
    rewind(file);
    void *bytes = malloc(*length);
    CHECK(bytes && fread(bytes, 1, *length, file) == *length && fclose(file) == 0);
    return bytes;
}
