/* smtp.h - one mail's transfer to the relay, and what its end means. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/service/deliver/leased_message.h"
#include "northbound/mail/refusal.h"
#include "northbound/transfers.h"

struct smtp { /* zeroed at first */
    struct transfer transfer;
    struct curl_slist *recipients;
    struct writer letter;
    size_t bytes_sent;
    struct refusal refusal;
};

/* Makes the transfer ready, but for its `done`. Otherwise says why in the attempt. */
bool smtp_prepare(struct smtp *smtp, const struct config *config,
                  const struct leased_message *leased, struct attempt *attempt);
/* Sets the cause and the detail, once the transfer is done. */
void smtp_judge(const struct smtp *smtp, struct attempt *attempt);
void smtp_clear(struct smtp *smtp);

/* For `smcgw check`: greets the relay and logs in, and sends nothing. It blocks. */
void smtp_examine(const struct config *config);
