/* files.h - the sounds and pages that telephones have received, named by their inbox items.
 * Zeroed, it is empty. */
#pragma once
#include <jansson.h>

#include "gateway/base/writer.h"

struct kept_file {
    struct kept_file *next;
    char name[32];
    const char *content_type;
    struct writer content;
};

struct files {
    struct kept_file *first, *last;
    size_t bytes;
    unsigned long added;
};

/* Takes the content, and returns the file's URL. The oldest make room, to stay within bytes_max. */
json_t *files_add(struct files *files, const char *extension, const char *content_type,
                  struct writer *content, size_t bytes_max);
/* NULL when there is none, or no longer. */
const struct kept_file *files_find(const struct files *files, const char *name);
void files_clear(struct files *files);
