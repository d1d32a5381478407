/* providers.h - accounts with HTTP providers, each named by the path. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn providers_list, providers_show, providers_replace, providers_amend, providers_delete;
/* The address of its callbacks, which is a secret; and a new one in its place. */
operation_fn providers_show_callback, providers_renew_callback;
