/* The checks of the C tests, which run in the directory of the test models. */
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

#endif
