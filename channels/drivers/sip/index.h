/* index.h - finds one of thousands of calls by a number, without walking them all. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include <re/re.h>

enum { SIP_INDEX_BUCKETS = 251 };

struct sip_index { /* it starts as zeros */
    struct list buckets[SIP_INDEX_BUCKETS];
};

/* The list that the caller adds to or searches, for this key. */
static inline struct list *sip_index_bucket(struct sip_index *index, uint64_t key)
{
    return &index->buckets[key % SIP_INDEX_BUCKETS];
}
