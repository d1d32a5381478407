/* keys.h - a tenant's API keys. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn keys_list;
/* Only this answer ever holds the key itself. It gets no scope that its maker lacks. */
operation_fn keys_create;
/* Revoking twice is no fault. */
operation_fn keys_revoke;

/* The latest at which a key that this operation makes may expire; 0 for never. An admin's key that
 * expires does not take the tenants' keys with it. */
int64_t keys_latest_expiry_ms(const struct operation *op);
