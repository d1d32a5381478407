#include "northbound/http/key_cache.h"

#include <sodium.h>
#include <string.h>

static size_t slot_of(const uint8_t hash[DIGEST_BYTES])
{
    return (size_t)(hash[0] << 8 | hash[1]) % KEY_CACHE_SLOTS;
}

bool key_cache_find(const struct key_cache *cache, const uint8_t hash[DIGEST_BYTES],
                    struct principal *out)
{
    const struct key_slot *slot = &cache->slots[slot_of(hash)];
    if (!slot->used || slot->generation != cache->generation ||
        sodium_memcmp(slot->hash, hash, DIGEST_BYTES) != 0)
        return false;
    *out = slot->who;
    return true;
}

void key_cache_add(struct key_cache *cache, uint64_t generation, const uint8_t hash[DIGEST_BYTES],
                   const struct principal *who)
{
    struct key_slot *slot = &cache->slots[slot_of(hash)];
    *slot = (struct key_slot){ .used = true, .generation = generation, .who = *who };
    memcpy(slot->hash, hash, DIGEST_BYTES);
}

void key_cache_drop(struct key_cache *cache)
{
    cache->generation++;
}
