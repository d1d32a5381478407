#include "gateway/model/registration.h"

#include "gateway/base/text.h"

const char *const registration_state_names[] = { "absent", "registered", "unreachable" };

bool registration_is_same(const struct registration *a, const struct registration *b)
{
    return a->state == b->state && text_equal(a->transport, b->transport) &&
           text_equal(a->address, b->address) && text_equal(a->local_address, b->local_address) &&
           text_equal(a->contact, b->contact) && text_equal(a->user_agent, b->user_agent);
}

void sip_account_user(const char *line, char user[SIP_USER_SIZE])
{
    bool international = *line == '+';

    text_format(user, SIP_USER_SIZE, "%s%s", international ? "tel" : "ext", line + international);
    for (char *c = user; *c; c++) {
        if (*c == '*')
            *c = 's';
        else if (*c == '#')
            *c = 'h';
    }
}
