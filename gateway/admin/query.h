/* query.h - what a tenant or an admin may see of messages, and cancelling them.
 * A message that is not theirs to see is SMC_ERR_NOT_FOUND. Results are the caller's. */
#pragma once
#include "gateway/model/message_json.h"
#include "gateway/service/service.h"
#include "gateway/store/keys.h"

enum { QUERY_LIMIT_DEFAULT = 50, QUERY_LIMIT_MAX = 1000 };

/* As the user typed them; NULL for any. Faults name these fields. */
struct query {
    const char *direction, *status, *to, *limit, *cursor;
    const char *tenant; /* for an admin */
};

/* The id of a part gives the whole message, once that is joined. */
enum smc_err query_find(struct service *service, const struct principal *who, const char *id,
                        struct message *out, struct fault *fault);

/* The message, as message_json gives it. */
enum smc_err query_message(struct service *service, const struct principal *who, const char *id,
                           json_t **out, struct fault *fault);
/* {"messages": [...], "next": cursor or null} */
enum smc_err query_messages(struct service *service, const struct principal *who,
                            const struct query *query, json_t **out, struct fault *fault);
/* {"attempts": [...]} */
enum smc_err query_attempts(struct service *service, const struct principal *who, const char *id,
                            json_t **out, struct fault *fault);
/* Gives the message; SMC_ERR_CONFLICT when it is too late. Cancelling twice is no fault. */
enum smc_err query_cancel(struct service *service, const struct principal *who, const char *id,
                          json_t **out, struct fault *fault);
