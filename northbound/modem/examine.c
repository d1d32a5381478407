#include "northbound/modem/examine.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/text.h"
#include "gateway/numbering/dialplan.h"
#include "gateway/process/finding.h"
#include "gateway/process/serial.h"
#include "northbound/modem/line.h"

static enum smc_err check_settings(const struct config *config, const struct config_modem *modem,
                                   struct fault *fault)
{
    struct config_address address;
    struct number number;
    size_t digits = strspn(modem->pin, "0123456789");
    if (!*modem->device)
        return fault_set(fault, SMC_ERR_INVALID, "device", "it has no device");
    if (*modem->pin && (modem->pin[digits] || digits < 4 || digits > 8))
        return fault_set(fault, SMC_ERR_INVALID, "pin", "a PIN is 4 to 8 digits");
    if (text_starts_with(modem->device, SERIAL_TCP_PREFIX) &&
        modem_line_address(modem->device, &address, fault))
        return fault->code;
    if (*modem->inbound_to)
        return dialplan_parse(&config->dialplan, modem->inbound_to, "inbound_to", &number, fault);
    return SMC_OK;
}

/* A serial server takes one client, which may be the running centre, so it is left alone. */
static void examine_port(const struct config *config, const struct config_modem *modem,
                         const char *subject)
{
    struct fault fault;
    if (text_starts_with(modem->device, SERIAL_TCP_PREFIX) ||
        text_equal(modem->device, config->sim.modem))
        return;
    char *path = serial_path(config, modem->device);
    enum smc_err err = serial_probe_modem(path, modem->speed, &fault);
    if (!err)
        finding_report(FINDING_OK, subject, NULL, "a modem answers at %s", path);
    else if (err == SMC_ERR_CONFLICT)
        finding_report(FINDING_OK, subject, NULL, "%s is in use; `smcgw status` shows it", path);
    else
        finding_report(FINDING_WARNING, subject,
                       "Plug it in, or name the right one of its ports under /dev/serial/by-id.",
                       "%s", fault.detail);
    free(path);
}

void modem_examine(const struct config *config)
{
    for (size_t i = 0; i < config->modem.count; i++) {
        const struct config_modem *modem = &config->modem.items[i];
        char subject[80];
        struct fault fault;
        TEXT_FORMAT(subject, "modem %s", modem->name);
        if (check_settings(config, modem, &fault))
            finding_report(FINDING_PROBLEM, subject, "Correct it in the modem's section.", "%s: %s",
                           fault.field, fault.detail);
        else
            examine_port(config, modem, subject);
    }
}
