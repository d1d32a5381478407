#include "gateway/admin/condition.h"

#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* These report on traffic, and change while nobody has changed the record. */
static const char *const readings[] = { "binds", "quota_used", "balance" };

void condition_etag(const json_t *record, char out[ETAG_SIZE])
{
    uint8_t digest[crypto_generichash_BYTES_MIN];
    char hex[2 * sizeof digest + 1];
    json_t *settled = memory_checked(json_copy((json_t *)record));
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        json_object_del(settled, readings[i]);
    char *text = memory_checked(json_dumps(settled, JSON_COMPACT | JSON_SORT_KEYS));
    crypto_generichash(digest, sizeof digest, (const uint8_t *)text, strlen(text), NULL, 0);
    text_format(out, ETAG_SIZE, "\"%s\"", sodium_bin2hex(hex, sizeof hex, digest, sizeof digest));
    free(text);
    json_decref(settled);
}

/* A proxy that compresses an answer marks its tag as weak, with W/. It still names the same record,
 * so the mark is passed over. */
static bool names(const char *header, const json_t *record)
{
    char etag[ETAG_SIZE];
    if (!record)
        return false;
    condition_etag(record, etag);
    return header[strspn(header, " \t")] == '*' || strstr(header, etag);
}

enum smc_err condition_check(const char *if_match, const char *if_none_match, const json_t *record,
                             struct fault *fault)
{
    if (if_match && !names(if_match, record))
        return fault_set(fault, SMC_ERR_STALE, "If-Match", "%s",
                         record ? "it has been changed since you read it; read it again"
                                : "it does not exist, or has been removed since you read it");
    if (if_none_match && names(if_none_match, record))
        return fault_set(fault, SMC_ERR_STALE, "If-None-Match",
                         "it exists already, and has been left as it is");
    return SMC_OK;
}
