#include "gateway/sms/user_data.h"

#include "gateway/sms/gsm7.h"
#include "gateway/sms/unicode.h"

static bool is_packed(uint8_t dcs)
{
    return dcs_alphabet(dcs) == ALPHABET_GSM7;
}

static const char *unit_name(uint8_t dcs)
{
    return is_packed(dcs) ? "septets" : "octets";
}

static size_t udl_max(uint8_t dcs)
{
    return is_packed(dcs) ? USER_DATA_SEPTETS_MAX : USER_DATA_MAX;
}

/* How much of TP-UDL goes to a header of so many octets, its length octet among them. */
static size_t header_units(uint8_t dcs, size_t octets)
{
    return is_packed(dcs) ? gsm7_septets_over(octets) : octets;
}

static size_t payload_start(const struct user_data *data)
{
    return data->has_header && data->len ? header_units(data->dcs, 1U + data->bytes[0]) : 0;
}

size_t user_data_octets(uint8_t dcs, uint8_t udl)
{
    return is_packed(dcs) ? gsm7_packed_len(udl) : udl;
}

size_t user_data_room(uint8_t dcs, size_t header_len)
{
    if (header_len >= USER_DATA_MAX)
        return 0;
    return udl_max(dcs) - (header_len ? header_units(dcs, 1 + header_len) : 0);
}

enum smc_err user_data_build(struct user_data *out, uint8_t dcs, const uint8_t *header,
                             size_t header_len, const uint8_t *payload, size_t len,
                             struct fault *fault)
{
    if (header_len >= USER_DATA_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "user_data",
                         "the header has %zu octets, and at most %d fit", header_len,
                         USER_DATA_MAX - 1);
    size_t room = user_data_room(dcs, header_len);
    if (len > room)
        return fault_set(fault, SMC_ERR_TOO_LONG, "user_data",
                         "there are %zu %s, and at most %zu fit in one part", len, unit_name(dcs),
                         room);
    size_t septets = is_packed(dcs) ? len : 0;
    for (size_t i = 0; i < septets; i++)
        if (payload[i] > 0x7f)
            return fault_set(fault, SMC_ERR_INVALID, "user_data",
                             "byte %zu is not in the GSM 7-bit alphabet", i + 1);

    size_t start = udl_max(dcs) - room;
    *out = (struct user_data){ .dcs = dcs,
                               .has_header = header_len > 0,
                               .udl = (uint8_t)(start + len) };
    out->len = (uint8_t)user_data_octets(dcs, out->udl);
    if (header_len) {
        out->bytes[0] = (uint8_t)header_len;
        memcpy(out->bytes + 1, header, header_len);
    }
    if (is_packed(dcs))
        gsm7_pack(payload, len, start, out->bytes);
    else if (len)
        memcpy(out->bytes + start, payload, len);
    return SMC_OK;
}

enum smc_err user_data_check(const struct user_data *data, struct fault *fault)
{
    const char *units = unit_name(data->dcs);
    size_t octets = user_data_octets(data->dcs, data->udl);

    if (data->udl > udl_max(data->dcs))
        return fault_set(fault, SMC_ERR_TOO_LONG, "TP-UDL",
                         "the user data length says %u %s, and the most is %zu", data->udl, units,
                         udl_max(data->dcs));
    if (data->len != octets) {
        enum smc_err code = data->len < octets ? SMC_ERR_TRUNCATED : SMC_ERR_INVALID;
        if (is_packed(data->dcs))
            return fault_set(
                fault, code, "TP-UDL",
                "the user data length says %u septets (%zu octets), but %u octets follow",
                data->udl, octets, data->len);
        return fault_set(fault, code, "TP-UDL",
                         "the user data length says %u octets, but %u follow", data->udl,
                         data->len);
    }
    if (data->has_header && !data->len)
        return fault_set(fault, SMC_ERR_INVALID, "TP-UDHI",
                         "a header is announced, but there is no user data");
    if (payload_start(data) > data->udl)
        return fault_set(fault, SMC_ERR_INVALID, "TP-UDH",
                         "a header of %u octets does not fit in user data of %u %s",
                         1U + data->bytes[0], data->udl, units);
    /* With a header, the other half of the character may be in the next part. */
    if (dcs_alphabet(data->dcs) == ALPHABET_UCS2 && !data->has_header && data->len % 2)
        return fault_set(fault, SMC_ERR_INVALID, "TP-UDL",
                         "UCS-2 text cannot have an odd length (%u octets)", data->len);
    return SMC_OK;
}

struct reader user_data_header(const struct user_data *data)
{
    struct reader all = { data->bytes, data->len <= USER_DATA_MAX ? data->len : 0 };
    struct reader header = { data->bytes, 0 };
    if (data->has_header)
        reader_lv(&all, &header);
    return header;
}

void user_data_payload(const struct user_data *data, struct writer *out)
{
    size_t start = payload_start(data);
    if (start >= data->udl || data->udl > udl_max(data->dcs))
        return;
    size_t count = data->udl - start;
    if (!is_packed(data->dcs)) {
        writer_bytes(out, data->bytes + start, count);
        return;
    }
    uint8_t septets[USER_DATA_SEPTETS_MAX];
    gsm7_unpack(data->bytes, start, count, septets);
    writer_bytes(out, septets, count);
}

bool header_next(struct reader *header, uint8_t *id, struct reader *value)
{
    struct reader rest = *header;
    if (!reader_u8(&rest, id) || !reader_lv(&rest, value))
        return false;
    *header = rest;
    return true;
}

void header_add_concatenation(struct writer *header, const struct concatenation *concatenation)
{
    writer_u8(header, concatenation->wide ? HEADER_WIDE_CONCATENATION : HEADER_CONCATENATION);
    writer_u8(header, concatenation->wide ? 4 : 3);
    if (concatenation->wide)
        writer_u8(header, (uint8_t)(concatenation->reference >> 8));
    writer_u8(header, (uint8_t)concatenation->reference);
    writer_u8(header, concatenation->total);
    writer_u8(header, concatenation->index);
}

static bool read_concatenation(uint8_t id, struct reader value, struct concatenation *out)
{
    bool wide = id == HEADER_WIDE_CONCATENATION;
    if ((!wide && id != HEADER_CONCATENATION) || value.left != (wide ? 4 : 3))
        return false;
    const uint8_t *b = value.next;
    *out = (struct concatenation){ .reference = (uint16_t)(wide ? b[0] << 8 | b[1] : b[0]),
                                   .wide = wide,
                                   .total = b[value.left - 2],
                                   .index = b[value.left - 1] };
    return out->index >= 1 && out->index <= out->total;
}

/* 9.2.3.24: of repeated elements the last counts, and a header whose last element overruns it is
 * ignored as a whole. */
bool user_data_concatenation(const struct user_data *data, struct concatenation *out)
{
    struct reader header = user_data_header(data), value;
    struct concatenation last = { 0 }, candidate;

    for (uint8_t id; header_next(&header, &id, &value);)
        if (read_concatenation(id, value, &candidate))
            last = candidate;
    if (!last.total || header.left)
        return false;
    *out = last;
    return true;
}

bool user_data_is_text(const struct user_data *data)
{
    if (dcs_alphabet(data->dcs) != ALPHABET_8BIT)
        return true;
    struct reader header = user_data_header(data), value;
    for (uint8_t id; header_next(&header, &id, &value);)
        if (id == HEADER_PORTS || id == HEADER_WIDE_PORTS)
            return false;

    uint8_t bytes[USER_DATA_MAX];
    struct writer payload = WRITER_OVER(bytes, sizeof bytes);
    user_data_payload(data, &payload);
    return !dcs_is_compressed(data->dcs) && latin1_is_text(bytes, payload.len);
}

/* Repeated and overrunning elements count as they do for concatenation. */
struct national_tables header_tables(struct reader header)
{
    struct reader value;
    uint8_t locking = 0, single = 0;
    for (uint8_t id; header_next(&header, &id, &value);) {
        if (id == HEADER_LOCKING_SHIFT && value.left == 1)
            locking = *value.next;
        else if (id == HEADER_SINGLE_SHIFT && value.left == 1)
            single = *value.next;
    }
    return header.left ? (struct national_tables){ 0 } : national_known(locking, single);
}

struct national_tables user_data_tables(const struct user_data *data)
{
    return is_packed(data->dcs) ? header_tables(user_data_header(data))
                                : (struct national_tables){ 0 };
}

void user_data_decode(const struct user_data *like, struct reader payload, struct writer *out)
{
    enum alphabet alphabet = dcs_alphabet(like->dcs);
    struct national_tables tables = user_data_tables(like);
    if (national_is_used(tables))
        national_to_utf8(tables, payload.next, payload.left, out);
    else if (alphabet == ALPHABET_GSM7)
        gsm7_to_utf8(payload.next, payload.left, out);
    else if (alphabet == ALPHABET_UCS2)
        ucs2_to_utf8(payload.next, payload.left, out);
    else
        latin1_to_utf8(payload.next, payload.left, out);
}

bool user_data_text(const struct user_data *data, struct writer *out)
{
    if (!user_data_is_text(data))
        return false;
    uint8_t bytes[USER_DATA_SEPTETS_MAX];
    struct writer payload = WRITER_OVER(bytes, sizeof bytes);
    user_data_payload(data, &payload);
    user_data_decode(data, (struct reader){ bytes, payload.len }, out);
    return true;
}
