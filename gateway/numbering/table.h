/* table.h - libphonenumber's data, which scripts/numbering-table turns into arrays at build time.
 * A "national number" has its area code, and no national prefix. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/numbering/number.h"

/* A step of an automaton that reads a number digit by digit. Node 0 stands for no node. */
struct table_node {
    uint16_t next[10];
    uint16_t lengths; /* bit n: a number of this kind ends after n more digits */
    uint8_t kind;     /* an enum number_kind: of the number that ends here, or else the likeliest */
    bool bare;        /* it is dialled without the national prefix */
};

struct table_region {
    char name[3], code[4], national_prefix[4], international_prefix[8], timezone[40];
    /* The first nodes. Regions that share a calling code share their `numbers`. */
    uint16_t numbers, services, emergency;
    uint16_t mobile_lengths;
    uint8_t short_digits_max;
};

struct table_code {
    uint16_t numbers; /* 0 for a spare code */
    int16_t region;   /* the main one; -1 for a worldwide service */
};

struct table_zone {
    char prefix[12], name[36]; /* the name is empty where the prefix has several zones */
};

/* The codes are indexed by their value, and the other two are sorted. */
extern const struct table_node table_nodes[];
extern const struct table_code table_codes[1000];
extern const struct table_region table_regions[];
extern const struct table_zone table_zones[];
extern const size_t table_region_count, table_zone_count;

/* The numbers that start like a given one. */
struct number_range {
    enum number_kind kind;
    uint32_t lengths; /* a bit for each; 0 when no number starts so */
    bool bare;
};

/* A number that is not listed gets the range of those that share most of its first digits. */
struct number_range table_find_range(uint16_t first_node, const char *digits);
bool table_lists(uint16_t first_node, const char *digits);

/* Each gives NULL when there is none. The digits are an international number without its +. */
const struct table_region *table_find_region(const char *name);
const struct table_code *table_find_code(const char *digits, size_t *code_len);
const char *table_find_zone(const char *digits);

static inline bool range_has_length(struct number_range range, size_t len)
{
    return len <= NUMBER_DIGITS_MAX && (range.lengths >> len & 1);
}

/* These two need a range that has lengths. */
static inline size_t range_digits_min(struct number_range range)
{
    return (size_t)__builtin_ctz(range.lengths);
}

static inline size_t range_digits_max(struct number_range range)
{
    return (size_t)(31 - __builtin_clz(range.lengths));
}
