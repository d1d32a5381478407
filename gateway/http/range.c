#include "gateway/http/range.h"

#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* first-last, first- or -count. *end is one past the last byte. */
static bool read_range(const char *header, int64_t size, int64_t *start, int64_t *end)
{
    char text[64];
    int64_t last = INT64_MAX;

    if (!header || !text_starts_with(header, "bytes=") ||
        !TEXT_COPY(text, header + strlen("bytes=")))
        return false;
    char *dash = strchr(text, '-');
    if (!dash || (dash[1] ? !text_to_int(dash + 1, 0, INT64_MAX, &last) : dash == text))
        return false;
    *dash = '\0';
    if (dash == text) {
        *start = last < size ? size - last : 0;
        *end = size;
        return true;
    }
    *end = last < size ? last + 1 : size;
    return text_to_int(text, 0, last, start);
}

void range_answer(struct httpd_request *request, const char *content_type, struct reader whole)
{
    int64_t size = (int64_t)whole.left, start, end;
    char served[80];
    int status = 206;

    httpd_add_header(request, "Accept-Ranges", "bytes");
    if (httpd_header(request, "If-Range") ||
        !read_range(httpd_header(request, "Range"), size, &start, &end)) {
        status = 200;
        start = 0;
        end = size;
    } else if (start >= end) {
        status = 416;
        start = end = 0;
        TEXT_FORMAT(served, "bytes */%lld", (long long)size);
    } else {
        TEXT_FORMAT(served, "bytes %lld-%lld/%lld", (long long)start, (long long)end - 1,
                    (long long)size);
    }
    if (status != 200)
        httpd_add_header(request, "Content-Range", served);
    size_t len = (size_t)(end - start);
    httpd_answer_bytes(request, status, content_type, memory_copy(whole.next + start, len), len);
}
