/* How a text dictionary is read, its warnings, and paging a file in. */
#include "check.h"

static const char DAMAGED[] = "云朵裤\t4821x\n星砂水杯\t0\n";

static uint64_t fingerprint_of(const char *text, uint32_t flags) {
    duanci_dictionary *dictionary;
    OK(duanci_dictionary_from_bytes(text, strlen(text), flags, &dictionary, NULL));
    uint64_t fingerprint = duanci_dictionary_fingerprint(dictionary);
    duanci_dictionary_free(dictionary);
    return fingerprint;
}

int main(void) {
    CHECK(DUANCI_ERROR_MEMORY == 12 && !strcmp(duanci_status_name(DUANCI_ERROR_MEMORY), "out of memory"));
    CHECK(DUANCI_OPEN_POPULATE == 8 && DUANCI_READ_LENIENT == 16);
    CHECK(DUANCI_READ_IGNORE_COUNTS == 32 && DUANCI_READ_RELEASE_1 == 64);

    duanci_model *model;
    OK(duanci_model_open("builtin.duanci", DUANCI_OPEN_POPULATE, &model, NULL));
    duanci_model_populate(model);
    duanci_model_populate(NULL);
    duanci_model_free(model);

    duanci_dictionary *dictionary;
    CHECK(duanci_dictionary_from_bytes(DAMAGED, strlen(DAMAGED), 0, &dictionary, NULL) == DUANCI_ERROR_SYNTAX);
    OK(duanci_dictionary_from_bytes(DAMAGED, strlen(DAMAGED), DUANCI_READ_LENIENT, &dictionary, NULL));
    CHECK(strstr(duanci_dictionary_warning(dictionary, 0), "line 1: "));
    CHECK(!duanci_dictionary_warning(dictionary, 1) && !duanci_dictionary_warning(NULL, 0));
    duanci_dictionary_free(dictionary);

    duanci_builder *builder;
    OK(duanci_builder_new(DUANCI_READ_LENIENT, &builder, NULL));
    CHECK(!duanci_builder_warning(builder, 0) && !duanci_builder_warning(NULL, 0));
    OK(duanci_builder_add_text(builder, DAMAGED, strlen(DAMAGED), NULL, NULL));
    CHECK(strstr(duanci_builder_warning(builder, 0), "4821x"));
    duanci_builder_free(builder);

    CHECK(fingerprint_of("明天 0", DUANCI_READ_IGNORE_COUNTS) == fingerprint_of("明天", 0));
    CHECK(fingerprint_of("云朵裤,12\n", DUANCI_READ_RELEASE_1) == fingerprint_of("云朵裤,12\t1\n", 0));
    return 0;
}
