/* body.c - keeping parts, and joining them. */
#include "gateway/sms/body.h"

#include <stdlib.h>

#include "gateway/base/memory.h"

static const char MISSING_PART[] = "[…]";

void body_append(struct body *body, const struct user_data *part)
{
    body->parts = memory_resize(body->parts, body->count + 1, sizeof *body->parts);
    body->parts[body->count++] = *part;
}

/* Zeroed for a part that stands alone. */
static struct concatenation place_of(const struct user_data *part)
{
    struct concatenation place = { 0 };
    user_data_concatenation(part, &place);
    return place;
}

bool body_insert(struct body *body, const struct user_data *part)
{
    uint8_t index = place_of(part).index;
    size_t at = 0;
    while (at < body->count && place_of(&body->parts[at]).index < index)
        at++;
    if (at < body->count && place_of(&body->parts[at]).index == index)
        return false;

    body_append(body, part);
    memmove(body->parts + at + 1, body->parts + at, (body->count - 1 - at) * sizeof *part);
    body->parts[at] = *part;
    return true;
}

struct body body_copy(const struct body *body)
{
    if (!body->count)
        return (struct body){ 0 };
    return (struct body){ memory_copy(body->parts, body->count * sizeof *body->parts),
                          body->count };
}

void body_free(struct body *body)
{
    free(body->parts);
    *body = (struct body){ 0 };
}

/* Whether parts are missing before position `at`, which may be the end. */
static bool has_gap_before(const struct body *body, size_t at)
{
    struct concatenation previous = { 0 };
    if (at > 0)
        previous = place_of(&body->parts[at - 1]);
    if (at == body->count)
        return previous.index < previous.total;
    return place_of(&body->parts[at]).index > previous.index + 1;
}

bool body_is_complete(const struct body *body)
{
    for (size_t at = 0; at <= body->count; at++)
        if (has_gap_before(body, at))
            return false;
    return body->count > 0;
}

static bool are_coded_alike(const struct user_data *a, const struct user_data *b)
{
    struct national_tables of_a = user_data_tables(a), of_b = user_data_tables(b);
    return dcs_alphabet(a->dcs) == dcs_alphabet(b->dcs) && of_a.locking == of_b.locking &&
           of_a.single == of_b.single;
}

/* Reads neighbouring parts in one coding as one payload, because other senders do split
 * escapes and surrogate pairs. Returns the position after them. */
static size_t write_run(const struct body *body, size_t at, struct writer *out)
{
    const struct user_data *first = &body->parts[at];
    struct writer payload = { 0 };
    do {
        user_data_payload(&body->parts[at++], &payload);
    } while (at < body->count && are_coded_alike(first, &body->parts[at]) &&
             !has_gap_before(body, at));
    user_data_decode(first, (struct reader){ payload.bytes, payload.len }, out);
    writer_free(&payload);
    return at;
}

bool body_text(const struct body *body, struct writer *out)
{
    for (size_t at = 0; at < body->count; at++)
        if (!user_data_is_text(&body->parts[at]))
            return false;
    for (size_t at = 0;; at = write_run(body, at, out)) {
        if (has_gap_before(body, at))
            writer_text(out, MISSING_PART);
        if (at == body->count)
            return true;
    }
}

void body_data(const struct body *body, struct writer *out)
{
    for (size_t at = 0; at < body->count; at++)
        user_data_payload(&body->parts[at], out);
}

bool body_is_writing(const struct body *body)
{
    struct writer octets = { 0 };
    bool is_text = body->count > 0;
    for (size_t at = 0; at < body->count; at++) {
        is_text &= user_data_is_text(&body->parts[at]);
        if (dcs_alphabet(body->parts[at].dcs) == ALPHABET_8BIT)
            user_data_payload(&body->parts[at], &octets);
    }
    size_t count = octets.len, beyond_ascii = 0;
    for (size_t i = 0; i < count; i++)
        beyond_ascii += octets.bytes[i] > 0x7f;
    writer_free(&octets);
    return is_text && (count == 0 || (beyond_ascii > 0 && 2 * beyond_ascii <= count));
}
