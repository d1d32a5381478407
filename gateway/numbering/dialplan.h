/* dialplan.h - reads numbers as people type them, and writes them as telephones dial them.
 * The plan is the [dialplan] section of the settings. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/numbering/number.h"

/* What the equipment that sent a number says about its digits. */
enum number_type { NUMBER_AS_DIALLED, NUMBER_NATIONAL, NUMBER_INTERNATIONAL };

/* Faults carry `field` and say why the number is impossible. */
enum smc_err dialplan_parse(const struct config_dialplan *plan, const char *typed,
                            const char *field, struct number *out, struct fault *fault);
enum smc_err dialplan_parse_as(const struct config_dialplan *plan, const char *typed,
                               enum number_type type, const char *field, struct number *out,
                               struct fault *fault);
/* Only removes the separators, for a network whose plan we do not know. */
enum smc_err dialplan_tidy(const char *typed, const char *field, char out[NUMBER_SIZE],
                           struct fault *fault);

/* Writes a stored number as a telephone in the plan's country dials it, and a foreign one with
 * its +. The box follows only where it would be read back as a box. Returns out. */
char *dialplan_format(const struct config_dialplan *plan, const char *number, int box,
                      char out[NUMBER_SIZE]);
/* False where numbers vary in length, and for extensions. */
bool dialplan_shows_box(const struct config_dialplan *plan, const char *number);

enum number_kind dialplan_kind(const struct config_dialplan *plan, const char *number);
/* The IANA zone and the language's code to assume for a number. */
const char *dialplan_timezone(const struct config_dialplan *plan, const char *number);
const char *dialplan_language(const struct config_dialplan *plan, const char *number);

/* Checks that the settings describe a usable plan. Faults name the key. */
enum smc_err dialplan_check(const struct config_dialplan *plan, struct fault *fault);
