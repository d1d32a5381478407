/* describe.h - a TPDU as `smcgw pdu` and `smcgw decode` show it. */
#pragma once
#include <jansson.h>

#include "gateway/sms/tpdu.h"

/* "submit", "deliver", "status-report", "submit-report" or "deliver-report". */
const char *tpdu_type_name(enum tpdu_type type);
/* TP-ST and TP-FCS in words; never NULL. */
const char *tpdu_status_meaning(uint8_t status);
const char *tpdu_fcs_meaning(uint8_t fcs);

/* A new object with the members that docs/reference/messages.md lists. */
json_t *tpdu_describe(const struct tpdu *tpdu);
/* Appends such an object as aligned lines, safe to print on a terminal. */
void description_write(json_t *description, struct writer *out);
