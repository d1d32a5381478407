#include "gateway/model/directory.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

void directory_clear(struct directory *directory)
{
    for (size_t i = 0; i < directory->tenant_count; i++)
        tenant_clear(&directory->tenants[i]);
    for (size_t i = 0; i < directory->route_count; i++)
        free(directory->routes[i].ways);
    free(directory->tenants);
    free(directory->routes);
    *directory = (struct directory){ 0 };
}

static int compare_tenants(const void *id, const void *tenant)
{
    return *(const int *)id - ((const struct tenant *)tenant)->id;
}

const struct tenant *directory_tenant(const struct directory *directory, int id)
{
    if (directory->tenant_count == 0)
        return NULL;
    return bsearch(&id, directory->tenants, directory->tenant_count, sizeof(struct tenant),
                   compare_tenants);
}

void directory_put_tenant(struct directory *directory, const struct tenant *tenant)
{
    size_t at = 0, count = directory->tenant_count;
    while (at < count && directory->tenants[at].id < tenant->id)
        at++;
    if (at < count && directory->tenants[at].id == tenant->id) {
        tenant_clear(&directory->tenants[at]);
    } else {
        directory->tenants =
            memory_resize(directory->tenants, ++directory->tenant_count, sizeof *tenant);
        memmove(&directory->tenants[at + 1], &directory->tenants[at],
                (count - at) * sizeof *tenant);
    }
    directory->tenants[at] = *tenant;
}

const struct tenant *directory_tenant_named(const struct directory *directory, const char *name)
{
    for (size_t i = 0; i < directory->tenant_count; i++)
        if (text_equal(directory->tenants[i].name, name))
            return &directory->tenants[i];
    return NULL;
}

static int compare_routes(const void *left, const void *right)
{
    const struct route *a = left, *b = right;
    int order = a->for_tenant_id - b->for_tenant_id;
    order = order ? order : strcmp(a->prefix, b->prefix);
    return order ? order : a->exact - b->exact;
}

const struct route *directory_tenant_route(const struct directory *directory, int tenant_id,
                                           const char *number)
{
    struct route key = { .for_tenant_id = tenant_id, .exact = true };
    size_t count = directory->route_count;
    if (count == 0 || directory->routes[count - 1].for_tenant_id < tenant_id ||
        !TEXT_COPY(key.prefix, number))
        return NULL;
    for (size_t len = strlen(key.prefix);;) {
        const struct route *route =
            bsearch(&key, directory->routes, directory->route_count, sizeof key, compare_routes);
        if (route || (len == 0 && !key.exact))
            return route;
        if (!key.exact)
            key.prefix[--len] = '\0';
        key.exact = false;
    }
}

const struct route *directory_route(const struct directory *directory, const char *number)
{
    return directory_tenant_route(directory, 0, number);
}
