/* twilio_signature.h - the value of X-Twilio-Signature. */
#pragma once
#include <jansson.h>

enum { TWILIO_SIGNATURE_SIZE = 29 };

/* HMAC-SHA1 over the URL and then the form's names and values, sorted by name, in Base64. The form
 * is an object of strings, or NULL. */
void twilio_signature(const char *auth_token, const char *url, const json_t *form,
                      char out[TWILIO_SIGNATURE_SIZE]);
