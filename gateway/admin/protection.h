/* protection.h - protected numbers: lines that are never spoken to. The mark is part of the
 * subscriber's record, and an unknown line gets a record as an ordinary one. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn protection_list, protection_show, protection_add, protection_remove;
