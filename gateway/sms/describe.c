#include "gateway/sms/describe.h"

#include <inttypes.h>

#include "gateway/base/memory.h"
#include "gateway/sms/unicode.h"

struct meaning {
    uint8_t code;
    const char *text;
};

/* TS 23.040 9.2.3.15, and STI 27 3.2.22 for 0x50 and from 0x70. */
static const struct meaning STATUSES[] = {
    { 0x00, "delivered" },
    { 0x01, "forwarded, delivery not confirmed" },
    { 0x02, "replaced by the centre" },
    { 0x20, "congestion, still trying" },
    { 0x21, "busy, still trying" },
    { 0x22, "no answer, still trying" },
    { 0x41, "incompatible destination" },
    { 0x42, "refused by the recipient" },
    { 0x43, "unreachable" },
    { 0x46, "validity expired" },
    { 0x47, "deleted by the sender" },
    { 0x48, "deleted by the centre" },
    { 0x50, "unknown number" },
    { 0x60, "congestion or memory full" },
    { 0x61, "busy" },
    { 0x62, "no answer" },
    { 0x70, "network fault" },
    { 0x71, "anonymous messages refused" },
    { 0x72, "line suspended" },
    { 0x73, "the forwarding target refuses" },
    { 0x74, "the forwarding target is suspended" },
    { 0x75, "bad format" },
    { 0x76, "not an SMS telephone" },
    { 0x78, "short number" },
};

static const struct meaning CAUSES[] = {
    { FCS_BAD_TPDU, "TPDU not supported" },
    { 0xc0, "centre busy" },
    { FCS_NOT_SUBSCRIBED, "sender not subscribed" },
    { FCS_SYSTEM_FAILURE, "system failure" },
    { FCS_BAD_DESTINATION, "invalid destination" },
    { 0xc4, "destination barred" },
    { FCS_DUPLICATE, "duplicate" },
    { FCS_STORAGE_FULL, "storage full" },
    { FCS_MEMORY_EXCEEDED, "memory capacity exceeded" },
    { FCS_UNSPECIFIED, "unspecified error" },
};

static const char *look_up(const struct meaning *table, size_t count, uint8_t code,
                           const char *otherwise)
{
    for (size_t i = 0; i < count; i++)
        if (table[i].code == code)
            return table[i].text;
    return otherwise;
}

const char *tpdu_status_meaning(uint8_t status)
{
    static const char *const GROUPS[] = { "completed", "temporary error, still trying",
                                          "permanent error", "temporary error, given up" };
    return look_up(STATUSES, COUNT_OF(STATUSES), status,
                   status < 0x80 ? GROUPS[status >> 5] : "reserved");
}

const char *tpdu_fcs_meaning(uint8_t fcs)
{
    return look_up(CAUSES, COUNT_OF(CAUSES), fcs, "other error");
}

const char *tpdu_type_name(enum tpdu_type type)
{
    static const char *const NAMES[] = {
        [TPDU_SUBMIT] = "submit",
        [TPDU_DELIVER] = "deliver",
        [TPDU_STATUS_REPORT] = "status-report",
        [TPDU_SUBMIT_REPORT] = "submit-report",
        [TPDU_DELIVER_REPORT] = "deliver-report",
    };
    return NAMES[type];
}

static void set(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value);
}

static void set_hex(json_t *object, const char *key, const uint8_t *bytes, size_t len)
{
    struct writer hex = { 0 };
    writer_hex(&hex, bytes, len);
    set(object, key, json_string(writer_string(&hex)));
    writer_free(&hex);
}

static void set_time(json_t *object, const char *key, const struct timestamp *time)
{
    char text[TIMESTAMP_TEXT_SIZE];
    if (time->unix_s)
        set(object, key, json_string(timestamp_format(time, text)));
}

static void describe_validity(json_t *object, const struct validity *validity)
{
    static const char *const FORMATS[] = { "none", "enhanced", "relative", "absolute" };
    struct timestamp end;
    int64_t period_s = validity_end_s(validity, 0);

    set(object, "validity_format", json_string(FORMATS[validity->format]));
    if (validity_is_single_shot(validity))
        set(object, "single_shot", json_true());
    if (validity->format == VALIDITY_ABSOLUTE && timestamp_decode(&end, validity->bytes))
        set_time(object, "valid_until", &end);
    else if (period_s)
        set(object, "valid_for", json_integer(period_s));
}

static void describe_coding(json_t *object, uint8_t dcs)
{
    set(object, "dcs", json_integer(dcs));
    set(object, "alphabet", json_string(alphabet_name(dcs_alphabet(dcs))));
    if (dcs_class(dcs) != DCS_NO_CLASS)
        set(object, "class", json_integer(dcs_class(dcs)));
    if (dcs_is_compressed(dcs))
        set(object, "compressed", json_true());
}

static void describe_user_data(json_t *object, const struct user_data *data)
{
    struct reader header = user_data_header(data);
    struct concatenation place;
    struct writer content = { 0 };

    set(object, "udl", json_integer(data->udl));
    if (data->has_header)
        set_hex(object, "udh", header.next, header.left);
    if (user_data_concatenation(data, &place)) {
        set(object, "part", json_integer(place.index));
        set(object, "parts", json_integer(place.total));
        set(object, "reference", json_integer(place.reference));
    }
    if (dcs_alphabet(data->dcs) == ALPHABET_8BIT) {
        user_data_payload(data, &content);
        set_hex(object, "data", content.bytes, content.len);
        content.len = 0;
    }
    if (user_data_text(data, &content))
        set(object, "text", json_stringn(writer_string(&content), content.len));
    writer_free(&content);
}

static void describe_envelope(json_t *object, const struct tpdu *tpdu)
{
    char address[ADDRESS_TEXT_SIZE + 1];
    set(object, "address", json_string(address_format(&tpdu->address, address)));
    set(object, "toa", json_integer(tpdu->address.type));
    if (tpdu->type != TPDU_DELIVER)
        set(object, "mr", json_integer(tpdu->mr));
    if (tpdu->type == TPDU_SUBMIT) {
        set(object, "reject_duplicates", json_boolean(tpdu->reject_duplicates));
        describe_validity(object, &tpdu->validity);
    } else {
        set(object, "more_waiting", json_boolean(tpdu->more_waiting));
    }
    if (tpdu->type == TPDU_STATUS_REPORT) {
        set(object, "status", json_integer(tpdu->status));
        set(object, "meaning", json_string(tpdu_status_meaning(tpdu->status)));
    } else {
        set(object, "status_report", json_boolean(tpdu->status_report));
        set(object, "reply_path", json_boolean(tpdu->reply_path));
    }
}

static void describe_answer(json_t *object, uint8_t fcs)
{
    set(object, "accepted", json_boolean(!fcs));
    if (fcs) {
        set(object, "fcs", json_integer(fcs));
        set(object, "meaning", json_string(tpdu_fcs_meaning(fcs)));
    }
}

json_t *tpdu_describe(const struct tpdu *tpdu)
{
    json_t *object = memory_checked(json_object());
    bool is_message = tpdu->type == TPDU_SUBMIT || tpdu->type == TPDU_DELIVER;

    set(object, "type", json_string(tpdu_type_name(tpdu->type)));
    set(object, "address", json_null());
    if (is_message || tpdu->type == TPDU_STATUS_REPORT)
        describe_envelope(object, tpdu);
    else
        describe_answer(object, tpdu->fcs);
    set_time(object, "scts", &tpdu->scts);
    set_time(object, "discharged", &tpdu->discharged);
    if (is_message || tpdu->has_pid)
        set(object, "pid", json_integer(tpdu->pid));
    if (is_message || tpdu->has_dcs || tpdu->has_user_data)
        describe_coding(object, tpdu->user_data.dcs);
    if (is_message || tpdu->has_user_data)
        describe_user_data(object, &tpdu->user_data);
    if (!json_object_get(object, "text"))
        set(object, "text", json_null());
    return object;
}

enum style { STYLE_PLAIN, STYLE_OCTET, STYLE_PERIOD };

static const struct label {
    const char *key, *text;
    enum style style;
} LABELS[] = {
    { "type", "Type", STYLE_PLAIN },
    { "sca", "Service centre", STYLE_PLAIN },
    { "address", "Address", STYLE_PLAIN },
    { "toa", "Address type", STYLE_OCTET },
    { "mr", "Message reference", STYLE_PLAIN },
    { "accepted", "Accepted", STYLE_PLAIN },
    { "fcs", "Failure cause", STYLE_OCTET },
    { "status", "Status", STYLE_OCTET },
    { "meaning", "Meaning", STYLE_PLAIN },
    { "scts", "Time at the centre", STYLE_PLAIN },
    { "discharged", "Time of the outcome", STYLE_PLAIN },
    { "validity_format", "Validity format", STYLE_PLAIN },
    { "single_shot", "One attempt only", STYLE_PLAIN },
    { "valid_for", "Valid for", STYLE_PERIOD },
    { "valid_until", "Valid until", STYLE_PLAIN },
    { "status_report", "Status report asked", STYLE_PLAIN },
    { "reject_duplicates", "Reject duplicates", STYLE_PLAIN },
    { "reply_path", "Reply path", STYLE_PLAIN },
    { "more_waiting", "More waiting", STYLE_PLAIN },
    { "pid", "Protocol identifier", STYLE_OCTET },
    { "dcs", "Data coding scheme", STYLE_OCTET },
    { "alphabet", "Alphabet", STYLE_PLAIN },
    { "class", "Class", STYLE_PLAIN },
    { "compressed", "Compressed", STYLE_PLAIN },
    { "udl", "User data length", STYLE_PLAIN },
    { "udh", "Header", STYLE_PLAIN },
    { "part", "Part", STYLE_PLAIN },
    { "parts", "Parts in all", STYLE_PLAIN },
    { "reference", "Parts' reference", STYLE_PLAIN },
    { "data", "Data", STYLE_PLAIN },
    { "text", "Text", STYLE_PLAIN },
};

static void write_period(struct writer *out, int64_t seconds)
{
    static const struct {
        int64_t seconds;
        const char *name;
    } UNITS[] = {
        { 604800, "week" }, { 86400, "day" }, { 3600, "hour" }, { 60, "minute" }, { 1, "second" }
    };
    size_t i = 0;
    while (i + 1 < COUNT_OF(UNITS) && seconds % UNITS[i].seconds)
        i++;
    int64_t count = seconds / UNITS[i].seconds;
    writer_format(out, "%" PRId64 " %s%s", count, UNITS[i].name, count == 1 ? "" : "s");
}

/* A message must not be able to steer the terminal. */
static void write_escaped(struct writer *out, const json_t *string)
{
    struct reader rest = { (const uint8_t *)json_string_value(string), json_string_length(string) };
    for (uint32_t character; unicode_read(&rest, &character);) {
        if (character == '\n')
            writer_text(out, "\\n");
        else if (character < 0x20 || (character >= 0x7f && character < 0xa0))
            writer_format(out, "\\x%02x", character);
        else
            unicode_write(out, character);
    }
}

void description_write(json_t *description, struct writer *out)
{
    for (const struct label *label = LABELS; label < LABELS + COUNT_OF(LABELS); label++) {
        const json_t *value = json_object_get(description, label->key);
        if (!value || json_is_null(value))
            continue;
        writer_format(out, "%-21s", label->text);
        if (json_is_string(value))
            write_escaped(out, value);
        else if (json_is_boolean(value))
            writer_text(out, json_is_true(value) ? "yes" : "no");
        else if (label->style == STYLE_PERIOD)
            write_period(out, json_integer_value(value));
        else
            writer_format(out, label->style == STYLE_OCTET ? "0x%02x" : "%u",
                          (unsigned)json_integer_value(value));
        writer_u8(out, '\n');
    }
}
