/* What the C tests share. They run in the directory of the test models. */
#ifndef CHECK_H
#define CHECK_H

#include <duanci.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == DUANCI_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Three words of 6 bytes each, in the built-in model and in the test models. */
#define TEXT "我们喜欢北京"
#define LENGTH (sizeof TEXT - 1)

duanci_model *open_model(const char *path);
duanci_segmenter *new_segmenter(const char *path);
duanci_tagger *new_tagger(const char *path);
/* Forces a word across two of TEXT's, with a tag of its own. */
duanci_dictionary *new_dictionary(void);
/* The caller frees the bytes. */
void *read_file(const char *path, size_t *length);

void test_layout(void);
void test_arguments(void);
void test_features(void);
void test_lifetimes(void);
void test_threads(void);

#endif
