/* message_json.h - the public form of a message, for REST and webhooks. */
#pragma once
#include "gateway/model/message.h"

json_t *message_json(const struct message *message);
/* The same, appended as text. */
void message_write_json(struct writer *out, const struct message *message);
