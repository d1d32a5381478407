/* statement.h - a tenant's month as CSV: its opening balance, then a row for each credit and each
 * message. The amounts add up to the balance at the month's end. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn statement_show;
