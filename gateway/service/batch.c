#include "gateway/service/batch.h"

#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/batch_keys.h"
#include "gateway/store/messages.h"

enum { ROW_KEY_SIZE = 64 };

enum smc_err batch_claim_key(struct service *service, struct batch_key *key, struct fault *fault)
{
    if (!key->text)
        return SMC_OK;
    struct idempotency entry;
    char name[IDEMPOTENCY_KEY_MAX + 8];
    TEXT_FORMAT(name, "batch:%s", key->text);
    memcpy(entry.digest, key->digest, DIGEST_BYTES);
    uuid_make(entry.message_id);
    store_claim_key(service->store, key->tenant_id, name, service->config->delivery.idempotency.ms,
                    &entry);
    if (memcmp(entry.digest, key->digest, DIGEST_BYTES) != 0)
        return fault_set(fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                         "this key was already used for a different batch");
    TEXT_COPY(key->id, entry.message_id);
    return SMC_OK;
}

static char *row_key(const struct batch_key *key, const struct batch_row *row,
                     char out[ROW_KEY_SIZE])
{
    text_format(out, ROW_KEY_SIZE, "row:%s:%zu", key->id, row->number);
    return out;
}

/* The lock makes a repeat on another node wait for our commit. */
static json_t *find_accepted(struct service *service, const struct batch_key *key,
                             const struct batch_row *rows, size_t count)
{
    char name[ROW_KEY_SIZE];
    json_t *names = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(names, json_string(row_key(key, &rows[i], name)));
    store_lock(service->store, key->id);
    json_t *accepted = store_find_keys(service->store, key->tenant_id, names);
    json_decref(names);
    return accepted;
}

static enum smc_err recall(struct service *service, const char *id, struct batch_row *row)
{
    struct submission *submission = &row->submission;
    if (submission->earlier)
        message_clear(submission->earlier);
    else
        submission->earlier = MEMORY_NEW(struct message);
    if (store_find_message(service->store, id, submission->earlier))
        return SMC_OK;
    return fault_set(&row->fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                     "this row was sent as message %s, since erased", id);
}

void batch_accept(struct service *service, const struct batch_key *key, struct batch_row *rows,
                  size_t count)
{
    json_t *earlier = key->text ? find_accepted(service, key, rows, count) : NULL;
    json_t *fresh = json_object();
    for (struct batch_row *row = rows; row < rows + count; row++) {
        if (!row->readable)
            continue;
        char name[ROW_KEY_SIZE];
        const char *id = json_string_value(json_object_get(earlier, row_key(key, row, name)));
        row->fault.code = id ? recall(service, id, row)
                             : accept_submission(service, &row->submission, &row->fault);
        if (key->text && !id && row->fault.code == SMC_OK)
            json_object_set_new(fresh, name, json_string(row->submission.message.id));
    }
    if (json_object_size(fresh))
        store_save_keys(service->store, key->tenant_id, fresh,
                        service->config->delivery.idempotency.ms);
    json_decref(fresh);
    json_decref(earlier);
}
