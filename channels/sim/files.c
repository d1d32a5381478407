#include "channels/sim/files.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

static void drop_oldest(struct files *files)
{
    struct kept_file *oldest = files->first;
    files->first = oldest->next;
    files->bytes -= oldest->content.len;
    writer_free(&oldest->content);
    free(oldest);
}

json_t *files_add(struct files *files, const char *extension, const char *content_type,
                  struct writer *content, size_t bytes_max)
{
    while (files->first && files->bytes + content->len > bytes_max)
        drop_oldest(files);
    struct kept_file *file = MEMORY_NEW(struct kept_file);
    TEXT_FORMAT(file->name, "%lu.%s", ++files->added, extension);
    file->content_type = content_type;
    file->content = *content;
    *content = (struct writer){ 0 };
    *(files->first ? &files->last->next : &files->first) = file;
    files->last = file;
    files->bytes += file->content.len;
    return json_sprintf("/files/%s", file->name);
}

const struct kept_file *files_find(const struct files *files, const char *name)
{
    const struct kept_file *file = files->first;
    while (file && !text_equal(file->name, name))
        file = file->next;
    return file;
}

void files_clear(struct files *files)
{
    while (files->first)
        drop_oldest(files);
}
