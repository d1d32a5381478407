/* smcgw-sim - the virtual exchange: telephones that exchange modem audio with the centre, and know
 * nothing of its database. */
#include <stdlib.h>

#include "channels/sim/origin.h"
#include "channels/sim/routes.h"
#include "gateway/base/log.h"
#include "gateway/numbering/numbering_check.h"
#include "gateway/process/process.h"

struct sim {
    struct exchange *exchange;
    struct httpd *server;
};

static enum smc_err start(struct sim *sim, struct event_base *base, struct fault *fault)
{
    const struct config *config = process_config();
    struct httpd_options options = { .listen = config->sim.listen };

    if (!origin_is_loopback(options.listen.host))
        return fault_set(fault, SMC_ERR_INVALID, "sim.listen",
                         "sim.listen must be a loopback address: the exchange has no login");
    enum smc_err err = httpd_start(base, &options, &sim->server, fault);
    if (!err)
        err = exchange_open(base, config, &sim->exchange, fault);
    if (!err)
        sim_routes_add(sim->server, sim->exchange);
    return err;
}

static void on_drained(void *arg)
{
    (void)arg;
    process_quit();
}

static void stop(void *arg)
{
    struct sim *sim = arg;
    exchange_close(sim->exchange);
    httpd_drain(sim->server, on_drained, NULL);
}

int main(int argc, char **argv)
{
    struct event_base *base = process_start("sim", argc, argv, numbering_check);
    struct sim sim = { 0 };
    struct fault fault;

    enum smc_err err = start(&sim, base, &fault);
    if (err) {
        log_error("the exchange cannot start", LOG_TEXT("reason", fault.detail));
    } else {
        process_ready();
        process_run(stop, &sim);
        exchange_close(sim.exchange);
    }
    httpd_free(sim.server);
    exchange_free(sim.exchange);
    process_finish();
    return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
