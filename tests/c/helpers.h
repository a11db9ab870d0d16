/* Handles and files that several tests need. */
#ifndef HELPERS_H
#define HELPERS_H

#include "check.h"

duanci_model *open_model(const char *path);
duanci_segmenter *new_segmenter(const char *path);
duanci_tagger *new_tagger(const char *path);
/* Forces a word across two of TEXT's, with a tag of its own. */
duanci_dictionary *new_dictionary(void);
/* The caller frees the bytes. */
void *read_file(const char *path, size_t *length);

#endif
