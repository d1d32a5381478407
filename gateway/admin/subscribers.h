/* subscribers.h - the operator's view of subscribers, as JSON. Numbers are as they were typed, and
 * results are the caller's. A refusal may have written something: roll it back. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/service/service.h"

enum subscribers_mode {
    SUBSCRIBERS_REPLACE, /* options that are left out return to a new subscriber's */
    SUBSCRIBERS_AMEND,   /* they stay; a line without a record starts as an ordinary one */
};

enum smc_err subscribers_show(struct service *service, const char *number, json_t **out,
                              struct fault *fault);
/* {"subscribers": [...], "next": cursor or null}, without their lists. The fields are tenant, limit
 * and cursor; here and below, fields are closed. */
enum smc_err subscribers_list(struct service *service, struct fields *query, json_t **out);
/* Gives the record as it then is. In either mode, lists change only if they are given.
 * The fields were opened with this fault. */
enum smc_err subscribers_write(struct service *service, const char *number,
                               enum subscribers_mode mode, struct fields *fields, json_t **out,
                               struct fault *fault);
/* One row of a table, for a number in the stored form. The line is subscribed unless the row
 * says otherwise; other options that are left out stay. */
enum smc_err subscribers_import(struct service *service, const char *number, struct fields *fields);
enum smc_err subscribers_delete(struct service *service, const char *number, struct fault *fault);
