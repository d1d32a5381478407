/* credit.h - a tenant's balance and its ledger. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn credit_add, credit_show_balance, credit_list_entries;
