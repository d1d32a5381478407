#include "channels/link/link.h"

#include <string.h>

#include "channels/link/class.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

static const struct link_class *const classes[] = {
    &p1_class,
    &p2_class,
    &ydt_fsk_centre_class,
    &ydt_dtmf_centre_class,
    &ydt_fsk_phone_class,
    &ydt_dtmf_phone_class,
    &voice_class,
    &fax_class,
};

struct link *link_new(const char *protocol, const struct link_setup *setup)
{
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (!text_equal(classes[i]->name, protocol))
            continue;
        struct link *link = classes[i]->create(setup);
        if (!link)
            continue;
        *link = (struct link){ .class = classes[i] };
        return link;
    }
    return NULL;
}

enum smc_err link_check(const char *protocol, const struct config *config,
                        const struct link_message *message, struct fault *fault)
{
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (text_equal(classes[i]->name, protocol) && classes[i]->check)
            return classes[i]->check(config, message, fault);
    return SMC_OK;
}

const char *link_protocol(const struct link *link)
{
    return link->class->protocol ? link->class->protocol(link) : link->class->name;
}

void link_free(struct link *link)
{
    if (link)
        link->class->destroy(link);
}

enum link_end link_step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    if (link->end == LINK_RUNNING)
        link->end = link->class->step(link, in, out, count);
    else
        memset(out, 0, count * sizeof *out);
    link->block_lost = false;
    return link->end;
}

void link_mark_lost(struct link *link)
{
    link->block_lost = true;
}

void link_answer(struct link *link, const struct link_answer *answer)
{
    if (link->end == LINK_RUNNING && link->class->answer)
        link->class->answer(link, answer);
}

enum smc_err link_prompt(struct link *link, const struct link_prompt *prompt, struct fault *fault)
{
    if (link->end != LINK_RUNNING || !link->class->prompt)
        return fault_set(fault, SMC_ERR_CONFLICT, NULL, "the call awaits no prompt");
    return link->class->prompt(link, prompt, fault);
}

void link_reply(struct link *link, const struct link_reply *reply)
{
    if (link->end == LINK_RUNNING && link->class->reply)
        link->class->reply(link, reply);
}

void link_key(struct link *link, char key)
{
    if (link->end == LINK_RUNNING && link->class->key)
        link->class->key(link, key);
}

void link_hang_up(struct link *link)
{
    if (link->end != LINK_RUNNING)
        return;
    link->end = LINK_END_RELEASED;
    link->class->hang_up(link);
}
