/* condition.h - entity tags, If-Match and If-None-Match (RFC 9110, section 13). Pure.
 *
 * A record's tag is a digest of its public form, so no table keeps a version. */
#pragma once
#include "gateway/admin/operation.h"

/* With its quotes. */
void condition_etag(const json_t *record, char out[ETAG_SIZE]);
/* SMC_ERR_STALE unless the headers, either of which may be NULL, hold for the record as it is now.
 * A NULL record is one that does not exist. */
enum smc_err condition_check(const char *if_match, const char *if_none_match, const json_t *record,
                             struct fault *fault);
