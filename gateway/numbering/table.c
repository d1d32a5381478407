#include "gateway/numbering/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/text.h"

enum { CODE_DIGITS_MAX = 3 };

/* The last node that the digits reach, and how many of them lead there. */
static const struct table_node *walk(uint16_t first_node, const char *digits, size_t *depth)
{
    const struct table_node *node = &table_nodes[first_node];
    for (*depth = 0; isdigit((unsigned char)*digits) && node->next[*digits - '0']; ++*depth)
        node = &table_nodes[node->next[*digits++ - '0']];
    return node;
}

struct number_range table_find_range(uint16_t first_node, const char *digits)
{
    size_t depth;
    const struct table_node *node = walk(first_node, digits, &depth);
    if (!depth)
        return (struct number_range){ .kind = NUMBER_FIXED };
    return (struct number_range){ node->kind, (uint32_t)node->lengths << depth, node->bare };
}

bool table_lists(uint16_t first_node, const char *digits)
{
    size_t depth;
    return (walk(first_node, digits, &depth)->lengths & 1) && !digits[depth];
}

static int compare_region(const void *name, const void *region)
{
    return strcasecmp(name, ((const struct table_region *)region)->name);
}

const struct table_region *table_find_region(const char *name)
{
    return bsearch(name, table_regions, table_region_count, sizeof *table_regions, compare_region);
}

const struct table_code *table_find_code(const char *digits, size_t *code_len)
{
    int value = 0;
    for (size_t i = 0; *digits != '0' && i < CODE_DIGITS_MAX && isdigit((unsigned char)digits[i]);
         i++) {
        value = value * 10 + digits[i] - '0';
        if (table_codes[value].numbers) {
            *code_len = i + 1;
            return &table_codes[value];
        }
    }
    return NULL;
}

static int compare_zone(const void *prefix, const void *zone)
{
    return strcmp(prefix, ((const struct table_zone *)zone)->prefix);
}

const char *table_find_zone(const char *digits)
{
    char prefix[sizeof table_zones->prefix];
    TEXT_COPY(prefix, digits);
    for (size_t len = strlen(prefix); len; prefix[--len] = '\0') {
        const struct table_zone *zone =
            bsearch(prefix, table_zones, table_zone_count, sizeof *table_zones, compare_zone);
        if (zone)
            return *zone->name ? zone->name : NULL;
    }
    return NULL;
}
