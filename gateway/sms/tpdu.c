#include "gateway/sms/tpdu.h"

enum { /* the first octet, 9.2.3 */
       MTI_MASK = 0x03,
       MTI_DELIVER = 0x00,
       MTI_SUBMIT = 0x01,
       MTI_STATUS_OR_COMMAND = 0x02,
       FIRST_NO_MORE = 0x04,
       FIRST_REJECT_DUPLICATES = 0x04,
       FIRST_VPF_SHIFT = 3,
       FIRST_STATUS_REPORT = 0x20,
       FIRST_HEADER = 0x40,
       FIRST_REPLY_PATH = 0x80,
};

enum { PI_PID = 0x01, PI_DCS = 0x02, PI_UDL = 0x04, PI_RESERVED = 0x78, PI_EXTENDED = 0x80 };

static size_t validity_len(enum validity_format format)
{
    if (format == VALIDITY_NONE)
        return 0;
    return format == VALIDITY_RELATIVE ? 1 : TIMESTAMP_LEN;
}

/* After the first fault, every read does nothing. */
struct decoder {
    struct reader in;
    struct fault *fault;
    enum smc_err err;
};

static void read_bytes(struct decoder *d, void *out, size_t len, const char *field)
{
    if (!d->err && !reader_bytes(&d->in, out, len))
        d->err = fault_set(d->fault, SMC_ERR_TRUNCATED, field, "the PDU ends %s %s",
                           d->in.left ? "inside" : "before", field);
}

static uint8_t read_octet(struct decoder *d, const char *field)
{
    uint8_t octet = 0;
    read_bytes(d, &octet, 1, field);
    return octet;
}

static void read_address(struct decoder *d, struct address *out, const char *field)
{
    if (!d->err)
        d->err = address_decode(out, &d->in, field, d->fault);
}

static struct timestamp decode_time(struct decoder *d, const uint8_t *bytes, const char *field)
{
    struct timestamp time = { 0 };
    if (!d->err && !timestamp_decode(&time, bytes))
        d->err = fault_set(d->fault, SMC_ERR_INVALID, field, "%s is not a possible date and time",
                           field);
    return time;
}

static struct timestamp read_time(struct decoder *d, const char *field)
{
    uint8_t bytes[TIMESTAMP_LEN] = { 0 };
    read_bytes(d, bytes, sizeof bytes, field);
    return decode_time(d, bytes, field);
}

/* Any octet but 00 and FF may be text that TP-UDL leaves out, so it is no padding. */
static bool is_padding_from(struct reader in, size_t start)
{
    return reader_unpadded(in).left <= start;
}

/* With `spare`, any octets may follow the user data. They are dropped, as padding is. */
static void read_user_data(struct decoder *d, struct user_data *out, bool spare)
{
    out->udl = read_octet(d, "TP-UDL");
    if (d->err)
        return;
    size_t wanted = user_data_octets(out->dcs, out->udl);
    bool drops_rest = d->in.left > wanted && (spare || is_padding_from(d->in, wanted));
    struct user_data found = *out;
    found.len = (uint8_t)(drops_rest ? wanted : d->in.left);
    if (found.len <= USER_DATA_MAX)
        read_bytes(d, found.bytes, found.len, "TP-UD");
    d->err = user_data_check(&found, d->fault);
    if (!d->err)
        *out = found;
}

/* TP-PI and what it announces. In a SUBMIT-REPORT, TP-SCTS comes between them. */
static void read_parameters(struct decoder *d, struct tpdu *out, uint8_t first)
{
    if (d->err || is_padding_from(d->in, 0))
        return;
    uint8_t pi = read_octet(d, "TP-PI");
    /* 9.2.3.27: a reserved bit announces more after the user data, to be discarded. */
    bool spare = pi & (PI_RESERVED | PI_EXTENDED);
    for (uint8_t octet = pi; octet & PI_EXTENDED;)
        octet = read_octet(d, "TP-PI");
    if (out->type == TPDU_SUBMIT_REPORT && d->in.left && *d->in.next != 0xff)
        out->scts = read_time(d, "TP-SCTS");

    out->has_pid = pi & PI_PID;
    out->has_dcs = pi & PI_DCS;
    out->has_user_data = pi & PI_UDL;
    if (out->has_pid)
        out->pid = read_octet(d, "TP-PID");
    if (out->has_dcs)
        out->user_data.dcs = read_octet(d, "TP-DCS");
    if (out->has_user_data) {
        out->user_data.has_header = first & FIRST_HEADER;
        read_user_data(d, &out->user_data, spare);
    }
    if (!d->err && !spare && !is_padding_from(d->in, 0))
        d->err = fault_set(d->fault, SMC_ERR_INVALID, "TP-PI",
                           "%zu octets follow that TP-PI does not announce", d->in.left);
}

static void read_submit(struct decoder *d, struct tpdu *out, uint8_t first)
{
    out->type = TPDU_SUBMIT;
    out->reject_duplicates = first & FIRST_REJECT_DUPLICATES;
    out->reply_path = first & FIRST_REPLY_PATH;
    out->user_data.has_header = first & FIRST_HEADER;
    out->validity.format = (enum validity_format)(first >> FIRST_VPF_SHIFT & 3);
    out->mr = read_octet(d, "TP-MR");
    read_address(d, &out->address, "TP-DA");
    out->pid = read_octet(d, "TP-PID");
    out->user_data.dcs = read_octet(d, "TP-DCS");
    read_bytes(d, out->validity.bytes, validity_len(out->validity.format), "TP-VP");
    if (out->validity.format == VALIDITY_ABSOLUTE)
        decode_time(d, out->validity.bytes, "TP-VP");
    read_user_data(d, &out->user_data, false);
}

static void read_deliver(struct decoder *d, struct tpdu *out, uint8_t first)
{
    out->type = TPDU_DELIVER;
    out->more_waiting = !(first & FIRST_NO_MORE);
    out->reply_path = first & FIRST_REPLY_PATH;
    out->user_data.has_header = first & FIRST_HEADER;
    read_address(d, &out->address, "TP-OA");
    out->pid = read_octet(d, "TP-PID");
    out->user_data.dcs = read_octet(d, "TP-DCS");
    out->scts = read_time(d, "TP-SCTS");
    read_user_data(d, &out->user_data, false);
}

static void read_status_report(struct decoder *d, struct tpdu *out, uint8_t first)
{
    out->type = TPDU_STATUS_REPORT;
    out->more_waiting = !(first & FIRST_NO_MORE);
    out->mr = read_octet(d, "TP-MR");
    read_address(d, &out->address, "TP-RA");
    out->scts = read_time(d, "TP-SCTS");
    out->discharged = read_time(d, "TP-DT");
    out->status = read_octet(d, "TP-ST");
    read_parameters(d, out, first);
}

static void read_message(struct decoder *d, struct tpdu *out, bool from_phone)
{
    uint8_t first = read_octet(d, "TP-MTI");
    if (d->err)
        return;
    unsigned mti = first & MTI_MASK;
    out->status_report = first & FIRST_STATUS_REPORT;
    if (from_phone && mti == MTI_SUBMIT)
        read_submit(d, out, first);
    else if (!from_phone && mti == MTI_DELIVER)
        read_deliver(d, out, first);
    else if (!from_phone && mti == MTI_STATUS_OR_COMMAND)
        read_status_report(d, out, first);
    else if (mti == MTI_STATUS_OR_COMMAND)
        d->err = fault_set(d->fault, SMC_ERR_UNSUPPORTED, "TP-MTI", "SMS-COMMAND is not supported");
    else
        d->err = fault_set(d->fault, SMC_ERR_INVALID, "TP-MTI",
                           "message type %u is not a message that a %s sends", mti,
                           from_phone ? "telephone" : "centre");
}

static void read_report(struct decoder *d, struct tpdu *out, enum tpdu_context context)
{
    bool from_phone = context == TPDU_ACK_FROM_PHONE || context == TPDU_NACK_FROM_PHONE;
    uint8_t first = 0;

    out->type = from_phone ? TPDU_DELIVER_REPORT : TPDU_SUBMIT_REPORT;
    reader_u8(&d->in, &first);
    if (context == TPDU_NACK_FROM_PHONE || context == TPDU_NACK_FROM_CENTRE) {
        if (!reader_u8(&d->in, &out->fcs) || !out->fcs)
            out->fcs = FCS_UNSPECIFIED;
    }
    read_parameters(d, out, first);
}

enum smc_err tpdu_decode(struct tpdu *out, const uint8_t *bytes, size_t len,
                         enum tpdu_context context, struct fault *fault)
{
    struct decoder d = { { bytes, len > TPDU_MAX ? TPDU_MAX : len }, fault, SMC_OK };

    *out = (struct tpdu){ 0 };
    if (context == TPDU_DATA_FROM_PHONE || context == TPDU_DATA_FROM_CENTRE)
        read_message(&d, out, context == TPDU_DATA_FROM_PHONE);
    else
        read_report(&d, out, context);
    if (!is_padding_from((struct reader){ bytes, len }, TPDU_MAX))
        return fault_set(fault, SMC_ERR_TOO_LONG, "TPDU",
                         "the PDU has %zu octets, and the most is %d", len, TPDU_MAX);
    return d.err;
}

static uint8_t flag(bool set, uint8_t bit)
{
    return set ? bit : 0;
}

static bool carries_user_data(const struct tpdu *tpdu)
{
    return tpdu->type == TPDU_SUBMIT || tpdu->type == TPDU_DELIVER || tpdu->has_user_data;
}

static uint8_t first_octet(const struct tpdu *tpdu)
{
    uint8_t header = flag(carries_user_data(tpdu) && tpdu->user_data.has_header, FIRST_HEADER);
    uint8_t common = header | flag(tpdu->status_report, FIRST_STATUS_REPORT);
    uint8_t reply_path = flag(tpdu->reply_path, FIRST_REPLY_PATH);
    uint8_t no_more = flag(!tpdu->more_waiting, FIRST_NO_MORE);

    switch (tpdu->type) {
    case TPDU_SUBMIT:
        return (uint8_t)(MTI_SUBMIT | common | reply_path |
                         tpdu->validity.format << FIRST_VPF_SHIFT |
                         flag(tpdu->reject_duplicates, FIRST_REJECT_DUPLICATES));
    case TPDU_DELIVER:
        return MTI_DELIVER | common | reply_path | no_more;
    case TPDU_STATUS_REPORT:
        return MTI_STATUS_OR_COMMAND | common | no_more;
    case TPDU_SUBMIT_REPORT:
        return MTI_SUBMIT | header;
    default:
        return MTI_DELIVER | header;
    }
}

static void write_time(struct writer *out, const struct timestamp *time)
{
    uint8_t bytes[TIMESTAMP_LEN];
    timestamp_encode(time, bytes);
    writer_bytes(out, bytes, sizeof bytes);
}

static void write_user_data(struct writer *out, const struct user_data *data)
{
    writer_u8(out, data->udl);
    writer_bytes(out, data->bytes, data->len);
}

static void write_parameters(struct writer *out, const struct tpdu *tpdu)
{
    /* Without its DCS, user data would be read as 7-bit text. */
    bool has_dcs = tpdu->has_dcs || (tpdu->has_user_data && tpdu->user_data.dcs);
    uint8_t pi =
        flag(tpdu->has_pid, PI_PID) | flag(has_dcs, PI_DCS) | flag(tpdu->has_user_data, PI_UDL);

    if (pi || tpdu->type != TPDU_STATUS_REPORT)
        writer_u8(out, pi);
    if (tpdu->type == TPDU_SUBMIT_REPORT)
        write_time(out, &tpdu->scts);
    if (tpdu->has_pid)
        writer_u8(out, tpdu->pid);
    if (has_dcs)
        writer_u8(out, tpdu->user_data.dcs);
    if (tpdu->has_user_data)
        write_user_data(out, &tpdu->user_data);
}

static enum smc_err write_fields(struct writer *out, const struct tpdu *tpdu, struct fault *fault)
{
    writer_u8(out, first_octet(tpdu));
    if (tpdu->type == TPDU_SUBMIT_REPORT || tpdu->type == TPDU_DELIVER_REPORT) {
        if (tpdu->fcs)
            writer_u8(out, tpdu->fcs);
        write_parameters(out, tpdu);
        return SMC_OK;
    }
    if (tpdu->type != TPDU_DELIVER)
        writer_u8(out, tpdu->mr);
    enum smc_err err = address_encode(&tpdu->address, out, "address", fault);
    if (tpdu->type == TPDU_STATUS_REPORT) {
        write_time(out, &tpdu->scts);
        write_time(out, &tpdu->discharged);
        writer_u8(out, tpdu->status);
        write_parameters(out, tpdu);
        return err;
    }
    writer_u8(out, tpdu->pid);
    writer_u8(out, tpdu->user_data.dcs);
    if (tpdu->type == TPDU_SUBMIT)
        writer_bytes(out, tpdu->validity.bytes, validity_len(tpdu->validity.format));
    else
        write_time(out, &tpdu->scts);
    write_user_data(out, &tpdu->user_data);
    return err;
}

enum smc_err tpdu_encode(const struct tpdu *tpdu, struct writer *out, struct fault *fault)
{
    /* The longest, a STATUS-REPORT with every field full, takes 173 octets. */
    uint8_t bytes[TPDU_MAX];
    struct writer whole = WRITER_OVER(bytes, sizeof bytes);

    enum smc_err err = carries_user_data(tpdu) ? user_data_check(&tpdu->user_data, fault) : SMC_OK;
    if (!err)
        err = write_fields(&whole, tpdu, fault);
    if (err)
        return err;
    writer_bytes(out, bytes, whole.len);
    if (out->overflowed)
        return fault_set(fault, SMC_ERR_TOO_LONG, "TPDU", "there is no room for %zu octets",
                         whole.len);
    return SMC_OK;
}
