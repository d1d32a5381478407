/* Each PDU is written by us, read and written again by libsmpp34, and read by us. */
#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "northbound/smpp/pdu.h"

#include <libsmpp34/smpp34_structs.h>

#include <libsmpp34/smpp34_params.h>

/* Members that stand side by side have different values, so that a swap shows. */
static const struct pdu FULL = {
    .sequence = 7,
    .system_id = "shop",
    .password = "secret",
    .system_type = "VMS",
    .version = 0x34,
    .service_type = "CMT",
    .message_id = "a1",
    .source = { TON_Alphanumeric, NPI_Unknown, "Shop" },
    .destination = { TON_National, NPI_ISDN_E163_E164, "199000001" },
    .esm_class = SMPP34_UDHI_IND,
    .protocol_id = 0x41,
    .priority = 2,
    .registered_delivery = 1,
    .data_coding = 3,
    .default_message = 9,
    .schedule = "260131120000000+",
    .validity = "000001000000000R",
    .final_date = "260131130000504+",
    .message_state = 2,
    .error_code = 5,
    .short_message = { (const uint8_t *)"caf\xe9", 4 },
};

#define TEXT(theirs, ours) assert_string_equal((const char *)t->theirs, FULL.ours)
#define OCTET(theirs, ours) assert_int_equal(t->theirs, FULL.ours)
#define SOURCE                                                                                     \
    OCTET(source_addr_ton, source.ton);                                                            \
    OCTET(source_addr_npi, source.npi);                                                            \
    TEXT(source_addr, source.text)
#define DESTINATION(of)                                                                            \
    assert_int_equal((of).dest_addr_ton, FULL.destination.ton);                                    \
    assert_int_equal((of).dest_addr_npi, FULL.destination.npi);                                    \
    assert_string_equal((const char *)(of).destination_addr, FULL.destination.text)
#define TIMES                                                                                      \
    TEXT(schedule_delivery_time, schedule);                                                        \
    TEXT(validity_period, validity)
#define MESSAGE                                                                                    \
    OCTET(registered_delivery, registered_delivery);                                               \
    OCTET(sm_default_msg_id, default_message);                                                     \
    OCTET(sm_length, short_message.left);                                                          \
    assert_memory_equal(t->short_message, "caf\xe9", 4)
#define CODING                                                                                     \
    TEXT(service_type, service_type);                                                              \
    OCTET(esm_class, esm_class);                                                                   \
    OCTET(data_coding, data_coding)
#define SUBMISSION                                                                                 \
    CODING;                                                                                        \
    SOURCE;                                                                                        \
    MESSAGE;                                                                                       \
    OCTET(protocol_id, protocol_id);                                                               \
    OCTET(priority_flag, priority);                                                                \
    OCTET(replace_if_present_flag, replace_if_present)
#define BIND                                                                                       \
    TEXT(system_id, system_id);                                                                    \
    TEXT(password, password);                                                                      \
    TEXT(system_type, system_type);                                                                \
    OCTET(interface_version, version);                                                             \
    OCTET(addr_ton, source.ton);                                                                   \
    OCTET(addr_npi, source.npi);                                                                   \
    TEXT(address_range, source.text)
#define TLV_OF_A_SUBMISSION                                                                        \
    assert_int_equal(t->tlv->tag, TLVID_user_message_reference);                                   \
    assert_int_equal(t->tlv->value.val16, 0x0102)

static void compare_bind(uint32_t command, const void *theirs)
{
    if (command == BIND_RECEIVER) {
        const bind_receiver_t *t = theirs;
        BIND;
    } else if (command == BIND_TRANSMITTER) {
        const bind_transmitter_t *t = theirs;
        BIND;
    } else {
        const bind_transceiver_t *t = theirs;
        BIND;
    }
}

static void compare_message(uint32_t command, const void *theirs)
{
    if (command == SUBMIT_SM) {
        const submit_sm_t *t = theirs;
        SUBMISSION;
        TIMES;
        DESTINATION(*t);
        TLV_OF_A_SUBMISSION;
    } else if (command == DELIVER_SM) {
        const deliver_sm_t *t = theirs;
        SUBMISSION;
        DESTINATION(*t);
        TLV_OF_A_SUBMISSION;
    } else if (command == SUBMIT_MULTI) {
        const submit_multi_t *t = theirs;
        SUBMISSION;
        TIMES;
        DESTINATION(t->dest_addr_def->value.sme);
    } else {
        const data_sm_t *t = theirs;
        CODING;
        SOURCE;
        DESTINATION(*t);
        OCTET(registered_delivery, registered_delivery);
    }
}

static void compare_amendment(uint32_t command, const void *theirs)
{
    if (command == QUERY_SM) {
        const query_sm_t *t = theirs;
        TEXT(message_id, message_id);
        SOURCE;
    } else if (command == CANCEL_SM) {
        const cancel_sm_t *t = theirs;
        TEXT(service_type, service_type);
        TEXT(message_id, message_id);
        SOURCE;
        DESTINATION(*t);
    } else {
        const replace_sm_t *t = theirs;
        TEXT(message_id, message_id);
        SOURCE;
        TIMES;
        MESSAGE;
    }
}

static void compare_response(uint32_t command, const void *theirs)
{
    if (command == QUERY_SM_RESP) {
        const query_sm_resp_t *t = theirs;
        TEXT(final_date, final_date);
        OCTET(message_state, message_state);
        OCTET(error_code, error_code);
    } else {
        const submit_multi_resp_t *t = theirs;
        TEXT(message_id, message_id);
        DESTINATION(*t->unsuccess_smes);
        assert_int_equal(t->unsuccess_smes->error_status_code, ESME_RINVDSTADR);
    }
}

/* Those with at most one field need only come back the same. We neither send nor take outbind and
 * alert_notification. */
#define ROW(command, compare)                                                                      \
    {                                                                                              \
#command, command, compare                                                                 \
    }
static const struct pdu_case {
    const char *name;
    uint32_t command;
    void (*compare)(uint32_t command, const void *theirs);
} cases[] = {
    ROW(BIND_RECEIVER, compare_bind),
    ROW(BIND_RECEIVER_RESP, NULL),
    ROW(BIND_TRANSMITTER, compare_bind),
    ROW(BIND_TRANSMITTER_RESP, NULL),
    ROW(BIND_TRANSCEIVER, compare_bind),
    ROW(BIND_TRANSCEIVER_RESP, NULL),
    ROW(SUBMIT_SM, compare_message),
    ROW(SUBMIT_SM_RESP, NULL),
    ROW(DELIVER_SM, compare_message),
    ROW(DELIVER_SM_RESP, NULL),
    ROW(SUBMIT_MULTI, compare_message),
    ROW(SUBMIT_MULTI_RESP, compare_response),
    ROW(DATA_SM, compare_message),
    ROW(DATA_SM_RESP, NULL),
    ROW(QUERY_SM, compare_amendment),
    ROW(QUERY_SM_RESP, compare_response),
    ROW(CANCEL_SM, compare_amendment),
    ROW(CANCEL_SM_RESP, NULL),
    ROW(REPLACE_SM, compare_amendment),
    ROW(REPLACE_SM_RESP, NULL),
    ROW(ENQUIRE_LINK, NULL),
    ROW(ENQUIRE_LINK_RESP, NULL),
    ROW(UNBIND, NULL),
    ROW(UNBIND_RESP, NULL),
    ROW(GENERIC_NACK, NULL),
};

static struct writer write_ours(uint32_t command)
{
    struct writer list = { 0 }, bytes = { 0 };
    struct pdu pdu = FULL;
    pdu.command = command;
    if ((command & ~PDU_RESPONSE) == DELIVER_SM) /* 4.6 leaves these empty */
        pdu.schedule[0] = pdu.validity[0] = pdu.message_id[0] = '\0';
    if (command == SUBMIT_SM || command == DELIVER_SM)
        pdu.tlvs = (struct reader){ (const uint8_t *)"\2\4\0\2\1\2", 6 };
    if (command == SUBMIT_MULTI)
        writer_bytes(&list, "\1\2\001199000001", 13);
    else
        pdu_write_failure(&list, &FULL.destination, ESME_RINVDSTADR);
    pdu.list_count = 1;
    pdu.list = (struct reader){ list.bytes, list.len };
    pdu_encode(&pdu, &bytes);
    writer_free(&list);
    return bytes;
}

static void test_pdu(void **state)
{
    const struct pdu_case *c = *state;
    struct writer ours = write_ours(c->command), again = { 0 };
    union {
        submit_sm_t submit;
        deliver_sm_t deliver;
        submit_multi_t multi;
        submit_multi_resp_t multi_resp;
        uint8_t room[2048];
    } *theirs = memory_zeroed(1, sizeof *theirs);
    uint8_t repacked[256];
    int len = 0;
    assert_int_equal(smpp34_unpack(c->command, theirs, ours.bytes, (int)ours.len), 0);
    if (c->compare)
        c->compare(c->command, theirs);
    assert_int_equal(smpp34_pack(c->command, repacked, sizeof repacked, &len, theirs), 0);
    assert_int_equal(len, ours.len);
    assert_memory_equal(repacked, ours.bytes, ours.len);

    struct pdu back;
    assert_int_equal(pdu_decode(&back, repacked, (size_t)len), ESME_ROK);
    pdu_encode(&back, &again);
    if (c->command != SUBMIT_MULTI_RESP) { /* We send no submit_multi, so never read that list. */
        assert_int_equal(again.len, ours.len);
        assert_memory_equal(again.bytes, ours.bytes, ours.len);
    }

    if (c->command == SUBMIT_SM || c->command == DELIVER_SM)
        destroy_tlv(c->command == SUBMIT_SM ? theirs->submit.tlv : theirs->deliver.tlv);
    if (c->command == SUBMIT_MULTI)
        destroy_dad(theirs->multi.dest_addr_def);
    if (c->command == SUBMIT_MULTI_RESP)
        destroy_udad(theirs->multi_resp.unsuccess_smes);
    free(theirs);
    writer_free(&ours);
    writer_free(&again);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_pdu);
    return failures;
}
