/* keys.h - a tenant's API keys. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn keys_list;
/* Only this answer ever holds the key itself. It gets no scope that its maker lacks. */
operation_fn keys_create;
/* Revoking twice is no fault. */
operation_fn keys_revoke;
