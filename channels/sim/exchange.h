/* exchange.h - the virtual exchange: its telephones, and the ports that lead to the centre.
 * It knows lines only through driver.h. Everything runs on the event loop's thread. */
#pragma once
#include "channels/sim/files.h"
#include "channels/sim/phone.h"
#include "gateway/numbering/centre_number.h"

enum { EXCHANGE_BOXES = 10, EXCHANGE_WATCHED_MAX = 32 };

enum exchange_total {
    TOTAL_PHONES,
    TOTAL_CALLS_IN,
    TOTAL_CALLS_OUT,
    TOTAL_MESSAGES,
    TOTAL_REPORTS,
    TOTAL_ACCEPTED,
    TOTAL_NOT_ACCEPTED,
    TOTAL_COUNT,
};

struct exchange {
    struct event_base *base;
    const struct config *config;
    struct port_setup setup;
    struct port **ports;
    size_t port_count;
    bool closing;
    struct phone *phones[TERMINAL_LINES + CONFIG_LIST_MAX]; /* made at first use */
    TAILQ_HEAD(, phone) wanting_line;                       /* the dialler's */
    struct phone *watched[EXCHANGE_WATCHED_MAX];
    size_t next_watched;
    struct number text_numbers[EXCHANGE_BOXES][SUFFIX_COUNT]; /* what the centre may present */
    struct mobile_network *mobiles;                           /* NULL without sim.modem */
    struct files files;
    uint32_t noises;
    json_int_t totals[TOTAL_COUNT];
};

enum smc_err exchange_open(struct event_base *base, const struct config *config,
                           struct exchange **out, struct fault *fault);
/* Ends every call and every submission, and takes no more. */
void exchange_close(struct exchange *exchange);
/* Once closed. NULL is allowed. */
void exchange_free(struct exchange *exchange);

/* The telephone at a number in any usual form. */
enum smc_err exchange_phone(struct exchange *exchange, const char *typed, struct phone **out,
                            struct fault *fault);
/* Records this telephone's calls from now on, in place of the one that was watched first. */
void exchange_watch(struct exchange *exchange, struct phone *phone);

/* All ports as one. */
struct port_status exchange_status(const struct exchange *exchange);
json_t *exchange_stats(const struct exchange *exchange);
