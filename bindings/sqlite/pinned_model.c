/* Embeds the file that the build names in DUANCI_PINNED_MODEL, unless it defines DUANCI_SMALL_EDITION. */
#include "extension.h"

#ifdef DUANCI_SMALL_EDITION

/* Another model would give other terms, and so corrupt a table that the full edition wrote. */
duanci_status duanci_open_pinned_model(duanci_model **out, duanci_error **error) {
    *out = NULL;
    return duanci_require_full_edition("the 1998 model of tokenize='duanci' (unlike 'duanci_pairs')", error);
}

#else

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

__asm__(READ_ONLY "\n.balign 64" LOCAL("duanci_pinned_start")
        "\n.incbin \"" DUANCI_PINNED_MODEL "\"" LOCAL("duanci_pinned_end") "\n.text");
extern const char duanci_pinned_start[], duanci_pinned_end[];

duanci_status duanci_open_pinned_model(duanci_model **out, duanci_error **error) {
    size_t length = (uintptr_t)duanci_pinned_end - (uintptr_t)duanci_pinned_start;
    return duanci_model_from_bytes(duanci_pinned_start, length, DUANCI_OPEN_BORROW, out, error);
}

#endif
