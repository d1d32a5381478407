#include "channels/drivers/sip/call_settings.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

static enum smc_err refuse(const char *key, const char *problem, struct fault *fault)
{
    return fault_set(fault, SMC_ERR_INVALID, key, "%s %s", key, problem);
}

enum smc_err sip_call_settings_check(const struct sip_call_settings *settings, struct fault *fault)
{
    static const char *const codecs[] = { "alaw", "ulaw" };
    bool known = settings->codecs.count > 0;

    for (size_t i = 0; i < settings->codecs.count; i++)
        known = known && text_index(codecs, COUNT_OF(codecs), settings->codecs.items[i]) >= 0;
    if (!known)
        return refuse("codecs", "must list alaw, ulaw or both", fault);
    if (settings->held_back > settings->channels)
        return refuse("held_back", "is more than channels", fault);
    if (settings->rtp_port_max / 2 + 1 - (settings->rtp_port_min + 1) / 2 < settings->channels)
        return refuse("rtp_port_max", "must leave an even port for each channel", fault);
    return SMC_OK;
}
