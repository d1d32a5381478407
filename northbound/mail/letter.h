/* letter.h - a message as an Internet mail (RFC 5322). Pure.
 * Whatever a sender chose goes in as base64, so it cannot add a header or end the mail. */
#pragma once
#include "gateway/service/deliver/leased_message.h"

/* mail.from, for this sender. False when that is not a mail address. */
bool letter_sender(const struct config *config, const char *sender, char out[DESTINATION_SIZE]);

/* Appends the whole mail. False, with nothing written, for binary content or a bad address. */
bool letter_write(const struct config *config, const struct leased_message *leased,
                  struct writer *out);
