/* Embeds the file that the build names in DUANCI_PINNED_MODEL. */
#include "extension.h"

#if defined(__APPLE__)
#define READ_ONLY ".const"
#define LOCAL(name) "\n.private_extern _" name "\n_" name ":"
#elif defined(_WIN32)
#define READ_ONLY ".section .rdata,\"dr\""
#define LOCAL(name) "\n" name ":"
#else
#define READ_ONLY ".section .rodata"
#define LOCAL(name) "\n.hidden " name "\n" name ":"
#endif

__asm__(READ_ONLY "\n.balign 64" LOCAL("pinned_start") "\n.incbin \"" DUANCI_PINNED_MODEL "\"" LOCAL("pinned_end") "\n.text");
extern const char pinned_start[], pinned_end[];

duanci_status duanci_open_pinned_model(duanci_model **out, duanci_error **error) {
    size_t length = (uintptr_t)pinned_end - (uintptr_t)pinned_start;
    return duanci_model_from_bytes(pinned_start, length, DUANCI_OPEN_BORROW, out, error);
}
