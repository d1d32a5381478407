/* key_cache.h - remembers whose each recent token is, so that a request costs no look-up. */
#pragma once
#include "gateway/admin/auth.h"

enum { KEY_CACHE_SLOTS = 4096 };

struct key_cache { /* zeroed at first */
    uint64_t generation;
    struct key_slot {
        bool used;
        uint64_t generation;
        uint8_t hash[DIGEST_BYTES];
        struct principal who;
    } slots[KEY_CACHE_SLOTS];
};

bool key_cache_find(const struct key_cache *cache, const uint8_t hash[DIGEST_BYTES],
                    struct principal *out);
/* Pass the cache's generation from before the look-up, so that a key revoked meanwhile is not kept.
 */
void key_cache_add(struct key_cache *cache, uint64_t generation, const uint8_t hash[DIGEST_BYTES],
                   const struct principal *who);
void key_cache_drop(struct key_cache *cache);
