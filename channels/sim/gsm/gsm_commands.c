/* gsm_commands.c - the AT commands that the simulated modem knows: those of TS 27.005, and what
 * gammu and smstools ask besides. */
#include <stdlib.h>
#include <strings.h>

#include "channels/sim/gsm/gsm_modem.h"
#include "gateway/base/hex.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* A command's result is one of these, or the number of a +CMS ERROR. */
enum {
    RESULT_OK = 0,
    RESULT_ERROR = -1,
    RESULT_PROMPT = -2,
    RESULT_WRONG_PIN = -3,
    CMS_NOT_ALLOWED = 302,
    CMS_NOT_SUPPORTED = 303,
    CMS_BAD_PDU = 304,
    CMS_PIN_REQUIRED = 311,
    CMS_BAD_INDEX = 321,
    CMS_NO_NETWORK = 331,
};
enum { WRONG_PINS_MAX = 3, ARGUMENTS_MAX = 5, LIST_ALL = 4 };

struct arguments {
    const char *items[ARGUMENTS_MAX]; /* without their quotes; "" when left out */
};

/* -1 unless it is one. */
static int number_of(const char *argument)
{
    int64_t number;
    return text_to_int(argument, 0, 1000, &number) ? (int)number : -1;
}

static int set_echo(struct gsm_modem *modem, const struct arguments *given)
{
    modem->session.quiet = number_of(given->items[0]) != 1;
    return RESULT_OK;
}

static int ask_pin(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    const char *wanted = modem->wrong_pins >= WRONG_PINS_MAX ? "SIM PUK" : "SIM PIN";
    gsm_modem_say(modem, "+CPIN: %s", *modem->pin ? wanted : "READY");
    return RESULT_OK;
}

static int enter_pin(struct gsm_modem *modem, const struct arguments *given)
{
    if (!*modem->pin)
        return RESULT_ERROR;
    if (modem->wrong_pins >= WRONG_PINS_MAX || !text_equal(given->items[0], modem->pin)) {
        modem->wrong_pins++;
        return RESULT_WRONG_PIN;
    }
    modem->pin[0] = '\0';
    modem->wrong_pins = 0;
    return RESULT_OK;
}

static bool has_network(const struct gsm_modem *modem)
{
    return modem->setting.state != GSM_NO_NETWORK && !*modem->pin;
}

static int ask_registration(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    gsm_modem_say(modem, "+CREG: 1,%d", has_network(modem) ? 1 : 2);
    return RESULT_OK;
}

static int ask_signal(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    gsm_modem_say(modem, "+CSQ: %d,99", has_network(modem) ? 20 : 99);
    return RESULT_OK;
}

static int ask_operator(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    gsm_modem_say(modem, "+COPS: 0%s", has_network(modem) ? ",0,\"Virtual network\"" : "");
    return RESULT_OK;
}

static int ask_charset(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    gsm_modem_say(modem, "+CSCS: \"%s\"", modem->session.charset);
    return RESULT_OK;
}

static int set_charset(struct gsm_modem *modem, const struct arguments *given)
{
    if (!text_equal(given->items[0], "IRA") && !text_equal(given->items[0], "GSM"))
        return RESULT_ERROR;
    TEXT_COPY(modem->session.charset, given->items[0]);
    return RESULT_OK;
}

static int set_to_zero(struct gsm_modem *modem, const struct arguments *given)
{
    (void)modem;
    return number_of(given->items[0]) == 0 ? RESULT_OK : CMS_NOT_SUPPORTED;
}

static void say_memories(struct gsm_modem *modem, bool with_names)
{
    struct writer line = { 0 };
    for (size_t i = 0; i < COUNT_OF(modem->session.memories); i++) {
        int memory = modem->session.memories[i];
        if (with_names)
            writer_format(&line, ",\"%s\"", gsm_memory_names[memory]);
        writer_format(&line, ",%d,%d", gsm_memory_used(modem, memory), modem->setting.capacity);
    }
    gsm_modem_say(modem, "+CPMS: %s", writer_string(&line) + 1);
    writer_free(&line);
}

static int ask_memories(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    say_memories(modem, true);
    return RESULT_OK;
}

static int choose_memories(struct gsm_modem *modem, const struct arguments *given)
{
    for (size_t i = 0; i < COUNT_OF(modem->session.memories) && *given->items[i]; i++) {
        int memory = text_index(gsm_memory_names, i ? GSM_SR : GSM_MEMORY_COUNT, given->items[i]);
        if (memory < 0)
            return CMS_NOT_ALLOWED;
        modem->session.memories[i] = memory;
    }
    say_memories(modem, false);
    return RESULT_OK;
}

static int ask_indications(struct gsm_modem *modem, const struct arguments *given)
{
    (void)given;
    const int *is = modem->session.indications;
    gsm_modem_say(modem, "+CNMI: %d,%d,%d,%d,%d", is[0], is[1], is[2], is[3], is[4]);
    return RESULT_OK;
}

static int set_indications(struct gsm_modem *modem, const struct arguments *given)
{
    int refusal = modem->setting.refusal;
    if (refusal == GSM_REFUSES_INDICATIONS ||
        (refusal == GSM_REFUSES_DIRECT_REPORTS && number_of(given->items[3]) == 1))
        return CMS_NOT_SUPPORTED;
    for (size_t i = 0; i < ARGUMENTS_MAX; i++)
        if (*given->items[i])
            modem->session.indications[i] = number_of(given->items[i]);
    return RESULT_OK;
}

/* NULL when there is no such place. */
static struct gsm_pdu *place_of(struct gsm_modem *modem, int index)
{
    bool exists = index >= 1 && index <= GSM_PLACES_MAX;
    return exists ? &modem->places[modem->session.memories[0]][index - 1] : NULL;
}

static int list_messages(struct gsm_modem *modem, const struct arguments *given)
{
    int wanted = *given->items[0] ? number_of(given->items[0]) : 0;
    for (int index = 1; index <= GSM_PLACES_MAX; index++) {
        struct gsm_pdu *pdu = place_of(modem, index);
        char header[32];
        if (!pdu->len || (wanted != LIST_ALL && wanted != pdu->was_read))
            continue;
        TEXT_FORMAT(header, "+CMGL: %d,%d,,", index, pdu->was_read);
        gsm_modem_say_pdu(modem, header, pdu);
        pdu->was_read = true;
    }
    return RESULT_OK;
}

static int read_message(struct gsm_modem *modem, const struct arguments *given)
{
    struct gsm_pdu *pdu = place_of(modem, number_of(given->items[0]));
    if (!pdu || !pdu->len)
        return CMS_BAD_INDEX;
    gsm_modem_say_pdu(modem, pdu->was_read ? "+CMGR: 1,," : "+CMGR: 0,,", pdu);
    pdu->was_read = true;
    return RESULT_OK;
}

static int delete_message(struct gsm_modem *modem, const struct arguments *given)
{
    struct gsm_pdu *pdu = place_of(modem, number_of(given->items[0]));
    if (!pdu || modem->setting.keeps)
        return pdu ? CMS_NOT_ALLOWED : CMS_BAD_INDEX;
    pdu->len = 0;
    return RESULT_OK;
}

static int prompt(struct gsm_modem *modem, const struct arguments *given)
{
    int len = number_of(given->items[0]);
    if (len < 1 || len > TPDU_MAX)
        return CMS_BAD_PDU;
    modem->session.prompted_len = (size_t)len;
    return RESULT_PROMPT;
}

/* The first row whose start fits is taken. */
static const struct command {
    const char *start;
    const char *answer; /* or NULL */
    int (*obey)(struct gsm_modem *modem, const struct arguments *given);
    bool needs_sim;
} commands[] = {
    { "E", .obey = set_echo },
    { "Z", .answer = NULL },
    { "I", .answer = "smcgw virtual modem" },
    { "+CGMI", .answer = "smcgw" },
    { "+CGMM", .answer = "Virtual modem" },
    { "+CGMR", .answer = SMCGW_VERSION },
    { "+CGSN", .answer = "001010000000008" },
    { "+CIMI", .answer = "001010000000001" },
    { "+CFUN=", .answer = NULL },
    { "+CMEE=", .answer = NULL },
    { "+CPIN?", .obey = ask_pin },
    { "+CPIN=", .obey = enter_pin },
    { "+CREG?", .obey = ask_registration },
    { "+CREG=", .answer = NULL },
    { "+CSQ", .obey = ask_signal },
    { "+COPS?", .obey = ask_operator },
    { "+CSCS=?", .answer = "+CSCS: (\"IRA\",\"GSM\")" },
    { "+CSCS?", .obey = ask_charset },
    { "+CSCS=", .obey = set_charset },
    { "+CSCA?", .answer = "+CSCA: \"+33536490000\",145", .needs_sim = true },
    { "+CSCA=", .needs_sim = true },
    { "+CSMS=", .obey = set_to_zero, .needs_sim = true },
    { "+CMGF=?", .answer = "+CMGF: (0)" },
    { "+CMGF?", .answer = "+CMGF: 0" },
    { "+CMGF=", .obey = set_to_zero },
    { "+CPMS=?", .answer = "+CPMS: (\"SM\",\"ME\",\"SR\"),(\"SM\",\"ME\"),(\"SM\",\"ME\")" },
    { "+CPMS?", .obey = ask_memories, .needs_sim = true },
    { "+CPMS=", .obey = choose_memories, .needs_sim = true },
    { "+CNMI=?", .answer = "+CNMI: (0-2),(0-2),(0,2),(0-2),(0,1)" },
    { "+CNMI?", .obey = ask_indications, .needs_sim = true },
    { "+CNMI=", .obey = set_indications, .needs_sim = true },
    { "+CMGL=?", .answer = "+CMGL: (0-4)" },
    { "+CMGL", .obey = list_messages, .needs_sim = true },
    { "+CMGR=", .obey = read_message, .needs_sim = true },
    { "+CMGD=", .obey = delete_message, .needs_sim = true },
    { "+CMGS=", .obey = prompt, .needs_sim = true },
};

/* Cuts the text up in place. */
static struct arguments split_arguments(char *text)
{
    struct arguments given;
    text += *text == '=';
    for (size_t i = 0; i < ARGUMENTS_MAX; i++) {
        char *item = text ? strsep(&text, ",") : NULL;
        if (item && *item == '"')
            *strchrnul(++item, '"') = '\0';
        given.items[i] = item ? item : "";
    }
    return given;
}

static int obey_one(struct gsm_modem *modem, char *text)
{
    for (const struct command *row = commands; row < commands + COUNT_OF(commands); row++) {
        if (strncasecmp(text, row->start, strlen(row->start)) != 0)
            continue;
        if (row->needs_sim && *modem->pin)
            return CMS_PIN_REQUIRED;
        if (row->answer)
            gsm_modem_say(modem, "%s", row->answer);
        struct arguments given = split_arguments(text + strlen(row->start));
        return row->obey ? row->obey(modem, &given) : RESULT_OK;
    }
    return *text ? RESULT_ERROR : RESULT_OK;
}

static void say_result(struct gsm_modem *modem, int result)
{
    if (result == RESULT_PROMPT)
        gsm_modem_write(modem, "\r\n> ", 4);
    else if (result == RESULT_WRONG_PIN)
        gsm_modem_say(modem, "+CME ERROR: 16");
    else if (result > 0)
        gsm_modem_say(modem, "+CMS ERROR: %d", result);
    else
        gsm_modem_say(modem, result == RESULT_OK ? "OK" : "ERROR");
}

/* V.250 5.2.1: whatever comes before AT is passed over, and a semicolon ends an extended command.
 */
void gsm_commands_obey(struct gsm_modem *modem, const char *line)
{
    char copy[GSM_COMMAND_MAX + 1];
    TEXT_COPY(copy, line);
    char *rest = strcasestr(copy, "AT");
    int result = RESULT_OK;
    if (!rest)
        return;
    for (rest += 2; rest && result == RESULT_OK;) {
        char *command = strsep(&rest, ";"), *extended = strchr(command, '+');
        if (extended && extended > command) {
            *extended = '\0';
            result = obey_one(modem, command);
            *extended = '+';
        }
        if (result == RESULT_OK)
            result = obey_one(modem, extended ? extended : command);
    }
    say_result(modem, result);
}

static int submit(struct gsm_modem *modem, const char *hex)
{
    uint8_t bytes[2 * TPDU_MAX];
    struct writer pdu = WRITER_OVER(bytes, sizeof bytes);
    struct address centre;
    struct tpdu tpdu;
    if (hex_decode(hex, &pdu, NULL) != SMC_OK)
        return CMS_BAD_PDU;
    struct reader rest = { bytes, pdu.len };
    if (address_decode_centre(&centre, &rest, NULL) != SMC_OK ||
        rest.left != modem->session.prompted_len ||
        tpdu_decode(&tpdu, rest.next, rest.left, TPDU_DATA_FROM_PHONE, NULL) != SMC_OK)
        return CMS_BAD_PDU;
    if (!has_network(modem) || modem->setting.error)
        return has_network(modem) ? modem->setting.error : CMS_NO_NETWORK;
    tpdu.mr = ++modem->last_mr;
    return modem->submit(modem->arg, &tpdu);
}

void gsm_commands_submit(struct gsm_modem *modem, const char *hex)
{
    int result = submit(modem, hex);
    if (result == RESULT_OK) {
        modem->sent++;
        gsm_modem_say(modem, "+CMGS: %d", modem->last_mr);
    }
    say_result(modem, result);
}
