/* permission.h - as whom a tenant may send, and to whom. Pure.
 *
 * tenant.senders holds patterns (pattern.h) and names; when it is empty, any name will do.
 * tenant.destinations holds patterns and kinds of destination. */
#pragma once
#include "gateway/model/directory.h"
#include "gateway/numbering/pattern.h"

/* Faults name the field "from". Having no sender is allowed. */
enum smc_err permission_check_sender(const struct config *config, const struct directory *directory,
                                     const struct tenant *tenant, const char *sender,
                                     struct fault *fault);
/* It may not be another tenant's number, unless `senders` names that very number. A number can
 * change hands, so this holds at each use as well as when it is set. */
enum smc_err permission_check_default_sender(const struct directory *directory,
                                             const struct tenant *tenant, const char *field,
                                             struct fault *fault);
/* For a number or a mail address. Faults name the field "to". */
enum smc_err permission_check_destination(const struct config *config, const struct tenant *tenant,
                                          const char *recipient, struct fault *fault);

/* All that the message's tenant must be allowed. A telephone or a carrier does not name its sender,
 * so that sender is not checked. */
enum smc_err permission_check_message(const struct config *config,
                                      const struct directory *directory,
                                      const struct message *message, bool names_its_sender,
                                      struct fault *fault);

/* These read one entry of each list into its stored form. */
enum smc_err permission_parse_sender(const struct config *config, const char *typed,
                                     char out[PATTERN_SIZE], struct fault *fault);
enum smc_err permission_parse_destination(const struct config *config, const char *typed,
                                          char out[PATTERN_SIZE], struct fault *fault);
