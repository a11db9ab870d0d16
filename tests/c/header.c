/* Built as C and as C++. An initializer macro must set the size, and zero everything else. */
#include <duanci.h>
#include <string.h>

static int is_initial(const void *value, size_t size) {
    static unsigned char expected[4096];
    const uint32_t size_field = (uint32_t)size;
    memcpy(expected, &size_field, sizeof size_field);
    return memcmp(value, expected, size) == 0;
}

int main(void) {
    static const duanci_options options = DUANCI_OPTIONS_INIT;
    static const duanci_request request = DUANCI_REQUEST_INIT;
    return !(is_initial(&options, sizeof options) && is_initial(&request, sizeof request));
}
