#include "gateway/service/accept/local_time.h"

#include <strings.h>
#include <sys/param.h>

#include "gateway/base/text.h"
#include "gateway/service/deliver/subscriber.h"

#define HALF_DAY_MS (INT64_C(12) * 3600 * 1000)

static int64_t offset_ms(struct service *service, const struct subscriber *line, int64_t at_ms)
{
    return subscriber_local_time(service, line, at_ms).utc_offset_s * INT64_C(1000);
}

/* Where a change of clocks skips or repeats the time, the later reading is taken, so that a text
 * is never early. */
static int64_t moment_of(struct service *service, const struct subscriber *line, int64_t local_ms)
{
    int64_t rough_ms = local_ms - offset_ms(service, line, local_ms);
    int64_t by_new_ms = local_ms - offset_ms(service, line, rough_ms + HALF_DAY_MS);
    int64_t check_ms = local_ms - offset_ms(service, line, by_new_ms);
    return MAX(check_ms, 1);
}

enum smc_err local_time_resolve(struct service *service, struct submission *submission,
                                struct fault *fault)
{
    const char *zone = submission->local_zone;
    if (!*zone)
        return SMC_OK;
    struct subscriber line = subscriber_blank(submission->message.recipient);
    if (strcasecmp(zone, "recipient") == 0)
        store_find_subscriber(service->store, submission->message.recipient, &line);
    else if (store_knows_zone(service->store, zone))
        TEXT_COPY(line.timezone, zone);
    else
        return fault_set(fault, SMC_ERR_INVALID, "timezone",
                         "\"timezone\" must be recipient, or an IANA zone such as Europe/Paris");
    submission->message.send_at_ms = moment_of(service, &line, submission->local_send_at_ms);
    return SMC_OK;
}
