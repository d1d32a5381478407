/* twilio_credentials.h - a tenant's account SID and auth token, for clients written for Twilio.
 * Joined by a colon, as Basic authentication sends them, they are one of the tenant's keys. */
#pragma once
#include "gateway/admin/operation.h"

/* Makes them, or replaces the token. An admin may choose both, so that a customer keeps its own. */
operation_fn twilio_credentials_make;
