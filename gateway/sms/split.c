/* split.c - making a body: choosing the alphabet, and cutting the payload into parts. */
#include "gateway/base/text.h"
#include "gateway/sms/body.h"
#include "gateway/sms/gsm7.h"
#include "gateway/sms/transliterate.h"
#include "gateway/sms/unicode.h"

/* No longer text fits, even if each septet comes from four bytes of UTF-8. */
enum { TEXT_BYTES_MAX = BODY_PARTS_MAX * USER_DATA_SEPTETS_MAX * 4 };
enum { CHARACTER_UNITS_MAX = 4 }; /* a surrogate pair's octets */

static const struct body_options DEFAULT_OPTIONS = { 0 };

/* Takes the next part's share of the payload. */
static struct reader take_part(struct reader *rest, enum alphabet alphabet, size_t room)
{
    size_t len = rest->left;
    if (len > room) {
        len = room;
        if (alphabet == ALPHABET_GSM7 && rest->next[len - 1] == GSM7_ESCAPE)
            len--;
        if (alphabet == ALPHABET_UCS2) {
            len -= len % 2;
            if (ucs2_starts_pair(rest->next + len - 2))
                len -= 2;
        }
    }
    struct reader part = { 0 };
    reader_take(rest, len, &part);
    return part;
}

static size_t count_parts(struct reader rest, enum alphabet alphabet, size_t room)
{
    size_t count = 0;
    for (; rest.left; count++)
        take_part(&rest, alphabet, room);
    return count;
}

static enum smc_err add_part(struct body *body, uint8_t dcs, struct reader header,
                             const struct concatenation *place, struct reader payload,
                             struct fault *fault)
{
    uint8_t elements[USER_DATA_MAX];
    struct writer whole = WRITER_OVER(elements, sizeof elements);
    if (place)
        header_add_concatenation(&whole, place);
    writer_bytes(&whole, header.next, header.left);

    struct user_data part;
    enum smc_err err =
        user_data_build(&part, dcs, elements, whole.len, payload.next, payload.left, fault);
    if (!err)
        body_append(body, &part);
    return err;
}

static enum smc_err add_parts(struct body *body, uint8_t dcs, struct reader header,
                              struct concatenation place, struct reader rest, size_t room,
                              struct fault *fault)
{
    enum smc_err err = SMC_OK;
    while (!err && rest.left) {
        place.index++;
        err = add_part(body, dcs, header, &place, take_part(&rest, dcs_alphabet(dcs), room), fault);
    }
    return err;
}

static enum smc_err split(struct body *body, uint8_t dcs, struct reader header, struct reader rest,
                          const struct body_options *options, struct fault *fault)
{
    if (header.left < USER_DATA_MAX && rest.left <= user_data_room(dcs, header.left))
        return add_part(body, dcs, header, NULL, rest, fault);

    enum alphabet alphabet = dcs_alphabet(dcs);
    size_t room = user_data_room(dcs, header.left + (options->wide_reference ? 6 : 5));
    if (room < CHARACTER_UNITS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "user_data",
                         "a header of %zu octets leaves no room for the message", header.left);
    size_t total = count_parts(rest, alphabet, room);
    if (total > BODY_PARTS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "text",
                         "the message needs %zu parts in %s, and the most is %d", total,
                         alphabet_name(alphabet), BODY_PARTS_MAX);

    struct concatenation place = { options->reference, options->wide_reference, (uint8_t)total, 0 };
    return add_parts(body, dcs, header, place, rest, room, fault);
}

enum smc_err body_from_payload(struct body *out, uint8_t dcs, const uint8_t *header,
                               size_t header_len, const uint8_t *payload, size_t len,
                               const struct body_options *options, struct fault *fault)
{
    if (dcs_alphabet(dcs) == ALPHABET_UCS2 && !header_len && len % 2)
        return fault_set(fault, SMC_ERR_INVALID, "user_data",
                         "UCS-2 text cannot have an odd length (%zu octets)", len);
    struct body body = { 0 };
    enum smc_err err =
        split(&body, dcs, (struct reader){ header, header_len }, (struct reader){ payload, len },
              options ? options : &DEFAULT_OPTIONS, fault);
    if (err)
        body_free(&body);
    else
        *out = body;
    return err;
}

/* An e followed by a combining acute is the é of the alphabet. */
static bool composed_to_gsm7(const char *text, size_t len, struct writer *septets)
{
    struct writer composed = { 0 };
    unicode_compose(text, len, &composed);
    bool fits =
        composed.len != len && gsm7_from_utf8((const char *)composed.bytes, composed.len, septets);
    writer_free(&composed);
    return fits;
}

/* Returns the DCS. */
static uint8_t encode_text(const char *text, size_t len, bool transliterate, struct writer *out)
{
    if (gsm7_from_utf8(text, len, out) || composed_to_gsm7(text, len, out) ||
        (transliterate && transliterate_text(text, len, TRANSLITERATE_BEST_EFFORT, out)))
        return DCS_GSM7;
    ucs2_from_utf8(text, len, out);
    return DCS_UCS2;
}

enum smc_err body_from_text(struct body *out, const char *text, size_t len,
                            const struct body_options *options, struct fault *fault)
{
    if (len > TEXT_BYTES_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "text",
                         "a text of %zu bytes does not fit in %d parts", len, BODY_PARTS_MAX);
    size_t valid_len = text_valid_utf8_len(text, len);
    if (valid_len < len)
        return fault_set(fault, SMC_ERR_INVALID, "text", "the text is not valid UTF-8 at byte %zu",
                         valid_len + 1);

    struct writer payload = { 0 };
    uint8_t dcs = encode_text(text, len, options && options->transliterate, &payload);
    enum smc_err err =
        body_from_payload(out, dcs, NULL, 0, payload.bytes, payload.len, options, fault);
    writer_free(&payload);
    return err;
}

size_t body_count_parts(const char *text, size_t len, const struct body_options *options)
{
    struct body body = { 0 };
    size_t count = body_from_text(&body, text, len, options, NULL) ? 0 : body.count;
    body_free(&body);
    return count;
}

/* Whether its header says only where the part belongs, and by which tables it is read. */
static bool is_plain(const struct user_data *part)
{
    struct reader header = user_data_header(part), value;
    for (uint8_t id; header_next(&header, &id, &value);)
        if (id != HEADER_CONCATENATION && id != HEADER_WIDE_CONCATENATION &&
            id != HEADER_SINGLE_SHIFT && id != HEADER_LOCKING_SHIFT)
            return false;
    return !header.left;
}

/* Stand-ins can make two parts of one. The reference then comes from the content, so that it is
 * the same at each attempt. */
static struct body_options options_like(const struct user_data *first)
{
    struct concatenation place = { 0 };
    if (!user_data_concatenation(first, &place))
        for (size_t i = 0; i < first->len; i++)
            place.reference = (uint8_t)(place.reference * 31 + first->bytes[i]);
    return (struct body_options){ .reference = place.reference, .wide_reference = place.wide };
}

bool body_to_gsm(const struct body *body, struct body *out)
{
    /* Some senders choose the alphabet part by part. */
    const struct user_data *wider = NULL;
    for (size_t at = 0; at < body->count; at++) {
        if (!is_plain(&body->parts[at]))
            return false;
        if (dcs_alphabet(body->parts[at].dcs) != ALPHABET_GSM7)
            wider = &body->parts[at];
    }
    if (!wider || !body_is_complete(body) || !body_is_writing(body))
        return false;

    struct body_options options = options_like(&body->parts[0]);
    struct writer text = { 0 }, septets = { 0 };
    bool done =
        body_text(body, &text) &&
        transliterate_text((const char *)text.bytes, text.len, TRANSLITERATE_FAITHFUL, &septets) &&
        !body_from_payload(out, dcs_as_gsm7(wider->dcs), NULL, 0, septets.bytes, septets.len,
                           &options, NULL);
    writer_free(&text);
    writer_free(&septets);
    return done;
}

bool body_drop_tables(struct body *body)
{
    bool uses_tables = false;
    for (size_t at = 0; at < body->count; at++) {
        if (!is_plain(&body->parts[at]))
            return false;
        uses_tables |= national_is_used(user_data_tables(&body->parts[at]));
    }
    struct writer text = { 0 }, payload = { 0 };
    if (!uses_tables || !body_text(body, &text))
        return false;

    struct body plain;
    struct body_options options = options_like(&body->parts[0]);
    uint8_t dcs = body->parts[0].dcs;
    bool fits_gsm = encode_text((const char *)text.bytes, text.len, false, &payload) == DCS_GSM7;
    if (fits_gsm != (dcs_alphabet(dcs) == ALPHABET_GSM7))
        dcs = fits_gsm ? dcs_as_gsm7(dcs) : dcs_as_ucs2(dcs);
    bool done =
        !body_from_payload(&plain, dcs, NULL, 0, payload.bytes, payload.len, &options, NULL);
    if (done) {
        body_free(body);
        *body = plain;
    }
    writer_free(&text);
    writer_free(&payload);
    return done;
}

bool body_cut(struct body *body, size_t parts, uint8_t reference)
{
    if (parts <= body->count || parts > BODY_PARTS_MAX || !body_is_complete(body))
        return false;
    uint8_t dcs = body->parts[0].dcs;
    for (const struct user_data *part = body->parts; part < body->parts + body->count; part++)
        if (part->dcs != dcs || !is_plain(part) || national_is_used(user_data_tables(part)))
            return false;

    struct writer payload = { 0 };
    body_data(body, &payload);
    const struct reader all = { payload.bytes, payload.len };
    size_t room = all.left / parts > CHARACTER_UNITS_MAX ? all.left / parts : CHARACTER_UNITS_MAX;
    size_t total;
    while ((total = count_parts(all, dcs_alphabet(dcs), room)) > parts)
        room++;

    struct body cut = { 0 };
    struct concatenation place = { .reference = reference, .total = (uint8_t)total };
    bool done = total > body->count &&
                add_parts(&cut, dcs, (struct reader){ 0 }, place, all, room, NULL) == SMC_OK;
    body_free(done ? body : &cut);
    if (done)
        *body = cut;
    writer_free(&payload);
    return done;
}
