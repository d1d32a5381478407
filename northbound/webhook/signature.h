/* signature.h - the Standard Webhooks convention: HMAC-SHA256 over "id.timestamp.payload". */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/model/outbox.h"

/* Appends the value of webhook-signature: one signature for each of the item's secrets. */
void signature_write(struct writer *out, const struct outbox_item *item, int64_t timestamp_s);
