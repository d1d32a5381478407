/* webhooks.h - a tenant's webhooks, its signing secret, and the record of deliveries. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn webhooks_list, webhooks_show, webhooks_create, webhooks_amend, webhooks_delete;
operation_fn webhooks_show_secret;
/* The old secret goes on signing for a day, so that receivers have time to change over. */
operation_fn webhooks_rotate_secret;
operation_fn webhooks_list_deliveries, webhooks_show_delivery, webhooks_replay_delivery;
