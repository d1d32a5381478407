#include "northbound/modem/setup.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum step_name {
    STEP_ECHO,
    STEP_ERRORS,
    STEP_SIM,
    STEP_PIN,
    STEP_OWN,
    STEP_PDU_MODE,
    STEP_SERVICE,
    STEP_MEMORY,
    STEP_INDICATIONS,
    STEP_UNCHANGED, /* the check begins here */
    STEP_NETWORK,
    STEP_LTE_NETWORK,
    STEP_SIGNAL,
    STEP_OPERATOR,
    STEP_COUNT,
};
static const struct dialogue_step steps[STEP_COUNT];

/* AT+CNMI's arguments (TS 27.005 3.4.1), best first. Texts are always stored and announced, so
 * that none is lost while we are away. Many Qualcomm devices refuse direct reports. */
static const struct indications {
    const char *arguments;
    const char *reports; /* as the setting names them */
} indications[] = {
    { "2,1,2,1,0", "direct" }, { "2,1,2,2,0", "stored" }, { "2,1,0,1,0", "direct" },
    { "2,1,0,2,0", "stored" }, { "1,1,0,1,0", "direct" }, { "1,1,0,2,0", "stored" },
    { "2,1,2,0,0", "off" },    { "2,1,0,0,0", "off" },    { "1,1,0,0,0", "off" },
};

/* TS 27.007 7.2. 6 and 7 are for SMS only, and 9 and 10 for data in preference. */
static const char *const registrations[] = { "none", "home",    "searching", "denied",
                                             "none", "roaming", "home",      "roaming",
                                             "none", "home",    "roaming" };

static void go_to(struct dialogue *d, enum step_name name, int64_t after_ms)
{
    d->next = &steps[name];
    d->next_at_ms = d->now_ms + after_ms;
}

void modem_setup_begin(struct dialogue *d, int64_t after_ms)
{
    d->status.ready = d->setup.done = false;
    d->setup.memory = d->setup.indications = 0;
    go_to(d, STEP_ECHO, after_ms);
}

void modem_setup_check(struct dialogue *d, int64_t after_ms)
{
    if (d->next == &steps[STEP_UNCHANGED])
        go_to(d, STEP_UNCHANGED, after_ms);
}

static void go_on(struct dialogue *d, const struct at_error *error)
{
    (void)error;
    d->next++;
}

static void go_on_or_start_again(struct dialogue *d, const struct at_error *error)
{
    if (!error) {
        d->next++;
        return;
    }
    dialogue_complain(d, "%s: %s", d->command, error->text);
    modem_setup_begin(d, DIALOGUE_RETRY_MS);
}

static void forget_answers(struct dialogue *d)
{
    d->setup.sim[0] = '\0';
    d->setup.answer = AT_NO_NUMBER;
}

static void read_sim(struct dialogue *d, const struct at_line *line)
{
    if (at_is(line, "+CPIN"))
        at_text(line, 0, d->setup.sim, sizeof d->setup.sim);
}

/* A SIM locks itself for good after three wrong PINs, so the host is asked before each. */
static void offer_pin(struct dialogue *d)
{
    struct dialogue_setup *setup = &d->setup;
    if (setup->pin == PIN_ALLOWED) {
        setup->pin = PIN_DENIED;
        go_to(d, STEP_PIN, 0);
        return;
    }
    modem_setup_begin(d, DIALOGUE_RETRY_MS);
    if (!*d->settings->pin)
        dialogue_complain(d, "the SIM wants its PIN, and the settings have none");
    else if (setup->pin == PIN_DENIED)
        dialogue_complain(d, "the PIN did not unlock the SIM, and is not tried again");
    else
        dialogue_complain(d, "the SIM is locked");
    if (setup->pin == PIN_UNASKED) {
        setup->pin = PIN_ASKED;
        d->ops->wants_pin(d->arg);
    }
}

void modem_setup_answer_pin(struct dialogue *d, bool may_try)
{
    if (d->setup.pin != PIN_ASKED)
        return;
    d->setup.pin = may_try && *d->settings->pin ? PIN_ALLOWED : PIN_DENIED;
    d->next_at_ms = d->now_ms;
}

static void end_sim(struct dialogue *d, const struct at_error *error)
{
    const char *sim = d->setup.sim;
    if (text_equal(sim, "SIM PIN")) {
        offer_pin(d);
    } else if (*sim && !text_equal(sim, "READY")) {
        dialogue_complain(d, "the SIM is not ready: %s", sim);
        modem_setup_begin(d, DIALOGUE_RETRY_MS);
    } else if (error && !text_equal(error->text, "ERROR")) {
        go_on_or_start_again(d, error);
    } else {
        /* A bare ERROR is from a modem that lacks the command. */
        if (*sim) {
            d->setup.pin = PIN_UNASKED;
            d->ops->unlocked(d->arg);
        }
        go_to(d, *d->settings->init ? STEP_OWN : STEP_PDU_MODE, 0);
    }
}

static void begin_pin(struct dialogue *d)
{
    dialogue_command(d, "AT+CPIN=\"%s\"", d->settings->pin);
}

static void end_pin(struct dialogue *d, const struct at_error *error)
{
    (void)error; /* the SIM's state tells */
    go_to(d, STEP_SIM, 0);
}

static void begin_own(struct dialogue *d)
{
    dialogue_command(d, "%s", d->settings->init);
}

/* Under service 0 the modem acknowledges to the network by itself (TS 27.005 3.4.4). */
static void end_service(struct dialogue *d, const struct at_error *error)
{
    d->setup.must_acknowledge = error != NULL;
    d->next++;
}

static void begin_memory(struct dialogue *d)
{
    if (d->setup.memory == MEMORY_SIM && d->setup.clogged == 1U << MEMORY_SIM)
        d->setup.memory = MEMORY_MODEM;
    const char *name = modem_memory_names[d->setup.memory];
    dialogue_command(d, "AT+CPMS=\"%s\",\"%s\",\"%s\"", name, name, name);
}

/* A modem that refuses both keeps its own choice. */
static void end_memory(struct dialogue *d, const struct at_error *error)
{
    if (!error || ++d->setup.memory > MEMORY_MODEM)
        d->next++;
}

void modem_setup_note_clogged(struct dialogue *d, int memory, bool clogged)
{
    unsigned bit = 1U << memory, before = d->setup.clogged;
    d->setup.clogged = clogged ? before | bit : before & ~bit;
    if (!clogged || before & bit || (size_t)memory != d->setup.memory)
        return;
    dialogue_complain(d, "the memory %s is full of sent messages and drafts",
                      modem_memory_names[memory]);
    if (memory == MEMORY_SIM)
        modem_setup_begin(d, 0);
}

static bool suits(const struct dialogue *d, const struct indications *choice)
{
    return text_equal(d->settings->reports, "auto") || text_equal(choice->reports, "off") ||
           text_equal(choice->reports, d->settings->reports);
}

static void begin_indications(struct dialogue *d)
{
    while (!suits(d, &indications[d->setup.indications]))
        d->setup.indications++;
    dialogue_command(d, "AT+CNMI=%s", indications[d->setup.indications].arguments);
}

/* A modem that refuses them all is still swept for texts. */
static void end_indications(struct dialogue *d, const struct at_error *error)
{
    if (error && ++d->setup.indications < COUNT_OF(indications))
        return;
    d->status.reports = !error && !text_equal(indications[d->setup.indications].reports, "off");
    if (!d->status.reports && !text_equal(d->settings->reports, "off"))
        dialogue_complain(d, "the modem passes on no status reports");
    d->setup.done = true;
    /* What is held is forgotten, and found again by the sweep. */
    d->inbox = (struct dialogue_inbox){ .selected = MEMORY_UNKNOWN, .sweep_at_ms = d->now_ms };
    go_to(d, STEP_NETWORK, 0);
}

static void read_indications(struct dialogue *d, const struct at_line *line)
{
    if (at_is(line, "+CNMI"))
        d->setup.answer = at_number(line, 1);
}

/* A modem that has restarted behind a port that stayed open has forgotten its settings. */
static void end_unchanged(struct dialogue *d, const struct at_error *error)
{
    bool forgot = d->setup.answer == 0 && d->setup.indications < COUNT_OF(indications);
    if (forgot || (error && error->blame == AT_BLAME_MODEM))
        modem_setup_begin(d, 0);
    else
        go_to(d, STEP_NETWORK, 0);
}

static bool is_registered(int state)
{
    const char *name = registrations[state];
    return text_equal(name, "home") || text_equal(name, "roaming");
}

/* The answer has the state second. An unsolicited line has it first, and then an area's code. */
static int answered_registration(const struct at_line *line)
{
    char second[4];
    int state = at_number(line, 1);
    bool is_answer = strlen(at_text(line, 1, second, sizeof second)) <= 2;
    return is_answer && state < (int)COUNT_OF(registrations) ? state : AT_NO_NUMBER;
}

static bool is_about_registration(const struct at_line *line)
{
    return at_is(line, "+CREG") || at_is(line, "+CEREG");
}

static void begin_network(struct dialogue *d)
{
    d->setup.registration = AT_NO_NUMBER;
}

static void read_network(struct dialogue *d, const struct at_line *line)
{
    int state = is_about_registration(line) ? answered_registration(line) : AT_NO_NUMBER;
    if (state != AT_NO_NUMBER && (d->setup.registration == AT_NO_NUMBER || is_registered(state)))
        d->setup.registration = state;
}

static void end_network(struct dialogue *d, const struct at_error *error)
{
    (void)error;
    int state = d->setup.registration;
    go_to(d, state != AT_NO_NUMBER && is_registered(state) ? STEP_SIGNAL : STEP_LTE_NETWORK, 0);
}

static void read_signal(struct dialogue *d, const struct at_line *line)
{
    int level = at_number(line, 0);
    if (at_is(line, "+CSQ"))
        d->status.signal_dbm = level >= 0 && level <= 31 ? 2 * level - 113 : DIALOGUE_NO_SIGNAL;
}

static void read_operator(struct dialogue *d, const struct at_line *line)
{
    if (at_is(line, "+COPS"))
        at_text(line, 2, d->status.network, sizeof d->status.network);
}

/* A modem that does not say whether it has a network is left to try. */
static void end_check(struct dialogue *d, const struct at_error *error)
{
    (void)error;
    int state = d->setup.registration;
    int64_t poll_ms = d->settings->poll.ms;
    d->status.registration = state == AT_NO_NUMBER ? "unknown" : registrations[state];
    d->status.ready = state == AT_NO_NUMBER || is_registered(state);
    if (!d->status.ready)
        dialogue_complain(d, "no network (registration: %s)", d->status.registration);
    go_to(d, STEP_UNCHANGED,
          d->status.ready || poll_ms < DIALOGUE_RETRY_MS ? poll_ms : DIALOGUE_RETRY_MS);
}

static const struct dialogue_step steps[STEP_COUNT] = {
    [STEP_ECHO] = { "ATE0", .end = go_on },
    [STEP_ERRORS] = { "AT+CMEE=1", .end = go_on },
    [STEP_SIM] = { "AT+CPIN?", forget_answers, read_sim, end_sim },
    [STEP_PIN] = { .begin = begin_pin, .end = end_pin },
    [STEP_OWN] = { .begin = begin_own, .end = go_on_or_start_again },
    [STEP_PDU_MODE] = { "AT+CMGF=0", .end = go_on_or_start_again },
    [STEP_SERVICE] = { "AT+CSMS=0", .end = end_service },
    [STEP_MEMORY] = { .begin = begin_memory, .end = end_memory },
    [STEP_INDICATIONS] = { .begin = begin_indications, .end = end_indications },
    [STEP_UNCHANGED] = { "AT+CNMI?", forget_answers, read_indications, end_unchanged },
    [STEP_NETWORK] = { "AT+CREG?", begin_network, read_network, end_network },
    [STEP_LTE_NETWORK] = { "AT+CEREG?", .line = read_network, .end = go_on },
    [STEP_SIGNAL] = { "AT+CSQ", .line = read_signal, .end = go_on },
    [STEP_OPERATOR] = { "AT+COPS?", .line = read_operator, .end = end_check },
};

const struct dialogue_step *modem_setup_step(struct dialogue *d)
{
    return d->now_ms >= d->next_at_ms ? d->next : NULL;
}

void modem_setup_notice(struct dialogue *d, const struct at_line *line)
{
    bool is_news = is_about_registration(line) || at_is(line, "+CPIN") ||
                   text_equal(line->text, "RDY") || text_equal(line->text, "SMS DONE");
    if (is_news)
        modem_setup_check(d, 0);
}
