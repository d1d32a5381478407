/* dialplan.h - numbers as people type them, and the one form that we store.
 *
 * That form is E.164 with its + ("+33199000001"), the bare digits of a short code ("3600"), or,
 * for a sender only, a name of up to 11 GSM characters. The plan is the [dialplan] section. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/sms/address.h"

enum { NUMBER_SIZE = ADDRESS_TEXT_SIZE, BOX_NONE = -1 };

enum number_kind {
    NUMBER_FIXED,
    NUMBER_MOBILE,
    NUMBER_PREMIUM,
    NUMBER_FOREIGN,
    NUMBER_SHORT,
    NUMBER_NAME,
};

struct number {
    char text[NUMBER_SIZE];
    int box; /* the extra digit after a fixed number, or BOX_NONE */
};

/* Faults carry `field` and say why the number is impossible. */
enum smc_err dialplan_parse(const struct config_dialplan *plan, const char *typed,
                            const char *field, struct number *out, struct fault *fault);
/* The same, but a name is allowed too. */
enum smc_err dialplan_parse_sender(const struct config_dialplan *plan, const char *typed,
                                   const char *field, struct number *out, struct fault *fault);
/* A TPDU's or an SMPP PDU's address, by its type. Alphanumeric ones give names. */
enum smc_err dialplan_from_address(const struct config_dialplan *plan,
                                   const struct address *address, const char *field,
                                   struct number *out, struct fault *fault);

/* Only tidies the typed number, for a network whose plan we do not know. */
enum smc_err dialplan_as_typed(const char *typed, const char *field, struct address *out,
                               struct fault *fault);

/* As a telephone in the plan's country shows and dials it (STI 27 3.2.6): national digits with
 * type 0x81, and the box after them unless that is BOX_NONE. */
struct address dialplan_to_address(const struct config_dialplan *plan, const char *number, int box);

enum number_kind dialplan_kind(const struct config_dialplan *plan, const char *number);
/* The IANA zone and the language ("fr", "en", "zh") to assume for a number. */
const char *dialplan_timezone(const struct config_dialplan *plan, const char *number);
const char *dialplan_language(const struct config_dialplan *plan, const char *number);

/* That the settings describe a usable plan. Faults name the key. */
enum smc_err dialplan_check(const struct config_dialplan *plan, struct fault *fault);
