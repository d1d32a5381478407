#include "gateway/service/deliver/verdict.h"

#include "gateway/service/deliver/report.h"
#include "gateway/service/deliver/speech.h"

struct verdict verdict_on(const struct config *config, const struct message *message,
                          const struct attempt *attempt)
{
    const struct config_durations *waits = &config->delivery.retries;
    if (attempt->cause == CAUSE_HANDED_ON)
        return (struct verdict){ VERDICT_AWAIT, 0 };
    if (attempt->cause == CAUSE_DECLINED)
        return (struct verdict){ VERDICT_REPLAN, 0 };
    if (!cause_info(attempt->cause)->temporary || report_was_refused(message, attempt->cause))
        return (struct verdict){ VERDICT_END, 0 };
    /* A message that went along before its retry was due must not pay for the favour. */
    if (attempt->cause == CAUSE_POSTPONED || message->stage == STAGE_RETRY)
        return (struct verdict){ VERDICT_RESUME, 0 };
    if (message->single_shot)
        return (struct verdict){ VERDICT_END, 0 };
    if ((size_t)message->tries < waits->count && !speech_is_futile(message, attempt->cause))
        return (struct verdict){ VERDICT_RETRY, waits->ms[message->tries] };
    bool falls_back = message->channel == CHANNEL_TEXT && message->kind == KIND_TEXT &&
                      speech_suits(config, message);
    return (struct verdict){ falls_back ? VERDICT_SPEAK : VERDICT_END, 0 };
}
