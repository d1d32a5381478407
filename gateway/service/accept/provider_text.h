/* provider_text.h - a mobile's text, as an HTTP provider tells of it. */
#pragma once
#include "gateway/provider/answer.h"
#include "gateway/service/service.h"

/* As mobile_text_accept. SMC_ERR_NOT_FOUND when what was said is no such text. */
enum smc_err provider_text_accept(struct service *service, const struct provider *provider,
                                  const struct utterance *said, struct fault *fault);
