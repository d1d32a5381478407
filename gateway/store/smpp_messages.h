/* smpp_messages.h - finding what an SMPP peer submitted. The messages are returned locked. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* A short id can recur: it then means its latest submission. */
struct messages store_take_by_smpp_id(struct store *store, const char *peer, const char *smpp_id);
/* What the peer submitted to this recipient, and we have not begun to deliver. */
struct messages store_take_pending(struct store *store, const char *peer, const char *recipient,
                                   const char *sender);
