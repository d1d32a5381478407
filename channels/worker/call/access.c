#include "channels/worker/call/access.h"

#include "gateway/base/text.h"
#include "gateway/numbering/centre_number.h"

struct match {
    int length; /* of the number that fitted; -1 while none has */
    struct access access;
};

static void try_numbers(const struct config *config, const char *called, const char *numbers,
                        struct access access, struct match *best)
{
    struct centre_match match = centre_number_match(&config->dialplan, numbers, called);
    access.box = match.box == config->centre.default_box ? BOX_NONE : match.box;
    if (match.length > best->length)
        *best = (struct match){ match.length, access };
}

bool access_find(const struct config *config, const char *called, struct access *out)
{
    const struct access centre = { config->centre.protocol, config->centre.tenant, BOX_NONE };
    /* A line that passes on no called number can only have meant the centre. */
    struct match best = { *called || !*config->centre.number ? -1 : 0, centre };
    try_numbers(config, called, config->centre.number, centre, &best);
    for (size_t i = 0; i < config->access.count; i++) {
        const struct config_access *item = &config->access.items[i];
        try_numbers(config, called, item->number,
                    (struct access){ item->protocol, item->tenant, BOX_NONE }, &best);
    }
    *out = best.access;
    /* The link hears for itself which uplink a YD/T telephone has. */
    if (best.length >= 0 && text_equal(out->protocol, "ydt"))
        out->protocol = "ydt-fsk";
    return best.length >= 0;
}

/* In one form, however the setting spells it. */
static struct number presented(const struct config *config, const char *template, int box)
{
    struct number spelt = { .box = BOX_NONE }, parsed;
    centre_number_present(template, SUFFIX_AS_SET, box, spelt.text);
    return dialplan_parse(&config->dialplan, spelt.text, NULL, &parsed, NULL) ? spelt : parsed;
}

static bool is_text_number(const struct config *config, const char *template)
{
    struct number ours = presented(config, template, config->centre.default_box);
    for (int box = 0; box <= 9; box++) {
        struct number text = presented(config, config->centre.calling_number, box);
        if (text_equal(ours.text, text.text) && ours.box == text.box)
            return true;
    }
    return false;
}

const char *access_clashing_setting(const struct config *config)
{
    if (config->speech.enabled && is_text_number(config, config->speech.calling_number))
        return "speech.calling_number";
    return is_text_number(config, config->fax.calling_number) ? "fax.calling_number" : NULL;
}
