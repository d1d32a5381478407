/* subscriber_contacts.h - a subscriber's transfer, lists and blocked senders, as the API takes
 * them. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/model/subscriber.h"
#include "gateway/service/service.h"

/* {"to", "medium"?, "box"?}. Faults name `field`. */
enum smc_err subscribers_read_contact(const struct config *config, json_t *json, const char *field,
                                      struct contact *out, struct fault *fault);
/* Makes this array of {"name", "contacts"} all the lists of a line that has a record. */
enum smc_err subscribers_replace_lists(struct service *service, const char *number, json_t *lists,
                                       struct fault *fault);
/* Takes the field "blocked", if it is there, in place of all that were blocked. */
void subscribers_read_blocked(const struct config *config, struct fields *fields,
                              struct blocked_senders *out);
