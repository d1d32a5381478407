#include "northbound/webhook/target.h"

#include <netinet/in.h>
#include <string.h>

#include "gateway/base/ip_range.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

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

/* A NAT64 gateway's address is judged as the IPv4 one that it leads to. */
static bool allows(const struct config_list *allow, uint8_t bytes[IP_BYTES])
{
    if (ip_range_holds("64:ff9b::/96", bytes))
        memcpy(bytes, IP_RANGE_ANY_V4.bytes, IP_V4_AT);
    for (size_t i = 0; i < allow->count; i++)
        if (ip_range_holds(allow->items[i], bytes))
            return true;
    for (size_t i = 0; i < COUNT_OF(closed); i++)
        if (ip_range_holds(closed[i].range, bytes))
            return closed[i].group && text_index(allow->items, allow->count, closed[i].group) >= 0;
    return ip_range_holds("0.0.0.0/0", bytes) || ip_range_holds("2000::/3", bytes);
}

bool target_is_allowed(const struct config_list *allow, const struct sockaddr *address)
{
    struct ip_range one = IP_RANGE_ANY_V4;
    if (address->sa_family == AF_INET)
        memcpy(one.bytes + IP_V4_AT, &((const struct sockaddr_in *)(const void *)address)->sin_addr,
               4);
    else if (address->sa_family == AF_INET6)
        memcpy(one.bytes, &((const struct sockaddr_in6 *)(const void *)address)->sin6_addr,
               IP_BYTES);
    else
        return false;
    return allows(allow, one.bytes);
}

bool target_is_allowed_text(const struct config_list *allow, const char *address)
{
    struct ip_range one;
    return ip_range_parse(address, &one) && allows(allow, one.bytes);
}

enum smc_err target_check_allow(const struct config_list *allow, struct fault *fault)
{
    for (size_t i = 0; i < allow->count; i++) {
        struct ip_range range;
        const char *entry = allow->items[i];
        if (!text_equal(entry, "loopback") && !text_equal(entry, "private") &&
            !ip_range_parse(entry, &range))
            return fault_set(fault, SMC_ERR_INVALID, "webhook.allow",
                             "webhook.allow: \"%s\" is not loopback, private, an address or a "
                             "range such as 10.1.0.0/16",
                             entry);
    }
    return SMC_OK;
}
