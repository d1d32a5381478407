/* login.h - finding out who is asking, for a dialect's `authenticate`. Each function takes over
 * the call, and either admits it or answers 401 in the dialect's form. */
#pragma once
#include "northbound/http/call.h"

/* By an API key or an admin token, wherever the dialect carries it. */
void login_with_key(struct rest_call *call, const char *token);
/* By other credentials. `identify` sets the `op.who` of the call whose job it is given. If it
 * returns SMC_ERR_FORBIDDEN, that counts as a failed login, and the answer is held back. */
void login_with(struct rest_call *call,
                enum smc_err (*identify)(struct service *, struct job *, struct fault *));
/* For a request that carries no credentials. */
void login_challenge(struct rest_call *call, const struct fault *fault);

/* Our own API's: "Authorization: Bearer KEY", and problem documents. */
extern const struct rest_dialect rest_native;
