/* dialplan_address.h - converts between stored numbers and the addresses that TPDUs carry.
 * Faults carry `field` and say why the number is impossible. */
#pragma once
#include "gateway/numbering/dialplan.h"
#include "gateway/sms/address.h"

/* Like dialplan_parse, but a name that fits an alphanumeric address is allowed too. */
enum smc_err dialplan_parse_sender(const struct config_dialplan *plan, const char *typed,
                                   const char *field, struct number *out, struct fault *fault);
/* Reads a TPDU's or an SMPP PDU's address by its type. An alphanumeric one gives a name. */
enum smc_err dialplan_from_address(const struct config_dialplan *plan,
                                   const struct address *address, const char *field,
                                   struct number *out, struct fault *fault);
/* The sender of a text that a network has already taken, which an odd one must not cost. Digits
 * that fit no plan stay as they came, a long name is cut, and anything else gives no sender. */
struct number dialplan_from_network(const struct config_dialplan *plan,
                                    const struct address *address);
/* Only tidies the typed number, for a network whose plan we do not know. */
enum smc_err dialplan_as_typed(const char *typed, const char *field, struct address *out,
                               struct fault *fault);
/* As a telephone in the plan's country shows and dials it (STI 27 3.2.6): national digits with
 * type 0x81, and the box after them unless that is BOX_NONE. */
struct address dialplan_to_address(const struct config_dialplan *plan, const char *number, int box);
