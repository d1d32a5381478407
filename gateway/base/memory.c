#include "gateway/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *memory_checked(void *allocated)
{
    if (!allocated) {
        fputs("smcgw: out of memory\n", stderr);
        abort();
    }
    return allocated;
}

void *memory_zeroed(size_t count, size_t size)
{
    return memory_checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *old, size_t count, size_t size)
{
    return memory_checked(reallocarray(old, count ? count : 1, size ? size : 1));
}

void *memory_copy(const void *bytes, size_t len)
{
    void *copy = memory_resize(NULL, len, 1);
    return len ? memcpy(copy, bytes, len) : copy;
}

char *memory_text(const char *text)
{
    return text ? memory_copy(text, strlen(text) + 1) : NULL;
}

char *memory_format(const char *format, ...)
{
    char *text;
    va_list args;
    va_start(args, format);
    int len = vasprintf(&text, format, args);
    va_end(args);
    return memory_checked(len < 0 ? NULL : text);
}
