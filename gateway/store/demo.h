/* demo.h - the tenant, number and subscribers that match the virtual exchange. */
#pragma once
#include "gateway/store/store.h"

#define DEMO_SMPP_ACCOUNT "demo"

/* Adds them the first time only, so that a user's later changes are kept. Returns the tenant's id.
 */
int store_seed_demo(struct store *store);
