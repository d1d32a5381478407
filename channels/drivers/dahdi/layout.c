#include "channels/drivers/dahdi/layout.h"

#include <dahdi/user.h>
#include <string.h>

#include "channels/drivers/dahdi/number.h"
#include "gateway/base/text.h"

#define REFUSE(fault, settings, key, format, ...)                                                  \
    fault_set(fault, SMC_ERR_INVALID, key, "[span %s] " key ": " format, (settings)->name,         \
              __VA_ARGS__)

bool layout_is_pri(const struct config_span *settings)
{
    return text_starts_with(settings->signalling, "pri");
}

static bool has_channel(const struct layout *layout, int channel)
{
    for (size_t i = 0; i < layout->count; i++)
        if (layout->channels[i] == channel)
            return true;
    return false;
}

static bool read_range(const char *text, int64_t *first, int64_t *last)
{
    char copy[16];
    if (!TEXT_COPY(copy, text))
        return false;
    char *dash = strchr(copy, '-');
    if (dash)
        *dash = '\0';
    return text_to_int(copy, 1, DAHDI_MAX_CHANNELS, first) &&
           text_to_int(dash ? dash + 1 : copy, *first, DAHDI_MAX_CHANNELS, last);
}

static enum smc_err read_channels(const struct config_span *settings, struct layout *out,
                                  struct fault *fault)
{
    out->count = 0;
    for (size_t i = 0; i < settings->channels.count; i++) {
        const char *range = settings->channels.items[i];
        int64_t first, last;
        if (!read_range(range, &first, &last))
            return REFUSE(fault, settings, "channels", "\"%s\" is not a channel or a range like %s",
                          range, "1-15");
        for (int channel = (int)first; channel <= last; channel++) {
            if (has_channel(out, channel))
                return REFUSE(fault, settings, "channels", "%d is named twice", channel);
            if (out->count == LAYOUT_CHANNELS_MAX)
                return REFUSE(fault, settings, "channels", "more than %d; use several sections",
                              LAYOUT_CHANNELS_MAX);
            out->channels[out->count++] = channel;
        }
    }
    if (!out->count)
        return REFUSE(fault, settings, "channels", "none is named; an E1 has %s", "1-15, 17-31");
    return SMC_OK;
}

static enum smc_err check_unshared(const struct config *config, const struct config_span *settings,
                                   const struct layout *layout, struct fault *fault)
{
    for (size_t i = 0; i < config->span.count; i++) {
        const struct config_span *other = &config->span.items[i];
        struct layout theirs;
        if (other == settings || read_channels(other, &theirs, NULL))
            continue;
        for (size_t k = 0; k < layout->count; k++)
            if (has_channel(&theirs, layout->channels[k]))
                return REFUSE(fault, settings, "channels", "%d is also in [span %s]",
                              layout->channels[k], other->name);
    }
    return SMC_OK;
}

static enum smc_err check_pri(const struct config_span *settings, const struct layout *layout,
                              struct fault *fault)
{
    if (settings->numbers.count)
        return REFUSE(fault, settings, "numbers", "only analogue ports have them, and this is %s",
                      settings->signalling);
    if ((size_t)settings->held_back > layout->count)
        return REFUSE(fault, settings, "held_back", "there are only %zu channels", layout->count);
    if (*settings->national_prefix && !number_is_dialable(settings->national_prefix))
        return REFUSE(fault, settings, "national_prefix", "\"%s\" is not made of digits",
                      settings->national_prefix);
    if (*settings->called_prefix && !number_is_dialable(settings->called_prefix))
        return REFUSE(fault, settings, "called_prefix", "\"%s\" is not made of digits",
                      settings->called_prefix);
    return SMC_OK;
}

static enum smc_err check_analogue(const struct config_span *settings, const struct layout *layout,
                                   struct fault *fault)
{
    const struct config_list *numbers = &settings->numbers;
    size_t steps = settings->ring_cadence.count;

    if (text_equal(settings->signalling, "fxo") != settings->far_end)
        return REFUSE(fault, settings, "signalling", "the %s",
                      settings->far_end ? "far end of an analogue line is fxo"
                                        : "centre's end of an analogue line is fxs");
    if (numbers->count != layout->count)
        return REFUSE(fault, settings, "numbers", "%zu given for %zu channels", numbers->count,
                      layout->count);
    for (size_t i = 0; i < numbers->count; i++) {
        if (!number_is_dialable(numbers->items[i]))
            return REFUSE(fault, settings, "numbers", "\"%s\" is not made of digits",
                          numbers->items[i]);
        if (number_find(numbers, numbers->items[i]) != (int)i)
            return REFUSE(fault, settings, "numbers", "%s is named twice", numbers->items[i]);
    }
    /* The first pair of DAHDI's cadence is taken by the ring that announces the caller ID. */
    if (!steps || steps % 2 || steps > DAHDI_MAX_CADENCE - 2)
        return REFUSE(fault, settings, "ring_cadence", "needs 1 to %d pairs of ring and pause",
                      DAHDI_MAX_CADENCE / 2 - 1);
    return SMC_OK;
}

enum smc_err layout_read(const struct config *config, const struct config_span *settings,
                         struct layout *out, struct fault *fault)
{
    enum smc_err err = read_channels(settings, out, fault);
    if (!err)
        err = check_unshared(config, settings, out, fault);
    if (err)
        return err;
    return layout_is_pri(settings) ? check_pri(settings, out, fault)
                                   : check_analogue(settings, out, fault);
}
