/* A model inside a larger file, as an asset is in an app's package. It holds in both editions. */
#define _POSIX_C_SOURCE 200809L
#include "helpers.h"

#include <unistd.h>

static char *bytes;
static size_t length;

/* A file with the model at this offset, and other bytes on both sides. */
static FILE *package(long offset) {
    FILE *file = tmpfile();
    CHECK(file && fseek(file, offset, SEEK_SET) == 0 && fwrite(bytes, 1, length, file) == length);
    CHECK(fputs("the next asset", file) >= 0 && fflush(file) == 0);
    return file;
}

static void expect_words(const duanci_model *model) {
    duanci_segmenter *segmenter;
    const duanci_token *tokens;
    size_t count;
    OK(duanci_segmenter_new(model, NULL, &segmenter, NULL));
    OK(duanci_segment(segmenter, TEXT, LENGTH, &tokens, &count));
    CHECK(count == 3 && tokens[1].start == 6 && tokens[1].end == 12);
    duanci_segmenter_free(segmenter);
}

/* A model that was not copied shows a later change of its file, as the name of its method does here. */
static int is_mapped(long offset, uint32_t flags) {
    FILE *file = package(offset);
    duanci_model *model;
    off_t position = lseek(fileno(file), 0, SEEK_CUR);
    OK(duanci_model_open_descriptor(fileno(file), (uint64_t)offset, length, flags, &model, NULL));
    CHECK(lseek(fileno(file), 0, SEEK_CUR) == position);
    expect_words(model);

    long name = 0;
    while (memcmp(bytes + name, "ngram", 5) != 0) name++;
    CHECK(pwrite(fileno(file), "other", 5, offset + name) == 5 && fclose(file) == 0);
    duanci_segmenter *segmenter;
    duanci_status status = duanci_segmenter_new(model, NULL, &segmenter, NULL);
    CHECK(status == DUANCI_OK || status == DUANCI_ERROR_UNSUPPORTED);
    duanci_segmenter_free(segmenter);
    duanci_model_free(model);
    return status != DUANCI_OK;
}

static void refused(int descriptor, uint64_t offset, uint64_t size, uint32_t flags, duanci_status status, const char *cause) {
    duanci_model *model;
    duanci_error *error;
    CHECK(duanci_model_open_descriptor(descriptor, offset, size, flags, &model, &error) == status);
    CHECK(!model && strstr(duanci_error_message(error), cause));
    duanci_error_free(error);
}

static void bad_arguments_are_named(void) {
    FILE *file = package(64);
    int descriptor = fileno(file), ends[2];
    refused(descriptor, 64, length + 100000, 0, DUANCI_ERROR_ARGUMENT, "do not fit");
    refused(descriptor, UINT64_MAX, 2, 0, DUANCI_ERROR_ARGUMENT, "do not fit");
    refused(descriptor, 64, length, DUANCI_OPEN_BORROW, DUANCI_ERROR_ARGUMENT, "flags");
    refused(descriptor, 0, length, 0, DUANCI_ERROR_DAMAGED, "magic number");
    refused(descriptor, 64, 0, 0, DUANCI_ERROR_DAMAGED, "empty");
    refused(descriptor, 64, length - 1, 0, DUANCI_ERROR_DAMAGED, "truncated");
    CHECK(duanci_model_open_descriptor(descriptor, 64, length, 0, NULL, NULL) == DUANCI_ERROR_ARGUMENT);
    const char flipped = (char)~bytes[length / 2];
    CHECK(pwrite(descriptor, &flipped, 1, (off_t)(64 + length / 2)) == 1);
    refused(descriptor, 64, length, DUANCI_OPEN_VERIFY, DUANCI_ERROR_DAMAGED, "checksum");
    CHECK(pipe(ends) == 0);
    refused(ends[0], 0, length, 0, DUANCI_ERROR_IO, "regular file");
    refused(-1, 0, length, 0, DUANCI_ERROR_ARGUMENT, "descriptor");
    CHECK(close(ends[0]) == 0 && close(ends[1]) == 0 && fclose(file) == 0);
}

int main(void) {
    bytes = read_file("small.duanci", &length);
    CHECK(is_mapped(0, 0) && is_mapped(20008, DUANCI_OPEN_VERIFY | DUANCI_OPEN_POPULATE) && is_mapped(20004, 0));
    CHECK(!is_mapped(20001, 0) && !is_mapped(20008, DUANCI_OPEN_COPY));
    bad_arguments_are_named();
    free(bytes);

    /* A tagger's tables are wider. */
    bytes = read_file("builtin.duanci", &length);
    CHECK(is_mapped(20008, 0) && !is_mapped(20004, 0));
    free(bytes);
    return 0;
}
