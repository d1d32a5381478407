#include "northbound/webhook/target.h"

#include <arpa/inet.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { ADDRESS_BYTES = 16, ADDRESS_BITS = 128, V4_AT = 12 };

/* IPv4 is held in its IPv6 form, ::ffff:a.b.c.d. */
struct range {
    uint8_t bytes[ADDRESS_BYTES];
    int bits;
};

static const struct range any_v4 = { { [10] = 0xff, [11] = 0xff }, 8 * V4_AT };

/* What the IANA special-purpose registries say is not globally reachable, and multicast.
 * Of IPv6, everything outside 2000::/3 is closed too. */
static const struct {
    const char *range, *group;
} closed[] = {
    { "127.0.0.0/8", "loopback" },  { "::1", "loopback" },           { "10.0.0.0/8", "private" },
    { "172.16.0.0/12", "private" }, { "192.168.0.0/16", "private" }, { "100.64.0.0/10", "private" },
    { "fc00::/7", "private" },      { "0.0.0.0/8", NULL },           { "169.254.0.0/16", NULL },
    { "192.0.0.0/24", NULL },       { "192.0.2.0/24", NULL },        { "192.88.99.0/24", NULL },
    { "198.18.0.0/15", NULL },      { "198.51.100.0/24", NULL },     { "203.0.113.0/24", NULL },
    { "224.0.0.0/3", NULL },        { "2001::/23", NULL },           { "2001:db8::/32", NULL },
    { "2002::/16", NULL },          { "3fff::/20", NULL },
};

static bool parse_range(const char *text, struct range *out)
{
    char address[INET6_ADDRSTRLEN];
    const char *slash = strchrnul(text, '/');
    TEXT_FORMAT(address, "%.*s", (int)(slash - text), text);
    *out = any_v4;
    if (inet_pton(AF_INET, address, out->bytes + V4_AT) != 1) {
        out->bits = 0;
        if (inet_pton(AF_INET6, address, out->bytes) != 1)
            return false;
    }
    int64_t bits = ADDRESS_BITS - out->bits;
    if (*slash && !text_to_int(slash + 1, 0, bits, &bits))
        return false;
    out->bits += (int)bits;
    return true;
}

static bool contains(const struct range *range, const uint8_t address[ADDRESS_BYTES])
{
    for (int bit = 0; bit < range->bits; bit++)
        if ((range->bytes[bit / 8] ^ address[bit / 8]) & 0x80 >> bit % 8)
            return false;
    return true;
}

static bool is_in(const char *text, const uint8_t address[ADDRESS_BYTES])
{
    struct range range;
    return parse_range(text, &range) && contains(&range, address);
}

/* A NAT64 gateway's address is judged as the IPv4 one that it leads to. */
static bool allows(const struct config_list *allow, uint8_t bytes[ADDRESS_BYTES])
{
    if (is_in("64:ff9b::/96", bytes))
        memcpy(bytes, any_v4.bytes, V4_AT);
    for (size_t i = 0; i < allow->count; i++)
        if (is_in(allow->items[i], bytes))
            return true;
    for (size_t i = 0; i < COUNT_OF(closed); i++)
        if (is_in(closed[i].range, bytes))
            return closed[i].group && text_index(allow->items, allow->count, closed[i].group) >= 0;
    return contains(&any_v4, bytes) || is_in("2000::/3", bytes);
}

bool target_is_allowed(const struct config_list *allow, const struct sockaddr *address)
{
    struct range one = any_v4;
    if (address->sa_family == AF_INET)
        memcpy(one.bytes + V4_AT, &((const struct sockaddr_in *)(const void *)address)->sin_addr,
               4);
    else if (address->sa_family == AF_INET6)
        memcpy(one.bytes, &((const struct sockaddr_in6 *)(const void *)address)->sin6_addr,
               ADDRESS_BYTES);
    else
        return false;
    return allows(allow, one.bytes);
}

bool target_is_allowed_text(const struct config_list *allow, const char *address)
{
    struct range one;
    return parse_range(address, &one) && allows(allow, one.bytes);
}

enum smc_err target_check_allow(const struct config_list *allow, struct fault *fault)
{
    for (size_t i = 0; i < allow->count; i++) {
        struct range range;
        const char *entry = allow->items[i];
        if (!text_equal(entry, "loopback") && !text_equal(entry, "private") &&
            !parse_range(entry, &range))
            return fault_set(fault, SMC_ERR_INVALID, "webhook.allow",
                             "webhook.allow: \"%s\" is not loopback, private, an address or a "
                             "range such as 10.1.0.0/16",
                             entry);
    }
    return SMC_OK;
}
