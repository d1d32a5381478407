/* tenants.h - tenants, their limits, and the senders and destinations that they may use. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn tenants_list, tenants_show, tenants_create, tenants_amend, tenants_delete;
/* Whose key the request carries, and its scopes. */
operation_fn tenants_show_asker;
