#include "northbound/http/manage.h"

#include "gateway/admin/query.h"

size_t manage_page_size(struct fields *query)
{
    int64_t limit = QUERY_LIMIT_DEFAULT;
    fields_int(query, "limit", 1, QUERY_LIMIT_MAX, &limit);
    return (size_t)limit;
}

json_t *manage_page(const char *name, json_t *rows, size_t size, const char *key)
{
    json_t *next = NULL;
    if (json_array_remove(rows, size) == 0) {
        json_t *last = json_object_get(json_array_get(rows, size - 1), key);
        next = json_is_string(last) ? json_incref(last)
                                    : json_sprintf("%lld", json_integer_value(last));
    }
    return json_pack("{soso?}", name, rows, "next", next);
}
