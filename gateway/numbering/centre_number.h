/* centre_number.h - the centre's own numbers, as the settings write them.
 *
 * centre.number is a list such as "0193010, 1470P1709400". P is a pause, and what comes before it
 * is a prefix that the network may or may not pass on. centre.calling_number is a template such
 * as "0193010{box}". */
#pragma once
#include "gateway/config/config.h"
#include "gateway/numbering/number.h"

/* What follows the centre's number in the caller ID of a text call. */
enum caller_id_suffix {
    SUFFIX_AS_SET, /* as the template has it */
    SUFFIX_NONE,
    SUFFIX_BOX,
    SUFFIX_BOX_AND_ZERO,
    SUFFIX_COUNT,
};
extern const char *const caller_id_suffix_names[SUFFIX_COUNT]; /* NULL for SUFFIX_AS_SET */

struct centre_match {
    int length; /* of the number that fitted: 0 for *, and -1 when none did */
    int box;    /* the digit after it, or BOX_NONE */
};

/* Finds the longest of the numbers that a telephone could have dialled to make this call. */
struct centre_match centre_number_match(const struct config_dialplan *plan, const char *numbers,
                                        const char *called);
/* The first of the list without its prefix. Returns out. */
char *centre_number_first(const char *numbers, char out[NUMBER_SIZE]);
/* Fills in a template. Returns out. */
char *centre_number_present(const char *template, enum caller_id_suffix suffix, int box,
                            char out[NUMBER_SIZE]);

bool centre_numbers_are_valid(const char *numbers);
bool centre_template_is_valid(const char *template);
