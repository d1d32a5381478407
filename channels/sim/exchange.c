#include "channels/sim/exchange.h"

#include <stdlib.h>
#include <string.h>

#include "channels/sim/dialler.h"
#include "channels/sim/gsm/mobile_network.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* The telephones of sim.phones have the lines after the demo's. */
static bool find_listed_line(const struct config *config, const struct number *number,
                             int64_t *line)
{
    struct number listed;
    for (size_t i = 0; i < config->sim.phones.count && number->box == BOX_NONE; i++)
        if (!dialplan_parse(&config->dialplan, config->sim.phones.items[i], NULL, &listed, NULL) &&
            text_equal(listed.text, number->text)) {
            *line = TERMINAL_LINES + (int64_t)i;
            return true;
        }
    return false;
}

enum smc_err exchange_phone(struct exchange *exchange, const char *typed, struct phone **out,
                            struct fault *fault)
{
    struct number number;
    enum smc_err err = dialplan_parse(&exchange->config->dialplan, typed, "number", &number, fault);
    if (err)
        return err;

    int64_t line = 0;
    const struct terminal *terminal = NULL;
    if (find_listed_line(exchange->config, &number, &line))
        terminal = terminal_on_line(0);
    else if (number.box == BOX_NONE && text_starts_with(number.text, TERMINAL_PREFIX) &&
             text_to_int(number.text + strlen(TERMINAL_PREFIX), 0, TERMINAL_LINES - 1, &line))
        terminal = terminal_on_line((unsigned)line);
    if (!terminal && exchange->mobiles &&
        (*out = mobile_network_find(exchange->mobiles, number.text)))
        return SMC_OK;
    if (!terminal)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "number", "no telephone has the number %s",
                         typed);
    if (!exchange->phones[line]) {
        exchange->phones[line] = phone_new(exchange, terminal, number.text);
        exchange->totals[TOTAL_PHONES]++;
    }
    *out = exchange->phones[line];
    return SMC_OK;
}

void exchange_watch(struct exchange *exchange, struct phone *phone)
{
    if (phone->watched)
        return;
    struct phone **place = &exchange->watched[exchange->next_watched++ % EXCHANGE_WATCHED_MAX];
    if (*place)
        phone_watch(*place, false);
    *place = phone;
    phone_watch(phone, true);
}

/* Networks present a number in one form or another, and the centre's need not be in the plan. */
static struct number comparable(const struct config *config, const char *digits)
{
    struct number number;
    if (dialplan_parse(&config->dialplan, digits, NULL, &number, NULL) != SMC_OK) {
        TEXT_COPY(number.text, digits);
        number.box = BOX_NONE;
    }
    return number;
}

static void learn_text_numbers(struct exchange *exchange)
{
    char digits[NUMBER_SIZE];
    for (int box = 0; box < EXCHANGE_BOXES; box++)
        for (enum caller_id_suffix suffix = 0; suffix < SUFFIX_COUNT; suffix++) {
            centre_number_present(exchange->config->centre.calling_number, suffix, box, digits);
            exchange->text_numbers[box][suffix] = comparable(exchange->config, digits);
        }
}

/* BOX_NONE for any caller but the centre's text number. */
static int box_called(const struct exchange *exchange, const struct call_numbers *numbers)
{
    if (numbers->withheld || !numbers->calling[0])
        return BOX_NONE;
    struct number caller = comparable(exchange->config, numbers->calling);
    /* The default comes first, for a centre whose number is the same for every box. */
    for (int i = 0; i < EXCHANGE_BOXES; i++) {
        int box = (exchange->config->centre.default_box + i) % EXCHANGE_BOXES;
        for (size_t suffix = 0; suffix < SUFFIX_COUNT; suffix++) {
            const struct number *known = &exchange->text_numbers[box][suffix];
            if (text_equal(known->text, caller.text) && known->box == caller.box)
                return box;
        }
    }
    return BOX_NONE;
}

static void on_incoming(void *arg, struct call *call, const struct call_numbers *numbers)
{
    struct exchange *exchange = arg;
    struct phone *phone;

    exchange->totals[TOTAL_CALLS_IN]++;
    call->user = NULL;
    if (exchange_phone(exchange, numbers->called, &phone, NULL) == SMC_OK &&
        phone->terminal != &mobile_terminal)
        phone_ring(phone, call, numbers->calling, box_called(exchange, numbers));
    else
        call_hang_up(call, CALL_UNASSIGNED);
}

static void on_answered(struct call *call)
{
    phone_connect(call->user);
}

static void on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    phone_audio(call->user, in, out);
}

static void on_key(struct call *call, char key)
{
    struct phone *phone = call->user;
    if (phone && phone->session && phone->session->key)
        phone->session->key(phone->session, key);
}

static void on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    struct phone *phone = call->user;
    (void)detail;
    if (!phone)
        return;
    bool was_sending = phone->sending, connected = phone->session != NULL;
    phone_disconnect(phone);
    if (was_sending)
        dialler_call_ended(phone, cause, connected);
    dialler_consider(phone);
}

static void on_changed(void *arg, struct port *port)
{
    (void)port;
    dialler_use_free_lines(arg);
}

enum smc_err exchange_open(struct event_base *base, const struct config *config,
                           struct exchange **out, struct fault *fault)
{
    static const struct port_host host = { on_incoming, on_answered, on_audio,
                                           on_key,      on_ended,    .changed = on_changed };
    struct exchange *exchange = MEMORY_NEW(struct exchange);
    exchange->base = base;
    exchange->config = config;
    TAILQ_INIT(&exchange->wanting_line);
    learn_text_numbers(exchange);

    exchange->setup = (struct port_setup){ base, config, &host, exchange, .far_end = true };
    enum smc_err err =
        *config->sim.modem ? mobile_network_open(exchange, &exchange->mobiles, fault) : SMC_OK;
    if (!err)
        err = ports_open(&exchange->setup, &exchange->ports, &exchange->port_count, fault);
    if (!err && !exchange->port_count && !exchange->mobiles)
        err = fault_set(fault, SMC_ERR_INVALID, "loop.enabled",
                        "the exchange has no lines: give --demo or --set loop.enabled=yes");
    if (err)
        exchange_free(exchange);
    else
        *out = exchange;
    return err;
}

void exchange_close(struct exchange *exchange)
{
    if (exchange->closing)
        return;
    size_t count = exchange->port_count;
    exchange->closing = true;
    exchange->port_count = 0;
    ports_close(exchange->ports, count);
    for (size_t line = 0; line < COUNT_OF(exchange->phones); line++)
        if (exchange->phones[line])
            dialler_abandon(exchange->phones[line]);
}

void exchange_free(struct exchange *exchange)
{
    for (size_t line = 0; exchange && line < COUNT_OF(exchange->phones); line++)
        if (exchange->phones[line])
            phone_free(exchange->phones[line]);
    if (exchange) {
        mobile_network_free(exchange->mobiles);
        files_clear(&exchange->files);
    }
    free(exchange);
}

struct port_status exchange_status(const struct exchange *exchange)
{
    struct port_status all = { .up = exchange->mobiles && !exchange->port_count, .detail = "" };
    for (size_t i = 0; i < exchange->port_count; i++) {
        struct port_status one = port_status(exchange->ports[i]);
        all.up |= one.up;
        all.detail = all.up ? "" : one.detail;
        all.channels += one.channels;
        all.in_use += one.in_use;
        all.free_to_dial += one.free_to_dial;
    }
    return all;
}

json_t *exchange_stats(const struct exchange *exchange)
{
    static const char *const names[TOTAL_COUNT] = {
        [TOTAL_PHONES] = "phones",
        [TOTAL_CALLS_IN] = "calls_in",
        [TOTAL_CALLS_OUT] = "calls_out",
        [TOTAL_MESSAGES] = "messages",
        [TOTAL_REPORTS] = "reports",
        [TOTAL_ACCEPTED] = "accepted",
        [TOTAL_NOT_ACCEPTED] = "not_accepted",
    };
    struct port_status status = exchange_status(exchange);
    json_t *stats = json_pack("{s:b, s:i, s:i}", "up", status.up, "channels", (int)status.channels,
                              "in_use", (int)status.in_use);
    for (size_t i = 0; i < TOTAL_COUNT; i++)
        json_object_set_new(stats, names[i], json_integer(exchange->totals[i]));
    if (exchange->mobiles)
        json_object_set_new(stats, "modem", json_string(MOBILE_SIM_NUMBER));
    return stats;
}
