/* gsm_memory.c - how what the network has for the SIM gets into the modem, and is announced. */
#include <stdlib.h>

#include "channels/sim/gsm/gsm_modem.h"
#include "gateway/base/memory.h"

enum { RECEIVING = 2 };                    /* of the memories that AT+CPMS chooses */
enum { FOR_TEXTS = 1, FOR_REPORTS = 3 };   /* of AT+CNMI's arguments */
enum { TEXT_STORED = 1, TEXT_DIRECT = 2 }; /* and their values */
enum { REPORT_DIRECT = 1, REPORT_STORED = 2 };

const char *const gsm_memory_names[GSM_MEMORY_COUNT] = { "SM", "ME", "SR" };

int gsm_memory_used(const struct gsm_modem *modem, int memory)
{
    int used = 0;
    for (size_t i = 0; i < GSM_PLACES_MAX; i++)
        used += modem->places[memory][i].len > 0;
    return used;
}

/* False when there is no room. */
static bool take_in(struct gsm_modem *modem, const struct gsm_pdu *pdu)
{
    const struct gsm_session *session = &modem->session;
    int wish = session->indications[pdu->is_report ? FOR_REPORTS : FOR_TEXTS];
    if (wish == (pdu->is_report ? REPORT_DIRECT : TEXT_DIRECT)) {
        gsm_modem_say_pdu(modem, pdu->is_report ? "+CDS: " : "+CMT: ,", pdu);
        return true;
    }
    int memory = pdu->is_report ? GSM_SR : session->memories[RECEIVING];
    for (int i = 0; i < modem->setting.capacity; i++) {
        if (modem->places[memory][i].len)
            continue;
        modem->places[memory][i] = *pdu;
        if (wish == (pdu->is_report ? REPORT_STORED : TEXT_STORED))
            gsm_modem_say(modem, "%s: \"%s\",%d", pdu->is_report ? "+CDSI" : "+CMTI",
                          gsm_memory_names[memory], i + 1);
        return true;
    }
    return false;
}

void gsm_memory_fill(struct gsm_modem *modem)
{
    if (modem->setting.state != GSM_WORKING || *modem->pin)
        return;
    for (struct gsm_pdu *pdu; (pdu = STAILQ_FIRST(&modem->waiting)) && take_in(modem, pdu);) {
        STAILQ_REMOVE_HEAD(&modem->waiting, entry);
        modem->waiting_count--;
        free(pdu);
    }
}

bool gsm_memory_offer(struct gsm_modem *modem, const uint8_t *tpdu, size_t len, bool is_report)
{
    if (modem->waiting_count == GSM_WAITING_MAX || len == 0 || len > UINT8_MAX)
        return false;
    struct gsm_pdu *pdu = MEMORY_NEW(struct gsm_pdu);
    memcpy(pdu->tpdu, tpdu, len);
    pdu->len = len;
    pdu->is_report = is_report;
    STAILQ_INSERT_TAIL(&modem->waiting, pdu, entry);
    modem->waiting_count++;
    return true;
}
