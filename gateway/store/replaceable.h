/* replaceable.h - finding what a Replace Short Message supersedes (TS 23.040 9.2.3.9). */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* The queued messages with this one's tenant, TP-PID, sender and recipient that are not being
 * delivered, locked. */
struct messages store_take_replaceable(struct store *store, const struct message *message);
