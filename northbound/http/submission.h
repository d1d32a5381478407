/* submission.h - from the fields of a request, or of a batch's row, to a submission. */
#pragma once
#include <sodium.h>

#include "gateway/service/accept/accept.h"
#include "northbound/http/call.h"

/* The names of the fields, the required ones first. */
enum { SUBMISSION_FIELD_COUNT = 13, SUBMISSION_REQUIRED_COUNT = 2 };
extern const char *const submission_fields[SUBMISSION_FIELD_COUNT];

/* Reads and closes the fields, whose fault this is. Follow with submission_clear in any case. */
enum smc_err submission_from_fields(struct submission *out, struct fields *fields, int tenant_id,
                                    struct fault *fault);
/* The same for a request's body, with its Idempotency-Key. */
enum smc_err submission_from_request(struct submission *out, struct httpd_request *request,
                                     struct fields *body, int tenant_id);
/* Adds the header that tells a repeat from a first acceptance. */
void submission_mark_repeat(struct httpd_request *request, const struct submission *submission);
/* The message that was accepted, or for a repeat the earlier one. */
void submission_write_json(struct writer *out, const struct submission *submission);

/* The Idempotency-Key header; *key is NULL without one. */
enum smc_err submission_key(const struct httpd_request *request, const char **key,
                            struct fault *fault);
/* Neither spacing nor the order of members changes the digest. */
void submission_digest_more(crypto_generichash_state *state, const json_t *json);
