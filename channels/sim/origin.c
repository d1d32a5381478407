#include "channels/sim/origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/text.h"

bool origin_is_loopback(const char *host)
{
    struct in_addr v4;
    struct in6_addr v6;
    if (inet_pton(AF_INET, host, &v4) == 1)
        return ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    if (inet_pton(AF_INET6, host, &v6) == 1)
        return IN6_IS_ADDR_LOOPBACK(&v6);
    return strcasecmp(host, "localhost") == 0;
}

/* Any other name may be one that its owner has pointed at this machine. */
static bool names_loopback(const char *authority)
{
    char host[INET6_ADDRSTRLEN];
    bool bracketed = authority[0] == '[';
    const char *start = authority + bracketed;
    return TEXT_FORMAT(host, "%.*s", (int)strcspn(start, bracketed ? "]" : ":"), start) &&
           origin_is_loopback(host);
}

enum smc_err origin_check(const char *host, const char *origin, const char *fetch_site,
                          struct fault *fault)
{
    if (host && !names_loopback(host))
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL,
                         "the exchange answers only as localhost or a loopback address");

    bool own_origin = !origin || (host && text_starts_with(origin, "http://") &&
                                  strcasecmp(origin + strlen("http://"), host) == 0);
    bool own_site =
        !fetch_site || text_equal(fetch_site, "same-origin") || text_equal(fetch_site, "none");
    if (!own_origin || !own_site)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL,
                         "the exchange does not serve the pages of other sites");
    return SMC_OK;
}
