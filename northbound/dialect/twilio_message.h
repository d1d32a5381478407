/* twilio_message.h - between our public form of a message and Twilio's. Pure. */
#pragma once
#include "gateway/service/accept/accept.h"

#define TWILIO_VERSION "2010-04-01"
#define TWILIO_ACCOUNTS "/" TWILIO_VERSION "/Accounts/"

/* A message's SID is SM and the digits of its id. False if the text, up to any dot, is no SID. */
bool twilio_id_of(const char *sid, char id[UUID_SIZE]);
/* The Message resource. */
json_t *twilio_message_json(const json_t *message, const char *account_sid);

/* Reads the parameters of a new message, which are strings. Twilio passes over those that it does
 * not know, and so do we. Faults name our own fields. Follow with submission_clear in any case. */
enum smc_err twilio_read_submission(const json_t *form, int tenant_id, struct submission *out,
                                    struct fault *fault);
