/* key.h - an API key or admin token, and what its holder may do. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum scope { SCOPE_SEND = 1, SCOPE_READ = 2, SCOPE_MANAGE = 4, SCOPE_ALL = 7, SCOPE_COUNT = 3 };
static const char *const scope_names[SCOPE_COUNT] = { "send", "read", "manage" };

/* Who is asking. */
struct principal {
    int64_t key_id;
    bool admin;
    int tenant_id; /* 0 for an admin */
    unsigned scopes;
    int64_t expires_ms; /* 0: never */
};

struct api_key { /* it borrows its texts */
    int64_t id;
    int tenant_id; /* 0: an admin token */
    const char *label;
    const char *prefix; /* the key's first characters, by which a person can recognise it */
    unsigned scopes;
    int64_t created_ms, expires_ms, revoked_ms;
};

enum { TWILIO_SID_SIZE = 35, TWILIO_TOKEN_SIZE = 65 };

struct twilio_credentials {
    char account_sid[TWILIO_SID_SIZE], auth_token[TWILIO_TOKEN_SIZE];
};
