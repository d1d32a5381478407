#include "northbound/smpp/pdu.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum field_type { FIELD_END, FIELD_OCTET, FIELD_STRING, FIELD_MESSAGE, FIELD_LIST };

struct field {
    enum field_type type;
    uint16_t offset, size;
    uint32_t too_long; /* the status for a string that overruns */
};

/* clang-format off */
#define OCTET(member) { FIELD_OCTET, offsetof(struct pdu, member), 1, 0 }
#define STRING(member, status) \
    { FIELD_STRING, offsetof(struct pdu, member), sizeof((struct pdu *)0)->member, status }
#define SOURCE OCTET(source.ton), OCTET(source.npi), STRING(source.text, ESME_RINVSRCADR)
#define DESTINATION \
    OCTET(destination.ton), OCTET(destination.npi), STRING(destination.text, ESME_RINVDSTADR)
#define SERVICE_TYPE STRING(service_type, ESME_RINVSERTYP)
#define MESSAGE_ID STRING(message_id, ESME_RINVMSGID)
#define SYSTEM_ID STRING(system_id, ESME_RINVSYSID)
#define TIMES STRING(schedule, ESME_RINVSCHED), STRING(validity, ESME_RINVEXPIRY)
#define MESSAGE OCTET(default_message), { FIELD_MESSAGE, 0, 0, 0 }
#define LIST { FIELD_LIST, 0, 0, 0 }
#define AFTER_ADDRESSES OCTET(esm_class), OCTET(protocol_id), OCTET(priority), TIMES, \
    OCTET(registered_delivery), OCTET(replace_if_present), OCTET(data_coding), MESSAGE

/* The mandatory parameters of clause 4, in order. */
static const struct field empty[] = { { 0 } };
static const struct field bind[] = { SYSTEM_ID, STRING(password, ESME_RINVPASWD),
    STRING(system_type, ESME_RINVSYSTYP), OCTET(version), SOURCE, { 0 } };
static const struct field bind_resp[] = { SYSTEM_ID, { 0 } };
static const struct field submit[] = { SERVICE_TYPE, SOURCE, DESTINATION, AFTER_ADDRESSES, { 0 } };
static const struct field submit_resp[] = { MESSAGE_ID, { 0 } };
static const struct field multi[] = { SERVICE_TYPE, SOURCE, LIST, AFTER_ADDRESSES, { 0 } };
static const struct field multi_resp[] = { MESSAGE_ID, LIST, { 0 } };
static const struct field data[] = { SERVICE_TYPE, SOURCE, DESTINATION, OCTET(esm_class),
    OCTET(registered_delivery), OCTET(data_coding), { 0 } };
static const struct field query[] = { MESSAGE_ID, SOURCE, { 0 } };
static const struct field query_resp[] = { MESSAGE_ID, STRING(final_date, ESME_RQUERYFAIL),
    OCTET(message_state), OCTET(error_code), { 0 } };
static const struct field cancel[] = { SERVICE_TYPE, MESSAGE_ID, SOURCE, DESTINATION, { 0 } };
static const struct field replace[] = { MESSAGE_ID, SOURCE, TIMES, OCTET(registered_delivery),
    MESSAGE, { 0 } };
/* clang-format on */

static const struct layout {
    uint32_t command;
    const struct field *request, *response;
} layouts[] = {
    { SUBMIT_SM, submit, submit_resp },    { DELIVER_SM, submit, submit_resp },
    { DATA_SM, data, submit_resp },        { SUBMIT_MULTI, multi, multi_resp },
    { BIND_RECEIVER, bind, bind_resp },    { BIND_TRANSMITTER, bind, bind_resp },
    { BIND_TRANSCEIVER, bind, bind_resp }, { QUERY_SM, query, query_resp },
    { CANCEL_SM, cancel, empty },          { REPLACE_SM, replace, empty },
    { ENQUIRE_LINK, empty, empty },        { UNBIND, empty, empty },
};

/* NULL for a request that we do not know. */
static const struct field *fields_of(uint32_t command)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (layouts[i].command == (command & ~PDU_RESPONSE))
            return command & PDU_RESPONSE ? layouts[i].response : layouts[i].request;
    return command & PDU_RESPONSE ? empty : NULL;
}

static uint32_t read_string(struct reader *in, char *out, size_t size, uint32_t too_long)
{
    const uint8_t *end = in->left ? memchr(in->next, 0, in->left) : NULL;
    if (!end)
        return ESME_RINVCMDLEN;
    size_t len = (size_t)(end - in->next) + 1;
    return len <= size && reader_bytes(in, out, len) ? ESME_ROK : too_long;
}

static uint32_t read_destination(struct reader *in, uint8_t *flag, struct pdu_address *out)
{
    *out = (struct pdu_address){ 0 };
    if (!reader_u8(in, flag))
        return ESME_RINVCMDLEN;
    if (*flag != DFID_SME_Address && *flag != DFID_Distribution_List_Name)
        return ESME_RINVDESTFLAG;
    if (*flag == DFID_SME_Address && !(reader_u8(in, &out->ton) && reader_u8(in, &out->npi)))
        return ESME_RINVCMDLEN;
    return read_string(in, out->text, sizeof out->text, ESME_RINVDSTADR);
}

bool pdu_next_destination(struct reader *list, struct pdu_address *out)
{
    uint8_t flag;
    return read_destination(list, &flag, out) == ESME_ROK && flag == DFID_SME_Address;
}

static uint32_t read_destinations(struct reader *in, struct pdu *out)
{
    if (!reader_u8(in, &out->list_count) || out->list_count == 0)
        return ESME_RINVNUMDESTS;
    struct reader start = *in;
    for (size_t i = 0; i < out->list_count; i++) {
        uint32_t status = read_destination(in, &(uint8_t){ 0 }, &(struct pdu_address){ 0 });
        if (status)
            return status;
    }
    reader_take(&start, start.left - in->left, &out->list);
    return ESME_ROK;
}

static uint32_t read_field(struct reader *in, const struct field *field, struct pdu *out)
{
    char *value = (char *)out + field->offset;
    switch (field->type) {
    case FIELD_OCTET:
        return reader_bytes(in, value, 1) ? ESME_ROK : ESME_RINVCMDLEN;
    case FIELD_STRING:
        return read_string(in, value, field->size, field->too_long);
    case FIELD_MESSAGE:
        return reader_lv(in, &out->short_message) ? ESME_ROK : ESME_RINVMSGLEN;
    default:
        return read_destinations(in, out);
    }
}

/* Some peers end a PDU with a NUL, as if its text were a C string. */
static bool is_padding(struct reader rest)
{
    uint8_t octet = 0;
    while (octet == 0 && reader_u8(&rest, &octet))
        continue;
    return octet == 0;
}

static uint32_t read_body(struct reader in, const struct field *field, struct pdu *out)
{
    for (; field->type != FIELD_END; field++) {
        uint32_t status = read_field(&in, field, out);
        if (status)
            return status;
    }
    struct reader tlvs = in;
    while (!is_padding(in))
        if (!pdu_next_tlv(&in, &(uint16_t){ 0 }, &(struct reader){ 0 }))
            return ESME_RINVOPTPARSTREAM;
    out->tlvs = tlvs;
    return ESME_ROK;
}

uint32_t pdu_decode(struct pdu *out, const uint8_t *bytes, size_t len)
{
    struct reader in = { bytes, len };
    uint32_t claimed;
    *out = (struct pdu){ 0 };
    if (!reader_be32(&in, &claimed) || !reader_be32(&in, &out->command) ||
        !reader_be32(&in, &out->status) || !reader_be32(&in, &out->sequence) || claimed != len)
        return ESME_RINVCMDLEN;
    const struct field *fields = fields_of(out->command);
    uint32_t status = fields ? read_body(in, fields, out) : ESME_RINVCMDID;
    return out->command & PDU_RESPONSE ? ESME_ROK : status;
}

static void write_field(struct writer *out, const struct field *field, const struct pdu *pdu)
{
    const char *value = (const char *)pdu + field->offset;
    if (field->type == FIELD_MESSAGE) {
        writer_u8(out, (uint8_t)pdu->short_message.left);
        writer_bytes(out, pdu->short_message.next, pdu->short_message.left);
    } else if (field->type == FIELD_LIST) {
        writer_u8(out, pdu->list_count);
        writer_bytes(out, pdu->list.next, pdu->list.left);
    } else {
        writer_bytes(out, value, field->type == FIELD_STRING ? strlen(value) + 1 : 1);
    }
}

void pdu_encode(const struct pdu *pdu, struct writer *out)
{
    const struct field *field = fields_of(pdu->command);
    /* 4.1.2 and 4.4.2: these refusals have no body. */
    if (!field || (pdu->status && (field == bind_resp || pdu->command == SUBMIT_SM_RESP)))
        field = empty;
    size_t start = out->len;
    writer_be32(out, 0);
    writer_be32(out, pdu->command);
    writer_be32(out, pdu->status);
    writer_be32(out, pdu->sequence);
    for (; field->type != FIELD_END; field++)
        write_field(out, field, pdu);
    writer_bytes(out, pdu->tlvs.next, pdu->tlvs.left);
    if (!out->overflowed)
        writer_be32(&WRITER_OVER(out->bytes + start, 4), (uint32_t)(out->len - start));
}

void pdu_write_failure(struct writer *list, const struct pdu_address *address, uint32_t status)
{
    writer_u8(list, address->ton);
    writer_u8(list, address->npi);
    writer_bytes(list, address->text, strlen(address->text) + 1);
    writer_be32(list, status);
}

bool pdu_next_tlv(struct reader *tlvs, uint16_t *tag, struct reader *value)
{
    uint16_t len;
    return reader_be16(tlvs, tag) && reader_be16(tlvs, &len) && reader_take(tlvs, len, value);
}

bool pdu_find_tlv(const struct pdu *pdu, uint16_t tag, struct reader *value)
{
    struct reader rest = pdu->tlvs, candidate;
    for (uint16_t found; pdu_next_tlv(&rest, &found, &candidate);)
        if (found == tag) {
            *value = candidate;
            return true;
        }
    return false;
}

int pdu_tlv_number(const struct pdu *pdu, uint16_t tag)
{
    struct reader value;
    if (!pdu_find_tlv(pdu, tag, &value) || value.left == 0 || value.left > 2)
        return -1;
    return value.left == 1 ? value.next[0] : value.next[0] << 8 | value.next[1];
}

void pdu_write_tlv(struct writer *tlvs, uint16_t tag, const void *value, size_t len)
{
    writer_be16(tlvs, tag);
    writer_be16(tlvs, (uint16_t)len);
    writer_bytes(tlvs, value, len);
}

struct reader pdu_content(const struct pdu *pdu)
{
    struct reader payload;
    return pdu_find_tlv(pdu, TLVID_message_payload, &payload) && payload.left ? payload
                                                                              : pdu->short_message;
}

const char *pdu_status_name(uint32_t status, char spare[12])
{
#define OPERACION(name)                                                                            \
    if (status == (name))                                                                          \
        return #name;
#include <libsmpp34/def_list/command_status.list>
#undef OPERACION
    text_format(spare, 12, "0x%08x", status);
    return spare;
}
