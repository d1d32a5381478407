/* login_request.h - what a port whose lines log in asks of its host, which keeps the records.
 * The host does the requests in order, and calls `done` once for each, even after the port has
 * closed. Until then any of its threads may fill in the answer. */
#pragma once
#include <stddef.h>

#include "gateway/model/registration.h"

enum login_request_kind {
    LOGIN_RESTORE,  /* gives `restored` */
    LOGIN_FIND,     /* account.user; gives the rest of the account */
    LOGIN_REGISTER, /* account and registration: a device has registered or withdrawn */
    LOGIN_UPDATE,   /* registration: it has run out, fallen silent or come back */
};

enum login_result {
    LOGIN_DONE,
    LOGIN_UNKNOWN, /* there is no such account, or no longer */
    LOGIN_FAILED,  /* the records are out of reach */
};

struct login_request {
    enum login_request_kind kind;
    struct sip_account account;
    struct registration registration;

    enum login_result result;
    struct registration *restored; /* the port frees it */
    size_t restored_count;
    void (*done)(struct login_request *request);
};
