/* priority.h - lets a message overtake, and yet keep its place among its sender's to its recipient.
 */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* Gives priority to the queued messages that must stay before this one. True while one of them has
 * yet to be dispatched, and this one must wait for the next round. */
bool store_promote_earlier(struct store *store, const struct message *message);
