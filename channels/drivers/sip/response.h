/* response.h - SIP's final responses to our causes and back (after RFC 3398). No I/O. */
#pragma once
#include "channels/drivers/driver.h"

#include <re/re.h>

/* detail gets the network's own words, such as "SIP 480, Q.850 19". */
enum call_cause sip_response_cause(const struct sip_msg *response, char *detail, size_t size);

struct sip_refusal {
    uint16_t code;
    const char *reason;
};

struct sip_refusal sip_refusal_for(enum call_cause cause);
