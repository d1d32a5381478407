/* answer.h - reads what a provider says, by its rules: its answers, its receipts and its texts. */
#pragma once
#include "gateway/model/peer_receipt.h"
#include "gateway/provider/meaning.h"
#include "gateway/provider/pick.h"
#include "gateway/provider/provider.h"

struct provider_answer {
    enum meaning meaning;
    json_t *ids; /* an array of what its receipts will be known by; the caller's to free */
    char detail[PEER_ERROR_SIZE];
};

/* Of the answer to a request for sending, which had our own id. */
struct provider_answer provider_read_answer(const struct provider *provider, long http_status,
                                            const struct utterance *said, const char *own_id);
/* Why an answer to polling is of no use. */
void provider_describe(const struct provider *provider, long http_status,
                       const struct utterance *said, char out[PEER_ERROR_SIZE]);

/* False unless it tells how a message ended. `id` is the one that was asked about, or NULL. */
bool provider_read_receipt(const struct provider *provider, const struct utterance *said,
                           const char *id, struct peer_receipt *out);

enum { PROVIDER_TEXT_ID_SIZE = 200 };

struct provider_text {
    char id[PROVIDER_TEXT_ID_SIZE]; /* any of these three may be "" */
    char sender[NUMBER_SIZE], called[NUMBER_SIZE];
    struct body body; /* the caller's to free */
};

/* SMC_ERR_NOT_FOUND when it is not a text from a mobile. */
enum smc_err provider_read_text(const struct provider *provider, const struct config *config,
                                const struct utterance *said, struct provider_text *out,
                                struct fault *fault);
