/* mobile_network.h - the virtual mobiles, and the service centre between them and the simulated
 * modem. A mobile is a phone with no line: it has an inbox and a state, and makes no calls. */
#pragma once
#include "channels/sim/gsm/gsm_modem.h"
#include "channels/sim/phone.h"

/* France keeps one range of mobile numbers for fiction, and the demo's SMPP account has it. These
 * are from one of the ranges of fixed numbers that it keeps. The first is the modem's SIM. */
#define MOBILE_DEMO_PREFIX "+335364900"
#define MOBILE_SIM_NUMBER MOBILE_DEMO_PREFIX "00"

enum { MOBILES_MAX = 10000 };

struct mobile_network {
    struct exchange *exchange;
    struct gsm_modem *modem;
    struct phone *mobiles[MOBILES_MAX]; /* made at first use */
    size_t mobile_count;
    int64_t last_stamp_s;
};

extern const struct terminal mobile_terminal;

enum smc_err mobile_network_open(struct exchange *exchange, struct mobile_network **out,
                                 struct fault *fault);
/* NULL is allowed. */
void mobile_network_free(struct mobile_network *network);

/* Any mobile or foreign number has a mobile, as do those of the demo's range. NULL for others. */
struct phone *mobile_network_find(struct mobile_network *network, const char *number);
/* Reads the fields of a `send` request, and closes them. *answer is the request's. */
enum smc_err mobile_network_send(struct mobile_network *network, struct phone *mobile,
                                 struct fields *fields, json_t **answer, struct fault *fault);
