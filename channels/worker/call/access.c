#include "channels/worker/call/access.h"

#include <ctype.h>

#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/sms/dialplan_address.h"

/* The box, then a delivery mode that we have no use for. */
enum { EXTRA_DIGITS_MAX = 2 };

struct match {
    int length; /* of the number that fitted; -1 while none has */
    struct access access;
};

static void try_number(const struct config *config, const char *called, const char *number,
                       struct access access, struct match *best)
{
    bool any = text_equal(number, "*");
    size_t length = any ? 0 : strlen(number);
    if (!any && (length == 0 || !text_starts_with(called, number) ||
                 strlen(called) > length + EXTRA_DIGITS_MAX))
        return;
    if ((int)length <= best->length)
        return;
    char digit = called[length];
    if (!any && isdigit((unsigned char)digit) && digit - '0' != config->centre.default_box)
        access.box = digit - '0';
    *best = (struct match){ (int)length, access };
}

static void try_numbers(const struct config *config, const char *called, struct match *best)
{
    try_number(config, called, config->centre.number,
               (struct access){ config->centre.protocol, "operator", BOX_NONE }, best);
    for (size_t i = 0; i < config->access.count; i++) {
        const struct config_access *item = &config->access.items[i];
        try_number(config, called, item->number,
                   (struct access){ item->protocol, item->tenant, BOX_NONE }, best);
    }
}

bool access_find(const struct config *config, const char *called, struct access *out)
{
    struct match best = { .length = -1 };
    struct number number;
    /* A line that passes on no called number can only have meant the centre. */
    try_numbers(config, *called ? called : config->centre.number, &best);
    /* Networks deliver it in other forms than the one that was dialled. */
    if (dialplan_parse(&config->dialplan, called, NULL, &number, NULL) == SMC_OK)
        try_numbers(config, dialplan_to_address(&config->dialplan, number.text, number.box).text,
                    &best);
    *out = best.access;
    /* The link hears for itself which uplink a YD/T telephone has. */
    if (best.length >= 0 && text_equal(out->protocol, "ydt"))
        out->protocol = "ydt-fsk";
    return best.length >= 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the writer fills it. */
void access_calling_number(const char *template, int box, char out[NUMBER_SIZE])
{
    static const char placeholder[] = "{box}";
    struct writer number = WRITER_OVER(out, NUMBER_SIZE);
    while (*template) {
        bool is_box = text_starts_with(template, placeholder);
        writer_u8(&number, (uint8_t)(is_box ? '0' + box : *template));
        template += is_box ? sizeof placeholder - 1 : 1;
    }
    writer_string(&number);
}

/* In one form, however the setting spells it. */
static struct number presented(const struct config *config, const char *template, int box)
{
    struct number spelt = { .box = BOX_NONE }, parsed;
    access_calling_number(template, box, spelt.text);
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
