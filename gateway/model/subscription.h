/* subscription.h - the labels that send a text to a YD/T telephone's subscription store
 * (YD/T 1248.2 table 33). They travel in message.extra. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/model/message.h"

enum { SUBSCRIPTION_PROVIDER_MAX = 8, SUBSCRIPTION_SERVICE_MAX = 10, SUBSCRIPTION_TITLE_MAX = 20 };

struct subscription {
    const char *provider, *service, *title; /* NULL is the same as "" */
};

/* Refuses the field unless a telephone can show the text, within that many bytes on the line.
 * Returns those bytes. A NULL text or charset passes. */
size_t subscription_check_text(struct fields *fields, const char *name, const char *text,
                               const char *charset, size_t max);

/* Reads a submission's `subscription`, if it has one. */
void subscription_read(struct fields *fields, const char *charset, struct message *message);
void subscription_attach(struct message *message, const struct subscription *labels);
/* False for an ordinary text. The labels are borrowed from the message, and never NULL. */
bool subscription_of(const struct message *message, struct subscription *out);
