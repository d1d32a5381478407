/* audit.h - the audit log. rest.c feeds it, so a route need do nothing to be covered. */
#pragma once
#include "northbound/http/rest.h"

/* Whether the call, if it succeeds, is a change made by the operator or with the scope manage. */
bool audit_applies(const struct rest_call *call);
/* In the transaction that made the change. */
void audit_record(struct service *service, struct rest_call *call);
