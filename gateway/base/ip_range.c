#include "gateway/base/ip_range.h"

#include <arpa/inet.h>
#include <string.h>

#include "gateway/base/text.h"

bool ip_range_parse(const char *text, struct ip_range *out)
{
    char address[INET6_ADDRSTRLEN];
    const char *slash = strchrnul(text, '/');
    if (!TEXT_FORMAT(address, "%.*s", (int)(slash - text), text))
        return false;
    *out = IP_RANGE_ANY_V4;
    if (inet_pton(AF_INET, address, out->bytes + IP_V4_AT) != 1) {
        out->bits = 0;
        if (inet_pton(AF_INET6, address, out->bytes) != 1)
            return false;
    }
    int64_t bits = 8 * IP_BYTES - out->bits;
    if (*slash && !text_to_int(slash + 1, 0, bits, &bits))
        return false;
    out->bits += (int)bits;
    return true;
}

bool ip_range_holds(const char *text, const uint8_t address[IP_BYTES])
{
    struct ip_range range;
    if (!ip_range_parse(text, &range))
        return false;
    for (int bit = 0; bit < range.bits; bit++)
        if ((range.bytes[bit / 8] ^ address[bit / 8]) & 0x80 >> bit % 8)
            return false;
    return true;
}
