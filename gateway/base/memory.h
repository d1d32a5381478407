/* memory.h - allocation that succeeds or ends the process, which the supervisor restarts.
 * Sizes that come from outside are checked against a limit first. Release with free(). */
#pragma once
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

__attribute__((returns_nonnull)) void *memory_zeroed(size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_resize(void *old, size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_copy(const void *bytes, size_t len);
/* NULL gives NULL. */
char *memory_text(const char *text);
__attribute__((returns_nonnull, format(printf, 1, 2))) char *memory_format(const char *format, ...);
/* Returns its argument, or ends the process if that is NULL: for a library's constructors. */
__attribute__((returns_nonnull)) void *memory_checked(void *allocated);

#define MEMORY_NEW(type) ((type *)memory_zeroed(1, sizeof(type)))
