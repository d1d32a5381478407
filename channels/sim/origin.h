/* origin.h - the exchange has no login, so it serves only this machine, and no other site's page
 * that happens to be open in a browser here. */
#pragma once
#include "gateway/base/fault.h"

#include <stdbool.h>

/* "localhost" or a loopback address, without brackets. */
bool origin_is_loopback(const char *host);
/* From a request's Host, Origin and Sec-Fetch-Site; each is NULL when absent. */
enum smc_err origin_check(const char *host, const char *origin, const char *fetch_site,
                          struct fault *fault);
