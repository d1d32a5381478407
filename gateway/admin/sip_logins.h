/* sip_logins.h - the logins with which lines' devices register, and who is registered. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/model/registration.h"

enum { SIP_PASSWORD_SIZE = 21 }; /* some bases take no more than 32 characters */

struct sip_credentials {
    char user[SIP_USER_SIZE], password[SIP_PASSWORD_SIZE];
};

operation_fn sip_logins_create, sip_logins_show, sip_logins_delete, sip_logins_list;

/* Makes or replaces the login of a line that has a record. Only a hash of the password is kept. */
void sip_logins_issue(struct service *service, const char *number, struct sip_credentials *out);
